"""Where a plain table's header is, and which of its columns hold text."""

import re
from collections.abc import Sequence

import numpy as np

from peaknorm.data import notation
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.metadata_table import lacks_corner
from peaknorm.numerics import Floats

_COLUMNS_LOOKED_AT = 200


def is_w4m(sheet: Sheet) -> bool:
    return len(sheet) > 0 and sheet.columns([0], [0]) == [[headings.W4M["matrix"]]]


def find_header(sheet: Sheet) -> int:
    """Above the header there may be a title, export details, or rows about the columns."""
    if is_w4m(sheet):
        return 0
    filled = [sum(map(bool, row)) for row in sheet.head]
    enough = min(max(2, 0.6 * max(filled)), max(filled))
    # The first row of a table with many missing values can be its fullest but for the corner.
    full = [i for i, row in enumerate(sheet.head) if filled[i] + (not row[0]) >= enough]
    variety: dict[int, float] = {}
    for index in full:
        label, *cells = [cell for cell in sheet.head[index][:_COLUMNS_LOOKED_AT] if cell] or [""]
        distinct = {cell for cell in cells if not notation.is_missing(cell)}
        about_samples = key(label) in headings.ROLES | {"time"}
        repetitive = len(distinct) < len(cells) or not distinct
        if any(map(notation.is_number, cells)) and not about_samples:
            if variety or not repetitive or 2 * len(distinct) > len(cells):
                return max(variety, key=variety.__getitem__, default=index)
        elif not (about_samples and (repetitive or all(map(notation.is_number, cells)))):
            variety[index] = len(distinct) + (not sheet.head[index][0]) - 1.5 * about_samples
    return max(variety, key=variety.__getitem__, default=full[0])


def header_cells(sheet: Sheet, top: int) -> list[str]:
    header = sheet.row(top)
    return ["", *header[:-1]] if lacks_corner(sheet, top) else header


def first_rows(sheet: Sheet, top: int) -> list[list[str]]:
    """Some rows under the header, wherever in the file that is."""
    if len(sheet.head) >= min(len(sheet), top + 7):
        return sheet.head[top + 1 :]
    return [sheet.row(row) for row in range(top + 1, min(len(sheet), top + 13))]


def text_columns(sheet: Sheet, top: int) -> list[int]:
    """Columns near either edge that begin with text."""
    rows = first_rows(sheet, top) or [sheet.row(top)]
    edges = sorted({*range(min(sheet.width, 30)), *range(max(sheet.width - 30, 0), sheet.width)})
    return [column for column in edges if is_text([row[column] for row in rows[-6:]])]


def is_text(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not notation.is_missing(cell)]
    return 2 * sum(map(notation.is_number, filled)) < len(filled)


def has_class_row(sheet: Sheet, top: int) -> bool:
    """MetaboAnalyst's samples in columns: under `Sample`, a row of classes with any heading."""
    if top + 2 >= len(sheet) or key(sheet.row(top)[0]) not in headings.IDS["sample"]:
        return False
    levels, following = (sheet.row(row)[1:] for row in (top + 1, top + 2))
    if is_text(levels):
        return len(set(levels)) < len(levels) and not any(map(notation.is_number, levels))
    if not all(re.fullmatch(r"-?[0-9]{1,4}", cell) for cell in levels) or len(set(levels)) < 2:
        return False
    counts = all(re.fullmatch(r"[0-9]{1,2}", cell) and int(cell) <= 20 for cell in following)
    return are_codes(np.array(levels, dtype=float)) and not counts


def are_codes(values: Floats) -> bool:
    levels = np.unique(values)
    # MetaboAnalyst marks pairs as 1, -1, 2, -2 and so on.
    half = len(values) // 2
    paired = half > 1 and set(levels) == set(range(-half, half + 1)) - {0}
    return paired or (len(levels) <= half and set(levels) <= set(range(-1, 21)))


def first_column(sheet: Sheet, top: int) -> int:
    if is_w4m(sheet) and top == 0:
        return 0
    rows = [sheet.row(top), *first_rows(sheet, top)]
    return (
        min(next(i for i, cell in enumerate([*row, "end"]) if cell) for row in rows) % sheet.width
    )
