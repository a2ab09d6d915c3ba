"""The share of unchanged features that test positive."""

import warnings

import numpy as np
import pandas as pd
import referee
from scipy import stats

import peaknorm

ALPHA = 0.05
FEWEST = 3  # measured specimens in each group, for a feature to be tested


def by_t_test(
    matrix: pd.DataFrame, treated: pd.Index, controls: pd.Index, specimen: pd.Series | None = None
) -> float:
    """Student's t-test on logs. A specimen's replicates are not independent, so it counts once."""
    logs = referee.logs(matrix).T
    owner = logs.index.to_series()
    if specimen is not None:
        owner = specimen.fillna(owner)
    groups = [logs.loc[group].groupby(owner[group]).mean() for group in (treated, controls)]
    tested = (groups[0].count() >= FEWEST) & (groups[1].count() >= FEWEST)
    moments = [group.loc[:, tested].agg(m) for group in groups for m in ("mean", "std", "count")]
    with np.errstate(invalid="ignore", divide="ignore"):  # a constant feature has no p
        return _share(stats.ttest_ind_from_stats(*(m.to_numpy() for m in moments)).pvalue)


def by_report(before: peaknorm.Study, after: peaknorm.Study, unchanged: pd.Index) -> float:
    """The report's own tests of `class`, which should allow for the correction's error."""
    with warnings.catch_warnings(action="ignore", category=peaknorm.PeaknormWarning):
        tests = peaknorm.evaluate(before, after, design="class").tables["feature_tests"]
    return _share(tests.loc[tests.index.isin(unchanged), "p_after"].to_numpy(float))


def _share(p: np.ndarray) -> float:
    p = p[np.isfinite(p)]
    return float(np.mean(p < ALPHA)) if len(p) else np.nan
