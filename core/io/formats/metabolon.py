"""Metabolon's two generations of workbook.

The older has metabolites in rows (OrigScale), under rows that describe the samples. The newer,
the data tables, has samples in rows (Peak Area Data), and sheets that describe both.
"""

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from peaknorm.data import ids, notation
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import annotates, key
from peaknorm.io.reader import (
    PeakTable,
    Reader,
    chosen_ids,
    rename,
    rows_below,
    samples_in_rows,
    wide,
    workbook_sheets,
)
from peaknorm.messages import listed, quoted

_NAMES = ("biochemical", "biochemicalname", "chemicalname", "name", "metaboliteid", "compid")
_TELLING = {"biochemical", "biochemicalname", "compid", "superpathway", "pathwaysortorder"}
_SAMPLE_IDS = re.compile(r"(parent|client)?sample(name|id)|client(identifier|id)")
# The corner cell labels both its row and its column, as in "Group    HMDB_ID".
_JOINED = re.compile(r"(?i)(\S.{0,40}?)[\s/_.]+(HMDB(?:[ _.]?ID)?)")
_CHEM_ID = re.compile(r"X?(\d+)(?:\.0)?")
_BATCHES = re.compile(r".*runday.*|(lc|lcms)?(neg|polar|pos|posearly|poslate)")
_TYPES = {"experimental": "sample", "cmtrx": "pool", "mtrx": "referencePlasma"}
_TYPES |= {"prcs": "blank", "solv": "blank"}
# What has been done to a sheet's values, as its title tells, from the most to the least.
_PROCESSING = (("^log|logtrans", "logged"), ("imp", "imputed"), ("norm|scaled", "normalized"))
_MOST_SAMPLE_ROWS, _MOST_DESCRIPTORS = 150, 40


def _corner(sheet: Sheet) -> tuple[int, int] | None:
    """The older layout's header, and the column that labels the rows above it."""
    reach = range(min(sheet.width, _MOST_DESCRIPTORS))
    indented: dict[int, list[str]] = {}
    unindented = 0
    for top in range(min(len(sheet), _MOST_SAMPLE_ROWS)):
        cells = sheet.cells(top, reach)
        start = next((column for column, cell in enumerate(cells) if cell), 0)
        for column, labels in indented.items():
            if column <= start:
                continue
            signs = (
                key(cells[column]) in ("grouphmdb", "grouphmdbid"),
                bool(_TELLING.intersection(map(key, cells[: column + 1]))),
                any(map(_SAMPLE_IDS.fullmatch, labels)),
            )
            if sum(signs) > 1:
                return top, column
        if any(cells[start + 1 :]):
            indented.setdefault(start, []).append(key(cells[start]))
        unindented += not start
        if unindented > 10:
            break
    return None


def _read_older(sheet: Sheet, top: int, label: int) -> PeakTable:
    header = sheet.row(top)
    rows = [row for row in map(sheet.row, range(top)) if row[label] and any(row[label + 1 :])]
    right = range(label + 1, sheet.width)
    columns = [i for i in right if any(row[i] for row in rows)]
    if added := [quoted(header[i]) for i in sorted(set(right) - set(columns)) if header[i]]:
        sheet.warn(
            "These columns have no sample id above them, so they are not read as injections: "
            f"{listed(added)}."
        )
    about = [(row[label], [row[i] for i in columns]) for row in rows]
    candidates = [about[0][1], *(c for title, c in about if _SAMPLE_IDS.fullmatch(key(title)))]
    names = chosen_ids(sheet, sorted(candidates, key=lambda c: len(set(c) - {""}) < len(c)))
    joined = _JOINED.fullmatch(header[label])
    about.append((joined[1] if joined else "", [header[i] for i in columns]))
    keys = [key(heading) for heading in header[: label + 1]]
    _settle_thousands(sheet, top, label + 1)
    table = wide(
        sheet,
        top,
        dict(zip(columns, names, strict=True)),
        range(sheet.width),
        next((keys.index(name) for name in _NAMES if name in keys), None),
        about=[(title, cells) for title, cells in about if cells != names and any(cells)],
    )
    rename(table.features, {"mass": "mz"} | ({key(joined[0]): joined[2]} if joined else {}))
    return table


def _settle_thousands(sheet: Sheet, top: int, first: int) -> None:
    """Areas are whole counts that may be written as 98,551, unless other cells speak against it."""
    if sheet.decimal_mark or sheet.separator == ";":
        return
    rows = map(sheet.row, range(top + 1, min(top + 50, len(sheet))))
    votes = notation.votes(cell for row in rows for cell in row[first : first + 500] if "," in cell)
    if votes[","] and not votes["comma"]:
        sheet.decimal_mark = "point"
        sheet.note(
            f"In {sheet.name} commas were taken to mark thousands. If they mark decimals, give "
            "--decimal comma."
        )


def _annotation_sheet(sheet: Sheet) -> Sheet | None:
    for other in workbook_sheets(sheet):
        # The sheet that explains the headings has CHEM ID too, but alone in its row.
        if any(other.find("chemid", name) is not None for name in ("chemicalname", "compid")):
            return other
    return None


def _described(sheet: Sheet | None, heading: str) -> tuple[list[str], dict[str, list[str]]]:
    """The other headings of a sheet of descriptions, and the cells under them for each id."""
    top = sheet.find(heading) if sheet else None
    if sheet is None or top is None:
        return [], {}
    column = sheet.head_keys[top].index(heading)
    header, *rows = map(sheet.row, range(top, len(sheet)))
    del header[column]
    return header, {row[column]: row[:column] + row[column + 1 :] for row in rows}


def _id_cell(sheet: Sheet) -> tuple[int, int] | None:
    """The row and the column of the heading of a data table's ids, which R leaves empty."""
    if (top := sheet.find("parentsamplename")) is not None:
        return top, sheet.head_keys[top].index("parentsamplename")
    if sheet.title and len(sheet) and not sheet.head[0][0]:
        annotated = _described(_annotation_sheet(sheet), "chemid")[1]
        header = [cell for cell in sheet.head[0] if cell]
        if 2 * sum(cell in annotated for cell in header) > len(header):
            return 0, 0
    return None


def _chemicals(sheet: Sheet) -> dict[int, str]:
    """The columns of a data table that are headed by a CHEM_ID. Empty for any other sheet."""
    if (corner := _id_cell(sheet)) is None:
        return {}
    header = sheet.row(corner[0])
    found = {i: match[1] for i, cell in enumerate(header) if (match := _CHEM_ID.fullmatch(cell))}
    if not found:
        annotated = _described(_annotation_sheet(sheet), "chemid")[1]
        found = {i: cell for i, cell in enumerate(header) if cell and cell in annotated}
        found.pop(corner[1], None)
    return found if 2 * len(found) >= sum(map(bool, header)) - 1 else {}


def _joined(
    sheet: Sheet | None, heading: str, names: Sequence[str]
) -> list[tuple[str, Sequence[str]]]:
    header, rows = _described(sheet, heading)
    if sheet and (absent := [name for name in names if name not in rows]):
        sheet.warn(f"{sheet.name} has no row for {listed(map(quoted, absent))}.")
    columns = [
        (title, [rows[name][column] if name in rows else "" for name in names])
        for column, title in enumerate(header)
    ]
    return [(title, cells) for title, cells in columns if any(cells)]


def _sample_sheet(sheet: Sheet) -> Sheet | None:
    keyed = [s for s in workbook_sheets(sheet) if s.find("parentsamplename") is not None]
    return next((s for s in keyed if "meta" in key(s.title) and not _chemicals(s)), None)


def _is_stray(sheet: Sheet, heading: str, cells: list[str]) -> bool:
    """Whether a column without a CHEM_ID could be a metabolite all the same."""
    name = key(heading)
    if annotates(heading, "sample") or _SAMPLE_IDS.fullmatch(name) or _BATCHES.fullmatch(name):
        return False
    if 2 * sum(map(notation.is_number, cells)) <= sum(map(bool, cells)):
        return False
    return heading not in _described(_sample_sheet(sheet), "parentsamplename")[0]


def _read_newer(sheet: Sheet) -> PeakTable:
    corner, chemicals = _id_cell(sheet), _chemicals(sheet)
    if corner is None or not chemicals:
        raise InputError(
            f"{sheet.name} is in neither of Metabolon's layouts.",
            "Give the sheet as it was delivered, or give --file-format table.",
        )
    top, id_column = corner
    header, rows = sheet.row(top), rows_below(sheet, top)
    others = [column for column in range(sheet.width) if column not in chemicals]
    texts = dict(zip(others, sheet.columns(rows, others), strict=True))
    parents = texts.pop(id_column)
    # Beyond an empty column, numbers with no heading are someone's own calculations.
    end = max(chemicals) + 1
    if end in texts and not header[end] and not any(texts[end]):
        aside = [column for column in texts if column > end and not header[column]]
        if filled := [column + 1 for column in aside if any(texts[column])]:
            sheet.warn(f"Columns of {sheet.name} with no heading were left out: {listed(filled)}.")
        texts = {column: cells for column, cells in texts.items() if column not in aside}
    for column, cells in texts.items():
        if column > id_column and _is_stray(sheet, header[column], cells):
            raise InputError(
                f"{sheet.name}, column {column + 1}, holds numbers, but "
                f"{quoted(header[column], 25)} is no CHEM_ID.",
                "Correct its heading, or move it to the left of PARENT_SAMPLE_NAME.",
            )
    about = {header[column]: cells for column, cells in texts.items()}
    about |= {t: list(c) for t, c in _joined(_sample_sheet(sheet), "parentsamplename", parents)}
    clients = [cells for title, cells in about.items() if _SAMPLE_IDS.fullmatch(key(title))]
    names = chosen_ids(sheet, [parents, *clients])
    if names != parents:
        about["PARENT_SAMPLE_NAME"] = parents
    _settle_thousands(sheet, top, min(chemicals))
    return samples_in_rows(
        sheet,
        dict(zip(rows, names, strict=True)),
        chemicals,
        about=about,
        annotations=_joined(_annotation_sheet(sheet), "chemid", list(chemicals.values())),
    )


def _recognises(sheet: Sheet) -> bool:
    # With its columns moved about, the older layout is refused rather than taken as a plain table.
    return bool(_chemicals(sheet) or _corner(sheet) or sheet.find("biochemical", "grouphmdbid"))


def _processing(sheet: Sheet) -> str | None:
    title = key(sheet.title or "")
    return next((done for pattern, done in _PROCESSING if re.search(pattern, title)), None)


def _rank(sheet: Sheet) -> int:
    if done := _processing(sheet):
        return 2 + ("normalized", "imputed", "logged").index(done)
    return 0 if re.search("origscale|peakarea", key(sheet.title)) else 1


def read(sheet: Sheet) -> PeakTable:
    corner = _corner(sheet)
    _keep_added_sheets(sheet)
    table = _read_older(sheet, *corner) if corner else _read_newer(sheet)
    if done := _processing(sheet):
        advice = " Give --scale ln." if done == "logged" else ""
        sheet.warn(f"{sheet.name} holds values that Metabolon has already {done}.{advice}")
    for heading in table.samples:
        if key(heading) == "sampletype":
            types = [_TYPES.get(key(label), label) for label in table.samples[heading]]
            table.samples[heading] = pd.Series(types, table.samples.index, object)
    _name_batch(sheet, table.samples)
    for kind, given in _own_tables(sheet).items():
        names = ids.as_text((table.samples if kind == "sample" else table.features).index)
        if 2 * given.count(names) < len(names):
            _forget(sheet, kind)
    return table


def _name_batch(sheet: Sheet, samples: pd.DataFrame) -> None:
    """Each arm of the platform is run apart, and may divide the samples in its own way."""
    filled = [heading for heading in samples if samples[heading].notna().any()]
    columns = [str(heading) for heading in filled if _BATCHES.fullmatch(key(heading))]
    if not columns or "batch" in map(key, filled):
        return
    agree = len({tuple(pd.factorize(samples[heading])[0]) for heading in columns}) == 1
    days = [heading for heading in columns if key(heading) == "runday"]
    if agree or days:
        samples["batch"] = samples[(days or columns)[0]]
        sheet.note(f"The batch is taken from {quoted((days or columns)[0])}.")
    if not agree:
        sheet.warn(
            f"The columns {listed(map(quoted, columns))} divide the samples into different "
            "batches. Correct each platform apart, and name its column with --batch."
        )


def _own_tables(sheet: Sheet) -> dict[str, Any]:
    """The separate tables for which --samples or --features names this very workbook."""
    tables = sheet.context.metadata_tables
    return {kind: t for kind, t in tables.items() if t.candidates[0].sheet.path == sheet.path}


def _keep_added_sheets(sheet: Sheet) -> None:
    """Metabolon's own sheets are read here, so only those that someone added remain separate."""
    used = (_sample_sheet(sheet), _annotation_sheet(sheet))
    for kind, given in _own_tables(sheet).items():
        given.candidates = [
            c for c in given.candidates if c.sheet not in used and not _recognises(c.sheet)
        ]
        if not given.candidates:
            _forget(sheet, kind)


def _forget(sheet: Sheet, kind: str) -> None:
    del sheet.context.metadata_tables[kind]
    sheet.note(f"A Metabolon workbook describes its own {kind}s, and needs no --{kind}s.")


READER = Reader("metabolon", "Metabolon", _recognises, read, _rank)
