"""Waters TargetLynx and QuanLynx summaries: a block of rows for each compound, or each sample."""

import re

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats import long_rows, targeted
from peaknorm.io.formats.long_cells import LongTable
from peaknorm.io.formats.targeted import stem
from peaknorm.io.reader import PeakTable, Reader
from peaknorm.messages import quoted

_COMPOUND = re.compile(r"Compound\s+(?P<number>\d+):\s*(?P<name>.*)")
_SAMPLE = re.compile(r"Sample Name:\s*(?P<name>.*?)(\s*Sample ID:.*)?")
_TITLE = re.compile(r"Quantify (Compound|Sample) Summary Report|Printed\s.*\d:\d\d|Dataset:")
# Where the method gives a unit, it heads the concentrations in place of `Conc.`.
_UNIT = re.compile(r"[munpfµμ]M|pp[mbt]|[munpfµμ]?(g|mol)/[mudkµμ]?[lLg]")


def _block_title(sheet: Sheet, row: int) -> re.Match[str] | None:
    # Saved as CSV without quotes, a name with a comma runs over several cells.
    cells = sheet.row(row)
    text = sheet.separator.join(cells).strip(sheet.separator + " ")
    return _COMPOUND.fullmatch(text) or _SAMPLE.fullmatch(text)


def recognises(sheet: Sheet) -> bool:
    return any(
        {"name", "sampletext", "id"} & set(sheet.head_keys[row + 1])
        and sum(map(bool, sheet.head[row + 1])) > 1
        and _block_title(sheet, row)
        for row in range(min(len(sheet.head) - 1, 12))
    )


def read(sheet: Sheet) -> PeakTable:
    blocks = _blocks(sheet)
    if not blocks:
        raise InputError(f"{sheet.name} has no line such as 'Compound 1:'.", "Check --file-format.")
    headers = [sheet.row(top) for _, top, _ in blocks]
    units = [next(filter(_UNIT.fullmatch, header), "") for header in headers]
    headers = [_with_concentration(header) for header in headers]
    for (title, top, _), header in zip(blocks, headers, strict=True):
        if header != headers[0]:
            raise InputError(
                f"In {sheet.name} the header in row {sheet.line_numbers[top]}, for "
                f"{quoted(title['name'], 25)}, is not that of the first block.",
                "Export all blocks with the same columns.",
            )
    table = LongTable(headers[0], [(sheet, [row for _, _, rows in blocks for row in rows])])

    def add(heading: str, cells: list[str]) -> int:
        each_row = [cell for cell, block in zip(cells, blocks, strict=True) for _ in block[2]]
        return table.add(heading, each_row)

    stems = list(map(stem, table.header))
    name = next((stems.index(key) for key in ("name", "sampletext", "id") if key in stems), None)
    if name is None:
        raise InputError(f"{sheet.name} has no column Name.", "Export it again with that column.")
    by_compound = blocks[0][0].re is _COMPOUND
    # Each row starts with its number in the sample list, or in the method.
    if not table.header[0]:
        table.header[0] = "Sample Index" if by_compound else "Compound Number"
    if any(units):
        add("Units", units)
    names = [title["name"] for title, _, _ in blocks]
    if by_compound:
        add("Compound Number", [title["number"] for title, _, _ in blocks])
        return long_rows.read_rows(table, [name], [add("Compound", names)])
    add("Sample Index", [str(number + 1) for number in range(len(blocks))])
    return long_rows.read_rows(table, [add("Sample Name", names)], [name])


def _with_concentration(header: list[str]) -> list[str]:
    has_one = any(stem(heading) in targeted.CONCENTRATIONS for heading in header)
    return [("Conc." if _UNIT.fullmatch(name) and not has_one else name) for name in header]


def _blocks(sheet: Sheet) -> list[tuple[re.Match[str], int, list[int]]]:
    """For each block its title, the position of its header, and its rows."""
    blocks: list[tuple[re.Match[str], int, list[int]]] = []
    starts = sheet.columns(range(len(sheet)), range(min(2, sheet.width)))
    for row, cells in enumerate(zip(*starts, strict=True)):
        start = cells[0] or cells[-1]
        title = _block_title(sheet, row) if start.startswith(("Compound", "Sample Name:")) else None
        if title and blocks and title.re is not blocks[0][0].re:
            raise InputError(
                f"{sheet.name} holds both a compound summary and a sample summary.",
                "Export only one of them.",
            )
        if title and row + 1 < len(sheet):
            blocks.append((title, row + 1, []))
        elif title:
            raise InputError(
                f"{sheet.name} ends before the results of {quoted(title['name'], 25)}.",
                "Copy or export it again.",
            )
        elif blocks and row > blocks[-1][1] and not _TITLE.match(start):
            blocks[-1][2].append(row)
    return blocks


READER = Reader("targetlynx", "Waters TargetLynx", recognises, read)
