"""The cubic smoothing spline with the knots, the scale of `spar` and the GCV of R's smooth.spline.

With B the B-splines at the points and P the integrals of their second derivatives' products, the
coefficients solve (B'WB + lambda P) c = B'Wy. Both matrices are stored as four diagonals.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize_scalar

from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.compiled import compiled

_FEWEST_POINTS = 4
# R integrates with this for a third. It shows in the fourth digit of a fit.
_THIRD = 0.333
# Here the spline all but interpolates. R searches on to -1.5, where rounding decides the GCV.
_LEAST_SPAR = -0.35


def smoothing_spline(x: Floats, y: Floats, spar: float | None = None) -> tuple[Floats, Floats]:
    """The distinct values of `x`, rising, and the smooth of `y` at each. No value may be missing.

    Without `spar`, generalized cross-validation chooses it. Under four distinct values are not
    smoothed: each gets the mean of its `y`.
    """
    rising = np.argsort(x, kind="stable")
    x, y = x[rising], y[rising]
    low, high = np.interp([0.25, 0.75], np.linspace(0, 1, len(x)), x)
    cells = np.round((x - x.mean()) / (1e-6 * (high - low))) if high > low else x
    is_new = np.concatenate([[True], cells[1:] > cells[:-1]])
    group = is_new.cumsum() - 1
    weights = np.bincount(group).astype(float)
    distinct, means = x[is_new], np.bincount(group, y) / weights
    if len(distinct) < _FEWEST_POINTS:
        return distinct, means

    unit = (distinct - distinct[0]) / (distinct[-1] - distinct[0])
    inner = unit[np.linspace(1, len(unit), _knot_count(len(unit))).astype(int) - 1]
    knots = np.concatenate([np.zeros(3), inner, np.ones(3)])
    first = np.minimum(np.searchsorted(inner, unit, "right") - 1, len(inner) - 2)
    basis, roughness = _basis(knots, unit, first), _roughness(knots)
    # The spline holds any line, and rounding harms less once the best line is taken out.
    lever = unit - weights @ unit / len(x)
    line = y.mean() + lever * ((weights * lever) @ means / ((weights * lever) @ lever))
    rest, within = means - line, float(((y - means[group]) ** 2).sum())
    gram, right = _normal_equations(basis, first, weights, rest)
    scale = gram[2:-3, 0].sum() / roughness[2:-3, 0].sum()

    def smooth(spar: float) -> tuple[Floats, float]:
        penalty = scale * 256 ** (3 * max(spar, _LEAST_SPAR) - 1)
        return _fit(gram, penalty * roughness, right, basis, first)

    def gcv(spar: float) -> float:
        fitted, df = smooth(spar)
        squares = within + weights @ (rest - fitted) ** 2
        # A slight rise below the least spar keeps the search from settling out there.
        squares *= 1 + 0.01 * max(_LEAST_SPAR - spar, 0)
        return float(squares / (len(x) - df) ** 2) if df < len(x) else np.inf

    return distinct, line + smooth(_best_spar(gcv) if spar is None else spar)[0]


def _best_spar(gcv: Callable[[float], float]) -> float:
    """Brent's search, as in R, finished so that rounding does not move the result."""
    with np.errstate(invalid="ignore"):
        spar = float(minimize_scalar(gcv, bounds=(-1.5, 1.5), options={"xatol": 1e-4}).x)
    if spar < _LEAST_SPAR + 0.1:
        return _LEAST_SPAR
    below, here, above = (gcv(spar + step) for step in (-1e-3, 0, 1e-3))
    if not here < min(below, above) <= max(below, above) < np.inf:
        return spar
    # The lowest point of the parabola through the three.
    return spar + 1e-3 * (below - above) / (2 * (below - 2 * here + above))


def _knot_count(points: int) -> int:
    if points < 50:
        return points
    if points >= 3200:
        return int(200 + (points - 3200) ** 0.2)
    return int(2 ** np.interp(points, [50, 200, 800, 3200], np.log2([50, 100, 140, 200])))


@compiled
def _basis(knots: Floats, x: Floats, first: Ints) -> Floats:
    """At each point, the four B-splines from `first` on, by the recursion of Cox and de Boor."""
    basis = np.zeros((len(x), 4))
    for i in range(len(x)):
        basis[i, 0] = 1.0
        for degree in range(1, 4):
            carried = 0.0
            for k in range(degree):
                left, right = knots[first[i] + 4 + k - degree], knots[first[i] + 4 + k]
                share = basis[i, k] / (right - left)
                basis[i, k] = carried + (right - x[i]) * share
                carried = (x[i] - left) * share
            basis[i, degree] = carried
    return basis


@compiled
def _roughness(t: Floats) -> Floats:
    """P. Between two knots, each second derivative is a line from `start` to `end`."""
    bands, start, end = np.zeros((len(t) - 4, 4)), np.zeros(4), np.zeros(4)
    for i in range(3, len(t) - 4):
        start[0] = 6 / ((t[i + 1] - t[i - 2]) * (t[i + 1] - t[i - 1]))
        start[2] = 6 / ((t[i + 2] - t[i - 1]) * (t[i + 1] - t[i - 1]))
        end[1] = 6 / ((t[i + 2] - t[i - 1]) * (t[i + 2] - t[i]))
        end[3] = 6 / ((t[i + 3] - t[i]) * (t[i + 2] - t[i]))
        start[1], end[2] = -start[0] - start[2], -end[1] - end[3]
        for a in range(4):
            for b in range(a, 4):
                rise_a, rise_b = end[a] - start[a], end[b] - start[b]
                product = start[a] * start[b] + (start[a] * rise_b + start[b] * rise_a) / 2
                bands[i - 3 + a, b - a] += (t[i + 1] - t[i]) * (product + rise_a * rise_b * _THIRD)
    return bands


@compiled
def _normal_equations(
    basis: Floats, first: Ints, weights: Floats, y: Floats
) -> tuple[Floats, Floats]:
    gram, right = np.zeros((first[-1] + 4, 4)), np.zeros(first[-1] + 4)
    for i in range(len(y)):
        for a in range(4):
            right[first[i] + a] += weights[i] * basis[i, a] * y[i]
            for b in range(a, 4):
                gram[first[i] + a, b - a] += weights[i] * basis[i, a] * basis[i, b]
    return gram, right


@compiled
def _fit(
    gram: Floats, penalty: Floats, right: Floats, basis: Floats, first: Ints
) -> tuple[Floats, float]:
    """The fitted values and their degrees of freedom, through L D L' of the banded system."""
    n = len(right)
    # Three spare rows spare the loops a test for the end.
    factor, inverse, c = np.zeros((n + 3, 4)), np.zeros((n + 3, 4)), np.zeros(n + 3)
    fitted, df = np.zeros(len(first)), 0.0
    for i in range(n):
        c[i] += right[i]
        for a in range(4):
            factor[i, a] += gram[i, a] + penalty[i, a]
        if not factor[i, 0] > 0:
            return fitted, np.inf
        for a in range(1, 4):
            share = factor[i, a] / factor[i, 0]
            for b in range(a, 4):
                factor[i + a, b - a] -= share * factor[i, b]
            c[i + a] -= share * c[i]
            factor[i, a] = share
    # Backwards: the coefficients, and the inverse's central bands (Hutchinson and de Hoog 1985).
    for i in range(n - 1, -1, -1):
        c[i] /= factor[i, 0]
        inverse[i, 0] = 1 / factor[i, 0]
        for a in range(1, 4):
            c[i] -= factor[i, a] * c[i + a]
            for b in range(1, 4):
                inverse[i, a] -= factor[i, b] * inverse[i + min(a, b), abs(a - b)]
            inverse[i, 0] -= factor[i, a] * inverse[i, a]
            df += 2 * inverse[i, a] * gram[i, a]
        df += inverse[i, 0] * gram[i, 0]
    for i in range(len(first)):
        for a in range(4):
            fitted[i] += basis[i, a] * c[first[i] + a]
    return fitted, df
