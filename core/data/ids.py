"""Ids: keeping them as text, making repeats unique, and seeing through respellings."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.numerics import Ints

_RAW_FILE = re.compile(
    r"\.(mzml|mzxml|mzdata|mz5|raw|d|cdf|wiff2?|abf|lcd|qgd|featurexml)(\.gz)?$", re.IGNORECASE
)
_R_RESERVED = frozenset(
    {"if", "else", "repeat", "while", "function", "for", "in", "next", "break", "TRUE", "FALSE"}
    | {"NULL", "Inf", "NaN", "NA", "NA_integer_", "NA_real_", "NA_character_", "NA_complex_"}
)


def as_text(labels: Iterable[object]) -> list[str]:
    given: list[Any] = labels.tolist() if isinstance(labels, pd.Index) else list(labels)
    return given if set(map(type, given)) <= {str} else list(map(str, given))


def index_of(ids: Sequence[str]) -> pd.Index:
    return pd.Index(ids, dtype=object)


def repeated(ids: Iterable[str]) -> list[str]:
    names = list(ids)
    if len(set(names)) == len(names):
        return []
    return [name for name, count in Counter(names).items() if count > 1]


def made_unique(ids: Sequence[str]) -> list[str]:
    """The first of a name keeps it; the others get _2, _3, stepping over names in use."""
    taken = set(ids)
    if len(taken) == len(ids):
        return list(ids)
    last: dict[str, int] = {}
    unique = []
    for name in ids:
        number = last.get(name, 0) + 1
        while number > 1 and f"{name}_{number}" in taken:
            number += 1
        last[name] = number
        unique.append(name if number == 1 else f"{name}_{number}")
        taken.add(unique[-1])
    return unique


def unpacked(items: Iterable[str], known: Container[str]) -> list[str]:
    """Ids may hold commas themselves, so an item is split at its commas only if it is not an id."""
    return [
        name
        for item in items
        for name in ([item] if item in known else map(str.strip, item.split(",")))
    ]


def r_name(name: str) -> str:
    """What R's make.names gives in an ASCII locale."""
    if not re.match(r"[A-Za-z]|\.(?!\d)", name):
        name = "X" + name
    name = re.sub(r"[^A-Za-z0-9._]", ".", name)
    return name + "." if name in _R_RESERVED else name


def _trimmed(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip()


def _stem(name: str) -> str:
    name = _trimmed(name)
    stem = _RAW_FILE.sub("", name)
    return name if stem == name else re.split(r"[/\\]", stem)[-1]


def _as_r_reads(name: str) -> str:
    name = _stem(name)
    # Whether R keeps a letter such as µ depends on its locale.
    return r_name(re.sub(r"[^\x00-\x7f]", ".", name.removeprefix("X"))).removeprefix("X")


def _loosest(name: str) -> str:
    return re.sub(r"^0+(?=\d+$)", "", _as_r_reads(name)).casefold()


# From the strictest to the loosest, each with the difference that it overlooks.
RESPELLINGS: tuple[tuple[Callable[[str], str], str], ...] = (
    (_trimmed, "spaces around them"),
    (_stem, "file extensions"),
    (_as_r_reads, "R's changes to names"),
    (_loosest, "letter case and leading zeros"),
)


def overlap(these: Iterable[str], those: Iterable[str]) -> int:
    """How many distinct ids the two have in common, however they are spelt."""
    these, those = set(these), set(those)
    if these <= those or those <= these:
        return len(these & those)
    return len(set(map(_loosest, these)) & set(map(_loosest, those)))


def among(names: Iterable[str], known: Iterable[str]) -> set[str]:
    """The names that are known, however they are spelt."""
    names, known = set(names), set(known)
    if names <= known or known <= names:
        return names & known
    spare = set(map(_loosest, known - names))
    return {name for name in names if name in known or _loosest(name) in spare}


def resembles(name: str, others: Iterable[str]) -> bool:
    """Whether the name could be a slip for one of the others."""
    return bool(difflib.get_close_matches(name[:100], [other[:100] for other in others], 1, 0.7))


def by_id(ids: pd.Index) -> Ints:
    return np.argsort(np.asarray(ids, dtype=object), kind="stable")
