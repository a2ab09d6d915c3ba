"""The natural cubic smoothing spline by Reinsch's algorithm, in time linear in the points.

With Q the second divided differences and R their Gram matrix (Green and Silverman 1994), the
spline's curvatures c solve (R + lambda Q' W^-1 Q) c = Q' y, and its residuals are lambda W^-1 Q c.
"""

import numpy as np

from peaknorm.numerics import Floats
from peaknorm.numerics.compiled import compiled
from peaknorm.numerics.summaries import MAD_TO_SD

# With fewer points the median residual says too little, and good points would be rejected.
FEWEST_FOR_REWEIGHTING = 8
STIFFEST, SPAR_STEP, SPAR_STEPS, HALVINGS = 1.5, 0.125, 13, 4

# The rows of one work array. Point i is in column i + 2, so that its neighbours always exist.
X, Y, VARIANCE, Q_LEFT, Q_OWN, Q_RIGHT, QY, CURVATURE, RESIDUAL, DF = range(10)
PIVOT, L1, L2, S0, S1, S2, ROWS = range(10, 17)


def spline(x: Floats, y: Floats, at: Floats, spar: float | None, robust: bool) -> Floats:
    """Smooth each row of `y` over the rising `x`, and evaluate it at that row of the rising `at`.

    `spar` is that of R's smooth.spline. Without it, each row takes the one with the least
    leave-one-out error. A row may have missing values, but needs 4 values.
    """
    x, y, at = (np.array(array, dtype=np.float64, order="C") for array in (x, y, at))
    fitted, work = np.empty(at.shape), np.empty((ROWS, len(x) + 4))
    _rows(x, y, at, np.nan if spar is None else float(spar), robust, work, fitted)
    return fitted


@compiled
def _unit(w: Floats, n: int) -> float:
    """R's unit of lambda: the inner B-splines' summed squares, over their summed roughness."""
    squares = roughness = before0 = before1 = before2 = 0.0
    for j in range(n):
        far_left, left, here = w[X, max(j, 2)], w[X, max(j + 1, 2)], w[X, j + 2]
        right, far_right = w[X, min(j + 3, n + 1)], w[X, min(j + 4, n + 1)]
        # The B-splines j, j + 1 and j + 2 are those that are not zero at this point.
        ending = 6 / ((right - far_left) * (right - left))
        starting = 6 / ((far_right - left) * (right - left))
        low, high = ending * (right - here) ** 2 / 6, starting * (here - left) ** 2 / 6
        for basis, value in ((j, low), (j + 1, 1 - low - high), (j + 2, high)):
            squares += value * value * (2 <= basis <= n - 2)
        middle = -ending - starting
        for basis, a, b in (
            (j - 1, before0, 0.0),
            (j, before1, ending),
            (j + 1, before2, middle),
            (j + 2, 0.0, starting),
        ):
            roughness += (here - left) * (a * a + a * b + b * b) / 3 * (2 <= basis <= n - 2)
        before0, before1, before2 = ending, middle, starting
    return squares / roughness


@compiled
def _smooth(w: Floats, n: int, penalty: float) -> float:
    """Fill CURVATURE, RESIDUAL and DF (1 - leverage); return the leave-one-out error."""
    for i in range(3, n + 1):
        own, right = w[Q_OWN, i] * w[VARIANCE, i], w[Q_RIGHT, i] * w[VARIANCE, i + 1]
        middle = w[Q_LEFT, i] ** 2 * w[VARIANCE, i - 1] + own * w[Q_OWN, i] + right * w[Q_RIGHT, i]
        pivot = (w[X, i + 1] - w[X, i - 1]) / 3 + penalty * middle
        pivot -= w[L1, i - 1] ** 2 * w[PIVOT, i - 1] + w[L2, i - 2] ** 2 * w[PIVOT, i - 2]
        beside = penalty * (own * w[Q_LEFT, i + 1] + right * w[Q_OWN, i + 1])
        beside += (w[X, i + 1] - w[X, i]) / 6 - w[L1, i - 1] * w[L2, i - 1] * w[PIVOT, i - 1]
        inverse = 1 / pivot
        w[PIVOT, i], w[S0, i], w[L1, i] = pivot, inverse, beside * inverse
        w[L2, i] = penalty * right * w[Q_LEFT, i + 2] * inverse
        w[CURVATURE, i] = (
            w[QY, i] - w[L1, i - 1] * w[CURVATURE, i - 1] - w[L2, i - 2] * w[CURVATURE, i - 2]
        )
    # Backwards: the solution, and the inverse's central bands (Hutchinson and de Hoog 1985).
    for i in range(n, 2, -1):
        l1, l2 = w[L1, i], w[L2, i]
        w[CURVATURE, i] = (
            w[CURVATURE, i] * w[S0, i] - l1 * w[CURVATURE, i + 1] - l2 * w[CURVATURE, i + 2]
        )
        w[S1, i] = -l1 * w[S0, i + 1] - l2 * w[S1, i + 1]
        w[S2, i] = -l1 * w[S1, i + 1] - l2 * w[S0, i + 2]
        w[S0, i] -= l1 * w[S1, i] + l2 * w[S2, i]
    error = 0.0
    for i in range(2, n + 2):
        a, b, c = w[Q_RIGHT, i - 1], w[Q_OWN, i], w[Q_LEFT, i + 1]
        bend = a * w[CURVATURE, i - 1] + b * w[CURVATURE, i] + c * w[CURVATURE, i + 1]
        slack = a * a * w[S0, i - 1] + b * b * w[S0, i] + c * c * w[S0, i + 1]
        slack += 2 * (a * b * w[S1, i - 1] + a * c * w[S2, i - 1] + b * c * w[S1, i])
        w[RESIDUAL, i] = penalty * w[VARIANCE, i] * bend
        w[DF, i] = penalty * w[VARIANCE, i] * slack
        error += bend * bend / (slack * slack * w[VARIANCE, i])
    return error


@compiled
def _best_penalty(w: Floats, n: int, unit: float) -> float:
    """A grid of spar from 1.5 down to 0, then ever smaller steps around the best."""
    factor, penalty = 256.0 ** (3 * SPAR_STEP), unit * 256.0 ** (3 * STIFFEST - 1)
    best, least, highest = penalty, np.inf, penalty
    for _ in range(SPAR_STEPS):
        error = _smooth(w, n, penalty)
        if error < least * (1 - 1e-7):
            best, least = penalty, error
        penalty /= factor
    if best == highest or best < penalty * factor * 1.01:
        return best
    for _ in range(HALVINGS):
        factor = np.sqrt(factor)
        for penalty in (best * factor, best / factor):
            error = _smooth(w, n, penalty)
            if error < least * (1 - 1e-7):
                best, least = penalty, error
                break
    return best


@compiled
def _reweigh(w: Floats, n: int) -> bool:
    """Give less weight to standardized residuals over 3 robust SDs. Say if any weight changed.

    The others keep all theirs: weights that favour the close points make the next curve overfit.
    """
    misses, ordered = np.empty(n), np.empty(n)
    for i in range(n):
        miss = abs(w[RESIDUAL, i + 2]) / np.sqrt(w[DF, i + 2])
        misses[i], place = miss, i
        while place and ordered[place - 1] > miss:
            ordered[place] = ordered[place - 1]
            place -= 1
        ordered[place] = miss
    limit, changed = 3 * MAD_TO_SD * (ordered[(n - 1) // 2] + ordered[n // 2]) / 2, False
    for i in range(n if limit > 1e-9 else 0):
        variance = min(max(misses[i] / limit, 1.0), 10.0) ** 4
        changed |= variance != w[VARIANCE, i + 2]
        w[VARIANCE, i + 2] = variance
    return changed


@compiled
def _rows(
    x: Floats, y: Floats, at: Floats, spar: float, robust: bool, w: Floats, fitted: Floats
) -> None:
    for row in range(len(y)):
        w.fill(0.0)
        n = 0
        for i in range(len(x)):
            if not np.isnan(y[row, i]):
                w[X, n + 2], w[Y, n + 2], w[VARIANCE, n + 2] = x[i], y[row, i], 1.0
                n += 1
        for i in range(3, n + 1):
            left, right = 1 / (w[X, i] - w[X, i - 1]), 1 / (w[X, i + 1] - w[X, i])
            w[Q_LEFT, i], w[Q_OWN, i], w[Q_RIGHT, i] = left, -left - right, right
            w[QY, i] = right * (w[Y, i + 1] - w[Y, i]) - left * (w[Y, i] - w[Y, i - 1])
        unit = _unit(w, n)
        for turn in range(3 if robust and n >= FEWEST_FOR_REWEIGHTING else 1):
            if turn and not _reweigh(w, n):
                break
            chosen = np.isnan(spar)
            _smooth(w, n, _best_penalty(w, n, unit) if chosen else unit * 256.0 ** (3 * spar - 1))
        i = 2
        for place in range(at.shape[1]):
            t = min(max(at[row, place], w[X, 2]), w[X, n + 1])
            while i < n and t > w[X, i + 1]:
                i += 1
            h, a, b = w[X, i + 1] - w[X, i], t - w[X, i], w[X, i + 1] - t
            g0, g1 = w[Y, i] - w[RESIDUAL, i], w[Y, i + 1] - w[RESIDUAL, i + 1]
            c0, c1 = w[CURVATURE, i], w[CURVATURE, i + 1]
            value = (a * g1 + b * g0 - a * b * ((h + a) * c1 + (h + b) * c0) / 6) / h
            # Beyond its ends a natural spline goes on as a line.
            slope = (g1 - g0) / h + h * (c0 if a > 0 else -c1) / 6
            fitted[row, place] = value + slope * (at[row, place] - t)
