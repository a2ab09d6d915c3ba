"""Progenesis QI's compound measurements: a title over each block, then conditions, then names."""

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader, column_of, wide

_BLOCKS = {
    "rawabundance": "raw",
    "normalisedabundance": "normalised",
    "normalizedabundance": "normalised",
}
# What follows the last block. Any of them may be the first.
_TRAILING = {
    *("tags", "adducts", "formula", "score", "acceptedcompoundid", "acceptedid", "compoundlink"),
    *("accepteddescription", "fragmentationscore", "masserrorppm", "isotopesimilarity"),
    *("retentiontimeerrormins", "dccsangstrom2"),
}


def _titles(sheet: Sheet) -> int | None:
    for index, row in enumerate(sheet.head[:-1]):
        if any(key(cell) in _BLOCKS for cell in row if cell[-9:].lower() == "abundance"):
            return index
    return None


def read(sheet: Sheet) -> PeakTable:
    first = _titles(sheet)
    if first is None:
        raise InputError(f"{sheet.name} has no block of abundances.", "Check --file-format.")
    titles = sheet.head[first]
    starts = {_BLOCKS[key(cell)]: i for i, cell in enumerate(titles) if key(cell) in _BLOCKS}
    left = min(starts.values())
    # The row of conditions is empty, and so left out, if the experiment has no design.
    top = min(first + (1 if any(sheet.head[first + 1][:left]) else 2), len(sheet.head) - 1)
    header, conditions = sheet.row(top), sheet.row(top - 1)

    def block(start: int) -> range:
        ends = (
            i
            for i in range(start + 1, sheet.width)
            if titles[i] or not header[i] or {key(conditions[i]), key(header[i])} & _TRAILING
        )
        return range(start, next(ends, sheet.width))

    columns = block(starts[sheet.choose(sorted(starts, reverse=True))])
    # A condition is written over its first run only.
    classes: list[str] = []
    for column in columns:
        classes.append(conditions[column] or (classes[-1] if classes else ""))
    per_run = {
        column for i, title in enumerate(titles) if title and i >= left for column in block(i)
    }
    if "tags" in map(key, titles):
        per_run -= set(block(list(map(key, titles)).index("tags")))
    return wide(
        sheet,
        top,
        {column: header[column] for column in columns},
        [column for column in range(sheet.width) if column not in per_run],
        column_of(sheet, top, "compound"),
        about={"class": classes} if top - 1 > first and any(classes) else {},
    )


READER = Reader("progenesis", "Progenesis", lambda sheet: _titles(sheet) is not None, read)
