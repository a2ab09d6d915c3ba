"""The level of each injection, and the evidence that it is dilution.

`logs` are features x injections, as natural logs of the quotients to a reference.
"""

import numpy as np

from peaknorm.numerics import Floats
from peaknorm.numerics.safeguards import clear_effects, some
from peaknorm.numerics.summaries import capped_variance, centred, mad, median, ratio

_NEIGHBOURS = 0.05  # of the features


def levels(logs: Floats, weights: Floats, spread: Floats) -> Floats:
    """Each injection's weighted mean over the features, in which outlying cells count for less."""
    found = median(logs, axis=0)
    for _ in range(3):
        left = logs - found
        cells = np.nan_to_num(weights[:, None] / (1 + (left / (4 * spread[:, None])) ** 2))
        found = found + ratio(np.nansum(cells * left, axis=0), cells.sum(axis=0))
    return found


def feature_weights(logs: Floats) -> tuple[Floats, Floats]:
    """Each feature's weight in the level, and its SD about that level.

    Features that change as a block, for whatever reason, are correlated in what the level leaves.
    The more a feature is so with its closest neighbours, the less it counts.
    """
    logs = logs[:, some(logs.shape[1])]
    found, nearest = median(logs, axis=0), max(3, int(_NEIGHBOURS * len(logs)))
    for _ in range(2):
        left, level = centred(logs - found), np.nan_to_num(centred(found[None])[0])
        variance = np.nan_to_num(capped_variance(left))
        # The floor keeps a few quiet features from setting the level among themselves.
        spread = np.sqrt(variance + 0.25 * np.median(variance) + 1e-12)
        limit = 2.5 * np.sqrt(variance)[:, None]
        left = np.nan_to_num(np.clip(left, -limit, limit)) / spread[:, None]
        left -= np.outer(left @ level / (level @ level + 1e-12), level)
        correlations = left @ left.T / len(level)
        np.fill_diagonal(correlations, -1)
        shared = np.partition(correlations, -nearest)[:, -nearest:].mean(axis=1)
        weights = np.maximum(shared, max(np.quantile(shared, 0.25), 1e-3)) ** -4 / spread
        found = levels(logs, weights / weights.sum(), spread)
    return weights / weights.sum(), spread


def uniformity(logs: Floats) -> float:
    """The share of features whose slope on the level is within half of the typical slope.

    Dilution moves every feature by the same factor. Biology that moves many does not.
    """
    level = np.nan_to_num(median(logs, axis=0))
    limit = 3 * mad(level)
    clipped = np.clip(level - np.median(level), -limit, limit)
    measured = centred(np.where(np.isnan(logs), np.nan, level))
    slopes = ratio(np.nan_to_num(centred(logs)) @ clipped, np.nan_to_num(measured) @ clipped)
    return float(np.mean(np.abs(ratio(slopes, median(slopes)) - 1) < 0.5))


def protected_effects(logs: Floats, design: Floats) -> Floats:
    """Features x terms: the design's clear effects, on single features and on the level."""
    own = np.zeros((len(logs), design.shape[1]))
    if not own.size:
        return own
    for _ in range(2):
        cells = logs - own @ design.T
        level = np.nan_to_num(median(cells - median(cells)[:, None], axis=0))
        own = clear_effects(logs - level, design)
    return own + clear_effects(level[None], design)
