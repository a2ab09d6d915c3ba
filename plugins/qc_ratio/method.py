"""Ratio calibration: y' = y * median(all QCs) / mean(the batch's QCs)."""

from dataclasses import replace

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State, summaries
from peaknorm.toolkit.drift import far_from_median
from peaknorm.toolkit.references import References


def fit(study: Study, context: Context) -> State:
    return References(study.roles, context).level(study.values)


def apply(study: Study, state: State, context: Context, *, average: str, robust: bool) -> Floats:
    centre = summaries.mean if average == "mean" else summaries.median

    def flat(x: Floats, y: Floats, at: Floats) -> Floats:
        return np.broadcast_to(centre(y)[:, None], at.shape)

    pools = References(study.roles, context)
    drift = pools.drift(study.values, flat, robust=robust, fewest=1, screen=far_from_median)
    # With no curve, it does not matter which injections lie beyond the QCs.
    return pools.remove(study.values, replace(drift, outside=0), state["level"])
