"""The cells of a long table, which may lie in several blocks or sheets."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats.targeted import NOTHING
from peaknorm.messages import quoted
from peaknorm.numerics import Floats, blocks

_BLOCK_CELLS = 200_000


@dataclass
class LongTable:
    """The rows of one or more sheets under one header.

    `added` has the cells of further columns, such as a compound that is named above its rows.
    """

    header: list[str]
    parts: list[tuple[Sheet, Sequence[int]]]
    added: dict[int, list[str]] = field(default_factory=dict)

    @property
    def sheet(self) -> Sheet:
        return self.parts[0][0]

    def add(self, heading: str, cells: list[str]) -> int:
        """Append a column, and return its position."""
        self.header = [*self.header, heading]
        self.added[len(self.header) - 1] = cells
        return len(self.header) - 1

    def texts(self, columns: Sequence[int]) -> dict[int, list[str]]:
        found: dict[int, list[str]] = {column: [] for column in columns}
        for _, texts in self.in_blocks(found):
            for column, cells in texts.items():
                # Names repeat, and one copy of each will do.
                copies: dict[str, str] = {}
                found[column] += map(copies.setdefault, cells, cells)
        return found

    def in_blocks(self, columns: Collection[int]) -> Iterator[tuple[slice, dict[int, list[str]]]]:
        """The text of those columns, some rows at a time. `columns` may shrink meanwhile."""
        start = 0
        for sheet, rows in self.parts:
            for block in blocks(len(rows), 1 + _BLOCK_CELLS // len(self.header)):
                place = slice(start + block.start, start + block.stop)
                own = [column for column in columns if column not in self.added]
                texts = dict(zip(own, sheet.columns(rows[block], own), strict=True))
                yield place, texts | {i: self.added[i][place] for i in columns if i in self.added}
            start += len(rows)

    def numbers(self, column: int) -> Floats:
        header = [name for i, name in enumerate(self.header) if i not in self.added]
        for sheet, rows in self.parts:
            # A workbook's cells cannot slip, and its notes in a margin do no harm.
            if sheet.title is None:
                check_width(sheet, header, rows)
        return np.concatenate([sheet.numbers(rows, [column])[:, 0] for sheet, rows in self.parts])

    def only(self, kept: Sequence[bool]) -> "LongTable":
        """The table of the rows that are marked."""
        marks = iter(kept)
        parts = [(sheet, [row for row in rows if next(marks)]) for sheet, rows in self.parts]
        added = {column: list(compress(cells, kept)) for column, cells in self.added.items()}
        return LongTable(self.header, list(parts), added)

    def place(self, position: int) -> str:
        """Where a row is, for a message."""
        for sheet, rows in self.parts:
            if position < len(rows):
                return f"{sheet.name}, row {sheet.line_numbers[rows[position]]}"
            position -= len(rows)
        raise IndexError(position)


def table_under(sheet: Sheet, top: int) -> LongTable:
    """All the rows below the header `top`."""
    return LongTable(aligned_header(sheet, top), [(sheet, range(top + 1, len(sheet)))])


def check_width(sheet: Sheet, header: Sequence[str], rows: Sequence[int]) -> None:
    """A name such as 1,2-diol without quotes moves every later cell under the wrong heading."""
    width = max((column + 1 for column, heading in enumerate(header) if heading), default=0)
    for row in rows:
        if sheet.cell_counts[row] > width and any(sheet.row(row)[width:]):
            raise InputError(
                f"{sheet.name}, row {sheet.line_numbers[row]}, has more cells than its header.",
                "Put quotes around any cell that holds the separator, or add the missing heading.",
            )
    # If the last cell of such a row is empty, only the number of separators gives it away.
    counts = Counter(sheet.cell_counts[row] for row in rows)
    if len(counts) > 1 and counts[width] > len(rows) / 2 and max(counts) > width:
        row = next(row for row in rows if sheet.cell_counts[row] > width)
        raise InputError(
            f"{sheet.name}, row {sheet.line_numbers[row]}, has more cells than the other rows.",
            "Put quotes around any cell that holds the separator, or remove the spare separator.",
        )


def aligned_header(sheet: Sheet, top: int) -> list[str]:
    """R's write.table gives its row names no heading, which shifts the others to the left."""
    header, below = sheet.row(top), range(top + 1, min(top + 20, len(sheet)))
    one_short = below and not header[-1] and all(sheet.cell_counts[i] == len(header) for i in below)
    if one_short and all(sheet.columns(below, [sheet.width - 1])[0]):
        row_names = sheet.columns(below, [0])[0]
        if not ids.repeated(row_names) and all(map(str.isdigit, row_names)):
            return ["", *header[:-1]]
    return header


def named_rows(table: LongTable, names: Sequence[int], quantity: int) -> LongTable:
    """Leave out the headers of files that were pasted together, and rows that hold nothing."""
    texts = table.texts([*names, quantity])
    heading, kept = tuple(table.header[column] for column in texts), []
    for position, cells in enumerate(zip(*texts.values(), strict=True)):
        if not all(cells[:-1]) and cells[-1] not in NOTHING:
            raise InputError(
                f"{table.place(position)}, has a value but no "
                f"{quoted(heading[cells.index('')], 25)}.",
                "Fill in the name, or remove the row.",
            )
        kept.append(all(cells[:-1]) and cells != heading)
    if not any(kept):
        raise InputError(f"{table.sheet.name} has no rows of results.", "Export it again.")
    return table if all(kept) else table.only(kept)
