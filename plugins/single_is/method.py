"""Single internal standard: y' = y * median(standard) / standard."""

import numpy as np

from peaknorm import Context, InputError, Study
from peaknorm.messages import quoted
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import count, sd
from peaknorm.roles.columns import labels
from peaknorm.toolkit import standards


def fit(
    study: Study, context: Context, *, standard: str | None, standard_column: str | None
) -> State:
    is_standard = study.roles.standards
    choice = np.full(len(is_standard), standards.NONE)
    if standard is None and standard_column is None and _has_own_standards(study):
        standard_column = "standard"
        context.note(
            "Each feature is divided by the standard that the column 'standard' names for it. "
            "To use one for all, give --standard."
        )
    if standard is not None:
        choice[:] = standards.place_of(standard, study, "--standard")
    elif standard_column is None:
        choice[:] = _steadiest(study, context)
    if standard_column is not None:
        names = np.array(labels(study.features[standard_column]), object)
        source = f"The column {quoted(standard_column)}"
        named = sorted(set(names[~is_standard]) - {None})
        if not named:
            raise InputError(f"{source} names no standard.", "Fill it with the standards' ids.")
        for name in named:
            choice[names == name] = standards.place_of(name, study, source)
    state = standards.assignment(study, choice)
    context.set_aside(~is_standard & (choice == standards.NONE), "no standard is named for it")
    unmeasured = np.isnan(state["standard_level"])[choice]
    context.set_aside(~is_standard & unmeasured, "its standard was never measured")
    return state


def apply(study: Study, state: State, context: Context) -> Floats:
    standards.report(study, state, context)
    return standards.divided(study, state)


def _has_own_standards(study: Study) -> bool:
    """Readers of targeted exports keep each compound's standard in the column `standard`."""
    if "standard" not in study.features:
        return False
    is_standard = study.roles.standards
    named = set(labels(study.features["standard"][~is_standard])) - {None}
    return bool(named) and named <= set(study.matrix.index[is_standard])


def _steadiest(study: Study, context: Context) -> int:
    """Of the most complete standards, the one whose logs vary least, yet do vary."""
    logs = np.log(study.values[study.roles.standards])
    spread = sd(logs)
    place = int(np.lexsort((spread, -count(logs), ~(spread > 1e-12)))[0])
    if len(logs) > 1:
        name = study.matrix.index[study.roles.standards][place]
        context.warn(
            f"Of {len(logs)} standards, the steadiest was used: {quoted(name)}. The result depends "
            "on that choice: make it with --standard, or use average-is."
        )
    return place
