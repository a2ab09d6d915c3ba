"""What a reader of a format is, and what it returns."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from peaknorm.data import ids, notation
from peaknorm.data.notation import Kind
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Floats

Columns = Mapping[str, Sequence[str]] | Iterable[tuple[str, Sequence[str]]]
_NOTHING = frozenset({"", "NA"})
_NO_NUMBER = frozenset({"nan", "n/a", "#n/a", "null", "na"})
_SUMMARIES = frozenset({"total", "grandtotal", "sum", "mean", "average", "median"})
_MOST_SHEETS = 50


@dataclass
class PeakTable:
    """`values` has a row for each row of `features`, and a column for each row of `samples`.

    Both frames are indexed by id, and need have no columns. Ids may repeat.
    """

    values: Floats
    samples: pd.DataFrame
    features: pd.DataFrame


@dataclass(frozen=True)
class Reader:
    """`name` is what --file-format takes. `recognises` is asked about every file: keep it quick.

    `sheet_rank` is for a format whose workbook has a sheet for each quantity. The sheet of the
    lowest rank is read, unless --quantity names another. `joins_sheets` is for one whose sheets
    together make the table.
    """

    name: str
    title: str
    recognises: Callable[[Sheet], bool]
    read: Callable[[Sheet], PeakTable]
    sheet_rank: Callable[[Sheet], int] | None = None
    joins_sheets: bool = False


def metadata(sheet: Sheet, names: Sequence[str], columns: Columns = ()) -> pd.DataFrame:
    """A table of text, kept to the letter but for missing values and decimal commas."""
    pairs = [
        (heading, cells)
        for heading, cells in (columns.items() if isinstance(columns, Mapping) else columns)
        if heading or any(cells)
    ]
    grid = np.empty((len(names), len(pairs)), dtype=object)
    for position, (heading, cells) in enumerate(pairs):
        grid[:, position] = _tidied(sheet, heading, cells)
    headings = ids.made_unique([heading or "unnamed" for heading, _ in pairs])
    return pd.DataFrame(grid, ids.index_of(names), ids.index_of(headings), dtype=object)


def _tidied(sheet: Sheet, heading: str, cells: Sequence[str]) -> list[str | None]:
    distinct = set(cells) - _NOTHING
    changes: dict[str, str | None] = dict.fromkeys(_NOTHING)
    missing = {cell for cell in distinct if cell.lower() in _NO_NUMBER}
    numbers = distinct - missing
    commas = {cell for cell in numbers if "," in cell}
    if (missing or commas) and numbers and all(map(notation.is_number, numbers)):
        changes |= dict.fromkeys(missing)
        marked = commas if sheet.typed else numbers
        mark = notation.winner(notation.votes(marked)) or sheet.decimal_mark
        if commas and mark is None and sheet.separator != ";":
            sheet.warn(
                f"In {sheet.name} the commas of {quoted(heading)} could mark decimals or "
                "thousands, so it was kept as text. To read it as numbers, give --decimal."
            )
        elif commas:
            changes |= {cell: notation.plain(cell, mark or "comma") or cell for cell in marked}
    return [changes.get(cell, cell) for cell in cells]


def filled_ids(sheet: Sheet, names: Sequence[str], prefix: str = "F") -> list[str]:
    """Whatever has no name is named after its position."""
    if blanks := list(names).count(""):
        what = counted(blanks, "feature" if prefix == "F" else "injection")
        sheet.note(f"For {what} the file gives no id, so the id is {prefix} and the position.")
        return [name or f"{prefix}{number}" for number, name in enumerate(names, 1)]
    return list(names)


def numbers(
    sheet: Sheet, rows: Sequence[int], columns: Sequence[int], missing: re.Pattern[str] | None
) -> Floats:
    """As `Sheet.numbers`, but the format's own words for a missing value are read as one."""
    if missing is None:
        return sheet.numbers(rows, columns)
    values, kinds = sheet.scan(rows, columns)
    unread = np.isin(kinds, (Kind.TEXT, Kind.INVALID))
    words: Counter[str] = Counter()
    for row in np.flatnonzero(unread.any(axis=1)).tolist():
        cells = sheet.row(rows[row])
        for place in np.flatnonzero(unread[row]).tolist():
            if missing.fullmatch(cell := cells[columns[place]]):
                kinds[row, place] = Kind.MISSING
                words[cell] += 1
    sheet.require_numbers(rows, columns, kinds)
    sheet.context.read_too_high |= sheet.context.words.any_too_high(values)
    if words:
        counts = (f"{count} x {quoted(word)}" for word, count in words.most_common())
        sheet.note(f"Read as missing values: {listed(counts)}.")
    return values


def wide(
    sheet: Sheet,
    top: int,
    injections: Mapping[int, str],
    annotations: Iterable[int],
    id_column: int | None,
    *,
    rows: Sequence[int] | None = None,
    about: Columns = (),
    missing: re.Pattern[str] | None = None,
) -> PeakTable:
    """Features in the rows below the header `top`, and `injections` named by column."""
    header = sheet.row(top)
    rows = range(top + 1, len(sheet)) if rows is None else rows
    if not injections:
        raise InputError(
            f"{sheet.name} has no columns of intensities.", "Export it again with areas or heights."
        )
    values = numbers(sheet, rows, list(injections), missing)
    columns = [column for column in annotations if column not in injections]
    if id_column is not None and id_column not in columns:
        columns.append(id_column)
    texts = dict(zip(columns, sheet.columns(rows, columns), strict=True))
    names = filled_ids(sheet, [""] * len(rows) if id_column is None else texts[id_column])
    if id_column is not None and ids.made_unique(names) == texts[id_column]:
        del texts[id_column]
    return PeakTable(
        values,
        metadata(sheet, filled_ids(sheet, list(injections.values()), "S"), about),
        metadata(sheet, names, [(header[column], cells) for column, cells in texts.items()]),
    )


def samples_in_rows(
    sheet: Sheet,
    injections: Mapping[int, str],
    features: Mapping[int, str],
    *,
    about: Columns = (),
    annotations: Columns = (),
    missing: re.Pattern[str] | None = None,
) -> PeakTable:
    """`injections` named by row and described by `about`, and `features` named by column."""
    if not injections or not features:
        what = "rows of samples" if features else "columns of metabolites"
        raise InputError(f"{sheet.name} has no {what}.", "Export it again with the results.")
    return PeakTable(
        numbers(sheet, list(injections), list(features), missing).T,
        metadata(sheet, filled_ids(sheet, list(injections.values()), "S"), about),
        metadata(sheet, filled_ids(sheet, list(features.values())), annotations),
    )


def rows_below(sheet: Sheet, top: int) -> range:
    """The rows under the header, less the totals or means that someone has added at the foot."""
    end = len(sheet)
    while end > top + 1 and key(label := next(filter(None, sheet.row(end - 1)), "")) in _SUMMARIES:
        sheet.warn(f"The row {quoted(label)} at the foot of {sheet.name} was left out.")
        end -= 1
    return range(top + 1, end)


def rename(table: pd.DataFrame, names: Mapping[str, str]) -> None:
    """Give columns our names. `names` maps the format's headings, as `key` spells them, to ours."""
    renamed = [names.get(key(heading), heading) for heading in table.columns]
    table.columns = ids.index_of(ids.made_unique(renamed))


def chosen_ids(sheet: Sheet, candidates: Sequence[Sequence[str]]) -> Sequence[str]:
    """Of several ways to name the injections, the one that --samples uses, or else the first."""
    table = sheet.context.metadata_tables.get("sample")
    return max(candidates, key=table.count) if table else candidates[0]


def workbook_sheets(sheet: Sheet) -> list[Sheet]:
    """The sheets of this sheet's workbook, each once, though --samples may have opened it again."""
    found: dict[str | None, Sheet] = {}
    for other in sheet.context.sheets:
        if other.path == sheet.path and len(other):
            found.setdefault(other.title, other)
    return list(found.values())[:_MOST_SHEETS]


def header_of(sheet: Sheet, *keys: str) -> tuple[int, list[str]]:
    """The position and the cells of the row that has those headings."""
    top = sheet.find(*keys)
    if top is None:
        raise InputError(
            f"{sheet.name} has no header with {' and '.join(keys)}.", "Check --file-format."
        )
    return top, sheet.row(top)


def column_of(sheet: Sheet, top: int, *keys: str) -> int | None:
    """The column of the first of these headings that the header has."""
    found = sheet.head_keys[top]
    return next((found.index(name) for name in keys if name in found), None)
