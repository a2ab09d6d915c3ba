"""linear-baseline, contrast, li-wong and cubic-spline, against Bioconductor's affy."""

import numpy as np
import pytest
from support import edited, findings, oracle, simulated, study_of

import peaknorm
from peaknorm.numerics.smoothing_spline import smoothing_spline
from peaknorm.plugins.contrast import method as contrast

CURVES = ["contrast", "li-wong", "cubic-spline"]
METHODS = ["linear-baseline", *CURVES]


def profile(features=200):
    return np.random.default_rng(0).lognormal(9, 1.3, (features, 1))


@pytest.mark.parametrize(
    ("method", "settings", "expected"),
    [
        ("linear-baseline", {}, "linear"),
        ("contrast", {}, "contrast"),
        ("contrast", {"span": 0.3}, "contrast_narrow"),
        ("cubic-spline", {}, "qspline"),
        ("cubic-spline", {"logs": True}, "qspline_logs"),
        ("cubic-spline", {"quantile_share": 0.25}, "qspline_dense"),
    ],
)
def test_matches_affy(method, settings, expected):
    r = oracle("affy")
    result = peaknorm.normalize(study_of(r["y"]), method, **settings)
    np.testing.assert_allclose(result.values, r[expected], rtol=1e-8)


@pytest.mark.parametrize(
    ("given", "settings", "expected"),
    [("y", {"quantile_share": 0.025}, "qspline_sparse"), ("incomplete", {}, "qspline_incomplete")],
)
def test_cubic_spline_leaves_affy_only_where_its_spline_swings(given, settings, expected):
    r = oracle("affy")
    ours = peaknorm.normalize(study_of(r[given]), "cubic-spline", **settings).values
    differs = np.abs(r[expected] / ours - 1) > 1e-8
    assert 1 <= differs.sum() <= 5
    assert (np.abs(np.log(ours / r["y"].mean(axis=1, keepdims=True)))[differs] < np.log(2)).all()
    share = (r[expected] / ours)[differs]
    assert ((share < 0.5) | (share > 2)).all()


@pytest.mark.parametrize(
    ("given", "logs", "expected", "tolerance"),
    [
        ("y", False, "invariant", 5e-3),
        ("y", True, "invariant_logs", 2e-4),
        ("incomplete", False, "invariant_incomplete", 5e-3),
    ],
)
def test_li_wong_matches_affy_along_the_curve(given, logs, expected, tolerance):
    r = oracle("affy")
    result = peaknorm.normalize(study_of(r[given]), "li-wong", logs=logs)
    inside = ~np.isnan(r[expected])
    assert inside.mean() > 0.9
    assert findings(result)["baseline"] == "s1"
    np.testing.assert_allclose(result.values[inside], r[expected][inside], rtol=tolerance)


def test_the_smoothing_spline_is_that_of_r():
    r = oracle("affy")
    x, fitted = smoothing_spline(*np.log(r["y"][:, [0, 2]].T), spar=0.6)
    np.testing.assert_array_equal(x, np.log(np.unique(r["y"][:, 0])))
    np.testing.assert_allclose(fitted, r["spline"], rtol=1e-8)


@pytest.mark.parametrize("logs", [False, True])
def test_li_wong_keeps_the_ratio_of_peaks_beyond_its_curve(logs):
    values = profile() * [0.5, 1, 2]
    model = peaknorm.normalize(study_of(values), "li-wong", logs=logs).model
    later, middle = values[:, [2]], np.argsort(values[:, 0])[[90, 110]]
    later[middle, 0] = later.max() * np.array([3, 6])
    result = peaknorm.apply(model, study_of(later))
    np.testing.assert_allclose(result.values, later / 2, rtol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_dilutions_are_removed_though_an_injection_lacks_its_weakest_peaks(method):
    values = profile() * [0.5, 1, 2, 0.8, 1.25]
    model = peaknorm.normalize(study_of(values), method).model
    later = np.where(profile() < np.quantile(profile(), 0.3), np.nan, profile() / 3)
    result = peaknorm.apply(model, study_of(later))
    level = 1.11 if method == "cubic-spline" else 1  # the arithmetic mean of the dilutions
    np.testing.assert_allclose(result.values, later * 3 * level, rtol=1e-6)


@pytest.mark.parametrize("method", CURVES)
def test_a_bent_response_is_straightened(method):
    values = 8000 * (profile(400) / 8000) ** [0.85, 1, 1.15]
    logs = np.log(peaknorm.normalize(study_of(values), method).values)
    assert np.median(np.log(values).std(axis=1)) > 0.1
    assert np.median(logs.std(axis=1)) < 0.002


def test_contrast_on_a_grid_is_close_to_the_exact_curve(monkeypatch):
    r = oracle("affy")
    monkeypatch.setattr(contrast, "MOST_EXACT", 10)
    result = peaknorm.normalize(study_of(r["y"]), "contrast", jobs=1)
    assert 1e-8 < np.abs(result.values / r["contrast"] - 1).max() < 1e-3


@pytest.mark.parametrize("method", CURVES)
def test_an_injection_with_no_profile_is_named_and_unchanged(method):
    values = profile() * [0.5, 1, 2, 0.8, 1.25]
    model = peaknorm.normalize(study_of(values), method).model
    # The strong peaks read low and the weak ones high, by a hair.
    values[:, 2] = np.where(profile()[:, 0] > np.median(profile()), 5000, 5001)
    result = peaknorm.apply(model, study_of(values))
    np.testing.assert_allclose(result.values[:, 2], values[:, 2])
    assert any("No curve could be fitted to 's3'" in text for text in result.warnings)


@pytest.mark.parametrize("method", METHODS)
def test_an_empty_injection_changes_no_other(method):
    study = simulated()
    empty, matrix = study.matrix.columns[5], study.matrix.copy()
    matrix[empty] = 0.0
    result = peaknorm.normalize(edited(study, matrix), method)
    without = peaknorm.normalize(edited(study, matrix.drop(columns=empty)), method)
    np.testing.assert_allclose(result.matrix.drop(columns=empty), without.matrix, 1e-4)


@pytest.mark.parametrize("method", CURVES)
def test_too_few_features_are_refused(method):
    with pytest.raises(peaknorm.InputError, match="at most 12"):
        peaknorm.normalize(study_of(profile(12) * [1, 2, 3]), method)
