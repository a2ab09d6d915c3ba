"""The shell's form of any Command: its arguments, options and help."""

import re
import shlex
from typing import Any

import click

from peaknorm.manifests import declared, option_group
from peaknorm.tools.cli.options import PATH, click_option, from_file, path_option
from peaknorm.tools.cli.running import STUDY_FILES, STUDY_PARTS, main_study, run, settings_of
from peaknorm.tools.commands import Command, Input
from peaknorm.tools.wording import example_arguments

_ROLES = "Columns of your tables, by name or number"
_JOBS = "Cores to use. The result does not depend on it.  [default: all that were granted]"
_SCHEDULER = "Run the heavy work on the Dask cluster at this address, with the same result."
_PARAMS = "A JSON or YAML file of options, with _ in place of -. The command line overrides it."
_VERBOSE = "Print every note and warning."
_REPORT = "Also write report.html and report.pdf, as `peaknorm evaluate` does."


class ShellCommand(click.Command):
    """Its help puts the command's own options first, then those that commands share."""

    def __init__(self, command: Command) -> None:
        self.declared, self.sections = command, _sections(command)
        params: list[click.Parameter] = [_argument(i) for i in command.inputs if not i.flag]
        params += [option for options in self.sections.values() for option in options]
        super().__init__(command.words[-1], params=params, help=_help(command))

    def invoke(self, ctx: click.Context) -> None:
        values: dict[str, Any] = dict(ctx.params)
        if values["params"] is not None:
            values |= from_file(values["params"], ctx)
        run(self.declared, values)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, options in self.sections.items():
            shown = [*options, self.get_help_option(ctx) if title == "Running" else None]
            if records := [row for one in shown if one and (row := one.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=26)


def _argument(item: Input) -> click.Argument:
    number = -1 if item.kind == "studies" else 1
    return click.Argument([item.argument or item.name], type=PATH, nargs=number, required=True)


def _sections(command: Command) -> dict[str, list[click.Option]]:
    own = (*command.parameters, *declared(command.shell.get("parameters", {})))
    sections: dict[str, list[click.Option]] = {
        "Options": [],
        _ROLES: [],
        "Input": _inputs(command),
        "Output": _outputs(command),
        "Running": [],
    }
    for item in settings_of(command):
        title = "Options" if item in own else _ROLES if item in option_group("roles") else "Input"
        hidden = item not in (*own, *command.options)
        sections["Running" if item.name == "seed" else title].append(click_option(item, hidden))
    if command.parallel:
        sections["Running"] += [
            click.Option(["--jobs"], type=int, metavar="N", help=_JOBS),
            click.Option(["--scheduler"], metavar="ADDRESS", help=_SCHEDULER),
        ]
    sections["Running"] += [
        path_option("--params", text=_PARAMS),
        click.Option(["-v", "--verbose"], is_flag=True, help=_VERBOSE),
    ]
    return sections


def _inputs(command: Command) -> list[click.Option]:
    files = {item.flag: f"{item.title}. {item.description}" for item in command.inputs if item.flag}
    study = main_study(command)
    reading = option_group("read") if study else ()
    files |= {f"--{name}": text for name, text in STUDY_FILES.items() if reading}
    several = study is not None and study.kind == "studies"
    options = [path_option(flag, text=text, multiple=several) for flag, text in files.items()]
    return [*options, *map(click_option, reading)]


def _outputs(command: Command) -> list[click.Option]:
    options, out = [], command.shell.get("out", "folder")
    if out == "folder":
        options = [path_option("-o", "--out", text="The folder for the results.", metavar="DIR")]
    for item in command.outputs:
        if item.kind == "study":
            options += [
                path_option(f"--out-{part}", text=f"Write the {part} here instead.")
                for part in STUDY_PARTS
            ]
        else:
            names = (*(("-o", "--out") if out == "file" else ()), item.flag, f"out_{item.name}")
            options.append(path_option(*names, text=f"{item.title}. Write it to this file."))
            same = f"The same as {item.flag}."
            options += [path_option(alias, names[-1], text=same) for alias in item.aliases]
    if command.gives("study"):
        options += map(click_option, option_group("write"))
    if command.shell.get("report"):
        options.append(click.Option(["--report"], is_flag=True, help=_REPORT))
    return options


def _help(command: Command) -> str:
    text = command.shell.get("description", command.description)
    text = re.sub(r"(?m)^\*\*(.+?)\*\*", r"\1:", text)  # Markdown's bold labels
    text = text.replace("\n\n    ", "\n\n\b\n    ")  # after \b, click keeps the lines as they are
    parts = [command.summary, text.removeprefix(command.summary), command.shell.get("help")]
    if method := command.manifest:
        parts[0] = f"{command.name}. {command.summary}"
        line = f"peaknorm run {method.id} study -o out {shlex.join(example_arguments(method))}"
        parts.append(f"\b\nExample:\n  peaknorm simulate -o study\n  {line}".rstrip())
    return "\n\n".join(filter(None, parts))
