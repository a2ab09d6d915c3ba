"""Run candidates on the blinded study. A trial is plain data, so any worker can take it."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from peaknorm.cores import one_blas_thread
from peaknorm.data import scales
from peaknorm.engine.executor import Executor
from peaknorm.errors import PeaknormError
from peaknorm.manifests.registry import installed
from peaknorm.numerics import Floats
from peaknorm.trials.blinding import Blinded
from peaknorm.trials.holdout import Holdout
from peaknorm.trials.measurement import Measurement, Outputs, measure
from peaknorm.trials.planting import Recovery
from peaknorm.trials.setups import Candidates, Chain, Setup
from peaknorm.trials.steps import Branch, shared

Outcomes = dict[Chain, Measurement | str]
"""For each candidate its measurement, or why it failed."""

Part = Literal["hold-out", "unchanged"] | int
"""The hold-out with its random planting; the study as it is; or one of the other plantings."""
_Result = Measurement | list[Floats] | str


@dataclass(frozen=True)
class Trial:
    """One part of the judging, for chains with one first step. Shared steps are run once."""

    holdout: Holdout
    candidates: Candidates
    part: Part = "hold-out"


def try_all(
    holdout: Holdout,
    candidates: Candidates,
    executor: Executor,
    in_layouts: Collection[Chain],
    earlier: Mapping[Chain, Measurement | str] = {},
    unchanged: Mapping[Chain, Floats] = {},
) -> Outcomes:
    """Hold out for every candidate that has no `earlier` outcome, and for no correction.

    Those named by `in_layouts` also go through the trials that follow the study's layout.
    `unchanged` holds the `corrected_logs` of new candidates, if the caller has them already.
    """
    everyone: Candidates = {**candidates, (): ()}
    new = [chain for chain in everyone if chain not in earlier]
    # The longest first, so that no core is left waiting for one at the end.
    trials = [Trial(holdout, family) for family in _families(everyone, new)]
    found: dict[Chain, dict[Part, _Result]] = {c: {"hold-out": earlier[c]} for c in earlier}
    for chain in filter(None, unchanged):
        found[chain] = {"unchanged": [one.effects(unchanged[chain]) for one in holdout.plantings]}
    if holdout.plantings:
        for family in _families(everyone, filter(None, dict.fromkeys(in_layouts))):
            if not family.keys() <= unchanged.keys():
                trials.append(Trial(holdout, family, "unchanged"))
            trials += [Trial(holdout, family, part) for part in range(len(holdout.plantings))]
    _load(candidates)
    finished = executor.map(run_trial, trials, "Judging methods")
    for trial, results in zip(trials, finished, strict=True):
        for chain, result in results.items():
            found.setdefault(chain, {})[trial.part] = result
    complete = {(), *in_layouts}
    return {chain: _outcome(holdout, parts, chain in complete) for chain, parts in found.items()}


def _load(candidates: Candidates) -> None:
    """Threads that import one library at the same moment can deadlock, so that is done first."""
    for method in dict.fromkeys(step.method for steps in candidates.values() for step in steps):
        manifest = installed().method(method)
        # A method that cannot be loaded says so in its trial.
        with suppress(PeaknormError):
            for name in manifest.functions:
                manifest.function(name)


def _families(candidates: Candidates, chains: Iterable[Chain]) -> list[Candidates]:
    """The chains, grouped by their first step."""
    families: dict[Chain, dict[Chain, tuple[Setup, ...]]] = {}
    for chain in chains:
        families.setdefault(chain[:1], {})[chain] = candidates[chain]
    return [*sorted(families.values(), key=len, reverse=True)]


def _outcome(holdout: Holdout, parts: Mapping[Part, _Result], complete: bool) -> Measurement | str:
    for result in parts.values():
        if isinstance(result, str):
            return result
    found = parts["hold-out"]
    assert isinstance(found, Measurement)
    if not complete:
        return found
    effects = {part: result for part, result in parts.items() if isinstance(result, list)}
    shares: dict[int, list[float]] = {}
    for number, planting in enumerate(holdout.plantings):
        # The uncorrected table needs no run: its recovery is 1.
        recovery = effects[number][0] - effects["unchanged"][number] if effects else np.ones(1)
        shares.setdefault(planting.arrangement, []).append(float(np.nan_to_num(recovery).mean()))
    recoveries = (Recovery.of_repeats(holdout.arrangements[n], shares[n]) for n in shares)
    return replace(found, recoveries=tuple(recoveries))


def run_trial(trial: Trial) -> dict[Chain, _Result]:
    runs, candidates = _Runs(trial.holdout), trial.candidates
    results: dict[Chain, _Result] = {}
    # Sorted, chains with the same first steps are neighbours: a walk through their prefix tree.
    chains = sorted(candidates, key=lambda chain: [*map(repr, candidates[chain])])
    following = [*(candidates[chain] for chain in chains[1:]), ()]
    with one_blas_thread, np.errstate(all="ignore"):
        for chain, next_steps in zip(chains, following, strict=True):
            steps = candidates[chain]
            runs.keep = shared(steps, next_steps)
            try:
                if trial.part == "hold-out":
                    results[chain] = measure(trial.holdout, runs.outputs(steps))
                else:
                    results[chain] = runs.effects(steps, trial.part)
            except PeaknormError as error:
                results[chain] = error.cause
    return {chain: results[chain] for chain in candidates}


def corrected_logs(holdout: Holdout, steps: tuple[Setup, ...]) -> Floats:
    """With nothing hidden and nothing planted."""
    return _Runs(holdout).logs(steps, holdout.blinded, "unchanged")


class _Runs:
    def __init__(self, holdout: Holdout) -> None:
        self._holdout = holdout
        self._branches: dict[str, Branch] = {}
        self.keep = 0  # how many first steps the next chain shares

    def outputs(self, steps: tuple[Setup, ...]) -> Outputs:
        holdout, blinded = self._holdout, self._holdout.blinded
        views = [blinded.hiding(holdout.hidden(fold)) for fold in range(holdout.folds)]
        folds = [self.logs(steps, view, f"fold {n}") for n, view in enumerate(views)]
        planted = views[0].shifted(holdout.planted() + holdout.probe())
        shuffled = None
        if set(blinded.design).intersection(n for step in steps for n in blinded.design_for(step)):
            view = blinded.relabelled(holdout.shuffled_groups(), blinded.design)
            view = view.hiding(holdout.hidden(0))
            shuffled = self.logs(steps, view, "shuffled")
        return Outputs(folds, self.logs(steps, planted, "planted"), shuffled)

    def effects(self, steps: tuple[Setup, ...], part: Literal["unchanged"] | int) -> list[Floats]:
        """Nothing is hidden here, since every QC helps a method to tell biology from drift."""
        view, plantings = self._holdout.blinded, self._holdout.plantings
        if part != "unchanged":
            view, plantings = view.shifted(plantings[part].change()), [plantings[part]]
        logs = self.logs(steps, view, str(part))
        return [planting.effects(logs) for planting in plantings]

    def logs(self, steps: tuple[Setup, ...], view: Blinded, run: str) -> Floats:
        branch = self._branches.pop(run, None) or Branch(view)
        if self.keep:
            self._branches[run] = branch
        view = branch.result(steps, self.keep)
        usable = scales.detected(view.values, view.scale) & ~np.isnan(self._holdout.logs)
        return scales.convert(np.where(usable, view.values, np.nan), view.scale, "ln")
