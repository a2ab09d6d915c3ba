"""`peaknorm run METHOD`: one command for each manifest."""

import click

from peaknorm.manifests import CATEGORIES, installed
from peaknorm.tools.cli.builder import ShellCommand
from peaknorm.tools.commands import method_command


class Methods(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(installed().methods)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        return ShellCommand(method_command(installed().method(cmd_name)))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        methods = installed().methods.values()
        for category, title in CATEGORIES.items():
            if rows := [(m.id, m.summary) for m in methods if m.category == category]:
                with formatter.section(title):
                    formatter.write_dl(rows)


@click.group("run", cls=Methods, subcommand_metavar="METHOD STUDY -o DIR")
def command() -> None:
    """Normalize a study with one method."""
