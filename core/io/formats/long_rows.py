"""Read the rows of a long table: who is who, which rows count, and what the other columns say."""

import re
from collections.abc import Sequence

import numpy as np

from peaknorm.data import notation
from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats import pivot, targeted
from peaknorm.io.formats.long_cells import LongTable, named_rows
from peaknorm.io.formats.pivot import Axis
from peaknorm.io.formats.targeted import Described, stem
from peaknorm.io.headings import keys
from peaknorm.io.reader import PeakTable, metadata
from peaknorm.messages import counted, did_you_mean, listed, quoted

# Headings of names, best first. A Sciex file holds many injections, so its name comes late.
_FILES = keys("rawDataFilename dataFile dataFileName filename originalFilename rawFile file")
INJECTIONS = keys(
    "analysisId rawDataFilename dataFile dataFileName aliquot injectionId injectionName sampleName "
    "replicateName sample sampleId localSampleId samples filename originalFilename rawFile file "
    "injection runId run replicate"
)
# No table of injections by compounds would have a column with one of these headings.
VENDORS_FEATURES = keys("componentName analytePeakName")
FEATURES = (
    *VENDORS_FEATURES,
    *keys(
        "featureId featureName compoundName compound metaboliteName metabolite analyteName analyte "
        "moleculeName molecule lipidName lipid lipidSpecies feature component compoundId "
        "metaboliteId metabolites compounds biochemical chemicalName variable"
    ),
)
# What may tell apart the rows that have one injection's name and one compound's.
_FEATURE_DETAILS = keys(
    "polarity ionPolarity ionMode adduct isotopeLabel isotopeLabelType isotopologue transition "
    "massInfo precursorMz precursorIon productMz productIon featureName compoundName "
    "componentIndex compoundNumber"
)
_INJECTION_DETAILS = (
    *_FILES,
    *keys("sampleIndex injectionNumber"),
    *targeted.TIMES,
    *targeted.ORDERS,
    *targeted.BATCHES,
    *INJECTIONS,
)
# Measured for each peak, so they describe neither side even where they happen to be constant.
_RESULTS = (
    *targeted.QUANTITIES,
    *targeted.RETENTION,
    *keys("index fwhm sn signalNoise isArea areaIs istdArea isRetentionTime rtIntStart rtIntEnd"),
)
_ABOUT_INJECTIONS = frozenset(
    (*_INJECTION_DETAILS, *keys("level sampleText injVol vialNumber pos vol dil"))
)
# TraceFinder labels a target peak T1, and its confirming ions T1C1, T1C2 and so on.
_QUALIFIER = re.compile(r"(?i)qual(ifiers?)?$|confirming|T\d+[CFI]\d+")
_QUALIFIER_COLUMNS = (*targeted.KINDS, *keys("peakLabel ionType transitionType peakType"))
_FIX = "Give --injection-column or --feature-column all the columns that tell them apart."


def columns_of(stems: Sequence[str], spellings: Sequence[str]) -> list[int]:
    return [stems.index(name) for name in dict.fromkeys(spellings) if name in stems]


def given(sheet: Sheet, option: str) -> list[str]:
    return list(sheet.context.options.get(option) or ())


def naming_columns(table: LongTable, kind: str, usual: Sequence[str]) -> list[int]:
    """The columns that the option names, or else the first usual one that is filled in."""
    sheet, header, flag = table.sheet, table.header, f"--{kind}-column"
    stems, known = list(map(stem, header)), f"Its columns: {listed(filter(None, header), 30)}."
    columns = []
    for name in given(sheet, f"{kind}_column"):
        if name not in header and stem(name) not in stems:
            raise InputError(
                f"{sheet.name} has no column {quoted(name)} for {flag}.",
                did_you_mean(name, header) or "Give the heading of a column.",
                known,
            )
        columns.append(header.index(name) if name in header else stems.index(stem(name)))
    if columns:
        return list(dict.fromkeys(columns))
    texts = table.texts(columns_of(stems, usual))
    filled = [i for i, cells in texts.items() if 2 * sum(map(bool, cells)) >= len(cells)]
    if not filled:
        raise InputError(
            f"{sheet.name} has no column with a usual name for the {kind}s.",
            f"Name it with {flag}.",
            known,
        )
    return filled[:1]


def only_numeric_column(table: LongTable, used: Sequence[int]) -> list[int]:
    """The one column of numbers that is not known to be something else, if there is but one."""
    known = {*_ABOUT_INJECTIONS, *_FEATURE_DETAILS, *_RESULTS, "", "mz"}
    unknown = [
        column
        for column, heading in enumerate(table.header)
        if column not in used and stem(heading) not in known
        if not headings.annotates(heading, "sample")
    ]
    _, texts = next(table.in_blocks(unknown), (None, {}))
    numeric = [i for i, cells in texts.items() if any(map(notation.is_number, cells[:200]))]
    return numeric if len(numeric) == 1 else []


def read_rows(table: LongTable, injection: list[int], feature: list[int]) -> PeakTable:
    """The matrix of a long table, given the columns that name injections and features."""
    sheet, header, stems = table.sheet, table.header, list(map(stem, table.header))
    if given(sheet, "injection_column"):
        injection = naming_columns(table, "injection", ())
    if given(sheet, "feature_column"):
        feature = naming_columns(table, "feature", ())
    if set(injection) & set(feature):
        raise InputError(
            "One column cannot name both the injections and the features.",
            "Give --injection-column and --feature-column different columns.",
        )
    free = [i for i in range(len(header)) if i not in (*injection, *feature, *table.added)]
    unusual = not columns_of(stems, targeted.QUANTITIES)
    offered = only_numeric_column(table, [*injection, *feature, *table.added]) if unusual else []
    heading = targeted.chosen_quantity(
        sheet, [header[i] for i in free], [header[i] for i in offered]
    )
    quantity = next(i for i in free if header[i] == heading)
    table = named_rows(table, [injection[0], feature[0]], quantity)
    table = _without_qualifiers(table, feature[0])
    spare = [columns_of(stems, _FEATURE_DETAILS), columns_of(stems, _INJECTION_DETAILS)]
    retention = columns_of(stems, targeted.RETENTION)[:1]
    texts = table.texts([*injection, *feature, *spare[0], *spare[1], *retention])
    injections = pivot.axis_of(texts, injection)
    features = pivot.told_apart(texts, pivot.axis_of(texts, feature), injections, spare[0])
    injections = pivot.told_apart(texts, injections, features, spare[1])
    values = pivot.matrix(table, texts, quantity, features, injections, _FIX)
    by = [listed(quoted(header[i]) for i in side) for side in (injection, features.columns)]
    sheet.note(f"Injections are named by {by[0]}, and features by {by[1]}.")

    files = columns_of(stems, _FILES)
    names, former = pivot.injection_names(table, texts, injections, len(injection), files)
    compounds = pivot.distinct_names(features.labels(texts))
    used = [quantity, *(side[0] for side in (injection, feature) if len(side) == 1)]
    of_injections, of_features = _descriptions(table, features, injections, used)
    for column in retention:
        of_features.insert(0, ("rt", targeted.median_retention(texts[column], features.codes)))
    of_injections = targeted.named_injection_columns(sheet, [*former, *of_injections])
    of_features = targeted.named_feature_columns(sheet, compounds, of_features, heading)
    return PeakTable(
        values, metadata(sheet, names, of_injections), metadata(sheet, compounds, of_features)
    )


def _without_qualifiers(table: LongTable, feature: int) -> LongTable:
    """A qualifier ion under its compound's name is left out. One with its own name is kept."""
    columns = columns_of(list(map(stem, table.header)), _QUALIFIER_COLUMNS)
    texts = table.texts([feature, *columns])
    names, marked = texts[feature], np.zeros(len(texts[feature]), bool)
    for column in columns:
        words = {cell for cell in set(texts[column]) if _QUALIFIER.match(cell)}
        marked |= [cell in words for cell in texts[column]]
    quantifiers = {name for name, mark in zip(names, marked, strict=True) if not mark}
    if own := list(dict.fromkeys(name for name in names if name not in quantifiers)):
        table.sheet.warn(
            f"Qualifier ions that have their own names were kept as features: {listed(own)}. "
            "Their compounds count twice unless you remove them."
        )
    left_out = marked & [name in quantifiers for name in names]
    if not left_out.any():
        return table
    table.sheet.note(f"Left out {counted(int(left_out.sum()), 'row')} of qualifier ions.")
    return table.only((~left_out).tolist())


def _descriptions(
    table: LongTable, features: Axis, injections: Axis, used: list[int]
) -> tuple[Described, Described]:
    """The columns that repeat on every row of an injection, and on every row of a compound."""
    header, stems = table.header, list(map(stem, table.header))
    columns = [i for i, name in enumerate(stems) if name and name not in _RESULTS and i not in used]
    roles = [i for i in columns if stems[i] in (*targeted.ABOUT_INJECTIONS, *_FILES)]
    by_injection = pivot.constant_columns(table, injections, columns, roles)
    by_feature = pivot.constant_columns(table, features, columns)
    of_injections, of_features, varying = [], [], []
    for column in columns:
        if column in by_injection and column in by_feature:
            # The same throughout, so only its heading says what it describes.
            known = stems[column] in _ABOUT_INJECTIONS or column in roles
            is_compound_type = stems[column] == "type" and "sampletype" in stems
            known = (known or headings.annotates(header[column], "sample")) and not is_compound_type
            if known:
                del by_feature[column]
        if column in by_feature:
            of_features.append((header[column], by_feature[column]))
        elif column in by_injection:
            of_injections.append((header[column], by_injection[column]))
        else:
            varying.append(column)
    pivot.warn_of_joined_runs(table, [column for column in varying if column in roles])
    if varying := [column for column in varying if column not in roles]:
        table.sheet.note(
            f"Columns that differ from peak to peak were left out: "
            f"{listed(header[column] for column in varying)}."
        )
    return _filled(of_injections), _filled(of_features)


def _filled(columns: Described) -> Described:
    return [(name, cells) for name, cells in columns if not targeted.NOTHING.issuperset(cells)]
