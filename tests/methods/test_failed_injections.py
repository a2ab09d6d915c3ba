"""An injection that is unlike the rest must not sway the others unseen."""

import numpy as np
import pytest
from support import edited, simulated, study_of

import peaknorm


def weakened(study, ids, fold):
    matrix = study.matrix.copy()
    matrix[ids] /= fold
    return edited(study, matrix)


def of_type(study, kind):
    return study.samples.index[study.samples["sampleType"] == kind]


@pytest.mark.parametrize("method", ["combat", "waveica", "eigenms", "sva", "crmn", "nomis"])
def test_a_failed_pool_is_as_good_as_absent(method):
    study = simulated()
    pool = of_type(study, "pool")[12]
    design = {} if method == "nomis" else {"design": "class"}
    result = peaknorm.normalize(weakened(study, [pool], 50), method, **design)
    absent = peaknorm.normalize(edited(study, study.matrix.drop(columns=pool)), method, **design)
    np.testing.assert_allclose(result.matrix.drop(columns=pool), absent.matrix, rtol=1e-9)
    assert any(pool in warning for warning in result.warnings)


@pytest.mark.parametrize("method", ["combat", "waveica2", "ruv3"])
def test_a_failed_sample_is_named(method):
    study = simulated()
    sample = of_type(study, "sample")[40]
    result = peaknorm.normalize(weakened(study, [sample], 50), method)
    assert any(f"may have failed: '{sample}'" in warning for warning in result.warnings)
    assert not any("failed" in text for text in peaknorm.normalize(study, method).warnings)


def test_combat_corrects_a_dilution_series_but_learns_nothing_from_it():
    study = simulated()
    series = of_type(study, "pool")[1:4]
    diluted = weakened(study, series, 8)
    diluted.samples.loc[series, "sampleType"] = "pool8"
    result = peaknorm.normalize(diluted, "combat").matrix
    absent = peaknorm.normalize(edited(study, study.matrix.drop(columns=series)), "combat")
    np.testing.assert_allclose(result.drop(columns=series), absent.matrix, rtol=1e-9)
    assert (result[series] != diluted.matrix[series]).to_numpy().mean() > 0.9


def test_ruv3_leaves_a_factor_that_the_controls_barely_feel():
    rng = np.random.default_rng(0)
    control = np.arange(30) < 2
    loadings = np.where(control, 0.02, 1)
    logs = 10 + np.outer(loadings, rng.normal(0, 0.3, 24)) + rng.normal(0, 0.002, (30, 24))
    logs[:, -1] -= 0.5
    specimens = [*np.repeat(np.arange(10), 2), 10, 11, 12, 13]
    study = study_of(np.exp(logs), {"control": control * 1}, specimen=specimens)
    np.testing.assert_allclose(peaknorm.normalize(study, "ruv3").values, study.values)
    forced = peaknorm.normalize(study, "ruv3", components=1)
    assert np.abs(np.log(forced.values / study.values)).max() > 10
    assert any("moved 's24' far from" in warning for warning in forced.warnings)
