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
_SAMPLE_TABLE = (
    "A row for each injection of both exports, with its type, batch and order. Leave it out only "
    "if the exports hold these themselves."
)
_EXPORTS_TO_REPORT = (
    "From the exports of two batches to one table that is fit for statistics, with a report. For "
    "a further batch, copy a Convert step in the editor and connect it to a new block of Merge."
)
_RESULTS = {
    "merge": ("unmatched", "ambiguous"),
    "process": ("feature_quality", "injection_quality", "recipe", "verdict", "report"),
}


def ready() -> dict[str, str]:
    """The workflows that come with the tools, by file name."""
    paths = sorted(Path(__file__).with_name("recipes").glob("*.yaml"))
    made = {path.stem: workflow(load_recipe(path), path.stem) for path in paths}
    made["exports-to-report"] = _exports_to_report()
    return {name + SUFFIX: text for name, text in made.items()}


def _exports_to_report() -> str:
    """Convert for each of two exports, then Merge, then Process."""
    command = own_commands()
    inputs: dict[str, dict[str, Any]] = {}
    steps: dict[str, dict[str, Any]] = {}
    blocks: dict[str, str] = {}
    for block, which in enumerate(("first", "second")):
        export, label = f"{which} export", f"convert the {which} export"
        inputs[export] = {"type": "data", "doc": f"The peak table of the {which} batch."}
        steps[label] = _step(command["convert"], {}, {"export": export, "samples": "sample table"})
        blocks |= {f"studies_{block}|{name}": out for name, out in _study_from(label).items()}
    inputs["sample table"] = {"type": "data", "optional": True, "doc": _SAMPLE_TABLE}
    inputs["groups"] = {"type": "text", "optional": True, "doc": _GROUPS}
    steps["merge"] = _step(command["merge"], {}, blocks)
    steps["merge"]["state"]["studies"] = [{"__index__": block} for block in range(2)]
    for step in steps.values():
        step["out"] = {item.name: {"hide": True} for item in STUDY_OUT}
    merged = _study_from("merge") | {"by_name|design": "groups"}
    steps["process"] = _step(command["process"], {}, merged)
    outputs = {f"processed {name}": source for name, source in _study_from("process").items()}
    for label, names in _RESULTS.items():
        outputs |= {name.replace("_", " "): f"{label}/{name}_out" for name in names}
    for step, (column, top) in zip(steps.values(), [(1, 0), (1, 440), (2, 0), (3, 0)], strict=True):
        step["position"] = {"left": 300 * column, "top": top}
    return _written("exports to report", _EXPORTS_TO_REPORT, inputs, outputs, steps)


def _study_from(step: str) -> dict[str, str]:
    """A step's study, by the names under which the next tool takes it."""
    return {item.label: f"{step}/{item.name}" for item in STUDY_OUT}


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
        sources = _study_from(label)
    outputs = {f"normalized {name}": source for name, source in sources.items() if steps}
    judged = {name: name for name in inputs}
    judged |= {"after": sources["dataMatrix"], "after_provenance": sources["provenance"]}
    if not recipe.options.get("design"):
        inputs["groups"] = {"type": "text", "optional": True, "doc": _GROUPS}
        judged["by_name|design"] = "groups"
    steps["evaluate"] = _step(own_commands()["evaluate"], _roles(recipe), judged)
    outputs |= {name: f"evaluate/{name}_out" for name in ("report", "metrics", "verdict")}
    for column, box in enumerate(steps.values(), 1):
        box["position"] = {"left": 300 * column, "top": 330 if box is steps["evaluate"] else 0}
    about = recipe.description or "Exported from a peaknorm recipe."
    return _written(name.replace("-", " "), about, inputs, outputs, steps)


def _written(
    name: str, about: str, inputs: dict[str, Any], outputs: dict[str, str], steps: dict[str, Any]
) -> str:
    # Without positions, Galaxy draws all the boxes on one spot.
    for row, box in enumerate(inputs.values()):
        box["position"] = {"left": 0, "top": 110 * row}
    document = {
        "class": "GalaxyWorkflow",
        "label": f"peaknorm: {name}",
        "doc": about,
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
