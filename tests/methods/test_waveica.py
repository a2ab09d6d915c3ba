import numpy as np
import pytest
from support import edited, oracle, reference, simulated, study_of, true_error

import peaknorm
from peaknorm.plugins.waveica2.smooth import OrderSmooth
from peaknorm.toolkit.wavelet_ica import bridged, haar_inverse, haar_levels, spatiotemporal_ica


def test_the_haar_transform_by_hand():
    levels = np.vstack(list(haar_levels(np.array([[1.0, 3, 7, 13]]), 2)))
    np.testing.assert_allclose(levels, [[-6, 1, 2, 3], [1, -4, -1, 4], [6, 6, 6, 6]])


@pytest.mark.parametrize("length", [2, 7, 32, 45])
def test_the_levels_add_up_to_the_signal(length):
    y, depth = np.random.default_rng(0).normal(size=(3, length)), length.bit_length() - 1
    parts = [haar_inverse(part, level, depth) for level, part in enumerate(haar_levels(y, depth))]
    np.testing.assert_allclose(sum(parts), y)


@pytest.mark.parametrize("alpha", [0, 0.5, 1])
def test_the_ica_separates_independent_sources(alpha):
    rng = np.random.default_rng(0)
    loadings, scores = rng.laplace(size=(800, 3)), rng.laplace(size=(3, 800))
    found = spatiotemporal_ica(loadings @ scores, 3, alpha)[1]
    assert (np.abs(np.corrcoef(found, scores)[:3, 3:]).max(axis=0) > 0.98).all()


def test_a_gap_takes_the_level_of_its_own_stretch_of_the_run():
    y = np.repeat([[1.0, 5.0]], 30, axis=1)
    gappy = np.where(np.isin(np.arange(60), [0, 1, 12, 45, 59]), np.nan, y)
    np.testing.assert_allclose(bridged(gappy), y)


def test_the_smooth_matches_mgcv():
    r = oracle("order_smooth")
    np.testing.assert_allclose(OrderSmooth(60).adjusted_r2(r["y"]), r["r2"], atol=1e-3)


@pytest.mark.parametrize("method", ["waveica", "waveica2"])
def test_planted_drift_and_batch_effects_are_removed(method):
    study = simulated(n_hidden=0, loading=0, biology=0.1, samples_per_batch=60)
    assert true_error(peaknorm.normalize(study, method), study) < 0.4 * true_error(study, study)


@pytest.mark.parametrize("method", ["waveica", "waveica2"])
def test_a_component_that_follows_the_design_is_kept(method):
    rng = np.random.default_rng(0)
    batch = np.arange(80) // 40
    group = 1 * (rng.random(80) < 0.15 + 0.7 * batch)
    y = 10 + np.outer(np.arange(60) < 10, group) + rng.normal(0, 0.05, (60, 80))
    study = study_of(y, scale="ln", batch=batch, group=group, injectionOrder=np.arange(80) + 1)

    def effect(**settings):
        values = peaknorm.normalize(study, method, components=3, **settings).values[:10]
        return values[:, group == 1].mean() - values[:, group == 0].mean()

    assert effect() < 0.7
    assert effect(design="group") > 0.9


def test_with_no_component_to_remove_the_data_are_unchanged():
    study = simulated()
    result = peaknorm.normalize(study, "waveica", batch_p=0)
    np.testing.assert_array_equal(result.values, study.values)
    assert any("data are unchanged" in text for text in result.notes)


def test_waveica_matches_its_package(shared):
    study = peaknorm.read(shared / "data" / "cohort")
    ours = np.log(peaknorm.normalize(study, "waveica", components=10).values)
    difference = ours - reference(shared, "cohort.waveica").to_numpy()
    np.testing.assert_allclose(difference - difference.mean(axis=1, keepdims=True), 0, atol=1e-6)
    np.testing.assert_allclose(ours.mean(axis=1), np.log(study.values).mean(axis=1))


@pytest.mark.parametrize("method", ["waveica", "waveica2"])
def test_a_failed_sample_is_not_spread_over_its_neighbours(method):
    study = simulated()
    failed = study.samples.index[study.samples["sampleType"] == "sample"][40]
    matrix = study.matrix.copy()
    matrix[failed] /= 1000
    sound, spoilt = (peaknorm.normalize(one, method) for one in (study, edited(study, matrix)))
    shift = np.log(spoilt.matrix / sound.matrix).median()
    assert shift.drop(failed).abs().max() < 0.1
    assert shift[failed] == pytest.approx(-np.log(1000), abs=0.1)
