"""For each feature, the others that correlate best with it in the QCs and the samples alike."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.compiled import compiled
from peaknorm.numerics.summaries import mean

# Correlations are counted into bins rather than sorted, which is linear in the features.
BINS = 4096

Whole: TypeAlias = NDArray[np.floating[Any]]


class Ranks(NamedTuple):
    """Spearman's correlation is the dot product of two features' ranks, times both scales."""

    doubled: Whole  # centred, and 0 where missing
    scale: Floats


def ranked(values: Floats) -> Ranks:
    ranks = pd.DataFrame(values).rank(axis=1).to_numpy(dtype=np.float64)
    doubled = np.nan_to_num(2 * (ranks - mean(ranks)[:, None]))
    squares = (doubled**2).sum(axis=1)
    # These are whole numbers. While their sums are small, single precision is exact and faster.
    exact = np.float32 if squares.max() < 2**24 else np.float64
    return Ranks(np.ascontiguousarray(doubled, exact), 1 / np.sqrt(np.maximum(squares, 1)))


def shared_best(pools: Ranks, samples: Ranks, rows: slice, number: int) -> Ints:
    """The first `number` features to have appeared in both lists, for each feature of `rows`."""
    chosen = np.empty((rows.stop - rows.start, min(number, len(pools.scale) - 1)), np.int64)
    in_pools, in_samples = (ranks[rows] @ ranks.T for ranks in (pools.doubled, samples.doubled))
    _choose(in_pools, pools.scale, in_samples, samples.scale, rows.start, chosen)
    return chosen


@compiled
def _place(products: Whole, scale: Floats, own: int, bins: NDArray[np.uint16], ahead: Ints) -> None:
    """Each correlation's bin, and for each bin how many correlations lie in stronger ones."""
    factor = scale[own] * BINS
    for other in range(len(bins)):
        bins[other] = np.int32(abs(products[other]) * scale[other] * factor + 0.499)
    for level in range(len(ahead)):
        ahead[level] = 0
    for level in bins:
        ahead[level] += 1
    stronger = 0
    for level in range(BINS, -1, -1):
        stronger, ahead[level] = stronger + ahead[level], stronger


@compiled
def _choose(
    in_pools: Whole,
    pool_scale: Floats,
    in_samples: Whole,
    sample_scale: Floats,
    first: int,
    chosen: Ints,
) -> None:
    features, number = in_pools.shape[1], chosen.shape[1]
    pool_bins, sample_bins = np.empty(features, np.uint16), np.empty(features, np.uint16)
    pools_ahead, samples_ahead = np.empty(BINS + 1, np.int64), np.empty(BINS + 1, np.int64)
    keys = np.empty(number, np.int64)
    for row in range(len(chosen)):
        _place(in_pools[row], pool_scale, first + row, pool_bins, pools_ahead)
        _place(in_samples[row], sample_scale, first + row, sample_bins, samples_ahead)
        held, worst = 0, features * features
        for other in range(features):
            a, b = pools_ahead[pool_bins[other]], samples_ahead[sample_bins[other]]
            # It joins both lists at the later of its two places; the earlier one breaks ties.
            key = max(a, b) * features + min(a, b)
            if key >= worst or other == first + row:
                continue
            held = min(held + 1, number)
            place = held - 1
            while place and keys[place - 1] > key:
                keys[place], chosen[row, place] = keys[place - 1], chosen[row, place - 1]
                place -= 1
            keys[place], chosen[row, place] = key, other
            if held == number:
                worst = keys[number - 1]
