"""Click options from declared parameters, a parameter file, and help in sections."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from peaknorm.cores import core_limit
from peaknorm.data import documents
from peaknorm.errors import InputError
from peaknorm.manifests.parameters import (
    Parameter,
    is_unset,
    read_options,
    role_options,
    run_options,
    write_options,
)
from peaknorm.messages import did_you_mean, quoted
from peaknorm.tools.cli.picked import as_names

Decorator = Callable[[Any], Any]


class _Declared(click.Option):
    """Its value is checked by the library, in the same words for every front end."""

    def __init__(self, *flags: Any, column_of: str | None, **shape: Any) -> None:
        super().__init__(*flags, **shape)
        self.column_of = column_of


def click_option(parameter: Parameter, hidden: bool = False) -> Decorator:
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
        text += " Repeat it for several."
    if parameter.required:
        text += "  [required]"
    elif not is_unset(parameter.default) and parameter.default is not False:
        text += f"  [default: {'on' if parameter.default is True else parameter.default}]"
    shape["column_of"] = parameter.column_of
    return click.option(
        flag, parameter.name, cls=_Declared, default=None, help=text, hidden=hidden, **shape
    )


def click_options(parameters: Iterable[Parameter], hidden: bool = False) -> Decorator:
    def decorate(function: Any) -> Any:
        for parameter in reversed(list(parameters)):
            function = click_option(parameter, hidden)(function)
        return function

    return decorate


def _limit_cores(context: click.Context, option: click.Parameter, jobs: int | None) -> int | None:
    token = core_limit.set(jobs if jobs and jobs > 0 else None)
    context.call_on_close(lambda: core_limit.reset(token))
    return jobs


jobs_option = click.option(
    "--jobs",
    type=int,
    callback=_limit_cores,
    metavar="N",
    help="Cores to use. The result does not depend on it.  [default: all that were granted]",
)


scheduler_option = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Run the heavy work on the Dask cluster at this address, with the same result.",
)


def params_option(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add --params FILE, which fills any option that the command line leaves out."""

    @functools.wraps(function)
    def with_file(params: Path | None, **values: Any) -> Any:
        if params is not None:
            values |= _from_file(params, click.get_current_context())
        return function(**values)

    return click.option(
        "--params",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Options as JSON or YAML, with _ for -. The command line overrides them.",
    )(with_file)


def _from_file(path: Path, context: click.Context) -> dict[str, Any]:
    options = {
        _key(flag): option
        for option in context.command.params
        for flag in option.opts
        if flag.startswith("--") and flag != "--params"
    }
    values = {}
    for key, value in _flattened(documents.load(path, "parameter file")):
        option = options.get(_key(key))
        if option is None or option.name is None:
            raise InputError(
                f"The parameter file sets {quoted(key)}, which `{context.command_path}` lacks.",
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
            values[option.name] = as_names(values[option.name], table, given)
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


def _key(flag: str) -> str:
    return flag.removeprefix("--").replace("-", "_")


def _flattened(document: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Settings may sit in sections, as those of a Galaxy form do."""
    for key, value in document.items():
        if isinstance(value, dict):
            yield from _flattened(value)
        else:
            yield key, value


class SectionedCommand(click.Command):
    """Help that puts a command's own options first, then those that commands share."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        roles = {option.name for group in role_options().values() for option in group}
        reading = {option.name for option in (*read_options(), *run_options())} - {"seed"}
        writing = {option.name for option in write_options()}
        shared = {
            "Columns of your tables, by name or number": roles,
            "Input": {"samples", "features", "provenance", *reading},
            "Output": {"out", "save_model", "report", *writing},
            "Running": {"seed", "jobs", "scheduler", "params", "help"},
        }
        sections: dict[str, list[tuple[str, str]]] = {"Options": [], **{key: [] for key in shared}}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                name = "out" if option.opts[-1].startswith("--out-") else option.name
                title = next((key for key, names in shared.items() if name in names), "Options")
                sections[title].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=26)
