"""Put into words how far the biology follows the batches or the run order."""

from dataclasses import dataclass

import numpy as np

from peaknorm.inspection.survey import Survey
from peaknorm.messages import listed, quoted
from peaknorm.numerics import members
from peaknorm.roles import columns
from peaknorm.roles.confounding import Layout, Link


@dataclass(frozen=True)
class Confounding:
    column: str
    declared: bool  # named by --design, not merely looking like the biology
    source: str  # batch or order
    share: float  # of the column's variance that the source explains, beyond chance
    level: str  # none, partial or full
    counts: tuple[str, ...] = ()
    kind: str = "groups"  # or number, or ids

    @property
    def sentence(self) -> str:
        if self.level == "none":
            return self._finding
        harm = (
            "Only QCs, internal standards or replicates can tell the two apart."
            if self.level == "full"
            else "A correction that is fitted to the samples can erase its effect, or create "
            "false differences."
        )
        designable = not self.declared and self.kind != "ids"
        hint = " If it is the biology under study, name it with --design." if designable else ""
        return f"{self._finding} {harm}{hint}"

    @property
    def sentence_if_protected(self) -> str:
        return (
            f"{self._finding} It is protected, but its differences include the error of the "
            "correction. The report's tests of a design allow for that; a plain t-test does not."
        )

    @property
    def _finding(self) -> str:
        source = "batch" if self.source == "batch" else "the run order"
        if self.level == "none":
            return f"{quoted(self.column)} is not confounded with {source}."
        how = "fully" if self.level == "full" else "partly"
        extent = (
            "" if self.level == "full" else f", which explains {self.share:.0%} of its variance"
        )
        if self.kind == "ids":
            extent = ": samples that share an id were run together"
        counts = "; ".join(self.counts[:4]) + ("; ..." if len(self.counts) > 4 else "")
        counts = f" ({counts})" if counts else ""
        return f"{quoted(self.column)} is {how} confounded with {source}{extent}{counts}."


def find_confounding(survey: Survey) -> list[Confounding]:
    """`Survey.layouts` as rows for a report: each column with batch, and with the order.

    Beside a declared design, other columns are listed only if they follow the run.
    """
    found = []
    for layout in survey.layouts:
        variable = layout.variable
        if "design" in survey.columns and not variable.declared and not layout.along:
            continue
        by_batch = [link for link in layout.links if link.source == "batch"]
        by_order = [link for link in layout.links if link.source != "batch"]
        for source, links in (("batch", by_batch), ("order", by_order)):
            if links:
                link = _main_link(links)
                counts = _counts(survey, layout) if source == "batch" else ()
                about = variable.name, variable.declared, source, link.share, link.level
                found.append(Confounding(*about, counts, variable.kind))
    return found


def _main_link(links: list[Link]) -> Link:
    """A trend says more than alike neighbours, which every trend brings with it."""
    return next((link for link in links if link.level != "none"), links[0])


def _counts(survey: Survey, layout: Layout) -> tuple[str, ...]:
    """One line for each batch, with the size of each group in it."""
    if layout.variable.kind != "groups":
        return ()
    known = layout.variable.known
    groups, names = columns.coded(columns.labels(survey.study.samples[layout.name][known]))
    batch, lines = survey.roles.batch[known], []
    for code, inside in enumerate(members(batch)):
        if not len(inside):
            continue
        sizes = np.bincount(groups[inside])
        parts = (f"{size} {name}" for size, name in zip(sizes, names, strict=False) if size)
        lines.append(f"batch {survey.roles.batch_names[code]}: {listed(parts, 12)}")
    return tuple(lines)
