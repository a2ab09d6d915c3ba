"""The ways in which a real change could lie over this study: groups, runs and batches.

A method that fits the samples spares a change in random samples, and can still erase one that
follows the run. So a change is planted along each of these arrangements too.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from peaknorm.data.roles import Roles
from peaknorm.messages import quoted
from peaknorm.numerics import Floats, Ints, Mask, variation
from peaknorm.roles.biology import Variable
from peaknorm.roles.confounding import Layout
from peaknorm.roles.materials import reference_materials
from peaknorm.trials.by_subject import changing_together

Kind = Literal["random", "groups", "runs", "batches"]

RUN_LENGTH = 8
MOST_DRAWS = 3
_ENOUGH_BLOCKS = 16  # runs or ids, over all draws
_MOST_COLUMNS = 4
_SMALLEST_SIDE = 0.1  # of the samples


@dataclass(frozen=True)
class Arrangement:
    """One pattern of change over the study samples."""

    kind: Kind
    where: str  # to follow "a change" in a sentence
    # For each draw, how much of the change each injection gets. NaN for those in no group.
    draws: tuple[Floats, ...] = ()
    column: str = ""
    follows_run: bool = False
    confounding: float = 0  # the share of the column that batch or run order explains
    excuse: str = ""  # why its trial is only reported

    @property
    def is_decisive(self) -> bool:
        return not self.excuse


AT_RANDOM = Arrangement("random", "in random samples")


def arrangements(
    roles: Roles, samples: Mask, layouts: Sequence[Layout], rng: np.random.Generator
) -> list[Arrangement]:
    """`samples` are those whose injection worked, and `layouts` the columns that may be biology."""
    members = _without_references(roles, samples)
    queue = np.flatnonzero(members)[np.argsort(roles.order[members])]
    of_columns = (_of_column(layout, roles, queue, rng) for layout in _worth_trying(layouts))
    found = [one for one in of_columns if one.draws][:_MOST_COLUMNS]
    # With no order on record, a method may take QCs among the columns to show it.
    timed = "order" in roles.found or bool(roles.pools.any())
    if timed:
        found.append(_in_runs(roles, queue, rng))
    if timed or len(np.unique(roles.batch[queue])) > 1:
        found.append(_in_batches(roles, queue, _excuse(layouts, members)))
    return [one for one in found if one.draws]


def _without_references(roles: Roles, samples: Mask) -> Mask:
    """Where most samples are injected many times, they are the study, and no reference."""
    often = reference_materials(roles) >= 0
    for members in (samples & ~roles.references & ~often, samples & ~roles.references):
        if 3 * members.sum() >= samples.sum():
            return members
    return samples


def _share(layout: Layout) -> float:
    return max((link.share for link in layout.links), default=0)


def _worth_trying(layouts: Sequence[Layout]) -> list[Layout]:
    """The columns that follow the run, then the design. Of the rest, the least even will do."""
    ordered = sorted(layouts, key=lambda one: (not one.along, -_share(one)))
    chosen = [one for one in ordered if one.along or one.variable.declared]
    return chosen or [one for one in ordered if one.variable.kind != "ids"][:1]


def _excuse(layouts: Sequence[Layout], members: Mask) -> str:
    """A table whose groups are all spread evenly shows that the run was randomized."""
    columns = [one for one in layouts if one.variable.kind != "ids" or one.variable.declared]
    even = [
        one
        for one in columns
        if (one.variable.declared or one.variable.kind == "groups")
        and 2 * one.variable.known[members].sum() >= members.sum()
    ]
    if not even or any(one.along for one in columns):
        return ""
    return f"{quoted(even[0].name)} is spread evenly over the run"


def _of_column(layout: Layout, roles: Roles, queue: Ints, rng: np.random.Generator) -> Arrangement:
    variable = layout.variable
    queue = queue[variable.known[queue]]
    links = [
        link.share for link in layout.links if link.level != "none" and link.source != "neighbours"
    ]
    between = {
        "groups": "between the groups of",
        "ids": "between samples that differ in",
        "number": "along the values of",
    }
    return Arrangement(
        "groups",
        f"{between[variable.kind]} {quoted(variable.name)}",
        tuple(_placed(draw, queue, roles) for draw in _splits(variable, roles, queue, rng)),
        variable.name,
        bool(layout.along),
        max(links, default=0) if variable.kind != "ids" or variable.declared else 0,
    )


def _splits(
    variable: Variable, roles: Roles, queue: Ints, rng: np.random.Generator
) -> list[Floats]:
    values = variable.values[queue]
    levels, firsts, codes = np.unique(values, return_index=True, return_inverse=True)
    if len(levels) < 2:
        return []
    if variable.kind == "number":
        # Two equal groups lie two standard deviations apart.
        return [(values - values.mean()) / (2 * values.std())]
    codes = np.argsort(np.argsort(firsts))[codes]
    if variable.kind == "ids":
        return _random_halves(codes, rng)
    return [_most_confounded(codes, roles.batch[queue])]


def _most_confounded(groups: Ints, batch: Ints) -> Floats:
    """Of one group against the rest, and the early groups against the late, the most confounded."""
    sizes = np.bincount(groups)
    turn = np.argsort(np.argsort(np.bincount(groups, np.arange(len(groups))) / sizes))[groups]
    levels = np.arange(len(sizes))[:, None]
    splits = np.vstack([turn > levels[:-1], turn == levels]).astype(float)
    smaller = np.minimum(splits.sum(axis=1), (1 - splits).sum(axis=1))
    splits = splits[smaller >= min(np.clip(len(groups) // 20, 3, 10), smaller.max())]
    confounding = np.nan_to_num(variation.explained(splits, variation.stretches(batch)))
    return np.asarray(splits[np.round(confounding, 9).argmax()])


def _random_halves(blocks: Ints, rng: np.random.Generator) -> list[Floats]:
    """With few blocks, the result depends on which are drawn, so they are drawn again."""
    number = int(blocks.max()) + 1
    draws = min(-(-_ENOUGH_BLOCKS // number), MOST_DRAWS)
    return [(rng.permutation(number) < number // 2)[blocks].astype(float) for _ in range(draws)]


def _in_runs(roles: Roles, queue: Ints, rng: np.random.Generator) -> Arrangement:
    length = int(np.clip(len(queue) // 3, 1, RUN_LENGTH))
    halves = _random_halves(np.arange(len(queue)) // length, rng) if length > 1 else []
    where = f"in runs of {length} neighbouring samples"
    return Arrangement("runs", where, _by_specimen(halves, queue, roles))


def _in_batches(roles: Roles, queue: Ints, excuse: str) -> Arrangement:
    batch, place = roles.batch[queue], np.arange(len(queue))
    _, firsts, codes, sizes = np.unique(batch, True, True, True)
    turn = np.argsort(firsts)
    early = np.cumsum(sizes[turn])[:-1] / len(queue)
    if len(early) and np.abs(early - 0.5).min() <= 0.5 - _SMALLEST_SIDE:
        late = np.argsort(turn)[codes] > np.abs(early - 0.5).argmin()
        where = "between batches"
    else:
        late, where = place >= len(queue) // 2, "between the halves of the run"
    draws = _by_specimen([late.astype(float)], queue, roles)
    if not draws and _SMALLEST_SIDE <= late.mean() <= 1 - _SMALLEST_SIDE:
        # No specimen's biology can lie that way, but the reader should see what would happen.
        draws = (_placed(late.astype(float), queue, roles),)
        excuse = "most specimens were injected in both parts of the run"
    return Arrangement("batches", where, draws, excuse=excuse)


def _by_specimen(splits: Sequence[Floats], queue: Ints, roles: Roles) -> tuple[Floats, ...]:
    """Biology is the same in every injection of a specimen, so each goes with its majority."""
    replicates = changing_together(roles)[queue]
    specimen = np.where(replicates >= 0, replicates, -1 - np.arange(len(queue)))
    _, firsts, specimen = np.unique(specimen, return_index=True, return_inverse=True)
    draws = []
    for split in splits:
        votes = np.bincount(specimen, 2 * split - 1)
        changed = np.where(votes == 0, split[firsts], votes > 0)[specimen]
        if min(changed.mean(), 1 - changed.mean()) >= _SMALLEST_SIDE:
            draws.append(_placed(changed, queue, roles))
    return tuple(draws)


def _placed(amounts: Floats, queue: Ints, roles: Roles) -> Floats:
    placed = np.full(len(roles.samples), np.nan)
    placed[queue] = amounts
    return placed
