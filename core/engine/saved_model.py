"""Normalize later samples with a saved model, leaving earlier results as they were."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data import assays, scales
from peaknorm.data.model import Model
from peaknorm.data.status import Status
from peaknorm.data.study import Study, aligned
from peaknorm.engine.executor import Executor, Progress
from peaknorm.engine.record import checked_state, step
from peaknorm.engine.run import Run
from peaknorm.errors import InputError, PeaknormError
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.parameters import apply_options, complete, is_unset
from peaknorm.manifests.registry import installed
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import State


def apply(
    model: Model | str | PathLike[str],
    study: Study,
    /,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Study:
    """Normalize a study with a model, or with the model in a file. Features are matched by id.

    `options` name this study's columns and scale, where they differ from the fitted study's.
    """
    model = model if isinstance(model, Model) else Model.load(model)
    result = execute_model(model, study, options, Executor(jobs, progress, scheduler))
    result.messages.emit()
    return result


def execute_model(
    model: Model, study: Study, options: Mapping[str, Any], executor: Executor
) -> Study:
    """`apply` for the core's own use: warnings stay in the result."""
    if merged := assays.names(aligned(study)):
        raise InputError(
            f"The study holds merged assays ({listed(merged)}), and a saved model is for one run.",
            "Apply each assay's model to its own table, and merge the results.",
        )
    about, manifest = model.about, _method_of(model)
    state = _state_of(model, manifest)
    complete(options, apply_options(), "apply")
    given = {key: value for key, value in options.items() if not is_unset(value)}
    settings = {**about["parameters"], **about["options"], "seed": about["seed"], **given}
    run = Run(study, manifest, settings, executor, later=True)
    study = run.input
    if manifest.works_on == "as-is" and run.study.scale != about["scale"]:
        raise InputError(
            f"The saved model was fitted on the scale {about['scale']}, but this study's scale is "
            f"{run.study.scale}.",
            "Take it through the same earlier steps, or declare its scale with --scale.",
        )
    if about["scale"] in scales.LN_OF_BASE and run.study.declared_scale is None:
        _refuse_possible_logs(run.study, about["scale"])
    absent = _absent_features(model, study, run.messages)
    # The state's arrays have a place for every fitted feature, so absent ones join as NaN.
    ids = pd.Index([*study.matrix.index, *absent], dtype=object)
    if absent:
        features = study.features.astype(object).reindex(ids)
        run.study = run.study.derive(matrix=run.study.matrix.reindex(ids), features=features)
    run.status = _status(model, manifest, ids, len(study.matrix))
    run.resolve(manifest.apply_needs, about["design"])
    marks = {role: ids.isin(about[role]) for role in ("standards", "controls") if about[role]}
    run.roles = replace(run.roles, found=run.roles.found | set(marks), **marks)  # type: ignore[arg-type]
    run.uses = [*run.uses, *marks]
    run.prepare(ids.get_indexer(pd.Index(model.features, dtype=object)), model.fill)
    result = run.finish(run.call("apply", state))
    if absent:
        result.matrix = result.matrix.drop(index=absent, errors="ignore")
        status = result.features.iloc[:, -1].drop(index=absent, errors="ignore")
        result.features = study.features.loc[status.index].assign(**{str(status.name): status})
        result.tables = {
            name: table.drop(index=absent, errors="ignore")
            if table.index.name == "feature"
            else table
            for name, table in result.tables.items()
        }
    result.provenance.append(step(run, result, model.to_document()["sha256"]))
    return result


def _method_of(model: Model) -> Manifest:
    about = model.about
    manifest = installed().methods.get(model.method)
    if manifest is None or manifest.origin.package != about["package"] or not manifest.freezable:
        raise InputError(
            f"The saved model needs the method {quoted(model.method)} of the package "
            f"{quoted(about['package'])}, which is not installed.",
            "Install that package.",
        )
    return manifest


def _state_of(model: Model, manifest: Manifest) -> State:
    about, version = model.about, model.about["state_version"]
    if version < manifest.state_version and "upgrade" in manifest.functions:
        upgrade = manifest.function("upgrade")
        try:
            return checked_state(upgrade(model.state, version), manifest)
        except PeaknormError:
            raise
        except Exception as error:
            problem = f"could not upgrade the model ({type(error).__name__}: {error})"
            raise manifest.fault(problem) from error
    if version != manifest.state_version:
        raise InputError(
            f"The saved model holds state version {version} of {manifest.id}, but the "
            f"installed method reads version {manifest.state_version}.",
            f"Install {quoted(about['package'])} {quoted(about['version'])}, or fit again.",
        )
    return model.state


def _refuse_possible_logs(study: Study, fitted: str) -> None:
    if np.nanmax(study.values) * scales.LN_OF_BASE[fitted] <= 100:
        raise InputError(
            f"The saved model was fitted on {fitted} values, and this study's scale is not known.",
            f"Give --scale {fitted}, or --scale intensity if its values are not logs.",
        )


def _absent_features(model: Model, study: Study, messages: Messages) -> list[str]:
    present, fitted = set(study.matrix.index), model.features
    absent = [name for name in fitted if name not in present]
    if len(absent) > 0.5 * len(fitted):
        raise InputError(
            f"The study has only {len(fitted) - len(absent)} of the saved model's {len(fitted)} "
            f"features (it lacks {listed(map(quoted, absent), 2)}).",
            "Features are matched by id, so give them the ids of the fitted study.",
        )
    if lost := [name for name in model.about["standards"] if name not in present]:
        raise InputError(
            f"The study lacks the saved model's internal standard {listed(map(quoted, lost), 2)}.",
            "Add it, or fit a model without it.",
        )
    if absent:
        messages.warn(
            f"The study lacks {counted(len(absent), 'feature')} of the saved model "
            f"({listed(map(quoted, absent), 3)}). They count as missing values, so anything that "
            "is computed across features, such as a sum, may not match the first study's level."
        )
    return absent


def _status(model: Model, manifest: Manifest, ids: pd.Index, own: int) -> Status:
    """Carry over what the fit set aside or dropped, and mark what it never saw."""
    about, fitted = model.about, set(model.features)
    status = Status(len(ids))
    for row, name in enumerate(ids[:own]):
        if name in about["dropped"]:
            status.drop(np.array([row]), about["dropped"][name])
        elif name in about["unchanged"]:
            status.set_aside(np.array([row]), about["unchanged"][name])
        elif name not in fitted:
            # A feature cannot stay on the old scale beside rescaled ones.
            leave = status.drop if manifest.changes_scale else status.set_aside
            leave(np.array([row]), "not in the model")
    return status
