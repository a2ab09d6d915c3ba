"""Click options from declared parameters, and their values from a parameter file."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from peaknorm import InputError
from peaknorm.manifests import Parameter, is_unset, load_document
from peaknorm.messages import did_you_mean, quoted

PATH = click.Path(path_type=Path)


class _Declared(click.Option):
    """Its value is checked by the library, in the same words for every front end."""

    def __init__(self, *flags: Any, column_of: str | None, **shape: Any) -> None:
        super().__init__(*flags, **shape)
        self.column_of = column_of


def click_option(parameter: Parameter, hidden: bool = False) -> click.Option:
    """An option that is None or empty unless given, so that the library fills in the default."""
    flag, text = parameter.flag, " ".join(parameter.description.split())
    shape: dict[str, Any] = {}
    if parameter.type == "boolean":
        flag += f"/--no-{flag[2:]}" if parameter.default else ""
        shape["is_flag"] = True
    elif parameter.choices:
        shape["metavar"] = f"[{'|'.join(parameter.choices)}]"
    elif parameter.type in ("integer", "number"):
        shape["type"] = int if parameter.type == "integer" else float
        shape["metavar"] = "N" if parameter.type == "integer" else "NUMBER"
    elif parameter.column_of:
        shape["metavar"] = "COLUMN"
    if parameter.type == "array":
        shape["multiple"] = True
        text += " Repeat the option to give several."
    if parameter.required:
        text += "  [required]"
    elif not is_unset(parameter.default) and parameter.default is not False:
        text += f"  [default: {'on' if parameter.default is True else parameter.default}]"
    shape["column_of"] = parameter.column_of
    return _Declared([flag, parameter.name], default=None, help=text, hidden=hidden, **shape)


def path_option(
    *names: str, text: str, metavar: str = "FILE", multiple: bool = False
) -> click.Option:
    return click.Option(names, type=PATH, metavar=metavar, help=text, multiple=multiple)


def from_file(path: Path, context: click.Context) -> dict[str, Any]:
    """The values of the options that the command line leaves out."""
    options = {
        _key(flag): option
        for option in context.command.params
        for flag in option.opts
        if flag.startswith("--") and flag != "--params"
    }
    values = {}
    for key, value in _flattened(load_document(path, "parameter file")):
        option = options.get(_key(key))
        if key in context.params and option is None and _is_repeat(value):
            continue
        if option is None or option.name is None:
            raise InputError(
                f"The parameter file sets {quoted(key)}, which is not an option of "
                f"`{context.command_path}`.",
                did_you_mean(key, options) or "Remove it.",
            )
        typed = context.get_parameter_source(option.name) is ParameterSource.COMMANDLINE
        value = _from_form(value, option)
        if typed or is_unset(value):
            continue
        if option.name in values:
            raise InputError(f"{option.opts[-1]} is given twice.", "Clear one of them.")
        if not isinstance(option, _Declared):
            several = value if isinstance(value, list) else [value]
            texts = [str(item) for item in several] if option.multiple else str(value)
            value = option.process_value(context, texts)
        values[option.name] = value
    given = context.params | values
    for option in context.command.params:
        if isinstance(option, _Declared) and option.column_of and option.name in values:
            table = given.get(f"{option.column_of}s")
            values[option.name] = _as_names(values[option.name], table, given.get("encoding"))
    return values


def _from_form(value: Any, option: click.Parameter) -> Any:
    """Galaxy gives a picked column as a list of one, a list as lines, and no file as false."""
    if option.multiple and isinstance(value, str):
        return [line.strip() for line in value.splitlines() if line.strip()]
    if not option.multiple and isinstance(value, list) and len(value) == 1:
        return value[0]
    if value == [None] or (value is False and isinstance(option.type, click.Path)):
        return None
    return value


def _is_repeat(value: Any) -> bool:
    """Galaxy lists the blocks of a repeat, whose datasets come as arguments."""
    return isinstance(value, list) and all(isinstance(block, dict) for block in value)


def _key(flag: str) -> str:
    return flag.removeprefix("--").replace("-", "_")


def _flattened(document: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Settings may sit in sections, as those of a Galaxy form do."""
    for key, value in document.items():
        if isinstance(value, dict):
            yield from _flattened(value)
        else:
            yield key, value


def _as_names(value: Any, table: Path | None, encoding: str | None) -> Any:
    """A form picks columns by their number in the file, which reading may change."""
    several = value if isinstance(value, list) else [value]
    if not (table and table.is_file() and any(type(item) is int for item in several)):
        return value
    from peaknorm.io import numbered_columns

    names = numbered_columns(table, encoding)
    named = [names.get(item, item) if type(item) is int else item for item in several]
    return named if isinstance(value, list) else named[0]
