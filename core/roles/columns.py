"""Find a metadata column, and read its cells as labels, numbers or flags."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from peaknorm.errors import InputError
from peaknorm.messages import did_you_mean, listed, quoted
from peaknorm.numerics import Floats, Ints

# W4M's name comes first. Compared without case, spaces or punctuation.
SPELLINGS = {
    "type_column": ("sampleType", "injectionType", "qcType", "type"),
    "batch": ("batch", "batchId", "batchNo", "batchNumber", "batchName", "plate", "plateId"),
    "order": (
        *("injectionOrder", "runOrder", "injOrder", "analyticalOrder", "acquisitionOrder"),
        *("order", "injectionNumber", "acquisitionTime", "acquisitionDateTime", "injectionTime"),
    ),
    "replicates": ("specimen", "specimenId", "replicateGroup"),
    "standards": ("internalStandard", "isInternalStandard", "istd"),
    "controls": ("control", "negativeControl", "negControl"),
    "positive_controls": ("positiveControl", "posControl"),
    "true_fold_change": ("trueFoldChange",),
    "retention": ("retentionIndex", "ri", "rt", "retentionTime", "rtmed", "rtMin"),
}
_MISSING = {"", "na", "n/a", "#n/a", "nan", "<na>", "null"}


def plain(name: object) -> str:
    return "".join(filter(str.isalnum, str(name))).casefold()


def named(table: pd.DataFrame, given: str | int, flag: str, kind: str) -> str:
    """The column that a user meant, by name or by 1-based number (the ids are column 1)."""
    names = list(table.columns)
    if isinstance(given, str):
        if given in names:
            return given
        alike = [name for name in names if plain(name) == plain(given)]
        if len(alike) == 1 and plain(given):
            return alike[0]
    if re.fullmatch(r"[0-9]{1,9}", str(given)) and 2 <= int(given) <= len(names) + 1:
        return names[int(given) - 2]
    if str(given) == "1":
        raise InputError(f"{flag} is column 1, which holds the ids.", "Choose another column.")
    raise InputError(
        f"The {kind} table has no column {quoted(given)} for {flag}.",
        did_you_mean(given, map(str, names))
        or (f"Choose from {listed(map(quoted, names))}." if names else f"Give --{kind}s FILE."),
        f"Its columns: {listed(names, 50)}." if len(names) > 5 else "",
    )


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def is_off(given: str | int | None) -> bool:
    """`none` in place of a column's name keeps a role from being guessed."""
    return given == "none"


def find(table: pd.DataFrame, option: str, given: str | int | None, kind: str) -> str | None:
    """The column of a role: the one given, or else the first that has a usual name."""
    if is_off(given) and given not in table.columns:
        return None
    if given is not None:
        return named(table, given, flag(option), kind)
    for spelling in SPELLINGS[option]:
        alike = [name for name in table.columns if plain(name) == plain(spelling)]
        alike.sort(key=lambda name: name != spelling)
        for name in alike:
            if any(label is not None for label in labels(table[name])):
                return name
    return None


def labels(column: pd.Series) -> list[str | None]:
    """Cells as text, None if missing. 2.0 and 2 are one label, whichever way they were read."""
    cells = [None if cell is None else str(cell) for cell in column.astype(object).tolist()]
    label = {cell: _label(cell) for cell in set(cells)}
    return [label[cell] for cell in cells]


def _label(cell: str | None) -> str | None:
    text = "" if cell in (None, "NaT") else str(cell).strip()
    if text.casefold() in _MISSING:
        return None
    return text[:-2] if text.endswith(".0") and text[:-2].lstrip("-").isdigit() else text


def numbers(cells: Sequence[str | None]) -> Floats | None:
    """The cells as numbers with NaN if missing, or None if any of them is other text."""
    try:
        values = np.array([np.nan if cell is None else float(cell) for cell in cells], float)
    except ValueError:
        return None
    # Python reads 1_2 as twelve.
    return None if np.isinf(values).any() or any("_" in (cell or "") for cell in cells) else values


def numeric_column(table: pd.DataFrame, name: str) -> Floats:
    """A column that must hold numbers. A missing value is NaN."""
    cells = labels(table[name])
    values = numbers(cells)
    if values is None:
        row = next(row for row, cell in enumerate(cells) if numbers([cell]) is None)
        raise InputError(
            f"The column {quoted(name)} holds {quoted(cells[row])} for {quoted(table.index[row])}.",
            "Give a number there, or choose another column.",
        )
    return values


def natural(text: str) -> tuple[list[str | int], str]:
    """A sort key that puts B2 before B10."""
    parts = re.split(r"([0-9]{1,18})", text)
    return [int(part) if place % 2 else part.casefold() for place, part in enumerate(parts)], text


def coded(cells: Sequence[str | None]) -> tuple[Ints, tuple[str, ...]]:
    """A code for each cell (-1 if missing), and the labels in natural order."""
    names = tuple(sorted({cell for cell in cells if cell is not None}, key=natural))
    code = {name: place for place, name in enumerate(names)}
    return np.array([-1 if cell is None else code[cell] for cell in cells], np.int64), names


def lookalikes(names: Sequence[str]) -> list[str]:
    """Labels that differ only in case, which is more often a slip than a distinction."""
    folded = Counter(name.casefold() for name in names)
    return [name for name in names if folded[name.casefold()] > 1]
