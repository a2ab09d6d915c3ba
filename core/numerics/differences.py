"""A linear model for each feature, and how its findings stand beside what is known."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from peaknorm.numerics import Floats, Mask, blocks
from peaknorm.numerics.linear import with_intercept
from peaknorm.numerics.summaries import centred, count, mean, ratio
from peaknorm.numerics.variation import ROUNDING


@dataclass(frozen=True)
class Test:
    effects: Floats  # features x tested terms, in natural logs
    p: Floats


def f_test(logs: Floats, terms: Floats, tested: Mask, absorbed: int = 0) -> Test:
    """Test some `terms` (injections x terms) together, given the others and an intercept.

    Each feature is fitted where it was measured. `absorbed` is the degrees of freedom that the
    caller has used up already, as by centring batches.
    """
    logs, scale = centred(logs), np.where(terms.std(axis=0) > 1e-12, terms.std(axis=0), 1)
    terms = (terms - terms.mean(axis=0)) / scale
    coefficients, residual, rank = _fit(logs, with_intercept(terms))
    _, residual_without, rank_without = _fit(logs, with_intercept(terms[:, ~tested]))
    gained, left = rank - rank_without, count(logs) - rank - absorbed
    usable = (gained > 0) & (left > 0) & (residual_without > ROUNDING * count(logs))
    noise = np.maximum(ratio(residual, left), ROUNDING)
    statistic = ratio(np.maximum(residual_without - residual, 0), gained) / noise
    p = fdtrc(np.maximum(gained, 1), np.maximum(left, 1), statistic)
    # A group in which a feature was never measured leaves its contrasts undetermined.
    effects = np.where((gained == tested.sum())[:, None], coefficients[:, 1:] / scale, np.nan)
    return Test(effects[:, tested], np.where(usable, p, np.nan))


def _fit(logs: Floats, x: Floats) -> tuple[Floats, Floats, Floats]:
    """Coefficients, residual sum of squares, and the rank that each feature's gaps leave."""
    size = x.shape[1]
    products = (x[:, :, None] * x[:, None, :]).reshape(len(x), -1)
    coefficients, rank = np.empty((len(logs), size)), np.empty(len(logs))
    for rows in blocks(len(logs), max(1, 1_000_000 // size**2)):
        grams = (~np.isnan(logs[rows]) @ products).reshape(-1, size, size)
        sizes, axes = np.linalg.eigh(grams)
        usable = sizes > 1e-10 * sizes[:, -1:]
        along = np.einsum("fij,fi->fj", axes, np.nan_to_num(logs[rows]) @ x)
        coefficients[rows] = np.einsum("fij,fj->fi", axes, along / np.where(usable, sizes, np.inf))
        rank[rows] = usable.sum(axis=1)
    return coefficients, np.nansum((logs - coefficients @ x.T) ** 2, axis=1), rank


def ranks(values: Floats) -> Floats:
    """1 for the smallest. Ties share their mean rank, and gaps come last."""
    filled = np.where(np.isnan(values), np.inf, values)
    _, place, sizes = np.unique(filled, return_inverse=True, return_counts=True)
    return (np.cumsum(sizes) - (sizes - 1) / 2)[place]


def largest(effects: Floats) -> Floats:
    """Each feature's effect that is furthest from zero."""
    return effects[np.arange(len(effects)), np.nan_to_num(np.abs(effects)).argmax(axis=1)]


def along(effects: Floats, reference: Floats) -> Floats:
    """How much of each feature's `reference` effects is there: 1 for all, 0 for none."""
    return ratio((effects * reference).sum(axis=1), (reference**2).sum(axis=1))


def root_mean_square(errors: Floats) -> float:
    return float(np.sqrt(mean(errors**2)))


def concordance(x: Floats, y: Floats) -> float:
    """Lin's coefficient. Unlike a correlation, it falls when one side is shrunk or shifted."""
    both = ~np.isnan(x) & ~np.isnan(y)
    if both.sum() < 3:
        return np.nan
    x, y = x[both], y[both]
    covariance = np.mean((x - x.mean()) * (y - y.mean()))
    return float(ratio(2 * covariance, x.var() + y.var() + (x.mean() - y.mean()) ** 2))
