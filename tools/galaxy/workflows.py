"""A recipe as a Galaxy workflow, in the gxformat2 that Galaxy imports."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from peaknorm import InputError
from peaknorm.manifests import Dumper, Recipe, installed, load_recipe
from peaknorm.tools.commands import Command, method_command, own_commands
from peaknorm.tools.galaxy import form
from peaknorm.tools.galaxy.datasets import STUDY_IN, STUDY_OUT, field_name, taken
from peaknorm.tools.galaxy.markup import NOTICE
from peaknorm.tools.galaxy.tool import tool_id, tool_version

SUFFIX = ".gxwf.yml"
_GROUPS = "The name of the sample column with the biological groups, for the report to check."


def ready() -> dict[str, str]:
    """The workflows that come with the tools, by file name."""
    paths = sorted(Path(__file__).with_name("recipes").glob("*.yaml"))
    return {path.stem + SUFFIX: workflow(load_recipe(path), path.stem) for path in paths}


def workflow(recipe: Recipe, name: str) -> str:
    if any(step.assay for step in recipe.steps):
        raise InputError(
            "The recipe has steps for single assays, and a method's tool runs on all of them.",
            "In Galaxy, give it to the tool Run a recipe.",
        )
    inputs: dict[str, dict[str, Any]] = {
        item.name: {"type": "data", "optional": item.optional, "doc": item.help}
        for item in STUDY_IN
    }
    inputs[form.TABLES["sample"]]["optional"] = False
    sources, steps = {name: name for name in inputs}, {}
    for number, (command, values) in enumerate(_runs(recipe), 1):
        label = f"{number} {command.words[-1]}"
        steps[label] = _step(command, values, sources)
        if number < len(recipe.steps):
            steps[label]["out"] = {item.name: {"hide": True} for item in STUDY_OUT}
        if _needs_feature_table(command, values):
            inputs[form.TABLES["feature"]]["optional"] = False
        sources = {item.label: f"{label}/{item.name}" for item in STUDY_OUT}
    outputs = {f"normalized {name}": source for name, source in sources.items() if steps}
    judged = {name: name for name in inputs}
    judged |= {"after": sources["dataMatrix"], "after_provenance": sources["provenance"]}
    if not recipe.options.get("design"):
        inputs["groups"] = {"type": "text", "optional": True, "doc": _GROUPS}
        judged["by_name|design"] = "groups"
    steps["evaluate"] = _step(own_commands()["evaluate"], _roles(recipe), judged)
    outputs |= {name: f"evaluate/{name}_out" for name in ("report", "metrics", "verdict")}
    # Without positions, Galaxy draws all the boxes on one spot.
    for row, box in enumerate(inputs.values()):
        box["position"] = {"left": 0, "top": 110 * row}
    for column, box in enumerate(steps.values(), 1):
        box["position"] = {"left": 300 * column, "top": 330 if box is steps["evaluate"] else 0}
    document = {
        "class": "GalaxyWorkflow",
        "label": f"peaknorm: {name.replace('-', ' ')}",
        "doc": recipe.description or "Exported from a peaknorm recipe.",
        "inputs": inputs,
        "outputs": {name: {"outputSource": source} for name, source in outputs.items()},
        "steps": steps,
    }
    text = yaml.dump(document, Dumper=Dumper, sort_keys=False, width=100)
    return f"# {NOTICE}\n{text}"


def _runs(recipe: Recipe) -> Iterator[tuple[Command, dict[str, Any]]]:
    options = dict(recipe.options)
    for step in recipe.steps:
        manifest = installed().method(step.method)
        yield method_command(manifest), options | dict(step.parameters)
        # As in `peaknorm recipe`: from here on the provenance carries the scale.
        options.pop("scale", None)


def _needs_feature_table(command: Command, values: Mapping[str, Any]) -> bool:
    """Unless the recipe may give the features by id."""
    needs = command.manifest.needs if command.manifest else {}
    roles = {"standards", "controls", "retention"} & needs.keys()
    return any(needs[role].binds(values) and not values.get(role) for role in roles)


def _roles(recipe: Recipe) -> dict[str, Any]:
    """The report must find the pools and batches even if only one step says where they are."""
    places = {"type_column", "qc_label", "blank_label", "batch", "order", "negatives"}
    in_steps = (item for step in reversed(recipe.steps) for item in step.parameters.items())
    return {name: value for name, value in in_steps if name in places} | dict(recipe.options)


def _step(
    command: Command, values: Mapping[str, Any], sources: Mapping[str, str]
) -> dict[str, Any]:
    """Galaxy does not run a step that leaves a field out, even an empty one."""
    defaults = {item.name: item.default for item in (*command.parameters, *command.options)}
    state: dict[str, Any] = {field_name(o.flag): False for o in command.outputs if o.on_request}
    state |= {item.name: None for item in taken(command) if item.name not in sources}
    given = {name: value for name, value in values.items() if value is not None}
    for section, name, value in form.filled(command, defaults | given):
        (state.setdefault(section, {}) if section else state)[name] = value
    return {
        "tool_id": tool_id(command),
        "tool_version": tool_version(command),
        "doc": command.summary,
        "in": dict(sources),
        "state": state,
    }
