"""A header in two steps, as in BinBase's sheets.

Rows at the top name and describe the injections, and are labelled in the last column of
descriptors. The descriptors' own headings stand in the row under them, with none over the values.
"""

from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.plain import layout, other_layouts
from peaknorm.io.reader import PeakTable, chosen_ids, rows_below, wide


def read(sheet: Sheet) -> PeakTable | None:
    """None if the sheet is laid out otherwise."""
    starts = [next((i for i, cell in enumerate(row) if cell), 0) for row in sheet.head]
    label = starts[0] if starts else 0
    top = next((row for row, start in enumerate(starts) if start < label), None)
    if top is None or top + 1 == len(sheet) or set(starts[:top]) != {label}:
        return None
    header, above = sheet.head[top], sheet.head[:top]
    left = header[starts[top] : label + 1]
    columns = [
        column
        for column in range(label + 1, sheet.width)
        if above[0][column] and not headings.annotates(above[0][column], "feature")
    ]
    about = [(row[label], [row[column] for column in columns]) for row in above]
    distinct = [cells for _, cells in about if len(set(cells) - {""}) == len(columns) > 1]
    if (
        not distinct
        or any(header[column] for column in columns)
        or not all(layout.is_text([heading]) for heading in left)
        or not any(headings.annotates(heading, "feature") for heading in left)
    ):
        return None
    other_layouts.check_headings(sheet, 0, above[0], columns)
    names = chosen_ids(sheet, distinct)
    sheet.note(f"The rows above row {sheet.line_numbers[top]} name and describe the injections.")
    return wide(
        sheet,
        top,
        dict(zip(columns, names, strict=True)),
        range(sheet.width),
        starts[top],
        rows=rows_below(sheet, top),
        about=[(title, cells) for title, cells in about if cells is not names],
    )
