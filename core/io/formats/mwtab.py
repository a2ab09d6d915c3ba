"""The Metabolomics Workbench's mwTab, as text: MS or NMR data, with factors and annotations."""

import re
from collections import defaultdict
from collections.abc import Iterable

from peaknorm.data import ids
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import W4M, key
from peaknorm.io.reader import PeakTable, Reader, metadata, wide

_DATA = ("MS_METABOLITE_DATA", "NMR_METABOLITE_DATA", "NMR_BINNED_DATA")


def recognises(sheet: Sheet) -> bool:
    return any(row[0].startswith("metabolomicsworkbench") for row in sheet.head_keys[:5])


def read(sheet: Sheet) -> PeakTable:
    firsts = sheet.columns(range(len(sheet)), [0])[0]
    marks = [first.upper() for first in firsts]

    def block(name: str) -> range:
        if f"{name}_START" not in marks:
            return range(0)
        start = marks.index(f"{name}_START") + 1
        if f"{name}_END" not in marks[start:]:
            raise InputError(f"{sheet.name} ends before {name}_END.", "Download it again.")
        return range(start, marks.index(f"{name}_END", start))

    data = next(filter(None, map(block, _DATA)), None)
    if data is None:
        raise InputError(
            f"{sheet.name} is mwTab, but has no block of data as text.",
            "Give the study's results file, or its mwTab text rather than JSON.",
        )
    injections = {i: name for i, name in enumerate(sheet.row(data[0])) if i and name}
    factors = [row for row in data[1:2] if marks[row] == "FACTORS"]
    rows = data[1 + len(factors) :]
    lines = [row for row, mark in enumerate(marks) if mark.startswith("SUBJECT_SAMPLE_FACTORS")]
    names = list(injections.values())
    about = _about(zip(*sheet.columns(lines, [1, 2, 3, 4]), strict=True), names)
    if factors and not any(about["class"]):
        cells = sheet.row(factors[0])
        about |= _about((("", name, cells[i], "") for i, name in injections.items()), names)
    table = wide(sheet, data[0], injections, (), 0, rows=rows, about=about)
    if described := block("METABOLITES"):
        wanted = [firsts[row] for row in rows]
        columns = _annotations(sheet, described, wanted)
        table.features = metadata(sheet, ids.as_text(table.features.index), columns)
    return table


def sample_sheet(sheet: Sheet) -> Sheet:
    """The factors as a sample table. An untargeted study keeps its matrix in another file."""
    columns = sheet.columns(range(len(sheet)), range(5))
    lines = [
        tuple(cells)
        for mark, *cells in zip(*columns, strict=True)
        if mark.upper().startswith("SUBJECT_SAMPLE_FACTORS") and cells[1]
    ]
    if not lines:
        raise InputError(
            f"{sheet.name} is mwTab, but has no lines of SUBJECT_SAMPLE_FACTORS.",
            "Give --samples the study's mwTab text rather than JSON.",
        )
    names = list(dict.fromkeys(line[1] for line in lines))
    about = _about(lines, names)
    table = Sheet(sheet.path, sheet.context)
    table.add_rows([[W4M["sample"], *about], *zip(names, *about.values(), strict=True)])
    return table


def _about(lines: Iterable[tuple[str, ...]], names: list[str]) -> dict[str, list[str]]:
    """A line has a subject, a sample, `name:value | ...` factors and `name=value; ...` details."""
    known: dict[str, dict[str, str]] = defaultdict(dict, {"class": {}})
    for subject, sample, factors, details in lines:
        known["class"][sample] = factors
        if subject.strip("-"):
            known["subject"][sample] = subject
        pairs = [part.partition(":") for part in factors.split("|")]
        for name, sign, value in (*pairs, *(part.partition("=") for part in details.split(";"))):
            if sign:
                known[name.strip()][sample] = "" if value.strip() == "-" else value.strip()
    return {heading: [cells.get(name, "") for name in names] for heading, cells in known.items()}


def _annotations(sheet: Sheet, block: range, wanted: list[str]) -> list[tuple[str, list[str]]]:
    """The two blocks often spell a name with different punctuation."""
    header, rows = sheet.row(block[0]), [sheet.row(row) for row in block[1:]]
    width = max(i for i, name in enumerate(header) if name) + 1
    if [row[0] for row in rows] != wanted:
        known: dict[str, list[str]] = {}
        for spell in (key, lambda name: re.sub(r"[,_]", "_", name), str):
            repeats = set(ids.repeated(spell(row[0]) for row in rows))
            table = {spell(row[0]): row for row in rows if spell(row[0]) not in repeats}
            known |= {name: table[spell(name)] for name in wanted if spell(name) in table}
        rows = [known.get(name, [""] * width) for name in wanted]
    return [(header[i], [row[i] for row in rows]) for i in range(1, width)]


READER = Reader("mwtab", "mwTab", recognises, read)
