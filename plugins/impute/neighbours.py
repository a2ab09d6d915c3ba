"""k nearest neighbours among incomplete rows, which may be injections or features."""

import numpy as np

from peaknorm import Context
from peaknorm.numerics import Floats, Ints, Mask, blocks
from peaknorm.numerics.summaries import ratio

# Rows that overlap in fewer places can look close by chance alone.
FEWEST_SHARED = 3
_CELLS_AT_ONCE = 1_000_000


def from_neighbours(
    targets: Floats, donors: Floats, values: Floats, missing: Mask, k: int, context: Context
) -> Floats:
    """For each `missing` cell of the targets, the mean of the k nearest donors with a value.

    Nearness is judged between the rows of `targets` and `donors`; `values` are the donors'.
    Every other cell is NaN, as is a missing value that no donor can fill.
    """
    present, filled = (~np.isnan(donors)).astype(float), np.nan_to_num(donors)
    squares = filled**2

    def estimate(rows: Ints) -> Floats:
        has, own = (~np.isnan(targets[rows])).astype(float), np.nan_to_num(targets[rows])
        shared = has @ present.T
        distances = own**2 @ present.T - 2 * own @ filled.T + has @ squares.T
        distances = np.where(shared >= FEWEST_SHARED, distances / shared, np.inf)
        return _nearest_mean(distances, values, missing[rows], k)

    incomplete = np.flatnonzero(missing.any(axis=1))
    parts = [incomplete[part] for part in blocks(len(incomplete), 64)]
    estimates = np.full(missing.shape, np.nan)
    for rows, part in zip(parts, context.map(estimate, parts, "Finding neighbours"), strict=True):
        estimates[rows] = part
    return estimates


def _nearest_mean(distances: Floats, values: Floats, missing: Mask, k: int) -> Floats:
    """Walk outwards in growing steps, for all cells at once, until each has its k donors."""
    nearest, reachable = np.argsort(distances, axis=1), np.isfinite(distances).sum(axis=1)
    totals, found = np.zeros(missing.shape), np.zeros(missing.shape, np.int64)
    (row, column), start = np.nonzero(missing), 0
    while len(row):
        width = min(start + k, max(_CELLS_AT_ONCE // len(row), 1))
        ranks = np.arange(start, min(start + width, len(values)))
        offered = values[nearest[row[:, None], ranks], column[:, None]]
        taken = ~np.isnan(offered) & (ranks < reachable[row, None])
        taken &= found[row, column][:, None] + taken.cumsum(axis=1) <= k
        totals[row, column] += np.where(taken, offered, 0).sum(axis=1)
        found[row, column] += taken.sum(axis=1)
        start += width
        waiting = (found[row, column] < k) & (start < reachable[row])
        row, column = row[waiting], column[waiting]
    return ratio(totals, found)
