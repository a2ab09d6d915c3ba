"""Set aside the rows and columns of a matrix whose content shows that they are no measurements."""

import re
from collections.abc import Container, Sequence
from itertools import compress

import numpy as np

from peaknorm.data.notation import Kind
from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.plain import (
    choices,
    clinical,
    descriptors,
    layout,
    names,
    one_block,
    other_layouts,
    unknown_columns,
)
from peaknorm.io.plain.matrix import MAX_TEXT_ROWS, Matrix
from peaknorm.messages import quoted
from peaknorm.numerics import Mask

_REMARK = re.compile(r"(?i)^([*#]|notes?\b|legend)|(acid|ine|ide|lipid|sugar|lite|other)s:?$")


def narrow(matrix: Matrix) -> None:
    """Read the cells, and set aside the rows and columns that their content gives away."""
    matrix.scan()
    free_columns, free_rows = not matrix.chosen_columns.values, not matrix.chosen_rows.values
    if matrix.strict and free_rows:
        one_block.check_no_header_again(matrix)
    if free_columns:
        matrix.keep(columns=_number_columns(matrix))
    if matrix.strict and free_columns and matrix.columns:
        other_layouts.check_headings(matrix.sheet, matrix.top, matrix.header, matrix.columns)
    if free_rows and matrix.values.size:
        _drop_rows_of_text(matrix)
    if free_columns and matrix.values.size and not layout.is_w4m(matrix.sheet):
        _judge_columns(matrix)
    if matrix.strict and free_rows and matrix.values.size:
        one_block.check_no_second_header(matrix)
        _drop_rows_without_values(matrix)
        _judge_rows(matrix)
    if not matrix.values.size:
        raise _no_table(matrix)
    if matrix.strict:
        one_block.check_words_are_scattered(matrix, free_columns, free_rows)
    matrix.sheet.require_numbers(matrix.rows, matrix.columns, matrix.kinds)


def _number_columns(matrix: Matrix) -> Mask:
    """A column with a few words in it stays, to be refused: it is a sample with a bad cell."""
    found, texts = matrix.column_names, matrix.count(Kind.TEXT, 0)
    numbers = len(matrix.kinds) - texts - matrix.count(Kind.MISSING, 0)
    keep: Mask = _among(found, matrix.listed_columns) | ((numbers > 0) & (numbers >= texts))
    places = np.flatnonzero(keep).tolist()
    if len(places) in (0, len(found)):
        return keep
    shapes = {headings.shape(found[place]) for place in places}
    # Numeric descriptors do not make the columns between them measurements.
    usual = [place for place in places if not _may_describe(matrix, found[place])] or places
    for place in np.flatnonzero(~keep).tolist():
        name, inside = found[place], usual[0] < place < usual[-1]
        alike = headings.shape(name) in shapes
        inside = inside and not _may_describe(matrix, name)
        if texts[place]:
            keep[place] = alike or (inside and numbers[place] > 0)
            if not keep[place] and (numbers[place] or inside):
                matrix.sheet.warn(
                    f"The column {quoted(name)} is mostly text, and was kept as metadata."
                )
        elif alike or inside or layout.is_w4m(matrix.sheet):
            # An empty column is a failed injection, or an annotation that nobody filled in.
            keep[place] = True
        elif matrix.column_kind == "sample":
            keep[place] = headings.names_an_injection(name) or names.is_numbered(name)
        else:
            keep[place] = names.is_compound(name) or names.is_numbered(name)
    return keep


def _may_describe(matrix: Matrix, name: str, kind: str | None = None) -> bool:
    """`kind` is what it would describe: the rows, unless given."""
    test = (
        names.describes_features
        if (kind or matrix.row_kind) == "feature"
        else names.describes_samples
    )
    return test(name) and not names.is_numbered(name)


def _drop_rows_of_text(matrix: Matrix) -> None:
    """Rows with words and no number. Many of them are a fault, to be refused later."""
    words, missing = matrix.count(Kind.TEXT, 1), matrix.count(Kind.MISSING, 1)
    width = len(matrix.columns)
    textual = (words > 0) & (words + missing == width)
    # One word among missing values is a bad cell, but for the first row and a descriptor.
    for place in np.flatnonzero(textual & (2 * words <= width))[:MAX_TEXT_ROWS].tolist():
        name = matrix.label_of[matrix.rows[place]]
        textual[place] = place == 0 or _may_describe(matrix, name, matrix.column_kind)
    textual &= textual.sum() <= MAX_TEXT_ROWS
    for place in np.flatnonzero(textual).tolist():
        textual[place] = matrix.label_of[matrix.rows[place]] not in matrix.listed_rows
    if not matrix.label_of[matrix.rows[0]] and missing[0] == width:
        textual[0] = True  # Units, under the headings of the annotations.
    matrix.keep(rows=~textual)


def _drop_rows_without_values(matrix: Matrix) -> None:
    """Such a row is a title or a remark, or else was never detected."""
    empty = matrix.count(Kind.MISSING, 1) == len(matrix.columns)
    if not empty.any() or empty.all():
        return
    found, keep = matrix.row_names, np.ones(len(matrix.rows), dtype=bool)
    series = names.Series(found)
    first = int(np.argmin(empty))
    in_blocks = 2 * len(set(compress(found, ~empty))) <= np.count_nonzero(~empty)
    described = sum(map(bool, matrix.sheet.row(matrix.rows[first])[: matrix.columns[0]])) > 1
    for place in np.flatnonzero(empty)[:MAX_TEXT_ROWS].tolist():
        row, name = matrix.rows[place], found[place]
        if name in matrix.listed_rows or series.size(name) > 2:
            continue
        cells = list(filter(None, matrix.sheet.row(row)))
        if len(cells) == 1 and in_blocks and found.count(name) == 1:
            raise one_block.stacked(matrix, row)
        remark = bool(_REMARK.search(name)) or len(name.split()) > 6
        titled = described and not (names.is_compound(name) or names.is_injection(name))
        if len(cells) == 1 and name and (remark or titled):
            keep[place] = False
            matrix.skipped.append(row)
    matrix.keep(rows=keep)


def _judge_columns(matrix: Matrix) -> None:
    found = matrix.column_names
    if (known := _among(found, matrix.listed_columns)).any():
        matrix.keep(
            columns=~unknown_columns.unlisted(matrix.sheet, found, known, matrix.column_kind)
        )
        return
    if matrix.column_kind == "feature" and matrix.columns[0] == 1 and len(found) > 1:
        matrix.keep(columns=~unknown_columns.coded_class(matrix.sheet, found, matrix.values))
    matrix.keep(columns=_judged(matrix, "column", matrix.columns, matrix.column_names))
    if matrix.strict:
        other_layouts.check_not_quantities(matrix.sheet, matrix.column_names, found)


def _judge_rows(matrix: Matrix) -> None:
    if not matrix.listed_rows and matrix.rows:
        matrix.keep(rows=_judged(matrix, "row", matrix.rows, matrix.row_names))
    unnamed = [row for row in matrix.rows if not matrix.label_of[row]]
    if matrix.row_kind == "sample" and 0 < len(unnamed) < len(matrix.rows):
        # Limits and totals are often labelled in another column, or not at all.
        found = [matrix.shown("row", row) for row in unnamed]
        raise other_layouts.unlike(matrix.sheet, "row", found, "sample")


def _judged(matrix: Matrix, axis: str, places: Sequence[int], found: Sequence[str]) -> Mask:
    """Which of the rows, or of the columns, are measurements."""
    kind = matrix.row_kind if axis == "row" else matrix.column_kind
    values = matrix.values.T if axis == "row" else matrix.values
    keep = np.ones(len(found), dtype=bool)
    if len(found) < 2:
        return keep
    if kind == "sample":
        verdict = descriptors.among_injections(found, values)
    else:
        gaps = (np.flatnonzero(np.diff(places) > 1) + 1).tolist() if axis == "column" else []
        given = matrix.chosen_columns.descriptors
        # An empty column only sets groups of features apart.
        before = {gap: places[gap] - 1 for gap in gaps}
        breaks = {gap for gap, c in before.items() if c not in given and matrix.header[c]}
        verdict = descriptors.among_features(found, values, breaks)
    if verdict.clinical and matrix.strict:
        raise _clinical_block(matrix, axis, places, verdict)
    verdict.doubtful += verdict.clinical
    if verdict.doubtful and matrix.strict:
        doubtful = [matrix.shown(axis, places[place]) for place in verdict.doubtful]
        raise other_layouts.unlike(matrix.sheet, axis, doubtful, kind)
    measurement = "an injection" if kind == "sample" else "a feature"
    for taken, which in (("an annotation", verdict.by_values), (measurement, verdict.doubtful)):
        for place in which:
            matrix.sheet.warn(
                f"The {axis} {quoted(found[place])} is unlike the others, and was taken as "
                f"{taken}. To decide, give --value-{axis}s."
            )
    keep[verdict.descriptors + verdict.by_values] = False
    return keep


def _clinical_block(
    matrix: Matrix, axis: str, places: Sequence[int], verdict: descriptors.Verdict
) -> InputError:
    aside = {*clinical.blocks(verdict.clinical, len(places)), *verdict.descriptors}
    rest = [place for number, place in enumerate(places) if number not in aside]
    ends = [
        choices.letters(place) if axis == "column" else str(matrix.sheet.line_numbers[place])
        for place in rest[:1] + rest[-1:]
    ]
    shown = [matrix.shown(axis, places[place]) for place in sorted(verdict.clinical)]
    return other_layouts.clinical_block(matrix.sheet, axis, shown, ":".join(ends))


def _no_table(matrix: Matrix) -> InputError:
    return InputError(
        f"{matrix.sheet.name} holds no table of intensities.",
        "Check that the files are not swapped."
        if matrix.sheet.context.metadata_tables
        else "Give the peak table here; a sample table goes with --samples. If this is it, "
        "give --header-row and --value-columns.",
    )


def _among(found: Sequence[str], known: Container[str]) -> Mask:
    return np.array([name in known for name in found], dtype=bool)
