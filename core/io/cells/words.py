"""Words that stand in a cell in place of a number, such as `No Peak` and `>ULOQ`.

Each is read as NaN. A NaN has spare bits, and these hold the number of its word. So the word
follows the cell wherever a reader copies, turns or pivots it, and no reader has to keep track.
`Words.take` reads the words off the finished matrix and leaves ordinary NaNs.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable
from threading import Lock

import numpy as np

from peaknorm.data import notation
from peaknorm.data.notation import Kind
from peaknorm.numerics import Floats, blocks

# A quiet NaN that no arithmetic and no other program makes. The word's number is added to it.
_FIRST_NAN = 0x7FF8_5EA0_0000_0000
_UNREMARKABLE = ("", "na", "nan")
_BOUND = re.compile(r"([<>≤≥]=?) ?[\d.,]+([eE][-+]?\d+)?")


def _spelling(word: str) -> str:
    return " ".join(word.casefold().split())


class Words:
    """The words of one reading. The user may add some that mean missing, or too high."""

    def __init__(self, missing: Iterable[str] = (), too_high: Iterable[str] = ()) -> None:
        self._too_high = set(map(_spelling, too_high))
        self._given = set(map(_spelling, missing)) | self._too_high
        self._numbers: dict[tuple[str, bool], int] = {}
        self._numbering = Lock()

    def add_too_high(self, words: Iterable[str]) -> None:
        """A format's own words. What the user has said of one stands."""
        self._too_high |= set(map(_spelling, words)) - self._given

    def interpreted(self, text: str, mark: str | None) -> tuple[float, Kind]:
        spelling = _spelling(text)
        too_high = spelling in self._too_high or notation.is_too_high(text)
        if not too_high and spelling not in self._given:
            value, kind = notation.interpreted(text, mark)
            if kind != Kind.MISSING or spelling in _UNREMARKABLE:
                return value, kind
        if bound := _BOUND.fullmatch(text):
            text = f"{bound[1]}number"
        with self._numbering:
            number = self._numbers.setdefault((text, too_high), len(self._numbers))
        return float(np.uint64(_FIRST_NAN + number).view(np.float64)), Kind.MISSING

    def codes(self, mark: str | None) -> dict[float, float]:
        """The given words that are numbers, such as -999, and the NaN that replaces each."""
        values = {word: notation.interpreted(word, mark)[0] for word in sorted(self._given)}
        return {
            value: self.interpreted(word, mark)[0]
            for word, value in values.items()
            if not math.isnan(value)
        }

    def any_too_high(self, values: Floats) -> bool:
        """Whether a cell among those said that it was too high."""
        high = [_FIRST_NAN + number for (_, too_high), number in self._numbers.items() if too_high]
        return bool(high) and bool(np.isin(values.view(np.int64), high).any())

    def take(self, values: Floats) -> tuple[Counter[str], Counter[str], dict[int, list[int]]]:
        """The counts of missing words and of too-high words, and each row's too-high columns."""
        missing: Counter[str] = Counter()
        high: Counter[str] = Counter()
        places: dict[int, list[int]] = {}
        words = list(self._numbers)
        for block in blocks(len(values), 256) if words else ():
            bits = values[block].view(np.int64)
            rows, columns = np.nonzero((bits >= _FIRST_NAN) & (bits < _FIRST_NAN + len(words)))
            numbers = bits[rows, columns] - _FIRST_NAN
            for number in np.unique(numbers).tolist():
                word, too_high = words[number]
                here = np.flatnonzero(numbers == number)
                (high if too_high else missing)[word] += len(here)
                for at in here if too_high else ():
                    places.setdefault(block.start + int(rows[at]), []).append(int(columns[at]))
            if len(rows):
                values[block][rows, columns] = np.nan
        return missing, high, places
