"""Tell a table's measurements from the rows and columns that describe them."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from peaknorm.data import ids, notation
from peaknorm.data.notation import Kind
from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.cells.numbers import Kinds
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.metadata_table import checked_width
from peaknorm.io.plain import layout, unknown_columns
from peaknorm.io.reader import PeakTable, filled_ids, metadata
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Mask

_MAX_TEXT_ROWS = 200


def read_body(
    sheet: Sheet,
    top: int,
    row_kind: str = "feature",
    annotations: Iterable[int] = (),
    id_column: int | None = None,
) -> PeakTable:
    """Read the table under the header `top`. A format may know some columns already."""
    column_kind, known = headings.OTHER_KIND[row_kind], set(annotations)
    header, rows = layout.header_cells(sheet, top), _rows_below(sheet, top)
    if id_column is None:
        id_column = _id_column(sheet, top, header, rows, row_kind)
    labels = sheet.columns(rows, [id_column])[0] if id_column is not None else [""] * len(rows)
    label_of = dict(zip(rows, labels, strict=True))

    # First by name, but whatever a separate table lists is a measurement, whatever its name.
    listed_columns = _listed(sheet, header, column_kind)
    listed_rows = _listed(sheet, labels, row_kind)
    columns = [
        column
        for column, name in enumerate(header)
        if column != id_column
        and column not in known
        and (name in listed_columns or (name and not headings.annotates(name, row_kind)))
    ]
    measured = [
        row
        for row, name in label_of.items()
        if name in listed_rows or not headings.annotates(name, column_kind)
    ]

    class_row = row_kind == "feature" and not known and layout.has_class_row(sheet, top)
    if class_row and measured[:1] == [top + 1] and labels[0] not in listed_rows:
        del measured[0]
        sheet.warn(
            f"The row {quoted(labels[0])} was taken as the class, as in MetaboAnalyst. "
            "If it is a feature, list the features with --features."
        )

    # Then by content.
    values, kinds = sheet.scan(measured, columns)
    names = [header[column] for column in columns]
    protected = np.array([name in listed_columns for name in names], dtype=bool)
    keep_columns = _number_columns(sheet, names, kinds, protected)
    keep_rows = ~_text_rows(kinds, keep_columns)
    for place in np.flatnonzero(~keep_rows).tolist():
        keep_rows[place] = label_of[measured[place]] in listed_rows
    if measured and not label_of[measured[0]] and (kinds[0, keep_columns] == Kind.MISSING).all():
        keep_rows[0] = False  # Units, under the headings of the annotations.
    keep_columns &= ~unknown_columns.find(
        sheet, names, values, keep_columns, protected, column_kind, second=columns[:1] == [1]
    )
    if not (keep_rows.all() and keep_columns.all()):
        kept = np.ix_(keep_rows, keep_columns)
        values, kinds = values[kept], kinds[kept]
        measured = [row for row, keep in zip(measured, keep_rows, strict=True) if keep]
        columns = [column for column, keep in zip(columns, keep_columns, strict=True) if keep]
    if not values.size:
        raise InputError(
            f"{sheet.name} holds no table of intensities.",
            "Check that the files are not swapped."
            if sheet.context.metadata_tables
            else "Give the peak table here; a sample table goes with --samples.",
        )
    sheet.require_numbers(measured, columns, kinds)
    del kinds

    by_row = _about_rows(sheet, header, measured, label_of, id_column, columns, row_kind)
    names = [header[column] for column in columns]
    _check_header(sheet, names, column_kind, listed_columns)
    described = sorted(set(rows) - set(measured))
    if late := [label_of[row] for row in described if row > measured[0]]:
        sheet.warn(
            f"Rows among the {row_kind}s were kept as metadata, going by their name or their "
            f"text: {listed(late)}. If they are {row_kind}s, list them with --{row_kind}s."
        )
    by_column = metadata(sheet, names, _about_columns(sheet, top, described, label_of, columns))
    # What the format defines needs no word; what was judged by its name or content does.
    defined = {name for column, name in enumerate(header) if column in known}
    for what, table, kind in (("columns", by_row, row_kind), ("rows", by_column, column_kind)):
        if judged := [name for name in table.columns if name not in defined]:
            sheet.note(f"These {what} describe the {kind}s: {listed(judged, 20)}.")
    if row_kind == "feature":
        if class_row and list(by_column) == labels[:1] and _may_be_class(labels[0]):
            by_column["class"] = by_column.iloc[:, 0]
        return PeakTable(values, by_column, by_row)
    if list(by_row) == header[1:2] and _may_be_class(header[1]):
        # MetaboAnalyst takes the second column as the class, whatever its heading.
        by_row["class"] = by_row.iloc[:, 0]
    return PeakTable(values.T, by_row, by_column)


def _may_be_class(heading: str) -> bool:
    biological = key(heading) in ("treatment", "genotype", "phenotype", "diagnosis")
    return biological or not headings.annotates(heading, "sample")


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
    if first in titled or (first in texts and key(heading) not in headings.ROLES):
        return first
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


def _listed(sheet: Sheet, names: Sequence[str], kind: str) -> set[str]:
    """Those of the names that the separate table of that kind has a row for."""
    separate = sheet.context.metadata_tables.get(kind)
    return ids.among(names, separate.names(names)) - {""} if separate else set()


def _number_columns(sheet: Sheet, names: Sequence[str], kinds: Kinds, protected: Mask) -> Mask:
    """A column with a few words in it stays, to be refused: it is a sample with a bad cell."""
    texts = np.count_nonzero((kinds == Kind.TEXT.value), axis=0)
    numbers = len(kinds) - texts - np.count_nonzero((kinds == Kind.MISSING.value), axis=0)
    keep = protected | ((numbers > 0) & (numbers >= texts))
    places = np.flatnonzero(keep).tolist()
    shapes = {headings.shape(names[place]) for place in places}
    for place in np.flatnonzero(~keep).tolist() if places else ():
        name, inside = names[place], places[0] < place < places[-1]
        alike = headings.shape(name) in shapes or headings.names_an_injection(name)
        if texts[place]:
            keep[place] = headings.shape(name) in shapes or (inside and numbers[place] > 0)
            if not keep[place] and (numbers[place] or inside):
                sheet.warn(f"The column {quoted(name)} is mostly text, and was kept as metadata.")
        else:
            # An empty column is a failed injection, or an annotation that nobody filled in.
            numbered = "0" in headings.shape(name)
            keep[place] = alike or inside or numbered or layout.is_w4m(sheet)
    return keep


def _text_rows(kinds: Kinds, columns: Mask) -> Mask:
    """Rows with words and no number. Many of them are a fault, to be refused cell by cell."""
    words = np.count_nonzero((kinds == Kind.TEXT.value) & columns, axis=1)
    missing = np.count_nonzero((kinds == Kind.MISSING.value) & columns, axis=1)
    width = np.count_nonzero(columns)
    textual: Mask = (words > 0) & (words + missing == width)
    # One word among missing values is a bad cell, unless the row lies right under the header.
    textual[1:] &= 2 * words[1:] > width
    return textual if textual.sum() <= _MAX_TEXT_ROWS else np.zeros_like(textual)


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


def _check_header(sheet: Sheet, names: Sequence[str], kind: str, known: set[str]) -> None:
    """Without a header, the first row of numbers would pass for the names of the samples."""
    if kind == "sample" and not known and all(map(notation.is_number, names)):
        sheet.warn(
            f"The injections of {sheet.name} are named by numbers, such as {quoted(names[0])}. "
            "Check that it has a header, and which way up it is (--layout)."
        )
