"""A judgement in plain words. schemas/verdict.yaml describes its file."""

import json
from dataclasses import dataclass
from typing import Literal, TypeAlias

Level: TypeAlias = Literal["good", "caution", "bad"]
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Verdict:
    """The `level` is good, caution or bad. `warnings` are all that were raised, worst first."""

    level: Level
    headline: str
    reasons: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def to_json(self) -> str:
        """The content of verdict.json."""
        document = {
            "format_version": FORMAT_VERSION,
            "level": self.level,
            "headline": self.headline,
            "reasons": self.reasons,
            "warnings": self.warnings,
        }
        return json.dumps(document, indent=2) + "\n"

    def __str__(self) -> str:
        return "\n".join([self.headline, *(f"- {reason}" for reason in self.reasons)])
