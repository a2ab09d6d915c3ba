"""qc-ratio, qc-spline, qc-svr, regression, batch-normalizer and iswsvr."""

import numpy as np
import pytest
from support import edited, oracle, reference, simulated, status, study_of, true_error

import peaknorm

FORMS = {
    "qc-ratio": ("qc-ratio", {}),
    "qc-spline": ("qc-spline", {}),
    "qc-svr": ("qc-svr", {}),
    "regression": ("regression", {}),
    "huber": ("regression", {"estimator": "huber"}),
    "censored": ("regression", {"estimator": "censored"}),
    "batch-normalizer": ("batch-normalizer", {}),
    "iswsvr": ("iswsvr", {}),
}
PLAIN = {"robust": False, "extrapolate": True}


def normalized(study, form):
    method, settings = FORMS[form]
    return peaknorm.normalize(study, method, **settings)


def run_of(values, kinds):
    """`kinds` has p for a pool, s for a sample, and a space between batches."""
    types = [{"p": "pool", "s": "sample"}[kind] for kind in kinds.replace(" ", "")]
    batch = [number for number, part in enumerate(kinds.split()) for _ in part]
    order = range(len(types))
    return study_of(values, scale="intensity", sampleType=types, batch=batch, injectionOrder=order)


def study_from(r, values, **more):
    kinds = np.where(r["pool"] == 1, "pool", "sample")
    return study_of(values, injectionOrder=r["order"], sampleType=kinds, **more)


def pool_median(r, values):
    return np.nanmedian(values[:, r["pool"] == 1], axis=1, keepdims=True)


def test_ratio_is_the_studys_pool_median_over_the_batchs_pool_mean():
    study = run_of([[80, 50, 90, 130, 200, 300]], "pspp ps")
    np.testing.assert_allclose(
        peaknorm.normalize(study, "qc-ratio").values[0], [88, 55, 99, 143, 110, 165]
    )
    by_median = peaknorm.normalize(study, "qc-ratio", average="median")
    np.testing.assert_allclose(by_median.values[0, 1], 50 * 110 / 90)


def test_ratio_removes_planted_batch_effects():
    study = simulated(drift=0, loading=0, hidden=0, noise=0.02)
    assert true_error(normalized(study, "qc-ratio"), study) < 0.25 * true_error(study, study)


@pytest.mark.parametrize(("form", "spar"), [("loose", 0.2), ("stiff", 0.7), ("chosen", None)])
def test_spline_matches_smooth_spline(form, spar):
    r = oracle("spline")
    result = peaknorm.normalize(study_from(r, r["y"]), "qc-spline", spar=spar, **PLAIN)
    np.testing.assert_allclose(result.values, r["y"] / r[form] * pool_median(r, r["y"]), rtol=1e-3)


def test_spline_gives_a_mild_outlier_little_weight():
    t = np.arange(31)
    values = 1000 * np.exp(0.3 * np.sin(t / 9) + np.random.default_rng(0).normal(0, 0.01, (9, 31)))
    values[:, 14] *= 1.8
    study = run_of(values, "ps" * 15 + "p")
    robust, plain = (
        np.log(peaknorm.normalize(study, "qc-spline", robust=each).values[:, 1::2]).std(1).max()
        for each in (True, False)
    )
    assert robust < 0.02 < 0.03 < plain


@pytest.mark.parametrize(("robust", "limit"), [(False, 0.0002), (True, 0.01)])
def test_spline_matches_pmp(shared, robust, limit):
    study = peaknorm.read(shared / "data" / "lipids")
    expected = reference(shared, "lipids.qc-spline")
    result = peaknorm.normalize(study, "qc-spline", robust=robust)
    miss = np.log(result.matrix.loc[expected.index] / expected).to_numpy()
    assert np.nanmedian(np.abs(miss - np.nanmedian(miss, axis=1, keepdims=True))) < limit


@pytest.mark.parametrize("correction", ["divide", "subtract"])
@pytest.mark.parametrize(
    ("form", "settings"), [("fixed", {"gamma": 20, "epsilon": 0.02, "cost": 0.1}), ("tuned", {})]
)
def test_svr_matches_e1071(form, settings, correction):
    r = oracle("svr")
    y, level = r["gappy"], pool_median(r, r["gappy"])
    result = peaknorm.normalize(study_from(r, y), "qc-svr", correction=correction, **settings)
    expected = y / r[form] * level if correction == "divide" else y - r[form] + level
    np.testing.assert_allclose(result.values, expected, rtol=1e-5)


def test_iswsvr_matches_e1071_after_dividing_by_the_standard():
    r = oracle("svr")
    volume = np.random.default_rng(1).lognormal(0, 0.3, r["y"].shape[1])
    values = np.vstack([r["y"], np.full(len(volume), 500)]) * volume
    study = study_from(r, values, features={"internalStandard": [0] * 8 + [1]})
    result = peaknorm.normalize(study, "iswsvr", robust=False)
    expected = r["y"] / r["partners"] * pool_median(r, r["y"]) * np.median(volume)
    np.testing.assert_allclose(result.values, [*expected, values[-1]], rtol=1e-6)


@pytest.mark.parametrize(
    ("form", "settings"),
    [
        ("squares", {}),
        ("samples", {"reference": "samples"}),
        ("huber", {"estimator": "huber"}),
        ("censored", {"estimator": "censored"}),
        ("limit", {"estimator": "censored", "detection_limit": float(np.exp(8))}),
    ],
)
def test_regression_matches_lm_rlm_and_survreg(form, settings):
    r = oracle("regression")
    study = study_from(r, r["y"], scale="ln", batch=r["batch"])
    result = peaknorm.normalize(study, "regression", **settings, **PLAIN)
    np.testing.assert_allclose(result.values, r[form], atol=1e-7)


def test_regression_matches_batchcorrmetabolomics(shared):
    expected = reference(shared, "lipids.regression")
    result = peaknorm.normalize(peaknorm.read(shared / "data" / "lipids"), "regression")
    np.testing.assert_allclose(result.matrix.loc[expected.index, expected.columns], expected, 1e-6)


def test_a_batch_of_mostly_non_detects_is_not_censored():
    study = run_of([[100, 110, 121, 0, 0, 0, 0, 5], range(50, 58)], "ppppppps")
    result = peaknorm.normalize(study, "regression", estimator="censored")
    np.testing.assert_allclose(result.values[0, :3], 110)
    assert "mostly undetected" in status(result)["f1"]


def test_regression_refuses_a_limit_that_it_would_ignore():
    with pytest.raises(peaknorm.InputError, match="--estimator censored"):
        peaknorm.normalize(simulated(), "regression", detection_limit=100)


def test_batch_normalizer_removes_volume_and_straight_drift_exactly():
    t, truth = np.arange(5), np.array([[1, 2, 1, 0.5, 1], [1, 1, 1, 1, 1]])
    first = 0.2 + 0.05 * t
    shares = np.vstack([first * truth[0], 1 - first * truth[0]])
    volume = np.array([1000, 700, 1100, 1500, 900])
    result = peaknorm.normalize(run_of(shares * volume, "pspsp"), "batch-normalizer")
    np.testing.assert_allclose(result.values[0], 300 * truth[0])
    assert "only 2 features" in result.warnings[0]
    with pytest.raises(peaknorm.InputError, match="there is only one"):
        peaknorm.normalize(run_of(shares[:1], "pspsp"), "batch-normalizer")


@pytest.mark.parametrize(
    ("form", "share"),
    [("qc-spline", 0.2), ("qc-svr", 0.25), ("regression", 0.5), ("iswsvr", 0.6)],
)
def test_removes_planted_drift(form, share):
    study = simulated(loading=0, hidden=0, noise=0.02, pool_every=3)
    assert true_error(normalized(study, form), study) < share * true_error(study, study)


@pytest.mark.parametrize("form", ["qc-spline", "qc-svr", "regression", "huber", "censored"])
def test_steps_down_where_pools_are_few(form):
    values = [[50, 100, 50, 100, 100, 50, 200, 100, 200, 80, 160, 400, 500, 600]]
    result = normalized(run_of(values, "spspps psp sp sss"), form)
    level = result.values[0, 1]
    np.testing.assert_allclose(
        result.values[0] / level, [0.5, 1, 0.5, 1, 1, 0.5, 1, 0.5, 1, 0.5, 1, 0.4, 0.5, 0.6]
    )
    assert "median of the QCs" in status(result)["f1"]
    assert "only the batch median" in status(result)["f1"]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("place", [0, 4])
def test_one_wild_value_in_a_pool_barely_moves_its_neighbours(form, place):
    study = simulated(missing=0)
    pool = study.samples.index[study.samples["sampleType"] == "pool"][place]
    matrix = study.matrix.copy()
    matrix.loc["M03", pool] /= 50
    sound, wild = (normalized(each, form) for each in (study, edited(study, matrix)))
    assert np.log(wild.matrix / sound.matrix).drop(columns=pool).loc["M03"].abs().max() < 0.3
    assert "outlying QCs left out in batch B1" in status(wild)["M03"]


@pytest.mark.parametrize("form", FORMS)
def test_a_frozen_model_gives_one_batch_what_the_fit_gave_it(form):
    study = simulated()
    result, own = normalized(study, form), study.samples.index[study.samples["batch"] == "B2"]
    later = peaknorm.apply(result.model, edited(study, study.matrix[own]))
    np.testing.assert_allclose(later.matrix, result.matrix[own], rtol=1e-6)
