"""`peaknorm evaluate`."""

from pathlib import Path
from typing import Any

import click

from peaknorm.manifests.outputs import OUTPUTS
from peaknorm.manifests.parameters import command_options, shared_options
from peaknorm.messages import Messages
from peaknorm.tools.cli.console import show_notes, show_verdict
from peaknorm.tools.cli.files import file_options, load_study
from peaknorm.tools.cli.options import SectionedCommand, click_options, params_option
from peaknorm.tools.cli.places import place_options, places_of

_PATH = click.Path(path_type=Path)


@click.command("evaluate", cls=SectionedCommand)
@click.argument("before", type=_PATH)
@click.argument("after", type=_PATH)
@click_options(command_options("evaluate"))
@click.option(
    "--after-provenance",
    type=_PATH,
    metavar="FILE",
    help="The provenance.json of AFTER, if AFTER is not its folder.",
)
@click.option(
    "--second-platform",
    type=_PATH,
    metavar="FILE",
    help="The same samples and compounds, under the same ids, from another instrument.",
)
@file_options
@click_options(shared_options())
@place_options(OUTPUTS)
@params_option
def command(
    before: Path,
    after: Path,
    after_provenance: Path | None,
    second_platform: Path | None,
    **values: Any,
) -> None:
    """Show how much noise a correction removed, and how much biology it kept.

    BEFORE is the uncorrected study, and the options of input describe it. AFTER is the output of
    peaknorm or of any other tool; a bare matrix will do. Name the groups with --design.
    """
    from peaknorm.evaluation.evaluate import execute_evaluation
    from peaknorm.io import read
    from peaknorm.io.writers import atomic

    places = places_of(OUTPUTS, values)
    atomic.check_paths(places.values())
    values["study"] = before
    studies = {"BEFORE": load_study(values), "AFTER": read(after, provenance=after_provenance)}
    if second_platform:
        studies["Second platform"] = read(second_platform)
    evaluation = execute_evaluation(
        studies["BEFORE"], studies["AFTER"], values, studies.get("Second platform")
    )
    for name, study in studies.items():
        for text in study.warnings:
            evaluation.messages.warn(f"{name}: {text}")
    evaluation.write_files(places)
    reading = [f"{name}: {text}" for name, study in studies.items() for text in study.notes]
    show_notes(Messages(reading), evaluation.messages)
    show_verdict(evaluation.verdict, places)
