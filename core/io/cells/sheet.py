"""A grid of cells, the same whether it came from text, a workbook or Parquet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from peaknorm.cores import granted_cores
from peaknorm.data import notation
from peaknorm.data.notation import Kind
from peaknorm.errors import InputError
from peaknorm.io.cells.lines import Lines
from peaknorm.io.cells.numbers import Kinds, to_numbers
from peaknorm.io.cells.words import Words
from peaknorm.io.headings import key
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Floats, blocks

# What stands for a separator and a line end inside a cell.
INNER_SEPARATOR, INNER_NEWLINE = "\x1f", "\x1e"
HEAD_ROWS = 60
# Numbers are converted in blocks of rows with about so much text, so that memory stays bounded.
_BLOCK_BYTES = 1 << 20
_MOST_THREADS = 4


@dataclass
class ReadContext:
    """What all the files of one reading share."""

    options: Mapping[str, Any]
    messages: Messages = field(default_factory=Messages)
    # The separate sample and feature tables, each a MetadataTable, by "sample" and "feature".
    metadata_tables: dict[str, Any] = field(default_factory=dict)
    chose_quantity: bool = False
    sheets: list[Sheet] = field(default_factory=list)
    # Whether a reader was given a cell that says "too high".
    read_too_high: bool = False

    def __post_init__(self) -> None:
        given = (self.options.get(name) or () for name in ("missing_word", "too_high_word"))
        self.words = Words(*given)

    def close(self) -> None:
        for sheet in self.sheets:
            sheet.close()


class Sheet:
    """The cells of a file as trimmed text. Empty rows are left out; positions count from 0.

    A reader may use `path`, `len(sheet)`, `width`, `row`, `columns`, `numbers`, `choose`, `note`
    and `warn`. A file that is not a table at all gives a sheet with no rows.

    To open another kind of file, make a Sheet and pass its cells to `add_rows`.
    """

    def __init__(
        self, path: Path, context: ReadContext, separator: str = "\t", title: str | None = None
    ) -> None:
        self.path, self.width = path, 0
        self.context, self.title, self.separator = context, title, separator
        self.name = quoted(path.name) + (f" (sheet {quoted(title, 20)})" if title else "")
        # Whether a number with a point is known to be a decimal, as it is in a workbook.
        self.typed = False
        # Whether the file lacks its last line end, as one that was copied in part does.
        self.cut_short = False
        self.decimal_mark: str | None = context.options.get("decimal")
        self._comma = (INNER_SEPARATOR if separator == "," else ",").encode()
        self._store = Lines(self.name, separator)
        # How many cells each row has, and its number in the file.
        self.cell_counts, self.line_numbers = self._store.cell_counts, self._store.line_numbers
        context.sheets.append(self)

    def add_rows(self, rows: Iterable[Iterable[str]]) -> None:
        """Append rows of cells. Give empty rows too, so that messages have true row numbers."""
        for row in rows:
            cells = (cell.replace(self.separator, INNER_SEPARATOR) for cell in row)
            self.add_lines(self.separator.join(cells).replace("\n", INNER_NEWLINE).encode() + b"\n")

    def add_lines(self, data: bytes, keep: Container[int] = ()) -> None:
        """Append UTF-8 lines, whose cells are unquoted and have no separator or line end inside.

        Empty lines are left out, unless their number in the file is in `keep`.
        """
        self._store.extend(data, keep)
        self.width = self._store.width

    def close(self) -> None:
        self._store.close()

    def __len__(self) -> int:
        return len(self.cell_counts)

    def row(self, index: int) -> list[str]:
        """The cells of one row, padded to the sheet's width."""
        return list(map(self._text, self._store.first_cells(index, self.width)))

    def cells(self, row: int, columns: Sequence[int]) -> list[str]:
        """The text of one row in those columns."""
        return [texts[0] for texts in self.columns([row], columns)]

    def columns(self, rows: Iterable[int], columns: Sequence[int]) -> list[list[str]]:
        """The text of those rows, as one list for each column."""
        found: list[list[str]] = [[] for _ in columns]
        reach = max(columns, default=0) + 1
        for row in rows if found else ():
            cells = self._store.first_cells(row, reach)
            for texts, column in zip(found, columns, strict=True):
                texts.append(self._text(cells[column]))
        return found

    def numbers(self, rows: Sequence[int], columns: Sequence[int]) -> Floats:
        """Those cells as numbers, NaN where missing. Other text is refused, with its place."""
        values, kinds = self.scan(rows, columns)
        self.require_numbers(rows, columns, kinds)
        self.context.read_too_high |= self.context.words.any_too_high(values)
        return values

    def choose(self, quantities: Sequence[str]) -> str:
        """The quantity that the user asked for, or else the first. The others are announced."""
        self.context.chose_quantity = True
        asked = self.context.options.get("quantity")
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
        self.context.messages.note(text)

    def warn(self, text: str) -> None:
        self.context.messages.warn(text)

    @cached_property
    def head(self) -> list[list[str]]:
        """The first rows, where a header is looked for. Fewer if they are very long."""
        most = min(HEAD_ROWS, max(12, 20_000 // max(self.width, 1)))
        # Lines of a title or a preamble cost little, and there can be many.
        short = sum(2 * count < self.width for count in self.cell_counts[:HEAD_ROWS])
        return [self.row(index) for index in range(min(len(self), most + short))]

    @cached_property
    def head_keys(self) -> list[list[str]]:
        return [list(map(key, row[:200])) for row in self.head]

    def find(self, *keys: str) -> int | None:
        """The first row near the top that has all these headings, as `key` spells them."""
        return next((i for i, row in enumerate(self.head_keys) if set(keys) <= set(row)), None)

    def scan(self, rows: Sequence[int], columns: Sequence[int]) -> tuple[Floats, Kinds]:
        """The numbers among those cells, and what kind each cell is."""
        values, kinds = self._convert(rows, columns)
        for code, missing in self.context.words.codes(self.decimal_mark).items():
            coded = values == code
            values[coded], kinds[coded] = missing, Kind.MISSING
        return values, kinds

    def _convert(self, rows: Sequence[int], columns: Sequence[int]) -> tuple[Floats, Kinds]:
        values = np.empty((len(rows), len(columns)))
        kinds = np.empty(values.shape, dtype=np.int8)
        if not values.size:
            return values, kinds
        self.decimal_mark = self.decimal_mark or self._detect_decimal_mark(rows, columns)
        # A workbook with decimal commas has both marks: points in its numbers, commas in its text.
        commas = self.decimal_mark == "comma"
        comma = self._comma if commas and not self.typed else None
        wanted = np.arange(self.width)[list(columns)]

        def convert(block: slice) -> None:
            cells = self._store.cells(rows[block], wanted)
            found = to_numbers(
                cells, self._interpreted, decimal_comma=comma, strict=commas and self.typed
            )
            values[block], kinds[block] = (part.reshape(-1, len(columns)) for part in found)

        block_rows = 1 + _BLOCK_BYTES // (self._store.longest + self.width)
        with ThreadPoolExecutor(min(granted_cores(), _MOST_THREADS)) as pool:
            list(pool.map(convert, blocks(len(rows), block_rows)))
        return values, kinds

    def require_numbers(self, rows: Sequence[int], columns: Sequence[int], kinds: Kinds) -> None:
        if kinds.size and kinds.max() > Kind.MISSING:
            bad = kinds > Kind.MISSING
            row, column = divmod(int(bad.argmax()), len(columns))
            text = self.row(rows[row])[columns[column]]
            above = (cells[columns[column]] for cells in self.head[: rows[0]][::-1])
            heading = next(filter(None, above), "")
            raise InputError(
                f"{self.name}, row {self.line_numbers[rows[row]]}, column {columns[column] + 1} "
                f"({quoted(heading, 25)}): {quoted(text, 25)} cannot be read as a number.",
                notation.advice(text),
                f"In all, {counted(int(bad.sum()), 'cell')} cannot.",
            )
        reach = max(columns, default=0)
        ragged = np.min(self.cell_counts, initial=self.width) <= reach
        if ragged and (short := [row for row in rows if self.cell_counts[row] <= reach]):
            if self.cut_short and short == [len(self) - 1]:
                raise InputError(
                    f"{self.name} ends in the middle of row {self.line_numbers[-1]}.",
                    "Copy or export it again.",
                )
            self.warn(
                f"In {self.name} some rows end early, and their last cells were read as missing "
                f"values: row {listed(self.line_numbers[row] for row in short)}."
            )

    def _interpreted(self, cell: str) -> tuple[float, Kind]:
        return self.context.words.interpreted(self._text(cell), self.decimal_mark)

    def _text(self, cell: str) -> str:
        return cell.replace(INNER_SEPARATOR, self.separator).replace(INNER_NEWLINE, "\n").strip()

    def _detect_decimal_mark(self, rows: Sequence[int], columns: Sequence[int]) -> str | None:
        tally: Counter[str] = Counter()
        seen, whole, first = 0, False, min(columns)
        for row in rows:
            line = self._store.line(row).split(self.separator.encode(), first)[-1]
            if self._comma in line or (b"." in line and not self.typed):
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
                "decimal mark. If it is not, give --decimal comma."
            )
        return mark
