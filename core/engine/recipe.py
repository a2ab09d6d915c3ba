"""Run several methods in order."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from peaknorm.data import assays
from peaknorm.data.study import Study, aligned, detached
from peaknorm.engine import by_assay
from peaknorm.engine.executor import Executor, Progress
from peaknorm.engine.runner import execute
from peaknorm.errors import InputError, PeaknormError
from peaknorm.manifests.parameters import complete, is_unset, role_options, shared_options
from peaknorm.manifests.recipes import (
    FORMAT_VERSION,
    Recipe,
    Step,
    in_step,
    load_recipe,
    parse_recipe,
)
from peaknorm.manifests.registry import installed
from peaknorm.messages import Messages, listed, prefixed, quoted


def run_recipe(
    recipe: Recipe | Mapping[str, Any] | str | PathLike[str],
    study: Study,
    /,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Study:
    """Run a recipe, from `choose`, a file or a dict. `options` override the recipe's own."""
    if isinstance(recipe, Mapping):
        recipe = parse_recipe({"format_version": FORMAT_VERSION, **recipe}, "given")
    elif not isinstance(recipe, Recipe):
        recipe = load_recipe(Path(recipe))
    (result,) = deque(stages(recipe, study, options, Executor(jobs, progress, scheduler)), maxlen=1)
    result.messages.emit()
    return result if recipe.steps else detached(result)


def stages(
    recipe: Recipe, study: Study, overrides: Mapping[str, Any], executor: Executor
) -> Iterator[Study]:
    """The result of the recipe's first 0, 1, 2... steps, and last that of the whole.

    Merged assays go through their steps one after another, so they give only the last.
    """
    study = aligned(study)
    complete(overrides, shared_options(), "A recipe")
    options = {**recipe.options, **{k: v for k, v in overrides.items() if not is_unset(v)}}
    steps, parts = dict(enumerate(recipe.steps, 1)), assays.split(study)
    for number, step in steps.items():
        if step.assay and step.assay not in assays.names(study):
            raise InputError(
                f"Step {number} is for the assay {quoted(step.assay)}, which the study lacks.",
                f"Name one of {listed(parts)}." if parts else "Give the merged assays.",
            )
    if not parts:
        yield from _stages(steps, study, options, executor)
        return
    for name, part in parts.items():
        with assays.naming(name):
            own = {n: _for(part, study, s) for n, s in steps.items() if s.assay in (None, name)}
            settings = by_assay.settings_for(part, study, options)
            (parts[name],) = deque(_stages(own, part, settings, executor), maxlen=1)
        if steps and not own:
            parts[name].messages.warn("The recipe has no step for this assay, so it is unchanged.")
    yield by_assay.stacked(parts, study)


def _for(part: Study, whole: Study, step: Step) -> Step:
    declared = installed().method(step.method).parameters
    return replace(step, parameters=by_assay.settings_for(part, whole, step.parameters, declared))


def _stages(
    steps: Mapping[int, Step], study: Study, options: dict[str, Any], executor: Executor
) -> Iterator[Study]:
    """`steps` go by their number in the recipe."""
    messages = Messages()
    tables: dict[str, pd.DataFrame] = {}
    unused = {o.name: o.flag for group in role_options().values() for o in group}

    def so_far() -> Study:
        said = Messages([*messages.notes], [*messages.warnings])
        scale = options.get("scale") or study.declared_scale
        return study.derive(tables={**tables}, model=None, messages=said, declared_scale=scale)

    for number, step in steps.items():
        yield so_far()
        manifest = installed().method(step.method)
        shared = {o.name: options[o.name] for o in manifest.options if o.name in options}
        unused = {name: flag for name, flag in unused.items() if name not in shared}
        before = study.matrix.index
        try:
            study = execute(study, manifest, {**shared, **step.parameters}, executor)
        except PeaknormError as error:
            raise in_step(number, error) from error.__cause__
        # The scale describes the input; from here on the study carries its own.
        options.pop("scale", None)
        if dropped := set(before) - set(study.matrix.index):
            for name in options.keys() & {"standards", "controls"}:
                options[name] = _remaining(options[name], set(before), dropped)
        for note in study.notes:
            if not any(earlier.endswith(f": {note}") for earlier in messages.notes):
                messages.note(prefixed(step.method, note))
        for warning in study.warnings:
            if not any(earlier.endswith(f": {warning}") for earlier in messages.warnings):
                messages.warn(f"{step.method}: {warning}")
        tables |= {f"step{number}_{name}": table for name, table in study.tables.items()}
    for name, flag in unused.items():
        if options.get(name) and steps:
            messages.warn(f"No step of the recipe makes use of {flag}.")
    yield so_far()


def _remaining(given: Any, known: set[str], dropped: set[str]) -> Any:
    """A list of ids without those that a step has dropped. A column's name stays as it is."""
    items = given if isinstance(given, list | tuple) else [given]
    ids = [
        part.strip()
        for item in map(str, items)
        for part in ([item] if item in known else item.split(","))
    ]
    return [name for name in ids if name not in dropped] if known.issuperset(ids) else given
