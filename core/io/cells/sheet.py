"""A grid of cells, the same whether it came from text, a workbook or Parquet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from peaknorm.data import notation
from peaknorm.data.notation import Kind
from peaknorm.errors import InputError
from peaknorm.io.cells.lines import Lines
from peaknorm.io.cells.numbers import Kinds, parse_block
from peaknorm.io.headings import key, keys_of
from peaknorm.io.threads import for_each
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Floats

# What stands for a separator and a line end inside a cell.
INNER_SEPARATOR, INNER_NEWLINE = "\x1f", "\x1e"
HEAD_ROWS = 60


@dataclass
class Job:
    """What all the files of one reading share."""

    options: Mapping[str, Any]
    messages: Messages = field(default_factory=Messages)
    # The separate sample and feature tables, as Listings, by "sample" and "feature".
    listings: dict[str, Any] = field(default_factory=dict)
    chose_quantity: bool = False
    sheets: list[Sheet] = field(default_factory=list)

    def close(self) -> None:
        for sheet in self.sheets:
            sheet.close()


class Sheet:
    """The cells of a file as trimmed text. Empty rows are left out; positions count from 0.

    A reader may use `path`, `len(sheet)`, `width`, `row`, `columns`, `numbers`, `choose`, `note`
    and `warn`. A file that is not a table at all gives a sheet with no rows.
    """

    def __init__(
        self, path: Path, job: Job, separator: str = "\t", title: str | None = None
    ) -> None:
        self.path, self.width = path, 0
        self.job, self.title, self.separator = job, title, separator
        self.name = quoted(path.name) + (f" (sheet {quoted(title, 20)})" if title else "")
        # Whether a number with a point is known to be a decimal, as it is in a workbook.
        self.typed = False
        self.cut_short = False
        self.mark: str | None = job.options.get("decimal")
        # How many cells each row has, and its number in the file.
        self._store = Lines(self.name, separator)
        self.counts, self.lines = self._store.counts, self._store.numbers
        job.sheets.append(self)

    def extend(self, data: bytes) -> None:
        """Append UTF-8 lines, whose cells are unquoted and have no separator inside."""
        self._store.extend(data)
        self.width = self._store.width

    def close(self) -> None:
        self._store.close()

    def escaped(self, cell: str) -> str:
        """A cell as `extend` wants it."""
        return cell.replace(self.separator, INNER_SEPARATOR).replace("\n", INNER_NEWLINE)

    def __len__(self) -> int:
        return len(self.counts)

    def row(self, index: int) -> list[str]:
        """The cells of one row, padded to the sheet's width."""
        cells = self._texts(self._store.line(index).decode().split(self.separator))
        return cells + [""] * (self.width - len(cells))

    def columns(self, rows: Iterable[int], columns: Sequence[int]) -> list[list[str]]:
        """The text of those rows, as one list for each column."""
        if not len(columns):
            return []
        chosen = np.fromiter(rows, np.int64)
        if not len(chosen):
            return [[] for _ in columns]
        return [self._texts(cells) for cells in self._store.cells(chosen, columns)]

    def numbers(self, rows: Sequence[int], columns: Sequence[int]) -> Floats:
        """Those cells as numbers, NaN for a gap. Other text is refused, with its place."""
        values, kinds = self.scan(rows, columns)
        self.require_numbers(rows, columns, kinds)
        return values

    def choose(self, quantities: Sequence[str]) -> str:
        """The quantity that the user asked for, or else the first. The others are announced."""
        self.job.chose_quantity = True
        asked = self.job.options.get("quantity")
        matches = [name for name in quantities if not asked or key(name) == key(asked)]
        if not matches:
            raise InputError(
                f"{self.name} holds no quantity {quoted(asked)}.",
                f"Give --quantity one of: {listed(quantities)}.",
            )
        others = [name for name in quantities if name != matches[0]]
        choice = f"; --quantity chooses another: {listed(others, 8)}" if others else ""
        self.note(f"The quantity read is {matches[0]}{choice}.")
        return matches[0]

    def note(self, text: str) -> None:
        self.job.messages.note(text)

    def warn(self, text: str) -> None:
        self.job.messages.warn(text)

    @cached_property
    def head(self) -> list[list[str]]:
        """The first rows, where a header is looked for. Fewer if they are very long."""
        most = min(HEAD_ROWS, max(12, 20_000 // max(self.width, 1)))
        # Lines of a title or a preamble cost little, and there can be many.
        short = sum(2 * count < self.width for count in self.counts[:HEAD_ROWS])
        return [self.row(index) for index in range(min(len(self), most + short))]

    @cached_property
    def head_keys(self) -> list[list[str]]:
        return [keys_of(row[:200]) for row in self.head]

    def find(self, *keys: str) -> int | None:
        """The first row near the top that has all these headings, as `key` spells them."""
        return next((i for i, row in enumerate(self.head_keys) if set(keys) <= set(row)), None)

    def scan(self, rows: Sequence[int], columns: Sequence[int]) -> tuple[Floats, Kinds]:
        """The numbers among those cells, and what kind each cell is."""
        values = np.empty((len(rows), len(columns)))
        kinds = np.empty(values.shape, dtype=np.int8)
        if not values.size:
            return values, kinds
        mark = self.mark = self.mark or self._decimal_mark(rows, columns)
        marks = None
        if mark == "comma" and not self.typed:
            comma = INNER_SEPARATOR if self.separator == "," else ","
            marks = bytes.maketrans(f"{comma}.".encode(), b".?")
        interpret = cache(lambda text: notation.interpreted(self._text(text), mark))
        chosen, wanted = np.asarray(rows, dtype=np.int64), np.asarray(columns, dtype=np.int64)

        def parse(part: slice) -> None:
            block = self._store.block(chosen[part])
            shape = (part.stop - part.start, self.width)
            values[part], kinds[part] = parse_block(block, shape, wanted, marks, interpret)

        for_each(parse, self._store.parts(chosen))
        return values, kinds

    def require_numbers(self, rows: Sequence[int], columns: Sequence[int], kinds: Kinds) -> None:
        if kinds.size and kinds.max() > Kind.GAP:
            bad = kinds > Kind.GAP
            row, column = divmod(int(bad.argmax()), len(columns))
            text = self.row(rows[row])[columns[column]]
            above = (cells[columns[column]] for cells in self.head[: rows[0]][::-1])
            heading = next(filter(None, above), "")
            raise InputError(
                f"{self.name}, row {self.lines[rows[row]]}, column {columns[column] + 1} "
                f"({quoted(heading, 25)}): {quoted(text, 25)} cannot be read as a number.",
                notation.advice(text),
                f"In all, {counted(int(bad.sum()), 'cell')} cannot.",
            )
        reach = max(columns, default=0)
        ragged = np.min(self.counts, initial=self.width) <= reach
        if ragged and (short := [row for row in rows if self.counts[row] <= reach]):
            if self.cut_short and short == [len(self) - 1]:
                raise InputError(
                    f"{self.name} ends in the middle of row {self.lines[-1]}.",
                    "Copy or export it again.",
                )
            self.warn(
                f"In {self.name} some rows end early, and their last cells were taken as missing: "
                f"row {listed(self.lines[row] for row in short)}."
            )

    def _texts(self, cells: list[str]) -> list[str]:
        together = "".join(cells)
        inner = INNER_SEPARATOR in together or INNER_NEWLINE in together
        return list(map(self._text if inner else str.strip, cells))

    def _text(self, cell: str) -> str:
        return cell.replace(INNER_SEPARATOR, self.separator).replace(INNER_NEWLINE, "\n").strip()

    def _decimal_mark(self, rows: Sequence[int], columns: Sequence[int]) -> str | None:
        tally: Counter[str] = Counter()
        comma = (INNER_SEPARATOR if self.separator == "," else ",").encode()
        seen, whole, first = 0, False, min(columns)
        for row in rows:
            line = self._store.line(row).split(self.separator.encode(), first)[-1]
            if comma in line or (b"." in line and not self.typed):
                everything = self.row(row)
                cells = [everything[column] for column in columns]
                whole = whole or any(cell.isdigit() and cell != "0" for cell in cells)
                tally += notation.votes(cell for cell in cells if "," in cell or not self.typed)
                seen += len(cells)
            # One clear cell will do in a long table: a cell that disagrees is refused later.
            if notation.is_settled(tally) or seen > (1000 if notation.winner(tally) else 50_000):
                break
        mark = notation.winner(tally)
        if mark == "comma":
            self.note(f"{self.name} has decimal commas.")
        elif mark is None and tally[","]:
            raise InputError(
                f"In {self.name} a comma, as in 1,234, could mark decimals or thousands.",
                "Say which the decimal mark is: --decimal comma or --decimal point.",
            )
        elif mark is None and tally["."] and (whole or self.separator == ";"):
            self.warn(
                f"In {self.name} a point, as in 1.234, could mark thousands. It was taken as the "
                "decimal mark; --decimal decides."
            )
        return mark
