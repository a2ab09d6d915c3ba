"""Biocrates MetIDQ and WebIDQ. Samples are in rows, among rows that describe the metabolites.

Several quantities may be stacked under the one header, each after a line of title.
"""

import re
from collections import Counter
from dataclasses import dataclass, field

import pandas as pd

from peaknorm.data import ids, notation
from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats.biocrates_limits import LIMIT, limits, plates_of
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader, chosen_ids, metadata, rename, samples_in_rows
from peaknorm.messages import counted, listed, quoted

_IDS = ("sampleidentification", "samplebarcode", "customersampleidentification")
_DESCRIPTORS = {
    *_IDS,
    *("platebarcode", "sampletype", "sampledescription", "submissionname", "collectiondate"),
    *("species", "material", "op", "orginfo", "plateproductionno", "platenote", "wellposition"),
    *("samplevolume", "runnumber", "injectionnumber", "measurementtime"),
}
# The first column of the common kits.
_FIRST_METABOLITES = {"c0", "ala", "ac00", "trigonelline", "ca", "aldosterone"}
# Both numbers count the repeats of one well. Neither is the order of the run.
_NAMES = {"injectionnumber": "repeatOfWell", "runnumber": "repeatOfPlate", "wellposition": "well"}
_NAMES |= {"sampletype": "Biocrates type"}
_TITLE = re.compile(r"#? ?(?:Met|Web)IDQ\S*[ |]*(.*)")
_QUANTITY = re.compile(r"(.{0,80}?) ?(?:\[([^\[\]]*)\]|(?:Target |No ?)?Normali[sz]ation|$)")
_PREFERRED = ("concentration", "analytepeakarea", "analyteintensity")
_LABEL = re.compile(r"(?i)class$|bio ?id$|op( \d.*)?$")
_SUMMARY = re.compile(r"(?i)(cv|rsd|sd|mean|median|average|total|sum)( ?[\[(]?%[\])]?)?")
_TIME = re.compile(r"(\d{4})[-./](\d\d)[-./](\d\d)[ T](\d\d:\d\d)(:\d\d)?")
_DERIVED = re.compile(r"(?i)indicator|^ratios?$")
_LIPIDS = re.compile(r"(?i)acyl|glyceri|lipid|ceramide|sphing|cholester|phosphatid|fatty")
# A concentration that could not be calculated, for want of a standard or a calibration line.
_MISSING = re.compile(r"(?i)-(infinity|∞)|no intercept|no interception|invalid")
# A peak was found, so these are no non-detects. In a code page that lacks ∞ it becomes ?.
_INFINITE = ("∞", "infinity", "?")
_USUAL_STATUS = re.compile(r"|na|valid|l?lo[dq]|uloq|threshold|semiquant|stdqclimit")


@dataclass
class _Rows:
    """What the rows under the header hold."""

    # The rows of samples under each title.
    blocks: dict[str, list[int]] = field(default_factory=dict)
    # The rows that describe the metabolites, each with its label.
    labelled: list[tuple[str, int]] = field(default_factory=list)


def _corner(sheet: Sheet) -> tuple[int, int] | None:
    """The header's row, and its last column of descriptors."""
    for top, keys in enumerate(sheet.head_keys):
        known = _DESCRIPTORS.intersection(keys)
        if len(known) < 2 or not known & {*_IDS, "platebarcode"}:
            continue
        last = max(column for column, name in enumerate(keys) if name in known)
        classes = [row.index("class") for row in sheet.head_keys[top + 1 :][:3] if "class" in row]
        if classes and classes[0] >= last:
            return top, classes[0]
        timed = keys[last] == "measurementtime" and len(known) > 2
        if timed or set(keys[last + 1 : last + 2]) & _FIRST_METABOLITES:
            return (top, last) if any(keys[last + 1 :]) else None
    return None


def _sorted_rows(sheet: Sheet, top: int, last: int) -> _Rows:
    found, title = _Rows(), ""
    unnamed: list[int] = []
    header, keys = sheet.row(top), sheet.head_keys[top][: last + 1]
    naming = [i for i, name in enumerate(keys) if name in (*_IDS, "platebarcode")]
    for row in range(len(sheet)):
        cells = sheet.cells(row, range(last + 1))
        if match := _TITLE.fullmatch(next(filter(None, cells), "")):
            title = match[1]
        label = next(filter(LIMIT.match, cells), "")
        label = label or (cells[last] if _LABEL.match(cells[last]) else "")
        names = [cells[i] for i in naming if cells[i]]
        if row <= top:
            continue
        if header[naming[0]] in cells:
            if sheet.row(row) != header:
                raise InputError(
                    f"{sheet.name}, row {sheet.line_numbers[row]}, starts a table with other "
                    "columns.",
                    "Save each table as a file of its own.",
                )
        elif _TIME.search(cells[last]):
            found.blocks.setdefault(title, []).append(row)
        elif label:
            found.labelled.append((label, row))
        # What has no values is the colour legend, or a further line of database ids.
        elif any(map(_is_value, sheet.row(row)[last + 1 :])):
            is_sample = names and not any(map(_SUMMARY.fullmatch, names))
            (found.blocks.setdefault(title, []) if is_sample else unnamed).append(row)
    if unnamed:
        numbers = listed(sheet.line_numbers[row] for row in unnamed)
        sheet.warn(f"In {sheet.name} these rows name no sample, and were left out: {numbers}.")
    return found


def _is_value(cell: str) -> bool:
    return bool(cell) and (notation.is_number(cell) or notation.is_missing(cell))


def _block(sheet: Sheet, blocks: dict[str, list[int]]) -> tuple[list[int], str, str]:
    """The rows of the chosen quantity, its name and its unit. Both are empty if not stated."""
    if not any(blocks):
        return blocks.get("", []), "", ""
    parts = {}
    for title in blocks:
        match = _QUANTITY.match(title)
        parts[title] = (match[1], match[2] or "") if match else (title, "")

    def rank(title: str) -> tuple[int, bool]:
        name = key(parts[title][0] or "concentration")
        return (*_PREFERRED, name).index(name), "targetnormali" in key(title)

    titles = sorted(blocks, key=rank)
    names = ids.made_unique([parts[title][0] or "Concentration" for title in titles])
    title = titles[names.index(sheet.choose(names))]
    if rank(title) == (0, True):
        sheet.note(f"The concentrations are already normalized: {quoted(title, 90)}.")
    if twins := [other for other in titles if other != title and parts[other] == parts[title]]:
        sheet.warn(f"The samples under {quoted(twins[0], 90)} were not read; see --quantity.")
    return blocks[title], *parts[title]


def _sample_type(label: str) -> str:
    name = key(label)
    if level := re.fullmatch(r"qclevel(\d)", name):
        # The kit's three levels are different materials, and none is a pool of the study.
        return f"referenceQC{level[1]}"
    if name.startswith("standard"):
        return "standard"
    return "blank" if name == "zerosample" else label


def _first_time(cell: str) -> str:
    """A sample is injected once for each method and polarity."""
    return min(
        (f"{y}-{m}-{d}T{hm}{s or ':00'}" for y, m, d, hm, s in _TIME.findall(cell)), default=""
    )


def _about(sheet: Sheet, columns: list[tuple[str, list[str]]]) -> dict[str, list[str]]:
    """What the descriptors say, under our names."""
    given = {key(heading): cells for heading, cells in columns}
    about = {}
    if "sampletype" in given:
        about["sampleType"] = list(map(_sample_type, given["sampletype"]))
        if levels := sorted({t for t in about["sampleType"] if t.startswith("referenceQC")}):
            sheet.note(
                f"The kit's QC levels are reference materials: {listed(levels)}. "
                "--qc-label makes one of them the QC."
            )
    if "platebarcode" in given and "batch" not in given:
        about["batch"] = ["+".join(plates_of(cell)) or cell for cell in given["platebarcode"]]
    if any(times := list(map(_first_time, given.get("measurementtime", [])))):
        about["acquisitionTime"] = times
    return about


def _names(sheet: Sheet, columns: list[tuple[str, list[str]]], count: int) -> list[str]:
    given = {key(heading): cells for heading, cells in columns}
    candidates = [given[name] for name in _IDS if name in given] or [[""] * count]
    # The kit's blank has a bar code, but may have no identification.
    first = [next(filter(None, cells), "") for cells in zip(*candidates, strict=True)]
    return list(chosen_ids(sheet, [first, *candidates]))


def _metabolites(
    sheet: Sheet, header: list[str], last: int, classes: list[str]
) -> tuple[list[int], list[int], list[int]]:
    """The columns of metabolites, of their statuses, and of what someone has added."""
    metabolites: list[int] = []
    statuses, added, derived = [], [], 0
    for column in range(last + 1, sheet.width):
        if header[column].lower().endswith((" status", ".status", "_status")):
            statuses += [column] if column - 1 in metabolites[-1:] else []
        elif _DERIVED.search(classes[column]) or header[column].startswith(("Sum of", "Ratio of")):
            derived += 1
        elif classes[column] or (header[column] and not any(classes)):
            metabolites.append(column)
        elif header[column]:
            added.append(column)
    if derived:
        sheet.note(
            f"Left out {counted(derived, 'metabolism indicator')}, since these are sums and "
            "ratios of other features."
        )
    if added:
        names = listed(quoted(header[column]) for column in added)
        sheet.warn(
            f"These columns have no metabolite class, and were kept as sample metadata: {names}."
        )
    if derived and not any(classes):
        sheet.warn("Without a Class row, other metabolism indicators are read as metabolites.")
    return metabolites, statuses, added


def _report_statuses(sheet: Sheet, rows: list[int], columns: list[int]) -> None:
    counts: Counter[str] = Counter()
    for row in rows:
        counts.update(sheet.cells(row, columns))
    flagged = {s: n for s, n in counts.most_common() if key(s) not in ("", "na", "valid")}
    if flagged:
        say = sheet.note if all(_USUAL_STATUS.fullmatch(key(s)) for s in flagged) else sheet.warn
        statuses = listed((f"{quoted(status)} {n}" for status, n in flagged.items()), 10)
        say(f"Values were read whatever their status. These statuses are not valid: {statuses}.")


def read(sheet: Sheet) -> PeakTable:
    corner = _corner(sheet)
    if corner is None:
        raise InputError(f"{sheet.name} has no Biocrates header.", "Check --file-format.")
    top, last = corner
    sheet.context.words.add_too_high(_INFINITE)
    header, found = sheet.row(top), _sorted_rows(sheet, top, last)
    rows, quantity, unit = _block(sheet, found.blocks)
    labelled = {key(label): row for label, row in reversed(found.labelled)}
    classes = sheet.row(labelled["class"]) if "class" in labelled else [""] * sheet.width
    metabolites, statuses, added = _metabolites(sheet, header, last, classes)
    descriptors = [*range(last + 1), *added]
    columns = [
        *zip((header[i] for i in descriptors), sheet.columns(rows, descriptors), strict=True)
    ]
    about = _about(sheet, columns)
    annotations = {
        "compoundClass": [classes[i] for i in metabolites],
        "lipidClass": [classes[i] if _LIPIDS.search(classes[i]) else "" for i in metabolites],
        "unit": [unit] * len(metabolites),
    }
    if "bioid" in labelled:
        annotations["Bio ID"] = sheet.cells(labelled["bioid"], metabolites)
    table = samples_in_rows(
        sheet,
        dict(zip(rows, _names(sheet, columns, len(rows)), strict=True)),
        {column: header[column] for column in metabolites},
        about=[(heading, cells) for heading, cells in columns if any(cells)],
        missing=_MISSING,
    )
    rename(table.samples, _NAMES)
    for name, cells in about.items():
        table.samples[name] = pd.Series([c or None for c in cells], table.samples.index, object)
    # Limits are concentrations, so they do not apply to an area or a ratio.
    scale = unit if key(quantity) in ("", "concentration") else quantity
    batches = about.get("batch", [])
    bounds = limits(sheet, found.labelled, metabolites, batches, scale)
    table.features = metadata(
        sheet,
        list(table.features.index),
        {name: cells for name, cells in (annotations | bounds).items() if any(cells)},
    )
    _report_statuses(sheet, rows, statuses)
    return table


READER = Reader("biocrates", "Biocrates", lambda sheet: _corner(sheet) is not None, read)
