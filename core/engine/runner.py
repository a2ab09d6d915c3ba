"""The way a table travels through any method: needs, prepare, call, guard, record."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from peaknorm.cores import core_limit
from peaknorm.data import assays
from peaknorm.data.study import Study, aligned
from peaknorm.engine import by_assay, needs, record
from peaknorm.engine.executor import Executor, Progress
from peaknorm.engine.run import Run
from peaknorm.errors import UnsuitableError
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.registry import installed


def normalize(
    study: Study,
    method: str,
    /,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Study:
    """Run one method, and return the corrected study. The input is not changed.

    `settings` are the method's parameters and the role options, named as on the command line
    with `_` for `-`. `jobs` defaults to the cores granted. `progress` is called with a label,
    the pieces done and their total. `scheduler` is the address of a Dask cluster.

    Merged assays are corrected one by one, and their result has no `model`.
    """
    result = execute(
        study, installed().method(method), settings, Executor(jobs, progress, scheduler)
    )
    result.messages.emit()
    return result


@contextmanager
def limit_cores(jobs: int | None) -> Iterator[None]:
    """Inside this `with`, everything keeps to `jobs` cores, reading and writing too."""
    token = core_limit.set(Executor(jobs).jobs)
    try:
        yield
    finally:
        core_limit.reset(token)


def execute(
    study: Study,
    manifest: Manifest,
    given: Mapping[str, Any],
    executor: Executor,
    advise: bool = True,
) -> Study:
    """`normalize` for the core's own use: warnings stay in the result.

    A trial, whose warnings nobody reads, saves time with `advise=False`. No number depends on it.
    """
    study = aligned(study)
    if assays.names(study):
        parts = assays.split(study)
        manifest.settings(given)  # a wrong setting is no fault of the first assay
        for name, part in parts.items():
            with assays.naming(name):
                own = by_assay.settings_for(part, study, given, manifest.parameters)
                parts[name] = execute(part, manifest, own, executor, advise)
        return by_assay.stacked(parts, study)
    run = Run(study, manifest, given, executor)
    try:
        run.resolve(manifest.needs)
        if advise:
            run.warn_of_hazards()
        run.prepare(run.fit_features())
        if manifest.freezable:
            state = record.checked_state(run.call("fit"), manifest)
            model = record.model_of(run, state)
            result = run.finish(run.call("apply", state))
            result.model = model
        else:
            result = run.finish(run.call("run"))
    except UnsuitableError as error:
        raise needs.with_alternatives(error, manifest, run.study, run.settings) from None
    result.provenance.append(record.step(run, result))
    return result
