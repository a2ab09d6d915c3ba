"""F tests with a level for each block, such as a subject, and for each feature's own values.

The levels are absorbed by centring, so the time does not grow with the number of blocks.
"""

from dataclasses import dataclass

import numpy as np

from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics import blocks as in_parts
from peaknorm.numerics.differences import Test
from peaknorm.numerics.linear import spectra
from peaknorm.numerics.linear_tests import f_test

_PART_CELLS = 2_000_000
_NOTHING_LEFT = 1e-9  # of a standardized term's sum of squares, after centring


@dataclass(frozen=True)
class BlockedTest(Test):
    f: Floats
    df: Floats  # residual degrees of freedom


def codes_of(*keys: Ints | Floats) -> Ints:
    """0, 1, ... for each distinct combination of the keys, which are columns or matrices."""
    return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()


def blocked_test(y: Floats, terms: Floats, tested: Mask, units: Ints, blocks: Ints) -> BlockedTest:
    """Test some `terms` (samples x terms), given the others and a level for each block.

    The samples of a unit are averaged first, in `y` and in the terms, and count once. Each unit
    lies in one block. Both steps skip a feature's missing values.
    """
    order = np.lexsort((units, blocks))
    unit_starts = np.flatnonzero(np.diff(codes_of(blocks, units)[order], prepend=-1))
    block_starts = np.unique(blocks[order][unit_starts], return_index=True)[1]
    spread = np.where(terms.std(axis=0) > 1e-12, terms.std(axis=0), np.inf)
    x = ((terms - terms.mean(axis=0)) / spread)[order].T
    effects = np.full((len(y), int(tested.sum())), np.nan)
    p, f, df = np.full((3, len(y)), np.nan)
    incomplete = np.asarray(np.isnan(y).any(axis=1))
    for rows in (np.flatnonzero(~incomplete), np.flatnonzero(incomplete)):
        for part in in_parts(len(rows), max(1, _PART_CELLS // x.size)):
            at = rows[part]
            values = y[at][:, None, order]
            # Complete features all share one matrix of terms.
            present = ~np.isnan(values if incomplete[at[0]] else values[:1])
            own_x, left = _absorbed(x[None], present, unit_starts, block_starts)
            own_y, _ = _absorbed(values, present, unit_starts, block_starts)
            beta, squares, rank = _fit(own_y, own_x)
            _, null_squares, null_rank = _fit(own_y, own_x[:, ~tested])
            df[at] = left - rank
            f[at], p[at] = f_test(null_squares, squares, rank - null_rank, df[at])
            # A feature that lacks a time point altogether has no complete set of contrasts.
            determined = (rank - null_rank == tested.sum())[:, None]
            effects[at] = np.where(determined, beta[:, tested] / spread[tested], np.nan)
    return BlockedTest(effects, p, f, df)


def _absorbed(
    values: Floats, present: Mask, unit_starts: Ints, block_starts: Ints
) -> tuple[Floats, Ints]:
    """Along the last axis, each unit's mean less that of its block; 0 for an empty unit.

    Also returns the degrees of freedom that the blocks leave.
    """
    means, measured = _means(values, present, unit_starts)
    levels, used = _means(means, measured, block_starts)
    sizes = np.diff(block_starts, append=len(unit_starts))
    centred = (means - np.repeat(levels, sizes, axis=-1)) * measured
    return centred, (measured.sum(axis=-1) - used.sum(axis=-1)).ravel()


def _means(values: Floats, present: Mask, starts: Ints) -> tuple[Floats, Mask]:
    sizes = np.add.reduceat(present, starts, axis=-1, dtype=np.float64)
    sums = np.add.reduceat(np.where(present, values, 0), starts, axis=-1)
    return sums / np.maximum(sizes, 1), sizes > 0


def _fit(y: Floats, x: Floats) -> tuple[Floats, Floats, Ints]:
    """Coefficients, residual sum of squares and rank. `x` is features (or 1) x terms x units."""
    if not x.shape[1]:
        return np.zeros((len(y), 0)), (y**2).sum(axis=(1, 2)), np.zeros(len(x), np.int64)
    axes, sizes = spectra(x @ x.swapaxes(1, 2), _NOTHING_LEFT)
    beta = (y @ x.swapaxes(1, 2) @ axes / sizes[:, None, :]) @ axes.swapaxes(1, 2)
    return beta[:, 0], ((y - beta @ x) ** 2).sum(axis=(1, 2)), np.isfinite(sizes).sum(axis=1)
