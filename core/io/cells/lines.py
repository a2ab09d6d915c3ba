"""The text of a sheet: where it waits, and where its lines are."""

import io
import math
import threading
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, pairwise
from operator import itemgetter
from tempfile import TemporaryFile
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from peaknorm.errors import InputError
from peaknorm.io.cells import limits
from peaknorm.numerics import Ints, Mask

Bytes: TypeAlias = NDArray[np.uint8]

# Beyond this the text waits in a temporary file, as it can be twice the size of its numbers.
_MEMORY_BYTES = 16 << 20
# A block's text, and a float for each of its cells.
_BLOCK_BYTES = 3 << 20
_ID_BYTES = 200


class Lines:
    """The lines that are not empty. `name` stands for their file in messages."""

    def __init__(self, name: str, separator: str) -> None:
        self._name, self._separator = name, separator.encode()
        # How many cells each line has, the most that any has, and each line's number in the file.
        self.counts, self.width, self.numbers = array("q"), 0, array("q")
        self._starts, self._lengths = array("q"), array("q")
        self._seen = self._size = 0
        # The first cell of each line, which nearly every reader asks for; None if one is long.
        self._ids: list[str] | None = []
        self._pieces: list[bytes] = []
        self._offsets: list[int] = []
        self._file: io.BufferedRandom | None = None
        self._lock = threading.Lock()

    def extend(self, data: bytes) -> None:
        if not data:
            return
        separator, blank = self._separator, self._separator + b" \t\xc2\xa0"
        bounds = _line_bounds(data)
        limits.check(self._name, "rows", self._seen + len(bounds) - 1, limits.MAX_ROWS)
        starts, lengths = bounds[:-1], bounds[1:] - bounds[:-1] - 1
        counts = _sums(np.frombuffer(data, np.uint8) == separator[0], starts, lengths) + 1
        cuts = zip(starts.tolist(), (starts + np.minimum(lengths, _ID_BYTES)).tolist(), strict=True)
        ids = [data[start:end].partition(separator)[0] for start, end in cuts]
        filled = np.ones(len(ids), bool)
        for line in [line for line, cell in enumerate(ids) if not cell or cell[0] in blank]:
            filled[line] = bool(data[bounds[line] : bounds[line + 1] - 1].strip(blank))
        for kept, new in (
            (self.counts, counts),
            (self.numbers, np.arange(len(ids), dtype=np.int64) + self._seen + 1),
            (self._starts, starts + self._size),
            (self._lengths, lengths),
        ):
            kept.frombytes(new[filled].tobytes())
        self._note_ids(list(compress(ids, filled.tolist())))
        self.width = int(counts[filled].max(initial=self.width))
        self._seen += len(ids)
        limits.check(self._name, "columns", self.width, limits.MAX_COLUMNS)
        limits.check(self._name, "cells", self.width * len(self.counts), limits.MAX_CELLS)
        limits.check(self._name, "bytes of text", self._size + len(data), limits.MAX_TEXT_BYTES)
        self._keep(data)

    def close(self) -> None:
        self._pieces.clear()
        if self._file:
            self._file.close()

    def line(self, index: int) -> bytes:
        return self._read(self._starts[index], self._lengths[index])

    def cells(self, rows: Ints, columns: Sequence[int]) -> list[list[str]]:
        """The cells of one or more lines, as one list for each column. They are not trimmed."""
        if self._ids is not None and list(columns) == [0]:
            return [list(map(self._ids.__getitem__, rows.tolist()))]
        if not self.width / 2 < max(columns) + 1 <= self.width:
            return self._first_cells(rows, columns)
        found: list[list[str]] = [[] for _ in columns]
        for part in self.parts(rows):
            cells = str(self.block(rows[part])[1:-1].data, "utf-8").split(self._separator.decode())
            for texts, column in zip(found, columns, strict=True):
                texts += cells[column :: self.width]
        return found

    def parts(self, rows: Ints) -> Iterator[slice]:
        """Cut one or more `rows` into parts whose blocks are small, and of one size."""
        ends = self._padded(rows).cumsum() - 1
        weight = (ends[-1] + 8 * len(rows) * self.width) / _BLOCK_BYTES
        # An even number keeps two cores busy to the end.
        count = 2 * math.ceil(weight / 2) if weight > 0.25 else 1
        cuts = np.flatnonzero(np.diff(ends // (ends[-1] // count + 1))) + 1
        return (slice(*pair) for pair in pairwise([0, *cuts.tolist(), len(rows)]))

    def block(self, rows: Ints) -> Bytes:
        """Those lines as one, padded to the full width, with a separator around every cell."""
        starts, lengths = _of(self._starts, rows), _of(self._lengths, rows)
        padded = self._padded(rows)
        places = padded.cumsum() - padded + 1
        block = np.empty(padded.sum() + 1, np.uint8)
        short = padded != lengths + 1
        block[: None if short.any() else 1] = self._separator[0]
        # Most lines lie as far apart in the text as they will in the block: one copy serves them.
        apart = (np.diff(starts) != padded[:-1]) | short[:-1]
        first, last = np.append(True, apart), np.append(apart, True)
        stretches = (starts[first], places[first], (places + lengths)[last])
        for start, begin, end in zip(*(side.tolist() for side in stretches), strict=True):
            self._read_into(block.data[begin:end], start)
        block[places + lengths] = self._separator[0]
        return block

    def _note_ids(self, cells: list[bytes]) -> None:
        if self._ids is None or max(map(len, cells), default=0) == _ID_BYTES:
            self._ids = None
        elif cells:
            self._ids += self._decoded(cells)

    def _padded(self, rows: Ints) -> Ints:
        return _of(self._lengths, rows) + (self.width + 1 - _of(self.counts, rows))

    def _first_cells(self, rows: Ints, columns: Sequence[int]) -> list[list[str]]:
        """Cells near the start of lines that may be very long, so the rest is not fetched."""
        separator, reach = self._separator, max(columns) + 1
        most, pick = min(64 * reach, 512), itemgetter(*columns, 0)
        found: list[bytes] = []
        for row, start in zip(rows.tolist(), self._beginnings(rows, most), strict=True):
            cells = start.split(separator, reach)
            if len(cells) <= reach:
                if len(start) == most:
                    cells = self.line(row).split(separator, reach)
                cells += [b""] * (reach - len(cells))
            found += pick(cells)
        return [self._decoded(found[at :: len(columns) + 1]) for at in range(len(columns))]

    def _decoded(self, cells: Iterable[bytes]) -> list[str]:
        return self._separator.join(cells).decode().split(self._separator.decode())

    def _beginnings(self, rows: Ints, most: int) -> Iterable[bytes]:
        starts, sizes = _of(self._starts, rows), np.minimum(_of(self._lengths, rows), most)
        return map(self._read, starts.tolist(), sizes.tolist())

    def _keep(self, data: bytes) -> None:
        self._pieces.append(data)
        self._offsets.append(self._size)
        self._size += len(data)
        if self._size <= _MEMORY_BYTES:
            return
        try:
            if self._file is None:
                self._file = cast(io.BufferedRandom, TemporaryFile(buffering=512))  # noqa: SIM115
            self._file.seek(0, io.SEEK_END)
            self._file.writelines(self._pieces)
            self._file.flush()
        except OSError as error:
            raise InputError(
                f"{self._name} needs a temporary file, which cannot be written: {error.strerror}.",
                "Free some space, or set TMPDIR to a folder that has it.",
            ) from None
        self._pieces.clear()

    def _read(self, start: int, size: int) -> bytes:
        if self._file:
            with self._lock:
                self._file.seek(start)
                return self._file.read(size)
        home = bisect_right(self._offsets, start) - 1
        start -= self._offsets[home]
        return self._pieces[home][start : start + size]

    def _read_into(self, target: memoryview, start: int) -> None:
        if self._file:
            with self._lock:
                self._file.seek(start)
                self._file.readinto(target)
            return
        while target:
            home = bisect_right(self._offsets, start) - 1
            some = memoryview(self._pieces[home])[start - self._offsets[home] :][: len(target)]
            target[: len(some)] = some
            target, start = target[len(some) :], start + len(some)


def _line_bounds(data: bytes) -> Ints:
    """Where each line starts, and where one more would."""
    bounds, start, find = [0], 0, data.find
    while start := find(b"\n", start) + 1:
        bounds.append(start)
    return np.array(bounds if data.endswith(b"\n") else [*bounds, len(data) + 1], np.int64)


def _of(numbers: "array[int]", rows: Ints) -> Ints:
    return np.asarray(numbers)[rows]


def _sums(marks: Mask, starts: Ints, lengths: Ints) -> Ints:
    """How many are marked in each line. Only its line end lies between one and the next."""
    # numpy adds bytes to bytes seven times faster than to anything wider, so 255 go at a time.
    steps = np.maximum(lengths + 254, 255) // 255
    first = steps.cumsum() - steps
    cuts = np.repeat(starts - 255 * first, steps) + 255 * np.arange(steps.sum())
    partial = np.add.reduceat(marks.view(np.uint8), cuts, dtype=np.uint8)
    return np.add.reduceat(partial, first, dtype=np.int64)
