"""A node's parameters as KNIME's controls, and what was set in them as peaknorm's settings."""

import re
from collections.abc import Mapping
from typing import Any

import knime.extension as knext

from peaknorm import InputError
from peaknorm.manifests import Parameter, complete, is_unset
from peaknorm.messages import did_you_mean, quoted
from peaknorm.tools.knime.nodes import Node
from peaknorm.tools.knime.versions import since_version

NOT_SET = "<not set>"
_INT32 = 2**31 - 1
# Attributes of KNIME's own on a node. No manifest's name ends in _ or holds __.
_TAKEN = frozenset({"configure", "execute", "input_ports", "output_ports", "output_view"})
_IDS = "__ids"
_PORTS = {"sample": "samples", "feature": "features"}


def controls(node: Node, extension_version: str) -> dict[str, Any]:
    """By the name under which a workflow saves each."""
    made = {}
    for parameter in node.parameters:
        since = since_version(node, parameter, extension_version)
        made[_key(parameter)] = _control(node, parameter, since)
        if _takes_ids(node, parameter):
            made[_key(parameter) + _IDS] = knext.MultiColumnParameter(
                f"{parameter.title}, by name",
                "The features themselves, if no column of the feature table marks them.",
                port_index=_port(node, "sample"),
                since_version=since,
            )
    return made


def settings(node: Node, saved: Any, schemas: Mapping[str, Any]) -> dict[str, Any]:
    """What the user has changed, checked. `schemas` are those of the input tables, by port.

    An untouched default is left out, so that it overrides no option that a model has recorded.
    """
    given = {}
    for parameter in node.parameters:
        value = _value(parameter, getattr(saved, _key(parameter)), schemas)
        if kind := parameter.column_of:
            _check_columns(parameter, value, schemas[_PORTS[kind]], kind)
        if _takes_ids(node, parameter) and (ids := getattr(saved, _key(parameter) + _IDS)):
            if value:
                raise InputError(
                    f"{parameter.flag} is given both by a column and by name.", "Keep one of them."
                )
            _check_columns(parameter, ids, schemas["samples"], "sample")
            value = ids
        if not is_unset(value) and (parameter.required or value != parameter.default):
            given[parameter.name] = value
    checked = complete(given, node.parameters, "This node")
    return {name: checked[name] for name in given}


def in_dialog_words(node: Node, message: str) -> str:
    """The library names a setting by its flag, which a dialog's user has never seen."""
    titles = {parameter.flag: f'"{parameter.title}"' for parameter in node.parameters}
    return re.sub(r"(?<!\S)--[a-z0-9-]+", lambda flag: titles.get(flag[0], flag[0]), message)


def _key(parameter: Parameter) -> str:
    return parameter.name + "_" * (parameter.name in _TAKEN)


def _takes_ids(node: Node, parameter: Parameter) -> bool:
    """Standards and controls are one column of flags, or else the features' ids."""
    own = node.manifest is not None and parameter in node.manifest.parameters
    return not own and parameter.type == "array" and parameter.column_of == "feature"


def _port(node: Node, kind: str) -> int:
    return [port.name for port in node.inputs].index(_PORTS[kind])


def _choices(parameter: Parameter) -> list[str]:
    choices = ["true", "false"] if parameter.type == "boolean" else parameter.choices
    return [*([NOT_SET] if parameter.default is None else []), *choices]


def _control(node: Node, parameter: Parameter, since: str | None) -> Any:
    schema, default = parameter.schema, parameter.default

    def make(control: Any, hint: str = "", **more: Any) -> Any:
        text = f"{parameter.description} {hint}".strip()
        more |= {"is_advanced": parameter.advanced, "since_version": since}
        return control(parameter.title, text, **more)

    if schema.get("control") == "path":
        # KNIME's own check would keep a workflow from loading where the file is absent.
        return make(knext.LocalPathParameter, validator=lambda path: None)
    if schema.get("control") == "filter":
        nothing = knext.ColumnFilterConfig(included_column_names=[])
        nothing.manual_filter.include_unknown_columns = False
        return make(knext.ColumnFilterParameter, default_value=nothing)
    if kind := parameter.column_of:
        port = _port(node, kind)
        if parameter.type == "array" and not _takes_ids(node, parameter):
            return make(knext.MultiColumnParameter, port_index=port)
        optional = not parameter.required
        start = default or (knext.ColumnParameter.NONE if optional else None)
        return make(
            knext.ColumnParameter,
            port_index=port,
            include_none_column=optional and not default,
            default_value=start,
        )
    if parameter.type == "boolean" and default is not None:
        return make(knext.BoolParameter, default_value=default)
    if parameter.choices or parameter.type == "boolean":
        choices = _choices(parameter)
        return make(knext.StringParameter, default_value=default or NOT_SET, enum=choices)
    if parameter.type == "array":
        lines = "\n".join(parameter.check(default or []))
        return make(knext.MultilineStringParameter, "One on each line.", default_value=lines)
    if parameter.type == "string":
        return make(knext.StringParameter, default_value=default or "")
    low = schema.get("minimum", schema.get("exclusiveMinimum"))
    high = schema.get("maximum", schema.get("exclusiveMaximum"))
    if parameter.type == "number" and default is not None:
        start = float(default)
        return make(knext.DoubleParameter, default_value=start, min_value=low, max_value=high)
    if default is not None and abs(default) <= _INT32:
        low, high = (None if end is None or abs(end) > _INT32 else int(end) for end in (low, high))
        return make(knext.IntParameter, default_value=int(default), min_value=low, max_value=high)
    # KNIME's number fields cannot be left empty.
    hint = f"Give {parameter.allowed}{'' if parameter.required else ', or leave it empty'}."
    return make(knext.StringParameter, hint, default_value="" if default is None else str(default))


def _value(parameter: Parameter, saved: Any, schemas: Mapping[str, Any]) -> Any:
    if parameter.schema.get("control") == "filter":
        table = schemas["samples"]
        return None if table is None else list(saved.apply(table).column_names)
    if parameter.column_of:
        return None if saved == knext.ColumnParameter.NONE else saved
    if parameter.choices or parameter.type == "boolean":
        words = {"true": True, "false": False} if parameter.type == "boolean" else {}
        return None if saved == NOT_SET else words.get(saved, saved)
    if parameter.type == "array":
        return [line.strip() for line in saved.splitlines() if line.strip()]
    if parameter.type != "string" and isinstance(saved, str):
        return _number(saved.strip())
    return saved


def _number(text: str) -> int | float | str:
    """Other text is left for the parameter to refuse."""
    if re.fullmatch(r"[-+]?[0-9]{1,18}", text):
        return int(text)
    is_decimal = re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", text)
    return float(text) if is_decimal else text


def _check_columns(parameter: Parameter, chosen: Any, schema: Any, kind: str) -> None:
    """A dialog keeps its choice when the column goes, and the library would try similar names."""
    if schema is None or is_unset(chosen):
        return
    present = set(schema.column_names)
    for name in [chosen] if isinstance(chosen, str) else chosen:
        if name not in present:
            raise InputError(
                f"The {kind} table has no column {quoted(name)} for {parameter.flag}.",
                did_you_mean(name, present) or "Choose another.",
            )
