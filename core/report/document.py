"""What a report holds, apart from how it is shown. All text is plain text, never markup."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from peaknorm.data.verdict import Level, Verdict
from peaknorm.messages import percent

if TYPE_CHECKING:
    from peaknorm.report.canvas import Figure

WARNINGS = "Warnings"
LEVELS: dict[Level, tuple[str, str, str]] = {
    # A sign, its colour and its background. The sign carries the meaning where colour cannot.
    "good": ("✓", "#00694e", "#e8f5f0"),
    "caution": ("!", "#8a5a00", "#fdf4e0"),
    "bad": ("✕", "#a8380b", "#fcece4"),
}


@dataclass(frozen=True)
class Paragraph:
    """A `quote` is text to be copied, such as a methods paragraph."""

    text: str
    kind: Literal["plain", "note", "warning", "quote"] = "plain"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class KeyFigure:
    """A `muted` figure is shown for completeness, and is no evidence."""

    label: str
    value: str
    note: str = ""
    muted: bool = False


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class Table:
    """Cells are formatted already. The columns at the positions in `numeric` are set right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    numeric: Sequence[int] = ()


@dataclass(frozen=True)
class Picture:
    """A figure from `style.panels`. It is drawn once, however many formats show it."""

    figure: Figure
    caption: str
    name: str = "figure"  # of its file

    @cached_property
    def svg(self) -> bytes:
        from peaknorm.report.style import to_svg

        return to_svg(self.figure)

    @property
    def svg_file(self) -> str:
        """An assay's name is part of it, and must not lead out of the folder."""
        return re.sub(r"[^\w-]", lambda sign: f"_{ord(sign[0]):x}", self.name) + ".svg"

    @cached_property
    def png(self) -> bytes:
        from peaknorm.report.style import to_png

        return to_png(self.figure)


@dataclass(frozen=True)
class DriftLookup:
    """A search box for any feature's drift plot. Only the HTML can show it."""

    data: Mapping[str, Any]
    caption: str


Block: TypeAlias = Paragraph | Bullets | KeyFigures | Table | Picture | DriftLookup


@dataclass
class Section:
    title: str
    blocks: list[Block] = field(default_factory=list)


@dataclass
class Document:
    """It opens with the verdict and the key figures behind it. Empty sections are left out."""

    title: str
    verdict: Verdict | None = None
    sections: list[Section] = field(default_factory=list)
    subtitle: str = ""
    key_figures: list[KeyFigure] = field(default_factory=list)
    offers_svg: bool = False

    @property
    def pictures(self) -> list[Picture]:
        blocks = (block for section in self.sections for block in section.blocks)
        return [block for block in blocks if isinstance(block, Picture)]


def warnings_section(verdict: Verdict) -> Section:
    warnings = (*verdict.warnings, *verdict.more_warnings)
    return Section(WARNINGS, [Paragraph(text, "warning") for text in warnings])


def percent_cell(share: float | None) -> str:
    """Empty where there is no number."""
    return "" if share is None or math.isnan(share) else percent(share)
