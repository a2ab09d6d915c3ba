"""Scan whole workflows: one step or none from each stage of schemas/workflow-stages.yaml."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data import documents, ids
from peaknorm.engine.executor import Executor
from peaknorm.errors import InputError, PeaknormError
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.registry import installed
from peaknorm.messages import counted
from peaknorm.selection import candidates
from peaknorm.selection.step_names import chain_of, items
from peaknorm.trials.holdout import Holdout
from peaknorm.trials.measurement import Measurement
from peaknorm.trials.ranking import Ranking, as_table, rank
from peaknorm.trials.setups import Candidates, Chain, Setup, name_of
from peaknorm.trials.steps import corrected
from peaknorm.trials.trial import Outcomes, try_all

NONE = "none"
_MOST = 5000  # workflows
_ALIKE = 1e-6  # results this close differ only by rounding


@dataclass(frozen=True)
class Scan:
    stages: dict[str, list[str]]  # by the stage's column in the ranking, its steps
    choices: dict[Chain, tuple[str, ...]]  # each workflow's step at each stage
    same: dict[Chain, list[Chain]]  # for a ranked workflow, the longer ones with its result
    idle: list[str]  # imputations that had nothing to fill

    @property
    def size(self) -> int:
        """How many workflows were ranked, with no correction."""
        return sum(1 + len(others) for others in self.same.values())


def is_asked(settings: Mapping[str, Any]) -> bool:
    return settings["workflows"] or any(settings[option] for option in _declared())


def entrants(survey: Survey) -> candidates.Entrants:
    """Every combination of the stages' steps, and any chains of --candidates."""
    chains = [*_choices(survey.settings), *map(chain_of, items(survey.settings["candidates"]))]
    found = candidates.as_written(filter(None, chains), survey)
    undone = {
        chain: tuple(replace(step, undo_scale=True) for step in steps)
        for chain, steps in found.candidates.items()
    }
    return replace(found, candidates=undone)


def scan(
    survey: Survey, holdout: Holdout, workflows: Candidates, executor: Executor
) -> tuple[Ranking, Scan]:
    """The ranking holds one workflow for each distinct result, the shortest."""
    idle = _idle_steps(holdout, workflows)
    needed = {chain: tuple(step for step in chain if step not in idle) for chain in workflows}
    to_run = {
        needed[chain]: tuple(
            setup for step, setup in zip(chain, setups, strict=True) if step not in idle
        )
        for chain, setups in workflows.items()
    }
    tried = try_all(holdout, to_run, executor, to_run.keys())
    outcomes = {(): tried[()]} | {chain: tried[needed[chain]] for chain in workflows}
    same = _same_results(outcomes)
    distinct = {c: found for c, found in outcomes.items() if c in same or isinstance(found, str)}
    ranked = rank(holdout, distinct, picked_from=max(len(same) - 1, 1))
    return ranked, Scan(_stages(survey.settings), _choices(survey.settings), same, idle)


def ranking_table(ranked: Ranking, found: Scan, left_out: dict[Chain, str]) -> pd.DataFrame:
    """A row for every workflow. Those with one result share a rank, and stand together."""
    table = as_table(ranked, left_out)
    # Dozens of long names in one cell could not be read.
    for standing in ranked.standings:
        table.loc[standing.name, "ties_with"] = ranked.tied_ranks(standing) or None
    firsts = [*(standing.chain for standing in ranked.standings)]
    firsts += [chain for reasons in ranked.unranked(left_out).values() for chain in reasons]
    rows = {chain: first for first in firsts for chain in (first, *found.same.get(first, ()))}
    table = table.loc[[name_of(first) for first in rows.values()]]
    table.index = ids.index_of([name_of(chain) for chain in rows]).rename("method")
    same_as = [None if chain == first else name_of(first) for chain, first in rows.items()]
    table.insert(2, "same_as", pd.Series(same_as, table.index, object))
    for at, column in enumerate(found.stages):
        steps = [found.choices[chain][at] if chain in found.choices else None for chain in rows]
        table.insert(3 + at, column, pd.Series(steps, table.index, object))
    return table


def notes(found: Scan) -> list[str]:
    said = [
        f"{counted(found.size, 'workflow')} ranked, counting no correction as one. They give "
        f"{counted(len(found.same), 'distinct result')}.",
        "Only measured values are scored, on the log scale. So a transform does not improve the "
        "score, and an imputation counts only through its effect on later steps.",
    ]
    if found.idle:
        said.append("The table has no missing values, so imputation changes nothing.")
    return said


def _declared() -> dict[str, Any]:
    return documents.schema("workflow-stages")


def _stages(settings: Mapping[str, Any]) -> dict[str, list[str]]:
    return {
        stage["column"]: [*dict.fromkeys(items(settings[option]) or stage["steps"])]
        for option, stage in _declared().items()
    }


def _choices(settings: Mapping[str, Any]) -> dict[Chain, tuple[str, ...]]:
    stages = _stages(settings).values()
    if (number := prod(map(len, stages))) > _MOST:
        raise InputError(
            f"These lists make {number:,} workflows, and the limit is {_MOST:,}.", "Shorten them."
        )
    choices: dict[Chain, tuple[str, ...]] = {}
    for picked in product(*stages):
        chain = tuple(step for text in picked if text != NONE for step in chain_of(text))
        choices.setdefault(chain, picked)
    return choices


def _idle_steps(holdout: Holdout, workflows: Candidates) -> list[str]:
    """The first steps that only fill missing values, if the table has none."""
    if np.isnan(holdout.logs).any():
        return []
    firsts = {chain[0]: setups[0] for chain, setups in workflows.items()}
    later = {step for chain in workflows for step in chain[1:]}
    return [step for step, setup in firsts.items() if step not in later and _idle(holdout, setup)]


def _idle(holdout: Holdout, setup: Setup) -> bool:
    if installed().method(setup.method).missing_values != "fills":
        return False
    try:
        after = corrected(holdout.blinded, setup)
    except PeaknormError:
        return False  # its trials will say why
    return np.array_equal(after.values, holdout.blinded.values)


def _same_results(outcomes: Outcomes) -> dict[Chain, list[Chain]]:
    measured = {c: found for c, found in outcomes.items() if isinstance(found, Measurement)}
    same: dict[Chain, list[Chain]] = {}
    for chain in sorted(measured, key=lambda chain: (len(chain), chain)):
        first = next((one for one in same if _alike(measured[one], measured[chain])), None)
        if first is None:
            same[chain] = []
        else:
            same[first].append(chain)
    return same


def _alike(one: Measurement, other: Measurement) -> bool:
    """In every trial, and in the noise of every feature in every held-out injection."""
    if abs(one.held_rsd - other.held_rsd) > _ALIKE:
        return False  # the quick way out for nearly every pair
    numbers = (
        np.concatenate(
            [
                found.squares.ravel(),
                found.recovery,
                [found.inflation, *(trial.share for trial in found.recoveries or ())],
            ]
        )
        for found in (one, other)
    )
    return np.allclose(next(numbers), next(numbers), rtol=_ALIKE, atol=_ALIKE, equal_nan=True)
