import numpy as np
import pytest
from support import edited, oracle, simulated, status, study_of, true_error

import peaknorm
from peaknorm.plugins.gam.basis import ThinPlate
from peaknorm.plugins.gam.likelihoods import student_t_score
from peaknorm.plugins.gam.method import gam

VARIANTS = pytest.mark.parametrize("variant", ["tgam", "rgam"])


@VARIANTS
@pytest.mark.parametrize(
    ("case", "settings"),
    [("", {}), ("_small", {"basis_size": 5}), ("_pools", {"reference": "pools"})],
)
def test_the_curves_match_mgcv(variant, case, settings):
    r = oracle("gam")
    types = np.where(r["pool"] == 1, "pool", "sample")
    study = study_of(np.exp(r["y"]), sampleType=types, injectionOrder=r["order"])
    result = peaknorm.normalize(study, "gam", variant=variant, extrapolate=True, **settings)
    fitted = r["y"][:, r["pool"] == 1] if case == "_pools" else r["y"]
    expected = r["y"] - r[variant + case] + np.nanmean(fitted, axis=1, keepdims=True)
    misses = np.nanmax(np.abs(np.log(result.values) - expected), axis=1)
    if (variant, case) == ("tgam", "_pools"):
        # The score of the second feature has two minima, and mgcv's misses the planted drift.
        curve = r["y"][1] - np.log(result.values[1]) + fitted[1].mean()
        planted = 7 + 0.3 * np.sin(r["order"] / 8)
        assert (curve - planted).std() < 0.5 * (r["tgam_pools"][1] - planted).std()
        misses[1] = 0
    assert misses[:6].max() < 1e-4
    # With missing values, mgcv's basis is not quite the batch's.
    assert misses[6:].max() < 0.01


def test_the_gradient_of_the_student_t_score_is_its_slope():
    rng, x = np.random.default_rng(0), np.arange(40.0)
    basis, _ = ThinPlate(x).basis(10, x)
    measured = (rng.random((1, 40)) > 0.1).astype(float)
    y = measured * (np.sin(x / 6) + 0.3 * rng.standard_t(3, 40))

    def score(parameters):
        coefficients = y @ basis.columns
        for _ in range(3):
            value, gradient, coefficients = student_t_score(
                basis, y, measured, parameters[None], coefficients
            )
        return value[0], gradient[0]

    at = np.array([0.5, 0.3, -1.0])
    slopes = [(score(at + step)[0] - score(at - step)[0]) / 2e-4 for step in 1e-4 * np.eye(3)]
    np.testing.assert_allclose(score(at)[1], slopes, atol=1e-5)


@VARIANTS
@pytest.mark.parametrize("injections", [60, 1500])
def test_outliers_do_not_bend_the_curve(variant, injections):
    x = np.linspace(1, 7, injections)
    y = np.sin(x) + np.random.default_rng(1).normal(0, 0.03, (4, injections))
    y[:, 7::20] -= 3
    curves = gam(x, y, np.tile(x, (4, 1)), variant, 10)
    assert np.abs(curves - np.sin(x)).max() < 0.1


@VARIANTS
def test_exact_lines_and_tied_values_are_fitted(variant):
    x = np.arange(30.0)
    y = np.array([0.1 * x, np.full(30, 2.0), np.where(x == 12, 5.0, 2.0)])
    curves = gam(x, y, np.tile(x, (3, 1)), variant, 10)
    np.testing.assert_allclose(curves, [y[0], y[1], y[1]], atol=0.01)


@VARIANTS
@pytest.mark.parametrize("injections", [5, 8, 10])
def test_a_small_batch_is_not_interpolated(variant, injections):
    x, y = np.arange(float(injections)), np.random.default_rng(2).normal(size=(200, injections))
    left = (y - gam(x, y, np.tile(x, (200, 1)), variant, 10)).std(axis=1)
    assert left.min() > 0.005
    assert np.median(left) > 0.5


@VARIANTS
def test_removes_planted_drift_without_any_qc(variant):
    study = simulated(pool_every=0, samples_per_batch=80, loading=0, biology=0.15, changed=0)
    result = peaknorm.normalize(study, "gam", variant=variant)
    assert true_error(result, study) < 0.5 * true_error(study, study)


def test_too_few_qcs_give_their_median_and_say_so():
    types = ["pool", "sample", "sample"] * 2
    study = study_of(
        [[100, 40, 60, 400, 100, 200]],
        sampleType=types,
        batch=list("aaabbb"),
        injectionOrder=range(1, 7),
    )
    result = peaknorm.normalize(study, "gam", reference="pools")
    np.testing.assert_allclose(result.values[0], [200, 80, 120, 200, 50, 100])
    assert "median" in status(result)["f1"]


def test_a_dilution_series_does_not_shape_the_curve():
    study = simulated(n_features=12)
    series = study.samples.index[study.samples["sampleType"] == "sample"][3:6]
    samples, matrix = study.samples.copy(), study.matrix.copy()
    samples.loc[series, "sampleType"] = ["pool2", "pool4", "pool8"]
    matrix[series] /= [2, 4, 8]
    before, after = (
        peaknorm.normalize(edited(study, table, samples), "gam").matrix.drop(columns=series)
        for table in (study.matrix, matrix)
    )
    np.testing.assert_allclose(after, before)
