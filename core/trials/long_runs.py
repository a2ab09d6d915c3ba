"""The part of a long run on which methods are tried.

A trial runs a method several times, and a few thousand injections rank methods as surely as a
hundred thousand. The part is some stretches of successive batches, evenly spread over the run, so
that slow drift and the replicates between neighbouring batches are in it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from peaknorm.data.roles import Roles
from peaknorm.inspection.survey import Survey
from peaknorm.numerics import LONG_RUN, Ints, Mask, groups_of
from peaknorm.roles.confounding import Layout
from peaknorm.roles.design import confounded

_STRETCHES = 4
_STRETCH = 750  # injections, at least
_LARGEST_BATCH = 1000  # a larger one is cut into pieces


@dataclass(frozen=True)
class Part:
    survey: Survey
    layouts: Sequence[Layout]
    injections: Ints  # their places in the whole study
    extent: str  # as '3,100 of the 93,000 injections'; empty if it is the whole study

    @classmethod
    def of(cls, survey: Survey, layouts: Sequence[Layout] = ()) -> Self:
        """The whole study, unless it is long. A part grows until it stands for the whole."""
        roles, stretches = survey.roles, _STRETCHES
        total = len(roles.batch)
        pieces = _pieces(roles) if total > LONG_RUN else []
        while pieces and stretches * _STRETCH < total:
            chosen = _spread(pieces, stretches)
            _add_rare_groups(chosen, pieces, roles, layouts)
            at, part = _roles_of(roles, pieces, chosen)
            if len(at) < total and _stands_for(part, roles):
                taken = [_layout_at(layout, at) for layout in layouts]
                extent = f"{len(at):,} of the {total:,} injections"
                return cls(_survey_of(survey, at, part), taken, at, extent)
            stretches *= 2
        return cls.whole(survey, layouts)

    @classmethod
    def whole(cls, survey: Survey, layouts: Sequence[Layout] = ()) -> Self:
        return cls(survey, layouts, np.arange(len(survey.roles.batch)), "")


def _pieces(roles: Roles) -> list[Ints]:
    """The batches in the order in which they were run, each in its own run order."""
    batches = [inside[np.argsort(roles.order[inside])] for inside in groups_of(roles.batch)]
    if "order" in roles.found:
        batches.sort(key=lambda inside: roles.order[inside[0]])
    return [
        piece
        for inside in batches
        for piece in np.array_split(inside, -(-len(inside) // _LARGEST_BATCH))
    ]


def _spread(pieces: Sequence[Ints], stretches: int) -> Mask:
    """The pieces that touch one of the stretches, of which two are at the ends of the run."""
    sizes = np.array([len(piece) for piece in pieces])
    ends = np.cumsum(sizes)
    chosen = np.zeros(len(pieces), bool)
    for start in np.linspace(0, ends[-1] - _STRETCH, stretches):
        chosen |= (ends > start) & (ends - sizes < start + _STRETCH)
    return chosen


def _add_rare_groups(
    chosen: Mask, pieces: Sequence[Ints], roles: Roles, layouts: Sequence[Layout]
) -> None:
    """For each group or reference material that was missed, the piece that has most of it."""
    piece_of = np.empty(len(roles.batch), np.int64)
    for number, piece in enumerate(pieces):
        piece_of[piece] = number
    columns = [one.variable.values for one in layouts if one.variable.kind == "groups"]
    for values in (*columns, np.where(roles.references, 1.0, np.nan)):
        for level in np.unique(values[~np.isnan(values)]):
            holders = piece_of[values == level]
            if not chosen[holders].any():
                chosen[np.bincount(holders).argmax()] = True


def _roles_of(roles: Roles, pieces: Sequence[Ints], chosen: Mask) -> tuple[Ints, Roles]:
    """Where part of a batch is left out, the drift jumps, so what follows is a batch of its own."""
    batch = np.full(len(roles.batch), -1)
    names: list[str] = []
    for number in np.flatnonzero(chosen).tolist():
        code = roles.batch[pieces[number][0]]
        if not (number and chosen[number - 1] and roles.batch[pieces[number - 1][0]] == code):
            names.append(str(len(names) + 1))
        batch[pieces[number]] = len(names) - 1
    at = np.flatnonzero(batch >= 0)
    found = roles.found | {"batch"} if len(names) > 1 else roles.found
    roles = replace(roles, batch=batch, batch_names=tuple(names), found=found)
    part = roles.take(np.arange(len(roles.standards)), at)
    # A specimen whose other injections are outside the part has no replicate in it.
    alone = np.bincount(part.replicates + 1)[part.replicates + 1] < 2
    return at, replace(part, replicates=np.where(alone, -1, part.replicates))


def _stands_for(part: Roles, whole: Roles) -> bool:
    """Whether it has samples, QCs and replicates as the whole does, and as sound a design."""

    def has(roles: Roles) -> tuple[bool, ...]:
        terms = roles.design.matrix[roles.samples]
        return (
            bool(roles.samples.any()),
            bool(roles.pools.any()),
            bool((roles.replicates >= 0).any()),
            confounded(roles.design, roles.batch),
            *(terms != terms[:1]).any(axis=0).tolist(),
        )

    return has(part) == has(whole)


def _layout_at(layout: Layout, at: Ints) -> Layout:
    return replace(layout, variable=replace(layout.variable, values=layout.variable.values[at]))


def _survey_of(survey: Survey, at: Ints, roles: Roles) -> Survey:
    study = survey.study
    study = study.derive(matrix=study.matrix.iloc[:, at], samples=study.samples.iloc[at])
    failed = survey.failed_pools[at]
    return replace(survey, study=study, roles=roles, failed_pools=failed, whole=survey)
