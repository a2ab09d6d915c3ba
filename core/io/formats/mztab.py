"""mzTab-M 2.0 and 2.1: abundances by assay, of small molecules (SML) or their features (SMF)."""

import re
from collections import defaultdict

from peaknorm.data import ids
from peaknorm.data.notation import is_missing
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.reader import PeakTable, Reader, wide

# A section's header line, and the prefix of its rows.
_SECTIONS = {"molecules": ("SMH", "SML"), "features": ("SFH", "SMF")}
_ASSAY = re.compile(r"abundance_(assay\[\d+\])", re.IGNORECASE)
_PARAMETER = re.compile(r'\[[^,\[\]]*,[^,]*,\s*("[^"]*"|[^,]*),\s*([^\]]*)\]')


def recognises(sheet: Sheet) -> bool:
    return any(row[0] == "mtd" for row in sheet.head_keys)


def read(sheet: Sheet) -> PeakTable:
    lines = defaultdict(list)
    for row, prefix in enumerate(sheet.columns(range(len(sheet)), [0])[0]):
        lines[prefix.upper()].append(row)
    facts = {
        name.lower(): value
        for name, value in zip(*sheet.columns(lines["MTD"], [1, 2]), strict=True)
        if value != "null"
    }
    present = [name for name, (head, body) in _SECTIONS.items() if lines[head] and lines[body]]
    if not present or facts.get("mztab-version", "").startswith("1"):
        raise InputError(
            f"{sheet.name} is mzTab, but has no small molecules of mzTab-M 2.", "Export mzTab-M."
        )
    # xcms fills in the features only, under one molecule that stands in for the section.
    if len(present) == 2 and len(lines["SML"]) == 1 and not _has_values(sheet, lines):
        present.reverse()
    head, body = _SECTIONS[sheet.choose(present)]
    header = sheet.row(lines[head][0])
    assays = {i: m[1].lower() for i, name in enumerate(header) if (m := _ASSAY.fullmatch(name))}
    table = wide(
        sheet,
        lines[head][0],
        {column: _name(assay, facts) for column, assay in assays.items()},
        [i for i, name in enumerate(header) if i and not name.lower().startswith("abundance_")],
        1,
        rows=lines[body],
        about=_about(list(assays.values()), facts),
    )
    table.features = table.features.mask(table.features == "null")
    if body == "SML" and "features" in present and "SMF_ID_REFS" in table.features:
        _add_coordinates(table, sheet, lines["SFH"][0], lines["SMF"])
    return table


def _has_values(sheet: Sheet, lines: dict[str, list[int]]) -> bool:
    cells = zip(sheet.row(lines["SMH"][0]), sheet.row(lines["SML"][0]), strict=True)
    return any(_ASSAY.fullmatch(name) and not is_missing(cell) for name, cell in cells)


def _references(text: str) -> list[str]:
    return [part.strip().lower() for part in re.split(r"[|,]", text) if part.strip()]


def _label(text: str) -> str:
    """A value may be a parameter: [vocabulary, accession, name, value]."""
    found = _PARAMETER.fullmatch(text)
    return (found[2] or found[1]).strip(' "') if found else text


def _name(assay: str, facts: dict[str, str]) -> str:
    runs = _references(facts.get(f"{assay}-ms_run_ref", "")) or [""]
    file = re.split(r"[/\\]", facts.get(f"{runs[0]}-location", ""))[-1]
    return facts.get(assay) or file or assay


def _about(assays: list[str], facts: dict[str, str]) -> dict[str, list[str]]:
    # In 2.1 each study variable is a level of one factor, which it calls a group.
    factors: dict[str, str] = {}
    for name, value in facts.items():
        owner, _, field = name.partition("-")
        if field == "study_variable_refs":
            factors |= dict.fromkeys(_references(value), _label(facts.get(owner, owner)))
        elif field in ("group_ref", "group_refs"):
            factors[owner] = _label(facts.get(value.lower(), value))
    known: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name, value in facts.items():
        owner, _, field = name.partition("-")
        if field == "assay_refs":
            for assay in _references(value):
                known[factors.get(owner, "class")][assay].append(_label(facts.get(owner, owner)))
        elif owner.startswith("assay") and field == "sample_ref":
            known["sourceSample"][owner].append(facts.get(value.lower(), value))
        elif owner.startswith("assay") and field.startswith(("custom", "parameter")):
            for heading, entry in _PARAMETER.findall(value):
                known[heading.strip(' "')][owner].append(entry.strip(' "'))
    return {name: [" | ".join(cells[assay]) for assay in assays] for name, cells in known.items()}


def _add_coordinates(table: PeakTable, sheet: Sheet, top: int, rows: list[int]) -> None:
    """A molecule has the m/z and retention time of its first feature."""
    header = [name.lower() for name in sheet.row(top)]
    firsts = [[*_references(text), ""][0] for text in ids.as_text(table.features["SMF_ID_REFS"])]
    for name in ("exp_mass_to_charge", "retention_time_in_seconds"):
        if name in header:
            pairs = zip(*sheet.columns(rows, [1, header.index(name)]), strict=True)
            cells = {feature: text for feature, text in pairs if text not in ("", "null")}
            table.features[name] = [cells.get(feature) for feature in firsts]


READER = Reader("mztab-m", "mzTab-M", recognises, read)
