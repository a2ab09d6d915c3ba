"""Each feature is divided by the internal standard that elutes nearest to it."""

import numpy as np

from peaknorm import Context, Study, UnsuitableError
from peaknorm.numerics import Floats, State
from peaknorm.toolkit import standards


def fit(study: Study, context: Context, *, fallback: str | None) -> State:
    retention, is_standard = study.roles.retention, study.roles.standards
    own = retention[is_standard]
    # In the order of elution, so that a tie goes to the earlier standard.
    placed = np.argsort(own, kind="stable")[: np.isfinite(own).sum()]
    if not len(placed):
        raise UnsuitableError(
            "No internal standard has a retention time or index.", "Fill in the retention column."
        )
    if len(placed) < len(own):
        context.warn(
            f"Standards that have no retention time or index, and so were not used: "
            f"{len(own) - len(placed)}."
        )
    choice = placed[np.abs(retention[:, None] - own[placed]).argmin(axis=1)]
    unplaced = np.isnan(retention) & ~is_standard
    if fallback is None:
        choice[unplaced] = standards.NONE
        context.set_aside(unplaced, "no retention, and no --fallback standard")
    else:
        choice[unplaced] = standards.place_of(fallback, study, "--fallback")
        context.flag(unplaced, "no retention, so the fallback standard was used")
    return standards.assignment(study, choice)


def apply(study: Study, state: State, context: Context) -> Floats:
    standards.report(study, state, context)
    return standards.divided(study, state)
