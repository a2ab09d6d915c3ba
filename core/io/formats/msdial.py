"""MS-DIAL's alignment result, in which rows above the header describe the injections."""

from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.plain import read_body
from peaknorm.io.reader import PeakTable, Reader, column_of, header_of, wide

_NAMES = {
    "class": "class",
    "filetype": "sampleType",
    "type": "sampleType",
    "injectionorder": "injectionOrder",
    "batchid": "batch",
}
_SUMMARIES = {"average", "stdev"}


def read(sheet: Sheet) -> PeakTable:
    top, header = header_of(sheet, "alignmentid")
    id_column = column_of(sheet, top, "alignmentid")
    spectrum = column_of(sheet, top, "msmsspectrum", "eispectrum") or 0
    above = sheet.head_keys[:top]
    label = next((row.index(name) for row in above for name in row if name in _NAMES), None)
    if not label:
        return read_body(sheet, top, annotations=range(spectrum + 1), id_column=id_column)
    rows = [row for row in sheet.head[:top] if row[label]]
    # The average and deviation of each class follow the injections, headed like them.
    injections = {
        column: header[column]
        for column in range(max(label, spectrum) + 1, sheet.width)
        if header[column]
        and any(row[column] for row in rows)
        and not any(key(row[column]) in _SUMMARIES for row in sheet.head[:top])
    }
    about = {_NAMES.get(key(row[label]), row[label]): [row[i] for i in injections] for row in rows}
    if about.get("injectionOrder") == [str(n + 1) for n in range(len(injections))]:
        sheet.warn(
            "The injection order is just that of the columns, which is MS-DIAL's default. If it "
            "was not set there, give the true order with --samples."
        )
    described = [i for i in range(sheet.width) if i <= label or not any(row[i] for row in rows)]
    return wide(sheet, top, injections, described, id_column, about=about)


READER = Reader("msdial", "MS-DIAL", lambda sheet: sheet.find("alignmentid") is not None, read)
