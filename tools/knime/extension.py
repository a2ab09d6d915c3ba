"""Register the nodes with KNIME. Only KNIME's Python can import this module."""

import logging
import warnings
from collections.abc import Sequence
from typing import Any

import knime.extension as knext

from peaknorm import PeaknormError, PeaknormWarning
from peaknorm.manifests import CATEGORIES, installed
from peaknorm.tools.knime import dialog
from peaknorm.tools.knime.folder import ICON
from peaknorm.tools.knime.nodes import VERDICT_VARIABLES, Node, Port, nodes
from peaknorm.tools.knime.versions import extension_version

_LOG = logging.getLogger("peaknorm")
_VIEWS = {
    "Notes": "What was detected, chosen and done.",
    "Findings": "The study, its problems, and advice.",
    "Report": "The verdict and the figures.",
}
_ABOUT_VERDICT = (
    "The verdict also leaves as flow variables, so that a workflow can stop on it: `{}` (good, "
    "caution or bad), `{}`, and `{}` with the reasons and warnings."
).format(*VERDICT_VARIABLES)


def register(version: str | None = None) -> None:
    """Every extension folder that was ever written calls this. `version` is its knime.yml's."""
    # KNIME sends each debug message to Java, and a compiler or a font search has thousands.
    for library in ("numba", "matplotlib", "PIL"):
        logging.getLogger(library).setLevel(logging.WARNING)
    warnings.simplefilter("ignore", PeaknormWarning)  # they are shown on the node
    registry = installed()
    for failure in registry.failures:
        _LOG.warning("%s", failure)
    about = "Remove drift, batch effects and other unwanted variation from peak tables"
    top = knext.category("/community", "peaknorm", "peaknorm", about, ICON)
    used = {manifest.category for manifest in registry.methods.values()}
    places, previous = {}, ""
    for key, title in CATEGORIES.items():
        if key in used:
            places[key] = knext.category(top, key, title, title, ICON, after=previous)
            previous = key
    version = version or extension_version()
    for node in nodes(registry.methods.values()):
        _register(node, places[node.manifest.category] if node.manifest else top, version)


def _register(node: Node, category: str, version: str) -> None:
    about = [node.summary, node.description, *([_ABOUT_VERDICT] if node.gives_verdict else [])]
    body = {
        "__doc__": "\n\n".join(about),
        **dialog.controls(node, version),
        "configure": lambda saved, context, *specs: _configure(node, saved, context, specs),
        "execute": lambda saved, context, *inputs: _execute(node, saved, context, inputs),
    }
    made = knext.output_view(node.view, _VIEWS[node.view])(type(node.id, (), body))
    # Each decorator puts its port first.
    for port in reversed(node.inputs):
        declare = knext.input_binary if port.binary else knext.input_table
        made = declare(*_declaration(port), optional=port.optional)(made)
    for port in reversed(node.outputs):
        declare = knext.output_binary if port.binary else knext.output_table
        made = declare(*_declaration(port))(made)
    words = ["metabolomics", "lipidomics", "normalization"]
    words += [node.manifest.id] if node.manifest else []
    kind = knext.NodeType[node.kind]
    knext.node(node.name, kind, ICON, category, keywords=words, id=node.id)(made)


def _declaration(port: Port) -> list[str]:
    return [port.title, port.description, *([port.binary] if port.binary else [])]


def _settings(node: Node, saved: Any, specs: Sequence[Any]) -> dict[str, Any]:
    schemas = {port.name: spec for port, spec in zip(node.inputs, specs, strict=True)}
    try:
        return dialog.settings(node, saved, schemas)
    except PeaknormError as error:
        raise knext.InvalidParametersError(dialog.in_dialog_words(node, str(error))) from None


def _configure(node: Node, saved: Any, context: Any, specs: Sequence[Any]) -> tuple[Any, ...]:
    """Which columns come out depends on the rows of the feature table, so it is not known yet."""
    _settings(node, saved, specs)
    if node.gives_verdict:
        # Empty for now, so that later nodes' dialogs can offer them before this one has run.
        context.flow_variables.update(dict.fromkeys(VERDICT_VARIABLES, ""))
    return tuple(
        knext.BinaryPortObjectSpec(port.binary) if port.binary else None for port in node.outputs
    )


def _execute(node: Node, saved: Any, context: Any, inputs: Sequence[Any]) -> tuple[Any, ...]:
    # Only now, so that KNIME starts and opens dialogs without the numeric libraries.
    from peaknorm.tools.knime import actions

    def progress(label: str, done: int, total: int) -> None:
        if context.is_canceled():
            raise InterruptedError("Canceled")
        context.set_progress(done / max(total, 1), label)

    settings = _settings(node, saved, [getattr(given, "schema", None) for given in inputs])
    progress("Reading", 0, 1)
    arrived = {
        port.name: given if port.binary or given is None else given.to_pyarrow()
        for port, given in zip(node.inputs, inputs, strict=True)
    }
    try:
        outcome = actions.perform(node, arrived, settings, progress)
    except PeaknormError as error:
        raise RuntimeError(dialog.in_dialog_words(node, str(error))) from None
    progress("Writing", 1, 1)
    for note in outcome.messages.notes:
        _LOG.info("%s", note)
    if outcome.messages.warnings:
        # A node has one warning, and a second would replace the first.
        context.set_warning(dialog.in_dialog_words(node, "\n".join(outcome.messages.warnings)))
    if verdict := outcome.verdict:
        values = verdict.level, verdict.headline, verdict.to_json()
        context.flow_variables.update(zip(VERDICT_VARIABLES, values, strict=True))
    made = ((port, outcome.outputs[port.name]) for port in node.outputs)
    return (
        *(data if port.binary else knext.Table.from_pyarrow(data) for port, data in made),
        knext.view_html(outcome.page),
    )
