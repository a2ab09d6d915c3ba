"""MZmine's CSV: the full export of version 3 and later, and the legacy one that GNPS takes."""

import re

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.reader import PeakTable, Reader, column_of, wide

_FULL = re.compile(r"datafile:(?P<file>.+):(?P<quantity>area|height)", re.IGNORECASE)
_LEGACY = re.compile(r"(?P<file>.+)[ .]Peak[ .](?P<quantity>area|height)", re.IGNORECASE)


def _top(sheet: Sheet) -> int | None:
    for index, row in enumerate(sheet.head):
        legacy = any(name in ("rowid", "rowmz") for name in sheet.head_keys[index])
        if any(map((_LEGACY if legacy else _FULL).fullmatch, row)):
            return index
    return None


def read(sheet: Sheet) -> PeakTable:
    top = _top(sheet)
    if top is None:
        raise InputError(f"{sheet.name} has no MZmine areas or heights.", "Check --file-format.")
    header = sheet.row(top)
    found: dict[str, dict[int, str]] = {}
    for column, name in enumerate(header):
        if match := _FULL.fullmatch(name) or _LEGACY.fullmatch(name):
            found.setdefault(match["quantity"].lower(), {})[column] = match["file"]
    injections = found[sheet.choose(sorted(found))]
    # Each file has further columns, such as its own m/z or the status of its peak.
    own = ("datafile:", *(f"{file}{mark}".lower() for file in injections.values() for mark in " ."))
    annotations = [i for i, name in enumerate(header) if not name.lower().startswith(own)]
    return wide(sheet, top, injections, annotations, column_of(sheet, top, "id", "rowid"))


READER = Reader("mzmine", "MZmine", lambda sheet: _top(sheet) is not None, read)
