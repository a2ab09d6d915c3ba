"""The course of any command in the shell: check, read, act, write, tell."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import peaknorm
from peaknorm import InputError
from peaknorm.manifests import Parameter, complete, declared, load_recipe, option_group
from peaknorm.messages import Messages
from peaknorm.tools.actions import REPORTS, Task, perform
from peaknorm.tools.cli.printing import tell
from peaknorm.tools.commands import Command, Input

STUDY_FILES = {
    "samples": "The sample table, if it is a separate file.",
    "features": "The feature table, if it is a separate file.",
    "provenance": "The previous step's provenance.json, if the study is not given as a folder.",
}
STUDY_PARTS = ("matrix", "samples", "features", "provenance")
_FIGURES = "figures"  # the folder of --svg. The study decides which files it holds.


def main_study(command: Command) -> Input | None:
    """The input that the options of reading describe."""
    kinds = ("study", "studies", "export")
    return next((item for item in command.inputs if item.kind in kinds), None)


def settings_of(command: Command) -> list[Parameter]:
    """Every method takes every role option; one that makes no difference earns a warning."""
    options = option_group("shared") if command.manifest else command.options
    of_files = (*option_group("read"), *option_group("write"))
    own = (*command.parameters, *declared(command.shell.get("parameters", {})))
    return [*own, *(option for option in options if option not in of_files)]


def run(command: Command, values: Mapping[str, Any]) -> None:
    from peaknorm import io  # only now, so that --help loads no pandas

    folder, (parts, places) = values.get("out"), _places(command, values)
    settings = {item.name: values[item.name] for item in settings_of(command)}
    complete(settings, settings_of(command), command.words[-1])
    running = {name: values[name] for name in ("jobs", "scheduler") if command.parallel}
    writing = {option.name: values.get(option.name) for option in option_group("write")}
    figures = {_FIGURES: Path(folder, _FIGURES)} if folder and settings.get("svg") else {}
    with peaknorm.limit_cores(running.get("jobs")):
        inputs, protect = _read(command, values)
        where: dict[str, Any] = {"paths": parts, "protect": protect, **writing}
        # A bad destination is refused before any long work.
        if (study := main_study(command)) and command.gives("study"):
            given = inputs[study.name]
            first = next(iter(given.values())) if study.kind == "studies" else given
            io.check_destination(first, folder, extra=places.values(), **where)
        else:
            io.check_paths(places.values(), protect)
        io.check_paths(place / "any.svg" for place in figures.values())
        outcome = perform(Task(command, inputs, settings, running, places | figures))
        files = {places[name]: item for name, item in outcome.files.items() if name in places}
        for name, place in figures.items():
            drawn = (file for file in outcome.files if file.startswith(f"{name}/"))
            files |= {place / Path(file).name: outcome.files[file] for file in drawn}
        said = Messages()
        if outcome.study:
            said = io.write(outcome.study, folder, extra=files, **where)
        else:
            io.write_outputs(files, protect)
    tell(outcome, said, parts | places, folder, values["verbose"])


def _places(command: Command, values: Mapping[str, Any]) -> tuple[dict[str, Path], dict[str, Path]]:
    """The study's tables that have a place of their own, and the place of every other file."""
    folder, places = values.get("out"), {}
    parts = {part: values.get(f"out_{part}") for part in STUDY_PARTS}
    for item in command.outputs:
        given = values.get(f"out_{item.name}")
        if item.kind == "table" and command.gives("study"):
            parts[item.name] = given
        elif given or (folder and item.kind not in ("study", "model")):
            places[item.file] = given or Path(folder or "", item.file)
    moved = {name: path for name, path in parts.items() if path}
    out = command.shell.get("out", "folder")
    if out != "none" and not (folder or (moved if command.gives("study") else places)):
        fix = "Give -o DIR." if out == "folder" else "Give -o FILE."
        raise InputError("There is nowhere to write the result.", fix)
    if values.get("report"):
        if not folder:
            raise InputError("--report needs a folder to write to.", "Give -o DIR.")
        places |= {name: folder / name for name in REPORTS}
    return moved, places


def _read(command: Command, values: Mapping[str, Any]) -> tuple[dict[str, Any], list[Path]]:
    """Each input by name, and the files that they came from."""
    from peaknorm.io import read_several

    inputs: dict[str, Any] = {}
    files: list[Path] = []
    names = [*STUDY_FILES, *(option.name for option in option_group("read"))]
    for item in command.inputs:
        found = path = values[item.argument or item.name]
        if path is None:
            continue
        if item.kind == "studies":
            reading = {name: values[name] for name in (*names, "sheets")}
            inputs[item.name] = studies = read_several(path, **reading)
            files += [one.path for study in studies.values() for one in study.sources]
            continue
        if item is main_study(command):
            found = peaknorm.read(path, **{name: values[name] for name in names})
        elif item.kind == "matrix":
            found = peaknorm.read(path, provenance=values.get(f"{item.name}_provenance"))
        elif item.kind in ("model", "recipe"):
            found = peaknorm.Model.load(path) if item.kind == "model" else load_recipe(path)
        inputs[item.name] = found
        files += (
            [one.path for one in found.sources] if isinstance(found, peaknorm.Study) else [path]
        )
    return inputs, files
