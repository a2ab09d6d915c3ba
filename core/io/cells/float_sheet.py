"""A sheet whose columns of doubles stay numbers, and become text only where text is asked for."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from peaknorm.data.notation import Kind
from peaknorm.io.cells.numbers import Kinds
from peaknorm.io.cells.sheet import ReadContext, Sheet
from peaknorm.numerics import Floats, Ints, Mask, row_blocks


class FloatSheet(Sheet):
    """Its first line is a header. Below it, the text leaves the held columns empty."""

    def __init__(self, path: Path, context: ReadContext) -> None:
        super().__init__(path, context)
        self.typed = True
        self.hold([], 0, [])

    def hold(self, columns: Sequence[int], lines: int, cells: Iterable[pa.ChunkedArray]) -> Mask:
        """Keep those columns of the lines below the header. Returns which lines have any cell."""
        self._held = {column: place for place, column in enumerate(columns)}
        self._values = np.empty((lines, len(columns)), order="F")
        self._nulls = np.zeros(self._values.shape, bool, order="F")
        for place, column in enumerate(cells):
            self._values[:, place] = column.to_numpy()
            if column.null_count:
                self._nulls[:, place] = column.is_null().to_numpy()
        return np.asarray(~self._nulls.all(axis=1))

    def close(self) -> None:
        super().close()
        self.hold([], 0, [])

    def row(self, index: int) -> list[str]:
        cells = super().row(index)
        if (line := self.line_numbers[index] - 2) >= 0:
            for column, text in zip(self._held, self._as_text(line, slice(None)), strict=True):
                cells[column] = text
        return cells

    def columns(self, rows: Iterable[int], columns: Sequence[int]) -> list[list[str]]:
        chosen = list(rows)
        found = super().columns(chosen, columns)
        below, lines = self._below_header(chosen)
        for at, place in self._among(columns).items():
            for row, text in zip(below.tolist(), self._as_text(lines, place), strict=True):
                found[at][row] = text
        return found

    def _convert(self, rows: Sequence[int], columns: Sequence[int]) -> tuple[Floats, Kinds]:
        values, kinds = super()._convert(rows, columns)
        held = self._among(columns)
        at, places = np.array(list(held)), np.array(list(held.values()))
        below, lines = self._below_header(rows)
        for block in row_blocks(len(below), len(held)) if held else ():
            doubles = self._values[np.ix_(lines[block], places)]
            infinite, where = np.isinf(doubles), np.ix_(below[block], at)
            values[where] = np.where(infinite, np.nan, doubles)
            kinds[where] = np.select(
                [infinite, np.isnan(doubles)], [Kind.INVALID, Kind.MISSING], Kind.NUMBER
            )
        return values, kinds

    def _among(self, columns: Sequence[int]) -> dict[int, int]:
        """For each of the columns that is held: its position among them, and in the store."""
        every = range(self.width)
        places = enumerate(self._held.get(every[column]) for column in columns)
        return {at: place for at, place in places if place is not None}

    def _below_header(self, rows: Sequence[int]) -> tuple[Ints, Ints]:
        """Which of the rows have held cells, and where those are in the store."""
        lines = np.asarray(self.line_numbers)[np.asarray(rows, np.int64)] - 2
        below = np.flatnonzero(lines >= 0)
        return below, lines[below]

    def _as_text(self, lines: int | Ints, places: int | slice) -> list[str]:
        cells = pa.array(self._values[lines, places], mask=self._nulls[lines, places])
        return list(cells.cast(pa.string()).fill_null("").to_numpy(zero_copy_only=False))
