"""What the checks share: the bundled study, edited copies of it, and comparisons."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data.study import Study
from peaknorm.engine.executor import Executor
from peaknorm.engine.guard import BAD_VALUES, SPOILED
from peaknorm.engine.runner import execute
from peaknorm.errors import InputError
from peaknorm.manifests.manifest import Manifest
from peaknorm.messages import listed
from peaknorm.planning.simulation import simulate


@dataclass(frozen=True)
class Check:
    name: str
    rule: str
    run: Callable[["Trial"], None]
    applies: Callable[[Manifest], bool]


def checks(*entries: Any) -> list[Check]:
    """Checks from functions whose docstring is the rule, each alone or with its condition."""
    pairs = [entry if isinstance(entry, tuple) else (entry, lambda m: True) for entry in entries]
    return [
        Check(run.__name__.replace("_", "-"), " ".join(run.__doc__.split()), run, applies)
        for run, applies in pairs
    ]


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise AssertionError(otherwise)


@cache
def _bundled() -> Study:
    return simulate()


def status(result: Study) -> pd.Series:
    return result.features[result.provenance[-1]["output"]["status_column"]]


class Trial:
    """One method under test. The three tables are this trial's own, and free to edit."""

    def __init__(self, manifest: Manifest) -> None:
        self.manifest, study = manifest, _bundled()
        self.matrix = study.matrix.copy()
        self.samples, self.features = study.samples.copy(), study.features.copy()
        self.pools = self.samples["sampleType"] == "pool"
        self.blanks = self.samples["sampleType"] == "blank"
        self.analytes = self.features.index[self.features["control"] == 0]

    def study(self, matrix: pd.DataFrame | None = None) -> Study:
        matrix = self.matrix if matrix is None else matrix
        return Study(matrix, self.samples.loc[matrix.columns], self.features.loc[matrix.index])

    @cached_property
    def usual(self) -> Study:
        """The result of the manifest's example on the bundled study."""
        return self.run(_bundled())

    def run(self, study: Study | None = None, jobs: int = 1, **changes: Any) -> Study:
        settings = {**self.manifest.example, **changes}
        return execute(study or self.study(), self.manifest, settings, Executor(jobs))

    def refusal(self, study: Study | None = None, **changes: Any) -> str | None:
        """The message if the run is refused. A fault of the plugin is no refusal, and is raised."""
        try:
            self.run(study, **changes)
        except InputError as error:
            expect(BAD_VALUES not in error.cause, f"{error.cause} Raise an InputError instead.")
            return str(error)
        return None

    def expect_unspoiled(self, result: Study, apart_from: Iterable[str] = ()) -> None:
        column = status(result).drop(list(apart_from), errors="ignore")
        spoiled = column.index[column.str.contains(SPOILED, regex=False).to_numpy(dtype=bool)]
        expect(
            spoiled.empty,
            f"The method returned missing, infinite or negative values for {listed(spoiled)}. "
            "Fit around missing values, or call context.set_aside with the reason.",
        )

    def expect_same(self, seen: pd.DataFrame, wanted: pd.DataFrame, tolerance: float = 0) -> None:
        expect(
            set(seen.index) == set(wanted.index) and set(seen.columns) == set(wanted.columns),
            "The two results have different features or injections.",
        )
        a, b = seen.loc[wanted.index, wanted.columns].to_numpy(), wanted.to_numpy()
        size = np.nan_to_num(np.abs(b)).max(axis=1, keepdims=True)
        differ = ~((np.abs(a - b) <= tolerance * size) | (np.isnan(a) & np.isnan(b)))
        if differ.any():
            row, column = np.argwhere(differ)[0]
            raise AssertionError(
                f"{differ.sum()} cells differ, such as {wanted.index[row]} in "
                f"{wanted.columns[column]}: {a[row, column]:.12g} for {b[row, column]:.12g}."
            )
