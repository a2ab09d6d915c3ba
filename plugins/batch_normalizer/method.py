"""Batch Normalizer (Wang et al. 2013): scale by total abundance, then a line through the QCs."""

import numpy as np

from peaknorm import Context, Study, UnsuitableError
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import median, ratio
from peaknorm.toolkit.drift import FEWEST_FOR_LINE, line
from peaknorm.toolkit.references import References

FEW_FEATURES = 20


def fit(study: Study, context: Context) -> State:
    if len(study.values) < 2:
        raise UnsuitableError(
            "batch-normalizer divides by the sum of all features, and there is only one."
        )
    if len(study.values) < FEW_FEATURES:
        context.warn(
            f"The total abundance of only {len(study.values)} features follows their biology, "
            "which is then partly removed. The method regression does not use the total."
        )
    totals = np.nansum(study.values, axis=0)
    typical = median(totals[totals > 0])
    return References(study.roles, context).level(_shares(study) * typical)


def apply(
    study: Study, state: State, context: Context, *, robust: bool, extrapolate: bool
) -> Floats:
    shares, pools = _shares(study), References(study.roles, context)
    drift = pools.drift(
        shares, line, robust=robust, extrapolate=extrapolate, fewest=FEWEST_FOR_LINE
    )
    return pools.remove(shares, drift, state["level"])


def _shares(study: Study) -> Floats:
    return ratio(study.values, np.nansum(study.values, axis=0))
