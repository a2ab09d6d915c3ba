"""MS total useful signal (Warrack et al. 2009): the sum of the features in every injection."""

import numpy as np

from peaknorm import Context, Study, UnsuitableError
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import count, median, ratio
from peaknorm.toolkit.per_sample import named, require_features, to_one_size, typical_size

FEWEST_FEATURES, FEW_FEATURES = 2, 10


def fit(study: Study, context: Context, *, min_detection: float) -> State:
    require_features(study, FEWEST_FEATURES)
    detected = study.detected
    # An injection that is empty has nothing to correct, and would leave no feature in common.
    rates = detected.sum(axis=1) / detected.any(axis=0).sum()
    useful = rates >= min_detection
    if useful.sum() < FEWEST_FEATURES:
        enough = np.floor(100 * np.sort(rates)[-FEWEST_FEATURES]) / 100
        raise UnsuitableError(
            f"Fewer than {FEWEST_FEATURES} features are in {min_detection:.0%} of the injections.",
            f"Remove failed injections, or give --min-detection {enough:g} or less.",
        )
    say = context.warn if useful.sum() < FEW_FEATURES else context.note
    say(f"The useful signal rests on {useful.sum()} of {len(useful)} features.")
    context.record(useful_features=useful.sum())
    state: State = {"useful": useful, "typical": median(study.values[useful])}
    return state | typical_size(study, context, _useful_signal(study, state))


def apply(study: Study, state: State, context: Context, *, keep_level: bool) -> Floats:
    measured = count(study.values[state["useful"]], axis=0)
    if (partial := (measured > 0) & (measured < state["useful"].sum())).any():
        context.warn(
            f"Some useful features are missing from {named(study, partial)}. The sum of the others "
            "is scaled up by their usual share."
        )
    return to_one_size(study, state, context, _useful_signal(study, state), keep_level)


def _useful_signal(study: Study, state: State) -> Floats:
    y, typical = study.values[state["useful"]], state["typical"]
    share = typical @ ~np.isnan(y) / typical.sum()
    return ratio(np.nansum(y, axis=0), share)
