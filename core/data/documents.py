"""Load YAML and JSON documents within limits, and check them against schemas/."""

import json
import re
from collections.abc import Mapping
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any, ClassVar

import jsonschema
import yaml

from peaknorm.errors import InputError
from peaknorm.messages import quoted

MAX_YAML_BYTES = 1 << 20
MAX_JSON_BYTES = 256 << 20
MAX_DEPTH = 32
# Counted with every alias expanded, which is what a reader of the document would walk.
MAX_YAML_NODES = 100_000

_Base: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Loader(_Base):  # type: ignore[misc]
    """YAML with JSON's scalars: `1e-5` is a number; `no`, `010` and dates are text."""

    yaml_implicit_resolvers: ClassVar[dict[str, Any]] = {}

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[str, Any]:
        pairs = self.construct_pairs(node, deep=True)
        return _mapping([(str(key), value) for key, value in pairs])


class Dumper(yaml.SafeDumper):
    """Quotes the text that our loader or any other would take for a number, such as `1e5`."""

    def ignore_aliases(self, data: Any) -> bool:
        return True


for _tag, _pattern, _starts in (
    ("null", r"~|null|Null|NULL|", ["~", "n", "N", ""]),
    ("bool", r"true|True|TRUE|false|False|FALSE", "tTfF"),
    ("int", r"[-+]?(0|[1-9]\d*)", "-+0123456789"),
    ("float", r"[-+]?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][-+]?\d+)?", "-+.0123456789"),
):
    for _side in (_Loader, Dumper):
        _side.add_implicit_resolver(
            f"tag:yaml.org,2002:{_tag}", re.compile(rf"^(?:{_pattern})$"), list(_starts)
        )


def _mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise ValueError(f"the key {quoted(key)} appears twice")
        mapping[key] = value
    return mapping


def _check_yaml_limits(text: str) -> None:
    """Walk the event stream, which builds nothing, before the document is constructed."""
    opened: list[tuple[str | None, int]] = []
    sizes: dict[str | None, int] = {}
    nodes = 0
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in sizes:
                raise ValueError("an alias refers to itself or to nothing")
            nodes += sizes[event.anchor]
        elif isinstance(event, yaml.ScalarEvent | yaml.CollectionStartEvent):
            if event.tag:
                raise ValueError("YAML tags are not supported")
            if isinstance(event, yaml.ScalarEvent):
                sizes[event.anchor] = 1
            else:
                opened.append((event.anchor, nodes))
            nodes += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = nodes - start
        if len(opened) > MAX_DEPTH:
            raise ValueError(f"it is nested deeper than the limit of {MAX_DEPTH} levels")
        if nodes > MAX_YAML_NODES:
            raise ValueError(f"with its aliases it exceeds the limit of {MAX_YAML_NODES} values")


def _parse(data: bytes) -> Any:
    text = data.decode(json.detect_encoding(data))
    if text.lstrip().startswith("{"):
        try:
            return json.loads(text, object_pairs_hook=_mapping)
        except json.JSONDecodeError:
            if len(data) > MAX_YAML_BYTES:
                raise
    if len(data) > MAX_YAML_BYTES:
        raise ValueError(f"it is larger than the limit of {MAX_YAML_BYTES >> 20} MiB for YAML")
    _check_yaml_limits(text)
    return yaml.load(text, _Loader)


def load(path: Path, kind: str) -> dict[str, Any]:
    """Read a mapping from a YAML or JSON file. `kind` names it in messages."""
    name = f"The {kind} {quoted(path.name)}"
    try:
        with path.open("rb") as stream:
            size = path.stat().st_size
            if size > MAX_JSON_BYTES:
                raise ValueError(f"it is larger than the limit of {MAX_JSON_BYTES >> 20} MiB")
            # A pipe has no size, and read() sets aside as much memory as it is asked for.
            document = _parse(stream.read(size or MAX_JSON_BYTES))
    except OSError as error:
        raise InputError(f"{name} cannot be opened: {error.strerror}.", "Check the path.") from None
    except (ValueError, RecursionError, yaml.YAMLError) as error:
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        mark = getattr(error, "problem_mark", None)
        line = f" (line {mark.line + 1})" if mark else ""
        raise InputError(
            f"{name} cannot be read: {problem[:110]}{line}.", "Give a valid YAML or JSON file."
        ) from None
    if not isinstance(document, dict):
        raise InputError(f"{name} does not hold `name: value` pairs.", f"Give a {kind} file.")
    return document


@cache
def schema(name: str) -> dict[str, Any]:
    text = resources.files("peaknorm.schemas").joinpath(f"{name}.yaml").read_text("utf-8")
    return yaml.load(text, _Loader)


def first_problem(value: object, rules: Mapping[str, Any]) -> str | None:
    """The most telling way in which `value` breaks a JSON Schema, if it does."""
    try:
        error = jsonschema.exceptions.best_match(
            jsonschema.Draft202012Validator(rules).iter_errors(value)
        )
    except RecursionError:
        return "it is nested too deeply"
    if error is None:
        return None
    where = ".".join(str(part) for part in error.absolute_path)
    message = error.message if len(error.message) < 140 else "..." + error.message[-137:]
    return f"at {where[:60]}, {message}" if where else message


def validate(document: Mapping[str, Any], kind: str, source: str) -> None:
    """Check a document against schemas/KIND.yaml, whose first required key is its version."""
    rules = schema(kind)
    key = rules["required"][0]
    version, newest = document.get(key), rules["properties"][key]["const"]
    if isinstance(version, int) and version > newest:
        raise InputError(
            f"The {kind} {quoted(source)} has {key} {version}; this peaknorm reads up to {newest}.",
            "Upgrade peaknorm.",
        )
    if problem := first_problem(document, rules):
        raise InputError(
            f"The {kind} {quoted(source)} is not valid: {problem}.", f"Correct the {kind} file."
        )


def as_plain_json(value: object) -> Any:
    """Through text, to be rid of numpy's types and of NaN."""
    text = json.dumps(value, default=lambda array: array.tolist())
    return json.loads(text, parse_constant=lambda name: None)
