"""Judge any correction from the table before it and the table after it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from peaknorm import door
from peaknorm.cores import one_blas_thread
from peaknorm.data.reported import Reported
from peaknorm.data.study import Study, aligned, detached
from peaknorm.data.verdict import Verdict
from peaknorm.engine import prepare
from peaknorm.engine.executor import Executor, Progress
from peaknorm.errors import InputError
from peaknorm.evaluation import noise, subject_checks, table_checks
from peaknorm.evaluation.assay_pair import of_one_assay
from peaknorm.evaluation.biology import Biology
from peaknorm.evaluation.evidence import Evidence
from peaknorm.evaluation.group_differences import group_differences
from peaknorm.evaluation.leakage import leakage_of
from peaknorm.evaluation.metrics import shrinkage
from peaknorm.evaluation.pairing import Pair
from peaknorm.evaluation.replay import replay, survey_of
from peaknorm.evaluation.second_platform import agreement
from peaknorm.evaluation.subjects import subject_metrics
from peaknorm.manifests.parameters import command_options, complete, is_unset, shared_options
from peaknorm.messages import Messages
from peaknorm.numerics import Floats, patterns
from peaknorm.numerics.components import pca
from peaknorm.roles import columns, subjects
from peaknorm.trials import judging, limits
from peaknorm.trials.holdout import arrangements_of

_UNCHANGED = 1e-4  # ln units: below the rounding of a table that was saved with 5 digits
_ALL_GONE = 0.05  # so little biology is left that no shrinkage can be undone


@dataclass(frozen=True, repr=False, eq=False)
class Evaluation(Evidence, Reported):
    """The result of `evaluate`: how much noise a correction removed, and how much biology it kept.

    `verdict` says whether the correction can be trusted. `metrics` has each metric before and
    after, and `tables` has the results for each feature and injection. `notes` and `warnings` are
    lists of sentences, and `messages` holds both. `figure` draws one of the `figure_names`. `write`
    saves the tables and reports, and `files` returns them. Other members are internal.
    """

    @cached_property
    def verdict(self) -> Verdict:
        """Its `level` (good, caution or bad), `headline`, `reasons` and `warnings`."""
        if self.is_unchanged:
            reason = "AFTER differs from BEFORE by no more than a constant factor for each feature."
            verdict = Verdict("caution", "Nothing was corrected.", (reason,))
        else:
            verdict = judging.verdict_of(*self.findings)
        verdict = replace(verdict, reasons=(*verdict.reasons, *subject_checks.summary(self)))
        return verdict.with_warnings(self.warnings)

    @cached_property
    def findings(self) -> tuple[limits.Finding, limits.Finding, list[limits.Finding]]:
        """That on noise, that on biology, and all the others, of which the verdict has one."""
        return table_checks.findings_of(self)

    @property
    def is_unchanged(self) -> bool:
        return self.removed is None and self.pair.has_units

    @property
    def notes(self) -> list[str]:
        return list(self.messages.notes)

    @property
    def warnings(self) -> list[str]:
        return list(self.messages.warnings)

    def with_held_out(self, before: float, after: float, what: str = "held-out QCs") -> Evaluation:
        """Add the median RSD, as a fraction, of injections that were hidden from the correction.

        It leads the verdict, and the report shows it beside the RSD of the fitted QCs.
        """
        return replace(self, found=self.found | {"held_out_rsd": [before, after]}, held_out=what)

    def with_trials(self, trials: judging.Trials) -> Evaluation:
        holdout = trials.holdout
        self.messages.extend(Messages(holdout.notes))
        differ = bool(holdout.qc_group.max() > 0)
        following = [one for one in holdout.whole_arrangements if one.follows_run]
        tried = replace(
            self,
            trials=trials,
            arrangements=holdout.whole_arrangements,
            qcs_differ_by_batch=differ,
            group_differences=group_differences(self.pair, following, not differ),
        )
        if holdout.evidence != "held-out":
            return tried
        standings = (trials.ranked.uncorrected, trials.standing)
        before, after = (standing.measurement.held_rsd for standing in standings)
        return tried.with_held_out(before, after, holdout.scored_on)

    def files(self, names: Collection[str] | None = None) -> dict[str, Any]:
        """What `write` writes, by file name: a DataFrame or bytes. `names` picks some."""
        return door.files_of(self, names)

    def write(self, folder: str | PathLike[str]) -> None:
        """Write metrics.tsv, the other tables, the two reports and verdict.json: all or none."""
        door.write_result(self, Path(folder))

    def __repr__(self) -> str:
        return f"<Evaluation: {self.verdict.level}. {self.verdict.headline}>"


def evaluate(
    before: Study,
    after: Study | pd.DataFrame,
    /,
    *,
    second_platform: Study | pd.DataFrame | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Evaluation:
    """Measure the noise that a correction removed and the biology that it kept.

    `after` may be any tool's output, also a bare matrix: the metadata of `before` is used. If its
    provenance holds the steps that made it, they are run again in the trials that `auto` uses.
    `options` are those of `peaknorm evaluate`, with `_` for `-`. `second_platform` holds the same
    samples and compounds, under the same ids, as another instrument measured them.
    """
    executor = Executor(jobs, progress, scheduler)
    evaluation = execute_evaluation(before, after, options, second_platform, executor=executor)
    evaluation.messages.emit()
    return evaluation


def execute_evaluation(
    before: Study,
    after: Study | pd.DataFrame,
    given: Mapping[str, Any],
    second: Study | pd.DataFrame | None = None,
    *,
    trials: judging.Trials | None = None,
    executor: Executor | None = None,
) -> Evaluation:
    """`evaluate` for the core's own use: warnings stay in the result.

    A caller that has put the correction through `trials` already gives them, to save the replay.
    """
    before, after, messages = _study(before), _study(after), Messages()
    before, after, given = of_one_assay(before, after, given, messages)
    known = (*command_options("evaluate"), *shared_options())
    given = {name: value for name, value in given.items() if not is_unset(value)}
    settings = complete(given, known, "evaluate")
    leakage = leakage_of(before, after, settings["not_used"] or (), messages)
    settings |= {name: v for name, v in leakage.role_options().items() if name not in given}
    scale, after_scale = settings["scale"], settings["after_scale"] or after.declared_scale
    if leakage.steps:
        first = leakage.steps[0]
        scale = scale or first["input"].get("scale")
        after_scale = after_scale or after.scale
        settings["negatives"] = first.get("options", {}).get("negatives", settings["negatives"])
    before = prepare.checked(before, scale, settings["negatives"], messages)
    if leakage.recorded:
        after_scale = after_scale or before.scale
    settings = subjects.settled(
        before, settings, messages, inherited=settings.keys() - given.keys()
    )
    studies = [before, after]
    with one_blas_thread:
        pair = Pair(before, after, after_scale, settings, messages)
        biology, by_feature = Biology(pair, settings, messages), noise.feature_noise(pair)
        found = noise.summaries(pair, by_feature) | biology.summaries()
        panel = pair.logs(pair.drawn)
        views, sides = zip(*(noise.overview(logs, pair) for logs in panel), strict=True)
        found |= {name: [side[name] for side in sides] for name in sides[0]}
        found |= subject_metrics(pair)
        change = patterns.filled((panel[0] - panel[1])[:, ~pair.roles.blanks])
        removed = pca(change) if _changed(pair, change) else None
        del panel, change
        if second is not None:
            studies.append(prepare.checked(_study(second), None, "refuse", messages))
            found |= agreement(pair, biology, studies[-1], messages)
    if "pmad" in found:
        factor, (old, new) = shrinkage(found), found["pmad"]
        found["pmad"] = [old, new / factor if factor > _ALL_GONE else np.nan]
    if (pair.roles.replicates[pair.roles.pools] >= 0).any():
        leakage = leakage.including("pools", inside="replicates")
    if pair.chosen.get("replicates") in (leakage.role_options().get("design") or ()):
        leakage = leakage.including("replicates", inside="design")
    tables = {
        "feature_noise": by_feature,
        "feature_tests": biology.table(),
        "sample_scores": noise.sample_scores(pair, list(views)),
    }
    sources = tuple(source.path for study in studies for source in study.sources)
    evaluation = Evaluation(
        pair, leakage, biology, list(views), removed, tables, found, messages, sources
    )
    if evaluation.is_unchanged or not pair.has_units:
        return evaluation
    if trials:
        return evaluation.with_trials(trials)
    # The seed of the correction, so that the replay repeats the trials that auto ran.
    seed = given.get("seed", leakage.steps[0]["seed"] if leakage.steps else settings["seed"])
    with one_blas_thread:
        return _tried(evaluation, settings | {"seed": seed}, executor or Executor())


def _tried(evaluation: Evaluation, settings: Mapping[str, Any], executor: Executor) -> Evaluation:
    """With the recorded steps replayed, or else with what the groups' own differences show."""
    pair, steps = evaluation.pair, evaluation.leakage.steps
    for name in settings["not_biology"] or ():
        columns.named(pair.study.samples, name, "--not-biology", "sample")
    tables_only = replace(evaluation, untried="There is no record of the correction's steps.")
    try:
        survey = survey_of(pair, settings)
        arrangements = arrangements_of(survey, survey.layouts)
        differ = survey.qc_materials.differ_by_batch
        tables_only = replace(tables_only, arrangements=arrangements, qcs_differ_by_batch=differ)
        if steps:
            return evaluation.with_trials(replay(survey, pair, steps, executor))
    except InputError as error:
        if steps:
            tables_only = replace(tables_only, untried=error.cause)
    found = group_differences(pair, tables_only.arrangements, not tables_only.qcs_differ_by_batch)
    return replace(tables_only, group_differences=found)


def _changed(pair: Pair, panel_change: Floats) -> bool:
    """Whether any feature moved by more than a constant factor. The panel mostly settles it."""
    rest = (
        patterns.filled((old - new)[:, ~pair.roles.blanks]) for _, (old, new) in pair.in_blocks()
    )
    return any(np.abs(change).max() > _UNCHANGED for change in chain([panel_change], rest))


def _study(table: object) -> Study:
    if isinstance(table, pd.DataFrame):
        return Study(table)
    if not isinstance(table, Study):
        raise InputError(
            f"A {type(table).__name__} is not a study.",
            "Give a Study, as from peaknorm.read(path), or a DataFrame.",
        )
    # The report is drawn later, and must not show what was edited in between.
    return detached(aligned(table), share_values=True)
