"""Plant changes and permute the design in ways that the study's subjects allow."""

from dataclasses import replace

import numpy as np

from peaknorm.data.roles import Roles
from peaknorm.numerics import Ints, Mask, members
from peaknorm.roles.subject_model import Effect, effects_of


def effects_in(roles: Roles, at: Ints, donors: Ints | None = None) -> list[Effect]:
    """Over the injections `at`, which take the design values of their `donors`, if given."""
    if roles.subjects is None:
        return []
    design = roles.design
    if donors is not None:
        design = replace(design, matrix=design.matrix[donors])
    return effects_of(design, roles.subjects, at)


def _effects(roles: Roles) -> list[Effect]:
    return effects_in(roles, np.flatnonzero(roles.testable))


def or_subject(codes: Ints, roles: Roles) -> Ints:
    """The codes, but with a new one that all the injections of a subject share."""
    if roles.subjects is None:
        return codes
    subjects = roles.subjects.codes
    return np.where(subjects >= 0, codes.max(initial=0) + 1 + subjects, codes)


def changing_together(roles: Roles) -> Ints:
    """Injections that the study's effects cannot tell apart share a code; -1 for one alone."""
    effects = _effects(roles)
    if not effects or any(effect.is_within for effect in effects):
        return roles.replicates
    return or_subject(roles.replicates, roles)


def random_half(roles: Roles, specimens: Ints, samples: Mask, rng: np.random.Generator) -> Mask:
    """Half of each subject's specimens, if the effect lies within subjects; else whole subjects."""
    owners, effects = or_subject(specimens, roles)[samples], _effects(roles)
    chosen = np.zeros(len(samples), bool)
    if effects and effects[0].is_within:
        _, firsts, specimen = np.unique(specimens[samples], return_index=True, return_inverse=True)
        # Subject by subject, each in random order, every second specimen is taken.
        order = np.lexsort((rng.random(len(firsts)), owners[firsts]))
        chosen[samples] = (np.argsort(order) % 2 == 0)[specimen]
    else:
        distinct = np.unique(owners)
        chosen[samples] = np.isin(owners, rng.permutation(distinct)[: len(distinct) // 2])
    return chosen


def permuted(roles: Roles, at: Ints, rng: np.random.Generator) -> Ints:
    """For each of the specimens `at`, the one whose design values it takes.

    A subject takes all its values from one subject, in random order: from itself if every effect
    lies within subjects, from any if none does, and else from one with as many specimens.
    """
    effects = effects_in(roles, at)
    if not effects:
        return at
    visits = members(np.unique(effects[0].subjects, return_inverse=True)[1])
    within = [effect.is_within for effect in effects]
    donors = np.arange(len(visits))
    if not all(within):
        for alike in members(np.array([len(own) * any(within) for own in visits])):
            donors[alike] = rng.permutation(alike)
    drawn = np.empty_like(at)
    for own, donor in zip(visits, donors, strict=True):
        drawn[own] = np.resize(rng.permutation(at[visits[donor]]), len(own))
    return drawn
