"""`peaknorm apply`."""

from pathlib import Path
from typing import Any

import click

from peaknorm.engine.executor import Executor
from peaknorm.manifests.parameters import apply_options
from peaknorm.tools.cli.console import show
from peaknorm.tools.cli.files import Destination, load_study, output_options, study_options
from peaknorm.tools.cli.options import (
    SectionedCommand,
    click_options,
    jobs_option,
    params_option,
    scheduler_option,
)


@click.command("apply", cls=SectionedCommand)
@click.argument("model", type=click.Path(path_type=Path))
@study_options
@click_options(apply_options())
@output_options()
@jobs_option
@scheduler_option
@params_option
def command(model: Path, jobs: int | None, scheduler: str | None, **values: Any) -> None:
    """Normalize later samples with a model saved by `run --save-model`.

    The results of the study that the model was fitted on stay as they are. Features are matched
    by id. Columns are named as at the fit, unless you name them here.
    """
    from peaknorm.data.model import Model
    from peaknorm.engine.saved_model import execute_model

    destination, executor = Destination.from_options(values), Executor(jobs, scheduler=scheduler)
    frozen = Model.load(model)
    study = load_study(values)
    destination.check(study, protect=[model])
    result = execute_model(frozen, study, values, executor)
    show(study, result, destination.write(result, protect=[model]))
