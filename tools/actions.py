"""What each command does, for the shell and for KNIME: call the public function, name the outputs.

A new command takes a file in schemas/commands, and a function of its name in `_ACTIONS`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import peaknorm
from peaknorm.manifests import Manifest, installed, option_group
from peaknorm.messages import Messages, essential, prefixed
from peaknorm.tools.commands import Command

REPORTS = ("report.html", "report.pdf")


@dataclass(frozen=True)
class Task:
    command: Command
    inputs: Mapping[str, Any]  # by name: a Study, Model or Recipe, or else a path
    settings: Mapping[str, Any]
    running: Mapping[str, Any]  # jobs, progress and scheduler
    wanted: Mapping[str, Any]  # the names of the files to make, and in the shell their places


@dataclass(frozen=True)
class Outcome:
    messages: Messages
    study: peaknorm.Study | None = None  # with its extra tables
    files: Mapping[str, Any] = field(default_factory=dict)  # by name: a DataFrame or bytes
    verdict: peaknorm.Verdict | None = None
    text: str = ""  # to show. Without a verdict, it holds the messages too.
    shows_all: bool = False  # the notes are what the command is for, so none waits for --verbose
    for_w4m: bool = False  # W4M's tools are likely to come next


def perform(task: Task) -> Outcome:
    return _ACTIONS[task.command.words[0]](task)


def together(*sources: Any) -> Messages:
    """The notes and warnings of studies and other results, each once."""
    said = Messages()
    for source in sources:
        said.extend(Messages(source.notes, source.warnings))
    return said


def convert(task: Task) -> Outcome:
    study = task.inputs["export"]
    return Outcome(together(study), study, shows_all=True, for_w4m=True)


def merge(task: Task) -> Outcome:
    settings = {name: value for name, value in task.settings.items() if name != "sheets"}
    study = peaknorm.merge(task.inputs["studies"], **settings)
    return Outcome(together(study), study)


def inspect(task: Task) -> Outcome:
    settings = dict(task.settings)
    as_json = settings.pop("json", False)
    found = peaknorm.inspect(task.inputs["study"], **settings)
    texts = {"findings.txt": str(found), "details.json": found.to_json()}
    files: dict[str, Any] = {name: text.encode(errors="replace") for name, text in texts.items()}
    if "effects.tsv" in task.wanted:
        files["effects.tsv"] = found.effects
    said = Messages(found.facts["notes"], found.facts["warnings"])
    return Outcome(said, files=files, text=found.to_json() if as_json else str(found))


def auto(task: Task) -> Outcome:
    study = task.inputs["study"]
    choice = peaknorm.choose(study, **task.running, **task.settings)
    parts = choice.by_assay or {"": choice}
    surveys = {name: (one.evaluation or one.result).notes for name, one in parts.items()}
    said = _of_choosing(study, surveys, choice.result)
    return Outcome(said, choice.result, choice.files(task.wanted), choice.verdict)


def process(task: Task) -> Outcome:
    study = task.inputs["study"]
    done = peaknorm.process(study, **task.running, **task.settings)
    surveys = {name: account.survey.messages.notes for name, account in done.accounts.items()}
    said = _of_choosing(study, surveys, done.result)
    return Outcome(said, done.result, done.files(task.wanted), done.verdict)


def compare(task: Task) -> Outcome:
    study = task.inputs["study"]
    found = peaknorm.compare(study, **task.running, **task.settings)
    text = f"\n{found.ranking_text}\n"
    return Outcome(together(study, found), None, found.files(task.wanted), found.verdict, text)


def evaluate(task: Task) -> Outcome:
    before, after, second = (task.inputs.get(key) for key in ("study", "after", "second_platform"))
    keywords = {"second_platform": second, **task.running, **task.settings}
    found = peaknorm.evaluate(task.inputs["study"], task.inputs["after"], **keywords)
    reading = Messages()
    for name, study in {"BEFORE": before, "AFTER": after, "Second platform": second}.items():
        if study:
            reading.notes += [prefixed(name, text) for text in study.notes]
            reading.warnings += [f"{name}: {text}" for text in study.warnings]
    found.messages.extend(Messages(warnings=reading.warnings))
    return Outcome(together(reading, found), None, found.files(task.wanted), found.verdict)


def run(task: Task) -> Outcome:
    method = installed().method(task.command.words[-1])
    _refuse_for_assays(task)
    result = peaknorm.normalize(task.inputs["study"], method.id, **_for_steps(task, [method]))
    return _corrected(task, result)


def recipe(task: Task) -> Outcome:
    steps, study = task.inputs["recipe"], task.inputs["study"]
    methods = [installed().method(step.method) for step in steps.steps]
    _refuse_for_assays(task)
    return _corrected(task, peaknorm.run_recipe(steps, study, **_for_steps(task, methods)))


def apply(task: Task) -> Outcome:
    model, study = task.inputs["model"], task.inputs["study"]
    return _corrected(task, peaknorm.apply(model, study, **task.running, **task.settings))


def sequence(task: Task) -> Outcome:
    samples, out = task.inputs["sampleMetadata"], task.wanted["sequence.tsv"]
    return Outcome(peaknorm.write_sequence(samples, out, **task.settings), shows_all=True)


def simulate(task: Task) -> Outcome:
    study = peaknorm.simulate(**task.settings)
    return Outcome(together(study), study)


def _of_choosing(
    study: peaknorm.Study, surveys: Mapping[str, list[str]], result: peaknorm.Study
) -> Messages:
    """The notes of reading, of finding the roles in each assay, and of the steps that were run."""
    said = together(study)
    for assay, notes in surveys.items():
        for text in (text for text in notes if text not in study.notes):
            said.note(prefixed(f"Assay {assay}", text, assay) if assay else text)
    # The verdict speaks for the steps, so their notes become plain text, which is not shown.
    said.extend(Messages([str(text) for text in result.notes], result.warnings))
    return said


def _refuse_for_assays(task: Task) -> None:
    """A saved model and a report are each about one run. Said before the work is done."""
    from peaknorm.io import assays_of

    if not assays_of(task.inputs["study"]):
        return
    if task.wanted.get("model.json"):
        raise peaknorm.InputError(
            "The study holds merged assays, and a saved model is for one run.",
            "Fit a model to each assay's own table, or leave out --save-model.",
        )
    if REPORTS[0] in task.wanted:
        raise peaknorm.InputError(
            "The study holds merged assays, and this report is about one run.",
            "Leave out --report, and then run `peaknorm evaluate --assay NAME` for each assay.",
        )


def _for_steps(task: Task, methods: Iterable[Manifest]) -> dict[str, Any]:
    """Hold back a role that only the report uses, or the run would warn that it is unused."""
    roles = {option.name for option in option_group("roles") if REPORTS[0] in task.wanted}
    unused = roles - {option.name for method in methods for option in method.options}
    return {**task.running, **{k: v for k, v in task.settings.items() if k not in unused}}


def _corrected(task: Task, result: peaknorm.Study) -> Outcome:
    """A corrected study, with its model and its report if they are wanted."""
    study = task.inputs["study"]
    said, files = together(study, result), {}
    if result.model and "model.json" in task.wanted:
        files["model.json"] = result.model.to_bytes()
    if REPORTS[0] in task.wanted:
        options = {option.name: task.settings[option.name] for option in option_group("shared")}
        found = peaknorm.evaluate(study, result, **task.running, **options)
        said.extend(Messages([essential(f"Report: {found.verdict.headline}")], found.warnings))
        files |= found.files(REPORTS)
    return Outcome(said, result, files)


_ACTIONS = {
    action.__name__: action
    for action in (
        convert,
        merge,
        inspect,
        auto,
        process,
        compare,
        evaluate,
        run,
        recipe,
        apply,
        sequence,
        simulate,
    )
}
