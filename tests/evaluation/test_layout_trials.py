"""Changes that follow the run: the trials must see what a method does to them, and say so."""

import json

import numpy as np
import pandas as pd
import pytest
from support import edited, simulated

import peaknorm
from peaknorm.inspection.survey import Survey
from peaknorm.trials import judging
from peaknorm.trials.holdout import QUICK, Holdout
from peaknorm.trials.limits import Finding

RUN = ["sampleType", "injectionOrder", "batch"]
QUICK_ONES = ["gp-drift", "serrf", "dilution"]
# Subtracts the mean of the samples within three places, and so any change that lasts longer.
SMOOTHER = """
def run(study):
    order, y = study.roles.order, study.values
    near = (np.abs(order[:, None] - order) <= 3) & (order[:, None] != order)
    level = np.nan_to_num(y) @ near / np.maximum(~np.isnan(y) @ near.astype(float), 1)
    return y - level + np.nanmean(y, axis=1, keepdims=True)
"""


def plain(**settings):
    """No real change, and a sample table that tells only of the run."""
    study = simulated(
        **{"changed": 0, "missing": 0, "n_replicates": 0, "n_features": 120} | settings
    )
    return edited(study, samples=study.samples[RUN], features=study.features[["internalStandard"]])


def controls_first(study, column="class"):
    """The later half of the samples have twice as much of 15 features. `column` says so."""
    table = study.samples.copy()
    run = table[table["sampleType"] == "sample"].sort_values("injectionOrder").index
    groups = pd.Series(np.where(np.arange(len(run)) < len(run) // 2, "control", "case"), run)
    changed = study.features.index[study.features["internalStandard"] == 0][:15]
    matrix = study.matrix.copy()
    matrix.loc[changed, groups.index[groups == "case"]] *= 2

    def kept(result, unchanged):
        shift = np.log2(result.matrix / unchanged.matrix).loc[changed, run].mean()
        return shift[groups == "case"].mean() - shift[groups == "control"].mean()

    if column:
        table[column] = groups
    return edited(study, matrix, table), edited(study, samples=table), kept


def recoveries(evaluation):
    return {one.arrangement.kind: one.share for one in evaluation.trials.standing.recoveries}


@pytest.mark.parametrize("method", ["batch-median", "combat"])
@pytest.mark.parametrize("column", ["class", None])
def test_erasing_a_sorted_change_is_never_good(method, column):
    study, unchanged, kept = controls_first(plain(n_batches=4), column)
    result = peaknorm.normalize(study, method)
    truly_kept = kept(result, peaknorm.normalize(unchanged, method))
    found = peaknorm.evaluate(study, result)
    assert truly_kept < 0.2
    assert recoveries(found)["groups" if column else "batches"] == pytest.approx(
        truly_kept, abs=0.1
    )
    assert recoveries(found)["random"] > 0.9
    assert found.verdict.level == ("bad" if column else "caution")
    assert ("'class'" if column else "between batches") in found.verdict.headline


def test_a_change_in_runs_of_neighbours_is_tried(install):
    install(SMOOTHER, works_on="log", needs={"order": {"required": True}})
    study = simulated(n_replicates=0, drift=0.6)
    found = peaknorm.evaluate(study, peaknorm.normalize(study, "toy"))
    assert recoveries(found)["random"] > 0.85 > 0.5 > recoveries(found)["runs"]
    assert found.verdict.level != "good"
    assert "in runs of 8 neighbouring samples" in str(found.verdict)


def test_the_batch_trial_counts_unless_the_groups_are_spread_evenly():
    study = simulated(drift=0, batch_effect=0.5, n_batches=2, samples_per_batch=120, n_replicates=0)
    shown = peaknorm.evaluate(study, peaknorm.normalize(study, "batch-median")).verdict
    assert shown.level == "good"
    assert "does not count, since 'class' is spread evenly" in shown.reasons[1]
    study = edited(study, samples=study.samples[RUN])
    assert (
        peaknorm.evaluate(study, peaknorm.normalize(study, "batch-median")).verdict.level != "good"
    )


def test_the_batch_trial_is_still_reported_where_specimens_cross_the_batches():
    study = plain(n_batches=2)
    samples = study.samples[study.samples["sampleType"] == "sample"]
    specimen = "P" + samples.groupby("batch").cumcount().astype(str)
    study = edited(study, samples=study.samples.assign(specimen=specimen))
    result = peaknorm.normalize(study, "batch-median")
    trials = peaknorm.evaluate(study, result, replicates="specimen").trials
    (trial,) = (one for one in trials.standing.recoveries if one.arrangement.kind == "batches")
    assert trial.share < 0.5
    assert not trial.arrangement.is_decisive


def test_a_reference_material_is_in_no_group_and_replicates_are_in_one():
    study = simulated(n_replicates=12)
    table = study.samples.copy()
    single = table.index[(table["sampleType"] == "sample") & ~table["specimen"].duplicated(False)]
    table.loc[single[::4], "specimen"] = "plasma X"
    survey = Survey.of(edited(study, samples=table), {}, "compare")
    plantings = Holdout.of(survey, QUICK, survey.layouts).plantings
    assert len({planting.arrangement for planting in plantings}) == 3
    for planting in plantings:
        amounts = pd.Series(planting.amounts, table.index)
        assert (
            amounts[(table["specimen"] == "plasma X") | (table["sampleType"] != "sample")]
            .isna()
            .all()
        )
        assert amounts.groupby(table["specimen"]).nunique().max() == 1


def test_a_quantity_is_planted_in_proportion_so_that_a_design_can_keep_it():
    study = plain()
    table = study.samples.copy()
    age = table["injectionOrder"] / 4 + np.random.default_rng(0).normal(40, 6, len(table))
    study = edited(study, samples=table.assign(age=age.where(table["sampleType"] == "sample")))
    told, untold = (
        recoveries(peaknorm.evaluate(study, peaknorm.normalize(study, "combat", **options)))
        for options in ({"design": "age"}, {})
    )
    assert told["groups"] == pytest.approx(1, abs=0.08)
    assert untold["groups"] < 0.5


def test_compare_puts_what_erases_the_groups_after_no_correction():
    study, *_ = controls_first(plain(drift=0, batch_effect=1.5, n_batches=3))
    found = peaknorm.compare(study, candidates=["batch-median"])
    assert (
        found.ranking.loc["batch-median", "noise"]
        < 0.5 * found.ranking.loc["no correction", "noise"]
    )
    assert list(found.ranking.index) == ["no correction", "batch-median"]
    assert "between the groups of 'class'" in found.ranking.loc["batch-median", "remarks"]
    assert "not told to protect 'class'" in str(found.verdict)


@pytest.mark.parametrize("batches", [2, 3])
def test_auto_keeps_a_sorted_change_and_its_recipe_does_too(cli, tmp_path, batches):
    study, unchanged, kept = controls_first(plain(n_batches=batches), "diagnosis")
    study.write(tmp_path / "study")
    assert cli("auto", tmp_path / "study", "--skip", "serrf", "-o", tmp_path / "out").exit_code == 0
    recipe = tmp_path / "out" / "recipe.yaml"
    result = peaknorm.run_recipe(recipe, study)
    assert result.provenance
    np.testing.assert_allclose(result.matrix, peaknorm.read(tmp_path / "out").matrix, rtol=1e-6)
    assert kept(result, peaknorm.run_recipe(recipe, unchanged)) == pytest.approx(1, abs=0.1)
    assert (
        "'diagnosis'" in json.loads((tmp_path / "out" / "verdict.json").read_text())["reasons"][0]
    )


def test_auto_rules_out_a_default_whose_manifest_hides_that_it_erases(install):
    needs, claim = {"order": {"required": True}}, {"along": []}
    install(
        SMOOTHER, works_on="log", needs=needs, selection={"auto": "default"}, fits_samples=claim
    )
    study, *_ = controls_first(plain(drift=0.6))
    result = peaknorm.auto(study, skip=[*QUICK_ONES, "batch-median"])
    assert [step["method"] for step in result.provenance] == ["qc-loess"]
    assert "toy, was ruled out" in result.notes[-1]


def test_auto_prefers_a_rival_that_passes_for_about_the_same_noise(install):
    code = """
def run(study):
    y = study.values.copy()
    for batch in study.roles.batches():
        y[:, batch] -= np.nanmean(y[:, batch], axis=1, keepdims=True)
    return y + np.nanmean(study.values, axis=1, keepdims=True)
"""
    install(
        code, works_on="log", needs={"batch": {"required": True}}, selection={"auto": "default"}
    )
    skip = [*QUICK_ONES, "batch-median", "combat", "pqn"]
    result = peaknorm.auto(plain(drift=0.1, batch_effect=0.5, loading=0, hidden=0), skip=skip)
    assert [step["method"] for step in result.provenance] == ["qc-loess"]
    assert "than toy, which erases" in result.notes[-1]


def test_with_no_qcs_the_batches_are_still_corrected_and_the_risk_is_named():
    result = peaknorm.auto(plain(pool_every=0, batch_effect=0.6, drift=0, loading=0, hidden=0))
    assert result.provenance
    assert result.verdict.level == "caution"
    assert "between batches" in result.verdict.headline
    assert "name their column with --design." in str(result.verdict)


def test_groups_that_chance_has_spread_unevenly_are_protected():
    study = plain(pool_every=0, batch_effect=0.6, n_batches=4, samples_per_batch=8)
    cases = [6, 2, 6, 2]
    table = study.samples[study.samples["sampleType"] == "sample"].sort_values("injectionOrder")
    table["class"] = ["case" if n < cases[b] else "control" for b in range(4) for n in range(8)]
    study = edited(study, study.matrix[table.index], table.drop(columns="injectionOrder"))
    result = peaknorm.auto(study, skip="gp-drift")
    assert result.provenance[0]["options"]["design"] == ["class"]
    assert "A trial showed 'class' to be at risk" in result.verdict.reasons[0]


def test_auto_compare_and_evaluate_agree():
    study = simulated(n_replicates=30)
    result = peaknorm.auto(study, skip=[*QUICK_ONES, "batch-median"])
    evaluated = peaknorm.evaluate(study, result).verdict
    compared = peaknorm.compare(study, candidates="qc-loess").verdict
    assert result.verdict.level == evaluated.level == compared.level == "good"
    assert result.verdict.reasons[1:] == evaluated.reasons[:2]
    assert compared.reasons[1] == evaluated.reasons[1]


def test_the_replay_uses_the_recorded_settings_and_not_the_evaluations_design():
    study, *_ = controls_first(plain(n_batches=3))
    on_qcs, on_samples = (
        peaknorm.evaluate(study, peaknorm.normalize(study, "qc-loess", reference=reference))
        for reference in ("pools", "samples")
    )
    assert recoveries(on_samples)["groups"] < 0.3 < 0.99 < recoveries(on_qcs)["groups"]
    untold = peaknorm.evaluate(study, peaknorm.normalize(study, "combat"), design="class")
    assert recoveries(untold)["groups"] < 0.6


def test_steps_that_name_columns_or_drop_features_are_replayed():
    study = simulated(missing=0.1)
    amount = np.random.default_rng(0).lognormal(0, 0.05, len(study.samples))
    study = edited(study, samples=study.samples.assign(amount=amount))
    steps = [
        {"method": "qc-loess"},
        {"method": "filter"},
        {"method": "by-column", "parameters": {"column": "amount"}},
        {"method": "single-is", "parameters": {"standard": "IS2"}},
        {"method": "transform"},
    ]
    found = peaknorm.evaluate(study, peaknorm.run_recipe({"steps": steps}, study))
    assert recoveries(found)["random"] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"version": "0.0.1"}, "another version of qc-loess"),
        ({"method": "gone"}, "not installed"),
        ({"method": "l2", "parameters": {}}, "gave a different table"),
    ],
)
def test_a_record_that_cannot_be_repeated_earns_no_trials(edit, words):
    study = plain()
    result = peaknorm.normalize(study, "qc-loess")
    result.provenance[0] |= edit
    verdict = peaknorm.evaluate(study, result).verdict
    assert verdict.level == "caution"
    assert words in verdict.reasons[1]


def test_another_tools_table_is_held_against_the_qcs():
    study, *_ = controls_first(plain(n_batches=4, pool_every=3))
    erased, whole = (
        peaknorm.evaluate(study, peaknorm.normalize(study, method).matrix)
        for method in ("batch-median", "qc-loess")
    )
    assert erased.verdict.level == "bad"
    assert erased.group_differences[0].share == pytest.approx(0, abs=0.25)
    assert whole.group_differences[0].share == pytest.approx(1, abs=0.1)


def test_biology_is_not_said_to_be_kept_with_nothing_to_show_it():
    study, *_ = controls_first(plain(drift=0, batch_effect=0.5, n_batches=4), column=None)
    bare = peaknorm.normalize(study, "batch-median").matrix
    verdict = peaknorm.evaluate(study, bare, not_used="pools").verdict
    assert verdict.headline == (
        "The correction removed noise, but whether the biology was kept could not be tested."
    )


def test_removing_dilution_is_no_loss_of_biology():
    study = simulated(loading=0.5, biology=0.15, n_features=200)
    recipe = {"steps": [{"method": "qc-loess"}, {"method": "single-is"}]}
    found = peaknorm.evaluate(study, peaknorm.run_recipe(recipe, study))
    assert found.figures("spread_kept")[1] < 0.8
    noise, biology, _ = found.findings
    assert noise.level == biology.level == "good"


def test_qcs_of_different_pools_are_compared_only_inside_batches():
    study = plain(drift=0, batch_effect=0, loading=0, hidden=0, noise=0.1)
    matrix, table = study.matrix.copy(), study.samples
    rng = np.random.default_rng(0)
    for _, qcs in table[table["sampleType"] == "pool"].groupby("batch"):
        matrix[qcs.index] *= rng.lognormal(0, 0.6, (len(matrix), 1))
    ranking = peaknorm.compare(edited(study, matrix), candidates="batch-median").ranking
    assert ranking.loc["no correction", "held_out_rsd"] == pytest.approx(0.1, rel=0.15)


def test_a_headline_says_that_noise_was_removed_only_if_it_was():
    little = Finding("n", "caution", judging.LITTLE_REMOVED)
    left = Finding("o", "caution", "the samples still vary with batch")
    verdict = judging.verdict_of(little, Finding("b"), [Finding("aside"), left])
    assert verdict.headline == (
        "The correction removed little or no noise, and the samples still vary with batch."
    )
    assert verdict.reasons == ("n", "b", "o")


def test_a_few_wild_features_are_not_called_invented_differences(install):
    code = """
def run(study):
    y = study.values.copy()
    y[7] += 3 * study.roles.design.matrix[:, study.roles.design.tested].sum(axis=1)
    return y
"""
    install(code, works_on="log", needs={"design": {"required": True}})
    row = peaknorm.compare(simulated(changed=0), candidates="toy", design="class").ranking.loc[
        "toy"
    ]
    assert row["inflation"] > 1.25
    assert "invents" not in str(row["remarks"])
