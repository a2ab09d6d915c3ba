import numpy as np
import pytest
from support import edited, oracle, simulated, study_of

import peaknorm

NAN = np.nan
VALUES = np.array([[100, 400, 50], [200, 300, 120], [200, NAN, 0], [700, 1200, NAN]])
SIZES = {
    "total": [1200, 1900, 170],
    "median": [200, 400, 85],
    "mean": [300, 1900 / 3, 85],
    "l2": np.sqrt([580_000 / 4, 1_690_000 / 3, 16_900 / 2]),
    "mstus": [300, 700, 170],
}


@pytest.mark.parametrize("keep_level", [True, False])
@pytest.mark.parametrize("method", SIZES)
def test_divides_by_the_size(method, keep_level):
    factors = np.array(SIZES[method]) / (np.median(SIZES[method]) if keep_level else 1)
    result = peaknorm.normalize(study_of(VALUES), method, keep_level=keep_level)
    np.testing.assert_allclose(result.tables["factors"]["factor"], factors, 1e-12)
    np.testing.assert_allclose(result.values, VALUES / factors, 1e-12)


@pytest.mark.parametrize("method", SIZES)
def test_recovers_dilutions_and_names_an_extreme_one(method):
    profile = np.array([[100.0], [350], [9000]])
    result = peaknorm.normalize(study_of(profile * [0.02, 0.5, 1, 2, 3]), method)
    np.testing.assert_allclose(result.values, np.tile(profile, 5), 1e-12)
    assert any("signal of 's1' is over" in text for text in result.warnings)


@pytest.mark.parametrize("method", [*SIZES, "quantile", "cyclic-loess", "vsn"])
def test_an_empty_injection_changes_no_other(method):
    study = simulated()
    empty, matrix = study.matrix.columns[5], study.matrix.copy()
    matrix[empty] = 0.0
    result = peaknorm.normalize(edited(study, matrix), method)
    without = peaknorm.normalize(edited(study, matrix.drop(columns=empty)), method)
    np.testing.assert_allclose(result.matrix.drop(columns=empty), without.matrix, 1e-6)
    assert any(empty in text for text in result.warnings)


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        *((name, {}) for name in [*SIZES, "quantile", "cyclic-loess", "vsn", "filter", "impute"]),
        *((name, {}) for name in ["center", "autoscale", "pareto", "range", "level", "vast"]),
        ("by-column", {"column": "volume", "keep_level": True}),
        ("impute", {"fill": "knn"}),
        ("impute", {"fill": "knn", "among": "features"}),
    ],
)
def test_a_model_treats_one_injection_as_in_the_whole_study(method, settings):
    study = simulated(missing=0.1)
    whole = peaknorm.normalize(study, method, **settings)
    one = study.matrix.columns[[7]]
    assert study.matrix[one].isna().to_numpy().any()
    later = peaknorm.apply(whole.model, edited(study, study.matrix[one]))
    np.testing.assert_allclose(later.matrix, whole.matrix[one], 1e-9)


def test_mstus_allows_for_a_useful_feature_that_a_later_injection_lacks():
    model = peaknorm.normalize(study_of(np.outer([100, 200, 700], [1, 2, 3])), "mstus").model
    result = peaknorm.apply(model, study_of([[500], [1000], [NAN]]))
    np.testing.assert_allclose(result.values, [[200], [400], [NAN]])
    assert any("usual share" in text for text in result.warnings)


def test_mstus_names_a_rate_that_works():
    study = study_of([[100, 200, NAN], [NAN, 300, 400], [500, NAN, 600]])
    with pytest.raises(peaknorm.InputError, match=r"--min-detection 0\.66"):
        peaknorm.normalize(study, "mstus")
    assert peaknorm.normalize(study, "mstus", min_detection=0.66).tables["factors"].size == 3


@pytest.mark.parametrize(("keep_level", "factors"), [(False, [2, 4, 6]), (True, [0.5, 1, 1.5])])
def test_by_column_gives_a_pool_the_median_amount(keep_level, factors):
    study = study_of(VALUES, sampleType=["sample", "pool", "sample"], weight=[2, None, 6])
    result = peaknorm.normalize(study, "by-column", column="weight", keep_level=keep_level)
    np.testing.assert_allclose(result.values, VALUES / factors, 1e-12)


@pytest.mark.parametrize("amount", [None, 0, -1])
def test_by_column_refuses_a_sample_without_an_amount(amount):
    study = study_of(VALUES, weight=[2, amount, 6])
    with pytest.raises(peaknorm.InputError, match="above zero for 's2'"):
        peaknorm.normalize(study, "by-column", column="weight")
    result = peaknorm.normalize(study, "by-column", column="weight", if_absent="median")
    np.testing.assert_allclose(result.values, VALUES / [2, 4, 6])


@pytest.mark.parametrize(
    ("wanted", "given", "method", "settings"),
    [
        ("quantile", "y", "quantile", {}),
        ("quantile_gaps", "gappy", "quantile", {}),
        ("quantile_logs", "gappy", "quantile", {"logs": True}),
        ("loess", "y", "cyclic-loess", {}),
        ("loess_gaps", "gappy", "cyclic-loess", {}),
        ("loess_narrow", "gappy", "cyclic-loess", {"span": 0.3, "iterations": 2}),
    ],
)
def test_agrees_with_limma(wanted, given, method, settings):
    limma = oracle("distributions")
    result = peaknorm.normalize(study_of(limma[given]), method, **settings)
    np.testing.assert_allclose(result.values, limma[wanted], 1e-11)


@pytest.mark.parametrize("method", [*SIZES, "quantile", "cyclic-loess", "vsn"])
def test_one_feature_is_refused_and_not_flattened(method):
    with pytest.raises(peaknorm.InputError, match="they have at most 1"):
        peaknorm.normalize(study_of([[100, 200, 300]]), method)


def test_cyclic_loess_says_when_its_rounds_do_not_settle():
    rng = np.random.default_rng(0)
    study = study_of(np.exp(rng.normal(11, 1, (30, 1)) + rng.normal(0, 0.5, (30, 12))))
    assert not peaknorm.normalize(study, "cyclic-loess").warnings
    assert (
        "does not converge" in peaknorm.normalize(study, "cyclic-loess", iterations=100).warnings[0]
    )
