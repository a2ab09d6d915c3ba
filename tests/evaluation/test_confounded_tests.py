"""Tests of groups that follow the run: against dense formulas, and against planted truth."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import edited

import peaknorm
from peaknorm.numerics import drift_model
from peaknorm.report import biology_figures

pytestmark = [
    pytest.mark.filterwarnings("error::RuntimeWarning"),
    pytest.mark.filterwarnings("ignore::peaknorm.PeaknormWarning"),
]
SORTED = {"confounding": 1, "confounded_with": "order"}
TWO_BATCHES = {"confounding": 1, "n_batches": 2, "n_replicates": 0}


def simulated(**settings):
    return peaknorm.simulate(**{"n_features": 300, "n_standards": 0, **settings})


def table_of(study, after=None, design="class"):
    evaluation = peaknorm.evaluate(study, study if after is None else after, design=design)
    return evaluation.tables["feature_tests"]


def rates(study, table, column="p_after"):
    """The shares of unchanged and of changed features with p < 0.05."""
    changed, hits = study.features["trueFoldChange"] != 1, table[column] < 0.05
    return hits[~changed].mean(), hits[changed].mean()


def test_the_filter_is_dense_generalized_least_squares():
    rng = np.random.default_rng(0)
    stretch = np.repeat(np.arange(8), [3, 4, 2, 5, 3, 3, 4, 6])
    batch, qc = np.array([0, 0, 0, 1, 1, 2, 2, 2]), np.array([0, 0, 1, 2, 2, 3, 4, 4])
    x = np.column_stack([np.ones(30), stretch > 3, rng.normal(size=30)])
    y, weights = rng.normal(size=30), rng.choice([1, 0.5], 30)
    missing = (stretch == 2) | (np.arange(30) == 20)
    y[missing], weights[missing] = np.nan, 0
    unlinked, candidates = 5.0 * (batch == 1), np.array([[0.2, 0.3, 0.7], [0, 0.1, 4]])
    fit = drift_model.fit(
        drift_model.Series(y[None], weights[None], np.full((1, 8), 0.4), unlinked[None]),
        x,
        drift_model.Stretches(
            np.unique(stretch, return_index=True)[1],
            *(np.diff(codes, prepend=-1) > 0 for codes in (batch, qc)),
        ),
        candidates,
    )
    k, x, y, left = stretch[~missing], x[~missing], y[~missing], weights.sum() - 3
    likelihoods = []
    for at, (walk, wave, level) in enumerate(candidates):
        covariance = (
            np.diag(1 / weights[~missing])
            + walk * (np.minimum.outer(k, k) + 1)
            + wave * drift_model.WAVE_CORRELATION ** np.abs(k[:, None] - k)
            + (level + unlinked[k]) * (batch[k, None] == batch[k])
            + 0.4 * (qc[k, None] == qc[k])
        )
        information = x.T @ np.linalg.solve(covariance, x)
        effects = np.linalg.solve(information, x.T @ np.linalg.solve(covariance, y))
        noise = (y - x @ effects) @ np.linalg.solve(covariance, y - x @ effects) / left
        t = effects[1] / np.sqrt(noise * np.linalg.inv(information)[1, 1])
        assert fit.effects[0, at] == pytest.approx(effects)
        assert fit.p(np.array([1]))[0, at] == pytest.approx(2 * stats.t.sf(abs(t), left))
        determinants = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(information)[1]
        likelihoods.append(-(left * np.log(noise) + determinants) / 2)
    assert np.diff(fit.log_likelihood[0]) == pytest.approx(np.diff(likelihoods))


@pytest.mark.parametrize("seed", range(3))
def test_a_randomized_design_keeps_the_plain_t_test(seed):
    study = simulated(n_features=40, n_replicates=0, missing=0, seed=seed)
    table, logs = table_of(study), np.log(study.matrix)
    groups = (logs.loc[:, study.samples["class"] == name] for name in ("treated", "control"))
    assert table["p_after"].to_numpy() == pytest.approx(stats.ttest_ind(*groups, axis=1).pvalue)
    assert set(table["test"]) == {"A plain F test."}


@pytest.mark.parametrize(
    ("settings", "method", "options", "least_power"),
    [
        (SORTED | {"pool_every": 18}, "qc-loess", {}, 0.85),
        (SORTED | {"changed": 0.6}, "combat", {"design": "class"}, 0.85),
        (SORTED | {"missing": 0.1}, "combat", {"design": "class"}, 0.7),
        (SORTED | {"pool_every": 0}, "combat", {"design": "class"}, 0.5),
    ],
)
def test_false_positives_stay_low_and_real_changes_are_found(
    settings, method, options, least_power
):
    # Features share their noise, so the rates of a single study scatter widely.
    shares = []
    for seed in range(4):
        study = simulated(n_features=80, seed=seed, **settings)
        table = table_of(study, peaknorm.normalize(study, method, **options))
        shares.append([rates(study, table, f"p_{p}") for p in ("before", "after", "plain_after")])
    (before, _), (after, power), (plain, _) = np.mean(shares, axis=0)
    assert max(before, after) < 0.07 < 0.12 < plain
    assert power > least_power


def test_a_weak_link_with_the_batches_counts_in_a_large_study():
    # Batch explains under 5% of the class here, which is too little for roles.confounding.
    settings = {"samples_per_batch": 250, "confounding": 0.12, "changed": 0, "n_replicates": 0}
    table = table_of(simulated(n_features=60, seed=3, **settings))
    assert (table["p_after"] < 0.05).mean() < 0.07 < 0.3 < (table["p_plain_after"] < 0.05).mean()


def test_a_difference_that_the_correction_made_up_is_not_significant():
    study = simulated(changed=0, **SORTED)
    after = study.tables["truth"].copy()
    after.loc[after.index[:100], study.samples["class"] == "treated"] *= 2
    table = table_of(study, after).iloc[:100]
    assert (table["p_plain_after"] < 0.05).all()
    assert (table["p_after"] < 0.05).mean() < 0.07


def test_a_real_difference_that_the_correction_reversed_is_not_significant():
    study = simulated(n_features=60, **SORTED)
    fold, after = study.features["trueFoldChange"], study.tables["truth"].copy()
    after.loc[:, study.samples["class"] == "treated"] /= fold.to_numpy()[:, None] ** 2
    assert (table_of(study, after)["p_after"][fold != 1] == 1).all()


def test_dilution_that_the_correction_removed_costs_no_power():
    study = simulated(n_features=100, loading=0.8, **SORTED)
    assert rates(study, table_of(study, peaknorm.normalize(study, "pqn")))[1] > 0.7


def test_several_groups_and_quantities_are_widened_only_if_they_follow_the_run():
    study = simulated(changed=0, n_replicates=0)
    order = study.samples["injectionOrder"]
    columns = {"site": pd.cut(order, 4, labels=list("abcd")).astype(str), "day": order // 10}
    study = edited(study, samples=study.samples.assign(**columns))
    for column in columns:
        table = table_of(study, design=[column, "age"])
        own, age = (table[table["column"] == name] for name in (column, "age"))
        assert rates(study, own)[0] < 0.07 < 0.3 < rates(study, own, "p_plain_after")[0]
        assert age["p_after"].equals(age["p_plain_after"])


def test_without_a_run_order_only_the_batches_count():
    study = simulated(confounding=0.4)
    study = edited(study, samples=study.samples.drop(columns="injectionOrder"))
    table = table_of(study)
    false, found = rates(study, table)
    assert false < 0.07 < 0.3 < rates(study, table, "p_plain_after")[0]
    assert found > 0.6


def test_a_thousand_batches_of_one_group_each_are_tested_by_batch():
    rng = np.random.default_rng(0)
    batch = np.repeat(np.arange(1000), 4)
    logs = 10 + rng.normal(size=(60, 1000))[:, batch] + 0.2 * rng.normal(size=(60, 4000))
    treated = rng.permutation(1000)[batch] % 2
    logs[:10] += 0.5 * treated
    names = [f"s{at}" for at in range(4000)]
    samples = pd.DataFrame({"batch": batch, "class": np.array(["a", "b"])[treated]}, names)
    table = table_of(peaknorm.Study(pd.DataFrame(np.exp(logs), columns=names), samples))
    means = logs[:, ::4] + logs[:, 1::4] + logs[:, 2::4] + logs[:, 3::4]
    by_batch = stats.ttest_ind(*(means[:, treated[::4] == at] for at in (0, 1)), axis=1).pvalue
    assert (table["p_after"].iloc[:10] < 1e-6).all()
    assert np.median(np.abs(table["p_after"].to_numpy() - by_batch)) < 0.03


def test_a_feature_with_no_qc_values_or_no_values_gets_no_false_certainty():
    study = simulated(n_features=40, fold_change=4, **TWO_BATCHES)
    changed, matrix = study.features.query("trueFoldChange != 1").index, study.matrix.copy()
    matrix.loc[changed[0], study.samples["sampleType"] == "pool"] = np.nan
    matrix.loc[changed[1]], matrix.loc[changed[2]] = np.nan, 1000.0
    table = table_of(peaknorm.Study(matrix, study.samples, study.features))
    assert table.loc[changed[0], "p_after"] > 0.5
    assert table.loc[changed[1:3], "p_after"].isna().all()
    assert (table.loc[changed[3:], "p_after"] < 0.05).all()
    assert "this study cannot check" in table["test"].iloc[0]


def test_groups_that_nothing_tells_from_batches_get_no_p_value():
    study = simulated(n_features=30, pool_every=0, **TWO_BATCHES)
    evaluation = peaknorm.evaluate(study, study, design="class")
    table = evaluation.tables["feature_tests"]
    assert table[["p_before", "p_after", "q_after", "rank_after"]].isna().all(axis=None)
    assert np.isnan(evaluation.figures("discoveries")).all()
    assert "No p-values are given" in table["test"].iloc[0]
    assert b"No p-values are given" in evaluation.files(["report.html"])["report.html"]


def test_the_report_says_that_the_tests_were_widened():
    study = simulated(n_features=30, **SORTED)
    evaluation = peaknorm.evaluate(study, study, design="class")
    (sentence,) = set(evaluation.tables["feature_tests"]["test"])
    assert "are widened" in sentence
    assert sentence in evaluation.notes
    assert sentence in biology_figures.tests(evaluation, evaluation.biology.comparisons[0]).caption
