import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import EXAMPLE, edited, simulated, study_of, true_error

import peaknorm

QUIET = dict.fromkeys(("drift", "batch_effect", "loading", "hidden"), 0)
SLOW = ["serrf"]
# Its manifest asks to be the default, and it does nothing.
PRETENDER = {"id": "a-pretender", "selection": {"auto": "default"}}


def steps(result):
    return [step["method"] for step in result.provenance]


def test_the_recipe_repeats_the_result_exactly(cli, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    done = cli("auto", EXAMPLE, "--design", "class", "--seed", 7, "-o", first)
    assert done.exit_code == 0
    assert cli("recipe", first / "recipe.yaml", EXAMPLE, "-o", second).exit_code == 0
    for path in second.iterdir():
        assert path.read_bytes() == (first / path.name).read_bytes()
    assert "Method: gp-drift" in done.stdout
    assert "What was chosen, and why" in (first / "report.html").read_text()
    assert (first / "report.pdf").read_bytes().startswith(b"%PDF")


def test_each_output_can_go_to_its_own_place(cli, tmp_path):
    places = {name: tmp_path / name for name in ("matrix", "ranking", "recipe")}
    options = [word for name, path in places.items() for word in (f"--out-{name}", path)]
    assert cli("auto", EXAMPLE, "--skip", "serrf", *options).exit_code == 0
    assert set(tmp_path.iterdir()) == set(places.values())
    assert "\nno correction\t" in places["ranking"].read_text()


def test_it_removes_most_of_the_error_and_drops_and_fills_nothing():
    study = simulated(missing=0.2)
    result = peaknorm.auto(study, skip=SLOW)
    assert true_error(result, study) < 0.5 * true_error(study, study)
    pd.testing.assert_frame_equal(result.matrix.isna(), study.matrix.isna())


def test_a_clean_study_is_left_alone(cli, tmp_path):
    study = simulated(**QUIET)
    study.write(tmp_path / "study")
    done = cli("auto", tmp_path / "study", "--skip", "serrf", "-o", tmp_path / "out")
    assert "left as it is" in done.stdout
    assert "steps: []" in (tmp_path / "out" / "recipe.yaml").read_text()
    assert "No correction was applied" in (tmp_path / "out" / "report.html").read_text()
    pd.testing.assert_frame_equal(peaknorm.read(tmp_path / "out").matrix, study.matrix)


def test_clear_evidence_replaces_the_default():
    """Nothing but a drift inside batches: the default, here a batch correction, cannot help."""
    study = simulated(drift=0.6, n_replicates=12)
    result = peaknorm.auto(study, skip=["gp-drift", "serrf", "qc-loess"], candidates="qc-spline")
    assert steps(result)[0] == "qc-spline"
    assert "better than batch-median" in result.notes[-1]


def test_thin_evidence_does_not(install):
    """The default here has no fault, and leaves half of the drift."""
    code = """
def run(study):
    y, order, qcs = study.values.copy(), study.roles.order, study.roles.pools
    for row in y:
        seen = qcs & ~np.isnan(row)
        turn = np.argsort(order[seen])
        row -= (np.interp(order, order[seen][turn], row[seen][turn]) - row[seen].mean()) / 2
    return y
"""
    needs = {"qc": {"required": True}, "order": {"required": True}}
    install(code, works_on="log", needs=needs, selection={"auto": "default"})
    study = simulated(drift=0.6, n_replicates=0, n_batches=2, samples_per_batch=20)
    skip = ["gp-drift", "serrf", "batch-median", "combat", "pqn"]
    result = peaknorm.auto(study, skip=skip)
    assert result.tables["ranking"].index[0] == "qc-loess"
    assert steps(result) == ["toy"]
    assert "Too few injections could be held out" in result.notes[-1]


def test_only_methods_that_ask_are_tried_and_none_displaces_the_default(install):
    install(**PRETENDER)
    install(id="bystander")
    result = peaknorm.auto(simulated(pool_every=0, n_replicates=0))
    assert steps(result) == ["gp-drift"]
    tried = set(result.tables["ranking"].index)
    assert "a-pretender" in tried
    assert not tried & {"bystander", "iswsvr"}


def fold_changes(result, study):
    logs, groups = np.log(result.matrix), study.samples["class"]
    change = logs.loc[:, groups == "treated"].mean(axis=1)
    change -= logs.loc[:, groups == "control"].mean(axis=1)
    truth = np.log(study.features["trueFoldChange"])
    return (change / truth)[truth != 0].mean()


@pytest.mark.parametrize("source", ["batch", "order"])
def test_fold_changes_survive_partial_confounding(source):
    study = simulated(n_features=150, confounding=0.4, confounded_with=source, missing=0)
    result = peaknorm.auto(study, skip=SLOW)
    assert fold_changes(result, study) == pytest.approx(1, abs=0.1)
    assert any("'class' is partly confounded with batch" in text for text in result.warnings)


def test_groups_that_are_the_batches():
    settings = {"n_batches": 2, "confounding": 1, "n_replicates": 0, "missing": 0}
    study = simulated(n_features=150, **settings)
    result = peaknorm.auto(study, design="class", skip=SLOW)
    assert any("fully confounded with batch" in text for text in result.warnings)
    assert true_error(result, study) < 0.6 * true_error(study, study)
    assert fold_changes(result, study) == pytest.approx(1, abs=0.15)
    without_pools = peaknorm.auto(simulated(pool_every=0, **settings), design="class")
    assert steps(without_pools) == []
    assert "no correction can tell it from technical variation" in without_pools.notes[-1]


def test_a_t_test_keeps_its_false_positive_rate():
    alarms = []
    for seed in range(4):
        study = simulated(seed=seed, n_features=200, changed=0, n_replicates=0, missing=0)
        logs, groups = np.log(peaknorm.auto(study, skip=SLOW).matrix), study.samples["class"]
        sides = (logs.loc[:, groups == name] for name in ("control", "treated"))
        alarms.append(np.mean(stats.ttest_ind(*sides, axis=1).pvalue < 0.05))
    assert 0.02 < np.mean(alarms) < 0.08


def test_logged_input_comes_back_logged():
    study = simulated()
    logged = peaknorm.auto(edited(study, np.log2(study.matrix)), scale="log2", skip=SLOW)
    assert logged.scale == "log2"
    np.testing.assert_allclose(2**logged.matrix, peaknorm.auto(study, skip=SLOW).matrix, rtol=1e-6)


def test_a_fault_of_the_chosen_method_is_a_warning(install):
    code = """
def run(study):
    y = study.values.copy()
    for batch in study.roles.batches():
        y[:, batch] -= np.nanmean(y[:, batch], axis=1, keepdims=True)
    return 0.8 * y + np.nanmean(study.values, axis=1, keepdims=True)
"""
    install(code, works_on="log", needs={"batch": {"required": True}})
    others = [name for name in peaknorm.methods() if name != "toy"]
    study = simulated(pool_every=0, n_replicates=0, batch_effect=1)
    study = edited(study, samples=study.samples[["sampleType", "batch"]])
    result = peaknorm.auto(study, candidates="toy", skip=others)
    assert result.warnings[0].startswith("Doubt about toy: It erases 2")
    assert result.verdict.level == "caution"


def test_a_study_too_small_to_judge_is_left_alone(cli, tmp_path):
    study = study_of([[100, 200], [900, 700]])
    study.write(tmp_path / "study")
    done = cli("auto", tmp_path / "study", "-o", tmp_path / "out")
    assert "fewer than 4 study samples" in done.stdout
    pd.testing.assert_frame_equal(peaknorm.read(tmp_path / "out").matrix, study.matrix)


def test_dilution_is_removed_where_specimens_differ_in_it_and_only_there():
    study = simulated(n_features=150, n_replicates=0, loading=0, hidden=0)
    is_sample = study.samples["sampleType"] == "sample"
    amounts = np.exp(np.random.default_rng(0).normal(0, 0.4, len(is_sample)) * is_sample)
    matrix = study.matrix.copy()
    matrix[study.features["internalStandard"] == 0] *= amounts
    diluted = edited(study, matrix)
    skip = [*SLOW, "gp-drift", "batch-median"]
    result = peaknorm.auto(diluted, design="class", skip=skip)
    assert steps(result) == ["qc-loess", "dilution"]
    assert true_error(result, study) < 0.5 * true_error(diluted, study)
    assert result.verdict.level == "good"
    assert steps(peaknorm.auto(study, design="class", skip=skip)) == ["qc-loess"]
    assert steps(peaknorm.auto(diluted, skip=[*skip, "dilution"])) == ["qc-loess"]
