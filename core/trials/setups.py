"""A chain of methods, with the settings under which each is tried."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Chain = tuple[str, ...]
"""The ids of methods, in the order in which they run. The empty chain is no correction.

In compare, an id may be followed by settings: ID:PARAMETER=VALUE.
"""
NO_CORRECTION = "no correction"


@dataclass(frozen=True)
class Setup:
    """A method as it is to be run."""

    method: str
    parameters: Mapping[str, Any] = field(default_factory=dict)  # where not the defaults
    design: tuple[str, ...] | None = None  # the columns that it is told; None for the study's
    withheld: frozenset[str] = frozenset()  # roles that it is not given, although it could use them
    undo_scale: bool = False  # a rescaling that has an inverse is undone for the judging


Candidates = Mapping[Chain, tuple[Setup, ...]]


def name_of(chain: Chain) -> str:
    return "+".join(chain) or NO_CORRECTION
