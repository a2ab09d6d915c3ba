"""What happened to each feature and injection, for the status columns and the tables of fates."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from peaknorm.messages import Messages, counted, listed
from peaknorm.numerics import Ints, Mask

# R's read.table, and so the W4M tools, take these for quotes and comments.
_UNSAFE = str.maketrans("", "", "'\"#\t\n\r")


@dataclass
class InjectionStatus:
    """By each injection's place in the user's study."""

    dropped: dict[int, str] = field(default_factory=dict)
    flagged: dict[int, str] = field(default_factory=dict)
    combined: dict[int, int] = field(default_factory=dict)  # the member that stands for its group

    def drop(self, columns: Ints, reason: str) -> None:
        _add(self.dropped, columns, reason)

    def flag(self, columns: Ints, remark: str) -> None:
        _add(self.flagged, columns, remark.translate(_UNSAFE))


def _add(reasons: dict[int, str], places: Ints, reason: str) -> None:
    """`fit` and `apply` may both give a reason, which then stands once."""
    for place in places.tolist():
        if place not in reasons:
            reasons[place] = reason
        elif f"; {reason}; " not in f"; {reasons[place]}; ":
            reasons[place] += f"; {reason}"


class Status:
    def __init__(self, features: int) -> None:
        self.unchanged: dict[int, str] = {}
        self.dropped: dict[int, str] = {}
        self.injections = InjectionStatus()
        self._features = features
        # For each remark, where it holds (features x batches) and the batches' names, if any.
        self._remarks: dict[tuple[str, tuple[str, ...]], Mask] = {}

    def set_aside(self, rows: Ints, reason: str) -> None:
        for row in rows.tolist():
            self.unchanged.setdefault(row, reason)

    def drop(self, rows: Ints, reason: str) -> None:
        _add(self.dropped, rows, reason)

    def flag(self, rows: Ints, remark: str) -> None:
        self.flag_batches(rows, np.ones((len(rows), 1), bool), (), remark)

    def flag_batches(self, rows: Ints, where: Mask, names: Sequence[str], remark: str) -> None:
        """`where` is rows x batches. The batches' names complete the remark."""
        key = (remark, tuple(names))
        if key not in self._remarks:
            self._remarks[key] = np.zeros((self._features, where.shape[1]), bool)
        self._remarks[key][rows] |= where

    def column(self, done: str) -> list[str]:
        texts = [done] * self._features
        for (remark, names), where in self._remarks.items():
            worded: dict[bytes, str] = {}
            for row in np.flatnonzero(where.any(axis=1)).tolist():
                if (key := where[row].tobytes()) not in worded:
                    batches = listed(compress(names, key), 4)
                    worded[key] = f"{remark} batch {batches}" if names else remark
                texts[row] += (": " if texts[row] == done else "; ") + worded[key]
        for row, reason in self.unchanged.items():
            texts[row] = "unchanged: " + reason
        safe = {text: text.translate(_UNSAFE) for text in set(texts)}
        return [safe[text] for text in texts]

    def summarize(self, column: str, messages: Messages, expected: Sequence[str] = ()) -> None:
        """A feature left uncorrected among corrected ones deserves a warning, unless expected."""
        reasons = Counter(why for row, why in self.unchanged.items() if row not in self.dropped)
        for reason, number in reasons.items():
            say = messages.note if reason in expected else messages.warn
            say(f"{counted(number, 'feature')} left unchanged: {reason}. See the column {column}.")
        kinds: Counter[str] = Counter()
        for (remark, names), where in self._remarks.items():
            kinds[f"{remark} some batch" if names else remark] += int(where.any(axis=1).sum())
        for kind, number in (+kinds).most_common(8):
            messages.note(f"{counted(number, 'feature')}: {kind}. See the column {column}.")
        if self.dropped:
            messages.note_essential(f"{counted(len(self.dropped), 'feature')} dropped.")
