"""Cleveland's robust local lines for thousands of points, with the conventions of R's `lowess`.

Unlike `numerics.loess`, it fits only at points about 1% of the range apart and interpolates
between them, so its time is linear in the number of points. Points may tie.
"""

import numpy as np

from peaknorm.numerics import Floats
from peaknorm.numerics.compiled import compiled
from peaknorm.numerics.summaries import mean, median

REWEIGHTINGS = 3
STRIDE = 0.01


def lowess(x: Floats, y: Floats, span: float) -> Floats:
    """Smooth each row of `y` over the rising `x`. A row may hold NaN, but needs two values."""
    x, y = np.array(x, order="C"), np.array(y, order="C")
    fitted = _rows(x, y, np.ones(y.shape), span)
    for _ in range(REWEIGHTINGS):
        misses = np.abs(y - fitted)
        limit = 6 * median(misses)
        # Where most points are met exactly there is no scale to judge the rest by.
        rough = limit > 1e-7 * mean(misses)
        share = misses[rough] / limit[rough, None]
        trust = np.where(share <= 0.001, 1.0, (1 - share**2) ** 2 * (share <= 0.999))
        fitted[rough] = _rows(x, y[rough], trust, span)
    return fitted


@compiled
def _local_line(x: Floats, y: Floats, trust: Floats, at: float, reach: float, flat: float) -> float:
    """The tricube-weighted line through these points; their mean if `x` spreads under `flat`."""
    inverse = 1.0 / reach if reach > 0 else 0.0
    s0 = s1 = s2 = t0 = t1 = 0.0
    for i in range(len(x)):
        d = x[i] - at
        far = abs(d) * inverse
        w = 1.0 - far * far * far
        w = trust[i] * (w * w * w if far > 0.001 else 1.0)
        s0, s1, s2, t0, t1 = s0 + w, s1 + w * d, s2 + w * d * d, t0 + w * y[i], t1 + w * d * y[i]
    centre, level = s1 / s0, t0 / s0
    variance = s2 / s0 - centre * centre
    if variance > flat * flat:
        return level - centre * (t1 / s0 - centre * level) / variance
    return level


@compiled
def _curve(x: Floats, y: Floats, trust: Floats, span: float, fitted: Floats) -> None:
    n, extent = len(x), x[-1] - x[0]
    near = min(n, max(int(n * span + 1e-7), 2))
    first, done, anchor = 0, -1, 0
    while done < n - 1:
        at = x[anchor]
        while first + near < n and x[first + near] - at < at - x[first]:
            first += 1
        reach = max(at - x[first], x[first + near - 1] - at)
        low, high = first, max(first + near - 1, anchor)
        while at - x[low] > 0.999 * reach:
            low += 1
        while x[high] - at > 0.999 * reach:
            high -= 1
        while high + 1 < n and x[high + 1] - at <= 0.999 * reach:
            high += 1
        high += 1
        value = _local_line(x[low:high], y[low:high], trust[low:high], at, reach, 0.001 * extent)
        value = y[anchor] if np.isnan(value) else value
        for i in range(done + 1, anchor):
            fitted[i] = fitted[done] + (value - fitted[done]) * (x[i] - x[done]) / (at - x[done])
        done = anchor - 1
        while done + 1 < n and x[done + 1] == at:
            done += 1
            fitted[done] = value
        anchor = done + 1
        while anchor + 1 < n and x[anchor + 1] <= at + STRIDE * extent:
            anchor += 1


@compiled
def _rows(x: Floats, y: Floats, trust: Floats, span: float) -> Floats:
    fitted, own = np.empty(y.shape), np.empty((4, len(x)))
    for row in range(len(y)):
        n = 0
        for i in range(len(x)):
            if not np.isnan(y[row, i]):
                own[0, n], own[1, n], own[2, n] = x[i], y[row, i], trust[row, i]
                n += 1
        _curve(own[0, :n], own[1, :n], own[2, :n], span, own[3])
        n = 0
        for i in range(len(x)):
            fitted[row, i] = np.nan
            if not np.isnan(y[row, i]):
                fitted[row, i] = own[3, n]
                n += 1
    return fitted
