"""What one cell says: a number in either notation, a missing value, or something else."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from enum import IntEnum


class Kind(IntEnum):
    NUMBER = 0
    MISSING = 1
    TEXT = 2
    INVALID = 3  # meant as a number, but infinite or written with the other decimal mark


_MISSING = re.compile(
    r"|-+|\.|[-+]?nan|null|none|missing|<na>|#n/?a|#nv|n[./]? ?[adfq]\.?|not (found|detected)"
    r"|(<|below |b)? ?(l?lo[dq]|[dq]l|lq)|< ?[\d.,]+",
    re.IGNORECASE,
)
_INFINITE = re.compile(r"[-+]?(inf|infinity|∞)", re.IGNORECASE)
# Minus signs, dashes, no-break spaces, the Swiss apostrophe and full-width marks.
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2014\xa0\u202f\u2009\u2019\uff0e\uff0c", "---   '.,")
_MARKS = {"point": (".", ","), "comma": (",", ".")}
_NUMBER = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d?\d?([{group} ']\d\d\d)+)([{decimal}]\d*)?|[{decimal}]\d+)"
        r"([eE][-+]?\d+)?"
    )
    for mark, (decimal, group) in _MARKS.items()
}


def plain(text: str, mark: str) -> str | None:
    """The number with a decimal point and no grouping, if the text is one under that mark."""
    text = (text if text.isascii() else text.translate(_TYPOGRAPHY)).strip()
    if not _NUMBER[mark].fullmatch(text):
        return None
    decimal, group = _MARKS[mark]
    return text.replace(group, "").replace(" ", "").replace("'", "").replace(decimal, ".")


def is_number(text: str) -> bool:
    return any(plain(text, mark) for mark in _MARKS)


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text.translate(_TYPOGRAPHY).strip()))


def interpreted(text: str, mark: str | None) -> tuple[float, Kind]:
    """With no mark known, a point is decimal and a comma is not accepted."""
    digits = None if mark is None and "," in text else plain(text, mark or "point")
    if digits is not None and math.isfinite(value := float(digits)):
        return value, Kind.NUMBER
    if is_missing(text):
        return math.nan, Kind.MISSING
    meant = is_number(text) or _INFINITE.fullmatch(text.strip())
    return math.nan, Kind.INVALID if meant else Kind.TEXT


def votes(cells: Iterable[str]) -> Counter[str]:
    """Count the cells that only one decimal mark fits. Those that both fit count as '.' or ','."""
    tally: Counter[str] = Counter()
    for text in cells:
        if "." in text or "," in text:
            fits = [mark for mark in _MARKS if plain(text, mark)]
            if fits:
                tally[fits[0] if len(fits) == 1 else "," if "," in text else "."] += 1
            if is_settled(tally):
                break
    return tally


def is_settled(tally: Counter[str]) -> bool:
    return abs(tally["point"] - tally["comma"]) >= 30


def winner(tally: Counter[str]) -> str | None:
    return max(_MARKS, key=tally.__getitem__) if tally["point"] or tally["comma"] else None


def advice(text: str) -> str:
    """What to do about a cell that should hold a number."""
    if interpreted(text, "point")[1] == Kind.NUMBER or plain(text, "comma"):
        return "Use one decimal mark throughout, or name it with --decimal."
    return "Give a finite number, or leave the cell empty."
