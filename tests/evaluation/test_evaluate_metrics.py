"""The metrics on arrays, against hand calculation and other libraries."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from sklearn.decomposition import PCA
from sklearn.metrics import roc_auc_score

import peaknorm
from peaknorm.evaluation.qc_line import QcLine
from peaknorm.numerics import differences, noreva, patterns, variation
from peaknorm.numerics.components import pca
from peaknorm.numerics.linear_tests import benjamini_hochberg, linear_tests
from peaknorm.numerics.summaries import d_ratio, rsd
from peaknorm.trials import steps

NAN = np.nan


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_rsd_needs_three_values():
    assert rsd(np.array([[90, 100, 110, NAN], [1, 2, NAN, NAN]])) == pytest.approx(
        [0.1, NAN], nan_ok=True
    )


def test_pooled_rsd_weighs_each_group_by_its_degrees_of_freedom():
    values, groups = np.array([[90, 100, 110, 8, 12, NAN, 5.0]]), np.array([4, 4, 4, 1, 1, 1, 7])
    assert variation.pooled_rsd(values, groups) == pytest.approx([((2 * 0.01 + 0.08) / 3) ** 0.5])


def test_d_ratio_has_no_unit_and_is_undefined_for_constant_samples():
    qcs, samples = np.array([[9.0, 10, 11], [5, 5, 5]]), np.array([[6.0, 10, 14], [5, 5, 5]])
    samples[1, 0] += 1e-15
    for factor in (1, 1e-12, 1e9):
        assert d_ratio(factor * qcs, factor * samples) == pytest.approx([0.25, NAN], nan_ok=True)


def test_evaluate_shows_the_rsd_and_d_ratio_that_filter_judges():
    study = peaknorm.simulate(n_features=30, missing=0.1)
    judged = peaknorm.normalize(study, "filter", max_pool_rsd=3, max_d_ratio=3).tables["statistics"]
    shown = peaknorm.evaluate(study, study).tables["feature_noise"]
    assert judged.notna().mean().min() > 0.8
    np.testing.assert_allclose(shown["d_ratio_before"], judged["d_ratio"], 1e-10)
    # filter judges an RSD from 2 values, and evaluate shows one from 3.
    enough = study.matrix.loc[:, study.samples["sampleType"] == "pool"].count(axis=1) >= 3
    np.testing.assert_allclose(shown["pool_rsd_before"], judged["pool_rsd"].where(enough), 1e-10)


def test_a_constant_feature_gets_no_p_value():
    groups = np.arange(21.0)[:, None] % 2
    tests = linear_tests(np.log([[3.0] * 21, [1234.5] * 21]), groups, groups[:, :0])
    assert np.isnan([tests.f_p, tests.p[:, 0]]).all()


def test_the_qc_line_skips_missing_qcs_and_keeps_to_the_batch():
    qcs = np.array([0, 1, 0, 1, 0, 1, 0, 1, 0], bool)
    roles = SimpleNamespace(
        pools=qcs, batch=np.repeat([0, 1], [7, 2]), order=np.arange(9.0), found={"order"}
    )
    line = QcLine(roles, np.flatnonzero(~qcs))
    logs = np.array([[0, 1, 0, 3, 0, 9, 0, 20, 0], [0, 1, 0, NAN, 0, 9, 0, NAN, 0]])
    np.testing.assert_allclose(line.at(logs), [[1, 2, 6, 9, 20], [1, 3, 7, 9, NAN]])
    contrast = np.array([1.0, 2, 4, 8, 16])
    assert line.weights(contrast) == pytest.approx([2, 3, 10, 16])
    roles.found = set()
    assert line.at(logs)[1, :4] == pytest.approx([5] * 4)
    assert line.weights(contrast) == pytest.approx([5, 5, 5, 16])


def test_pooled_variance_and_adjusted_share_by_hand():
    logs, groups = np.array([[1, 10, 3, 14, NAN, 7.0]]), np.array([7, 2, 7, 2, 2, 9])
    assert variation.within_variance(logs, groups) == pytest.approx([(2 + 8) / 2])
    assert variation.explained(logs, groups) == pytest.approx([1 - 5 / 27.5])


def test_correlation_skips_missing_values(rng):
    x, y = rng.normal(size=(2, 20))
    x[3] = NAN
    expected = stats.pearsonr(np.delete(x, 3), np.delete(y, 3))[0]
    assert variation.correlation(x[None], y) == pytest.approx([expected])


@pytest.mark.parametrize(("kept", "left"), [(1, 0), (1, 1), (0.5, 0.5), (0, 1)])
def test_spread_kept_recovers_the_planted_share_whatever_happens_to_noise(rng, kept, left):
    biology, noise = rng.normal(size=(200, 400)), 0.6 * rng.normal(size=(200, 400))
    biology[:, 200:] = 0
    different, same = (
        variation.neighbours(start + np.arange(200), np.zeros(400, int)) for start in (0, 200)
    )
    found = variation.spread_recovery(
        biology + noise, kept * biology + left * noise, different, same
    )
    assert np.nanmedian(found) == pytest.approx(kept, abs=0.02)


def test_f_test_is_the_analysis_of_variance(rng):
    groups = np.arange(18) % 3
    logs = rng.normal(size=(4, 18)) + 0.8 * groups
    logs[1, :4] = NAN
    logs[2, groups == 0] = NAN
    logs[3] = 5
    test = differences.joint_test(logs, np.eye(3)[groups][:, 1:], np.ones(2, bool))
    for row in range(3):
        parts = [own[~np.isnan(own)] for own in (logs[row, groups == g] for g in range(3))]
        assert test.p[row] == pytest.approx(stats.f_oneway(*(p for p in parts if len(p))).pvalue)
    means = [np.nanmean(logs[1, groups == g]) for g in range(3)]
    assert test.effects[1] == pytest.approx([means[1] - means[0], means[2] - means[0]])
    assert np.isnan(test.effects[2]).all()
    assert np.isnan(test.p[3])


def test_f_test_adjusts_for_other_terms(rng):
    age = rng.normal(50, 10, 30)
    dose = 0.1 * age + rng.normal(size=30)
    y = 0.3 * dose + 0.05 * age + rng.normal(size=30)
    test = differences.joint_test(y[None], np.column_stack([dose, age]), np.array([True, False]))
    partial = stats.linregress(*(v - np.polyval(np.polyfit(age, v, 1), age) for v in (dose, y)))
    t = partial.slope / partial.stderr * np.sqrt(27 / 28)
    assert test.effects[0, 0] == pytest.approx(partial.slope)
    assert test.p[0] == pytest.approx(2 * stats.t.sf(abs(t), 27))


def test_q_values_and_ranks(rng):
    p = rng.random(30) ** 3
    found = benjamini_hochberg(np.append(NAN, p))
    assert found == pytest.approx([NAN, *stats.false_discovery_control(p)], nan_ok=True)
    assert differences.ranks(np.array([0.5, NAN, 0.1, 0.5])).tolist() == [2.5, 4, 1, 2.5]


def test_concordance_punishes_shrinkage():
    truth = np.array([-1.0, 0, 1])
    assert differences.concordance(truth / 2, truth) == pytest.approx(0.8)


@pytest.mark.parametrize("shape", [(20, 30), (300, 150)])
def test_components_are_those_of_an_exact_pca(rng, shape):
    values = rng.normal(size=(shape[0], 2)) * [3, 2] @ rng.normal(size=(2, shape[1]))
    values = patterns.filled(values + rng.normal(size=shape))
    exact, found = PCA(2, svd_solver="full"), pca(values)
    assert np.abs(found.scores[:, :2]) == pytest.approx(np.abs(exact.fit_transform(values.T)))
    assert found.shares[:2] == pytest.approx(exact.explained_variance_ratio_)


def test_bhattacharyya_by_hand():
    cross = np.array([[1.0, 0], [-1, 0], [0, 1], [0, -1]])  # covariance 2/3 on each axis
    scores = np.vstack([cross, 2 * cross + [4, 0]])
    expected = 16 / (5 / 3) / 8 + np.log((5 / 3) ** 2 / (2 / 3 * 8 / 3)) / 2
    assert patterns.bhattacharyya(scores, np.repeat([0, 1], 4)) == pytest.approx(expected)


def test_one_stray_sample_is_misclassified():
    points = np.array([[0.0], [1], [2], [50], [51], [52]])
    assert patterns.misclassified(points, np.array([5, 5, 5, 5, 3, 3])) == pytest.approx(1 / 6)


def test_rla_is_the_quartiles_about_group_medians(rng):
    logs, groups = rng.normal(size=(11, 8)), np.arange(8) % 2
    logs[0, 0] = NAN
    medians = np.column_stack([np.nanmedian(logs[:, groups == g], axis=1) for g in groups])
    expected = np.nanpercentile(logs - medians, [25, 50, 75], axis=0)
    assert patterns.relative_log_abundance(logs, groups) == pytest.approx(expected)


def test_pooled_mad_and_auc(rng):
    logs = np.array([[0, 1, 2, 10, 13, 16.0]])
    assert noreva.pooled_mad(logs, np.repeat([0, 1], 3)) == pytest.approx([2 * 1.4826], rel=1e-4)
    scores, positive = rng.integers(5, size=40).astype(float), rng.random(40) < 0.4
    assert noreva.area_under_curve(scores, positive) == pytest.approx(
        roc_auc_score(positive, scores)
    )


def test_markers_from_pure_noise_earn_nothing(rng):
    groups, values = np.arange(60) % 2, rng.normal(size=(2000, 60))
    chance = noreva.validate(values, groups, 0)
    assert chance["auc"] == pytest.approx(0.5, abs=0.12)
    assert chance["marker_consistency"] < 0.1
    values[:20] += 3 * groups
    assert noreva.validate(values, groups, 0) == {"purity": 1, "marker_consistency": 1, "auc": 1}


def test_a_replay_fits_the_unchanged_study_once(monkeypatch):
    study, inputs = peaknorm.simulate(n_features=20), []
    corrected, execute = peaknorm.normalize(study, "qc-ratio"), steps.execute

    def recording(given, *arguments, **options):
        inputs.append((given.values.tobytes(), given.samples.to_csv()))
        return execute(given, *arguments, **options)

    monkeypatch.setattr(steps, "execute", recording)
    assert peaknorm.evaluate(study, corrected).trials.holdout.plantings
    assert len(set(inputs)) == len(inputs)
