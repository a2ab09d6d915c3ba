"""Compound Discoverer's Compounds table, with or without the tables nested in it."""

import re

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.reader import PeakTable, Reader, column_of, wide
from peaknorm.messages import counted

_PER_FILE = re.compile(r"(?P<quantity>[^:]+): (?P<file>.+?)( \((?P<number>F\d+)\))?", re.IGNORECASE)
_QUANTITIES = {"area": "area", "norm. area": "normalised"}
# A tick box, as Excel writes it in several languages.
_TICKS = {"true", "false", "wahr", "falsch", "vrai", "faux", "verdadero", "falso", "vero"}


def _top(sheet: Sheet) -> int | None:
    starts = tuple(f"{name}: " for name in _QUANTITIES)
    for index, row in enumerate(sheet.head):
        if any(cell.lower().startswith(starts) for cell in row) and sum(map(bool, row)) > 1:
            return index
    return None


def read(sheet: Sheet) -> PeakTable:
    top = _top(sheet)
    if top is None:
        raise InputError(f"{sheet.name} has no `Area:` columns.", "Check --file-format.")
    matches = [_PER_FILE.fullmatch(name) for name in sheet.row(top)]
    found: dict[str, dict[int, re.Match[str]]] = {}
    for column, match in enumerate(matches):
        if match and (quantity := _QUANTITIES.get(match["quantity"].lower())):
            found.setdefault(quantity, {})[column] = match
    chosen = found[sheet.choose(sorted(found))] if found else {}
    files = {match["file"] for match in chosen.values()}
    annotations = [i for i, match in enumerate(matches) if not match or match["file"] not in files]
    injections = {column: match["file"] for column, match in chosen.items()}
    # Files of one name from two folders differ in their number only.
    about = {"fileId": [match["number"] or "" for match in chosen.values()]}
    return wide(
        sheet,
        top,
        injections,
        annotations,
        column_of(sheet, top, "compoundsid", "name"),
        rows=_compound_rows(sheet, top),
        about=about if ids.repeated(injections.values()) else {},
    )


def _compound_rows(sheet: Sheet, top: int) -> list[int]:
    """A nested table is indented by a column, so only compounds have a tick under Checked."""
    rows = list(range(top + 1, len(sheet)))
    checked = column_of(sheet, top, "checked")
    if checked is None:
        return rows
    ticks = sheet.columns(rows, [checked])[0]
    compounds = [row for row, tick in zip(rows, ticks, strict=True) if tick.lower() in _TICKS]
    if 0 < len(compounds) < len(rows):
        sheet.note(f"Skipped {counted(len(rows) - len(compounds), 'row')} of nested tables.")
    return compounds or rows


READER = Reader(
    "compound-discoverer", "Compound Discoverer", lambda sheet: _top(sheet) is not None, read
)
