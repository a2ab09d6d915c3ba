"""Invariant set normalization (Li and Wong 2001): a curve through features that keep their rank."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.messages import quoted
from peaknorm.numerics import Floats, Mask, State
from peaknorm.numerics.smoothing_spline import smoothing_spline
from peaknorm.numerics.summaries import count, mean
from peaknorm.toolkit.intensity_curves import mapped
from peaknorm.toolkit.per_sample import require_features

FEWEST_FEATURES, FEWEST_INVARIANT = 20, 5
# The rounds end when one drops no more features than this.
SETTLED = 50


def fit(study: Study, context: Context, *, logs: bool) -> State:
    """The baseline is the injection of median mean, among the more complete half."""
    require_features(study, FEWEST_FEATURES)
    measured = count(study.values, axis=0)
    enough = measured >= FEWEST_FEATURES
    eligible = np.flatnonzero(measured >= np.median(measured[enough]))
    y = study.values[:, eligible]
    rising = np.argsort(mean(np.log(y) if logs else y, axis=0), kind="stable")
    chosen = eligible[rising[(len(rising) - 1) // 2]]
    context.note(f"The baseline is the injection {quoted(study.matrix.columns[chosen])}.")
    context.record(baseline=study.matrix.columns[chosen])
    return {"baseline": study.values[:, chosen].copy()}


def apply(
    study: Study,
    state: State,
    context: Context,
    *,
    logs: bool,
    weak_tolerance: float,
    strong_tolerance: float,
) -> Floats:
    def onto_baseline(y: Floats, baseline: Floats) -> Floats | None:
        shared = ~np.isnan(baseline)
        own, usual = y[shared], baseline[shared]
        if np.array_equal(own, usual):
            return y
        steady = invariant_set(own, usual, weak_tolerance, strong_tolerance)
        if len(np.unique(usual[steady])) < FEWEST_INVARIANT:
            return None
        scale = np.log if logs else np.asarray
        levels, readings = smoothing_spline(scale(usual[steady]), scale(own[steady]))
        # The curve tells what the injection reads at each level, so it is read backwards.
        rising = np.argsort(readings, kind="stable")
        ends = readings[rising[[0, -1]]]
        inside = np.clip(scale(y), *ends)
        level = np.interp(inside, readings[rising], levels[rising])
        # Beyond the curve, a value gets the factor of the nearer end.
        return np.exp(level + scale(y) - inside) if logs else level * y / inside

    return mapped(study, context, state["baseline"], onto_baseline, FEWEST_FEATURES)


def invariant_set(y: Floats, baseline: Floats, weak: float, strong: float) -> Mask:
    """The features whose two ranks nearly agree. The limits start tenfold, and tighten."""
    own, usual = _ranks(y), _ranks(baseline)
    steady, low, high = np.ones(len(y), bool), weak * 10, strong * 10
    while before := steady.sum():
        limit = (high - weak) * ((own + usual) / (2 * before)) + low
        steady &= np.abs(own - usual) / before < limit
        if before - steady.sum() <= SETTLED:
            break
        if low > weak:
            low, high = low * 0.9, high * 0.9
    return steady


def _ranks(values: Floats) -> Floats:
    """From 1. Equal values share the mean of their ranks."""
    _, place, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (ties.cumsum() - (ties - 1) / 2)[place]
