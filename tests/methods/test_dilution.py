import numpy as np
import pandas as pd
import pytest
from support import findings, study_of

import peaknorm

pytestmark = pytest.mark.filterwarnings("ignore")

SAMPLES = 120
TREATED = np.arange(SAMPLES) % 2 == 1
CHANGE = np.log(1.5) * np.outer(np.arange(200) < 20, TREATED)


def biology(seed, spread=0.2):
    return np.random.default_rng(seed).normal(0, spread, (200, SAMPLES))


def amounts(seed, spread=0.5):
    return np.random.default_rng([seed, 1]).normal(0, spread, SAMPLES)


def run(logs, method="dilution", columns=None, **settings):
    return peaknorm.normalize(study_of(np.exp(10 + logs), **columns or {}), method, **settings)


def logs_of(result):
    return np.log(result.matrix.to_numpy()) - 10


def recovery(logs, **settings):
    shift = (logs_of(run(logs + CHANGE, **settings)) - logs_of(run(logs, **settings)))[:20]
    return (shift[:, TREATED].mean() - shift[:, ~TREATED].mean()) / np.log(1.5)


def test_a_planted_dilution_is_removed():
    result = run(biology(0) + amounts(0))
    assert (np.log(result.tables["factors"]["factor"]) - amounts(0)).std() < 0.025
    assert (logs_of(result) - biology(0)).std(axis=1).max() < 0.025


def test_a_block_of_changed_features_pulls_pqn_and_not_this():
    logs = biology(1) + amounts(1)
    assert recovery(logs, method="pqn") < 0.94
    assert recovery(logs) == pytest.approx(1, abs=0.015)


def test_less_is_removed_where_a_change_could_not_be_told_from_dilution():
    logs = biology(2, spread=0.9) + amounts(2, spread=0.8)
    assert 0.2 < findings(run(logs))["share_removed"] < 0.7
    assert recovery(logs) > 0.94 > recovery(logs, always=True)


def test_named_groups_are_protected_and_all_of_the_dilution_goes():
    logs = biology(3, spread=0.45) + amounts(3)
    settings = {"columns": {"group": np.where(TREATED, "b", "a")}, "design": "group"}
    assert findings(run(logs, **settings))["share_removed"] == 1
    assert recovery(logs, **settings) == pytest.approx(1, abs=0.03)
    everything = logs_of(run(logs + 0.8 * TREATED, **settings))
    before = (logs + 0.8 * TREATED)[:, TREATED].mean() - logs[:, ~TREATED].mean()
    assert everything[:, TREATED].mean() - everything[:, ~TREATED].mean() == pytest.approx(
        before, abs=0.02
    )


@pytest.mark.parametrize("moved", [0, 0.5], ids=["no shared level", "half of the features"])
def test_biology_that_moves_many_features_is_not_dilution(moved):
    slopes = np.random.default_rng(4).uniform(0.5, 2, 200) * (np.arange(200) < 200 * moved)
    study = study_of(np.exp(10 + biology(4) + np.outer(slopes, amounts(4, spread=0.3))))
    result = peaknorm.normalize(study, "dilution")
    pd.testing.assert_frame_equal(result.matrix, study.matrix)


def test_one_short_sample_is_rescaled_and_a_failed_one_is_not():
    level = np.zeros(SAMPLES)
    level[[7, 9]] = np.log([0.5, 0.02])
    result = run(biology(5) + level)
    factors = result.tables["factors"]["factor"]
    assert factors["s8"] == pytest.approx(0.5, rel=0.05)
    assert (factors.drop("s8") == 1).all()
    assert any("'s10'" in text and "failed" in text for text in result.warnings)


def test_standards_and_a_dilution_series_stay_as_they_are():
    kinds = np.where(np.arange(SAMPLES) < 3, "pool2", "sample")
    marked = {"internalStandard": (np.arange(200) < 4).astype(int)}
    study = study_of(np.exp(10 + biology(6) + amounts(6)), marked, sampleType=kinds)
    same = peaknorm.normalize(study, "dilution").matrix == study.matrix
    assert same.iloc[:4].all(axis=None)
    assert same.iloc[:, :3].all(axis=None)
    assert not same.iloc[4:, 3:].any(axis=None)


def test_the_estimate_follows_the_osmolality_of_urines(shared):
    study = peaknorm.read(shared / "data" / "sacurine")
    result = peaknorm.normalize(peaknorm.normalize(study, "gp-drift"), "dilution", design="class")
    factors = result.tables["factors"]["factor"]
    both = pd.concat([factors[factors != 1], study.samples["osmolality"].astype(float)], axis=1)
    assert np.log(both.dropna()).corr().iloc[0, 1] > 0.85
