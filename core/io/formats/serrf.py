"""The SERRF template: batch, sampleType and time above a header that has `label`."""

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader, wide

_NAMES = {"batch": "batch", "sampletype": "sampleType", "time": "injectionOrder"}


def _corner(sheet: Sheet) -> tuple[int, int] | None:
    for top, keys in enumerate(sheet.head_keys):
        if "label" in keys:
            column = keys.index("label")
            if {"sampletype", "time"} <= {row[column] for row in sheet.head_keys[:top]}:
                return top, column
    return None


def read(sheet: Sheet) -> PeakTable:
    corner = _corner(sheet)
    if corner is None:
        raise InputError(f"{sheet.name} lacks sampleType, time or label.", "Check --file-format.")
    top, label = corner
    header, rows = sheet.head[top], [row for row in sheet.head[:top] if row[label]]
    columns = [i for i in range(label + 1, sheet.width) if any(row[i] for row in (header, *rows))]
    about = {_NAMES.get(key(row[label]), row[label]): [row[i] for i in columns] for row in rows}
    # Each validate type is one further material, injected again and again.
    specimens = [kind if key(kind).startswith("validate") else "" for kind in about["sampleType"]]
    if any(specimens):
        about.setdefault("specimen", specimens)
        pairs = zip(specimens, about["sampleType"], strict=True)
        about["sampleType"] = ["sample" if specimen else kind for specimen, kind in pairs]
    return wide(sheet, top, {i: header[i] for i in columns}, range(label), label, about=about)


READER = Reader("serrf", "the SERRF template", lambda sheet: _corner(sheet) is not None, read)
