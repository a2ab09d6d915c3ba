"""Where a plain table's header is, and which way up the table lies."""

import re
from collections.abc import Sequence

import numpy as np

from peaknorm.data import ids, notation
from peaknorm.errors import InputError
from peaknorm.io import headings
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.metadata_table import lacks_corner
from peaknorm.numerics import Floats

LAYOUTS = {"features-in-rows": "feature", "samples-in-rows": "sample"}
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


def text_columns(sheet: Sheet, top: int) -> list[int]:
    """Columns near either edge that begin with text."""
    rows = sheet.head[top + 1 :] or [sheet.row(top)]
    edges = sorted({*range(min(sheet.width, 30)), *range(max(sheet.width - 30, 0), sheet.width)})
    return [column for column in edges if _is_text([row[column] for row in rows[-6:]])]


def _is_text(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not notation.is_missing(cell)]
    return 2 * sum(map(notation.is_number, filled)) < len(filled)


def has_class_row(sheet: Sheet, top: int) -> bool:
    """MetaboAnalyst's samples in columns: under `Sample`, a row of classes with any heading."""
    if top + 2 >= len(sheet) or key(sheet.row(top)[0]) not in headings.IDS["sample"]:
        return False
    levels, following = (sheet.row(row)[1:] for row in (top + 1, top + 2))
    if _is_text(levels):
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
    rows = sheet.head[top:] or [sheet.row(top)]
    return (
        min(next(i for i, cell in enumerate([*row, "end"]) if cell) for row in rows) % sheet.width
    )


def kind_of_rows(sheet: Sheet, top: int) -> str:
    """Either feature or sample. Unless the user or the ids decide, the reason is given."""
    if layout := sheet.context.options.get("layout"):
        return LAYOUTS[layout]
    header, first = header_cells(sheet, top), first_column(sheet, top)
    for kind in ("sample", "feature"):
        if key(header[first]) == key(headings.W4M[kind]) and not _has_measurements(header, kind):
            raise InputError(
                f"{sheet.name} is given as the matrix, but is a {kind} table.",
                "Check that the files are not swapped; --layout reads it as a matrix anyway.",
            )
    if decided := _by_ids(sheet, top, header, first):
        return decided
    known = {*headings.IDS["sample"], *headings.IDS["feature"]}
    texts = [] if known.isdisjoint(map(key, header)) else text_columns(sheet, top)
    titled = [i for i in texts if key(header[i]) in known and first not in texts]
    corner = titled[0] if titled else first
    labels = sheet.columns(range(top + 1, min(len(sheet), top + 2000)), [corner])[0]
    others = [name for i, name in enumerate(header) if i != corner and i >= first]
    kind, reason, sure = _by_headings(sheet, top, [header[corner], *others], labels)
    other = next(name for name, rows in LAYOUTS.items() if rows != kind)
    (sheet.note if sure else sheet.warn)(
        f"{kind.capitalize()}s were taken to be in rows, as {reason}. If they are not, give "
        f"--layout {other}."
    )
    return kind


def _has_measurements(header: Sequence[str], kind: str) -> bool:
    return sum(not headings.annotates(name, kind) for name in header) > 30


def _by_ids(sheet: Sheet, top: int, header: Sequence[str], first: int) -> str | None:
    for kind, separate in sheet.context.metadata_tables.items():
        across = separate.count(header[first + 1 :])
        if across >= len(header) - first - 1 and is_w4m(sheet) and kind == "sample":
            return "feature"
        columns = sorted({first, *text_columns(sheet, top)[:3]})
        down = max(map(separate.count, sheet.columns(range(top + 1, len(sheet)), columns)))
        # Numbered ids can fit both sides, and then only a perfect fit on one side tells.
        if across and down:
            size = len(separate.names(header))
            across, down = across == size == len(header) - 1, down == size == len(sheet) - top - 1
        if bool(across) != bool(down):
            rows = kind if down else headings.OTHER_KIND[kind]
            if rows == "sample":
                sheet.note("The ids show that samples are in rows.")
            return rows
    return None


def _by_headings(
    sheet: Sheet, top: int, header: Sequence[str], labels: Sequence[str]
) -> tuple[str, str, bool]:
    """The kind of the rows, why, and whether that is good evidence."""
    across, corner = set(map(key, header)), key(header[0])
    down = set(map(key, labels[:10])).union(*(sheet.head_keys[row] for row in range(top)))
    coordinates = {*headings.FEATURE_COLUMNS["mz"], *headings.FEATURE_COLUMNS["rt"]}
    if across & headings.RUN_DESIGN or down & coordinates:
        return "sample", "the headings show", True
    if across & coordinates or down & headings.ROLES:
        return "feature", "the headings show", True
    names = [name for name in header[1:] if not headings.annotates(name, "sample")]
    in_header, in_rows = map(headings.share_of_injections, (names, labels))
    if max(in_header, in_rows) > 5 * min(in_header, in_rows):
        return "feature" if in_header > in_rows else "sample", "names such as QC show", True
    if corner in headings.IDS["feature"] or corner == "datamatrix":
        return "feature", "the first heading suggests", True
    classes = len(header) > 2 and key(header[1]) in headings.SAMPLE_COLUMNS["class"]
    second = [row[len(row) - len(header) + 1 :][:1] for row in sheet.head[top + 1 :]]
    levels = [cell for cells in second for cell in cells]
    grouped = _is_text(levels) and 2 * len(set(levels)) <= len(levels)
    if corner in headings.IDS["sample"] and not (classes or grouped) and has_class_row(sheet, top):
        return "feature", "the second row looks like MetaboAnalyst's class", False
    if corner in headings.IDS["sample"]:
        return "sample", "the first heading suggests", classes or grouped
    if classes or grouped:
        # A class of lipids, or of patients? Samples tend to be numbered, and features named.
        shapes = [
            len(set(map(headings.shape, side))) / max(len(side), 1) for side in (names, labels)
        ]
        if shapes[1] < shapes[0] and not ids.repeated(labels):
            return "sample", "the second column looks like MetaboAnalyst's class", False
    return "feature", "nothing shows otherwise", False
