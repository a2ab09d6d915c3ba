"""A judgement in plain words. schemas/verdict.yaml describes its file."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

from peaknorm import door

Level: TypeAlias = Literal["good", "caution", "bad"]
FORMAT_VERSION = 1
MOST_WARNINGS = 3


@dataclass(frozen=True)
class Verdict:
    """Whether a result can be trusted, in plain words.

    Attributes
    ----------
    level : str
        good, caution or bad.
    headline : str
        The verdict as a sentence.
    reasons : tuple of str
        The evidence on noise and on biology, and the gravest other finding.
    warnings, more_warnings : tuple of str
        The worst few warnings, the worst first; and the rest.
    """

    level: Level
    headline: str
    reasons: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    more_warnings: tuple[str, ...] = ()

    def with_warnings(self, worst_first: Iterable[str]) -> Self:
        texts = once_each(worst_first)
        first, rest = texts[:MOST_WARNINGS], texts[MOST_WARNINGS:]
        return replace(self, warnings=tuple(first), more_warnings=tuple(rest))

    def to_json(self) -> str:
        """The content of verdict.json."""
        document = {
            "format_version": FORMAT_VERSION,
            "level": self.level,
            "headline": self.headline,
            "reasons": self.reasons,
            "warnings": self.warnings,
            "more_warnings": self.more_warnings,
        }
        return json.dumps(document, indent=2) + "\n"

    def _repr_html_(self) -> str:
        return door.as_html(self)

    def __str__(self) -> str:
        return "\n".join([self.headline, *(f"- {reason}" for reason in self.reasons)])


def once_each(warnings: Iterable[str]) -> list[str]:
    """Also where a step has repeated a warning under its own name."""
    texts: list[str] = []
    for text in warnings:
        if not any(said.endswith(text) or text.endswith(f": {said}") for said in texts):
            texts.append(text)
    return texts
