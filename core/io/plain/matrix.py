"""The rows and columns of a table that may be its measurements, going by their names."""

from collections.abc import Container, Mapping, Sequence
from itertools import compress

import numpy as np

from peaknorm.data import ids
from peaknorm.data.notation import Kind
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.plain import (
    choices,
    layout,
)
from peaknorm.messages import quoted
from peaknorm.numerics import Ints, Mask

MAX_TEXT_ROWS = 200


class Matrix:
    """The cells under a header, which `narrowing` reduces step by step to the measurements.

    A `strict` one refuses what may not be one matrix: no format vouches for it.
    """

    def __init__(
        self,
        sheet: Sheet,
        top: int,
        label_of: Mapping[int, str],
        row_kind: str,
        known_columns: Container[int | None],
        strict: bool,
    ) -> None:
        self.sheet, self.top, self.label_of, self.strict = sheet, top, label_of, strict
        self.row_kind, self.column_kind = row_kind, headings.OTHER_KIND[row_kind]
        self.header = layout.header_cells(sheet, top)
        self.chosen_columns = choices.chosen(sheet, "column", dict(enumerate(self.header)))
        self.chosen_rows = choices.chosen(sheet, "row", label_of)
        # Whatever a separate table lists is a measurement, whatever its name.
        self.listed_columns = _listed(sheet, self.header, self.column_kind)
        self.listed_rows = _listed(sheet, list(label_of.values()), row_kind)
        self.columns = [
            column
            for column in sorted(self.chosen_columns.values) or self._columns_by_name()
            if column not in known_columns
        ]
        self.rows = sorted(self.chosen_rows.values) or self._rows_by_name()
        if self.chosen_columns.values and top and len(set(self.column_names)) == 1:
            self._name_columns_from_above()
        # Rows that are neither measurements nor descriptors.
        self.skipped: list[int] = []

    @property
    def column_names(self) -> list[str]:
        return [self.header[column] for column in self.columns]

    @property
    def row_names(self) -> list[str]:
        return [self.label_of[row] for row in self.rows]

    def scan(self) -> None:
        """Read the cells of the rows and columns, as `values` and their `kinds`."""
        self.values, self.kinds = self.sheet.scan(self.rows, self.columns)

    def _name_columns_from_above(self) -> None:
        """Where each is headed Area, its name stands above the first column of its group."""
        above = self.sheet.row(self.top - 1)
        for column in range(1, len(above)):
            above[column] = above[column] or above[column - 1]
        if len({above[column] for column in self.columns}) == len(self.columns) > 1:
            for column in self.columns:
                self.header[column] = above[column]

    def _columns_by_name(self) -> list[int]:
        return [
            column
            for column, name in enumerate(self.header)
            if column not in self.chosen_columns.descriptors
            and (
                name in self.listed_columns
                or (name and not headings.annotates(name, self.row_kind))
            )
        ]

    def _rows_by_name(self) -> list[int]:
        return [
            row
            for row, name in self.label_of.items()
            if row not in self.chosen_rows.descriptors
            and (name in self.listed_rows or not headings.annotates(name, self.column_kind))
        ]

    def keep(self, rows: Mask | None = None, columns: Mask | None = None) -> None:
        if rows is not None and not rows.all():
            self.values, self.kinds = self.values[rows], self.kinds[rows]
            self.rows = list(compress(self.rows, rows))
        if columns is not None and not columns.all():
            self.values, self.kinds = self.values[:, columns], self.kinds[:, columns]
            self.columns = list(compress(self.columns, columns))

    def count(self, kind: Kind, axis: int) -> Ints:
        return np.asarray(np.count_nonzero(self.kinds == kind.value, axis=axis))

    def shown(self, axis: str, place: int) -> str:
        if axis == "column":
            return quoted(self.header[place], 20)
        name, line = self.label_of[place], self.sheet.line_numbers[place]
        return quoted(name, 20) if name else f"row {line} with no id"


def _listed(sheet: Sheet, found: Sequence[str], kind: str) -> set[str]:
    """Those of the names that the separate table of that kind has a row for."""
    separate = sheet.context.metadata_tables.get(kind)
    return ids.among(found, separate.names(found)) - {""} if separate else set()
