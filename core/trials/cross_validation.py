"""Every feature's value in QCs that were hidden from the correction, one fold at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from peaknorm.cores import one_blas_thread
from peaknorm.data import scales
from peaknorm.data.ids import by_id
from peaknorm.engine.executor import Executor
from peaknorm.errors import PeaknormError, UnsuitableError
from peaknorm.inspection.survey import Survey
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics.summaries import mean
from peaknorm.trials.blinding import Blinded
from peaknorm.trials.holdout import degrees_of_freedom, inner_qcs, qc_groups, run_queue
from peaknorm.trials.long_runs import Part
from peaknorm.trials.setups import Setup
from peaknorm.trials.steps import corrected

LEAST_DF = 4
# More folds hide fewer QCs at once, which is fairer to the correction, but each fold is a run.
# So a large table has fewer, and stops when it has enough.
_FOLDS_IF_SMALL, _FOLDS = 5, 3
_SMALL = 100_000  # cells
_ENOUGH_DF = 30  # an RSD then has a standard error of 13% of itself


@dataclass(frozen=True)
class HeldOutQcs:
    injections: Ints  # their places in the study
    groups: Ints  # QCs that share a code are one material
    logs: Floats  # features x these QCs, each from the run that it was hidden from
    folds: int  # 0 if nothing was corrected, so that no QC had to be hidden
    extent: str = ""  # the part of a long run that they are from


@dataclass(frozen=True)
class _Fold:
    blinded: Blinded
    steps: Sequence[Setup]
    hidden: Mask


def held_out_qcs(
    survey: Survey, steps: Sequence[Setup], final: Callable[[Ints], Floats], executor: Executor
) -> HeldOutQcs:
    """`final` gives some injections' natural logs after the steps, as they ran with nothing hidden.

    Raises an UnsuitableError, whose cause is a clause, if too few QCs can be held out.
    """
    part = Part.of(survey, survey.layouts) if steps else Part.whole(survey)
    survey = part.survey
    groups, queue = qc_groups(survey), run_queue(survey)
    qcs = inner_qcs(survey.roles, groups, queue) if steps else np.flatnonzero(groups >= 0)
    if degrees_of_freedom(groups[qcs]) < LEAST_DF:
        few = f"too few QCs can be held out ({len(qcs)})" if steps else "there are too few QCs"
        raise UnsuitableError(few if survey.pools.any() else "there are no QCs")
    if not steps:
        return HeldOutQcs(qcs, groups[qcs], final(qcs), 0)
    small = survey.study.matrix.size <= _SMALL
    folds = _FOLDS_IF_SMALL if small else _FOLDS
    # The trials that chose the correction start with other QCs.
    fold = (survey.settings["seed"] + 1 + np.arange(len(qcs))) % folds
    if not small:
        df = [degrees_of_freedom(groups[qcs[fold < number]]) for number in range(1, folds + 1)]
        folds = min(folds, 1 + sum(each < _ENOUGH_DF for each in df))
        qcs, fold = qcs[fold < folds], fold[fold < folds]
    rows = by_id(survey.study.matrix.index)
    blinded, places = Blinded.of(survey, rows, queue), np.arange(len(queue))
    pieces = [_Fold(blinded, steps, np.isin(places, qcs[fold == n])) for n in range(folds)]
    try:
        results = executor.map(_run, pieces, "Holding out QCs")
    except PeaknormError as error:
        cause = error.cause.rstrip(".")
        raise UnsuitableError(f"the correction fails with some QCs held out ({cause})") from None
    logs = np.full((len(rows), len(queue)), np.nan)
    level = mean(final(part.injections[blinded.roles.samples]))
    for piece, (hidden, own_level) in zip(pieces, results, strict=True):
        # Each run may set a feature on a slightly different level, which is no noise.
        shift = np.nan_to_num(level[rows] - own_level)
        logs[np.ix_(rows, piece.hidden)] = hidden + shift[:, None]
    return HeldOutQcs(part.injections[qcs], groups[qcs], logs[:, qcs], folds, part.extent)


def _run(fold: _Fold) -> tuple[Floats, Floats]:
    """The logs of the hidden QCs, and each feature's mean log in the study samples."""
    view = fold.blinded.hiding(fold.hidden)
    with one_blas_thread, np.errstate(all="ignore"):
        for step in fold.steps:
            view = corrected(view, step)
    values = np.where(scales.detected(view.values, view.scale), view.values, np.nan)
    logs = scales.convert(values, view.scale, "ln")
    return logs[:, fold.hidden], mean(logs[:, view.roles.samples])
