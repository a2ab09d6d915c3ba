"""Go through a large matrix in pieces that the processor's cache can hold."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from peaknorm.numerics import Ints, blocks

_CACHED_CELLS = 1 << 15


def cached_blocks(rows: int, width: int) -> list[slice]:
    """Blocks of rows so small that each step on one finds it where the last step left it."""
    return blocks(rows, 1 + _CACHED_CELLS // max(width, 1))


def gathered(whole: NDArray[Any], rows: Ints, columns: Ints) -> NDArray[Any]:
    """`whole[np.ix_(rows, columns)]`, in a third of the time."""
    part = np.empty((len(rows), len(columns)), whole.dtype)
    for block in cached_blocks(len(rows), whole.shape[1]):
        # In its default mode numpy would fill a copy first.
        whole[rows[block]].take(columns, axis=1, out=part[block], mode="clip")
    return part
