"""Nightingale Health's NMR results, as a workbook or as CSV. Samples are in rows."""

import re
from collections.abc import Sequence

from peaknorm.data import notation
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader, rows_below, samples_in_rows, workbook_sheets
from peaknorm.messages import listed, quoted

# The rows between the header and the first sample. In older files the units have no label.
_LABELS = {"": "unit", "unit": "unit", "units": "unit", "success": "Success %"}
_MERGED_LABELS = {"group": "Group", "subgroup": "Subgroup"}
# TAG is a value that quality control rejected, and NDEF a ratio that is not defined.
_MISSING = re.compile("TAG|NDEF")
_SUBCLASS = re.compile(r"(xxl|xl|l|m|s|xs)(vldl|ldl|hdl)(p|l|pl|c|ce|fc|tg)")
# The CSV has no row of units to show which columns are biomarkers, so their names must.
_BIOMARKER = re.compile(
    r"(((xxl|xl|l|m|s|xs)?(vldl|ldl|hdl[23]?)|idl|total|serum|nonhdl|remnant|clinicalldl)"
    r"(p|l|pl|c|ce|fc|tg|d|size|fa|bcaa)|estc|freec|totpg|phosphoglyc|tg(by)?pg|pc|sm|totcho|dag"
    r"|dagtg|cholines|phosphatidylc|sphingomyelins|apob|apoa1|apob(by)?apoa1|totfa|falen|unsat"
    r"|unsaturation|(omega[36]|faw[36]|pufa|mufa|sfa|c?la|dha)(fa)?|pufa(by)?mufa"
    r"|omega6(by)?omega3|ala|gln|gly|his|ile|leu|val|phe|tyr|glc|glucose|lac|lactate|pyr|pyruvate"
    r"|cit|citrate|glol|glycerol|bohbut|bohbutyrate|ace|acetate|acace|acetoacetate|acetone|crea"
    r"|creatinine|alb|albumin|gp|glyca)(pct|percent)?"
)


def _corner(sheet: Sheet) -> tuple[int, int] | None:
    """The row and the column of the heading of the sample ids."""
    top = sheet.find("sampleid")
    return None if top is None else (top, sheet.head_keys[top].index("sampleid"))


def _recognises(sheet: Sheet) -> bool:
    corner = _corner(sheet)
    # The sheet of tags has the layout of the results.
    if corner is None or sheet.find("tagsperbiomarker") is not None or "tags" in key(sheet.title):
        return False
    top, column = corner
    names = [name for name in sheet.head_keys[top][column + 1 :] if name]
    below = sheet.columns(range(top + 1, min(top + 6, len(sheet))), [column])[0]
    if names and "success" in map(key, below):
        return True
    subclasses = sum(bool(_SUBCLASS.fullmatch(name)) for name in names)
    return subclasses >= 3 and 2 * sum(bool(_BIOMARKER.fullmatch(n)) for n in names) > len(names)


def read(sheet: Sheet) -> PeakTable:
    corner = _corner(sheet)
    if corner is None:
        raise InputError(f"{sheet.name} has no column Sample id.", "Check --file-format.")
    top, id_column = corner
    header, rows = sheet.row(top), rows_below(sheet, top)
    names = dict(zip(rows, sheet.columns(rows, [id_column])[0], strict=True))
    labelled = {}
    for row in rows[:6]:
        label = (_LABELS | _MERGED_LABELS).get(key(names[row]))
        if label is None or (not names[row] and _has_numbers(sheet, row, id_column)):
            break
        labelled[label] = sheet.row(row)
        del names[row]
    names = {
        row: name for row, name in names.items() if name or _has_numbers(sheet, row, id_column)
    }
    columns = _biomarkers(sheet, header, id_column, list(labelled.values()))
    above = sheet.row(top - 1) if top and labelled else [""] * sheet.width
    annotations = {label: [cells[i] for i in columns] for label, cells in labelled.items()}
    if "Group" in annotations:
        # A group is written over its first biomarker only.
        groups = annotations["Group"]
        for place in range(1, len(groups)):
            groups[place] = groups[place] or groups[place - 1]
    if all(above[i] for i in columns):
        annotations["name"] = [above[i] for i in columns]
    others = sorted(set(range(sheet.width)) - {id_column, *columns})
    titles = [" ".join((header[i] or above[i]).split()) for i in others]
    return samples_in_rows(
        sheet,
        names,
        {column: header[column] for column in columns},
        about=[
            *zip(titles, sheet.columns(names, others), strict=True),
            *_quality_tags(sheet, list(names.values())),
        ],
        annotations=annotations,
        missing=_MISSING,
    )


def _has_numbers(sheet: Sheet, row: int, id_column: int) -> bool:
    return any(map(notation.is_number, sheet.row(row)[id_column + 1 :]))


def _biomarkers(
    sheet: Sheet, header: list[str], id_column: int, labelled: list[list[str]]
) -> list[int]:
    named = [column for column in range(id_column + 1, sheet.width) if header[column]]
    columns = [
        column
        for column in named
        if any(cells[column] for cells in labelled) or _BIOMARKER.fullmatch(key(header[column]))
    ]
    if aside := [quoted(header[column]) for column in sorted(set(named) - set(columns))]:
        sheet.warn(
            f"These are not known as Nightingale's biomarkers, and were kept as sample metadata: "
            f"{listed(aside, 8)}. If they are, give --file-format table."
        )
    return columns


def _quality_tags(sheet: Sheet, names: Sequence[str]) -> list[tuple[str, list[str]]]:
    """The tags that any sample has, from the sheet of quality control tags and notes."""
    for other in workbook_sheets(sheet):
        corner = _corner(other)
        if key(other.title).startswith("qualitycontrol") and corner and corner[0]:
            top, id_column = corner
            rows = {row[id_column]: row for row in map(other.row, range(top + 1, len(other)))}
            tags = [
                (title, [rows[name][column] if name in rows else "" for name in names])
                for column, title in enumerate(other.row(top - 1))
                if column > id_column and title
            ]
            return [(title, cells) for title, cells in tags if set(cells) - {"", "0"}]
    return []


READER = Reader("nightingale", "Nightingale", _recognises, read)
