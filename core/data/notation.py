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


# The feature column that lists, joined by ";", the injections whose value was too high to measure.
ABOVE_LIMIT = "aboveLimit"

# Excel's errors, in English, German, French and Spanish.
_ERROR = re.compile(
    r"#[¡¿]?(value|div/0|num|ref|name|null|spill|calc|wert|zahl|bezug|valeur|nombre|nom|valor)[!?]",
    re.IGNORECASE,
)
_TOO_HIGH = re.compile(
    r"(>=?|≥|above|over|a)? ?u(lo?q|ql)|a(lo?q|ql)|(>=?|≥) ?[\d.,]+(e[-+]?\d+)?"
    r"|(above|over) ?(the )?(upper |calibration )?(limit|range|curve)( of quanti(fic|t)ation)?"
    r"|(detector |peak )?saturat(ed|ion)|overload(ed)?|overflow|too high",
    re.IGNORECASE,
)
_MISSING = re.compile(
    r"|-+|\.|[-+]?nan|null|none|missing|<na>|#n/?a|#nv|n[./]? ?[adfq]\.?|n\.d\. ?\(.{1,12}\)|ndef"
    r"|no[ _]?peaks?( found| detected)?|undetect(ed|able)|non-?detect(ed)?"
    r"|(peak )?not[ _]?(found|detected|identified|quantified|quantifiable|integrated)"
    r"|(<=?|≤|below |b)? ?(l?lo[dq]|m?[dq]l|l?lq)|(<=?|≤) ?[\d.,]+(e[-+]?\d+)?"
    r"|below (the )?((detection|quanti(fic|t)ation)( limit)?"
    r"|limit( of (detection|quanti(fic|t)ation))?)",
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
    """Whether the cell says that there is no number, for whatever reason."""
    return _says(_MISSING, text) or is_error(text) or is_too_high(text)


def is_too_high(text: str) -> bool:
    return _says(_TOO_HIGH, text)


def is_error(text: str) -> bool:
    return _says(_ERROR, text)


def _says(words: re.Pattern[str], text: str) -> bool:
    return bool(words.fullmatch(text.translate(_TYPOGRAPHY).strip()))


def interpreted(text: str, mark: str | None) -> tuple[float, Kind]:
    """With no mark known, a point is decimal and a comma is not accepted.

    A word for too high counts as text, since a bare NaN would pass for a non-detect.
    """
    digits = None if mark is None and "," in text else plain(text, mark or "point")
    if digits is not None and math.isfinite(value := float(digits)):
        return value, Kind.NUMBER
    if _says(_MISSING, text) or is_error(text):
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
    if interpreted(text, "point")[1] == Kind.TEXT:
        return "Correct it, or declare it with --missing-word or --too-high-word."
    return "Give a finite number, or leave the cell empty."
