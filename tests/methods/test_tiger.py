import numpy as np
import pytest
from support import edited, oracle, simulated, status, study_of, true_error

import peaknorm
from peaknorm.numerics.forest import ensemble_predictions, forest_predictions
from peaknorm.plugins.tiger.method import target_values
from peaknorm.plugins.tiger.predictors import UNUSED, correlated_features


def oracle_study(values):
    r = oracle("tiger")
    types = np.where(r["pool"] == 1, "pool", "sample")
    return study_of(values, sampleType=types, injectionOrder=r["order"])


def test_the_ensemble_matches_one_made_of_r_forests():
    r = oracle("tiger")
    result = peaknorm.normalize(oracle_study(r["y"]), "tiger", trees=4000, robust=False)
    misses = np.abs(np.log(result.values / r["corrected"]))
    assert np.median(misses) < 0.001
    # randomForest leaves the choice among equally good splits to rounding.
    assert misses.max() < 0.015


def test_the_target_leaves_out_what_a_box_plot_does():
    r = oracle("tiger")
    assert (np.abs(r["targets"] - np.nanmean(r["boxes"], axis=1)) > 0.01).sum() > 5
    np.testing.assert_allclose(target_values(r["boxes"]), r["targets"], rtol=1e-6)


def test_each_forest_of_an_ensemble_has_its_own_seed_and_setting():
    r = oracle("forest")
    data = r["x"], r["y"], r["targets"]
    both = ensemble_predictions(*data, [1, 2], [(2, 4), (7, 12)], trees=20)
    alone = forest_predictions(*data, 2, trees=20, candidates=7, node_size=12)
    np.testing.assert_allclose(both[1], alone)
    assert not np.allclose(both[0], alone)


def with_correlations(wanted):
    """Features of which the first has exactly these correlations with the others."""
    raw = np.random.default_rng(0).normal(size=(40, len(wanted) + 1))
    axes, wanted = np.linalg.qr(raw - raw.mean(axis=0))[0].T, np.array(wanted)[:, None]
    return 5 + np.vstack([axes[0], wanted * axes[0] + np.sqrt(1 - wanted**2) * axes[1:]])


@pytest.mark.parametrize(
    ("in_samples", "most", "expected"),
    [
        ([0.6, 0.4, 0.7, 0.8, -0.9, 0.6, 0.7, 0.9], 10, [1, 3, 4, 5, 6, 7]),
        ([0.6, 0.4, 0.7, 0.8, -0.9, 0.6, 0.7, 0.9], 3, [1, 3, 4]),
        # None is strong in the samples. The lists share 4 at a depth of 6, and 6 at a depth of 7.
        ([0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4], 10, [2, 3, 4, 5, 6, 7]),
    ],
)
def test_predictors_are_strong_in_both_groups_or_the_first_shared(in_samples, most, expected):
    qcs = with_correlations([0.95, 0.9, -0.85, 0.8, 0.75, 0.7, 0.65, 0.3])
    chosen = correlated_features(qcs, with_correlations(in_samples), most)[0]
    assert chosen[chosen != UNUSED].tolist() == expected


@pytest.mark.parametrize("missing", [0, 0.1])
def test_removes_planted_error(missing):
    study = simulated(
        n_features=30, pool_every=2, loading=0.2, biology=0.15, changed=0, missing=missing
    )
    result = peaknorm.normalize(study, "tiger", trees=20)
    assert true_error(result, study) < 0.5 * true_error(study, study)


def test_a_wild_qc_value_counts_as_missing():
    wild, absent = oracle("tiger")["y"], oracle("tiger")["y"]
    wild[0, 30], absent[0, 30] = wild[0, 30] / 100, np.nan

    def shape(values, **settings):
        result = peaknorm.normalize(oracle_study(values), "tiger", **settings).values[0]
        return np.delete(result / result[0], 30)

    np.testing.assert_allclose(shape(wild), shape(absent), rtol=0.03)
    assert (shape(wild, robust=False) / shape(absent)).max() > 1.3


def test_with_too_few_qcs_their_median_is_used():
    types = ["pool", "sample", "sample"] * 2
    study = study_of(
        [[100, 40, 60, 200, 100, 200], [70, 10, 30, 70, 40, 40]],
        sampleType=types,
        batch=list("aaabbb"),
        injectionOrder=range(1, 7),
    )
    result = peaknorm.normalize(study, "tiger")
    np.testing.assert_allclose(result.values[0], [150, 60, 90, 150, 75, 150])
    assert "median" in status(result)["f1"]
    assert any("too few" in text for text in result.warnings)


def test_the_order_is_needed_only_as_a_predictor():
    study = simulated(n_features=12)
    unordered = edited(study, samples=study.samples[["sampleType", "batch"]])
    with pytest.raises(peaknorm.InputError, match="order"):
        peaknorm.normalize(unordered, "tiger")
    result = peaknorm.normalize(unordered, "tiger", use_order=False, trees=10)
    assert true_error(result, study) < true_error(study, study)
