"""From what is on a node's input ports, through its command's action, to its output ports."""

import html
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

import peaknorm
from peaknorm import InputError, Study
from peaknorm.messages import Messages, listed, quoted
from peaknorm.tools import actions
from peaknorm.tools.commands import Command
from peaknorm.tools.knime import ports, tables
from peaknorm.tools.knime.dialog import in_dialog_words
from peaknorm.tools.knime.nodes import CORRECTED, MODEL, SECOND, STUDY, WITHOUT_PORT, Node
from peaknorm.tools.knime.own_table import study_of
from peaknorm.tools.knime.ports import Arrival

_NO_MODEL = b"{}"  # KNIME needs something on every port
_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>peaknorm</title>
<pre style="margin: 1.5em; font-size: 14px; line-height: 1.5; white-space: pre-wrap">{}</pre>
</html>
"""


@dataclass(frozen=True)
class Departure:
    outputs: Mapping[str, Any]  # by port: an Arrow table, or bytes
    messages: Messages
    page: str
    verdict: peaknorm.Verdict | None = None


def perform(
    node: Node, given: Mapping[str, Any], settings: dict[str, Any], progress: Callable[..., None]
) -> Departure:
    if node.command:
        arrival = ports.received(*(given[port.name] for port in STUDY))
        running = {"jobs": settings.pop("jobs", None), "progress": progress}
        inputs = _inputs(node.command, given, arrival.study)
        wanted = dict.fromkeys(port.file for port in node.outputs)
        wanted |= {"report.html": None} if node.gives_verdict else {}
        outcome = actions.perform(actions.Task(node.command, inputs, settings, running, wanted))
    else:
        own_table = node.id == "table_to_study"
        arrival = (
            study_of(given["samples"], given["features"], **settings)
            if own_table
            else _read(**settings)
        )
        outcome = actions.Outcome(actions.together(arrival.study), arrival.study)
    said, verdict = outcome.messages, outcome.verdict
    # A view is opened only by choice, so a verdict that is not good also shows on the node.
    if verdict and verdict.level != "good":
        said.warnings.insert(0, verdict.headline)
    for name, table in _without_port(node, outcome).items():
        ids = listed(map(quoted, table.index), 5)
        said.warnings.insert(0, f"{_title(name)} ({len(table)}): {ids}. The view says why.")
    return Departure(_outputs(node, arrival, outcome), said, _page(node, outcome), verdict)


def _read(path: str, **settings: Any) -> Arrival:
    return _typed(peaknorm.read(path, **settings))


def _typed(study: Study) -> Arrival:
    study = ports.named_for_knime(study)
    study.samples, study.features = map(tables.with_numbers, (study.samples, study.features))
    return Arrival(study)


def _inputs(command: Command, given: Mapping[str, Any], study: Study) -> dict[str, Any]:
    inputs: dict[str, Any] = {"study": study}
    for item in command.inputs:
        if item.kind == "studies":
            second = ports.received(*(given[port.name] for port in SECOND)).study
            inputs[item.name] = [study, second]
        elif item.kind == "model":
            if given["model"] == _NO_MODEL:
                raise InputError(
                    "The Model port is empty, since that node was run on merged assays.",
                    "Fit a model to each assay before the Merge node.",
                )
            inputs[item.name] = peaknorm.Model.from_document(json.loads(given["model"]), "Model")
        elif item.kind == "matrix" and item.flag:
            inputs[item.name] = _second_platform(given[item.name], study)
        elif item.kind == "matrix":
            inputs[item.name] = ports.received(*(given[port.name] for port in CORRECTED)).study
    return inputs


def _outputs(node: Node, arrival: Arrival, outcome: actions.Outcome) -> dict[str, Any]:
    if outcome.study and SECOND[0] in node.inputs:
        # The first study's columns are not those of the two together.
        arrival = _typed(outcome.study)
    outputs = arrival.ports(outcome.study) if outcome.study else {}
    for port in (port for port in node.outputs if port.file):
        made = outcome.files.get(port.file)
        if made is None and port == MODEL:
            made = _NO_MODEL
        elif made is None and outcome.study:
            made = ports.extra_table(outcome.study, port.name, port.rows)
        elif isinstance(made, pd.DataFrame):
            made = tables.of_frame(made)
        elif made and not port.binary:
            made = tables.of_frame(pd.DataFrame({port.name: [made.decode()]}))
        outputs[port.name] = made
    return outputs


def _page(node: Node, outcome: actions.Outcome) -> str:
    """The report, or else the command's text, or else the notes on its study."""
    if outcome.verdict:
        return outcome.files["report.html"].decode()
    warnings = (f"Warning: {warning}" for warning in outcome.messages.warnings)
    lines = [repr(outcome.study).strip("<>"), "", *warnings, *outcome.messages.notes]
    for name, table in _without_port(node, outcome).items():
        lines += ["", f"{_title(name)}:", table.to_csv(sep="\t")]
    return _PAGE.format(html.escape(in_dialog_words(node, outcome.text or "\n".join(lines))))


def _without_port(node: Node, outcome: actions.Outcome) -> dict[str, pd.DataFrame]:
    """The tables that have rows but no port, and so are shown on the node and in its view."""
    made = outcome.study.tables if outcome.study else {}
    return {name: made[name] for name in WITHOUT_PORT.get(node.id, ()) if len(made.get(name, ()))}


def _title(name: str) -> str:
    return name.replace("_", " ").capitalize()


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
