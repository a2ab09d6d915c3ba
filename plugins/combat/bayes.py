"""Empirical Bayes for one batch: each feature's shift and spread are shrunk towards all features'.

Both forms take each feature's number of values, mean and variance in the batch, standardized,
and return its shift gamma and its variance delta^2.
"""

import numpy as np

from peaknorm.numerics import Floats, Ints, blocks
from peaknorm.numerics.summaries import mean, sd

TOLERANCE = 1e-4


def parametric(n: Ints, gamma: Floats, delta2: Floats, mean_only: bool) -> tuple[Floats, Floats]:
    """A normal prior for the shift and an inverse gamma prior for the variance, by moments."""
    centre, tau2 = mean(gamma), sd(gamma) ** 2
    m, s2 = mean(delta2), sd(delta2) ** 2
    if not tau2 > 0:
        return _unshrunk(gamma, delta2, mean_only)
    if mean_only:
        # As in sva, a batch's mean counts as one observation here.
        return (tau2 * gamma + centre) / (tau2 + 1), np.ones(len(n))
    if not s2 > 0:
        return _unshrunk(gamma, delta2, mean_only)
    shape, scale = (2 * s2 + m**2) / s2, (m * s2 + m**3) / s2
    squares = (n - 1) * np.nan_to_num(delta2)
    shift, variance = gamma, np.where(n > 1, delta2, m)
    for _ in range(1000):
        new_shift = (tau2 * n * gamma + variance * centre) / (tau2 * n + variance)
        around = squares + n * (gamma - new_shift) ** 2
        new_variance = (around / 2 + scale) / (n / 2 + shape - 1)
        # sva's stopping rule, sign and all, so that both stop at the same step.
        changes = [abs(new_shift - shift) / shift, abs(new_variance - variance) / variance]
        shift, variance = new_shift, new_variance
        if np.fmax.reduce(changes, axis=None, initial=0) <= TOLERANCE:
            break
    return shift, variance


def nonparametric(n: Ints, gamma: Floats, delta2: Floats, mean_only: bool) -> tuple[Floats, Floats]:
    """The prior is the other features' own estimates, each weighted by how well it fits."""
    squares = (n - 1) * np.nan_to_num(delta2)
    offered = np.ones(len(n)) if mean_only else delta2
    donors = np.flatnonzero(np.isfinite(gamma) & (offered > 0))
    if len(donors) < 2:
        return _unshrunk(gamma, delta2, mean_only)
    g, d = gamma[donors], offered[donors]
    shift, variance = np.empty(len(n)), np.empty(len(n))
    for rows in blocks(len(n), 64):
        size = n[rows, None]
        around = squares[rows, None] + size * (gamma[rows, None] - g) ** 2
        likelihood = -(size * np.log(d) + around / d) / 2
        likelihood[np.arange(rows.start, rows.stop)[:, None] == donors] = -np.inf
        weights = np.exp(likelihood - likelihood.max(axis=1, keepdims=True))
        weights /= weights.sum(axis=1, keepdims=True)
        shift[rows], variance[rows] = weights @ g, weights @ d
    return shift, variance


def _unshrunk(gamma: Floats, delta2: Floats, mean_only: bool) -> tuple[Floats, Floats]:
    """With a single feature there is nothing to shrink towards."""
    return gamma, np.where((delta2 > 0) & (not mean_only), delta2, 1.0)
