"""Effects of the design that are estimated inside batches, so that no batch effect enters them."""

from collections.abc import Sequence

import numpy as np

from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.linear import gram_stack, solve_grams
from peaknorm.numerics.summaries import count, mean


def within_batch_effects(y: Floats, x: Floats, batches: Sequence[Ints]) -> Floats:
    """Beta by least squares beside a level for each batch, without a term for each batch."""
    terms = x.shape[1]
    if not terms:
        return np.zeros((len(y), 0))
    spread = np.where(x.std(axis=0) > 0, x.std(axis=0), 1)
    x = (x - x.mean(axis=0)) / spread
    grams, sides = np.zeros((len(y), terms, terms)), np.zeros((len(y), terms))
    for inside in batches:
        cells, own = y[:, inside], x[inside]
        present = ~np.isnan(cells)
        totals = present @ own
        grams += gram_stack(present, own)
        grams -= totals[:, :, None] * (totals / np.maximum(count(cells), 1)[:, None])[:, None, :]
        sides += np.nan_to_num(cells - mean(cells)[:, None]) @ own
    return solve_grams(grams, sides, floor=1e-8) / spread
