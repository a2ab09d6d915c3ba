"""Values below a detection limit: their distribution, and telling them from those lost at random.

All in natural logs. A feature's limit is its lowest measured value.
"""

import numpy as np
from scipy.special import expit, log_ndtr, ndtri, xlogy

from peaknorm.numerics import Floats, Mask, State
from peaknorm.numerics.summaries import centred, count, mean, ratio

_UPPER_QUANTILE = 0.99  # the few highest values say nothing about the lower tail
_LEAST_SD = 1e-6
_CLEARLY_LOW = -3.0  # t of the predictions, missing against measured cells


def lowest(logs: Floats) -> Floats:
    return np.fmin.reduce(logs, axis=1)


def quantile_regression(logs: Floats) -> State:
    """QRILC's mean and SD: the line of the sorted values on the normal quantiles that they would
    have if all the missing ones lay below them."""
    injections = logs.shape[1]
    ranks = injections - count(logs)[:, None] + np.arange(1, injections + 1)
    shares = (ranks - 0.375) / (injections + 0.25)
    used = (ranks <= injections) & ((shares <= _UPPER_QUANTILE) | (np.arange(injections) < 3))
    normal, values = (np.where(used, x, np.nan) for x in (ndtri(shares), np.sort(logs, axis=1)))
    slope = np.nan_to_num(
        ratio(mean(centred(normal) * centred(values)), mean(centred(normal) ** 2))
    )
    return {"centre": mean(values) - slope * mean(normal), "spread": slope, "limit": lowest(logs)}


def drawn_below(state: State, uniform: Floats) -> Floats:
    """Draws from each feature's normal distribution, cut off at its limit."""
    centre, spread = state["centre"][:, None], np.maximum(state["spread"], _LEAST_SD)[:, None]
    below = np.exp(log_ndtr((state["limit"][:, None] - centre) / spread))
    return centre + spread * ndtri(np.maximum(uniform * below, 1e-12))


def moments_below(expected: Floats, spread: Floats, limit: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance of a normal value that is known to lie under the limit."""
    z = (limit[:, None] - expected) / spread[:, None]
    mills = np.exp(-(z**2) / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
    variance = spread[:, None] ** 2 * np.clip(1 - z * mills - mills**2, 0, 1)
    return np.minimum(expected - spread[:, None] * mills, limit[:, None]), variance


def _line(y: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Each row's least-squares line on `x`, where `y` is measured. It never falls."""
    x = np.where(np.isnan(y), np.nan, x)
    variance = mean(centred(x) ** 2)
    slope = ratio(mean(centred(x) * centred(y)), np.where(variance > 1e-12, variance, 0))
    slope = np.clip(np.nan_to_num(slope), 0, 3)
    return mean(y) - slope * mean(x), slope


def tobit(logs: Floats, predicted: Floats) -> State:
    """The line of each feature on its predictions, if all its missing values are under its limit.

    Maximum likelihood, by expectation and maximization.
    """
    missing, limit = np.isnan(logs), lowest(logs)
    filled, variance = np.where(missing, limit[:, None], logs), np.zeros(logs.shape)
    for _ in range(15):
        intercept, slope = _line(filled, predicted)
        expected = intercept[:, None] + slope[:, None] * predicted
        spread = np.sqrt(mean((filled - expected) ** 2 + variance * missing)) + _LEAST_SD
        below, variance = moments_below(expected, spread, limit)
        filled = np.where(missing, below, logs)
    return {"intercept": intercept, "slope": slope, "spread": spread, "limit": limit}


def is_censored(logs: Floats, predicted: Floats, fit: State) -> Mask:
    """Which features' missing values lie below detection. `fit` is their `tobit`."""
    missing, measured = np.isnan(logs), count(logs)
    lost = logs.shape[1] - measured

    def log_density(expected: Floats, spread: Floats) -> Floats:
        squares = np.nansum((logs - expected) ** 2, axis=1)
        return -squares / (2 * spread**2) - measured * np.log(spread)

    expected = fit["intercept"][:, None] + fit["slope"][:, None] * predicted
    under = log_ndtr((fit["limit"][:, None] - expected) / fit["spread"][:, None])
    censored = log_density(expected, fit["spread"]) + (under * missing).sum(axis=1)
    intercept, slope = _line(logs, predicted)
    expected = intercept[:, None] + slope[:, None] * predicted
    random = log_density(expected, np.sqrt(mean((logs - expected) ** 2)) + _LEAST_SD)
    random += xlogy(lost, lost / logs.shape[1]) + xlogy(measured, measured / logs.shape[1])
    # A limit that is set at the lowest value fits better than the true one would.
    evidence = np.clip(np.nan_to_num(censored - random - 0.5), -30, 30)
    # One or two missing values say little, so the kind that is usual in the study counts too.
    odds = 0.0
    for _ in range(20):
        chances = expit(evidence + odds)[lost > 0]
        odds = np.log((chances.sum() + 1) / ((1 - chances).sum() + 1))
    # A real limit is blurred, and then shows only in that the missing cells are predicted low.
    offset = mean(np.where(missing, centred(predicted), np.nan))
    error = np.sqrt(mean(centred(predicted) ** 2) * ratio(measured / logs.shape[1], lost))
    return (lost > 0) & ((evidence + odds > 0) | (offset < _CLEARLY_LOW * error) | (measured < 3))
