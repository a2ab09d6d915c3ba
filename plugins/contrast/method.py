"""Contrast normalization (Astrand 2003): flatten the contrasts between injections.

The paper smooths each of an orthonormal set of contrasts over the mean. A loess is linear in its
response, so that equals smoothing each injection over the mean, and needs no square matrix.
"""

import math

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.numerics.loess import loess
from peaknorm.numerics.summaries import mean
from peaknorm.toolkit.intensity_curves import mapped
from peaknorm.toolkit.per_sample import require_features

from .interpolated import interpolated_loess

# A quadratic through fewer points would follow each of them, and erase the differences of interest.
FEWEST_NEIGHBOURS = 10
# With more features than this, the first curve is interpolated, to keep the time linear in them.
MOST_EXACT, GRID = 300, 100
# Inverting a flatter curve would multiply the injection's noise by more than four.
LEAST_SLOPE = 0.25


def fit(study: Study, *, span: float) -> State:
    require_features(study, _fewest_features(span), ", or a larger --span" if span < 1 else "")
    return {"average": mean(study.values)}


def apply(study: Study, state: State, context: Context, *, span: float) -> Floats:
    def onto_average(y: Floats, a: Floats) -> Floats | None:
        known = ~np.isnan(a)
        a, expected = a[known], _expected(a[known], y[known], span)
        if not expected.std() > LEAST_SLOPE * a.std() > 0:
            return None
        return interpolated_loess(expected, a, y, span)

    return mapped(study, context, state["average"], onto_average, _fewest_features(span))


def _fewest_features(span: float) -> int:
    return math.ceil(FEWEST_NEIGHBOURS / span)


def _expected(a: Floats, y: Floats, span: float) -> Floats:
    """What this injection reads for a feature whose average is `a`."""
    rising = np.argsort(a, kind="stable")
    at = a[rising] if len(a) <= MOST_EXACT else np.linspace(a.min(), a.max(), GRID)
    bias = loess(a[rising], (y - a)[None, rising], at[None], [span])[0]
    return a + np.interp(a, at, bias)
