"""The group report of El-MAVEN and MAVEN. Each isotopologue is a feature."""

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import annotates
from peaknorm.io.plain import read_body
from peaknorm.io.reader import PeakTable, Reader, column_of, header_of, wide

_COLUMNS = {
    *("label", "metagroupid", "groupid", "goodpeakcount", "medmz", "medrt", "maxquality", "note"),
    *("adductname", "isotopelabel", "compound", "compoundid", "formula", "expectedrtdiff"),
    *("ppmdiff", "parent", "category", "database"),
    # Added by a search of fragmentation spectra.
    *("ms2eventcount", "fragnumionsmatched", "fragmentfractionmatched", "ticmatched", "dotproduct"),
    *("weigteddotproduct", "weighteddotproduct", "hypergeomscore", "spearmanrankcorr"),
    *("mzfragmenterror", "ms2purity", "spearmanrankcorrelation"),
}
_SPECTRAL_SCORES = 10


def recognises(sheet: Sheet) -> bool:
    return any(sheet.find("groupid", other) is not None for other in ("medmz", "peakareatop"))


def read(sheet: Sheet) -> PeakTable:
    top, header = header_of(sheet, "groupid")
    if "peakareatop" in sheet.head_keys[top]:
        raise InputError(
            f"{sheet.name} is El-MAVEN's report of single peaks.", "Export the groups summary."
        )
    known = [i for i, name in enumerate(sheet.head_keys[top]) if name in _COLUMNS]
    id_column, rows = column_of(sheet, top, "groupid"), range(top + 1, len(sheet))
    # An optional line under the header gives each sample's set, and nothing else.
    sets, first = sheet.row(top + 1) if rows else [], max(known) + 1
    has_sets = any(sets[first:]) and not any(sets[:first])
    if "ms2purity" in sheet.head_keys[top]:
        _require_scores(sheet, rows[has_sets:], sheet.cell_counts[top])
    if not has_sets or sheet.width > sheet.cell_counts[top]:
        return read_body(sheet, top, annotations=known, id_column=id_column)
    injections = {
        column: name
        for column, name in enumerate(header[first:], first)
        if sets[column] or (name and not annotates(name, "feature"))
    }
    about = {"class": [sets[column] for column in injections]}
    return wide(sheet, top, injections, range(sheet.width), id_column, rows=rows[1:], about=about)


def _require_scores(sheet: Sheet, rows: range, width: int) -> None:
    """A group with no spectrum gets no cells for scores, so its intensities move to the left."""
    ends = sheet.columns(rows, range(max(width - _SPECTRAL_SCORES, 0), width))
    for row, *cells in zip(rows, *ends, strict=True):
        if not any(cells):
            raise InputError(
                f"In {sheet.name}, row {sheet.line_numbers[row]} lacks the MS2 scores, so its "
                "intensities stand under the wrong headings.",
                "Export the groups with and without MS2 separately.",
            )


READER = Reader("elmaven", "El-MAVEN", recognises, read)
