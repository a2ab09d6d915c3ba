"""QC-SVRC (Kuligowski et al. 2015): support vector regression of the QCs on injection order."""

from collections.abc import Sequence
from functools import partial
from itertools import product

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import median
from peaknorm.numerics.svr import cross_validated_errors, svr
from peaknorm.toolkit.references import References

# The smoothest come first, and win a tie.
GAMMAS = (0.3, 1.0, 3.0, 10.0, 30.0, 100.0)
EPSILONS = (0.05, 0.025, 0.01)


def fit(study: Study, context: Context) -> State:
    return References(study.roles, context).level(study.values)


def apply(
    study: Study,
    state: State,
    context: Context,
    *,
    gamma: float | None,
    epsilon: float | None,
    cost: float,
    folds: int,
    correction: str,
    robust: bool,
    extrapolate: bool,
) -> Floats:
    grid = product(EPSILONS if epsilon is None else [epsilon], GAMMAS if gamma is None else [gamma])
    smoother = partial(_tuned_curves, grid=list(grid), cost=cost, folds=folds)
    pools = References(study.roles, context)
    drift = pools.drift(study.values, smoother, robust=robust, extrapolate=extrapolate)
    return pools.remove(study.values, drift, state["level"], correction)


def _tuned_curves(
    x: Floats, y: Floats, at: Floats, grid: Sequence[tuple[float, float]], cost: float, folds: int
) -> Floats:
    """The order runs from 0 to 1 over the batch's QCs, and their median is the unit of y."""
    x, at = (x - x[0]) / np.ptp(x), (at - x[0]) / np.ptp(x)
    unit = median(y)[:, None]
    y, best = y / unit, np.zeros(len(y), np.int64)
    if len(grid) > 1:
        errors = np.array([cross_validated_errors(x, y, cost, *pair, folds) for pair in grid])
        best = (errors <= errors.min(axis=0) * (1 + 1e-9)).argmax(axis=0)
    epsilon, gamma = np.array(grid)[best].T
    orders = np.broadcast_to(x[:, None], (*y.shape, 1))
    return unit * svr(orders, y, at[:, :, None], cost, epsilon, gamma)
