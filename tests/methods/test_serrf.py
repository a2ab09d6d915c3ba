import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import RandomForestRegressor
from support import oracle, simulated, status, study_of, true_error

import peaknorm
from peaknorm.numerics.forest import forest_predictions
from peaknorm.plugins.serrf.predictors import ranked, shared_best


def test_the_forest_matches_ranger():
    r = oracle("forest")
    ours = forest_predictions(r["x"], r["y"], r["targets"], 1, trees=50000)
    assert np.abs(ours - r["predictions"]).max() < 0.03 * r["y"].std()


@pytest.mark.parametrize("points", [64, 65, 150])
def test_the_forest_matches_scikit_learn_beyond_one_word_of_points(points):
    rng = np.random.default_rng(points)
    x, targets = rng.normal(size=(4, points)), rng.normal(size=(4, 100))
    y = x[0] + np.abs(x[1]) + 0.2 * rng.normal(size=points)
    peer = RandomForestRegressor(200, max_features=3, random_state=0).fit(x.T, y)
    ours = forest_predictions(x, y, targets, 1, node_size=1)
    assert np.corrcoef(ours, peer.predict(targets.T))[0, 1] > 0.99


def test_a_tree_cuts_midway_and_never_between_tied_values():
    x, y = np.repeat([[0.0, 1.0]], 40, axis=1), np.repeat([10.0, 30.0], 40)
    ours = forest_predictions(x, y, np.array([[-5, 0.49, 0.51, 7]]), 0, trees=20)
    np.testing.assert_allclose(ours, [10, 10, 30, 30], rtol=1e-6)


@pytest.mark.parametrize("samples", [90, 500])
def test_predictors_are_the_first_that_both_sorted_lists_share(samples):
    rng = np.random.default_rng(0)
    groups = [
        rng.normal(size=(30, n)) + rng.normal(size=(30, 1)) * rng.normal(size=n)
        for n in (40, samples)
    ]
    lists = [pd.DataFrame(group.T).corr("spearman").abs().rank(ascending=False) for group in groups]
    chosen = shared_best(*map(ranked, groups), slice(0, 30), 10)
    for feature in range(30):
        place = np.maximum(lists[0][feature], lists[1][feature]).drop(feature)
        # Within one place, since correlations that all but tie may swap.
        assert place[chosen[feature]].max() <= place.nsmallest(10).max() + 1
        assert len(set(chosen[feature])) == 10


@pytest.mark.parametrize("injections", [369, 370, 2000])
def test_products_of_ranks_are_exact(injections):
    ranks = ranked(np.random.default_rng(0).normal(size=(3, injections))).doubled
    assert np.diag(ranks @ ranks.T).tolist() == [(injections**3 - injections) // 3] * 3


def test_removes_planted_error():
    study = simulated(pool_every=2, samples_per_batch=60, loading=0.2, biology=0.15, changed=0)
    assert true_error(peaknorm.normalize(study, "serrf"), study) < 0.4 * true_error(study, study)


def test_with_too_few_pools_only_the_medians_are_aligned():
    values = [[100, 40, 60, 200, 100, 200], [70, 10, 30, 70, 40, 40]]
    types = ["pool", "sample", "sample"] * 2
    result = peaknorm.normalize(study_of(values, sampleType=types, batch=list("aaabbb")), "serrf")
    np.testing.assert_allclose(result.values[0], [150, 64, 96, 150, 160 / 3, 320 / 3])
    assert "only medians aligned" in status(result)["f1"]
    assert "drift remains" in result.warnings[0]
