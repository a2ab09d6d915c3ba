from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import ROOT, edited, findings, simulated, status, study_of, true_error

import peaknorm
from peaknorm.data.roles import Roles
from peaknorm.numerics import components
from peaknorm.plugins.gp_drift import kalman, model

pytestmark = pytest.mark.filterwarnings("ignore")


def corrected(study, **settings):
    return peaknorm.normalize(study, "gp-drift", **settings)


def logs_by_group(result, study):
    """The analytes' logs in the treated and in the controls, and their true ln fold changes."""
    analytes = study.features[study.features["internalStandard"] == 0]
    logs = np.log(result.matrix.loc[analytes.index])
    treated, controls = (logs.loc[:, study.samples["class"] == g] for g in ("treated", "control"))
    return treated, controls, np.log(analytes["trueFoldChange"].astype(float))


def kept(result, study):
    """The fold changes, over those that a perfect instrument would have measured."""

    def change(table):
        treated, controls, truth = logs_by_group(table, study)
        return ((treated.mean(axis=1) - controls.mean(axis=1)) / truth)[truth != 0].mean()

    return change(result) / change(edited(study, study.tables["truth"]))


def says(result, words):
    return any(words in text for text in result.warnings + result.notes)


def planted(logs, every=6, batches=3):
    """A study of these logs about a level of 10, with a pool at every sixth injection."""
    places = np.arange(logs.shape[1])
    return study_of(
        np.exp(10 + logs),
        sampleType=np.where(places % every == 0, "pool", "sample"),
        batch=places * batches // len(places),
        injectionOrder=places + 1,
    )


def noise(seed, features=60, injections=180):
    """SD 0.05 in the pools of `planted`, and 0.2 in its samples."""
    spread = np.where(np.arange(injections) % 6 == 0, 0.05, 0.2)
    return np.random.default_rng(seed).normal(size=(features, injections)) * spread


@pytest.fixture
def series():
    """40 injections in two batches, with missing values, and their dense covariances."""
    rng, places = np.random.default_rng(0), np.arange(40)
    pools, batch = places % 5 == 0, (places >= 25).astype(int)
    roles = replace(
        Roles.neutral(1, 40), pools=pools, samples=~pools, batch=batch, found=frozenset({"order"})
    )
    run = model.Run.of(roles, np.zeros((40, 0)), own_pools=False, qcs_only=False)
    walk, bend, jump, neighbours, slow_walk, slow_jump = sizes = [0.01, 1e-3, 0.5, 0.04, 2e-3, 0.1]
    steps, jumps = np.minimum.outer(places, places) + 1, np.minimum.outer(batch, batch)
    slopes = np.exp(-np.abs(places[:, None] - places) / 200) * (batch[:, None] == batch)
    # A slope carries the drift on to the next injection, unless that opens a batch.
    adds = (places[:, None] > places) & (places != 24)
    drift = 100 + walk * steps + jump * jumps + bend * adds @ slopes @ adds.T
    among = np.cumsum(~pools)
    biology = neighbours * 0.8 ** np.abs(among[:, None] - among)
    biology += 1 + slow_walk * steps + slow_jump * jumps
    weights = rng.uniform(5, 50, 40) * (rng.random(40) > 0.3)
    smoother = kalman.Smoother(run.system, weights[:, None], np.array([*sizes, 1])[:, None])
    cells = drift + biology * np.outer(~pools, ~pools) + np.diag(1 / np.maximum(weights, 1e-14))
    return smoother, rng.normal(0, 0.3, 40), weights > 0, drift, cells


def test_the_smoother_gives_the_dense_gaussian_process(series):
    smoother, values, measured, drift, cells = series
    inverse = np.zeros((40, 40))
    inverse[np.ix_(measured, measured)] = np.linalg.inv(cells[np.ix_(measured, measured)])
    u, _, curve = smoother.solve(values[:, None])
    d, _, leverage, variance = smoother.information(with_variance=True)
    assert u[:, 0] == pytest.approx(inverse @ values, abs=1e-8)
    assert curve[:, 0] == pytest.approx(drift @ inverse @ values, abs=1e-8)
    assert d[:, 0] == pytest.approx(np.diag(inverse), abs=1e-8)
    assert leverage[:, 0] == pytest.approx(np.diag(drift @ inverse), abs=1e-8)
    assert variance[:, 0] == pytest.approx(np.diag(drift - drift @ inverse @ drift), abs=1e-7)


def test_the_smoother_gives_the_slope_of_the_likelihood_in_a_variance(series):
    smoother, values, measured, _, cells = series
    later = np.outer(np.arange(40) >= 25, np.arange(40) >= 25)

    def likelihood(more_jump):
        covariance = (cells + more_jump * later)[np.ix_(measured, measured)]
        return stats.multivariate_normal(cov=covariance).logpdf(values[measured])

    r, n = smoother.solve(values[:, None])[1], smoother.information()[1]
    ours = (r[25, model.DRIFT, 0] ** 2 - n[25, model.DRIFT, 0]) / 2
    assert ours == pytest.approx((likelihood(1e-4) - likelihood(-1e-4)) / 2e-4, rel=1e-4)


@pytest.mark.parametrize("shape", [(200, 50), (50, 200), (650, 700)])
def test_planted_factors_are_found_and_noise_is_not(shape):
    rng = np.random.default_rng(1)
    rows = rng.normal(size=shape) + rng.normal(size=(shape[0], 3)) @ rng.normal(size=(3, shape[1]))
    directions, variances = components.leading(rows.astype(np.float32), 10, rng)
    _, singular, exact = np.linalg.svd(rows, full_matrices=False)
    assert variances == pytest.approx(singular[:3] ** 2 / shape[0], rel=1e-4)
    assert np.abs(exact[:3] @ directions) == pytest.approx(np.eye(3), abs=1e-3)


def test_it_comes_closer_to_the_truth_than_a_curve_through_the_pools():
    study = simulated()
    ours, curves_only = corrected(study), corrected(study, technical_factors=False)
    loess = true_error(peaknorm.normalize(study, "qc-loess"), study)
    assert true_error(ours, study) < 0.9 * true_error(curves_only, study) < 0.9 * loess
    assert kept(ours, study) == pytest.approx(1, abs=0.07)
    assert not findings(ours)["biology_follows_run"]


@pytest.mark.parametrize(
    "settings",
    [
        {"pool_every": 0},
        {"n_batches": 1, "samples_per_batch": 100},
        {"n_batches": 30, "samples_per_batch": 16, "pool_every": 4},
        {"missing": 0.5},
    ],
    ids=["no pools", "one batch", "30 plates", "half missing"],
)
def test_it_works_on_awkward_layouts(settings):
    study = simulated(**settings)
    result = corrected(study)
    assert true_error(result, study) < min(0.12, 0.7 * true_error(study, study))
    assert result.matrix.isna().equals(study.matrix.isna())


@pytest.mark.parametrize("design", [[], ["class"]])
def test_a_t_test_keeps_its_false_positive_rate_and_variances_are_not_understated(design):
    positives, spreads = [], []
    for seed in range(8):
        study = simulated(seed=seed, changed=0, n_replicates=0, missing=0, n_features=150)
        treated, controls, _ = logs_by_group(corrected(study, design=design), study)
        positives.append(np.mean(stats.ttest_ind(treated, controls, axis=1).pvalue < 0.05))
        truth = np.log(study.tables["truth"].loc[controls.index, controls.columns])
        spreads.append((controls.std(axis=1) / truth.std(axis=1)).median())
    assert 0.025 < np.mean(positives) < 0.075
    assert 0.99 < np.mean(spreads) < 1.05


def test_independent_noise_is_not_smoothed_away():
    logs = noise(2)
    result = corrected(planted(logs + np.sin(np.arange(180) / 15)))
    samples = np.arange(180) % 6 != 0
    after, before = np.log(result.matrix.to_numpy())[:, samples], logs[:, samples]
    slopes = [np.polyfit(x, y, 1)[0] for x, y in zip(before, after, strict=True)]
    assert np.mean(slopes) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("follows", ["batch", "order"])
def test_pools_are_trusted_where_groups_follow_the_run(follows):
    study = simulated(confounding=0.4, confounded_with=follows, n_replicates=0)
    result = corrected(study)
    assert kept(result, study) == pytest.approx(1, abs=0.1)
    assert kept(peaknorm.normalize(study, "combat"), study) < 0.8


def test_a_few_features_that_differ_only_between_batches_follow_their_pools():
    logs, places = noise(3), np.arange(180)
    treated = (places % 6 != 0) & (places // 60 == 1)
    logs[:3, treated] += 0.7
    result = corrected(planted(logs + 0.3 * (places // 60)))
    after = np.log(result.matrix.to_numpy()[:3])
    change = after[:, treated].mean() - after[:, (places % 6 != 0) & ~treated].mean()
    assert change == pytest.approx(0.7, rel=0.1)
    assert status(result)[:3].str.contains("follows the QCs").all()


def test_a_design_is_protected_where_no_pools_can_help():
    study = simulated(confounding=0.4, pool_every=0, n_replicates=0)
    blind, told = corrected(study), corrected(study, design=["class"])
    assert kept(blind, study) < 0.8
    assert says(blind, "Protect it with --design")
    assert kept(told, study) == pytest.approx(1, abs=0.1)


def test_a_design_that_moves_all_features_is_not_taken_for_a_technical_factor():
    rng = np.random.default_rng(4)
    treated = (np.arange(180) % 6 != 0) & (rng.random(180) < 0.5)
    study = planted(noise(4) + rng.normal(0, 0.2, 180) + 0.3 * treated)
    group = np.where(study.samples["sampleType"] == "pool", None, np.where(treated, "b", "a"))
    study = edited(study, samples=study.samples.assign(group=group))

    def change(result):
        logs = np.log(result.matrix.to_numpy())
        return logs[:, group == "b"].mean() - logs[:, group == "a"].mean()

    assert change(corrected(study)) < 0.2
    assert change(corrected(study, design=["group"])) == pytest.approx(change(study), rel=0.05)


@pytest.mark.parametrize("features", [slice(0, 1), slice(None)], ids=["one cell", "whole pool"])
def test_a_pool_50_times_too_low_barely_moves_its_neighbours(features):
    logs = noise(5) + np.sin(np.arange(180) / 30)
    plain = corrected(planted(logs))
    logs[features, 90] -= np.log(50)
    result = corrected(planted(logs))
    moved = np.log(result.matrix / plain.matrix).drop(columns="s91").iloc[features]
    # The pool is off by 3.9; to lose it altogether moves a neighbour by up to 0.06.
    assert moved.abs().max(axis=1).median() < 0.1


def test_a_stable_feature_is_left_alone_or_barely_moved():
    logs = noise(6)
    logs[50:] += np.sin(np.arange(180) / 20) / 3
    study = planted(logs)
    result = corrected(study)
    alone = status(result).str.contains("left unchanged")
    assert alone[:50].sum() >= 35
    assert not alone[50:].any()
    assert result.matrix[alone].equals(study.matrix[alone])
    assert np.log(result.matrix / study.matrix)[:50].std(axis=1).max() < 0.05


def test_the_reported_curve_and_its_sd_cover_the_planted_drift():
    walk = np.random.default_rng(70).normal(0, 0.03, (60, 180)).cumsum(axis=1)
    tables = corrected(planted(noise(7) + walk)).tables
    miss = tables["drift"].to_numpy() - walk
    misses = np.abs(miss - miss.mean(axis=1, keepdims=True)) / tables["drift_sd"].to_numpy()
    assert 0.85 < np.mean(misses < 1.96) < 0.98
    # The fit starts from a smooth drift, so it reads part of a pure random walk as slope.
    assert 0.018 < tables["drift_summary"]["drift_per_injection"].median() < 0.036


def test_a_step_that_features_share_is_found_and_removed():
    heights = np.random.default_rng(80).normal(0, 0.6, (60, 1))
    logs = noise(8)
    result = corrected(planted(logs + heights * (np.arange(180) >= 81)))
    assert findings(result)["steps_before"] == ["s82"]
    miss = np.log(result.matrix.to_numpy()) - logs
    assert np.abs(miss[:, 79:81].mean(axis=1) - miss[:, 81:83].mean(axis=1)).mean() < 0.1


def test_standards_remove_what_no_pools_are_there_to_show():
    study = simulated(loading=0.2, pool_every=0, n_replicates=0)
    unmarked = edited(study, features=study.features.drop(columns="internalStandard"))
    assert true_error(corrected(study), study) < 0.7 * true_error(corrected(unmarked), study)


def test_standards_that_an_analyte_disturbs_do_not_take_its_change_away():
    rng = np.random.default_rng(9)
    treated = (np.arange(180) % 6 != 0) & (rng.random(180) < 0.5)
    logs = noise(9)
    logs[:5] = rng.normal(0, 0.02, (5, 180))
    logs[2:15] += 0.4 * treated
    study = planted(logs + rng.normal(0, 0.15, 180) * (np.arange(180) % 6 != 0))
    study = edited(study, features=study.features.assign(internalStandard=np.arange(60) < 5))
    miss = (np.log(corrected(study).matrix.to_numpy()) - logs)[5:]
    assert np.abs(miss[:, treated].mean(axis=1) - miss[:, ~treated].mean(axis=1)).max() < 0.06


def test_replicates_stand_in_for_pools():
    study = simulated(loading=0.2, pool_every=0, n_standards=0, n_replicates=10)
    unmarked = edited(study, samples=study.samples.drop(columns="specimen"))
    assert true_error(corrected(study), study) < 0.7 * true_error(corrected(unmarked), study)


def test_a_frozen_model_brings_a_later_batch_to_the_fitted_level(tmp_path):
    study = simulated(n_batches=4)
    later = study.samples["batch"] == "B4"
    first = corrected(edited(study, study.matrix.loc[:, ~later]))
    first.model.save(tmp_path / "model.json")
    second = peaknorm.apply(tmp_path / "model.json", edited(study, study.matrix.loc[:, later]))
    joined = edited(study, pd.concat([first.matrix, second.matrix], axis=1))
    assert true_error(joined, study) < 1.1 * true_error(corrected(study), study)


def test_a_feature_that_was_stable_is_corrected_in_a_later_batch():
    model = corrected(planted(noise(10))).model
    logs = noise(11, injections=60)
    shift = np.where(np.arange(60)[:, None] < 10, 0.8, 0) + np.outer(
        np.arange(60) >= 50, np.linspace(-1, 1, 60)
    )
    result = peaknorm.apply(model, planted(logs + shift, batches=1))
    miss = np.log(result.matrix.to_numpy()) - 10 - logs
    assert np.sqrt((miss**2).mean(axis=1)).max() < 0.15


def test_a_later_batch_of_treated_samples_alone_keeps_its_change():
    model = corrected(planted(noise(12) + np.sin(np.arange(180) / 30))).model
    logs, samples = noise(13, injections=60), np.arange(60) % 6 != 0
    logs[:10, samples] += 0.7
    result = peaknorm.apply(model, planted(logs + 0.5, batches=1))
    assert np.log(result.matrix.to_numpy())[:10, samples].mean() == pytest.approx(10.7, abs=0.07)


def test_a_lone_later_injection_is_not_moved_to_the_mean():
    study = planted(noise(14) + np.sin(np.arange(180) / 30))
    one = edited(study, study.matrix[["s45"]])
    result = peaknorm.apply(corrected(study, technical_factors=False).model, one)
    assert np.allclose(result.matrix, one.matrix)
    assert says(result, "has one injection")


def test_batches_that_took_turns_on_the_instrument_keep_their_own_levels():
    logs, batch = noise(15), np.arange(180) // 5 % 2
    study = planted(logs + batch)
    result = corrected(edited(study, samples=study.samples.assign(batch=batch)))
    assert (np.log(result.matrix.to_numpy()) - logs).std(axis=1).max() < 0.1


def test_columns_sorted_by_group_are_not_taken_for_the_run_order():
    logs = np.random.default_rng(16).normal(0, 0.2, (30, 60)) + (np.arange(60) >= 30)
    result = corrected(study_of(np.exp(10 + logs)))
    after = np.log(result.matrix.to_numpy())
    assert after[:, 30:].mean() - after[:, :30].mean() == pytest.approx(1, abs=0.05)
    assert says(result, "batch levels only")


def test_too_few_injections_are_refused():
    with pytest.raises(peaknorm.InputError, match="at least 6"):
        corrected(study_of([[100, 200, 300, 400]]))


def recovery(study, treated, **settings):
    """The share of a 1.5-fold change in the first tenth of the features that survives."""
    changed = np.arange(len(study.matrix)) < len(study.matrix) // 10
    samples = (study.samples["sampleType"] == "sample").to_numpy()
    other = edited(study, study.matrix * 1.5 ** np.outer(changed, treated & samples))
    shift = np.log(corrected(other, **settings).matrix / corrected(study, **settings).matrix)
    shift = shift[changed].mean()
    return (shift[treated & samples].mean() - shift[~treated & samples].mean()) / np.log(1.5)


@pytest.mark.parametrize("pool_every", [5, 15])
def test_biology_that_lasts_eight_samples_is_not_taken_for_drift(pool_every):
    study = simulated(n_features=150, pool_every=pool_every, n_replicates=0, changed=0)
    run = np.cumsum(study.samples["sampleType"].to_numpy() == "sample") // 8
    assert recovery(study, np.isin(run, [0, 2, 3, 7, 8, 10, 13])) == pytest.approx(1, abs=0.07)


def test_replicates_side_by_side_are_not_taken_for_drift_without_qcs():
    rng = np.random.default_rng(17)
    truth = np.repeat(rng.normal(0, 0.4, (60, 60)) + rng.normal(0, 0.4, 60), 3, axis=1)
    study = planted(truth + rng.normal(0, 0.03, truth.shape) + 0.5 * (np.arange(180) // 60))
    result = corrected(edited(study, samples=study.samples.assign(sampleType="sample")))
    # Each batch's mean of 20 specimens is uncertain by 0.13, which no method can avoid.
    assert np.median((np.log(result.matrix.to_numpy()) - truth).std(axis=1)) < 0.17


def test_with_qcs_only_no_sample_can_move_the_correction():
    study = simulated(n_replicates=0, missing=0)
    late = np.arange(len(study.samples)) > 70
    assert recovery(study, late, qcs_only=True) == pytest.approx(1, abs=0.005)
    assert true_error(corrected(study, qcs_only=True), study) < 0.6 * true_error(study, study)
    with pytest.raises(peaknorm.InputError, match="pooled QCs"):
        corrected(simulated(pool_every=0), qcs_only=True)


def test_a_declared_group_that_is_run_last_is_kept_whole_without_qcs():
    study = simulated(pool_every=0, n_replicates=0, changed=0)
    late = np.arange(len(study.samples)) > 55
    group = np.where(study.samples["sampleType"] == "sample", np.where(late, "b", "a"), None)
    study = edited(study, samples=study.samples.assign(group=group))
    assert recovery(study, late, design="group") == pytest.approx(1, abs=0.03)


def test_technical_factors_are_held_back_where_they_would_erase_a_change():
    """In noisy features a 1.5-fold block cannot be seen, and pulls a shared factor by a tenth."""
    rng = np.random.default_rng(18)
    spread = np.where(np.arange(180) % 6 == 0, 0.2, 0.8)
    study = planted(rng.normal(size=(60, 180)) * spread + rng.normal(0, 0.6, 180))
    assert findings(corrected(study))["technical_strength"] < 0.5
    assert recovery(study, rng.random(180) < 0.5) > 0.95


def test_strong_effects_do_not_leak_into_unchanged_features():
    """The unchanged features' group differences are those of a perfect instrument, nearly."""
    leaks = []
    for seed in range(6):
        study = simulated(
            seed=seed, n_features=200, n_replicates=0, missing=0, fold_change=3, loading=0.15,
            n_standards=0,
        )  # fmt: skip
        errors = edited(study, corrected(study).matrix / study.tables["truth"])
        treated, controls, truth = logs_by_group(errors, study)
        leaks.append((treated.mean(axis=1) - controls.mean(axis=1))[truth == 0].mean())
    # The groups' chance difference in loading has an SD of 0.15 * 2 / sqrt(108) = 0.029.
    assert np.sqrt(np.mean(np.square(leaks))) < 0.02


def test_a_reference_material_links_batches_that_have_their_own_pools():
    rng, places = np.random.default_rng(19), np.arange(180)
    pools, references = places % 6 == 0, places % 6 == 3
    truth = rng.normal(size=(60, 180)) * np.where(pools | references, 0.04, 0.2)
    own_pools = rng.normal(0, 0.5, (60, 3))[:, places // 60] * pools
    drift = rng.normal(0, 0.3, (60, 3))[:, places // 60] + np.sin(places / 20) / 5
    study = planted(truth + own_pools + drift)
    named = study.samples.assign(specimen=np.where(references, "LTR", None))

    def error(result):
        return np.median((np.log(result.matrix.to_numpy()) - truth)[:, ~pools].std(axis=1))

    linked = corrected(edited(study, samples=named))
    assert says(linked, "linked by the reference material")
    assert error(linked) < 0.04 < 0.15 < error(corrected(study))


def test_a_step_in_the_samples_alone_is_not_removed():
    places = np.arange(180)
    change = np.outer(
        np.random.default_rng(20).normal(0, 0.6, 60), (places > 81) * (places % 6 > 0)
    )
    result = corrected(planted(noise(20) + change))
    assert findings(result)["steps_before"] == []
    assert (np.log(result.matrix.to_numpy()) - noise(20) - change).std(axis=1).mean() < 0.03


def test_a_model_saved_by_the_first_release_gives_nearly_what_it_gave_then():
    """The stored model was fitted on batches B1 and B2, and corrected.tsv is its output."""
    stored = ROOT / "tests" / "core" / "stored" / "gp-drift"
    study = simulated(
        n_features=24, n_standards=3, samples_per_batch=24, pool_every=4, n_blanks=0,
        n_replicates=0, loading=0.12, seed=5,
    )  # fmt: skip
    then = pd.read_csv(stored / "corrected.tsv", sep="\t", index_col=0)
    later = study.samples["batch"] == "B3"
    parts = [edited(study, study.matrix.loc[:, at]) for at in (~later, later)]
    now = pd.concat([peaknorm.apply(stored / "model.json", part).matrix for part in parts], axis=1)
    moved, corrected_by = (
        np.log(table / then).abs().stack().mean() for table in (now, study.matrix)
    )
    assert moved < 0.05 < 0.15 < corrected_by
    assert true_error(edited(study, now), study) < 1.1 * true_error(edited(study, then), study)
