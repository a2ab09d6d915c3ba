"""Bruker MetaboScape: the table for GNPS, and the feature (bucket) table as it is on screen."""

import re

from peaknorm.data import notation
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats.descriptors import injection_columns
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader, column_of, rename, wide

# Bruker's TASQ also has "m/z meas." and "RT [min]", but in a long table.
_TELLING = (("featureid", "pepmass", "rt"), ("mzmeas", "mmeas"), ("bucketlabel",))
_DESCRIPTORS = {
    *("featureid", "sharedname", "bucketlabel", "rt", "pepmass", "mz", "mzmeas", "mmeas", "mzcalc"),
    *("ccs", "ccså2", "ccså²", "mob1k0", "name", "namemetaboscape", "formula", "molecularformula"),
    *("adduct", "ions", "kegg", "cas", "msms", "msigma", "annotations", "annotationsource", "aq"),
    *("boxplot", "flags", "include"),
}
# Deviations, scores, anything with a unit, and the summaries of all injections or of a group.
_DERIVED = re.compile(
    r"(?i)^[Δ∆]|^(ccs|mob\.) |\[(min|s|ppm|m?da|%)\]$|score$|(max|mean|median|min)[ .]*intensity$"
    r"|_(relstd|flag|flagtype)$"
)


def _top(sheet: Sheet) -> int | None:
    return next((top for keys in _TELLING if (top := sheet.find(*keys)) is not None), None)


def _recognises(sheet: Sheet) -> bool:
    top = _top(sheet)
    return top is not None and column_of(sheet, top, "pepmass", "mzmeas", "mz") is not None


def _describes(heading: str) -> bool:
    return key(heading) in _DESCRIPTORS or bool(_DERIVED.search(heading))


def read(sheet: Sheet) -> PeakTable:
    top = _top(sheet)
    mass = None if top is None else column_of(sheet, top, "pepmass", "mzmeas", "mz")
    if top is None or mass is None:
        raise InputError(f"{sheet.name} has no MetaboScape header.", "Check --file-format.")
    rows = range(top + 1, len(sheet))
    # Every feature has a mass, so a row without one says something about the injections.
    masses = sheet.columns(rows, [mass])[0]
    if others := [row for row, cell in zip(rows, masses, strict=True) if not _is_mass(cell)]:
        raise InputError(
            f"{sheet.name}, row {sheet.line_numbers[others[0]]}, has no mass, so it is no feature.",
            "Delete such rows; give groups of injections with --samples.",
        )
    injections = injection_columns(sheet, sheet.row(top), rows, _describes)
    id_column = column_of(sheet, top, "featureid", "bucketlabel")
    table = wide(sheet, top, injections, range(sheet.width), id_column)
    # PEPMASS keeps its heading, as it can be the neutral mass.
    rename(table.features, {"mzmeas": "mz", "namemetaboscape": "name"})
    return table


def _is_mass(cell: str) -> bool:
    return notation.is_number(cell.removesuffix("m/z").removesuffix("Da"))


READER = Reader("metaboscape", "MetaboScape", _recognises, read)
