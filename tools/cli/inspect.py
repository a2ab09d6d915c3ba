"""`peaknorm inspect`."""

from pathlib import Path
from typing import Any

import click

from peaknorm.manifests.parameters import command_options, shared_options
from peaknorm.tools.cli.files import load_study, study_options
from peaknorm.tools.cli.options import SectionedCommand, click_options, params_option

_FILE: dict[str, Any] = {"type": click.Path(path_type=Path), "metavar": "FILE"}


@click.command("inspect", cls=SectionedCommand)
@click_options(command_options("inspect"))
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with each feature's effect.")
@study_options
@click_options(shared_options())
@click.option("--out-text", help="Also write the text here.", **_FILE)
@click.option("--out-json", help="Also write the JSON here.", **_FILE)
@params_option
def command(as_json: bool, out_text: Path | None, out_json: Path | None, **values: Any) -> None:
    """Show what was read, what is wrong with the design, and which methods suit it.

    Name the biological groups with --design, to have them checked against batch and run order.
    """
    from peaknorm.inspection.facts import inspect
    from peaknorm.io.writers.atomic import check_paths, write_files

    study = load_study(values)
    inputs = [source.path for source in study.sources]
    check_paths([path for path in (out_text, out_json) if path], inputs)
    found = inspect(study, **values)
    files = {out_text: str(found), out_json: found.to_json()}
    write_files({path: text.encode(errors="replace") for path, text in files.items() if path})
    click.echo(found.to_json() if as_json else str(found), nl=False)
