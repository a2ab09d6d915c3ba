"""An xlsx or xls workbook as Sheets."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum

from peaknorm.errors import InputError, PeaknormError
from peaknorm.io.cells import compound_file, limits, xls
from peaknorm.io.cells.sheet import ReadContext, Sheet
from peaknorm.io.cells.text import NotATableError
from peaknorm.messages import counted, quoted

_TAG = rb"<(?:\w{1,20}+:)?"
# A cell that is not empty, and its address if it states one.
_CELL = re.compile(
    _TAG + rb"""c(?=[\s>])(?:[^<>]*?\sr\s*=\s*["']([A-Za-z]+)(\d+))?+[^<>]*+(?<!/)>"""
)
_ROW = re.compile(_TAG + rb"""row(?=[\s>/])(?:[^<>]*?\sr\s*=\s*["'](\d+))?""")
_SHARED_CELL = re.compile(rb"""t\s*=\s*["']s["'][^<>]*+>\s*""" + _TAG + rb"v>\s*(\d{1,12})")
_ERROR_CELL = re.compile(rb't="e"[^<>]*+>(?:<f[^<>]*+>(?:[^<]*+</f>)?)?<v>#(?!N/A)')
_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_THOUSANDS = re.compile(r"-?[1-9]\d?\d?\.\d\d\d")


def read_workbook(content: io.BytesIO, path: Path, context: ReadContext) -> list[Sheet]:
    name = quoted(path.name)
    try:
        if content.getbuffer()[:8] == compound_file.SIGNATURE:
            safe, errors = xls.checked(content.getvalue(), name)
            content, formulas = io.BytesIO(safe), 0
        else:
            with zipfile.ZipFile(content) as archive:
                errors, formulas = _inspect(archive, name, len(content.getbuffer()))
        content.seek(0)
        book = CalamineWorkbook.from_filelike(content)
        titles = [tab.name for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
        sheets = [_sheet(book, title, path, context) for title in titles]
    except (PeaknormError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is not an Exception.
        raise InputError(
            f"{name} is a damaged workbook.",
            "Open it in a spreadsheet and save it again.",
            str(error),
        ) from None
    if not any(map(len, sheets)):
        raise InputError(f"{name} is empty.", "Export it again.")
    for count, what in ((errors, "an error such as #DIV/0!"), (formulas, "a formula but no value")):
        if count:
            context.messages.warn(
                f"{name} has {counted(count, 'cell')} with {what}, read as missing."
            )
    return sheets


def _sheet(book: CalamineWorkbook, title: str, path: Path, context: ReadContext) -> Sheet:
    sheet = Sheet(path, context, title=title)
    sheet.typed = True
    cells = book.get_sheet_by_name(title)
    if cells.start is None:
        return sheet

    def text(cell: object) -> str:
        if isinstance(cell, float):
            return repr(cell).removesuffix(".0")
        if isinstance(cell, str):
            # Typed as text, 1.234 is as ambiguous as it is in a text file.
            sheet.typed = sheet.typed and not _THOUSANDS.fullmatch(cell)
            return cell
        if isinstance(cell, datetime.datetime):
            return cell.isoformat(" ")
        return str(cell).upper() if isinstance(cell, bool) else str(cell)

    # Rows come without the empty columns on their left, but messages give true positions.
    margin = [""] * cells.start[1]
    sheet.add_rows([*margin, *map(text, row)] for row in cells.iter_rows())
    return sheet


def _inspect(archive: zipfile.ZipFile, name: str, packed: int) -> tuple[int, int]:
    """Measure the workbook first: calamine allocates all of a sheet's rectangle, or aborts.

    Returns how many cells hold an error, and how many a formula that was never calculated.
    """
    parts = archive.infolist()
    names = [part.filename.lower() for part in parts]
    if "xl/workbook.xml" not in names or {"xl/workbook.bin", "content.xml"} & set(names):
        raise NotATableError(
            f"{name} is a zip archive, but not an xlsx workbook.", "Unpack it, or save it as xlsx."
        )
    size = sum(part.file_size for part in parts)
    limits.check(name, "unpacked bytes", size, limits.MAX_WORKBOOK_BYTES)
    limits.check_expansion(name, packed, size)
    lengths = [
        len(item)
        for part in parts
        if part.filename.lower().endswith("sharedstrings.xml")
        for piece in _pieces(archive, part, b"si>", name)
        for item in re.split(_TAG + rb"si[\s>/]", piece)[1:]
    ]
    cells = errors = formulas = 0
    for part in parts:
        height = width = rows = 0
        for piece in _pieces(archive, part, b"row>", name):
            addresses = _CELL.findall(piece)
            if counts := re.findall(rb"uniqueCount\s*=\s*.(\d+)", piece[:2000]):
                limits.check(name, "distinct texts", int(counts[0]), limits.MAX_WORKBOOK_CELLS)
            columns = {letters for letters, _ in addresses}
            width = max([width, *map(_column_number, columns)])
            height = max([height, *map(int, {digits for _, digits in addresses if digits})])
            if b"" in columns:
                # Cells without an address follow one another, and so do rows.
                for number in _ROW.findall(piece):
                    rows = int(number) if number else rows + 1
                longest = max(len(re.findall(_TAG + rb"c\b", row)) for row in piece.split(b"row>"))
                width = max(width, longest + max(map(_column_number, columns)))
                height = max(height, rows)
            limits.check(name, "cells", cells + height * width, limits.MAX_WORKBOOK_CELLS)
            size += sum(
                lengths[i] for i in map(int, _SHARED_CELL.findall(piece)) if i < len(lengths)
            )
            limits.check(name, "unpacked bytes", size, limits.MAX_WORKBOOK_BYTES)
            limits.check_expansion(name, packed, size)
            errors += len(_ERROR_CELL.findall(piece))
            formulas += len(_UNCALCULATED.findall(piece))
        cells += height * width
    return errors, formulas


def _pieces(
    archive: zipfile.ZipFile, part: zipfile.ZipInfo, end: bytes, name: str
) -> Iterator[bytes]:
    """A part of the archive in pieces that stop where an element closes."""
    closing = re.compile(rb"(?s).*</(?:\w{1,20}+:)?" + end)
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(1 << 20):
            if whole := closing.match(chunk):
                yield rest + whole[0]
                rest = chunk[whole.end() :]
            elif b"sheetData" in rest or b"<sst" in rest or len(rest) < 1 << 20:
                rest += chunk
                limits.check(name, "bytes in a row", len(rest), limits.MAX_LINE_BYTES)
            else:  # An image or the like, which has no rows to wait for.
                yield rest
                rest = chunk
    yield rest


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = number * 26 + letter - ord("A") + 1
    return number
