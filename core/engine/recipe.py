"""Several methods in order. schemas/recipe.yaml describes the file."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from peaknorm.data import documents
from peaknorm.engine.executor import Executor, Progress
from peaknorm.errors import InputError, PeaknormError
from peaknorm.manifests.parameters import complete, is_unset, role_options, shared_options
from peaknorm.manifests.registry import installed
from peaknorm.messages import Messages

if TYPE_CHECKING:
    import pandas as pd

    from peaknorm.data.study import Study

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Step:
    method: str
    parameters: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Recipe:
    steps: tuple[Step, ...]
    options: Mapping[str, Any] = field(default_factory=dict)
    description: str = ""

    def to_yaml(self) -> str:
        document = {
            "format_version": FORMAT_VERSION,
            "description": self.description,
            "options": dict(self.options),
            "steps": [{"method": s.method, "parameters": dict(s.parameters)} for s in self.steps],
        }
        return yaml.dump(document, Dumper=documents.Dumper, sort_keys=False, allow_unicode=True)


def load_recipe(path: Path) -> Recipe:
    return parse_recipe(documents.load(path, "recipe"), path.name)


def parse_recipe(document: Mapping[str, Any], source: str) -> Recipe:
    """Check every step now, so that a slip in the last does not cost the wait for the first."""
    documents.validate(document, "recipe", source)
    steps = tuple(Step(**step) for step in document["steps"])
    recipe = Recipe(steps, document.get("options", {}), document.get("description", ""))
    complete(recipe.options, shared_options(), "A recipe's `options`")
    for number, step in enumerate(steps, 1):
        try:
            installed().method(step.method).settings(step.parameters)
        except InputError as error:
            raise _in_step(number, error) from None
    return recipe


def run_recipe(
    recipe: Mapping[str, Any] | str | PathLike[str],
    study: Study,
    /,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Study:
    """Run a recipe, given as a file or as its content. `options` override the recipe's own."""
    if isinstance(recipe, Mapping):
        parsed = parse_recipe({"format_version": FORMAT_VERSION, **recipe}, "given")
    else:
        parsed = load_recipe(Path(recipe))
    result = execute_recipe(parsed, study, options, Executor(jobs, progress, scheduler))
    result._messages.emit()
    return result


def execute_recipe(
    recipe: Recipe, study: Study, overrides: Mapping[str, Any], executor: Executor
) -> Study:
    """`run_recipe` for the core's own use: warnings stay in the result."""
    return deque(stages(recipe, study, overrides, executor), maxlen=1)[0]


def stages(
    recipe: Recipe, study: Study, overrides: Mapping[str, Any], executor: Executor
) -> Iterator[Study]:
    """The result of the recipe's first 0, 1, 2... steps, and last that of the whole."""
    from peaknorm.engine.runner import execute

    complete(overrides, shared_options(), "A recipe")
    options = {**recipe.options, **{k: v for k, v in overrides.items() if not is_unset(v)}}
    messages = Messages()
    tables: dict[str, pd.DataFrame] = {}
    unused = {o.name: o.flag for group in role_options().values() for o in group}

    def so_far() -> Study:
        said = Messages([*messages.notes], [*messages.warnings])
        scale = options.get("scale") or study._scale
        return study._replace(tables={**tables}, model=None, _messages=said, _scale=scale)

    for number, step in enumerate(recipe.steps, 1):
        yield so_far()
        manifest = installed().method(step.method)
        shared = {o.name: options[o.name] for o in manifest.options if o.name in options}
        unused = {name: flag for name, flag in unused.items() if name not in shared}
        before = study.matrix.index
        try:
            study = execute(study, manifest, {**shared, **step.parameters}, executor)
        except PeaknormError as error:
            raise _in_step(number, error) from error.__cause__
        # The scale describes the input; from here on the study carries its own.
        options.pop("scale", None)
        if dropped := set(before) - set(study.matrix.index):
            for name in options.keys() & {"standards", "controls"}:
                options[name] = _remaining(options[name], set(before), dropped)
        for note in study.notes:
            if not any(earlier.endswith(f": {note}") for earlier in messages.notes):
                messages.note(f"{step.method}: {note}")
        for warning in study.warnings:
            if not any(earlier.endswith(f": {warning}") for earlier in messages.warnings):
                messages.warn(f"{step.method}: {warning}")
        tables |= {f"step{number}_{name}": table for name, table in study.tables.items()}
    for name, flag in unused.items():
        if options.get(name) and recipe.steps:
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


def _in_step(number: int, error: PeaknormError) -> PeaknormError:
    return type(error)(f"Step {number}: {error.cause}", error.fix, error.detail)
