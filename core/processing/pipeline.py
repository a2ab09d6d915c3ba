"""The steps of process, in their order, for one assay."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.cores import one_blas_thread
from peaknorm.data.ids import by_id, unpacked
from peaknorm.data.study import Study
from peaknorm.engine.executor import Executor
from peaknorm.errors import InputError, PeaknormWarning, UnsuitableError
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.parameters import command_options
from peaknorm.messages import did_you_mean, quoted
from peaknorm.numerics import Floats, Mask, blocks, patterns
from peaknorm.numerics.summaries import count
from peaknorm.processing import criteria
from peaknorm.processing.corrected import Corrected
from peaknorm.processing.course import Course, Stage
from peaknorm.processing.criteria import Criterion, SmallestGroup
from peaknorm.processing.outliers import Outliers, outliers
from peaknorm.selection.auto import Choice, choose
from peaknorm.toolkit import quality
from peaknorm.trials.cross_validation import HeldOutQcs, held_out_qcs
from peaknorm.trials.setups import Setup, name_of

NAMED, FAILED, CORRECTION, LEFT_OUT = (
    "Named by you",
    "Failed injections",
    "Correction",
    "Final selection",
)
WOULD_REMOVE_ALL = "it would remove every feature"


@dataclass(frozen=True)
class Account:
    """What was done to one assay. Arrays have the shape of the original study."""

    survey: Survey  # of the original study
    course: Course
    choice: Choice
    samples: Mask  # the study samples that were not removed
    group: SmallestGroup
    filters: Mapping[str, Criterion]  # by their columns in the quality table
    corrected: Corrected
    held_out: HeldOutQcs | None
    qc_rsd_before: Floats
    outliers: Outliers | None
    requested: list[Stage]  # the steps that came on request

    @property
    def result(self) -> Study:
        return self.course.study


def account_of(study: Study, given: Mapping[str, Any], running: Mapping[str, Any]) -> Account:
    survey, executor = Survey.of(study, given, "process"), Executor(**running)
    course, settings = Course(survey, study, executor), survey.settings
    roles = quality.without(survey.roles, _drop_injections(course, survey))
    if not (samples := criteria.study_samples(survey) & roles.samples).any():
        raise InputError("No study sample is left to process.", "Check --type-column.")
    group = criteria.smallest_group(survey, samples)
    filters = {
        "detection": criteria.detection(survey.study, samples, group, settings["min_detection"]),
        "blank_ratio": criteria.blank_ratio(
            survey.study, roles, samples, group, settings["min_blank_ratio"]
        ),
        "linearity": criteria.linearity(survey.study, roles, settings["min_linearity"]),
    }
    filters = {name: _applied(one, course, survey) for name, one in filters.items()}

    filtered, choice = course.study, _choice(course, settings, running)
    # Not written, and a drift curve for every cell is as large as the matrix.
    choice.result.tables.clear()
    course.correct(choice, CORRECTION, name_of(choice.decision.chain))
    corrected = Corrected(survey.study, choice.result)

    held, skipped = None, ""
    try:
        held = _held_out(survey, filtered, choice, course, executor)
    except UnsuitableError as error:
        skipped = error.cause
    table, at = survey.study.matrix, np.flatnonzero(samples)
    before, after, ratios = np.full((3, len(table)), np.nan)
    if held:
        qcs = np.exp(held.logs)
        before = criteria.qc_rsds(np.exp(survey.logs_of(injections=held.injections)), held.groups)
        after = criteria.qc_rsds(qcs, held.groups)
    missing = np.zeros(len(table), np.int64)
    for part in blocks(len(table), 1024, len(at)):
        logs = corrected.logs_of(np.arange(part.start, part.stop), at)
        missing[part] = len(at) - count(logs)
        if held:
            ratios[part] = criteria.d_ratios(qcs[part], held.groups, np.exp(logs))
    too_high = np.asarray(quality.above_limit(survey.study)[:, at].any(axis=1))
    of_qcs = {
        "qc_rsd_after": criteria.qc_rsd(after, settings["max_qc_rsd"], skipped),
        "d_ratio": criteria.d_ratio(
            ratios, missing, too_high, group, settings["max_d_ratio"], skipped
        ),
    }
    filters |= {name: _applied(one, course, survey) for name, one in of_qcs.items()}

    analytes = table.index.isin(course.study.matrix.index) & ~roles.standards
    rows = by_id(table.index)
    rows = patterns.affordable(rows[analytes[rows]], len(at))
    with one_blas_thread:
        found = outliers(
            pd.DataFrame(corrected.logs_of(rows, at), table.index[rows], table.columns[at])
        )
    _leave_out(course, survey, samples)
    requested = course.run_requested(settings)
    return Account(
        survey, course, choice, samples, group, filters, corrected, held, before, found, requested
    )


def _drop_injections(course: Course, survey: Survey) -> Mask:
    """Those that the user named, and those that failed."""
    ids, settings, roles = survey.study.matrix.columns, survey.settings, survey.roles
    names = unpacked(settings["drop_injections"] or (), ids)
    if unknown := [name for name in names if name not in ids]:
        raise InputError(
            f"--drop-injections names {quoted(unknown[0])}, which is not an injection.",
            did_you_mean(unknown[0], ids) or "Give ids from the sample table.",
        )
    if (named := np.asarray(ids.isin(names))).any():
        course.drop(NAMED, "named with --drop-injections", injections=ids[named])
    failed = roles.failed & ~named & ~(survey.failed_pools & settings["keep_failed_pools"])
    if settings["keep_failed"]:
        return named
    course.drop(FAILED, "failed injection", injections=ids[failed])
    return named | failed


def _applied(criterion: Criterion, course: Course, survey: Survey) -> Criterion:
    """Internal standards pass every filter: they are in the blanks, and equal in all samples."""
    ids, analytes = survey.study.matrix.index, ~survey.roles.standards
    left = analytes & ids.isin(course.study.matrix.index)
    if criterion.is_on and not criterion.skipped and left.any() and criterion.failed[left].all():
        criterion = replace(criterion, skipped=WOULD_REMOVE_ALL)
    applies = criterion.is_on and not criterion.skipped
    criterion = replace(criterion, failed=criterion.failed & analytes & applies)
    if applies:
        course.drop(criterion.title, criterion.rule, features=ids[criterion.failed & left])
    elif criterion.is_on:
        course.skip(criterion.title, criterion.skipped, criterion.rule)
    return criterion


def _choice(course: Course, settings: Mapping[str, Any], running: Mapping[str, Any]) -> Choice:
    own = {option.name: settings.get(option.name) for option in command_options("auto")}
    with warnings.catch_warnings():
        # They are in its verdict, and process raises them with its own.
        warnings.simplefilter("ignore", PeaknormWarning)
        return choose(course.study, **running, **own, **course.options, **course.roles())


def _held_out(
    original: Survey, filtered: Study, choice: Choice, course: Course, executor: Executor
) -> HeldOutQcs:
    """Under auto's own plan of protection, and with places in the original study."""
    if choice.comparison:
        survey = choice.comparison.survey
    else:
        survey = Survey.of(filtered, {**course.options, **course.roles()}, "auto")
    steps = [Setup(step.method, step.parameters) for step in choice.recipe.steps]
    final = partial(Corrected(survey.study, choice.result).logs_of, None)
    held = held_out_qcs(survey, steps, final, executor)
    table = original.study.matrix
    logs = np.full((len(table), len(held.injections)), np.nan)
    logs[table.index.get_indexer(filtered.matrix.index)] = held.logs
    places = table.columns.get_indexer(filtered.matrix.columns[held.injections])
    return replace(held, logs=logs, injections=places)


def _leave_out(course: Course, survey: Survey, samples: Mask) -> None:
    """The injections that have done their work, and do not belong in a test of the biology."""
    roles, keep, ids = survey.roles, survey.settings["keep"], survey.study.matrix.columns
    if keep == "all":
        return
    wanted, rule = samples, "not a study sample"
    if keep == "samples-and-qcs":
        wanted, rule = roles.samples | roles.pools | survey.failed_pools, f"{rule} or a QC"
    if (others := ~wanted & ids.isin(course.study.matrix.columns)).any():
        course.drop(LEFT_OUT, rule, injections=ids[others])
