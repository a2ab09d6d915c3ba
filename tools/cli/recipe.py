"""`peaknorm recipe`."""

from pathlib import Path
from typing import Any

import click

from peaknorm.engine.executor import Executor
from peaknorm.engine.recipe import execute_recipe
from peaknorm.manifests.parameters import shared_options
from peaknorm.manifests.recipes import load_recipe
from peaknorm.manifests.registry import installed
from peaknorm.tools.cli.console import show
from peaknorm.tools.cli.files import Destination, load_study, output_options, study_options
from peaknorm.tools.cli.options import (
    SectionedCommand,
    click_options,
    jobs_option,
    params_option,
    scheduler_option,
)
from peaknorm.tools.cli.report import Report, report_option


@click.command("recipe", cls=SectionedCommand)
@click.argument("recipe", type=click.Path(path_type=Path))
@study_options
@click_options(shared_options())
@output_options()
@report_option
@jobs_option
@scheduler_option
@params_option
def command(recipe: Path, jobs: int | None, scheduler: str | None, **values: Any) -> None:
    """Run several methods in order, as listed in a YAML file.

    \b
    For example:
      format_version: 1
      steps:
        - method: qc-loess
          parameters: {span: 0.75}
        - method: pqn
    """
    destination, executor = Destination.from_options(values), Executor(jobs, scheduler=scheduler)
    steps = load_recipe(recipe)
    report = Report(values.pop("report"), destination, values)
    study = load_study(values)
    destination.check(study, protect=[recipe], extra=report.files)
    methods = [installed().method(step.method) for step in steps.steps]
    result = execute_recipe(steps, study, report.passed_on(values, methods), executor)
    written = destination.write(result, report.make(study, result), protect=[recipe])
    show(study, result, written, report.messages)
