"""QC-RSC (Kirwan et al. 2013): a smoothing spline through the logs of each batch's QCs."""

from functools import partial

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import median
from peaknorm.toolkit.references import References

from .spline import spline


def fit(study: Study, context: Context) -> State:
    pools = References(study.roles, context)
    return pools.level(study.values, lambda logs: np.log(median(np.exp(logs))))


def apply(
    study: Study,
    state: State,
    context: Context,
    *,
    spar: float | None,
    robust: bool,
    extrapolate: bool,
) -> Floats:
    pools, smoother = References(study.roles, context), partial(spline, spar=spar, robust=robust)
    drift = pools.drift(study.values, smoother, robust=robust, extrapolate=extrapolate, logged=True)
    return pools.remove(study.values, drift, state["level"], "shift")
