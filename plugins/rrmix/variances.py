"""Residual variances, shrunk towards an inverse gamma prior that is fitted to all features."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import digamma, gammaln

from peaknorm.numerics import Floats, Ints


def moderated_variances(squares: Floats, df: Ints) -> Floats:
    """Each feature's posterior mode, from its sum of squares and degrees of freedom."""
    half_squares, half_df = squares / 2, df / 2

    def cost(logs: Floats) -> tuple[float, Floats]:
        """Minus the mean marginal log likelihood, and its slope."""
        shape, scale = np.exp(logs[0]), np.exp(logs[0] + logs[1])
        shapes, scales = shape + half_df, scale + half_squares
        likelihood = gammaln(shapes) - gammaln(shape) + shape * np.log(scale)
        likelihood -= shapes * np.log(scales)
        by_shape = shape * (digamma(shapes) - digamma(shape) + np.log(scale / scales)).mean()
        by_scale = (shape - scale * shapes / scales).mean()
        return -float(likelihood.mean()), -np.array([by_shape + by_scale, by_scale])

    # The search is over the shape and scale / shape, which are nearly independent.
    typical = np.log(np.median(squares / df) + 1e-16)
    bounds = [(np.log(0.5), np.log(1e4)), (typical - 15, typical + 15)]
    options = {"ftol": 1e-15, "gtol": 1e-10}
    best = minimize(cost, [0.0, typical], jac=True, bounds=bounds, options=options).x
    return (np.exp(best.sum()) + half_squares) / (np.exp(best[0]) + half_df + 1)
