"""`peaknorm knime`."""

from pathlib import Path

import click

from peaknorm.manifests import installed
from peaknorm.messages import Messages, counted
from peaknorm.tools.cli.options import PATH
from peaknorm.tools.cli.printing import show
from peaknorm.tools.knime.folder import CONFIG, config, extension_files, write


@click.command("knime")
@click.option("-o", "--out", required=True, type=PATH, metavar="DIR", help="A folder of its own.")
def command(out: Path) -> None:
    """Write a KNIME extension with a node for every installed method.

    It holds a copy of peaknorm and of its plugins: write it again after installing one.
    """
    registry = installed()
    methods, said = registry.methods.values(), Messages(warnings=list(map(str, registry.failures)))
    write(extension_files(registry.origins, said) | {CONFIG: config(out)}, out)
    setting = f"-Dknime.python.extension.config={(out / CONFIG).absolute().as_posix()}"
    said.note(f"Wrote an extension with {counted(len(methods), 'method')} to {out}.")
    said.note(f"Run `pixi install` there, and add this line to the end of knime.ini:\n{setting}")
    show(said)
