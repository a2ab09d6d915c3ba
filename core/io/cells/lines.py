"""Keep the text of a sheet, and fetch its lines and cells by position."""

import io
from array import array
from collections.abc import Container, Sequence
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from threading import Lock

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from peaknorm.errors import InputError
from peaknorm.io.cells import limits
from peaknorm.numerics import Ints

# Beyond this the text waits in a temporary file, as it can be twice the size of its numbers.
_MEMORY_BYTES = 16 << 20
# Ids and annotations usually lie within so many bytes of the start of a line.
_START_BYTES = 512


class Lines:
    """The lines that are not empty, as UTF-8. `name` stands for their file in messages."""

    def __init__(self, name: str, separator: str) -> None:
        self._name, self._separator = name, separator.encode()
        self._text = SpooledTemporaryFile(_MEMORY_BYTES)  # noqa: SIM115
        self._reading = Lock()
        self._starts, self._lengths = array("q"), array("q")
        self._lines_seen = self._size = 0
        # How many cells each line has, and its number in the file.
        self.cell_counts, self.line_numbers = array("q"), array("q")
        self.width = self.longest = 0

    def extend(self, data: bytes, keep: Container[int]) -> None:
        blank = self._separator + " \t\xa0\n".encode()
        for line in io.BytesIO(data):
            self._lines_seen += 1
            if line.lstrip(blank) or self._lines_seen in keep:
                self._starts.append(self._size)
                self._lengths.append(len(line) - line.endswith(b"\n"))
                separators = np.frombuffer(line, np.uint8) == self._separator[0]
                self.cell_counts.append(int(np.count_nonzero(separators)) + 1)
                self.line_numbers.append(self._lines_seen)
                self.width = max(self.width, self.cell_counts[-1])
                self.longest = max(self.longest, len(line))
            self._size += len(line)
        limits.check(self._name, "rows", self._lines_seen, limits.MAX_ROWS)
        limits.check(self._name, "columns", self.width, limits.MAX_COLUMNS)
        limits.check(self._name, "cells", self.width * len(self.cell_counts), limits.MAX_CELLS)
        limits.check(self._name, "bytes of text", self._size, limits.MAX_TEXT_BYTES)
        try:
            self._text.seek(0, io.SEEK_END)
            self._text.write(data)
            self._text.flush()
        except OSError as error:
            raise InputError(
                f"{self._name} needs a temporary file, which cannot be written: {error.strerror}.",
                "Free some space, or set TMPDIR to a folder that has it.",
            ) from None

    def close(self) -> None:
        with suppress(OSError):  # A full disk was reported when the text was written.
            self._text.close()

    def line(self, row: int) -> bytes:
        return self._read(row, self._lengths[row])

    def first_cells(self, row: int, count: int) -> list[str]:
        """The first `count` cells of a line, untrimmed. Those that it lacks are empty."""
        cells = self._read(row, _START_BYTES).split(self._separator, count)
        if len(cells) <= count and self._lengths[row] > _START_BYTES:
            cells = self.line(row).split(self._separator, count)
        return [cell.decode() for cell in cells[:count]] + [""] * (count - len(cells))

    def cells(self, rows: Sequence[int], columns: Ints) -> pa.Array:
        """Those cells, row after row, as one Arrow array of bytes."""
        first, last = columns.min(), columns.max()
        spans = pa.array([self._span(row, first, last) for row in rows], pa.binary())
        cells = pc.split_pattern(spans, self._separator).values
        if np.array_equal(columns, np.arange(first, last + 1)):
            return cells
        return cells.take(np.arange(len(cells)).reshape(len(rows), -1)[:, columns - first].ravel())

    def _span(self, row: int, first: int, last: int) -> bytes:
        """The part of a line from the column `first` to `last`, padded if it ends early."""
        padded = self.line(row) + self._separator * (self.width - self.cell_counts[row])
        from_first = padded.split(self._separator, first)[-1]
        return from_first.rsplit(self._separator, self.width - 1 - last)[0]

    def _read(self, row: int, most: int) -> bytes:
        with self._reading:
            self._text.seek(self._starts[row])
            return self._text.read(min(most, self._lengths[row]))
