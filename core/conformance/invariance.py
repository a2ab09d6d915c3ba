"""What must make no difference to a result."""

import numpy as np
import pandas as pd

from peaknorm.conformance.trial import Trial, checks, expect
from peaknorm.manifests.manifest import Manifest

ROUNDING = 1e-6


def repeatable(trial: Trial) -> None:
    """The same seed gives the same result on any number of cores. Draw from context.rng."""
    trial.expect_same(trial.run(seed=7, jobs=3).matrix, trial.run(seed=7).matrix)


def shuffled(trial: Trial) -> None:
    """The order of the features and the injections in the tables makes no difference."""
    rng = np.random.default_rng(0)
    rows, columns = (rng.permutation(size) for size in trial.matrix.shape)
    mixed = trial.matrix.iloc[rows, columns]
    result = trial.run(trial.study(mixed))
    kept = mixed.columns[mixed.columns.isin(result.matrix.columns)]
    expect(result.matrix.columns.equals(kept), "The injections were reordered.")
    trial.expect_same(result.matrix, trial.usual.matrix, 1e-12)


def units(trial: Trial) -> None:
    """1000 times the input gives 1000 times the output, or the same scores. If the method cannot
    promise that, declare `depends_on_units: true`."""
    result, usual = trial.run(trial.study(trial.matrix * 1000)), trial.usual
    try:
        trial.expect_same(result.matrix / 1000, usual.matrix, ROUNDING)
    except AssertionError:
        if result.scale == "intensity":
            raise
        trial.expect_same(result.matrix, usual.matrix, ROUNDING)


def logged_input(trial: Trial) -> None:
    """Logs that are declared with --scale give the logs of the usual result."""
    result = trial.run(trial.study(trial.matrix.apply(np.log2)), scale="log2")
    trial.expect_same(2**result.matrix, trial.usual.matrix, ROUNDING)


def blanks(trial: Trial) -> None:
    """What the blanks hold makes no difference to the other injections."""
    trial.matrix.loc[:, trial.blanks] *= 0.1
    others = trial.usual.matrix.columns.difference(trial.matrix.columns[trial.blanks])
    trial.expect_same(trial.run().matrix[others], trial.usual.matrix[others], 1e-12)


def order_forms(trial: Trial) -> None:
    """An order that restarts in each batch, or is a date and time, gives the usual result."""
    order = trial.samples["injectionOrder"].astype(int)
    times = pd.Timestamp("2024-02-28 08:00") + pd.to_timedelta(order * 25, unit="min")
    for form in (order.groupby(trial.samples["batch"]).rank(), times.astype(str)):
        trial.samples["injectionOrder"] = form
        trial.expect_same(trial.run().matrix, trial.usual.matrix, ROUNDING)


def _may_use_blanks(manifest: Manifest) -> bool:
    """To drop features by their level in the blanks, or to subtract and then drop the blanks."""
    return manifest.sees_blanks and (manifest.drops_features or manifest.drops_injections)


CHECKS = checks(
    repeatable,
    shuffled,
    (units, lambda manifest: not manifest.depends_on_units),
    (logged_input, lambda manifest: manifest.works_on != "as-is"),
    (blanks, lambda manifest: not _may_use_blanks(manifest)),
    (order_forms, lambda manifest: "order" in manifest.needs),
)
