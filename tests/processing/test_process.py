"""process, against planted truth and numbers worked by hand."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from support import edited, simulated

import peaknorm
from peaknorm.data import assays
from peaknorm.tools.cli import cli

SMALL = {"n_features": 30, "n_batches": 2, "samples_per_batch": 24, "pool_every": 4}
FAST = {"jobs": 1, "skip": ["gp-drift", "dilution"]}


def of_type(study, kind):
    return study.samples.index[study.samples["sampleType"] == kind]


def spoiled(seed):
    """A censored study with contaminants, rare and noisy features, and three failed injections."""
    study = simulated(n_features=205, n_blanks=2, missing=0.1, seed=seed)
    rng, matrix = np.random.default_rng(seed), study.matrix.copy()
    samples, qcs, blanks = (of_type(study, kind) for kind in ("sample", "pool", "blank"))
    bad = dict(zip(("contaminant", "rare", "noisy"), np.split(matrix.index[:45], 3), strict=True))
    level = matrix.loc[bad["contaminant"], samples].median(axis=1).to_numpy()[:, None]
    matrix.loc[bad["contaminant"], blanks] = level * rng.lognormal(0, 0.2, (15, len(blanks)))
    rare = matrix.loc[bad["rare"]]
    matrix.loc[bad["rare"]] = rare.where(rare.ge(rare.quantile(0.85, axis=1), axis=0))
    matrix.loc[bad["noisy"]] *= rng.lognormal(0, 0.6, (15, matrix.shape[1]))
    failed = [samples[7], samples[60], qcs[4]]
    matrix[[failed[0], failed[2]]] *= 0.02
    matrix.loc[rng.random(len(matrix)) < 0.95, failed[1]] = np.nan
    return edited(study, matrix), bad, failed


def sound_features(study, done, seed):
    """Not spoiled, seen in half of the samples, and with a true error under half of their SD."""
    truth = simulated(n_features=205, n_blanks=2, missing=0.1, seed=seed).tables["truth"]
    ids, samples = study.matrix.index[45:200], done.result.matrix.columns
    seen = study.matrix.loc[ids, samples].notna().mean(axis=1)
    logs = np.log(done.accounts[""].choice.result.matrix.reindex(ids)[samples])
    error = (logs - np.log(truth.loc[ids, samples])).std(axis=1)
    return ids[(seen >= 0.5) & ~(error > 0.5 * logs.std(axis=1))]


@pytest.mark.parametrize("seed", [0, 1])
def test_it_removes_what_is_spoiled_and_keeps_the_sound_features(seed):
    study, bad, failed = spoiled(seed)
    done = peaknorm.process(study, jobs=1)
    features, injections = done.feature_quality, done.injection_quality
    assert list(features.index) == list(study.matrix.index)
    assert list(injections.index) == list(study.matrix.columns)
    assert set(injections.index[injections["fate"] == "removed"]) == set(failed)
    for kind, word in {"contaminant": "blanks", "rare": "detected", "noisy": "QC RSD"}.items():
        assert features.loc[bad[kind], "why"].str.contains(word).all()
        assert not bad[kind].isin(done.result.matrix.index).any()
    sound = sound_features(study, done, seed)
    assert len(sound) > 120
    assert (features.loc[sound, "fate"] == "kept").mean() >= 0.95
    assert (features["fate"].iloc[200:] == "kept").all()  # the standards, which the blanks hold
    assert list(features.index[features["fate"] == "kept"]) == list(done.result.matrix.index)
    assert set(done.result.matrix.columns) == set(of_type(study, "sample")) - set(failed)
    assert "no pooled QCs or blanks" in done.verdict.reasons[-1]


@cache
def one_group_only():
    """M01 is missing, and M02 is at the blanks' level, outside a group of 8 in 48 samples."""
    study = simulated(**SMALL, n_replicates=0)
    matrix, samples = study.matrix.copy(), study.samples.drop(columns=["age", "specimen"])
    ids = of_type(study, "sample")
    few, others = ids[2::6], ids.difference(ids[2::6])
    samples.loc[ids, "class"] = np.where(ids.isin(few), "case", "control")
    matrix.loc["M01", [*others, *of_type(study, "pool")]] = np.nan
    matrix.loc["M02", others] = matrix.loc["M02", of_type(study, "blank")].median()
    return edited(study, matrix, samples)


@pytest.mark.parametrize("design", [None, "class"])
def test_a_feature_that_one_small_group_has_survives(design):
    quality = peaknorm.process(one_group_only(), design=design, **FAST).feature_quality
    assert list(quality.loc[["M01", "M02"], "fate"]) == ["kept", "kept"]
    assert quality.loc["M01", "detection"] == pytest.approx(8 / 48, abs=1e-5)
    assert "too few values in the QCs" in quality.loc["M01", "why"]


def test_no_filter_depends_on_which_sample_has_which_label():
    study = one_group_only()
    samples, ids = study.samples.copy(), of_type(study, "sample")
    samples.loc[ids, "class"] = np.roll(samples.loc[ids, "class"].to_numpy(), 1)
    options = {"design": "class", "jobs": 1, "skip": [*FAST["skip"], "batch-median"]}
    first, second = (peaknorm.process(s, **options) for s in (study, edited(study, None, samples)))
    pd.testing.assert_frame_equal(first.feature_quality, second.feature_quality)


def test_a_feature_that_a_group_may_lack_is_spared_the_d_ratio():
    study = simulated(**SMALL, n_replicates=0)
    matrix, real = study.matrix.copy(), study.samples["sampleType"] != "blank"
    # Noise alone, so that the QCs vary as much as the samples.
    matrix.loc[["M01", "M02"], real] = 1e7 * np.random.default_rng(0).lognormal(0, 0.1, real.sum())
    matrix.loc["M01", study.samples["class"] == "treated"] = np.nan
    quality = peaknorm.process(edited(study, matrix), **FAST).feature_quality
    assert (quality.loc[["M01", "M02"], "d_ratio"] > 0.5).all()
    assert list(quality.loc[["M01", "M02"], "fate"]) == ["kept", "removed"]


def test_without_a_correction_the_metrics_are_the_textbook_ones():
    study = simulated(**SMALL, missing=0)
    skip = [*FAST["skip"], "batch-median", "qc-loess"]
    quality = peaknorm.process(study, jobs=1, skip=skip, not_biology="class").feature_quality
    qcs, samples, blanks = (study.matrix[of_type(study, k)] for k in ("pool", "sample", "blank"))
    expected = {
        "qc_rsd_after": qcs.std(axis=1) / qcs.mean(axis=1),
        "d_ratio": qcs.std(axis=1) / samples.std(axis=1),
        "blank_ratio": samples.apply(lambda x: x.nlargest(24).median(), axis=1)
        / blanks.median(axis=1),
    }
    for name, values in expected.items():
        np.testing.assert_allclose(quality[name], values, atol=1e-5)


def test_the_rsd_is_that_of_qcs_which_the_correction_did_not_see():
    """Worked again through the public functions, by relabelling each fold of QCs as samples."""
    study = simulated(**SMALL, missing=0)
    done = peaknorm.process(study, jobs=1, skip=[*FAST["skip"], "batch-median"], keep="all")
    assert "qc-loess" in [step.method for step in done.recipe.steps]
    qcs = study.samples.loc[of_type(study, "pool")]
    inner = [name for _, own in qcs.groupby("batch") for name in own.index[1:-1]]
    ids, held = of_type(study, "sample"), []
    for fold in range(5):
        samples = study.samples.copy()
        samples.loc[inner[fold::5], "sampleType"] = "sample"
        fit = peaknorm.normalize(edited(study, None, samples), "qc-loess", jobs=1).matrix
        held.append(fit[inner[fold::5]].div(np.exp(np.log(fit[ids]).mean(axis=1)), axis=0))
    held, found = pd.concat(held, axis=1), done.feature_quality["qc_rsd_after"]
    np.testing.assert_allclose(found, held.std(axis=1) / held.mean(axis=1), atol=1e-4)
    fitted = done.result.matrix[inner]
    assert found.median() > 1.2 * (fitted.std(axis=1) / fitted.mean(axis=1)).median()


def test_steps_that_the_study_cannot_support_are_skipped_and_said():
    study = simulated(**SMALL | {"pool_every": 0}, n_blanks=0, n_replicates=0)
    done = peaknorm.process(study, average_replicates=True, min_linearity=0.7, **FAST)
    said = " ".join(done.verdict.reasons)
    for words in ("no blanks", "no dilution series", "QC RSD and D-ratio, since there are no QCs"):
        assert words in said
    assert done.verdict.headline.startswith("Averaging was asked for, but could not be done.")
    assert done.result.matrix.shape == study.matrix.shape


def test_blanks_that_look_like_samples_remove_nothing():
    study = simulated(**SMALL)
    matrix = study.matrix.copy()
    matrix[of_type(study, "blank")] = matrix[of_type(study, "sample")[:2]].to_numpy()
    done = peaknorm.process(edited(study, matrix), **FAST)
    assert done.verdict.level != "good"
    assert "The blanks look like samples." in done.verdict.headline
    assert not done.feature_quality["why"].fillna("").str.contains("blanks").any()


@pytest.mark.parametrize(
    ("limit", "words"), [(0.09, "removed most features"), (0.001, "Every feature fails")]
)
def test_the_verdict_says_if_a_filter_takes_most_features(limit, words):
    done = peaknorm.process(simulated(**SMALL), max_qc_rsd=limit, **FAST)
    assert words in done.verdict.headline
    assert done.verdict.level != "good"


def test_an_outlier_is_named_and_stays_until_it_is_dropped_by_id():
    study = simulated(**SMALL | {"n_features": 60})
    matrix, odd = study.matrix.copy(), of_type(study, "sample")[9]
    matrix[odd] *= np.random.default_rng(0).lognormal(0, 0.8, len(matrix))
    study = edited(study, matrix)
    done = peaknorm.process(study, **FAST)
    quality = done.injection_quality
    assert list(quality.index[quality["outlier"] == 1]) == [odd]
    assert odd in done.result.matrix
    assert odd not in peaknorm.process(study, drop_injections=odd, **FAST).result.matrix
    with pytest.raises(peaknorm.InputError, match="which is not an injection"):
        peaknorm.process(study, drop_injections="nobody")


def test_a_named_reference_material_is_no_study_sample():
    study = simulated(**SMALL, n_replicates=0)
    matrix, samples = study.matrix.copy(), study.samples.copy()
    nist = of_type(study, "pool")[[1, 5, 8, 12]]
    samples.loc[nist, ["sampleType", "specimen"]] = ["sample", "NIST"]
    study = edited(study, matrix, samples)
    assert not nist.isin(peaknorm.process(study, **FAST).result.matrix.columns).any()
    wider = peaknorm.process(study, keep="samples-and-qcs", **FAST)
    assert set(study.matrix.columns) - set(wider.result.matrix) == set(of_type(study, "blank"))


def run(*words):
    result = CliRunner().invoke(cli, [*map(str, words), "--jobs", "1"])
    assert result.exit_code == 0, result.output
    return result.output


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--design class --qc-label pool --blank-label blank --controls M001,M050,M051 --seed 3 "
        "--skip gp-drift --average-replicates --impute qrilc --transform log2",
    ],
)
def test_the_recipe_repeats_the_tables_byte_for_byte(tmp_path, options):
    study = spoiled(0)[0]
    study.select(features=study.matrix.index[[0, 15, 30, *range(45, 70), 204]]).write(
        tmp_path / "s"
    )
    first, again = tmp_path / "first", tmp_path / "again"
    output = run("process", tmp_path / "s", "-o", first, *options.split())
    assert len(output.splitlines()) < 20
    run("recipe", first / "recipe.yaml", tmp_path / "s", "-o", again)
    for name in ("dataMatrix.tsv", "sampleMetadata.tsv", "variableMetadata.tsv"):
        assert (first / name).read_bytes() == (again / name).read_bytes()
    assert json.loads((first / "verdict.json").read_text())["level"] in ("good", "caution")
    injections = pd.read_csv(first / "injection_quality.tsv", sep="\t", index_col=0)
    assert len(injections) == study.matrix.shape[1]
    assert (injections["fate"] == "averaged").any() == bool(options)
    assert peaknorm.read(first).matrix.isna().any().any() != bool(options)


def test_logs_are_filtered_as_their_intensities_are():
    study = simulated(**SMALL)
    logged = peaknorm.process(edited(study, np.log2(study.matrix)), scale="log2", **FAST)
    plain = peaknorm.process(study, **FAST)
    pd.testing.assert_frame_equal(logged.feature_quality, plain.feature_quality, atol=1e-3)
    again = peaknorm.run_recipe(logged.recipe, edited(study, np.log2(study.matrix)), jobs=1)
    assert again.matrix.equals(logged.result.matrix)


def test_merged_assays_are_processed_one_by_one():
    positive, other = simulated(**SMALL), simulated(**SMALL, seed=1)
    matrix, failed = other.matrix.add_prefix("n", axis=0), of_type(other, "sample")[5]
    matrix[failed] *= 0.01
    negative = edited(other, matrix, features=other.features.add_prefix("n", axis=0))
    merged = assays.stack({"pos": positive, "neg": negative})
    done = peaknorm.process(merged, **FAST)
    for part in (positive, negative):
        alone = peaknorm.process(part, **FAST).result.matrix
        np.testing.assert_array_equal(done.result.matrix.loc[alone.index, alone.columns], alone)
    assert list(done.feature_quality.index) == list(merged.matrix.index)
    assert list(done.injection_quality.loc[failed, ["fate@pos", "fate@neg"]]) == ["kept", "removed"]
    assert peaknorm.run_recipe(done.recipe, merged, jobs=1).matrix.equals(done.result.matrix)
    assert b"neg: What each step removed" in done.files(["report.html"])["report.html"]


def test_samples_that_were_found_to_differ_are_not_averaged():
    study = simulated(**SMALL, n_replicates=0)
    samples, own = study.samples.drop(columns=["class", "age"]), of_type(study, "sample")
    samples["specimen"] = pd.Series([f"P{number // 2}" for number in range(len(own))], own)
    done = peaknorm.process(edited(study, samples=samples), average_replicates=True, **FAST)
    assert done.result.matrix.shape[1] == len(own)
    assert done.verdict.level != "good"


def test_a_step_that_drops_a_failed_injection_does_not_say_that_it_stays():
    study = simulated(**SMALL)
    matrix, name = study.matrix.copy(), of_type(study, "sample")[5]
    matrix[name] /= 300
    study = edited(study, matrix)
    assert any(name in text for text in peaknorm.normalize(study, "filter").warnings)
    result = peaknorm.normalize(study, "filter", drop_injections=[name])
    assert not any(name in text for text in result.warnings)
    assert any(name in text for text in result.notes)
