"""Inspect a study, try a short list of methods, and apply the one that is chosen."""

from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from peaknorm import door
from peaknorm.cores import one_blas_thread
from peaknorm.data import assays
from peaknorm.data.study import Study, aligned, detached
from peaknorm.data.verdict import Verdict, once_each
from peaknorm.engine import by_assay
from peaknorm.engine.executor import Executor, Progress
from peaknorm.engine.recipe import stages
from peaknorm.errors import InputError, UnsuitableError
from peaknorm.evaluation.evaluate import Evaluation, execute_evaluation
from peaknorm.evaluation.subject_checks import summary
from peaknorm.inspection.confounding import find_confounding
from peaknorm.inspection.facts import examine
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.parameters import command_options, is_unset, shared_options
from peaknorm.manifests.recipes import Recipe, Step
from peaknorm.manifests.registry import installed
from peaknorm.messages import Messages, listed, quoted
from peaknorm.roles import subjects
from peaknorm.roles.confounding import Layout
from peaknorm.selection import candidates, protection
from peaknorm.selection.candidates import Entrants
from peaknorm.selection.choosing import Decision, decide, doubts, with_finish
from peaknorm.selection.compare import Comparison, worst_confounding
from peaknorm.selection.joint_choice import joint_recipe, worst_verdict
from peaknorm.trials import judging, limits
from peaknorm.trials.holdout import QUICK, Holdout
from peaknorm.trials.ranking import rank
from peaknorm.trials.setups import Chain, name_of
from peaknorm.trials.trial import Outcomes, try_all


@dataclass(frozen=True, repr=False, eq=False)
class Choice:
    """The result of `choose`: the corrected study, and how its correction was chosen.

    `result` is the corrected study, and `recipe` repeats it. `verdict` says whether it can be
    trusted. `figure` draws one of the `figure_names`. `write` saves everything, and `files` returns
    the recipe, verdict and reports. Other members are internal.
    """

    facts: Mapping[str, Any]  # of the inspection
    plan: protection.Plan
    comparison: Comparison | None  # None if no method could be judged
    decision: Decision
    recipe: Recipe
    result: Study
    evaluation: Evaluation | None  # None if the study is too small to judge
    warnings: Sequence[str]  # the worst first, with those of reading the study
    # For merged assays. Of the fields above, only `recipe` and `result` are then about them all.
    by_assay: Mapping[str, "Choice"] = field(default_factory=dict)

    @property
    def headline(self) -> str:
        if self.by_assay:
            return " ".join(f"Assay {name}: {one.headline}" for name, one in self.by_assay.items())
        return f"Chose {name_of(self.decision.chain)}."

    @property
    def explanation(self) -> str:
        return _explained(self.decision, self.plan)

    @cached_property
    def verdict(self) -> Verdict:
        if self.by_assay:
            return worst_verdict({name: one.verdict for name, one in self.by_assay.items()})
        evaluation = self.evaluation
        if evaluation is None or not self.recipe.steps:
            verdict = Verdict("caution", "The table was left as it is.", (self.explanation,))
        elif evaluation.is_unchanged:
            verdict = evaluation.verdict
        else:
            noise, biology, others = evaluation.findings
            doubts = [finding for finding in others if finding.level != "good"]
            verdict = judging.verdict_of(noise, biology, doubts)
            method = f"Method: {name_of(self.decision.chain)}. {self.plan.sentence}".strip()
            verdict = replace(verdict, reasons=(method, *verdict.reasons, *summary(evaluation)))
        evaluated = evaluation.warnings if evaluation else ()
        return verdict.with_warnings([*self.warnings, *evaluated])

    def files(self, names: Collection[str] | None = None) -> dict[str, Any]:
        """What `write` writes beside the study, as bytes by file name. `names` picks some."""
        return door.files_of(self, names)

    def write(self, folder: str | PathLike[str]) -> None:
        """Write the study, recipe.yaml, the two reports and verdict.json: all or none."""
        door.write_result(self, Path(folder))

    @cached_property
    def figure_names(self) -> tuple[str, ...]:
        """The names of the figures that this result has."""
        return door.figure_names(self)

    def figure(self, name: str) -> Any:
        """One figure of the report, as a new matplotlib Figure."""
        return door.figure_of(self, name)

    def _repr_html_(self) -> str:
        return door.as_html(self)

    def __repr__(self) -> str:
        return f"<Choice: {self.headline} {self.verdict.headline}>"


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
    the evidence. `choose` also gives the recipe and the report.

    Merged assays each get their own choice, and the verdict is the worst of theirs.
    """
    choice = _choice(study, options, Executor(jobs, progress, scheduler))
    choice.result.messages.emit()
    return choice.result


def choose(
    study: Study,
    /,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Choice:
    """`auto` with all that the command gives: the `result`, its `recipe`, `verdict` and report."""
    choice = _choice(study, options, Executor(jobs, progress, scheduler))
    choice.result.messages.emit()
    return choice


def _choice(study: Study, given: Mapping[str, Any], executor: Executor) -> Choice:
    study = aligned(study)
    if assays.names(study):
        return _choice_by_assay(study, given, executor)
    found = Survey.of(study, given, "auto")
    options = {option.name: found.settings[option.name] for option in shared_options()}
    options |= subjects.named_in(found.settings)
    with one_blas_thread:
        facts, plan = examine(found), protection.plan(found)
    attempt = _attempt(study, found, given, plan, facts, executor)
    if wider := _protecting_more(attempt, found.layouts):
        again = _attempt(study, found, given, wider, facts, executor)
        attempt = again if again.decision.chain else attempt
    attempt, result = _applied(attempt, study, executor)
    comparison, decision, recipe = attempt.comparison, attempt.decision, _recipe(attempt)
    of_steps = result.messages if recipe.steps else attempt.survey.messages
    against = doubts(comparison, decision.chain) if comparison else []
    warnings = _worst_first(against, found, attempt.plan, of_steps.warnings, facts)
    # Those of reading were raised when the study was read.
    messages = Messages([*of_steps.notes], [w for w in warnings if w not in study.warnings])
    for note in (*(comparison.holdout.notes if comparison else ()), recipe.description):
        messages.note(note)
    ranking = comparison.ranking if comparison else pd.DataFrame().rename_axis("method")
    result = result.derive(tables={**result.tables, "ranking": ranking}, messages=messages)
    trials = comparison.trials_of(decision.chain) if comparison else None
    try:
        evaluation = execute_evaluation(study, result, options, trials=trials)
    except InputError:
        if recipe.steps:
            raise
        evaluation = None
    choice = Choice(facts, attempt.plan, comparison, decision, recipe, result, evaluation, warnings)
    result.verdict = choice.verdict
    return choice


def _choice_by_assay(study: Study, given: Mapping[str, Any], executor: Executor) -> Choice:
    choices = {}
    for name, part in assays.split(study).items():
        with assays.naming(name):
            own = by_assay.settings_for(part, study, given, command_options("auto"))
            choices[name] = _choice(part, own, executor)
    result = by_assay.stacked({name: one.result for name, one in choices.items()}, study)
    recipe = joint_recipe({name: one.recipe for name, one in choices.items()})
    choice = replace(next(iter(choices.values())), result=result, recipe=recipe, by_assay=choices)
    result.verdict = choice.verdict
    return choice


@dataclass(frozen=True)
class _Attempt:
    """The choice under one plan of protection."""

    plan: protection.Plan
    survey: Survey  # with the plan's design
    entrants: Entrants
    comparison: Comparison | None
    decision: Decision
    unfinished: "_Attempt | None" = None  # the same without its finishing step, if it has one


def _applied(attempt: _Attempt, study: Study, executor: Executor) -> tuple[_Attempt, Study]:
    """A finishing step stays only if it finds something in the whole study."""
    results = deque(stages(_recipe(attempt), study, {}, executor), maxlen=2)
    if attempt.unfinished and _same_values(results[0], results[1]):
        attempt = attempt.unfinished
        results.pop()
    return attempt, results[-1] if attempt.decision.chain else detached(results[-1])


def _same_values(one: Study, other: Study) -> bool:
    old, new = one.values, other.values
    return old.shape == new.shape and bool(((old == new) | (np.isnan(old) & np.isnan(new))).all())


def _attempt(
    study: Study,
    found: Survey,
    given: Mapping[str, Any],
    plan: protection.Plan,
    facts: Mapping[str, Any],
    executor: Executor,
) -> _Attempt:
    survey = found
    if plan.action != "none":
        survey = Survey.of(study, {**given, **plan.options}, "auto", planned=True)
    entrants = candidates.short_list(survey, plan)
    if plan.action == "unsafe":
        return _Attempt(plan, survey, entrants, None, Decision((), plan.sentence))
    counts = facts["effects"]["counts"]
    classed = facts["study"]["features"] - counts["unclassed"]
    affected = 1 - counts["none"] / classed if classed and facts["effects"]["tested"] else np.nan
    try:
        with one_blas_thread:
            holdout = Holdout.of(survey, QUICK, found.layouts)
            return _judged(holdout, plan, survey, entrants, affected, executor)
    except UnsuitableError as error:
        return _Attempt(plan, survey, entrants, None, Decision((), error.cause))


def _protecting_more(attempt: _Attempt, layouts: Sequence[Layout]) -> protection.Plan | None:
    """In a small study, chance can spread groups so unevenly that the first choice erases them."""
    plan, comparison = attempt.plan, attempt.comparison
    if comparison is None or not attempt.entrants.chains or plan.action not in ("none", "design"):
        return None
    first = comparison.ranked.of(attempt.entrants.chains[0])
    if first is None or "design" not in installed().method(first.chain[0]).needs:
        return None
    failed = {one.arrangement.column for one in limits.failures(first.recoveries)}
    variables = (one.variable for one in layouts if one.name in failed - set(plan.design))
    if not (added := [variable for variable in variables if variable.kind != "ids"]):
        return None
    names = [variable.name for variable in added]
    coded = [variable.name for variable in added if variable.numeric and variable.kind == "groups"]
    sentence = (
        f"A trial showed {listed(map(quoted, names))} to be at risk from the correction, so that "
        "is protected as part of the design."
    )
    return replace(
        plan,
        action="design",
        sentence=f"{plan.sentence} {sentence}".strip(),
        design=(*plan.design, *names),
        categorical=(*plan.categorical, *coded),
    )


def _judged(
    holdout: Holdout,
    plan: protection.Plan,
    survey: Survey,
    entrants: Entrants,
    affected: float,
    executor: Executor,
) -> _Attempt:
    """The layout trials are run for the default, and then only for a rival that would win."""

    def compared(chains: Iterable[Chain]) -> Comparison:
        ranked = rank(holdout, {chain: outcomes[chain] for chain in ((), *chains)})
        return Comparison(survey, holdout, ranked, entrants.left_out, Messages())

    outcomes: Outcomes = {}
    untried = entrants.chains[:1]
    finish = candidates.finished(untried[0] if untried else (), survey, plan)
    while True:
        everyone = entrants.candidates | dict(finish)
        outcomes = try_all(holdout, everyone, executor, [*untried, *finish], outcomes)
        comparison = compared(entrants.chains)
        decision = decide(comparison, entrants.chains, affected)
        finish = candidates.finished(decision.chain, survey, plan)
        untried = _still_to_try(comparison, decision.chain)
        if not untried and finish.keys() <= outcomes.keys():
            break
    everyone = entrants.candidates | dict(finish)
    attempt = _Attempt(plan, survey, replace(entrants, candidates=everyone), comparison, decision)
    if not finish:
        return attempt
    with_it = compared(everyone)
    decision = with_finish(decision, with_it, next(iter(finish)))
    if decision.chain not in finish:
        return replace(attempt, decision=decision)
    return replace(attempt, comparison=with_it, decision=decision, unfinished=attempt)


def _still_to_try(comparison: Comparison, chosen: Chain) -> list[Chain]:
    """The chosen candidate, and with it the sound chains that share its first step."""
    untried = [one for one in comparison.ranked.standings if not one.is_fully_tried]
    if all(one.chain != chosen for one in untried):
        return []
    kin = (one for one in untried if one.chain[:1] == chosen[:1])
    return [one.chain for one in kin if one.chain == chosen or not one.faults]


def _worst_first(
    against: Sequence[str],
    survey: Survey,
    plan: protection.Plan,
    of_steps: Sequence[str],
    facts: Mapping[str, Any],
) -> list[str]:
    """Doubts about the biology, then about the input, the method's work, and the run's design."""
    # Without the advice to name the column, which auto has read already.
    protected = plan.columns if plan.action in ("design", "qcs") else ()
    confounded = [
        item.sentence_if_protected
        if item.column in protected
        else replace(item, declared=True).sentence
        for item in worst_confounding(survey)
    ]
    repeated = {item.sentence for item in find_confounding(survey)}
    of_design = [text for text in facts["warnings"] if text not in repeated]
    of_input = [*survey.messages.warnings, *survey.study.warnings]
    of_steps = protection.without_exempted(of_steps, survey)
    everything = once_each([*against, *confounded, *of_input, *of_steps, *of_design])
    # The plan has already left out the QCs that are another material, and says so.
    followed = survey.qc_materials.warnings[:1] if plan.qc_label else []
    return [text for text in everything if text not in followed]


def _recipe(attempt: _Attempt) -> Recipe:
    """Defaults are written out, so that the recipe outlives a change to one of them."""
    decision, survey, plan = attempt.decision, attempt.survey, attempt.plan
    setups = attempt.entrants.candidates.get(decision.chain, ())
    manifests = [installed().method(setup.method) for setup in setups]
    steps = tuple(
        Step(
            manifest.id,
            {p.name: p.default for p in manifest.parameters if not is_unset(p.default)}
            | dict(setup.parameters),
        )
        for manifest, setup in zip(manifests, setups, strict=True)
    )
    used = {"scale", *(option.name for manifest in manifests for option in manifest.options)}
    values = {
        option.name: survey.columns.get(option.name, survey.settings[option.name])
        for option in shared_options()
        if option.name in used
        and (option.name == "seed" or survey.settings[option.name] != option.default)
    }
    description = f"auto chose {name_of(decision.chain)}. {_explained(decision, plan)}"
    return Recipe(steps, values, description)


def _explained(decision: Decision, plan: protection.Plan) -> str:
    return " ".join(dict.fromkeys(filter(None, (decision.reason, plan.sentence))))
