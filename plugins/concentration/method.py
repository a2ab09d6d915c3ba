"""Concentration = area / area of the standard * its known amount / response / sample size."""

import numpy as np
import pandas as pd

from peaknorm import Context, InputError, Study
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics.summaries import median
from peaknorm.roles.columns import labels, numeric_column
from peaknorm.toolkit.per_sample import named
from peaknorm.toolkit.standards import NONE

from . import matching, units


def quantify(
    study: Study,
    context: Context,
    *,
    amount_unit: str,
    amount_column: str | None,
    amount: float | None,
    spike_volume: float | None,
    size_column: str | None,
    size: float | None,
    size_unit: str | None,
    result_unit: str | None,
    standard_column: str | None,
    by_class: bool,
    class_column: str | None,
    within_class: str,
    standard: str | None,
    unmatched: str,
    response_column: str | None,
) -> Floats:
    _require_areas(study)
    unit, added = units.of_amount(amount_unit, spike_volume)
    units.check_heading(amount_column, units.read(amount_unit) or unit, "--amount-unit")
    unit, sizes = _per_size(study, context, unit, size_column, size, size_unit)
    unit, conversion = units.converted(unit, result_unit)
    amounts = _amounts(study, amount_column, amount)

    choice = matching.by_column(study, standard_column)
    fallback = NONE if standard is None else matching.row_of(study, standard, "--standard")
    standards = study.roles.standards | np.isin(np.arange(len(choice)), [*choice, fallback])
    if amount_column is not None:
        standards |= ~np.isnan(amounts)
    how = np.where(choice == NONE, "", "column").astype(object)
    classes = matching.classes(study, class_column)
    if by_class:
        wanted = (choice == NONE) & ~standards
        found = matching.by_class(study, classes, standards, wanted, within_class == "retention")
        choice[wanted], how[wanted] = found[wanted], "class"
    how[choice == NONE], choice[choice == NONE] = "option", fallback
    matched = ~standards & (choice != NONE)
    _drop_unmatched(study, context, standards, matched, unmatched)
    _require_amounts(study, amounts, choice[matched])
    _require_whole_standards(study, choice[matched])

    responses = _responses(study, context, response_column, matched)
    of_standard = study.values[choice]
    _remove_unmeasurable(study, context, np.isnan(of_standard) & matched[:, None])
    ids = study.matrix.index
    matches = {
        "standard": ids[choice],
        "found_by": how,
        "lipid_class": np.array(classes, object),
        "amount": amounts[choice],
        "response": responses,
    }
    context.table("matches", pd.DataFrame(matches, ids)[matched])
    context.set_units([unit.text] * len(ids))
    context.note(f"{counted(int(matched.sum()), 'feature')} given in {unit.text}.")
    context.record(unit=unit.text)
    factors = amounts[choice] * added * conversion / responses
    return np.asarray(study.values / of_standard * factors[:, None] / sizes)


def _require_areas(study: Study) -> None:
    features = study.features
    for text in sorted(set(filter(None, labels(features["unit"]) if "unit" in features else ()))):
        if units.read(text):
            raise InputError(
                f"The column 'unit' says that this table is in {quoted(text)} already.",
                "Give the table of areas.",
            )
    for name in map(str, features):
        if name.startswith("status_") and "unchanged: internal standard" in labels(features[name]):
            raise InputError(
                f"An earlier step corrected the features but not their standards (see the column "
                f"{quoted(name)}), so dividing by the standards would correct them twice.",
                "Run concentration in place of that step.",
            )


def _per_size(
    study: Study,
    context: Context,
    unit: units.Unit,
    column: str | None,
    size: float | None,
    size_unit: str | None,
) -> tuple[units.Unit, Floats]:
    """The unit after dividing by each injection's volume or weight, and those sizes."""
    injections = study.matrix.shape[1]
    if column is None and size is None:
        if size_unit is not None:
            raise InputError("--size-unit is given, but no size.", "Give --size or --size-column.")
        return unit, np.ones(injections)
    if column is not None and size is not None:
        raise InputError("--size and --size-column are both given.", "Give one of them.")
    if unit.per:
        raise InputError(
            f"The amounts are concentrations ({unit.text}), and cannot be divided by a size again.",
            "If they are those of the added mix, give --spike-volume. If not, give no size.",
        )
    unit = unit.over(units.of_size(size_unit, column))
    if column is None:
        return unit, np.full(injections, size)
    sizes, samples = numeric_column(study.samples, column), study.roles.samples
    absent = ~(sizes > 0)
    typical = median(sizes[samples & ~absent])
    lack = f"The column {quoted(column)} has no number above zero for"
    if (refused := absent & (samples | np.isnan(typical))).any():
        raise InputError(f"{lack} {named(study, refused)}.", "Fill it in.")
    if absent.any():
        context.note(f"{lack} {named(study, absent)}, so the samples' median {typical:g} is used.")
    return unit, np.where(absent, typical, sizes)


def _amounts(study: Study, column: str | None, amount: float | None) -> Floats:
    if (column is None) == (amount is None):
        raise InputError(
            "concentration needs the standards' known amounts from one place.",
            "Give either --amount-column or --amount.",
        )
    if column is None:
        return np.full(len(study.matrix), amount)
    amounts = numeric_column(study.features, column)
    # Spreadsheets often hold 0 for the features that are not standards.
    return np.where(amounts > 0, amounts, np.nan)


def _drop_unmatched(
    study: Study, context: Context, standards: Mask, matched: Mask, unmatched: str
) -> None:
    fix = "Name each feature's standard in --standard-column, or one for all with --standard."
    if not matched.any():
        raise InputError("No feature has a standard, by column or by lipid class.", fix)
    if (lacking := ~standards & ~matched).any():
        which = listed((quoted(name, 25) for name in study.matrix.index[lacking]), 3)
        cause = f"No standard was found for {counted(int(lacking.sum()), 'feature')} ({which})"
        if unmatched == "refuse":
            raise InputError(f"{cause}.", fix)
        context.warn(f"{cause}, so they are dropped. {fix}")
    context.drop(lacking, "no internal standard")
    context.drop(standards, "internal standard")


def _require_whole_standards(study: Study, used: Ints) -> None:
    """Extraction blanks hold the standards, so subtracting them takes most of the signal away."""
    for name in map(str, study.features):
        if name.startswith("status_blank_subtract"):
            statuses = labels(study.features[name])
            for row in np.unique(used).tolist():
                if "internal standard" not in (statuses[row] or ""):
                    raise InputError(
                        "The blanks were subtracted from the standard "
                        f"{quoted(study.matrix.index[row])}.",
                        "Mark the standards with --standards when you run blank-subtract.",
                    )


def _require_amounts(study: Study, amounts: Floats, used: Ints) -> None:
    if len(lacking := np.unique(used[np.isnan(amounts[used])])):
        raise InputError(
            f"No amount is given for {listed(map(quoted, study.matrix.index[lacking]), 3)}.",
            "Fill in --amount-column for every standard that is used.",
        )


def _responses(study: Study, context: Context, column: str | None, matched: Mask) -> Floats:
    if column is None:
        return np.ones(len(matched))
    responses = numeric_column(study.features, column)
    if (wrong := matched & (responses <= 0)).any():
        raise InputError(
            f"The response factor of {quoted(study.matrix.index[wrong][0])} is not above zero.",
            "Correct it, or leave it empty to have 1.",
        )
    context.flag(matched & np.isnan(responses), "no response factor, so 1 was used")
    return np.where(responses > 0, responses, 1)


def _remove_unmeasurable(study: Study, context: Context, no_standard: Mask) -> None:
    """Another class's standard standing in would give a number that only looks right."""
    context.remove_values(no_standard)
    lost = no_standard & study.detected
    context.flag(
        (lost & ~study.roles.blanks).sum(axis=1) > 0, "missing where its standard is missing"
    )
    if (injections := lost.sum(axis=0) > 0).any():
        say = context.warn if (injections & ~study.roles.blanks).any() else context.note
        say(
            f"A standard was not detected in {named(study, injections)}, so "
            f"{counted(int(lost.sum()), 'value')} could not be quantified and are missing."
        )
