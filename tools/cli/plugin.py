"""`peaknorm plugin`: start a plugin package, and test a method."""

import shlex
import textwrap
from pathlib import Path

import click

from peaknorm.tools.scaffold import write_package


@click.group("plugin")
def command() -> None:
    """Write and test a method of your own."""


@command.command()
@click.argument("name")
@click.option(
    "-o",
    "--out",
    required=True,
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="A new or empty folder for the package.",
)
def new(name: str, out: Path) -> None:
    """Write an installable package with a small working method whose id is NAME."""
    for path in write_package(name, out):
        click.echo(f"Wrote {path}")
    folder = shlex.quote(str(out.absolute()))
    click.echo(f"\nNext:\n  pip install --editable {folder}\n  peaknorm plugin check {name}")


@command.command()
@click.argument("method", metavar="ID")
def check(method: str) -> None:
    """Check that an installed method does what its manifest says. Exits 1 if a check fails."""
    from peaknorm import conformance

    names, failed = conformance.check_names(method), 0
    for name in names:
        try:
            conformance.check(method, name)
        except AssertionError as error:
            if click.get_current_context().find_root().params["debug"]:
                raise
            failed += 1
            click.echo(f"FAILED  {name}\n{textwrap.indent(str(error), ' ' * 8)}")
        else:
            click.echo(f"ok      {name}")
    click.echo(f"{method}: {len(names) - failed} of {len(names)} checks passed.")
    if failed:
        click.echo(f"For the first traceback: peaknorm --debug plugin check {method}")
        raise SystemExit(1)
