"""A typed setting, whether a method declares it or all methods share it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from peaknorm.data import documents
from peaknorm.errors import InputError
from peaknorm.messages import did_you_mean, quoted

_BOUNDS = {
    "minimum": "at least",
    "exclusiveMinimum": "above",
    "maximum": "at most",
    "exclusiveMaximum": "below",
}
_KINDS = {
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "string": "text",
    "array": "a list of text",
}


@dataclass(frozen=True)
class Parameter:
    name: str
    schema: Mapping[str, Any]

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def type(self) -> str:
        return self.schema["type"]

    @property
    def title(self) -> str:
        return self.schema["title"]

    @property
    def description(self) -> str:
        return self.schema["description"].strip()

    @property
    def default(self) -> Any:
        return self.schema.get("default")

    @property
    def required(self) -> bool:
        return "default" not in self.schema

    @property
    def choices(self) -> tuple[str, ...]:
        return tuple(self.schema.get("enum", ()))

    @property
    def advanced(self) -> bool:
        return self.schema.get("advanced", False)

    @property
    def since(self) -> str | None:
        """The release that added it, if its method or command was released without it."""
        return self.schema.get("since")

    @property
    def column_of(self) -> str | None:
        """'sample' or 'feature' if the value is a column of that table, by name or number."""
        return self.schema.get("format", "").removesuffix("-column") or None

    @property
    def allowed(self) -> str:
        """The valid values, in words."""
        if self.choices:
            return "one of " + ", ".join(self.choices)
        bounds = [f"{say} {self.schema[key]}" for key, say in _BOUNDS.items() if key in self.schema]
        return ", ".join([_KINDS[self.type], *bounds])

    def check(self, value: Any) -> Any:
        """Return the value in its plain JSON form, or refuse it."""
        if hasattr(value, "tolist"):
            value = value.tolist()
        if self.type == "array":
            several = isinstance(value, list | tuple)
            return [self._text(item) for item in (value if several else [value])]
        if self.column_of or (self.type == "string" and not self.choices):
            return self._text(value)
        finite = not isinstance(value, float) or math.isfinite(value)
        huge = isinstance(value, int) and abs(value) > 2**63
        if not finite or huge or documents.first_problem(value, self.schema):
            raise self._refusal(value)
        return {"integer": int, "number": float}.get(self.type, lambda same: same)(value)

    def _text(self, value: Any) -> str | int:
        if isinstance(value, bool) or not isinstance(value, str | int):
            raise self._refusal(value)
        # A whole number picks a column by position, which is what Galaxy hands over.
        return value if self.column_of else str(value)

    def _refusal(self, value: Any) -> InputError:
        return InputError(f"{self.flag} cannot be {quoted(value)}.", f"Give {self.allowed}.")


def declared(schemas: Mapping[str, Mapping[str, Any]]) -> tuple[Parameter, ...]:
    return tuple(Parameter(name, schema) for name, schema in schemas.items())


@cache
def role_options() -> dict[str, tuple[Parameter, ...]]:
    """The options that point each role at a column."""
    return {role: declared(group) for role, group in documents.schema("options/roles").items()}


def run_options() -> tuple[Parameter, ...]:
    return declared(documents.schema("options/run"))


def read_options() -> tuple[Parameter, ...]:
    return declared(documents.schema("options/read"))


def write_options() -> tuple[Parameter, ...]:
    return declared(documents.schema("options/write"))


def shared_options() -> tuple[Parameter, ...]:
    return (*option_group("roles"), *run_options())


def apply_options() -> tuple[Parameter, ...]:
    """What may differ between the study that a model was fitted on and a later one."""
    roles = role_options()
    own = (option for role in ("qc", "batch", "order", "replicates") for option in roles[role])
    return (*own, *(option for option in run_options() if option.name != "seed"))


def option_group(name: str) -> tuple[Parameter, ...]:
    """The options of a file in schemas/options, or the groups `shared` and `apply`."""
    if name == "roles":
        return tuple(option for group in role_options().values() for option in group)
    mixed = {"shared": shared_options, "apply": apply_options}
    return mixed[name]() if name in mixed else declared(documents.schema(f"options/{name}"))


def simulation_options() -> tuple[Parameter, ...]:
    return command_options("simulate")


def command_options(command: str) -> tuple[Parameter, ...]:
    """A command's own options, from schemas/commands/COMMAND.yaml, with --subject and --time."""
    keys = documents.schema(f"commands/{command}")
    of_subjects = option_group("subjects") if "subjects" in keys.get("options", ()) else ()
    return (*declared(keys.get("parameters", {})), *of_subjects)


def is_unset(value: Any) -> bool:
    """Forms and parameter files say 'nothing' in several ways."""
    return value is None or (isinstance(value, str | list | tuple) and len(value) == 0)


def complete(given: Mapping[str, Any], known: Iterable[Parameter], owner: str) -> dict[str, Any]:
    """Check the given settings, and fill in the defaults."""
    parameters = {parameter.name: parameter for parameter in known}
    for name in given:
        if name not in parameters:
            raise InputError(
                f"{owner} has no setting {quoted(name)}.",
                did_you_mean(name, parameters) or "Remove it.",
                f"Its settings: {', '.join(parameters)}.",
            )
    settings = {}
    for name, parameter in parameters.items():
        if not is_unset(given.get(name)):
            settings[name] = parameter.check(given[name])
        elif parameter.required:
            raise InputError(f"{owner} needs {parameter.flag}.", parameter.description)
        else:
            default = parameter.default
            settings[name] = None if default is None else parameter.check(default)
    return settings
