"""How the subjects and their time points lie over the batches and the run order."""

import re
from typing import Any

import numpy as np

from peaknorm.data.roles import Roles
from peaknorm.inspection.survey import Survey
from peaknorm.messages import Messages, counted, quoted
from peaknorm.numerics import Ints, variation
from peaknorm.numerics.blocked_tests import blocked_test, codes_of
from peaknorm.roles import columns
from peaknorm.roles.subject_model import Effect, effects_of, interaction_of

_LIKELY = re.compile(
    "(subject|patient|participant|donor|individual|person|volunteer|animal|mouse|rat|pair)"
    "(id|no|nr|number|code)?"
)
_MATTERS, _CHANCE = 0.25, 0.001


def subject_facts(survey: Survey, said: Messages) -> dict[str, Any] | None:
    """None without --subject. Its warnings, or a likely column, are added to `said`."""
    roles, subjects = survey.roles, survey.roles.subjects
    if subjects is None:
        _suggest(survey, said)
        return None
    at = np.flatnonzero(subjects.codes >= 0)
    codes = codes_of(subjects.codes[at])
    specimens = np.where(roles.replicates[at] >= 0, roles.replicates[at], -1 - at)
    visits = _distinct(codes, specimens if subjects.time_column is None else subjects.times[at])
    split = int((_distinct(codes, roles.batch[at]) > 1).sum())
    effects = effects_of(roles.design, subjects, np.flatnonzero(roles.testable))
    if interaction := interaction_of(effects, subjects.time_column):
        effects.append(interaction)
    advice = _batch_advice(split, len(visits), len(np.unique(roles.batch[at])))
    if 2 * split > len(visits):
        said.warn(advice[0])
    in_sequence = {
        effect.name: _in_sequence(effect, roles)
        for effect in effects
        if effect.is_within and effect is not interaction and "order" in roles.found
    }
    for name, share in in_sequence.items():
        if share > _MATTERS:
            advice.append(
                f"The subjects' samples were injected in much the same sequence of {quoted(name)}, "
                f"which explains {share:.0%} of the run order within subjects. Drift can therefore "
                "be mistaken for its effect. Correct the drift with QCs. In a new run, randomize "
                "the order of each subject's samples."
            )
            said.warn(advice[-1])
        else:
            advice.append(f"Within subjects, {quoted(name)} does not follow the run order.")
    return {
        "subjects": len(visits),
        "fewest_visits": visits.min(),
        "most_visits": visits.max(),
        "split_across_batches": split,
        "order_explained": in_sequence,
        "tests": [
            {"column": one.name, "within": one.is_within, "sentence": one.sentence}
            for one in effects
        ],
        "advice": advice,
    }


def _distinct(subjects: Ints, values: Ints) -> Ints:
    """How many distinct values each subject has."""
    return np.bincount(subjects[np.unique(codes_of(subjects, values), return_index=True)[1]])


def _batch_advice(split: int, total: int, batches: int) -> list[str]:
    if batches < 2:
        return []
    if not split:
        return [
            "Each subject's samples are in one batch, so batch effects cancel within subjects. "
            "They still affect comparisons between subjects."
        ]
    return [
        f"The samples of {split} of the {counted(total, 'subject')} are split across batches, so "
        "batch effects add to the changes within those subjects. Align the batches before "
        "testing, with QCs if you can. In a new run, keep each subject in one batch."
    ]


def _in_sequence(effect: Effect, roles: Roles) -> float:
    """The share of the injection ranks within subjects that the effect explains, beyond chance."""
    order = roles.order[roles.testable]
    ranks = np.argsort(np.lexsort((order, effect.subjects))).astype(float)
    ranks = variation.within_groups(ranks[None], effect.subjects)
    terms, each = effect.terms[:, effect.tested], np.arange(len(order))
    test = blocked_test(ranks, terms, np.ones(terms.shape[1], bool), each, effect.subjects)
    if not test.p[0] < _CHANCE:
        return 0.0
    explained = test.f[0] * terms.shape[1]
    return float(explained / (explained + test.df[0]))


def _suggest(survey: Survey, said: Messages) -> None:
    table = survey.study.samples
    for name in table:
        if _LIKELY.fullmatch(columns.plain(name)) and name != survey.columns.get("replicates"):
            codes = columns.coded(columns.labels(table[name][survey.roles.samples]))[0]
            replicates = survey.roles.replicates[survey.roles.samples]
            specimens = np.where(replicates >= 0, replicates, -1 - np.arange(len(codes)))
            known = codes >= 0
            if codes.max(initial=0) and (_distinct(codes[known], specimens[known]) > 1).sum() > 1:
                said.note(
                    f"Several samples share a value in the column {quoted(name)}. If they are from "
                    f"one subject, give --subject {quoted(name)}, so that tests allow for that."
                )
                return
