"""Best-matched internal standard (Boysen et al. 2018): the QCs choose each feature's standard."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.toolkit import standards


def fit(
    study: Study, context: Context, *, min_improvement: float, min_rsd: float, robust: bool
) -> State:
    state = standards.best_assignment(study, context, min_improvement, robust, min_rsd=min_rsd)
    unjudged = np.isnan(state["rsd_before"]) & ~study.roles.standards
    context.set_aside(unjudged, f"measured in fewer than {standards.FEWEST_FOR_RSD} QCs")
    return state


def apply(study: Study, state: State, context: Context, *, min_rsd: float) -> Floats:
    alone = (state["choice"] == standards.NONE) & ~study.roles.standards
    steady = alone & (state["rsd_before"] <= min_rsd)
    context.flag(steady, "left as it was, since its QC RSD is within --min-rsd")
    context.flag(alone & ~steady, "left as it was, since no standard lowers its QC RSD enough")
    if alone[~study.roles.standards].all():
        context.warn("No standard lowers any feature's QC RSD enough, so nothing was changed.")
    standards.report(study, state, context)
    return standards.divided(study, state)
