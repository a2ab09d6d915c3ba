"""Thermo LipidSearch 4 and 5: each quantity has a column for each injection, as in Area[s1-2]."""

import re

import numpy as np
import pandas as pd

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.headings import key
from peaknorm.io.reader import PeakTable, Reader, chosen_ids, rename, rows_below, wide
from peaknorm.messages import counted

_IDS = ("lipidion", "lipidid", "lipidmolec", "lipidgroup", "lipid")
# R turns Area[s1-2] into Area.s1.2.
_KEYED = re.compile(r"([^\[\]]+)\[([^\[\]]+)\]|(.{1,30}?)\.([cs]\d*(?:\.\d+)?)\.", re.IGNORECASE)
_FILE = re.compile(r"#\[([^\[\]]+)\]:(.+)")
_KEY = re.compile(r"[cs]\d*-\d+")
_OF_INJECTIONS = ("OriginalArea", "Area", "OriginalHeight", "Height")
_OF_GROUPS = ("OrgMeanArea", "MeanArea", "MainArea", "GroupArea", "OrgMeanHeight", "MeanHeight")
_NORMALIZED = ("NormArea", "NormHeight", "Conc", "MeanConc")
_QUANTITIES = (*_OF_INJECTIONS, *_OF_GROUPS, *_NORMALIZED)
_SPELLINGS = {key(name): name for name in _QUANTITIES}
# Version 5 writes this where it found no peak.
_MISSING = re.compile("NP")
_NAMES = {"calcmz": "mz", "basert": "rt", "class": "lipidClass", "classkey": "lipidClass"}
_MOST_TITLE_ROWS = 10

# For each quantity, its columns and the key of the injection in each.
Blocks = dict[str, dict[int, str]]


def _blocks(header: list[str]) -> Blocks:
    found: Blocks = {}
    for column, heading in enumerate(header):
        if match := _KEYED.fullmatch(heading):
            name = match[2] or match[4].replace(".", "-")
            quantity = key(match[1] or match[3])
            found.setdefault(_SPELLINGS.get(quantity, quantity), {})[column] = name
    return found


def _top(sheet: Sheet) -> int | None:
    """The header may lie far down, as there is a line above it for each raw file."""
    titles = 0
    for top in range(len(sheet)):
        start = sheet.cells(top, range(min(sheet.width, 30)))
        if set(map(key, start)) & set(_IDS) and set(_blocks(sheet.row(top))) & set(_QUANTITIES):
            return top
        first = next(filter(None, start), "")
        titles += not (first.startswith("#") or _KEY.fullmatch(first))
        if titles > _MOST_TITLE_ROWS:
            break
    return None


def read(sheet: Sheet) -> PeakTable:
    top = _top(sheet)
    if top is None:
        raise InputError(f"{sheet.name} has no LipidSearch areas.", "Check --file-format.")
    header, rows = sheet.row(top), rows_below(sheet, top)
    keys, blocks = list(map(key, header)), _blocks(header)
    quantity = sheet.choose([name for name in _QUANTITIES if name in blocks])
    if "Mean" in quantity or quantity in _OF_GROUPS:
        sheet.note(f"{quantity} has one column for each of LipidSearch's groups of injections.")
    injections = list(blocks[quantity].values())
    lines = ("".join(cells) for cells in zip(*sheet.columns(range(top), range(2)), strict=True))
    files = {match[1]: match[2].strip() for line in lines if (match := _FILE.fullmatch(line))}
    names = chosen_ids(sheet, [[files.get(name, name) for name in injections], injections])
    about = {} if names == injections else {"LipidSearch key": injections}
    groups = [name.rpartition("-")[0] for name in injections]
    if 1 < len(set(groups)) < len(groups):
        about["class"] = groups
    keyed = {column for block in blocks.values() for column in block}
    table = wide(
        sheet,
        top,
        dict(zip(blocks[quantity], names, strict=True)),
        [column for column in range(sheet.width) if column not in keyed],
        next(keys.index(name) for name in _IDS if name in keys),
        rows=rows,
        about=about,
        missing=_MISSING,
    )
    rename(table.features, _NAMES)
    times = blocks.get("toppos") or blocks.get("rt")
    if times and "rt" not in table.features:
        medians = _retention_times(sheet, rows, list(times))
        table.features["rt"] = pd.Series(medians, table.features.index, object)
    _warn_of_rejected(sheet, table)
    return table


def _retention_times(sheet: Sheet, rows: range, columns: list[int]) -> list[str | None]:
    """The median over the injections in which the lipid was found. The others have a zero."""
    found = (times[times > 0] for times in sheet.scan(rows, columns)[0])
    return [f"{np.median(times):.6g}" if len(times) else None for times in found]


def _warn_of_rejected(sheet: Sheet, table: PeakTable) -> None:
    for heading in table.features:
        if key(heading) == "rej" and (
            count := sum(key(cell) in ("1", "true") for cell in table.features[heading])
        ):
            sheet.warn(
                f"The column {heading} marks {counted(count, 'lipid')} as rejected. All lipids "
                "were read; export without the rejected ones to leave them out."
            )


READER = Reader("lipidsearch", "LipidSearch", lambda sheet: _top(sheet) is not None, read)
