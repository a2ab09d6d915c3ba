"""single-is, average-is, nearest-is, best-is and nomis."""

import numpy as np
import pytest
from support import edited, oracle, reference, simulated, status, study_of, true_error

import peaknorm

METHODS = ["single-is", "average-is", "nearest-is", "best-is", "nomis"]
ANALYTES = [[60, 60, 120, 240], [10, 20, 30, 40]]
STANDARDS = [[100, 200, 400, 800], [900, 300, 300, 100]]


def small(standards=STANDARDS, **columns):
    features = {"internalStandard": [0, 0, 1, 1], **columns}
    return study_of([*ANALYTES, *standards], features, scale="intensity")


def test_single_multiplies_by_the_median_over_the_standard():
    result = peaknorm.normalize(small(), "single-is", standard="f3")
    np.testing.assert_allclose(result.values, [[180, 90, 90, 90], [30, 30, 22.5, 15], *STANDARDS])


def test_single_takes_each_features_standard_from_a_column():
    study = small(own=["f4", None, None, None])
    result = peaknorm.normalize(study, "single-is", standard_column="own")
    np.testing.assert_allclose(result.values[:2], [[20, 60, 120, 720], ANALYTES[1]])
    assert "no standard is named" in status(result)["f2"]
    filled = peaknorm.normalize(study, "single-is", standard_column="own", standard="f3")
    assert filled.tables["matches"]["standard"].tolist() == ["f4", "f3"]


@pytest.mark.parametrize("settings", [{"standard": "f1"}, {"standard_column": "own"}])
def test_single_refuses_a_name_that_is_no_standard(settings):
    with pytest.raises(peaknorm.InputError, match="'f1', which is not a usable"):
        peaknorm.normalize(small(own=["f3", "f1", None, None]), "single-is", **settings)


def test_single_says_which_standard_it_chose():
    result = peaknorm.normalize(small([[1, 5, 9, 2], [7, 8, 7, 6]]), "single-is")
    assert "steadiest was used: 'f4'" in result.warnings[0]


def test_a_standard_that_was_never_measured_spoils_only_its_own_features():
    study = small([STANDARDS[0], [0, 0, 0, 0]], own=["f3", "f4", None, None])
    result = peaknorm.normalize(study, "single-is", standard_column="own")
    np.testing.assert_allclose(result.values[:2], [[180, 90, 90, 90], ANALYTES[1]])
    assert "never measured" in status(result)["f2"]


def test_the_other_standards_stand_in_for_a_missing_one():
    study = small([[100, 300, np.nan, 0], [20, 20, 40, 0]])
    result = peaknorm.normalize(study, "single-is", standard="f3")
    np.testing.assert_allclose(result.values[0], [120, 40, 60, 240])
    assert "as they were: 's4'" in result.warnings[0]
    assert "used instead: 's3'" in result.warnings[1]


def test_average_subtracts_the_mean_log():
    factor = np.sqrt(np.prod(STANDARDS, axis=0))
    expected = ANALYTES / factor * np.prod(factor) ** 0.25
    np.testing.assert_allclose(peaknorm.normalize(small(), "average-is").values[:2], expected)


def test_a_gap_in_a_strong_standard_does_not_move_the_average():
    study = small([[1, 2, 4, 2], [1e6, 2e6, 4e6, np.nan]])
    np.testing.assert_allclose(
        peaknorm.normalize(study, "average-is").values[0], [120, 60, 60, 240]
    )


def test_nearest_breaks_a_tie_early_and_leaves_a_feature_without_retention():
    result = peaknorm.normalize(small(rt=[5, None, 7, 3]), "nearest-is")
    np.testing.assert_allclose(result.values[:2], [[20, 60, 120, 720], ANALYTES[1]])
    assert "no retention" in status(result)["f2"]
    with pytest.raises(peaknorm.InputError, match="No internal standard has a retention"):
        peaknorm.normalize(small(rt=[5, 6, None, None]), "nearest-is")


def test_nearest_matches_the_r_package(shared):
    study, expected = peaknorm.read(shared / "data" / "mix"), reference(shared, "mix.nearest-is")
    result = peaknorm.normalize(study, "nearest-is", fallback="X239", drop_standards=True)
    factors = (result.matrix / expected).to_numpy()
    np.testing.assert_allclose(factors / factors[:, :1], 1, rtol=1e-6)


def matched(wild=1):
    """Features that follow the first, second or third standard, or none; then the standards."""
    rng = np.random.default_rng(0)
    errors = np.vstack([rng.normal(0, 0.2, (3, 60)), np.zeros(60)])
    values = 1000 * np.exp(errors[[0, 1, 2, 3] * 5 + [0, 1, 2]] + rng.normal(0, 0.02, (23, 60)))
    values[[0, 21], [0, 3]] *= wild
    features = {"internalStandard": [0] * 20 + [1] * 3}
    return study_of(values, features, sampleType=["pool", "sample", "sample"] * 20)


def test_best_finds_each_features_planted_standard():
    study = matched()
    result = peaknorm.normalize(study, "best-is")
    table = result.tables["matches"]
    assert table["standard"].fillna("").tolist() == ["f21", "f22", "f23", ""] * 5
    assert np.log(result.values[:20]).std(axis=1).max() < 0.04
    pools = result.values[:20, ::3]
    np.testing.assert_allclose(table["pool_rsd_after"], pools.std(1, ddof=1) / pools.mean(1))
    np.testing.assert_array_equal(result.values[3], study.values[3])


def test_best_is_not_misled_by_a_wild_value_in_a_feature_or_a_standard():
    table = peaknorm.normalize(matched(wild=50), "best-is").tables["matches"]
    assert table["standard"].tolist()[:3] == ["f21", "f22", "f23"]


def test_best_does_not_try_a_standard_that_the_pools_lack():
    study = matched()
    matrix = study.matrix.copy()
    matrix.iloc[21, ::3] = np.nan
    matrix.iloc[0] = np.sqrt(matrix.iloc[20] * matrix.iloc[22])
    table = peaknorm.normalize(edited(study, matrix), "best-is").tables["matches"]
    assert "f22" not in table["standard"].tolist()


@pytest.mark.parametrize("method", METHODS)
def test_an_injection_whose_standards_nearly_vanished_is_named(method):
    study = simulated()
    matrix = study.matrix.copy()
    matrix.loc[study.features["internalStandard"] == 1, "inj005"] /= 100
    warnings = peaknorm.normalize(edited(study, matrix), method).warnings
    assert any("10-fold off" in text and "inj005" in text for text in warnings)


def test_best_says_when_no_standard_improves_enough():
    result = peaknorm.normalize(matched(), "best-is", min_improvement=0.99)
    np.testing.assert_array_equal(result.values, matched().values)
    assert "nothing was changed" in result.warnings[0]


def test_best_leaves_a_feature_whose_qcs_are_steady_already():
    error = np.random.default_rng(0).normal(0, 1, 30)
    values = 1000 * np.exp(np.outer([0.08, 0.13, 0.1], error))
    study = study_of(values, {"internalStandard": [0, 0, 1]}, sampleType=["pool", "sample"] * 15)
    limit = (values[2, ::2].std(ddof=1) / values[2, ::2].mean()).item()
    plain, limited = (peaknorm.normalize(study, "best-is", min_rsd=at) for at in (0, limit))
    assert plain.tables["matches"]["standard"].tolist() == ["f3", "f3"]
    assert limited.tables["matches"]["standard"].fillna("").tolist() == ["", "f3"]
    assert "--min-rsd" in status(limited)["f1"]


def test_iswsvr_passes_over_a_standard_that_unsettles_the_samples():
    study = matched()
    matrix = study.matrix.copy()
    matrix.iloc[20, 1::3] *= np.tile([0.5, 2], 10)
    study = edited(study, matrix, study.samples.assign(injectionOrder=np.arange(1, 61)))
    best, iswsvr = (
        peaknorm.normalize(study, method).tables["matches"]["standard"]
        for method in ("best-is", "iswsvr")
    )
    assert best["f1"] == "f21"
    assert "f21" not in iswsvr.tolist()
    assert iswsvr[["f2", "f3"]].tolist() == ["f22", "f23"]


def test_nomis_matches_the_r_package(shared):
    study, expected = peaknorm.read(shared / "data" / "mix"), reference(shared, "mix.nomis")
    result = peaknorm.normalize(study, "nomis", drop_standards=True)
    np.testing.assert_allclose(result.matrix.loc[expected.index, expected.columns], expected, 1e-6)


def test_nomis_matches_lm_when_fitted_frozen_or_learned_from_pools():
    r = oracle("nomis")
    features, kinds = {"internalStandard": [0] * 4 + [1] * 3}, ["pool"] * 15 + ["sample"] * 5
    study = study_of(np.vstack([r["y"], r["standards"]]), features, "ln", sampleType=kinds)
    first, later = (
        edited(study, study.matrix.iloc[:, part], scale="ln") for part in (slice(15), slice(15, 20))
    )
    fitted = peaknorm.normalize(first, "nomis")
    both = np.hstack([fitted.values, peaknorm.apply(fitted.model, later).values])
    np.testing.assert_allclose(both[:4], r["corrected"], atol=1e-9)
    from_pools = peaknorm.normalize(study, "nomis", reference="pools")
    np.testing.assert_allclose(from_pools.values[:4], r["corrected"], atol=1e-9)


def test_nomis_refuses_a_fit_that_would_leave_nothing():
    with pytest.raises(peaknorm.InputError, match="4 injections for 2 standards, and needs 5"):
        peaknorm.normalize(small(), "nomis")


@pytest.mark.parametrize("method", METHODS)
def test_removes_a_planted_injection_volume(method):
    study = simulated(drift=0, batch_effect=0, loading=0.4, hidden=0, missing=0, noise=0.02)
    assert true_error(peaknorm.normalize(study, method), study) < 0.25 * true_error(study, study)


@pytest.mark.parametrize("method", METHODS)
def test_a_frozen_model_corrects_one_injection_as_the_fit_did(method):
    study = simulated()
    result = peaknorm.normalize(study, method)
    later = peaknorm.apply(result.model, edited(study, study.matrix[["inj005"]]))
    np.testing.assert_allclose(later.matrix["inj005"], result.matrix["inj005"], rtol=1e-12)


def test_a_feature_that_is_not_marked_is_not_taken_for_a_slip():
    study = study_of([[100, 200], [300, 500]])
    study = peaknorm.Study(study.matrix.add_prefix("feature_", axis=0))
    with pytest.raises(peaknorm.InputError, match="mark it with --standards"):
        peaknorm.normalize(study, "single-is", standards="feature_f1", standard="feature_f2")
