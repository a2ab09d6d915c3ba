"""Tell a table's measurements from the rows and columns that describe them."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from peaknorm.data import notation
from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.metadata_table import checked_width
from peaknorm.io.plain import choices, layout, names, other_layouts
from peaknorm.io.plain.matrix import Matrix
from peaknorm.io.plain.narrowing import narrow
from peaknorm.io.reader import PeakTable, filled_ids, metadata
from peaknorm.messages import listed, quoted


def read_body(
    sheet: Sheet,
    top: int,
    row_kind: str = "feature",
    annotations: Iterable[int] = (),
    id_column: int | None = None,
    *,
    strict: bool = False,
) -> PeakTable:
    """Read the table under the header `top`. A format may know some columns already.

    If `strict`, no format vouches for the table, and what may not be one matrix is refused.
    """
    known = set(annotations)
    header, rows = layout.header_cells(sheet, top), _rows_below(sheet, top)
    if (given := choices.id_column(sheet, header)) is not None:
        id_column = given
    elif id_column is None:
        id_column = _id_column(sheet, top, header, rows, row_kind)
    labels = sheet.columns(rows, [id_column])[0] if id_column is not None else [""] * len(rows)
    label_of = dict(zip(rows, labels, strict=True))

    matrix = Matrix(sheet, top, label_of, row_kind, {*known, id_column}, strict)
    class_row = row_kind == "feature" and not known and layout.has_class_row(sheet, top)
    undecided = not matrix.chosen_rows.values and matrix.listed_rows.isdisjoint(labels[:1])
    if class_row and undecided and matrix.rows[:1] == [top + 1]:
        del matrix.rows[0]
        sheet.warn(
            f"The row {quoted(labels[0])} was taken as the class, as in MetaboAnalyst. "
            "If it is a feature, list the features with --features."
        )
    narrow(matrix)

    by_row = _about_rows(sheet, header, matrix.rows, label_of, id_column, matrix.columns, row_kind)
    if strict:
        _check_one_matrix(matrix, by_row)
    _check_header(sheet, matrix.column_names, matrix.column_kind, matrix.listed_columns)
    about = _about_columns(sheet, top, _descriptor_rows(matrix), label_of, matrix.columns)
    prefix = matrix.column_kind[0].upper()
    by_column = metadata(sheet, filled_ids(sheet, matrix.column_names, prefix), about)
    # What the format defines needs no word; what was judged by its name or content does.
    defined = {name for column, name in enumerate(header) if column in known}
    sides = (("columns", by_row, row_kind), ("rows", by_column, matrix.column_kind))
    for what, table, kind in sides:
        if judged := [name for name in table.columns if name not in defined]:
            sheet.note(f"These {what} describe the {kind}s: {listed(judged, 20)}.")
    if row_kind == "feature":
        if class_row and list(by_column) == labels[:1] and _may_be_class(labels[0]):
            by_column["class"] = by_column.iloc[:, 0]
        return PeakTable(matrix.values, by_column, by_row)
    if list(by_row) == header[1:2] and _may_be_class(header[1]):
        # MetaboAnalyst takes the second column as the class, whatever its heading.
        by_row["class"] = by_row.iloc[:, 0]
    return PeakTable(matrix.values.T, by_row, by_column)


def _check_one_matrix(matrix: Matrix, by_row: pd.DataFrame) -> None:
    sheet, options = matrix.sheet, matrix.sheet.context.options
    _check_measured(matrix, by_row)
    if not options.get("header_row"):
        other_layouts.check_above(sheet, matrix.top, matrix.columns)
    if (
        not options.get("id_column")
        and not matrix.chosen_rows.values
        and not by_row.index.is_unique
    ):
        beside = {name: by_row[name].fillna("").tolist() for name in by_row.columns[:30]}
        other_layouts.check_row_ids(sheet, matrix.row_names, beside, matrix.row_kind)


def _check_measured(matrix: Matrix, by_row: pd.DataFrame) -> None:
    """A list of compounds or of samples has a column of numbers too, but is no matrix."""
    sheet, found = matrix.sheet, matrix.column_names
    if matrix.chosen_columns.values or matrix.listed_columns:
        return
    named = names.is_injection if matrix.column_kind == "sample" else names.is_compound
    lone = len(found) == 1 and by_row.shape[1] > 1
    if lone and not (named(found[0]) or names.is_numbered(found[0])):
        cause = f"has only one column that could hold intensities, {quoted(found[0], 20)}"
    elif not any(np.nan_to_num(row).any() for row in matrix.values):
        cause = "holds no value other than zero"
    else:
        return
    raise InputError(
        f"{sheet.name} {cause}.",
        f"Give the {'--sheet' if sheet.title else 'file'} with the peak table, or name the "
        "columns of values with --value-columns.",
    )


def _descriptor_rows(matrix: Matrix) -> list[int]:
    """The rows under the header that say something about each column."""
    sheet, kind, chosen = matrix.sheet, matrix.row_kind, matrix.chosen_rows
    rest = sorted(set(matrix.label_of) - set(matrix.rows))
    late = [row for row in rest if row > matrix.rows[0] and row not in chosen.descriptors]
    skipped = set(matrix.skipped)
    if chosen.values:
        # Other blocks describe nothing, but a few rows right under the header do.
        early = [row for row in rest if row < matrix.rows[0] and row not in chosen.descriptors]
        skipped.update(late, (row for row in early if not _holds_descriptors(matrix, row)))
    if skipped:
        lines = listed(sheet.line_numbers[row] for row in sorted(skipped))
        sheet.note(f"Rows of {sheet.name} that are not part of the matrix were skipped: {lines}.")
    if among := [matrix.label_of[row] for row in late if row not in skipped]:
        sheet.warn(
            f"Rows among the {kind}s were kept as metadata, going by their name or their "
            f"content: {listed(among)}. If they are {kind}s, give --value-rows or --{kind}s."
        )
    return [row for row in rest if row not in skipped]


def _holds_descriptors(matrix: Matrix, row: int) -> bool:
    if row > matrix.top + 20:
        return False
    cells = matrix.sheet.cells(row, matrix.columns[:50])
    return layout.is_text(cells) or headings.annotates(matrix.label_of[row], matrix.column_kind)


def _may_be_class(heading: str) -> bool:
    biological = key(heading) in ("treatment", "genotype", "phenotype", "diagnosis")
    return biological or not (names.is_measure(heading) or headings.annotates(heading, "sample"))


def _about_rows(
    sheet: Sheet,
    header: Sequence[str],
    rows: Sequence[int],
    label_of: dict[int, str],
    id_column: int | None,
    measured: Sequence[int],
    kind: str,
) -> pd.DataFrame:
    """The ids of the rows, and the columns that say something about them."""
    side = sorted(set(range(sheet.width)) - {id_column, *measured})
    texts = dict(zip(side, sheet.columns(rows, side), strict=True))
    for column, cells in texts.items():
        if column > measured[0] and not header[column] and any(cells):
            sheet.warn(f"Column {column + 1} has no heading, and was kept as metadata.")
    beside = [(header[column], cells) for column, cells in texts.items()]
    labels = [label_of[row] for row in rows]
    if id_column is not None and key(header[id_column]) in headings.FEATURE_COLUMNS["mz"]:
        beside.insert(0, (header[id_column], labels))
    if len(labels) > 1 and all(labels[:-1]) and not labels[-1]:
        sheet.warn(f"The last row of {sheet.name} has no id. If it holds totals, remove it.")
    return metadata(sheet, filled_ids(sheet, labels, kind[0].upper()), beside)


def _rows_below(sheet: Sheet, top: int) -> list[int]:
    rows = range(top + 1, len(sheet))
    if sheet.context.options.get("value_rows"):
        return list(rows)  # The other rows may have any width.
    width = checked_width(sheet, top)
    lone = (np.array(sheet.cell_counts[top + 1 :]) == 1) & (width > 1)
    if remarks := [sheet.line_numbers[rows[place]] for place in np.flatnonzero(lone)]:
        sheet.warn(f"Lines of {sheet.name} that have no separator were skipped: {listed(remarks)}.")
    return (np.flatnonzero(~lone) + top + 1).tolist()


def _id_column(
    sheet: Sheet, top: int, header: Sequence[str], rows: Sequence[int], kind: str
) -> int | None:
    first = layout.first_column(sheet, top)
    if layout.is_w4m(sheet):
        return first
    texts = layout.text_columns(sheet, top)
    id_headings = {*headings.IDS[kind], *headings.ANY_ID}
    titled = [i for i, name in enumerate(header) if key(name) in id_headings]
    options = list(dict.fromkeys([first, *titled, *texts[:5]]))
    cells = dict(zip(options, sheet.columns(rows, options), strict=True))
    if separate := sheet.context.metadata_tables.get(kind):
        counts = {column: separate.count(cells[column]) for column in options}
        if any(counts.values()):
            return max(options, key=counts.__getitem__)
    heading = header[first]
    if first in titled:
        return first
    flag = len(rows) > 2 and len(set(cells[first])) <= 2
    # A family of compounds may be written beside its first member only.
    sparse = 2 * cells[first].count("") > len(rows)
    if (first in texts or flag or sparse) and key(heading) not in headings.ROLES:
        # A group, a pathway or a flag may come before the ids.
        grouping = 2 * len(set(cells[first])) <= len(rows)
        unique = (c for c in options if c in texts and len(set(cells[c]) - {""}) > 0.9 * len(rows))
        column = next(unique, first) if grouping else first
        if column != first:
            sheet.note(f"The {kind} ids are in the column {quoted(header[column])}.")
        return column
    counter = cells[first] in ([str(n + start) for n in range(len(rows))] for start in (0, 1))
    if not heading and not counter:
        return first
    for column in options[1:]:
        fit = column in titled or (counter and column == first + 1) or not header[column]
        if fit and all(cells[column]) and 2 * len(set(cells[column])) > len(rows):
            sheet.note(f"The {kind} ids are in the column {quoted(header[column])}.")
            return column
    # A first column that is named like the second is a measurement too.
    following = header[first + 1 : first + 2]
    if heading and [headings.shape(heading)] == list(map(headings.shape, following)):
        return texts[0] if texts else None
    return first


def _about_columns(
    sheet: Sheet, top: int, below: Sequence[int], label_of: dict[int, str], columns: Sequence[int]
) -> list[tuple[str, list[str]]]:
    """The rows that say something about each column, above the header and below it."""
    about, skipped = [], []
    for row in range(top):
        cells = sheet.row(row)
        label = next(filter(None, reversed(cells[: columns[0]])), "")
        entries = [cells[column] for column in columns]
        filled = sum(map(bool, entries))
        if filled and (key(label) in headings.ROLES or (filled > 1 and 2 * filled > len(entries))):
            about.append((label, entries))
        else:
            skipped.append(sheet.line_numbers[row])
    if skipped:
        sheet.note(f"Lines above the header of {sheet.name} were skipped: {listed(skipped)}.")
    for row in below:
        cells = sheet.row(row)
        about.append((label_of[row], [cells[column] for column in columns]))
    return about


def _check_header(sheet: Sheet, found: Sequence[str], kind: str, known: set[str]) -> None:
    """Without a header, the first row of numbers would pass for the names of the samples."""
    if kind == "sample" and not known and all(map(notation.is_number, found)):
        sheet.warn(
            f"The injections of {sheet.name} are named by numbers, such as {quoted(found[0])}. "
            "Check that it has a header, and whether its rows are features or injections "
            "(--layout)."
        )
