"""Whole evaluations: honest corrections, cheats, and other tools' output."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from support import edited, simulated, study_of

import peaknorm
from peaknorm import InputError


@pytest.fixture(scope="module")
def study():
    return simulated()


@pytest.fixture(scope="module")
def corrected(study):
    return peaknorm.normalize(study, "qc-loess")


@pytest.fixture(scope="module")
def honest(study, corrected):
    return peaknorm.evaluate(study, corrected, design="class")


def of_type(study, kind):
    return study.samples.index[study.samples["sampleType"] == kind]


def test_an_honest_correction_is_good_and_its_pools_are_no_evidence(study, corrected, honest):
    pools = corrected.matrix.loc[study.features["internalStandard"] == 0, of_type(study, "pool")]
    row = honest.metrics.loc["pool_rsd"]
    assert row["after"] == pytest.approx((pools.std(axis=1) / pools.mean(axis=1)).median())
    assert row["basis"] == "fitted"
    assert honest.verdict.level == "good"
    assert "replicates" in honest.verdict.reasons[0]
    assert "no evidence" in str(honest.verdict)


def test_the_truth_has_no_noise_and_all_the_biology(study):
    after = peaknorm.evaluate(study, study.tables["truth"], design="class").metrics["after"]
    assert after[["pool_rsd", "replicate_rsd", "standard_rsd"]].max() < 1e-6
    assert after[["spread_kept", "effects_kept"]].tolist() == pytest.approx([1, 1], abs=0.06)
    assert after["true_positives"] == 15


def test_fold_change_error_averages_replicates_first(study, corrected, honest):
    table = study.samples.dropna(subset="class")
    logs = np.log2(corrected.matrix[table.index].T)
    means = logs.groupby([table["class"], table["specimen"]]).mean().groupby(level=0).mean()
    miss = means.loc["treated"] - means.loc["control"] - np.log2(study.features["trueFoldChange"])
    expected = np.sqrt((miss[study.features["internalStandard"] == 0] ** 2).mean())
    assert honest.metrics.loc["fold_change_error", "after"] == pytest.approx(expected)
    flipped = edited(study, samples=study.samples.replace({"class": {"treated": "case"}}))
    again = peaknorm.evaluate(flipped, corrected, design="class")
    assert again.metrics.loc["fold_change_error", "after"] == pytest.approx(expected)


def constant_pools(study):
    matrix, pools = study.matrix.copy(), of_type(study, "pool")
    matrix[pools] = np.tile(matrix[pools].median(axis=1).to_numpy()[:, None], len(pools))
    return matrix


def shrunk(study, share=0.3):
    pool = study.matrix[of_type(study, "pool")].median(axis=1)
    return (study.matrix.div(pool, axis=0) ** share).mul(pool, axis=0)


def group_means(study):
    logs = np.log(study.matrix.T)
    return np.exp(logs.groupby(study.samples["class"].fillna("none")).transform("mean")).T


@pytest.mark.parametrize(
    ("cheat", "level", "words"),
    [
        (constant_pools, "caution", "little or no noise"),
        (shrunk, "bad", "erased"),
        (lambda study: shrunk(study, 0), "bad", "erased"),
        (lambda study: shrunk(study, 0.82), "caution", "shrank along with the noise"),
        (group_means, "bad", "erased"),
    ],
)
@pytest.mark.parametrize("design", ["class", None])
def test_cheats_are_seen_through(study, cheat, level, words, design):
    verdict = peaknorm.evaluate(study, cheat(study), design=design, not_used="replicates").verdict
    assert verdict.level == level
    assert words in verdict.headline


def test_shrinking_improves_none_of_norevas_criteria(study):
    table = peaknorm.evaluate(study, shrunk(study), design="class").metrics
    table = table[table["family"] == "noreva"]
    gain = (table["after"] - table["before"]) * np.where(table["better"] == "higher", 1, -1)
    assert len(gain) == 5
    assert gain.max() < 1e-9


def test_added_noise_is_bad(study):
    noisy = study.matrix * np.random.default_rng(0).lognormal(0, 0.3, study.matrix.shape)
    verdict = peaknorm.evaluate(study, noisy, not_used="pools").verdict
    assert (verdict.level, verdict.headline) == ("bad", "The correction added noise.")


def test_drift_put_into_a_feature_or_into_blanks_is_found(study, corrected):
    matrix = corrected.matrix.copy()
    matrix.loc["M07"] *= np.exp(np.linspace(0, 6, matrix.shape[1]))
    matrix[of_type(study, "blank")] *= [1, 5, 25]
    found = peaknorm.evaluate(study, matrix)
    assert found.tables["feature_noise"].query("harmed == 1").index.tolist() == ["M07"]
    assert "blanks rose" in str(found.verdict)


def test_a_stranger_may_have_fitted_anything(study, corrected):
    found = peaknorm.evaluate(study, corrected.matrix)
    assert set(found.metrics.loc[["pool_rsd", "replicate_rsd"], "basis"]) == {"maybe fitted"}
    assert "Nothing independent" in found.verdict.headline
    assert peaknorm.evaluate(study, corrected.matrix, not_used="replicates").verdict.level == "good"
    held = found.with_held_out(0.25, 0.08)
    assert held.verdict.level == "good"
    assert "held-out QCs fell from 25% to 8.0%" in held.verdict.reasons[0]


def test_a_provenance_that_does_not_fit_is_not_believed(study):
    result = peaknorm.normalize(study, "batch-median")
    assert peaknorm.evaluate(study, result).metrics.loc["pool_rsd", "basis"] == "independent"
    result.matrix = constant_pools(result)
    found = peaknorm.evaluate(study, result)
    assert found.metrics.loc["pool_rsd", "basis"] == "maybe fitted"
    assert "do not lead from BEFORE to AFTER" in found.warnings[0]


def test_a_step_before_both_tables_still_counts(corrected):
    found = peaknorm.evaluate(corrected, peaknorm.normalize(corrected, "batch-median"))
    assert found.metrics.loc["pool_rsd", "basis"] == "fitted"


def test_the_design_of_the_correction_is_taken_over_and_earns_no_credit(study):
    found = peaknorm.evaluate(study, peaknorm.normalize(study, "combat", design="class"))
    assert found.metrics.loc["auc", "basis"] == "fitted"
    assert any("was given the design" in finding.text for finding in found.findings[2])


@pytest.mark.parametrize(
    "disguise",
    [
        np.log2,
        np.log10,
        lambda matrix: np.log(matrix / 1e5),
        lambda matrix: matrix / 1e6,
        lambda matrix: matrix.div(matrix.median(axis=1), axis=0),
        lambda matrix: matrix.iloc[::-1, ::-1].T,
        lambda matrix: matrix.add_suffix(".mzML").fillna(1e4),
    ],
)
def test_another_tools_habits_change_no_figure(study, corrected, honest, disguise):
    found = peaknorm.evaluate(study, disguise(corrected.matrix), design="class")
    sides = ["before", "after"]
    of_tables = honest.metrics.drop(index="held_out_rsd")
    pd.testing.assert_frame_equal(found.metrics[sides], of_tables[sides], atol=1e-6)


@pytest.mark.parametrize(
    "rescale", [np.sqrt, lambda m: np.log(m).sub(np.log(m).mean(axis=1), axis=0)]
)
def test_values_with_no_unit_give_no_rsd(study, corrected, rescale):
    found = peaknorm.evaluate(study, rescale(corrected.matrix), design="class")
    assert not {"pool_rsd", "spread_kept", "fold_change_error"} & set(found.metrics.index)
    assert found.metrics.loc["batch_variance", "after"] < 0.02
    assert found.verdict.level == "caution"


def test_dropping_the_noisy_features_earns_nothing(study, honest):
    quiet = honest.tables["feature_noise"]["pool_rsd_before"].nsmallest(30).index
    found = peaknorm.evaluate(study, study.matrix.loc[quiet].drop(columns=of_type(study, "blank")))
    assert found.metrics["after"].tolist() == pytest.approx(found.metrics["before"].tolist())
    assert found.verdict.headline == "Nothing was corrected."


def test_negative_results_are_counted(study, corrected):
    matrix = corrected.matrix.copy()
    matrix.loc["IS1", matrix.columns[5:8]] = -10
    assert "in place of 3 measured values" in peaknorm.evaluate(study, matrix).warnings[0]


def test_failed_injections_are_named_and_weigh_nothing(study, corrected, honest):
    table = study.samples
    names = [
        of_type(study, "pool")[3],
        table.index[table["specimen"].dropna().duplicated().reindex(table.index, fill_value=False)][
            0
        ],
    ]
    before, after = study.matrix.copy(), corrected.matrix.copy()
    before[names] /= 50
    after[names] /= 50
    found = peaknorm.evaluate(edited(study, before), after)
    assert all(name in " ".join(found.warnings) for name in names)
    for name in ("pool_rsd", "replicate_rsd"):
        assert found.figures(name) == pytest.approx(honest.figures(name), rel=0.15)


def test_centring_confounded_batches_is_caught():
    study = simulated(confounding=0.5)
    found = peaknorm.evaluate(study, peaknorm.normalize(study, "batch-median"), design="class")
    assert found.verdict.level != "good"
    assert found.metrics.loc["effects_kept", "after"] < 0.6


def test_positive_controls_and_a_second_platform(study, corrected):
    changed = study.features.index[study.features["trueFoldChange"] != 1]
    second = study.tables["truth"].iloc[:40, 10:]
    table = peaknorm.evaluate(
        study, corrected, design="class", positive_controls=[*changed], second_platform=second
    ).metrics
    assert table.loc["positive_control_rank", "after"] == 8
    samples = second.columns.intersection(of_type(study, "sample"))
    expected = np.log(corrected.matrix.iloc[:40][samples]).corrwith(np.log(second[samples]), axis=1)
    assert table.loc["platform_correlation", "after"] == pytest.approx(expected.median())
    assert table.loc["platform_effects", "after"] > table.loc["platform_effects", "before"]


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda m: m.add_prefix("other"), {}, "no injection id in common"),
        (lambda m: m.iloc[:, :3], {}, "share 1 study sample"),
        (lambda m: m * np.nan, {}, "No feature has 3 values"),
        (lambda m: m, {"after_scale": "log2"}, "look like intensities"),
        (lambda m: m, {"not_used": "pool"}, "Did you mean 'pools'"),
        (lambda m: m, {"design": "clas"}, "no column 'clas'"),
        (lambda m: m, {"true_fold_change": "trueFoldChange"}, "without two groups"),
        (lambda m: m.to_numpy(), {}, "not a study"),
    ],
)
def test_refusals(study, change, options, words):
    with pytest.raises(InputError, match=words):
        peaknorm.evaluate(study, change(study.matrix), **options)


def test_a_faulty_column_that_nobody_named_is_only_warned_of():
    study = study_of([[1e3, 2e3, 4e3, 3e3]], injectionOrder=[1, 2, None, 4])
    found = peaknorm.evaluate(study, study.matrix**1.1)
    assert "could not be used" in found.warnings[0]
    assert "order_correlation" not in found.metrics.index


@pytest.mark.parametrize("shape", [(6000, 12), (12, 6000)])
def test_no_square_matrix_is_formed(shape):
    values = np.random.default_rng(0).lognormal(10, 0.3, shape)
    study = study_of(values, group=np.arange(shape[1]) % 2)
    after = study.matrix**1.1
    tracemalloc.start()
    try:
        peaknorm.evaluate(study, after, design="group")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 6000**2 * 8 / 4


def test_ruv_random_beats_the_single_standard_on_multisite(shared):
    study = peaknorm.read(shared / "data" / "multisite")
    ruv, single = (
        peaknorm.evaluate(study, peaknorm.normalize(study, method), design="class").metrics["after"]
        for method in ("ruv-random", "single-is")
    )
    assert ruv["fold_change_error"] < single["fold_change_error"]
    assert ruv["misclassified_features"] <= single["misclassified_features"]


def test_a_class_for_pools_and_blanks_is_no_group(study, corrected, honest):
    table = study.samples.astype({"age": object})
    for column in ("class", "age"):
        table.loc[table["sampleType"] != "sample", column] = "QC"
    found = peaknorm.evaluate(edited(study, samples=table), corrected, design="class")
    pd.testing.assert_frame_equal(found.metrics, honest.metrics)
    by_age = peaknorm.evaluate(edited(study, samples=table), corrected, design="age")
    assert set(by_age.tables["feature_tests"]["contrast"]) == {"for each unit of age"}


def test_fitted_pools_that_get_worse_do_count(study, corrected):
    matrix, pools = corrected.matrix.copy(), of_type(study, "pool")
    matrix[pools] *= np.random.default_rng(0).lognormal(0, 0.5, matrix[pools].shape)
    verdict = peaknorm.evaluate(study, matrix, not_used="replicates").verdict
    assert (verdict.level, verdict.headline) == (
        "caution",
        "The correction removed noise, but the QCs agree less than before.",
    )


def test_two_scaled_tables_are_compared_without_units(study):
    scaled = edited(study, study.matrix - 1e4, scale="other")
    found = peaknorm.evaluate(scaled, scaled.matrix / 1e3)
    before, after = found.figures("d_ratio")
    assert after == pytest.approx(before)
    assert not found.tables["feature_noise"].columns.str.contains("rsd").any()
