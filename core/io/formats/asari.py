"""asari's full and preferred feature tables: eleven descriptors, then the injections."""

from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats.descriptors import injection_columns
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader, column_of, header_of, rename, wide

_TELLING = ("mz", "rtime", "parentmasstrackid")
_DESCRIPTORS = {
    *_TELLING,
    *("idnumber", "rtimeleftbase", "rtimerightbase", "peakarea", "cselectivity"),
    *("goodnessfitting", "snr", "detectioncounts"),
    # Of joined tables, and of the peaks from which a table is made.
    *("id", "height", "apex", "leftbase", "rightbase"),
}


def read(sheet: Sheet) -> PeakTable:
    top, header = header_of(sheet, *_TELLING)
    rows = range(top + 1, len(sheet))
    injections = injection_columns(sheet, header, rows, lambda name: key(name) in _DESCRIPTORS)
    table = wide(
        sheet, top, injections, range(sheet.width), column_of(sheet, top, "idnumber", "id")
    )
    rename(table.features, {"rtime": "rt"})
    return table


READER = Reader("asari", "asari", lambda sheet: sheet.find(*_TELLING) is not None, read)
