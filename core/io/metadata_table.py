"""A sample table or a feature table that is given apart from its matrix."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import pandas as pd

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.io import headings, w4m_names
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.reader import metadata
from peaknorm.messages import quoted

_MAX_KEY_COLUMNS = 50


class MetadataSheet:
    """One sheet of a sample or feature table, cut into its header and its columns."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.top = _header_row(sheet)
        self.header = sheet.row(self.top) if self.top >= 0 else [""]
        self.rows = range(self.top + 1, len(sheet))
        if lacks_corner(sheet, self.top):
            self.header = ["", *self.header[:-1]]
        self.keys = {headings.key(name) for name in self.header}

    @cached_property
    def columns(self) -> list[list[str]]:
        return self.sheet.columns(self.rows, range(self.sheet.width))

    def key_column(self, wanted: set[str]) -> tuple[int, int]:
        """How many of the ids are here, and in which column."""
        best = (0, 0)
        for position, cells in enumerate(self.columns[:_MAX_KEY_COLUMNS]):
            distinct = set(cells) - {""}
            # A column of order or batch numbers may equal numbered ids by chance.
            if position and headings.key(self.header[position]) in headings.RUN_DESIGN:
                continue
            if len(distinct) > best[0] and (found := ids.overlap(wanted, distinct)) > best[0]:
                best = (found, position)
            if best[0] == len(wanted):
                break
        return best


def lacks_corner(sheet: Sheet, top: int) -> bool:
    """R's write.table gives no heading to the row names, so its header is one cell short."""
    below = range(top + 1, min(len(sheet), top + 20))
    return (
        top >= 0
        and not sheet.typed
        and sheet.cell_counts[top] == sheet.width - 1
        and all(sheet.cell_counts[row] == sheet.width for row in below)
        and any(sheet.row(row)[-1] for row in below)
    )


def checked_width(sheet: Sheet, top: int) -> int:
    """How many columns the header has. A row below it that fills more is refused."""
    width = sheet.cell_counts[top] + lacks_corner(sheet, top)
    for row in range(top + 1, len(sheet)):
        if sheet.cell_counts[row] > width and any(sheet.row(row)[width:]):
            raise InputError(
                f"{sheet.name}, row {sheet.line_numbers[row]}, has more cells than its header.",
                "Put quotes around any cell that holds the separator, or add the missing heading.",
            )
    return width


def _header_row(sheet: Sheet) -> int:
    if sheet.width == 1:
        # Ids alone, under an empty heading.
        return -1 if sheet.line_numbers[0] > 1 and not sheet.typed else 0
    if headings.key(sheet.row(0)[0]) in map(headings.key, headings.W4M.values()):
        return 0
    filled = [sum(map(bool, row)) for row in sheet.head]
    full = [
        i for i, count in enumerate(filled) if count >= min(0.75 * max(filled), max(filled) - 1)
    ]
    known = headings.ROLES | {"mz", "rt"}
    with_roles = (i for i in full[:10] if len(known & set(sheet.head_keys[i])) > (i > full[0] + 1))
    plural = (i for i in full if filled[i] > 1 or not sheet.head[i][0])
    return next(with_roles, next(plural, 0))


class MetadataTable:
    """Of a workbook's sheets, the one that knows most of the matrix's ids is used."""

    def __init__(self, sheets: Iterable[Sheet], kind: str) -> None:
        self.kind = kind
        self.candidates = [MetadataSheet(sheet) for sheet in sheets if len(sheet)]
        own = [table for table in self.candidates if table.sheet.title == headings.W4M[kind]]
        self.candidates = own or self.candidates
        if not self.candidates:
            raise InputError(
                f"The matrix's own file is given again as the {kind} table.",
                f"Give --{kind}s another file, or leave it out.",
            )

    def _best(self, wanted: Iterable[str]) -> tuple[int, MetadataSheet, int]:
        distinct = set(wanted) - {""}
        found = [(table.key_column(distinct), table) for table in self.candidates]
        (count, position), table = max(found, key=lambda item: item[0][0])
        return count, table, position

    def gives(self, column: str) -> bool:
        """Whether a sample table has that column, under any of its usual headings."""
        spellings = set(w4m_names.spellings_of(column))
        return any(
            headings.key(heading) in spellings and any(cells)
            for table in self.candidates
            for heading, cells in zip(table.header, table.columns, strict=True)
        )

    def count(self, wanted: Iterable[str]) -> int:
        return self._best(wanted)[0]

    def names(self, wanted: Iterable[str]) -> list[str]:
        _, table, position = self._best(wanted)
        return table.columns[position]

    def frame(self, wanted: Sequence[str]) -> pd.DataFrame:
        _, table, position = self._best(wanted)
        sheet = table.sheet
        if len(self.candidates) > 1:
            sheet.note(f"The {self.kind} table is {sheet.name}.")
        if any(any(cells) for cells in table.columns[:position]):
            sheet.note(f"The {self.kind} ids are in the column {quoted(table.header[position])}.")
        if table.top > 0:
            sheet.note(f"The header of {sheet.name} is in row {sheet.line_numbers[table.top]}.")
        if table.top >= 0:
            checked_width(sheet, table.top)
        columns = [*zip(table.header, table.columns, strict=True)]
        names = columns.pop(position)[1]
        return metadata(sheet, names, columns)

    def check_kind(self, matrix: Sheet) -> None:
        """Refuse a table that is plainly another of the three."""
        table, other = self.candidates[0], headings.OTHER_KIND[self.kind]
        corner = headings.key(table.header[0])
        telling = {
            "sample": bool(table.keys & {"sampletype", "injectionorder"}),
            "feature": {"mz", "rt"} <= table.keys or "mzmed" in table.keys,
        }
        looks_like = None
        if len(self.candidates) > 1 or corner == headings.key(headings.W4M[self.kind]):
            return
        if corner == headings.key(headings.W4M[other]) or telling[other] > telling[self.kind]:
            looks_like = f"a {other} table"
        elif (
            table.sheet.width > matrix.width
            and not table.keys & headings.ROLES
            and any(headings.RUN_DESIGN & set(row) for row in matrix.head_keys[:1])
        ):
            looks_like = "the matrix"
        if looks_like:
            name = table.sheet.name
            raise InputError(
                f"{name} is given as the {self.kind} table but looks like {looks_like}.",
                "Check that the files are not swapped, or one given twice.",
            )
