"""`peaknorm simulate`."""

from typing import Any

import click

from peaknorm.manifests.parameters import simulation_options
from peaknorm.tools.cli.console import show
from peaknorm.tools.cli.files import Destination, output_options
from peaknorm.tools.cli.options import SectionedCommand, click_options, params_option


@click.command("simulate", cls=SectionedCommand)
@click_options(simulation_options())
@output_options(["truth", "technical"])
@params_option
def command(**values: Any) -> None:
    """Make a study whose truth is known. With no options, it is the bundled example.

    truth.tsv holds what a perfect instrument would have measured, and technical.tsv each
    injection's loading and hidden factors. The feature table gives each feature's kind of
    effect and its true fold change.
    """
    from peaknorm.planning.simulation import simulate

    destination = Destination.from_options(values)
    study = simulate(**values)
    show(study, destination.write(study))
