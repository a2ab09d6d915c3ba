"""Shared mathematics: arrays in, arrays out, features in rows, NaN for a missing value."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
State: TypeAlias = dict[str, NDArray[Any]]
"""What a saved model holds."""

ROUNDING = 1e-18  # a variance of logs below this is the rounding error of a constant


def blocks(count: int, size: int) -> list[slice]:
    """Cut `count` rows into blocks of a fixed size, so that no result depends on the cores."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def row_blocks(rows: int, width: int) -> list[slice]:
    """Blocks of about a million cells, so that no temporary array is as large as the matrix."""
    return blocks(rows, 1 + 1_000_000 // max(width, 1))


def members(codes: Ints, number: int = 0) -> list[Ints]:
    """The positions that have each code 0, 1, ..., for at least `number` codes, in one pass."""
    ends = np.cumsum(np.bincount(codes, minlength=number))
    return np.split(np.argsort(codes, kind="stable"), ends)[:-1]


def evenly_spread(count: int, most: int) -> Ints:
    """At most `most` of `count` positions, with the first and the last among them."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
