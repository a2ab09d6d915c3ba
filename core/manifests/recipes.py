"""A recipe: several methods in order. schemas/recipe.yaml describes the file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from peaknorm.data import documents
from peaknorm.errors import InputError, PeaknormError
from peaknorm.manifests.parameters import complete, shared_options
from peaknorm.manifests.registry import installed

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Step:
    method: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    assay: str | None = None  # of merged assays, the one that the step is for; None for all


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
            "steps": [
                {"method": step.method, "parameters": dict(step.parameters)}
                | ({"assay": step.assay} if step.assay else {})
                for step in self.steps
            ],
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
            raise in_step(number, error) from None
    return recipe


def in_step(number: int, error: PeaknormError) -> PeaknormError:
    return type(error)(f"Step {number}: {error.cause}", error.fix, error.detail)
