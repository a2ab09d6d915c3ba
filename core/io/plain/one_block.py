"""Refuse a matrix whose cells show a second header, or a second block under the first."""

from itertools import compress

import numpy as np

from peaknorm.data import notation
from peaknorm.data.notation import Kind
from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.headings import key
from peaknorm.io.plain import layout, other_layouts
from peaknorm.io.plain.matrix import MAX_TEXT_ROWS, Matrix


def check_no_header_again(matrix: Matrix) -> None:
    """A row that repeats the headings starts another block."""
    wordy = np.flatnonzero(matrix.count(Kind.TEXT, 1) > max(1, len(matrix.columns) / 2))
    numeric = np.flatnonzero(matrix.count(Kind.NUMBER, 1)) if len(wordy) else wordy
    shapes = set(map(headings.shape, matrix.column_names))
    first = int(numeric[0]) if len(numeric) else len(matrix.rows)
    # A repeated header may have been set aside by the name in its corner.
    named = sorted(set(matrix.label_of) - set(matrix.rows) - matrix.chosen_rows.descriptors)
    later = [matrix.rows[place] for place in wordy[wordy > first][:MAX_TEXT_ROWS].tolist()]
    later += [row for row in named[:MAX_TEXT_ROWS] if matrix.rows and row > matrix.rows[0]]
    for row in sorted(later):
        cells = matrix.sheet.cells(row, matrix.columns[:200])
        texts = [cell for cell in cells if layout.is_text([cell])]
        alike = sum(headings.shape(cell) in shapes for cell in texts)
        headed = key(matrix.label_of[row]) == key(matrix.header[0]) and len(set(texts)) > 1
        if (headed or alike > max(1, len(cells) / 2)) and row < matrix.rows[-1]:
            raise stacked(matrix, row)


def check_no_second_header(matrix: Matrix) -> None:
    """The descriptors' headings may stand lower than the names of the measurements."""
    for place, row in enumerate(matrix.rows[:5]):
        cells = matrix.sheet.row(row)[: matrix.columns[0]]
        unheaded = [
            cell for cell, name in zip(cells, matrix.header, strict=False) if cell and not name
        ]
        known = sum(headings.annotates(cell, matrix.row_kind) for cell in unheaded)
        has_values = not np.isnan(matrix.values[place]).all()
        if known > 1 or (len(unheaded) > 1 and not has_values and layout.is_text(unheaded)):
            raise other_layouts.second_header(matrix.sheet, row)
        if has_values:
            return


def check_words_are_scattered(matrix: Matrix, free_columns: bool, free_rows: bool) -> None:
    """Words that fill a row or a column are part of the layout, and no slip in one cell."""
    if matrix.kinds.max() <= Kind.MISSING:
        return
    for axis, free in ((1, free_rows), (0, free_columns)):
        texts, numbers = matrix.count(Kind.TEXT, axis), matrix.count(Kind.NUMBER, axis)
        for place in np.flatnonzero((texts > 2) & (5 * texts > numbers))[:20] if free else ():
            rows = [matrix.rows[place]] if axis else matrix.rows[:2000]
            columns = matrix.columns[:2000] if axis else [matrix.columns[place]]
            cells = {cell for column in matrix.sheet.columns(rows, columns) for cell in column}
            # A word or two, many times over, may stand for a missing value.
            if sum(not (notation.is_number(c) or notation.is_missing(c)) for c in cells) < 3:
                continue
            if axis:
                raise stacked(matrix, rows[0])
            name = matrix.shown("column", columns[0])
            raise other_layouts.unlike(matrix.sheet, "column", [name], matrix.column_kind)


def stacked(matrix: Matrix, row: int) -> InputError:
    valued = compress(matrix.rows, matrix.count(Kind.NUMBER, 1))
    return other_layouts.stacked(matrix.sheet, [above for above in valued if above < row], row)
