"""Run the steps of chains on one blinded table, so that shared first steps are computed once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from peaknorm.engine.executor import Executor
from peaknorm.engine.runner import execute
from peaknorm.errors import PeaknormError, UnsuitableError
from peaknorm.manifests.registry import installed
from peaknorm.numerics import Floats
from peaknorm.trials.blinding import Blinded
from peaknorm.trials.setups import Setup

RESCALED = "It rescales the values, so no fold change can be read from its result."
OUT_OF_ORDER = "A step needs intensities or their logs, but an earlier step rescales them."
_ROUNDING = 1e-9  # values this close, relative to their size, count as equal


@dataclass(frozen=True)
class _Table:
    view: Blinded  # what the next step is given
    judged: Blinded  # the same, with a rescaling undone where that is possible


class Branch:
    """The tables along one branch of the prefix tree of the chains.

    Chains come in sorted order, so only what the next one shares has to be kept.
    """

    def __init__(self, view: Blinded) -> None:
        self._kept: list[_Table | PeaknormError] = [_Table(view, view)]
        self._steps: Sequence[Setup] = ()

    def result(self, steps: Sequence[Setup], keep: int) -> Blinded:
        """Intensities or their logs. The results of the first `keep` steps are kept."""
        del self._kept[shared(self._steps, steps) + 1 :]
        self._steps, table = steps, self._kept[-1]
        for number in range(len(self._kept), len(steps) + 1):
            if isinstance(table, _Table):
                try:
                    table = _after(table, steps[number - 1])
                except PeaknormError as error:
                    table = error
            if number <= keep:
                self._kept.append(table)
        if isinstance(table, PeaknormError):
            raise table
        if table.judged.scale == "other":
            raise UnsuitableError(RESCALED)
        return table.judged


def shared(one: Sequence[Setup], other: Sequence[Setup]) -> int:
    """How many first steps two chains have in common."""
    differ = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differ, min(len(one), len(other)))


def corrected(view: Blinded, step: Setup) -> Blinded:
    study, settings = view.study_for(step)
    manifest = installed().method(step.method)
    silent = Executor(1, lambda label, done, total: None)  # the trials have the one progress bar
    return view.after(execute(study, manifest, settings, silent, advise=False))


def _after(table: _Table, step: Setup) -> _Table:
    if table.view.scale == "other" and installed().method(step.method).works_on != "as-is":
        raise UnsuitableError(OUT_OF_ORDER)
    view = corrected(table.view, step)
    if view.scale == "other" and step.undo_scale and _has_inverse(table.view.values, view.values):
        return _Table(view, table.judged)
    return _Table(view, view)


def _has_inverse(before: Floats, after: Floats) -> bool:
    """Whether each feature's values rise strictly with the old ones, as after a root.

    The inverse of such a step gives back the old values, whatever its formula.
    """
    order = np.argsort(before, axis=1)
    old, new = (np.take_along_axis(values, order, axis=1) for values in (before, after))
    rises = np.diff(old) > _ROUNDING * np.abs(old[:, 1:])
    return bool((np.diff(new)[rises] > 0).all())
