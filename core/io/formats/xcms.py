"""xcms: diffreport, peakTable, featureDefinitions beside featureValues, and CAMERA's peak list."""

import re

import numpy as np

from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key, names_an_injection, shape
from peaknorm.io.plain import read_body
from peaknorm.io.plain.layout import header_cells
from peaknorm.io.reader import PeakTable, Reader, header_of

_STATISTICS = ("mean", "sd")
# What the export for GNPS's ion identity networks adds.
_ION_IDENTITY = {
    *("correlationgroupid", "annotationnetworknumber", "bestion", "automs2verify"),
    *("identifiedbyn", "partners", "neutralmmass"),
}
_MOST_IN_A_CLASS = 1000


def recognises(sheet: Sheet) -> bool:
    return any(sheet.find(*keys) is not None for keys in (("mzmed", "rtmed"), ("mzmin", "npeaks")))


def read(sheet: Sheet) -> PeakTable:
    top, _ = header_of(sheet, "npeaks" if sheet.find("mzmed") is None else "mzmed")
    header = header_cells(sheet, top)
    keys = [key(name) for name in header]
    # XCMS Online adds CLASS_mean and CLASS_sd.
    known = [i for i, name in enumerate(header) if name.rpartition("_")[2] in _STATISTICS]
    known += [i for i, name in enumerate(keys) if name in _ION_IDENTITY]
    if "npeaks" in keys:
        known += range(keys.index("npeaks") + 1)
    if last := next((name for name in ("npeaks", "rtmax") if name in keys), None):
        known += _class_counts(sheet, top, keys.index(last), header)
    return read_body(sheet, top, annotations=[*known, *_empty_annotations(sheet, top, header)])


def _empty_annotations(sheet: Sheet, top: int, header: list[str]) -> list[int]:
    """Columns that nobody filled in, headed by words and unlike any other."""
    shapes = [shape(name) for name in header]
    samples = sheet.context.metadata_tables.get("sample")
    worded = [
        column
        for column, name in enumerate(header)
        if re.search(r"(?i)(?<![a-z])(ms[12]|ms.?ms|log2|annotations?|ions?)(?![a-z\d])", name)
        and shapes.count(shapes[column]) == 1
        and not names_an_injection(name)
        and not (samples and samples.count([name]))
    ]
    texts = sheet.columns(range(top + 1, len(sheet)), worded)
    return [column for column, cells in zip(worded, texts, strict=True) if set(cells) <= {"", "NA"}]


def _class_counts(sheet: Sheet, top: int, last: int, header: list[str]) -> list[int]:
    """After npeaks, a column for each class counts its samples that have the peak.

    A count can exceed the number of injections, since some may have been deleted. If npeaks was
    deleted too, `last` is the column before it, and counts are small beside the intensities.
    """
    rows = range(top + 1, min(len(sheet), top + 2000))
    values, _ = sheet.scan(rows, range(last, min(sheet.width, last + 500)))
    most = values[:, 0].copy()
    if key(header[last]) != "npeaks":
        most[:] = min(_MOST_IN_A_CLASS, np.nanmax(values[:, 1:], initial=0) / 1000)
    counts = []
    for column, cells in enumerate(values.T[1:], last + 1):
        # A row of totals or units may leave the counts empty.
        fits = ((cells == np.floor(cells)) & (cells <= most)) | np.isnan(values[:, 0])
        # A blank with nothing in it is all zeros too, but is named like a file.
        empty_injection = not cells.any() and any(map(str.isdigit, header[column]))
        if empty_injection or not fits.all() or np.isnan(values[:, 0]).all():
            break
        counts.append(column)
    if counts:
        sheet.note(
            "These columns count the peaks in each class, and are not injections: "
            f"{', '.join(header[i] for i in counts)}."
        )
    return counts


READER = Reader("xcms", "xcms", recognises, read)
