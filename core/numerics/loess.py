"""Cleveland's local regression, as R's `loess(surface = "direct")` computes it."""

from collections.abc import Sequence

import numpy as np

from peaknorm.numerics import Floats
from peaknorm.numerics.compiled import compiled

# With fewer points the median residual says too little, and good points would be cast out.
FEWEST_FOR_REWEIGHTING = 8


def loess(
    x: Floats, y: Floats, at: Floats, spans: Sequence[float], degree: int = 2, robust: bool = False
) -> Floats:
    """Smooth each row of `y` over the rising `x`, and evaluate it at that row of `at`.

    Each row takes the one of `spans` with the least leave-one-out error. A row may have NaNs,
    but needs degree + 2 values.
    """
    x, y, at = (np.array(array, dtype=np.float64, order="C") for array in (x, y, at))
    return _rows(x, y, at, np.sort(np.array(spans, dtype=np.float64))[::-1].copy(), degree, robust)


@compiled
def _local(x: Floats, y: Floats, trust: Floats, at: float, span: float, degree: int) -> float:
    """The tricube-weighted polynomial through the neighbours of `at`, evaluated there."""
    n = len(x)
    near = min(n, max(int(n * span + 1e-5), degree + 2))
    first = 0
    while first + near < n and x[first + near] - at < at - x[first]:
        first += 1
    reach = max(at - x[first], x[first + near - 1] - at) * np.sqrt(max(span, 1.0))
    s0 = s1 = s2 = s3 = s4 = t0 = t1 = t2 = 0.0
    inverse = 1.0 / reach
    for i in range(first, first + near):
        d = (x[i] - at) * inverse
        w = trust[i] * max(1.0 - abs(d * d * d), 0.0) ** 3
        s0, s1, s2, s3, s4 = s0 + w, s1 + w * d, s2 + w * d * d, s3 + w * d**3, s4 + w * d**4
        t0, t1, t2 = t0 + w * y[i], t1 + w * d * y[i], t2 + w * d * d * y[i]
    if s0 <= 0:
        return np.nan
    # Orthogonal polynomials, each added only while the weighted points can bear it.
    m1, m2 = s1 / s0, s2 / s0
    fit, linear = t0 / s0, s2 - s1 * m1
    if degree >= 1 and linear > 1e-12 * s0:
        slope = (t1 - m1 * t0) / linear
        fit -= slope * m1
        lean = (s3 - s1 * m2) / linear
        square = s4 - s2 * m2 - lean * lean * linear
        if degree >= 2 and square > 1e-12 * s0:
            fit += (t2 - m2 * t0 - lean * slope * linear) / square * (lean * m1 - m2)
    return fit


@compiled
def _best_span(x: Floats, y: Floats, spans: Floats, degree: int, robust: bool) -> float:
    n = len(x)
    rest_x, rest_y, trust = np.empty(n - 1), np.empty(n - 1), np.empty(n - 1)
    best, least = spans[0], np.inf
    for span in spans:
        # Fewer neighbours than this would be interpolated, not smoothed.
        if int((n - 1) * span + 1e-5) < degree + 3:
            break
        for i in range(n - 1):
            rest_x[i], rest_y[i], trust[i] = x[i + 1], y[i + 1], 1.0
        error = 0.0
        for out in range(n):
            if out:
                rest_x[out - 1], rest_y[out - 1] = x[out - 1], y[out - 1]
            at = min(max(x[out], rest_x[0]), rest_x[-1])
            miss = abs(y[out] - _local(rest_x, rest_y, trust, at, span, degree))
            error += miss if robust else miss * miss
        if error < least * (1 - 1e-9):
            best, least = span, error
    return best


@compiled
def _reweigh(x: Floats, y: Floats, trust: Floats, span: float, degree: int) -> None:
    """Tukey's bisquare of each residual, over six times their median."""
    n = len(x)
    misses, ordered, largest = np.empty(n), np.empty(n), 0.0
    for i in range(n):
        miss = abs(y[i] - _local(x, y, trust, x[i], span, degree))
        misses[i], place = miss if miss == miss else np.inf, i
        while place and ordered[place - 1] > misses[i]:
            ordered[place] = ordered[place - 1]
            place -= 1
        ordered[place], largest = misses[i], max(largest, abs(y[i]))
    limit = 3 * (ordered[(n - 1) // 2] + ordered[n // 2])
    for i in range(n):
        share = misses[i] / limit if limit > 1e-10 * largest else 0.0
        trust[i] = 1.0 if share <= 0.001 else (1 - share**2) ** 2 if share <= 0.999 else 0.0


@compiled
def _rows(x: Floats, y: Floats, at: Floats, spans: Floats, degree: int, robust: bool) -> Floats:
    fitted = np.empty(at.shape)
    own_x, own_y, weights = np.empty(len(x)), np.empty(len(x)), np.empty(len(x))
    for row in range(len(y)):
        n = 0
        for i in range(len(x)):
            if not np.isnan(y[row, i]):
                own_x[n], own_y[n], weights[n] = x[i], y[row, i], 1.0
                n += 1
        xs, ys, trust = own_x[:n], own_y[:n], weights[:n]
        span = spans[0] if len(spans) == 1 else _best_span(xs, ys, spans, degree, robust)
        for _ in range(3 if robust and n >= FEWEST_FOR_REWEIGHTING else 0):
            _reweigh(xs, ys, trust, span, degree)
        for place in range(at.shape[1]):
            fitted[row, place] = _local(xs, ys, trust, at[row, place], span, degree)
    return fitted
