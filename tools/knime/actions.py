"""What each node does, from what is on its input ports to what goes on its output ports."""

import html
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from peaknorm.data.study import Study
from peaknorm.data.verdict import Verdict
from peaknorm.engine.executor import Executor, Progress
from peaknorm.errors import InputError
from peaknorm.manifests.manifest import Manifest
from peaknorm.messages import Messages
from peaknorm.report import Document, to_html
from peaknorm.tools.knime import ports, tables
from peaknorm.tools.knime.dialog import in_dialog_words
from peaknorm.tools.knime.nodes import STUDY, Node
from peaknorm.tools.knime.own_table import study_of
from peaknorm.tools.knime.ports import Arrival

_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>peaknorm</title>
<pre style="margin: 1.5em; font-size: 14px; line-height: 1.5; white-space: pre-wrap">{}</pre>
</html>
"""


@dataclass(frozen=True)
class Outcome:
    outputs: Mapping[str, Any]  # by port: an Arrow table, or bytes
    messages: Messages
    page: str
    verdict: Verdict | None = None


@dataclass(frozen=True)
class Task:
    node: Node
    inputs: Mapping[str, Any]
    settings: dict[str, Any]
    executor: Executor

    def study(self, prefix: str = "") -> Arrival:
        return ports.received(*(self.inputs[prefix + port.name] for port in STUDY))

    def page(self, text: str) -> str:
        return _PAGE.format(html.escape(in_dialog_words(self.node, text)))

    def outcome(self, arrival: Arrival, result: Study, **more: Any) -> Outcome:
        """A study's ports, with its notes as the view."""
        said = _together(arrival.study.messages, result.messages)
        lines = [repr(result).strip("<>"), ""]
        lines += [*(f"Warning: {warning}" for warning in said.warnings), *said.notes]
        return Outcome(arrival.ports(result) | more, said, self.page("\n".join(lines)))


def perform(
    node: Node, inputs: Mapping[str, Any], settings: dict[str, Any], progress: Progress
) -> Outcome:
    task = Task(node, inputs, settings, Executor(settings.pop("jobs", None), progress))
    return _run(task, node.manifest) if node.manifest else _ACTIONS[node.id](task)


def _together(*sources: Messages) -> Messages:
    said = Messages()
    for source in sources:
        said.extend(source)
    return said


def _read(task: Task) -> Outcome:
    from peaknorm.io import read

    study = read(task.settings.pop("path"), **task.settings)
    study = ports.named_for_knime(study, study.messages)
    study.samples, study.features = map(tables.with_numbers, (study.samples, study.features))
    return task.outcome(Arrival(study), study)


def _table_to_study(task: Task) -> Outcome:
    arrival = study_of(task.inputs["samples"], task.inputs["features"], **task.settings)
    return task.outcome(arrival, arrival.study)


def _run(task: Task, manifest: Manifest) -> Outcome:
    from peaknorm.engine.runner import execute

    arrival = task.study()
    result = execute(arrival.study, manifest, task.settings, task.executor)
    more = {output.name: ports.extra_table(result, output) for output in manifest.outputs}
    if result.model:
        more["model"] = result.model.to_bytes()
    return task.outcome(arrival, result, **more)


def _apply(task: Task) -> Outcome:
    from peaknorm.data.model import Model
    from peaknorm.engine.saved_model import execute_model

    model, arrival = Model.from_document(json.loads(task.inputs["model"]), "Model"), task.study()
    return task.outcome(arrival, execute_model(model, arrival.study, task.settings, task.executor))


def _inspect(task: Task) -> Outcome:
    from peaknorm.inspection.facts import inspect

    found = inspect(task.study().study, **task.settings)
    said = Messages(found.facts["notes"], found.facts["warnings"])
    return Outcome({"effects": tables.of_frame(found.effects)}, said, task.page(str(found)))


def _evaluate(task: Task) -> Outcome:
    from peaknorm.evaluation.evaluate import execute_evaluation
    from peaknorm.report import evaluation_document

    before, after = task.study().study, task.study("corrected_").study
    second = _second_platform(task.inputs["second_platform"], before)
    evaluation = execute_evaluation(before, after, task.settings, second)
    said = _together(before.messages, after.messages, evaluation.messages)
    frames = {"metrics": evaluation.metrics, **evaluation.tables}
    outputs = {name: tables.of_frame(frame) for name, frame in frames.items()}
    return _reported(outputs, said, evaluation_document(evaluation))


def _compare(task: Task) -> Outcome:
    from peaknorm.report.comparison import comparison_document
    from peaknorm.selection.compare import execute_comparison

    study = task.study().study
    comparison = execute_comparison(study, task.settings, task.executor)
    frames = {"ranking": comparison.ranking, "findings": comparison.findings}
    outputs = {name: tables.of_frame(frame) for name, frame in frames.items()}
    said = _together(study.messages, comparison.messages)
    return _reported(outputs, said, comparison_document(comparison))


def _auto(task: Task) -> Outcome:
    from peaknorm.report.choice import choice_document
    from peaknorm.selection.auto import execute_auto

    arrival = task.study()
    choice = execute_auto(arrival.study, task.settings, task.executor)
    outputs = arrival.ports(choice.result) | {
        "ranking": tables.of_frame(choice.result.tables["ranking"]),
        "recipe": tables.of_frame(pd.DataFrame({"recipe": [choice.recipe.to_yaml()]})),
    }
    said = _together(arrival.study.messages, choice.result.messages)
    return _reported(outputs, said, choice_document(choice))


def _reported(outputs: Mapping[str, Any], said: Messages, report: Document) -> Outcome:
    """A view is opened only by choice, so a verdict that is not good also shows on the node."""
    if report.verdict and report.verdict.level != "good":
        said.warnings.insert(0, report.verdict.headline)
    return Outcome(outputs, said, to_html(report).decode(), report.verdict)


def _second_platform(table: Any, study: Study) -> Study | None:
    if table is None:
        return None
    row_ids, columns = tables.split(table)
    shared = {name: column for name, column in columns.items() if name in study.matrix.index}
    if not shared:
        raise InputError(
            "No column of the second platform's table is named like a feature of the study.",
            "Give a table with samples in rows, and the same ids.",
        )
    return Study(tables.matrix(row_ids, shared))


_ACTIONS: dict[str, Callable[[Task], Outcome]] = {
    "read": _read,
    "table_to_study": _table_to_study,
    "apply": _apply,
    "inspect": _inspect,
    "evaluate": _evaluate,
    "compare": _compare,
    "auto": _auto,
}
