"""A Skyline report: a row for each transition and replicate, or pivoted by replicate."""

import re

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats import pivot, targeted
from peaknorm.io.formats.long_cells import LongTable, named_rows, table_under
from peaknorm.io.formats.long_rows import columns_of
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader, metadata, wide

_MOLECULE = (
    *("moleculename", "molecule", "peptidemodifiedsequence", "peptidesequence", "peptide"),
    *("precursorionname", "precursorname"),
)
_REPLICATE = ("replicatename", "replicate", "filename")
# What tells one precursor of a molecule from another, and one transition from another.
_PRECURSOR = (
    *("moleculelistname", "moleculelist", "proteinname", "protein", "precursoradduct"),
    *("isotopelabeltype", "precursormz", "precursorcharge", "explicitretentiontime"),
)
_TRANSITION = ("fragmention", "productmz", "productadduct", "productcharge", "isotopedistindex")
_ION_NAMES = ("precursorionname", "precursorname", "productname", "transition", "precursor")
_RETENTION = ("retentiontime", "bestretentiontime")
_QUANTITIES = (
    *("Area", "Total Area", "Total Area Fragment", "Total Area MS1"),
    *("Height", "Max Height", "Normalized Area"),
)
_ABOUT = {
    "sampletype": "sampleType",
    "batchname": "batch",
    "acquiredtime": "acquisitionTime",
    "filename": "fileName",
}
_RESULTS = ("background", "peakrank", "fwhm", "masserrorppm", "starttime", "endtime", "truncated")
# Reports in the invariant language have no spaces within a quantity's name, and R makes them dots.
_PIVOTED = re.compile(
    f"(?P<replicate>.+?)[ .](?P<quantity>{'|'.join(_QUANTITIES).replace(' ', '[ .]?')})",
    re.IGNORECASE,
)
# Headed like a replicate's column: summaries over the replicates, and areas of other things.
_NO_REPLICATE = re.compile(
    "(Mean|Stdev|Cv) (Area|Total Area|Max Height)"
    "|(.+ )?(Total Ion Current|Explicit Global Standard|Precursor Normalized) Area"
    "|(Peak|IS|ISTD|Raw) (Area|Height)",
    re.IGNORECASE,
)
_LABELS = {"light", "medium", "heavy"}


def _top(sheet: Sheet) -> int | None:
    for index, keys in enumerate(sheet.head_keys):
        # TraceFinder has a column for peptides too, beside that of its compounds.
        if set(keys) & set(_MOLECULE) and not {"compound", "peaklabel"} <= set(keys):
            long = set(keys) & set(_REPLICATE) and set(keys) & set(map(key, _QUANTITIES))
            if long or (set(keys) & {*_PRECURSOR, "moleculename"} and _pivoted(sheet.head[index])):
                return index
    return None


def _pivoted(header: list[str]) -> dict[str, dict[int, str]]:
    """The columns `REPLICATE QUANTITY`, by quantity."""
    found: dict[str, dict[int, str]] = {name: {} for name in _QUANTITIES}
    spelled = {key(name): name for name in _QUANTITIES}
    for column, name in enumerate(header):
        match = None if key(name) in spelled else _PIVOTED.fullmatch(name)
        if match and not _NO_REPLICATE.fullmatch(name.replace(".", " ")):
            found[spelled[key(match["quantity"])]][column] = match["replicate"].strip()
    return {name: columns for name, columns in found.items() if columns}


def read(sheet: Sheet) -> PeakTable:
    top = _top(sheet)
    if top is None:
        raise InputError(f"{sheet.name} has no molecules with areas.", "Check --file-format.")
    table = table_under(sheet, top)
    header, keys = table.header, list(map(key, table.header))
    molecule = next(keys.index(name) for name in _MOLECULE if name in keys)
    replicate = next((keys.index(name) for name in _REPLICATE if name in keys), None)
    offered = [name for name in _QUANTITIES if key(name) in keys]
    if replicate is None or not offered:
        found = _pivoted(header)
        injections = found[sheet.choose(list(found))]
        if set(injections.values()) <= _LABELS:
            raise InputError(
                f"{sheet.name} has a column for each isotope label, not for each replicate.",
                "Export it without Pivot Isotope Label, and with Isotope Label Type.",
            )
        if {"light", "heavy"} <= {word for name in injections.values() for word in name.split()}:
            sheet.warn(
                f"If {sheet.name} was pivoted by isotope label, the light and heavy columns of "
                "one replicate were taken as two injections. Export it without that pivot."
            )
        return _by_replicate(table, top, injections, molecule)
    quantity = sheet.choose(offered)
    parts = _PRECURSOR + (_TRANSITION if quantity in ("Area", "Height") else ())
    identity = [molecule, *columns_of(keys, parts)]
    column = keys.index(key(quantity))
    return _long(named_rows(table, [replicate], column), identity, replicate, column)


def _by_replicate(
    table: LongTable, top: int, injections: dict[int, str], molecule: int
) -> PeakTable:
    """A pivoted report, in which each of a replicate's columns starts with its name."""
    sheet, header, names = table.sheet, table.header, list(injections.values())
    own = tuple(name + mark for name in names for mark in " .")
    annotations = [i for i, name in enumerate(header) if name and not name.startswith(own)]
    column_of = {name.replace(".", " "): column for column, name in enumerate(header)}
    about = []
    for heading in ("Sample Type", "Batch Name", "Acquired Time", "File Name"):
        wanted = [f"{name} {heading}".replace(".", " ") for name in names]
        if set(wanted) <= set(column_of):
            texts = table.texts([column_of[name] for name in wanted])
            filled = (set(texts[column_of[name]]) - targeted.NOTHING for name in wanted)
            about.append((_ABOUT[key(heading)], [c.pop() if len(c) == 1 else "" for c in filled]))
    about = targeted.named_injection_columns(sheet, about)
    if header == sheet.row(top):
        return wide(sheet, top, injections, annotations, molecule, about=about)
    # R's row names have no heading, so the sheet's own header is one column out.
    found = wide(sheet, top, injections, (), molecule, about=about)
    described = [(header[i], cells) for i, cells in table.texts(annotations).items()]
    found.features = metadata(sheet, list(found.features.index), described)
    return found


def _long(table: LongTable, identity: list[int], replicate: int, quantity: int) -> PeakTable:
    sheet, header, keys = table.sheet, table.header, list(map(key, table.header))
    names, runs, retention = (
        columns_of(keys, wanted)
        for wanted in (_ION_NAMES, ("filename", "acquiredtime"), _RETENTION)
    )
    is_total = keys[quantity] not in ("area", "height")
    names = [column for column in names if not (is_total and "precursor" not in keys[column])]
    texts = table.texts([*identity, replicate, *names, *runs, *retention])
    injections = pivot.axis_of(texts, [replicate])
    features = pivot.told_apart(texts, pivot.axis_of(texts, identity), injections, names)
    # A replicate that was injected again has a second file.
    injections = pivot.told_apart(texts, injections, features, runs)
    fix = "Add File Name, Precursor Mz, Product Mz and Fragment Ion to the report."
    values = pivot.matrix(
        table, texts, quantity, features, injections, fix, repeats_expected=is_total
    )

    results = (*_RESULTS, *_RETENTION, *map(key, _QUANTITIES))
    columns = [i for i, name in enumerate(keys) if name and name not in results and i != replicate]
    roles = [i for i in columns if keys[i] in _ABOUT]
    by_feature = pivot.constant_columns(table, features, [i for i in columns if i not in roles])
    others = [i for i in columns if i not in by_feature]
    by_injection = pivot.constant_columns(table, injections, others, roles)
    pivot.warn_of_joined_runs(table, [i for i in roles if i not in by_injection])
    of_features = [(header[i], cells) for i, cells in by_feature.items()]
    of_features += [("rt", targeted.median_retention(texts[i], features.codes)) for i in retention]
    files = [i for i in runs if keys[i] == "filename"]
    replicates, about = pivot.injection_names(table, texts, injections, 1, files)
    about += [(_ABOUT.get(keys[i], header[i]), cells) for i, cells in by_injection.items()]
    return PeakTable(
        values,
        metadata(sheet, replicates, targeted.named_injection_columns(sheet, about)),
        metadata(sheet, pivot.distinct_names(features.labels(texts)), of_features),
    )


def _recognises(sheet: Sheet) -> bool:
    # With these options the user says what the columns mean, and it is read as any long table.
    options = sheet.context.options
    named = options.get("injection_column") or options.get("feature_column")
    return not named and _top(sheet) is not None


READER = Reader("skyline", "Skyline", _recognises, read)
