"""`peaknorm sequence`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from peaknorm.errors import InputError
from peaknorm.manifests.parameters import command_options
from peaknorm.messages import Messages
from peaknorm.tools.cli.console import show
from peaknorm.tools.cli.options import SectionedCommand, click_options, params_option


@click.command("sequence", cls=SectionedCommand)
@click.argument("samples", type=click.Path(path_type=Path))
@click_options(command_options("sequence"))
@click.option(
    "-o",
    "--out",
    "--out-sequence",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The run order: tab-separated, or comma-separated if the name ends in .csv.",
)
@params_option
def command(samples: Path, out: Path | None, **values: Any) -> None:
    """Plan a randomized, balanced run order, with pools, blanks and replicates.

    SAMPLES is a table with a header and one row for each sample, whose first column holds the
    ids. Once the run is measured, the result serves as its sample table.
    """
    from peaknorm.io.writers.atomic import write_files
    from peaknorm.planning.run_order import plan_run
    from peaknorm.planning.sample_list import read_list, write_plan

    if out is None:
        raise InputError("There is nowhere to write the run order.", "Give -o FILE.")
    messages = Messages()
    plan = plan_run(read_list(samples, messages), values, messages)
    separator = "," if out.suffix.lower() == ".csv" else "\t"
    write_files({out: partial(write_plan, plan, separator)}, protect=[samples])
    show(messages)
