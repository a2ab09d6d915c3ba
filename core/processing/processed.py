"""From a raw peak table to one that is fit for statistics, with a record of every step."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from peaknorm import door
from peaknorm.data import assays
from peaknorm.data.reported import Reported
from peaknorm.data.study import Study, aligned, detached
from peaknorm.data.verdict import Verdict
from peaknorm.engine import by_assay
from peaknorm.engine.executor import Progress
from peaknorm.manifests.parameters import command_options
from peaknorm.manifests.recipes import Recipe
from peaknorm.messages import Messages
from peaknorm.processing import tables, verdict
from peaknorm.processing.pipeline import Account, account_of
from peaknorm.selection.joint_choice import worst_verdict


@dataclass(frozen=True, repr=False, eq=False)
class Processed(Reported):
    """The result of `process`: the final study, and a record of how it was made.

    `result` is the final study, and `recipe` repeats it. `verdict` says whether it can be trusted.
    `feature_quality` and `injection_quality` say what was removed, and why. `figure` draws one of
    the `figure_names`. `write` saves everything, and `files` returns the recipe, verdict and
    reports. Other members are internal.
    """

    result: Study
    recipe: Recipe
    accounts: Mapping[str, Account]  # by assay. An ordinary study has one, with no name

    @property
    def feature_quality(self) -> pd.DataFrame:
        """A row for every original feature: its quality metrics, its fate, and why."""
        return self.result.tables["feature_quality"]

    @property
    def injection_quality(self) -> pd.DataFrame:
        """A row for every original injection: its quality metrics, its fate, and why."""
        return self.result.tables["injection_quality"]

    @cached_property
    def verdict(self) -> Verdict:
        """Whether the final table can be trusted."""
        each = {name: verdict.verdict_of(account) for name, account in self.accounts.items()}
        return each.get("") or worst_verdict(each)

    def files(self, names: Collection[str] | None = None) -> dict[str, Any]:
        """What `write` writes beside the study, as bytes by file name. `names` picks some."""
        return door.files_of(self, names)

    def write(self, folder: str | PathLike[str]) -> None:
        """Write the study, its quality tables, recipe, reports and verdict: all or none."""
        door.write_result(self, Path(folder))

    def __repr__(self) -> str:
        return f"<Processed: {self.verdict.level}. {self.verdict.headline}>"


def process(
    study: Study,
    /,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Processed:
    """Remove failed injections and unreliable features, and correct the rest as `auto` does.

    The options are those of `peaknorm process`, with `_` for `-`. Returns the `result`, the fate of
    everything in `feature_quality` and `injection_quality`, a `verdict`, and a `recipe` that
    repeats the result. `write(folder)` writes those and the report.
    """
    study, running = aligned(study), {"jobs": jobs, "progress": progress, "scheduler": scheduler}
    accounts = {}
    for name, part in assays.split(study).items():
        with assays.naming(name):
            own = by_assay.settings_for(part, study, options, command_options("process"))
            accounts[name] = account_of(part, own, running)
    if accounts:
        result = by_assay.stacked({name: _result(one) for name, one in accounts.items()}, study)
    else:
        accounts[""] = account_of(study, options, running)
        result = _result(accounts[""])
    processed = Processed(result, _recipe(accounts), accounts)
    found = result.verdict = processed.verdict
    # Those of reading were raised when the study was read.
    said = (*found.warnings, *found.more_warnings)
    result.messages.warnings = [text for text in said if text not in study.warnings]
    result.messages.emit()
    return processed


def _result(account: Account) -> Study:
    quality = {
        "feature_quality": tables.feature_quality(account),
        "injection_quality": tables.injection_quality(account),
    }
    notes = [*account.choice.result.notes, *account.course.messages.notes]
    result = detached(account.result, share_values=True)
    # The quality table has the dropped injections.
    more = {k: v for k, v in account.course.tables.items() if k != "dropped_injections"}
    return result.derive(tables=quality | more, model=None, messages=Messages(notes))


def _recipe(accounts: Mapping[str, Account]) -> Recipe:
    steps = tuple(
        replace(step, assay=name or None)
        for name, account in accounts.items()
        for step in account.course.steps
    )
    description = (
        "Written by peaknorm process. It names the injections and features to remove, so it "
        "repeats the result for this study only."
    )
    return Recipe(steps, next(iter(accounts.values())).course.options, description)
