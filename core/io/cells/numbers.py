"""Turn many cells into numbers at once.

Arrow's CSV reader pays a price for each column, and peak tables have thousands. So a block of
lines is treated as one long array of cells instead, which Arrow converts in a single call.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from peaknorm.data.notation import Kind
from peaknorm.io.cells.lines import Bytes
from peaknorm.numerics import Floats, Ints, Mask

Kinds: TypeAlias = NDArray[np.int8]

_PLAIN = r"^-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?$"
_ZERO = np.uint8(ord("0"))


def _strings(data: Bytes, bounds: NDArray[np.int32], chosen: Mask) -> pa.Array:
    """The cells, uncopied, each with the byte before it. Only the chosen ones are not null."""
    buffers = [np.packbits(chosen, bitorder="little"), bounds, data]
    return pa.Array.from_buffers(pa.string(), len(chosen), [pa.py_buffer(part) for part in buffers])


def _floats(strings: pa.Array) -> Floats:
    converted = pc.cast(strings, pa.float64())
    return np.frombuffer(converted.buffers()[1], np.float64, len(strings))


def _sorted_out(block: Bytes, places: Ints) -> tuple[Mask, Mask, Ints]:
    """Cells that begin and end as a number does, usual gaps, and where minus signs are."""
    first, last = block[1:].take(places[:-1]), block.take(places[1:] - 1)
    ordinary, signed = first - _ZERO < 10, np.flatnonzero(first == ord("-"))
    # With a digit after it: neither - nor -e5 is -0.
    ordinary[signed] = block[2:].take(places[signed]) - _ZERO < 10
    ordinary &= last - _ZERO < 10
    # The two gaps that most files have, nothing and NA, are not worth a look at their text.
    gap, worded = first == block[0], np.flatnonzero(first == ord("N"))
    gap[worded] = (last[worded] == ord("A")) & (places[1:][worded] - places[worded] == 3)
    return ordinary, gap, places[signed]


def parse_block(
    block: Bytes,
    shape: tuple[int, int],
    columns: Ints,
    marks: bytes | None,
    interpret: Callable[[str], tuple[float, Kind]],
) -> tuple[Floats, Kinds]:
    """Read the columns of a block in which every cell stands between two separators.

    `marks` is a translation that gives ordinary numbers a decimal point. Whatever is not an
    ordinary number goes to `interpret`, once for each distinct text. The block is written over.
    """
    places = np.flatnonzero(block == block[0])
    starts, bounds = places[:-1], places.astype(np.int32)
    ordinary, gap, signs = _sorted_out(block, places)
    wanted = np.zeros(shape[1], dtype=bool)
    wanted[columns] = True
    filled = (~gap.reshape(shape) & wanted).ravel()
    ordinary &= filled

    # Arrow's strings have nothing between them, so each separator becomes a leading zero.
    block[starts] = _ZERO
    digits = np.frombuffer(bytearray(block.data).translate(marks), np.uint8) if marks else block
    if len(signs):
        digits = digits.copy()
        digits[signs], digits[signs + 1] = ord("-"), _ZERO
    strings = _strings(digits, bounds, ordinary)
    try:
        values = _floats(strings)
    except pa.ArrowInvalid:
        fits = pc.fill_null(pc.match_substring_regex(strings, _PLAIN), False)
        ordinary = fits.to_numpy(zero_copy_only=False)
        values = _floats(_strings(digits, bounds, ordinary))
    unread = ~(ordinary & np.isfinite(values))
    values[np.flatnonzero(unread)] = np.nan
    kinds = unread.view(np.int8)
    if len(other := np.flatnonzero(unread & filled)):
        texts = _strings(block, bounds, filled).take(other).dictionary_encode()
        meanings = np.array([interpret(text[1:]) for text in texts.dictionary.to_pylist()])
        codes = texts.indices.to_numpy()
        values[other], kinds[other] = meanings[:, 0].take(codes), meanings[:, 1].take(codes)
    kept = as_slice(columns)
    return values.reshape(shape)[:, kept], kinds.reshape(shape)[:, kept]


def as_slice(positions: Ints) -> slice | Ints:
    """A slice if they follow one another, since that takes no copy."""
    side_by_side = positions[0] >= 0 and (np.diff(positions) == 1).all()
    return slice(positions[0], positions[-1] + 1) if side_by_side else positions
