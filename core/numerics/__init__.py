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
LONG_RUN = 5000
"""With more injections than this, even a few hundred features are too much to copy freely."""


def blocks(count: int, size: int, injections: int = 0) -> list[slice]:
    """Cut `count` rows into blocks of a fixed size, so that no result depends on the cores.

    Give the number of `injections` in a row, and the blocks of a long run have fewer rows.
    """
    if injections > LONG_RUN:
        size = min(size, max(16, 1_500_000 // injections))
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def row_blocks(rows: int, width: int) -> list[slice]:
    """Blocks of about a million cells, so that no temporary array is as large as the matrix."""
    return blocks(rows, 1 + 1_000_000 // max(width, 1))


def members(codes: Ints, number: int = 0) -> list[Ints]:
    """The positions that have each code 0, 1, ..., for at least `number` codes, in one pass."""
    ends = np.cumsum(np.bincount(codes, minlength=number))
    return np.split(np.argsort(codes, kind="stable"), ends)[:-1]


def groups_of(codes: Ints) -> list[Ints]:
    """The positions of each code that occurs, from the lowest code up. -1 is no group."""
    places = np.flatnonzero(codes >= 0)
    places = places[np.argsort(codes[places], kind="stable")]
    return np.split(places, np.flatnonzero(np.diff(codes[places])) + 1) if len(places) else []


def evenly_spread(count: int, most: int) -> Ints:
    """At most `most` of `count` positions, with the first and the last among them."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
