"""Maximum likelihood for h = arsinh(b * (y + c)) = mu[feature] + normal noise.

Each injection has its own c and b. `theta` holds the two rows c and ln b. With N values, the
negative log likelihood is N/2 ln(variance) + sum (h - mu)^2 / (2 variance) - sum ln dh/dy.
"""

import numpy as np
from scipy.optimize import minimize

from peaknorm.numerics import Floats, Ints, blocks
from peaknorm.numerics.summaries import count, mean

# Data without noise would otherwise have an infinite likelihood.
LEAST_VARIANCE = 1e-8
_CELLS_AT_ONCE = 32_768


def transformed(y: Floats, theta: Floats) -> Floats:
    return np.arcsinh(np.exp(theta[1]) * (y + theta[0]))


def _terms(y: Floats, theta: Floats, mu: Floats | None, curved: bool) -> Floats:
    """For each injection: the cost, its gradient, and if `curved` its second derivatives.

    The first index parts what the variance divides (0) from the Jacobian's share (1). Without
    `mu`, each feature's mean is used. The last three terms leave out what could make them negative.
    """
    b, total = np.exp(theta[1]), np.zeros((2, 9 if curved else 3, y.shape[1]))

    def dot(first: Floats, second: Floats) -> Floats:
        return np.einsum("ij,ij->j", first, second)

    for rows in blocks(len(y), max(_CELLS_AT_ONCE // y.shape[1], 8)):
        z = b * (y[rows] + theta[0])
        missing, h = np.isnan(z), np.arcsinh(z)
        r = h - (mean(h) if mu is None else mu[rows])[:, None]
        z[missing] = r[missing] = 0
        root = np.sqrt(1 + z * z)
        s = ~missing / root  # dh/dc = b s
        t = z * s  # dh/d ln b
        minus_log_slope = np.log(root).sum(axis=0) - theta[1] * (~missing).sum(axis=0)
        ss, st = dot(s, s), dot(s, t)
        total[0, :3] += [dot(r, r) / 2, b * dot(r, s), dot(r, t)]
        total[1, :3] += [minus_log_slope, b * st, -ss]
        if curved:
            s2, tt = s * s, dot(t, t)
            rts2, t2s2 = dot(r * t, s2), dot(t * t, s2)
            total[0, 3:6] += [b * b * (ss - rts2), b * (st + dot(r * s, s2)), tt + rts2]
            total[1, 3:6] += [b * b * (dot(s2, s2) - t2s2), 2 * b * dot(s * t, s2), 2 * t2s2]
            total[0, 6:] += [b * b * ss, b * st, tt]
    return total


def _cholesky(terms: Floats) -> tuple[Floats, Floats, Floats]:
    """Of each injection's 2 x 2 curvature: the exact one where it is clearly positive."""
    cc, cb, bb = terms[3:6]
    cc, cb, bb = np.where((cc > 0) & (cb**2 < cc * bb * (1 - 1e-9)), terms[3:6], terms[6:])
    first = np.sqrt(cc)
    return first, cb / first, np.sqrt(np.maximum(bb - cb**2 / cc, 1e-9 * bb))


def _variance(terms: Floats, values: int) -> float:
    return float(2 * terms[0, 0].sum() / values + LEAST_VARIANCE)


def fit_together(y: Floats, theta: Floats, bounds: tuple[float, float]) -> tuple[Floats, float]:
    """The best theta and the variance, with mu profiled out and the mean of ln b near `bounds`."""
    values, injections = int(count(y).sum()), y.shape[1]
    start = _terms(y, theta, None, True)
    # In units of each injection's own curvature, L-BFGS needs dozens of steps and not thousands.
    first, cross, second = _cholesky(start[0] / _variance(start, values) + start[1])

    def moved(step: Floats) -> Floats:
        ln_b = step[injections:] / second
        return theta + np.array([(step[:injections] - cross * ln_b) / first, ln_b])

    def cost(step: Floats) -> tuple[float, Floats]:
        at = moved(step)
        terms = _terms(y, at, None, False)
        variance = _variance(terms, values)
        _, by_c, by_ln_b = terms[0] / variance + terms[1]
        excess = at[1].mean() - np.clip(at[1].mean(), *bounds)
        by_ln_b = by_ln_b + values * excess / injections
        gradient = np.concatenate([by_c / first, (by_ln_b - cross * by_c / first) / second])
        return values / 2 * (np.log(variance) + excess**2) + terms[1, 0].sum(), gradient

    options = {"maxiter": 200, "ftol": 0, "gtol": 1e-3, "maxcor": 20}
    best = moved(
        minimize(cost, np.zeros(theta.size), jac=True, method="L-BFGS-B", options=options).x
    )
    return best, _variance(_terms(y, best, None, False), values)


def fit_each(y: Floats, theta: Floats, mu: Floats, variance: float) -> Floats:
    """The best theta of each injection on its own, by Newton's method with step halving."""
    theta, active = theta.copy(), np.arange(y.shape[1])

    def terms_at(at: Floats, injections: Ints, curved: bool) -> Floats:
        terms = _terms(y[:, injections], at, mu, curved)
        return terms[0] / variance + terms[1]

    for _ in range(100):
        terms = terms_at(theta[:, active], active, True)
        first, cross, second = _cholesky(terms)
        u = terms[1] / first
        v = (terms[2] - cross * u) / second
        step = -np.array([(u - cross * v / second) / first, v / second])
        gain = u**2 + v**2
        # Near the optimum a gain is lost in the rounding of the cost, and the full step is right.
        doubted = np.flatnonzero(gain > 1e-6)
        for _ in range(40):
            if not len(doubted):
                break
            trial = theta[:, active[doubted]] + step[:, doubted]
            doubted = doubted[~(terms_at(trial, active[doubted], False)[0] < terms[0, doubted])]
            step[:, doubted] /= 2
        theta[:, active] += np.nan_to_num(step)
        active = active[gain > 1e-14]
        if not len(active):
            break
    return theta
