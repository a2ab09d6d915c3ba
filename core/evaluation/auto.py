"""Inspect a study, try a short list of methods, and apply the one that is chosen."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from peaknorm.errors import InputError, UnsuitableError
from peaknorm.evaluation import candidates
from peaknorm.evaluation.candidates import name_of
from peaknorm.evaluation.choosing import Decision, decide, doubts
from peaknorm.evaluation.compare import Comparison, contest
from peaknorm.evaluation.evaluate import Evaluation, execute_evaluation
from peaknorm.evaluation.holdout import Effort
from peaknorm.evaluation.inspection import examine
from peaknorm.evaluation.survey import Survey
from peaknorm.evaluation.verdict import Verdict
from peaknorm.executor import Executor, Progress, one_blas_thread
from peaknorm.messages import Messages, quoted
from peaknorm.parameters import is_unset, shared_options
from peaknorm.recipe import Recipe, Step, execute_recipe
from peaknorm.registry import installed
from peaknorm.study import Study

_EFFORT = Effort(freedom=24, cells=500_000)
_NO_DESIGN = {"design": None, "categorical": None}


@dataclass(frozen=True, eq=False)
class Choice:
    """What auto found, chose and made."""

    study: Study
    options: Mapping[str, Any]  # the shared ones, as the user gave them
    facts: Mapping[str, Any]  # of the inspection
    comparison: Comparison | None  # None if no method could be judged
    decision: Decision
    doubts: list[str]
    recipe: Recipe
    result: Study

    @property
    def headline(self) -> str:
        return f"Chose {name_of(self.decision.chain)}."

    @cached_property
    def evaluation(self) -> Evaluation | None:
        """None if the study is too small to judge, and so too small to evaluate."""
        try:
            evaluation = execute_evaluation(self.study, self.result, self.options)
        except InputError:
            if self.recipe.steps:
                raise
            return None
        for warning in self.facts["warnings"]:
            evaluation.messages.warn(warning)
        comparison = self.comparison
        if comparison is None or comparison.holdout.evidence != "held-out" or not self.recipe.steps:
            return evaluation
        standings = (comparison.ranked.of(chain) for chain in ((), self.decision.chain))
        before, after = (standing.measurement.held_rsd for standing in standings if standing)
        return evaluation.with_held_out(before, after, comparison.witnesses)

    @cached_property
    def verdict(self) -> Verdict:
        warnings = tuple(self.result.warnings)
        if not self.recipe.steps or self.evaluation is None:
            return Verdict(
                "caution", "The table was left as it is.", (self.decision.reason,), warnings
            )
        verdict = self.evaluation.verdict
        reasons = [f"Method: {name_of(self.decision.chain)}.", *verdict.reasons]
        if self.comparison and (chosen := self.comparison.ranked.of(self.decision.chain)):
            reasons[0] += (
                f" It kept {chosen.kept:.0%} of a fold change that was planted to test it."
            )
        verdict = replace(verdict, reasons=(*reasons, *self.doubts), warnings=warnings)
        if self.doubts and verdict.level == "good":
            return replace(
                verdict, level="caution", headline="Noise fell, but the trials leave doubt."
            )
        return verdict


def auto(
    study: Study,
    /,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Study:
    """Choose a correction for the study, and return the corrected study.

    The options are those of `peaknorm auto`, with `_` for `-`. The result's `verdict` says
    whether it can be trusted, its last note what was chosen and why, and `tables["ranking"]` holds
    the evidence.
    """
    choice = execute_auto(study, options, Executor(jobs, progress, scheduler))
    result = choice.result._replace(verdict=choice.verdict)
    result._messages.emit()
    return result


def execute_auto(study: Study, given: Mapping[str, Any], executor: Executor) -> Choice:
    """`auto` for the core's own use: warnings stay in the result."""
    survey, messages = Survey.of(study, given, "auto"), Messages()
    options = {option.name: survey.settings[option.name] for option in shared_options()}
    with one_blas_thread:
        facts = examine(survey)
    tangled = [
        item
        for item in facts["confounding"]
        if (item["source"], item["level"]) == ("batch", "full")
    ]
    if tangled and "design" in survey.roles.found:
        # No method can protect groups that are the batches. The pools may still tell them apart.
        survey = Survey.of(study, {**given, **_NO_DESIGN}, "auto")
    comparison = None
    if tangled and not survey.pools.any():
        reason = (
            f"{quoted(tangled[0]['column'])} is fully confounded with batch and there are no "
            "pools, so aligning the batches would erase the groups' differences. To align them all "
            "the same, choose a method with `peaknorm run`."
        )
        decision = Decision((), reason)
    else:
        comparison, decision = _judged(survey, facts, executor)
    recipe = _recipe(decision, survey)
    result = execute_recipe(recipe, study, {}, executor)
    messages.extend(result._messages if recipe.steps else survey.messages)
    against = doubts(comparison, decision.chain) if comparison else []
    for warning in [*facts["warnings"], *against]:
        if not any(said.endswith(warning) for said in [*messages.warnings, *study.warnings]):
            messages.warn(warning)
    messages.note(recipe.description)
    ranking = comparison.ranking if comparison else pd.DataFrame().rename_axis("method")
    result = result._replace(tables={**result.tables, "ranking": ranking}, _messages=messages)
    return Choice(study, options, facts, comparison, decision, against, recipe, result)


def _judged(
    survey: Survey, facts: Mapping[str, Any], executor: Executor
) -> tuple[Comparison | None, Decision]:
    entrants = candidates.short_list(survey)
    try:
        comparison = contest(survey, entrants, _EFFORT, executor)
    except UnsuitableError as error:
        return None, Decision((), error.cause)
    counts = facts["effects"]["counts"]
    classed = facts["study"]["features"] - counts["unclassed"]
    affected = 1 - counts["none"] / classed if classed else 0
    confounded = any(item["level"] != "none" for item in facts["confounding"])
    return comparison, decide(comparison, entrants.chains, affected, confounded)


def _recipe(decision: Decision, survey: Survey) -> Recipe:
    """Defaults are written out, so that the recipe outlives a change to one of them."""
    manifests = [installed().method(step) for step in decision.chain]
    steps = tuple(
        Step(
            manifest.id, {p.name: p.default for p in manifest.parameters if not is_unset(p.default)}
        )
        for manifest in manifests
    )
    used = {"scale", *(option.name for manifest in manifests for option in manifest.options)}
    values = {
        option.name: survey.columns.get(option.name, survey.settings[option.name])
        for option in shared_options()
        if option.name in used
        and (option.name == "seed" or survey.settings[option.name] != option.default)
    }
    return Recipe(steps, values, f"auto chose {name_of(decision.chain)}. {decision.reason}")
