"""Inspect a study, try a short list of methods, and apply the one that is chosen."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from peaknorm import door
from peaknorm.cores import one_blas_thread
from peaknorm.data import assays
from peaknorm.data.reported import Reported
from peaknorm.data.study import Study, aligned
from peaknorm.data.verdict import Verdict, once_each
from peaknorm.engine import by_assay
from peaknorm.engine.executor import Executor, Progress
from peaknorm.errors import InputError
from peaknorm.evaluation.evaluate import Evaluation, execute_evaluation
from peaknorm.evaluation.subject_checks import summary
from peaknorm.inspection.confounding import find_confounding
from peaknorm.inspection.facts import examine
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.parameters import command_options, shared_options
from peaknorm.manifests.recipes import Recipe
from peaknorm.messages import Messages
from peaknorm.roles import subjects
from peaknorm.selection import attempts, protection
from peaknorm.selection.choosing import Decision, doubts
from peaknorm.selection.compare import Comparison, worst_confounding
from peaknorm.selection.joint_choice import joint_recipe, worst_verdict
from peaknorm.trials import judging
from peaknorm.trials.setups import name_of


@dataclass(frozen=True, repr=False, eq=False)
class Choice(Reported):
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
        return attempts.explained(self.decision, self.plan)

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
    attempt = attempts.under_plan(study, found, given, plan, facts, executor)
    if wider := attempts.protecting_more(attempt, found.layouts):
        again = attempts.under_plan(study, found, given, wider, facts, executor)
        attempt = again if again.decision.chain else attempt
    attempt, result = attempts.applied(attempt, study, executor)
    comparison, decision, recipe = attempt.comparison, attempt.decision, attempt.recipe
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
