"""Write tables as one workbook, in which text is always text and never a formula.

The XML is written here because openpyxl rounds numbers to 16 digits, which changes them.
"""

import re
import zipfile
from collections.abc import Iterator, Mapping
from typing import BinaryIO
from xml.sax.saxutils import escape, quoteattr

import pandas as pd

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.io.writers.delimited import as_cells, holds_floats, joined_rows
from peaknorm.messages import quoted

_MAX_ROWS, _MAX_COLUMNS, _MAX_LETTERS = 1_048_576, 16_384, 32_767
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_PROLOGUE = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# Numbers that a spreadsheet gives back to the letter.
_NUMBER = re.compile(r"-?[1-9][0-9]{0,14}|0|-?(0|[1-9][0-9]*)\.[0-9]+(e-[0-9]+)?")


class _Texts:
    """The workbook's list of texts. Cells refer to it, as Excel's own do and all readers expect."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def cell(self, address: str, text: str) -> bytes:
        number = self._numbers.setdefault(text, len(self._numbers))
        return f'<c r="{address}" t="s"><v>{number}</v></c>'.encode()

    def xml(self) -> bytes:
        items = "".join(map(_text, self._numbers))
        return f'<sst xmlns="{_MAIN}" uniqueCount="{len(self._numbers)}">{items}</sst>'.encode()


def check_size(table: pd.DataFrame, title: str) -> None:
    if len(table) >= _MAX_ROWS or table.shape[1] >= _MAX_COLUMNS:
        raise InputError(
            f"{title} does not fit a sheet of {_MAX_ROWS:,} rows and {_MAX_COLUMNS:,} columns.",
            "Choose another --output-format.",
        )


def write_workbook(tables: Mapping[str, pd.DataFrame], stream: BinaryIO) -> None:
    """Each table becomes a sheet of its name, which is also its top-left cell."""
    titles = ids.made_unique([name[:28] for name in tables])
    texts = _Texts()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in _package_parts(titles).items():
            archive.writestr(_entry(name), _PROLOGUE + content.encode())
        for number, (name, table) in enumerate(tables.items(), 1):
            check_size(table, name)
            entry = _entry(f"xl/worksheets/sheet{number}.xml")
            with archive.open(entry, "w", force_zip64=table.size > 20_000_000) as part:
                part.write(_PROLOGUE + f'<worksheet xmlns="{_MAIN}"><sheetData>'.encode())
                for row, cells in enumerate(_rows(table, table.index.name or name, texts), 1):
                    part.write(b'<row r="%d">%b</row>' % (row, cells))
                part.write(b"</sheetData></worksheet>")
        archive.writestr(_entry("xl/sharedStrings.xml"), _PROLOGUE + texts.xml())


def _entry(name: str) -> zipfile.ZipInfo:
    """With no date, so that the same study gives the same bytes."""
    entry = zipfile.ZipInfo(name)
    entry.compress_type = zipfile.ZIP_DEFLATED
    return entry


def _rows(table: pd.DataFrame, corner: object, texts: _Texts) -> Iterator[bytes]:
    """Every cell states its address, without which R's openxlsx scrambles the sheet."""
    letters = [_letters(column) for column in range(table.shape[1] + 1)]
    header = zip(letters, ids.as_text([corner, *table.columns]), strict=True)
    yield b"".join(texts.cell(f"{letter}1", text) for letter, text in header)
    names = ids.as_text(table.index)
    if holds_floats(table):
        starts = [f'<c r="{letter}'.encode() for letter in letters[1:]]
        lines = zip(names, joined_rows(table.to_numpy(), ",", ""), strict=True)
        for row, (name, line) in enumerate(lines, 2):
            cell = b'%%b%d"><v>%%b</v></c>' % row
            pairs = zip(starts, line.split(b","), strict=True)
            yield texts.cell(f"A{row}", name) + b"".join([cell % pair for pair in pairs if pair[1]])
    else:
        columns = zip(names, *(as_cells(part) for _, part in table.items()), strict=True)
        for row, (name, *cells) in enumerate(columns, 2):
            yield texts.cell(f"A{row}", name) + b"".join(
                _cell(f"{letter}{row}", text, texts)
                for letter, text in zip(letters[1:], cells, strict=True)
                if text is not None
            )


def _letters(column: int) -> str:
    """A for column 0, Z for 25, AA for 26."""
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)


def _cell(address: str, text: str, texts: _Texts) -> bytes:
    if _NUMBER.fullmatch(text) and repr(float(text)).removesuffix(".0") == text:
        return f'<c r="{address}"><v>{text}</v></c>'.encode()
    return texts.cell(address, text)


def _text(text: str) -> str:
    if len(text) > _MAX_LETTERS:
        raise InputError(
            f"The text {quoted(text)} is longer than the {_MAX_LETTERS:,} characters that a cell "
            "can hold.",
            "Choose another --output-format.",
        )
    safe = escape(_NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    space = ' xml:space="preserve"' if text != " ".join(text.split()) else ""
    return f"<si><t{space}>{safe}</t></si>"


def _package_parts(titles: list[str]) -> dict[str, str]:
    """The parts that tie the sheets into a workbook."""
    numbers = range(1, len(titles) + 1)

    def relations(targets: list[tuple[str, str]]) -> str:
        links = "".join(
            f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
            for number, (kind, target) in enumerate(targets, 1)
        )
        return (
            f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'
        )

    types = "".join(
        f'<Override PartName="/xl/worksheets/sheet{n}.xml" ContentType="{_TYPE}.worksheet+xml"/>'
        for n in numbers
    )
    sheets = "".join(
        f'<sheet name={quoteattr(title)} sheetId="{n}" r:id="rId{n}"/>'
        for n, title in enumerate(titles, 1)
    )
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Default Extension="xml" ContentType="application/xml"/>'
            f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
            f'<Override PartName="/xl/sharedStrings.xml" ContentType="{_TYPE}.sharedStrings+xml"/>'
            f"{types}</Types>"
        ),
        "_rels/.rels": relations([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": (
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><sheets>{sheets}</sheets></workbook>'
        ),
        "xl/_rels/workbook.xml.rels": relations(
            [("worksheet", f"worksheets/sheet{n}.xml") for n in numbers]
            + [("sharedStrings", "sharedStrings.xml")]
        ),
    }
