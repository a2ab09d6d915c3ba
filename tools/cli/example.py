"""`peaknorm example`: the files of the tutorial."""

from importlib import resources
from pathlib import Path

import click

from peaknorm import InputError

FILES = ("export.csv", "sheet.csv")


@click.command("example")
@click.option(
    "-o",
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    default=".",
    help="The folder to write to. By default, the current one.",
)
def command(out: Path) -> None:
    """Write a simulated export and its sample sheet, to try peaknorm on.

    export.csv is laid out as MZmine writes a feature list, and sheet.csv describes its injections.
    The run has drift, three batches, blanks, contaminants and a failed injection.
    """
    from peaknorm.io import write_outputs  # only now, so that --help loads no pandas

    bundled = resources.files("peaknorm").joinpath("example_export")
    files = {out / name: bundled.joinpath(name).read_bytes() for name in FILES}
    for path, content in files.items():
        # A user's own export may well have one of these names.
        if path.is_file() and path.read_bytes() != content:
            raise InputError(f"{path.name} exists already.", "Give another folder with -o DIR.")
    write_outputs(files, [])
    click.echo(f"Wrote {' and '.join(map(click.format_filename, files))}.")
