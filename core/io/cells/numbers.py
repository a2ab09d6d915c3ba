"""Turn many cells into numbers at once.

Arrow's CSV reader pays a price for each column, and peak tables have thousands. So a block of
rows is treated as one long array of cells instead, which Arrow converts in a single call.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from peaknorm.data.notation import Kind
from peaknorm.numerics import Floats

Kinds: TypeAlias = NDArray[np.int8]

_ORDINARY_NUMBER = r"^-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?$"


def to_numbers(
    cells: pa.Array,
    interpret: Callable[[str], tuple[float, Kind]],
    *,
    decimal_comma: bytes | None,
    strict: bool,
) -> tuple[Floats, Kinds]:
    """The value and the kind of each cell.

    Arrow converts the ordinary numbers; unless `strict`, also such as `7.` and `.5`. The other
    cells go to `interpret`, once for each distinct text.
    """
    missing = pc.or_(pc.equal(cells, b""), pc.equal(cells, b"NA"))
    digits = pc.if_else(missing, None, cells)
    if decimal_comma:
        # A point then marks thousands, which Arrow must not take for decimals.
        digits = pc.replace_substring(pc.replace_substring(digits, ".", "?"), decimal_comma, ".")
    values = _floats(digits, strict).to_numpy(zero_copy_only=False, writable=True)
    is_missing = missing.to_numpy(zero_copy_only=False)
    kinds = np.full(len(cells), Kind.NUMBER, np.int8)
    kinds[is_missing] = Kind.MISSING
    if len(other := np.flatnonzero(~np.isfinite(values) & ~is_missing)):
        distinct = cells.take(other).dictionary_encode()
        meanings = np.array([interpret(cell.decode()) for cell in distinct.dictionary.to_pylist()])
        values[other], kinds[other] = meanings[distinct.indices.to_numpy()].T
    return values, kinds


def _floats(digits: pa.Array, strict: bool) -> pa.Array:
    """Null where a cell is not a number."""
    if not strict:
        with suppress(pa.ArrowInvalid):
            return digits.cast(pa.float64())
    ordinary = pc.match_substring_regex(digits, _ORDINARY_NUMBER)
    return pc.if_else(ordinary, digits, None).cast(pa.float64())
