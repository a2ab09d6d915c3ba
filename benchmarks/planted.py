"""False positives in a real study, beside a planted change.

Real features move together, so one draw of the groups can give far more or less than 5% by chance.
Each draw is therefore also tested in the table that was corrected with nothing planted. There, any
excess is chance alone; what the planted change adds is the difference.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import referee
from corrections import in_process, method_of
from false_positives import by_report, by_t_test
from stored import Row

import peaknorm

SHARES = (0.1, 0.2)


def score(folder: Path, method: str, draws: int, plain: pd.DataFrame | None = None) -> list[Row]:
    """A row for each draw of random groups, and one for controls first.

    `plain` is the corrected matrix of the referee's seed 0, if that is at hand.
    """
    study = referee.blind(folder, 0)
    if plain is None:
        plain = in_process(method, peaknorm.Study(*study[:3])).matrix
    rows = [_randomized(study, method, plain, seed) for seed in range(draws)]
    return [{"study": folder.name} | row for row in (*rows, _sorted(study, method))]


def _randomized(study: referee.Blinded, method: str, plain: pd.DataFrame, seed: int) -> Row:
    matrix, samples, features, specimen = study
    # Four draws cover both shares, with a `class` column and without. Either can inflate the
    # tests: unlabelled groups leak into shared factors, and protected groups can drift apart.
    labelled, share = seed % 2 == 1, SHARES[seed // 2 % 2]
    rng = np.random.default_rng(seed)
    members, analytes = referee.group_members(samples, specimen), _analytes(features)
    treated = referee.random_half(members, specimen, rng)
    controls = members.difference(treated)
    changed = referee.correlated_features(matrix.loc[analytes, members], samples.batch, share, rng)
    planted = referee.with_change(matrix, changed, treated, controls)
    table = referee.with_class(samples, planted) if labelled else samples
    result = in_process(method, peaknorm.Study(planted.matrix, table, features))
    unchanged = analytes.difference(changed)
    rates = {
        name: by_t_test(values.loc[unchanged], treated, controls, specimen)
        for name, values in (("raw", matrix), ("unplanted", plain), ("t_test", result.matrix))
    }
    design = {"layout": "random", "seed": seed, "share": share, "labelled": labelled}
    return design | rates | {"method": method_of(result)}


def _sorted(study: referee.Blinded, method: str) -> Row:
    matrix, samples, features, specimen = study
    _, late = referee.plant_in_layouts(matrix, samples, specimen, 0)
    before = peaknorm.Study(late.matrix, referee.with_class(samples, late), features)
    result = in_process(method, before)
    unchanged = _analytes(features).difference(late.changed)
    rates = {
        name: by_t_test(values.loc[unchanged], late.treated, late.controls, specimen)
        for name, values in (("raw", matrix), ("t_test", result.matrix))
    }
    rates["report"] = by_report(before, result, unchanged)
    design = {"layout": "sorted", "seed": 0, "share": 0.1, "labelled": True}
    return design | rates | {"method": method_of(result)}


def _analytes(features: pd.DataFrame) -> pd.Index:
    standards = features.get("internalStandard", pd.Series(0, features.index))
    return features.index[standards == 0]
