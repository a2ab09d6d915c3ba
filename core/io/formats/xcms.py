"""xcms: diffreport, peakTable, featureDefinitions beside featureValues, and CAMERA's peak list."""

import numpy as np

from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.plain import read_body
from peaknorm.io.plain.layout import header_cells
from peaknorm.io.reader import PeakTable, Reader, header_of

_STATISTICS = ("mean", "sd")


def recognises(sheet: Sheet) -> bool:
    return any(sheet.find(*keys) is not None for keys in (("mzmed", "rtmed"), ("mzmin", "npeaks")))


def read(sheet: Sheet) -> PeakTable:
    top, _ = header_of(sheet, "npeaks" if sheet.find("mzmed") is None else "mzmed")
    header = header_cells(sheet, top)
    keys = [key(name) for name in header]
    # XCMS Online adds CLASS_mean and CLASS_sd.
    known = [i for i, name in enumerate(header) if name.rpartition("_")[2] in _STATISTICS]
    if "npeaks" in keys:
        npeaks = keys.index("npeaks")
        known += [*range(npeaks + 1), *_class_counts(sheet, top, npeaks, header)]
    return read_body(sheet, top, annotations=known)


def _class_counts(sheet: Sheet, top: int, npeaks: int, header: list[str]) -> list[int]:
    """After npeaks, a column for each class counts its samples that have the peak."""
    rows = range(top + 1, min(len(sheet), top + 2000))
    values, _ = sheet.scan(rows, range(npeaks, min(sheet.width, npeaks + 500)))
    counts = []
    for column, cells in enumerate(values.T[1:], npeaks + 1):
        most = np.minimum(values[:, 0], sheet.width)
        # A blank with nothing in it is all zeros too, but is named like a file.
        empty_injection = not cells.any() and any(map(str.isdigit, header[column]))
        if empty_injection or not ((cells == np.floor(cells)) & (cells <= most)).all():
            break
        counts.append(column)
    if counts:
        sheet.note(f"Columns that count peaks by class: {', '.join(header[i] for i in counts)}.")
    return counts


READER = Reader("xcms", "xcms", recognises, read)
