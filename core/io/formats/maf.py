"""MetaboLights' metabolite assignment file, for MS or NMR. It has no column of ids."""

from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.plain import read_body
from peaknorm.io.reader import PeakTable, Reader, column_of, header_of

_SIGNATURE = ("databaseidentifier", "metaboliteidentification")
# The first version of the format has other names for those two.
_OLD_SIGNATURE = ("identifier", "description", "taxid", "searchenginescore")
_COLUMNS = {
    *_SIGNATURE,
    *_OLD_SIGNATURE,
    "unitid",
    *("chemicalformula", "smiles", "inchi", "masstocharge", "fragmentation", "modifications"),
    *("charge", "retentiontime", "chemicalshift", "multiplicity", "taxid", "species", "database"),
    *("databaseversion", "reliability", "uri", "searchengine", "searchenginescore"),
}


def _signature(sheet: Sheet) -> tuple[str, ...] | None:
    old = sheet.find(*_OLD_SIGNATURE)
    # mzTab 1.0 has the same old headings, after the mark of its line.
    if old is not None and sheet.head_keys[old][0] == "identifier":
        return _OLD_SIGNATURE
    return _SIGNATURE if sheet.find(*_SIGNATURE) is not None else None


def read(sheet: Sheet) -> PeakTable:
    signature = _signature(sheet) or _SIGNATURE
    top, _ = header_of(sheet, *signature)
    keys = sheet.head_keys[top]
    known = [i for i, name in enumerate(keys) if name in _COLUMNS or "moleculeabundance" in name]
    options = (signature[1], "chemicalshift", "masstocharge")
    columns = [i for name in options if (i := column_of(sheet, top, name)) is not None]
    texts = sheet.columns(range(top + 1, len(sheet)), columns)
    # Whichever tells most rows apart.
    counts = [len(set(cells) - {""}) for cells in texts]
    column = columns[counts.index(max(counts))]
    sheet.note(f"The feature ids are from the column {sheet.head[top][column]}.")
    return read_body(sheet, top, annotations=known, id_column=column)


READER = Reader("maf", "a MetaboLights MAF", lambda sheet: _signature(sheet) is not None, read)
