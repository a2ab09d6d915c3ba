"""`peaknorm compare`."""

from typing import Any

import click

from peaknorm.engine.executor import Executor
from peaknorm.manifests.outputs import COMPARE_OUTPUTS
from peaknorm.manifests.parameters import command_options, shared_options
from peaknorm.tools.cli.console import show_notes, show_verdict
from peaknorm.tools.cli.files import load_study, study_options
from peaknorm.tools.cli.options import (
    SectionedCommand,
    click_options,
    jobs_option,
    params_option,
    scheduler_option,
)
from peaknorm.tools.cli.places import place_options, places_of


@click.command("compare", cls=SectionedCommand)
@click_options(command_options("compare"))
@study_options
@click_options(shared_options())
@place_options(COMPARE_OUTPUTS)
@jobs_option
@scheduler_option
@params_option
def command(jobs: int | None, scheduler: str | None, **values: Any) -> None:
    """Rank methods by the noise that they remove and the biology that they keep.

    Each method is judged on pools and replicates that were hidden from it, and on planted fold
    changes. Name the groups with --design, to see which findings hold across methods.
    """
    from peaknorm.io.writers.atomic import check_paths
    from peaknorm.selection.compare import execute_comparison
    from peaknorm.trials.ranking import as_text

    places, executor = places_of(COMPARE_OUTPUTS, values), Executor(jobs, scheduler=scheduler)
    study = load_study(values)
    check_paths(places.values(), [source.path for source in study.sources])
    comparison = execute_comparison(study, values, executor)
    comparison.write_files(places)
    show_notes(study, comparison.messages)
    click.echo(f"\n{as_text(comparison.ranking)}")
    show_verdict(comparison.verdict, places)
