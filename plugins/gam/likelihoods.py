"""Penalized fits whose smoothness is chosen by REML, as mgcv does it (Wood et al. 2016).

Each row of `y` is a feature, standardized. A missing value is 0 and has the weight 0. With
H = X'WX + lambda S, the score to be minimized is

    -ln likelihood  +  lambda b'Sb / 2  +  ln |H| / 2  -  ln |lambda S| / 2
"""

import numpy as np
from scipy.special import digamma, gammaln

from peaknorm.numerics import Floats, Ints

from .basis import LINE, Basis
from .newton import best_coefficients

FEWEST_DEGREES_OF_FREEDOM = 3  # as in mgcv's scat()
# On the logs of the parameters. At the limits a curve is a line, or the t distribution normal.
LIMIT = 12.0
MOST_REFITS, CLOSE = 50, 1e-4


def gaussian_fit(basis: Basis, y: Floats, weights: Floats) -> Floats:
    """The coefficients of each curve. The search is over ln lambda, which fixes the variance."""
    degrees_of_freedom = (weights > 0).sum(axis=1) - LINE
    rank, projected = basis.size - LINE, (weights * y) @ basis.columns

    def score(rows: Ints, parameters: Floats, _: Floats) -> tuple[Floats, Floats, Floats]:
        penalties = np.exp(parameters) * basis.roughness
        h = basis.normal_matrices(weights[rows], penalties)
        inverse = _inverse(h)
        b = _times(inverse, projected[rows])
        penalty = _dot(penalties * b, b)
        squares = _dot(weights[rows], (y[rows] - b @ basis.columns.T) ** 2) + penalty + 1e-12
        n = degrees_of_freedom[rows]
        value = n * np.log(squares) + np.linalg.slogdet(h)[1] - rank * parameters[:, 0]
        slope = n * penalty / squares + np.einsum("fkk,fk->f", inverse, penalties) - rank
        return value / 2, slope[:, None] / 2, b

    return best_coefficients(score, np.zeros((len(y), 1)), projected, LIMIT)


def student_t_fit(basis: Basis, y: Floats, measured: Floats) -> Floats:
    """tGAM's coefficients. The search is over ln lambda, ln (nu - 3) and ln sigma."""

    def score(rows: Ints, parameters: Floats, start: Floats) -> tuple[Floats, Floats, Floats]:
        return student_t_score(basis, y[rows], measured[rows], parameters, start)

    # mgcv starts from the same nu and sigma.
    start = np.tile([0.0, 1.5, np.log(0.8)], (len(y), 1))
    h = basis.normal_matrices(measured, basis.roughness)
    return best_coefficients(score, start, _solve(h, y @ basis.columns), LIMIT)


def student_t_score(
    basis: Basis, y: Floats, measured: Floats, parameters: Floats, start: Floats
) -> tuple[Floats, Floats, Floats]:
    """The score, its gradient in the three parameters, and the best coefficients for them."""
    smoothing, excess, sigma = np.exp(parameters).T
    nu, n, rank = FEWEST_DEGREES_OF_FREEDOM + excess, measured.sum(axis=1), basis.size - LINE
    penalties, width = smoothing[:, None] * basis.roughness, (nu * sigma**2)[:, None]
    power = measured * (nu + 1)[:, None]
    b = _student_t_mode(basis, y, power, width, penalties, start)

    # A residual r costs (nu + 1) / 2 * ln (1 + r^2 / width), with these first two derivatives.
    r = y - b @ basis.columns.T
    squares = r * r
    inverse_total = 1 / (width + squares)
    near = width * inverse_total  # 1 on the curve, and 0 far from it
    weight = power * inverse_total
    pull, curvature = weight * r, weight * (2 * near - 1)
    logs, penalty = -_dot(measured, np.log(near)), _dot(penalties * b, b)
    h = basis.normal_matrices(curvature, penalties)
    sign, log_determinant = np.linalg.slogdet(h)
    h[sign <= 0] = np.eye(basis.size)  # not a maximum of the likelihood, and never accepted
    constant = gammaln(nu / 2) - gammaln((nu + 1) / 2) + np.log(width[:, 0]) / 2
    value = n * constant + ((nu + 1) * logs + penalty + log_determinant) / 2
    value -= rank * parameters[:, 0] / 2

    # The parameters also change ln |H| by moving the curve, which `shift` accounts for.
    inverse = _inverse(h)
    variance = basis.variances(inverse)
    shift = _times(inverse, (variance * pull * inverse_total * (1 - 4 * near)) @ basis.columns)
    moved = (shift @ basis.columns.T) * pull
    by_smoothing = (penalty + np.einsum("fkk,fk->f", inverse, penalties) - rank) / 2
    by_smoothing += _dot(shift * penalties, b)
    by_width = (n - _dot(pull, r)) / 2 + _dot(near, variance * weight * (1.5 - 2 * near) + moved)
    by_nu = (logs + n * (digamma(nu / 2) - digamma((nu + 1) / 2))) / 2 + by_width / nu
    by_nu += (_dot(variance, curvature) / 2 - moved.sum(axis=1)) / (nu + 1)
    gradient = np.column_stack([by_smoothing, by_nu * excess, 2 * by_width])
    return np.where(sign > 0, value, np.inf), gradient, b


def _student_t_mode(
    basis: Basis, y: Floats, power: Floats, width: Floats, penalties: Floats, start: Floats
) -> Floats:
    """The coefficients with the greatest penalized likelihood, for given lambda, nu and sigma."""
    found, b = start.copy(), start
    rows: Ints = np.arange(len(y))
    for _ in range(MOST_REFITS):
        r = y - b @ basis.columns.T
        total = width + r * r
        weight = power / total
        downhill = (weight * r) @ basis.columns - penalties * b
        h = basis.normal_matrices(weight * (2 * width / total - 1), penalties)
        step = _solve(h, downhill)
        # Outliers can send Newton's step uphill. Reweighted least squares is slower, but safe.
        after = r - step @ basis.columns.T
        change = _dot(power, np.log((width + after * after) / total))
        uphill = ~(change + _dot(penalties * step, 2 * b + step) < 1e-9)
        if uphill.any():
            h = basis.normal_matrices(weight[uphill], penalties[uphill])
            step[uphill] = _solve(h, downhill[uphill])
        found[rows] = b = b + step
        going = uphill | (_dot(step, downhill) > CLOSE)
        if not going.any():
            break
        if not going.all():
            rows = rows[going]
            b, y, power, width, penalties = (a[going] for a in (b, y, power, width, penalties))
    return found


def _dot(a: Floats, b: Floats) -> Floats:
    products: Floats = np.einsum("fi,fi->f", a, b)
    return products


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _solve(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.linalg.solve(matrices, vectors[:, :, None])[:, :, 0], float)


def _inverse(matrices: Floats) -> Floats:
    return np.asarray(np.linalg.inv(matrices), float)
