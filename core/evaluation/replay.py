"""Repeat the steps of a table's provenance in the trials that auto uses."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from peaknorm.data.roles import ROLES
from peaknorm.engine.executor import Executor
from peaknorm.errors import PeaknormError, UnsuitableError
from peaknorm.evaluation.pairing import Pair
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.registry import installed
from peaknorm.numerics import Floats, patterns
from peaknorm.trials.holdout import QUICK, THOROUGH, Holdout
from peaknorm.trials.judging import Trials
from peaknorm.trials.ranking import rank
from peaknorm.trials.setups import Setup
from peaknorm.trials.trial import corrected_logs, try_all

# Of the variance of what was removed. Fewer features and other random draws change a little.
_MOST_UNEXPLAINED = 0.25


def survey_of(pair: Pair, settings: Mapping[str, Any]) -> Survey:
    """BEFORE, cut down to AFTER's features and the standards, or to the panel if it is large."""
    study = pair.study
    whole = pair.whole_roles
    rows = (
        pair.rows if len(pair.rows) * len(pair.places) <= THOROUGH.cells else pair.rows[pair.panel]
    )
    rows = np.union1d(rows, np.flatnonzero(whole.standards))
    # A list of ids would name features that are no longer there.
    marks = {role: getattr(whole, role)[rows] for role in ("standards", "controls")}
    marks = {role: mask.astype(int) for role, mask in marks.items() if mask.any()}
    features = study.features.iloc[rows].assign(**{f"marked {r}": m for r, m in marks.items()})
    given = {**settings, "standards": None, "controls": None, "scale": study.scale}
    given |= {role: [f"marked {role}"] for role in marks}
    matrix = study.matrix if len(rows) == len(study.matrix) else study.matrix.iloc[rows]
    part = study.derive(matrix=matrix, features=features)
    return Survey.of(part, given, "evaluate")


def replay(
    survey: Survey, pair: Pair, steps: Sequence[Mapping[str, Any]], executor: Executor
) -> Trials:
    """Raises an UnsuitableError, whose cause is a sentence, if the steps cannot be repeated."""
    setups = tuple(_setup(step) for step in steps if not _only_drops(step))
    chain = tuple(setup.method for setup in setups)
    holdout = Holdout.of(survey, QUICK, survey.layouts, setups)
    try:
        again = corrected_logs(holdout, setups)
    except PeaknormError as error:
        raise UnsuitableError(
            f"The correction's steps failed when they were repeated. {error.cause}"
        ) from None
    _check_reproduced(again, holdout, survey, pair)
    outcomes = try_all(holdout, {chain: setups}, executor, [chain], unchanged={chain: again})
    ranked = rank(holdout, outcomes)
    if (standing := ranked.of(chain)) is None:
        raise UnsuitableError(f"The correction's steps failed in a trial. {ranked.failed[chain]}")
    return Trials(holdout, ranked, standing)


def _only_drops(step: Mapping[str, Any]) -> bool:
    """A filter is not repeated: the features that it dropped are not judged anyway."""
    manifest = installed().methods.get(step["method"])
    filters = manifest and manifest.drops_features and not manifest.changes_units
    return bool(manifest and filters and manifest.category == "preparation")


def _setup(step: Mapping[str, Any]) -> Setup:
    manifest = installed().methods.get(step["method"])
    if "model_sha256" in step:
        raise UnsuitableError(
            "A saved model was applied, and the data that it was fitted to are not available."
        )
    if manifest is None:
        raise UnsuitableError("One of the correction's methods is not installed here.")
    if (step["package"], step["version"]) != (manifest.origin.package, manifest.origin.version):
        raise UnsuitableError(f"AFTER was made with another version of {manifest.id}.")
    if manifest.drops_injections or manifest.changes_units:
        raise UnsuitableError(f"{manifest.id} changes the injections or the units of the table.")
    parameters = {name: value for name, value in step["parameters"].items() if value is not None}
    if parameters.get("drop_standards"):
        parameters["drop_standards"] = False
    return Setup(
        manifest.id,
        parameters,
        tuple(step.get("options", {}).get("design") or ()),
        frozenset(ROLES).difference(step.get("roles", ROLES)),
    )


def _check_reproduced(again: Floats, holdout: Holdout, survey: Survey, pair: Pair) -> None:
    """Refuse if the repeated steps do not give AFTER: the trials would judge something else."""
    rows = pair.features.get_indexer(survey.study.matrix.index[holdout.rows])
    samples = np.flatnonzero(holdout.samples)
    _, tried, shared = np.intersect1d(holdout.injections[samples], pair.places, return_indices=True)
    before, after = pair.logs_at(rows[rows >= 0], shared)
    repeated = again[rows >= 0][:, samples[tried]]
    removed, missed = (patterns.filled(logs - after) for logs in (before, repeated))
    if (missed**2).sum() > _MOST_UNEXPLAINED * (removed**2).sum():
        raise UnsuitableError(
            "The correction's steps gave a different table when they were repeated."
        )
