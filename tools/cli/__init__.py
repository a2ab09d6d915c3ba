"""The `peaknorm` command. `builder` makes each subcommand that works on tables."""

import os
import sys
import warnings
from importlib import import_module
from typing import Any

import click

from peaknorm import PeaknormError, PeaknormWarning, __version__
from peaknorm.tools.cli.builder import ShellCommand
from peaknorm.tools.commands import own_commands

# Each holds a click `command`.
_MODULES = ("run", "list", "galaxy", "knime", "compile", "plugin", "example")
COMMANDS = (*own_commands(), *_MODULES)


class Main(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*COMMANDS]  # here, `list` is the submodule

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in own_commands():
            return ShellCommand(own_commands()[cmd_name])
        return import_module(f"{__name__}.{cmd_name}").command if cmd_name in _MODULES else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                # Commands print them after the work, so that a refusal is the first thing read.
                warnings.simplefilter("ignore", PeaknormWarning)
                return super().invoke(ctx)
        except click.exceptions.NoArgsIsHelpError:
            raise
        except click.UsageError as error:
            path = (error.ctx or ctx).command_path
            problem = f"{error.format_message()} See `{path} --help`."
        except PeaknormError as error:
            if ctx.params["debug"]:
                raise
            problem = str(error)
        except MemoryError:
            problem = "There is not enough memory for this study. Lower --jobs, or use more memory."
        click.echo(f"Error: {problem}", err=True)
        raise click.exceptions.Exit(2)


@click.group(cls=Main, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="%(version)s")
@click.option("--debug", is_flag=True, help="Show Python's traceback for an error.")
def cli(debug: bool) -> None:
    """Remove drift, batch effects and other unwanted variation from a peak table.

    STUDY is one file that a peak picker wrote, or a folder with the three tables of W4M
    (Workflow4Metabolomics). The folder that a command writes is itself a STUDY.
    """


def main() -> None:
    # The runner holds BLAS to one thread anyway; this saves starting the others.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    cli(prog_name="peaknorm")
