"""Find which rows and columns of a table are its measurements: by name, and then by content."""

import re
from collections.abc import Container, Mapping, Sequence
from itertools import compress

import numpy as np

from peaknorm.data import ids, notation
from peaknorm.data.notation import Kind
from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.plain import (
    choices,
    clinical,
    descriptors,
    layout,
    names,
    other_layouts,
    unknown_columns,
)
from peaknorm.messages import quoted
from peaknorm.numerics import Ints, Mask

_MAX_TEXT_ROWS = 200
_REMARK = re.compile(r"(?i)^([*#]|notes?\b|legend)|(acid|ine|ide|lipid|sugar|lite|other)s:?$")


class Matrix:
    """The cells under a header, narrowed down step by step to the measurements.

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

    def narrow(self) -> None:
        """Read the cells, and set aside the rows and columns that their content gives away."""
        self.values, self.kinds = self.sheet.scan(self.rows, self.columns)
        free_columns, free_rows = not self.chosen_columns.values, not self.chosen_rows.values
        if self.strict and free_rows:
            self._check_no_header_again()
        if free_columns:
            self._keep(columns=self._number_columns())
        if self.strict and free_columns and self.columns:
            other_layouts.check_headings(self.sheet, self.top, self.header, self.columns)
        if free_rows and self.values.size:
            self._drop_rows_of_text()
        if free_columns and self.values.size and not layout.is_w4m(self.sheet):
            self._judge_columns()
        if self.strict and free_rows and self.values.size:
            self._check_no_second_header()
            self._drop_rows_without_values()
            self._judge_rows()
        if not self.values.size:
            raise self._no_table()
        if self.strict:
            self._check_words_are_scattered(free_columns, free_rows)
        self.sheet.require_numbers(self.rows, self.columns, self.kinds)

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

    def _keep(self, rows: Mask | None = None, columns: Mask | None = None) -> None:
        if rows is not None and not rows.all():
            self.values, self.kinds = self.values[rows], self.kinds[rows]
            self.rows = list(compress(self.rows, rows))
        if columns is not None and not columns.all():
            self.values, self.kinds = self.values[:, columns], self.kinds[:, columns]
            self.columns = list(compress(self.columns, columns))

    def _count(self, kind: Kind, axis: int) -> Ints:
        return np.asarray(np.count_nonzero(self.kinds == kind.value, axis=axis))

    def _check_no_header_again(self) -> None:
        """A row that repeats the headings starts another block."""
        wordy = np.flatnonzero(self._count(Kind.TEXT, 1) > max(1, len(self.columns) / 2))
        numeric = np.flatnonzero(self._count(Kind.NUMBER, 1)) if len(wordy) else wordy
        shapes = set(map(headings.shape, self.column_names))
        first = int(numeric[0]) if len(numeric) else len(self.rows)
        # A repeated header may have been set aside by the name in its corner.
        named = sorted(set(self.label_of) - set(self.rows) - self.chosen_rows.descriptors)
        later = [self.rows[place] for place in wordy[wordy > first][:_MAX_TEXT_ROWS].tolist()]
        later += [row for row in named[:_MAX_TEXT_ROWS] if self.rows and row > self.rows[0]]
        for row in sorted(later):
            cells = [column[0] for column in self.sheet.columns([row], self.columns[:200])]
            texts = [cell for cell in cells if layout.is_text([cell])]
            alike = sum(headings.shape(cell) in shapes for cell in texts)
            headed = key(self.label_of[row]) == key(self.header[0]) and len(set(texts)) > 1
            if (headed or alike > max(1, len(cells) / 2)) and row < self.rows[-1]:
                raise self._stacked(row)

    def _number_columns(self) -> Mask:
        """A column with a few words in it stays, to be refused: it is a sample with a bad cell."""
        found, texts = self.column_names, self._count(Kind.TEXT, 0)
        numbers = len(self.kinds) - texts - self._count(Kind.MISSING, 0)
        keep: Mask = _among(found, self.listed_columns) | ((numbers > 0) & (numbers >= texts))
        places = np.flatnonzero(keep).tolist()
        if len(places) in (0, len(found)):
            return keep
        shapes = {headings.shape(found[place]) for place in places}
        # Numeric descriptors do not make the columns between them measurements.
        usual = [place for place in places if not self._may_describe(found[place])] or places
        for place in np.flatnonzero(~keep).tolist():
            name, inside = found[place], usual[0] < place < usual[-1]
            alike = headings.shape(name) in shapes
            inside = inside and not self._may_describe(name)
            if texts[place]:
                keep[place] = alike or (inside and numbers[place] > 0)
                if not keep[place] and (numbers[place] or inside):
                    self.sheet.warn(
                        f"The column {quoted(name)} is mostly text, and was kept as metadata."
                    )
            elif alike or inside or layout.is_w4m(self.sheet):
                # An empty column is a failed injection, or an annotation that nobody filled in.
                keep[place] = True
            elif self.column_kind == "sample":
                keep[place] = headings.names_an_injection(name) or names.is_numbered(name)
            else:
                keep[place] = names.is_compound(name) or names.is_numbered(name)
        return keep

    def _may_describe(self, name: str, kind: str | None = None) -> bool:
        """`kind` is what it would describe: the rows, unless given."""
        test = (
            names.describes_features
            if (kind or self.row_kind) == "feature"
            else names.describes_samples
        )
        return test(name) and not names.is_numbered(name)

    def _drop_rows_of_text(self) -> None:
        """Rows with words and no number. Many of them are a fault, to be refused later."""
        words, missing = self._count(Kind.TEXT, 1), self._count(Kind.MISSING, 1)
        width = len(self.columns)
        textual = (words > 0) & (words + missing == width)
        # One word among missing values is a bad cell, but for the first row and a descriptor.
        for place in np.flatnonzero(textual & (2 * words <= width))[:_MAX_TEXT_ROWS].tolist():
            name = self.label_of[self.rows[place]]
            textual[place] = place == 0 or self._may_describe(name, self.column_kind)
        textual &= textual.sum() <= _MAX_TEXT_ROWS
        for place in np.flatnonzero(textual).tolist():
            textual[place] = self.label_of[self.rows[place]] not in self.listed_rows
        if not self.label_of[self.rows[0]] and missing[0] == width:
            textual[0] = True  # Units, under the headings of the annotations.
        self._keep(rows=~textual)

    def _judge_columns(self) -> None:
        found = self.column_names
        if (known := _among(found, self.listed_columns)).any():
            self._keep(
                columns=~unknown_columns.unlisted(self.sheet, found, known, self.column_kind)
            )
            return
        if self.column_kind == "feature" and self.columns[0] == 1 and len(found) > 1:
            self._keep(columns=~unknown_columns.coded_class(self.sheet, found, self.values))
        self._keep(columns=self._judged("column", self.columns, self.column_names))
        if self.strict:
            other_layouts.check_not_quantities(self.sheet, self.column_names, found)

    def _judge_rows(self) -> None:
        if not self.listed_rows and self.rows:
            self._keep(rows=self._judged("row", self.rows, self.row_names))
        unnamed = [row for row in self.rows if not self.label_of[row]]
        if self.row_kind == "sample" and 0 < len(unnamed) < len(self.rows):
            # Limits and totals are often labelled in another column, or not at all.
            found = [self._shown("row", row) for row in unnamed]
            raise other_layouts.unlike(self.sheet, "row", found, "sample")

    def _shown(self, axis: str, place: int) -> str:
        if axis == "column":
            return quoted(self.header[place], 20)
        name, line = self.label_of[place], self.sheet.line_numbers[place]
        return quoted(name, 20) if name else f"row {line} with no id"

    def _judged(self, axis: str, places: Sequence[int], found: Sequence[str]) -> Mask:
        """Which of the rows, or of the columns, are measurements."""
        kind = self.row_kind if axis == "row" else self.column_kind
        values = self.values.T if axis == "row" else self.values
        keep = np.ones(len(found), dtype=bool)
        if len(found) < 2:
            return keep
        if kind == "sample":
            verdict = descriptors.among_injections(found, values)
        else:
            gaps = (np.flatnonzero(np.diff(places) > 1) + 1).tolist() if axis == "column" else []
            given = self.chosen_columns.descriptors
            # An empty column only sets groups of features apart.
            before = {gap: places[gap] - 1 for gap in gaps}
            breaks = {gap for gap, c in before.items() if c not in given and self.header[c]}
            verdict = descriptors.among_features(found, values, breaks)
        if verdict.clinical and self.strict:
            raise self._clinical_block(axis, places, verdict)
        verdict.doubtful += verdict.clinical
        if verdict.doubtful and self.strict:
            doubtful = [self._shown(axis, places[place]) for place in verdict.doubtful]
            raise other_layouts.unlike(self.sheet, axis, doubtful, kind)
        measurement = "an injection" if kind == "sample" else "a feature"
        for taken, which in (("an annotation", verdict.by_values), (measurement, verdict.doubtful)):
            for place in which:
                self.sheet.warn(
                    f"The {axis} {quoted(found[place])} is unlike the others, and was taken as "
                    f"{taken}. To decide, give --value-{axis}s."
                )
        keep[verdict.descriptors + verdict.by_values] = False
        return keep

    def _clinical_block(
        self, axis: str, places: Sequence[int], verdict: descriptors.Verdict
    ) -> InputError:
        aside = {*clinical.blocks(verdict.clinical, len(places)), *verdict.descriptors}
        rest = [place for number, place in enumerate(places) if number not in aside]
        ends = [
            choices.letters(place) if axis == "column" else str(self.sheet.line_numbers[place])
            for place in rest[:1] + rest[-1:]
        ]
        shown = [self._shown(axis, places[place]) for place in sorted(verdict.clinical)]
        return other_layouts.clinical_block(self.sheet, axis, shown, ":".join(ends))

    def _check_no_second_header(self) -> None:
        """The descriptors' headings may stand lower than the names of the measurements."""
        for place, row in enumerate(self.rows[:5]):
            cells = self.sheet.row(row)[: self.columns[0]]
            unheaded = [
                cell for cell, name in zip(cells, self.header, strict=False) if cell and not name
            ]
            known = sum(headings.annotates(cell, self.row_kind) for cell in unheaded)
            has_values = not np.isnan(self.values[place]).all()
            if known > 1 or (len(unheaded) > 1 and not has_values and layout.is_text(unheaded)):
                raise other_layouts.second_header(self.sheet, row)
            if has_values:
                return

    def _drop_rows_without_values(self) -> None:
        """Such a row is a title or a remark, or else was never detected."""
        empty = self._count(Kind.MISSING, 1) == len(self.columns)
        if not empty.any() or empty.all():
            return
        found, keep = self.row_names, np.ones(len(self.rows), dtype=bool)
        series = names.Series(found)
        first = int(np.argmin(empty))
        in_blocks = 2 * len(set(compress(found, ~empty))) <= np.count_nonzero(~empty)
        described = sum(map(bool, self.sheet.row(self.rows[first])[: self.columns[0]])) > 1
        for place in np.flatnonzero(empty)[:_MAX_TEXT_ROWS].tolist():
            row, name = self.rows[place], found[place]
            if name in self.listed_rows or series.size(name) > 2:
                continue
            cells = list(filter(None, self.sheet.row(row)))
            if len(cells) == 1 and in_blocks and found.count(name) == 1:
                raise self._stacked(row)
            remark = bool(_REMARK.search(name)) or len(name.split()) > 6
            titled = described and not (names.is_compound(name) or names.is_injection(name))
            if len(cells) == 1 and name and (remark or titled):
                keep[place] = False
                self.skipped.append(row)
        self._keep(rows=keep)

    def _check_words_are_scattered(self, free_columns: bool, free_rows: bool) -> None:
        """Words that fill a row or a column are part of the layout, and no slip in one cell."""
        if self.kinds.max() <= Kind.MISSING:
            return
        for axis, free in ((1, free_rows), (0, free_columns)):
            texts, numbers = self._count(Kind.TEXT, axis), self._count(Kind.NUMBER, axis)
            for place in np.flatnonzero((texts > 2) & (5 * texts > numbers))[:20] if free else ():
                rows = [self.rows[place]] if axis else self.rows[:2000]
                columns = self.columns[:2000] if axis else [self.columns[place]]
                cells = {cell for column in self.sheet.columns(rows, columns) for cell in column}
                # A word or two, many times over, may stand for a missing value.
                if sum(not (notation.is_number(c) or notation.is_missing(c)) for c in cells) < 3:
                    continue
                if axis:
                    raise self._stacked(rows[0])
                name = self._shown("column", columns[0])
                raise other_layouts.unlike(self.sheet, "column", [name], self.column_kind)

    def _stacked(self, row: int) -> InputError:
        valued = compress(self.rows, self._count(Kind.NUMBER, 1))
        return other_layouts.stacked(self.sheet, [above for above in valued if above < row], row)

    def _no_table(self) -> InputError:
        return InputError(
            f"{self.sheet.name} holds no table of intensities.",
            "Check that the files are not swapped."
            if self.sheet.context.metadata_tables
            else "Give the peak table here; a sample table goes with --samples. If this is it, "
            "give --header-row and --value-columns.",
        )


def _among(found: Sequence[str], known: Container[str]) -> Mask:
    return np.array([name in known for name in found], dtype=bool)


def _listed(sheet: Sheet, found: Sequence[str], kind: str) -> set[str]:
    """Those of the names that the separate table of that kind has a row for."""
    separate = sheet.context.metadata_tables.get(kind)
    return ids.among(found, separate.names(found)) - {""} if separate else set()
