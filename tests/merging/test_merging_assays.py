import json

import numpy as np
import pandas as pd
import pytest
import yaml
from support import study_of

import peaknorm
from peaknorm import InputError
from peaknorm.data import assays

SIZE = {"n_features": 14, "n_standards": 3, "samples_per_batch": 12, "pool_every": 2}


def tagged(study, names):
    names = list(names)
    return peaknorm.Study(
        study.matrix.set_axis(names, axis=1), study.samples.set_axis(names), study.features
    )


@pytest.fixture(scope="module")
def modes():
    """The same samples in another run order, with other volumes and one QC less in neg."""
    made = {}
    for seed, mode in enumerate(["pos", "neg"], 1):
        study = peaknorm.simulate(seed=seed, **SIZE)
        table = study.samples
        kinds = table["class"].astype(object).fillna(table["sampleType"].astype(object))
        shuffled = kinds.sample(frac=1, random_state=seed)
        numbers = shuffled.groupby(shuffled).cumcount()[table.index]
        study.samples = table.drop(columns=["age", "specimen"])
        study = tagged(study, [f"{k}{n}_{mode}" for k, n in zip(kinds, numbers, strict=True)])
        made[mode] = study.select(injections=study.samples.index != "pool3_neg")
    return made


@pytest.fixture(scope="module")
def merged(modes, tmp_path_factory):
    """As it comes back from files."""
    folder = tmp_path_factory.mktemp("merged")
    peaknorm.merge(modes).write(folder)
    return peaknorm.read(folder)


def assert_each_as_alone(result, alone):
    for mode, own in alone.items():
        rows = [f"{mode}_{name}" for name in own.matrix.index]
        columns = [name.removesuffix(f"_{mode}") for name in own.matrix.columns]
        np.testing.assert_allclose(result.matrix.loc[rows, columns], own.values, rtol=1e-9)
    assert len(result.matrix) == sum(len(own.matrix) for own in alone.values())


def test_each_assay_keeps_its_own_run(modes, merged):
    table = merged.samples
    assert (table["injectionOrder@pos"] != table["injectionOrder@neg"]).mean() > 0.8
    assert not {"injectionOrder", "batch", "volume"} & set(table)
    assert table.loc["pool3", ["assay@pos", "assay@neg"]].tolist() == ["1", "0"]
    assert peaknorm.merge(modes).tables["unmatched"].loc["pool3_pos", "reason"] == "only in pos"
    assert_each_as_alone(merged, modes)


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("qc-loess", {}),
        ("combat", {"design": ["class"]}),
        ("by-column", {"column": "volume"}),
        ("nomis", {}),
        ("transform", {}),
    ],
)
def test_merged_and_corrected_equals_each_corrected_alone(modes, merged, method, settings):
    result = peaknorm.normalize(merged, method, **settings)
    assert_each_as_alone(
        result, {m: peaknorm.normalize(s, method, **settings) for m, s in modes.items()}
    )
    assert [step.get("assay") for step in result.provenance] == [None, "pos", "neg"]
    assert result.samples.fillna("").astype(str).equals(merged.samples.fillna("").astype(str))


def test_columns_and_ids_are_read_for_each_assay(modes, merged):
    number = list(merged.samples).index("volume@pos") + 2
    alone = {m: peaknorm.normalize(s, "by-column", column="volume") for m, s in modes.items()}
    assert_each_as_alone(peaknorm.normalize(merged, "by-column", column=number), alone)
    result = peaknorm.normalize(merged, "average-is", standards=["pos_IS1,neg_IS2"])
    own = {"pos": "IS1", "neg": "IS2"}
    alone = {m: peaknorm.normalize(s, "average-is", standards=[own[m]]) for m, s in modes.items()}
    assert_each_as_alone(result, alone)


def test_auto_chooses_for_each_and_its_recipe_repeats_it(modes, merged):
    choice = peaknorm.choose(merged, jobs=1)
    alone = {mode: peaknorm.auto(study, jobs=1) for mode, study in modes.items()}
    assert_each_as_alone(choice.result, alone)
    levels = [own.verdict.level for own in alone.values()]
    assert choice.verdict.level == min(levels, key=["bad", "caution", "good"].index)
    files = choice.files(["recipe.yaml", "report.html"])
    recipe = yaml.safe_load(files["recipe.yaml"])
    assert {step["assay"] for step in recipe["steps"]} == {"pos", "neg"}
    assert peaknorm.run_recipe(recipe, merged, jobs=1).matrix.equals(choice.result.matrix)
    assert b"neg: Noise removed" in files["report.html"]
    with pytest.raises(InputError, match="for the assay 'pos'"):
        peaknorm.run_recipe(recipe, modes["pos"])


def test_judging_takes_one_assay(modes, merged):
    result = peaknorm.normalize(merged, "qc-ratio")
    for command in (peaknorm.inspect, peaknorm.compare, lambda s: peaknorm.evaluate(s, result)):
        with pytest.raises(InputError, match="--assay"):
            command(merged)
    own = modes["neg"]
    assert (
        peaknorm.inspect(merged, assay="neg").facts["batches"]
        == (peaknorm.inspect(own).facts["batches"])
    )
    ranking = peaknorm.compare(merged, assay="neg", candidates=["qc-ratio"], jobs=1).ranking
    assert "qc-ratio" in ranking.index
    expected = peaknorm.evaluate(own, peaknorm.normalize(own, "qc-ratio"), jobs=1)
    bare = peaknorm.Study(result.matrix)  # as Galaxy gives it
    bare.provenance = result.provenance
    for after in (result, bare):
        found = peaknorm.evaluate(merged, after, assay="neg", jobs=1)
        for metric in ("pool_rsd", "held_out_rsd"):
            assert found.found[metric] == pytest.approx(expected.found[metric])


def test_a_saved_model_is_refused(modes, merged, cli, tmp_path):
    with pytest.raises(InputError, match="merged assays"):
        peaknorm.apply(peaknorm.normalize(modes["pos"], "pqn").model, merged)
    folder = merged.sources[0].path.parent
    for words in (["--save-model", tmp_path / "model.json"], ["--report"]):
        done = cli("run", "pqn", folder, "-o", tmp_path / "out", *words)
        assert (done.exit_code, "merged assays" in done.stderr) == (2, True)


def pair(second=("s1", "s2", "s3", "s4"), **columns):
    first = study_of([[1, 2, 3, 4]], {"mz": [100]}, **{k: v[0] for k, v in columns.items()})
    other = study_of([[10, 20, 30, 40]], {"mz": [200]}, **{k: v[1] for k, v in columns.items()})
    return {"a": first, "b": tagged(other, second)}


def test_an_injection_is_dropped_from_one_assay_only(install):
    code = """
    def run(study, context):
        context.drop_injections(study.values[0] == 20, "failed")
        return study.values
    """
    install(code, drops_injections=True)
    result = peaknorm.normalize(peaknorm.merge(pair()), "toy")
    np.testing.assert_array_equal(result.values, [[1, 2, 3, 4], [10, np.nan, 30, 40]])
    assert result.samples["assay@b"].tolist() == [1, 0, 1, 1]


def test_combined_injections_are_one_row_although_the_assays_ran_them_in_other_orders():
    specimens = ["x", "x", "y", "y"]
    parts = pair(specimen=(specimens, specimens), injectionOrder=([1, 2, 3, 4], [4, 3, 2, 1]))
    parts["b"] = parts["b"].select(injections=["s2", "s3", "s4"])
    result = peaknorm.normalize(peaknorm.merge(parts), "average-replicates")
    np.testing.assert_allclose(result.values, [[1.5, 3.5], [20, 35]])


def test_samples_are_matched_by_a_named_column():
    parts = pair(specimen=(["w", "x", "y", "y"], ["x", "y", "w", "z"]))
    with pytest.raises(InputError, match="disagree on the specimen"):
        peaknorm.merge(parts)
    merged = peaknorm.merge(parts, match_samples_by="specimen")
    assert merged.matrix[["w", "x"]].to_numpy().tolist() == [[1, 2], [30, 10]]
    assert list(merged.tables["ambiguous"].index) == ["s3", "s4", "s2"]
    assert list(merged.tables["unmatched"].index) == ["s4"]


def test_pos_and_neg_in_some_ids_are_no_ion_modes():
    parts = pair(["HIV_neg_1", "s2", "s3", "s4"])
    parts["a"] = tagged(parts["a"], ["HIV_pos_1", "s2", "s3", "s4"])
    assert list(peaknorm.merge(parts).tables["unmatched"].index) == ["HIV_pos_1", "HIV_neg_1"]


def test_a_third_assay_joins_two_that_are_merged(modes, merged):
    three = peaknorm.merge({"two": merged, "gc": modes["pos"]})
    assert assays.names(three) == ["pos", "neg", "gc"]
    assert three.matrix.shape == (42, merged.matrix.shape[1])
    assert [len(part.provenance) for part in assays.split(three).values()] == [2, 2, 1]


def test_a_users_own_column_called_assay_means_nothing(modes):
    study = modes["pos"]
    labelled = study.derive(features=study.features.assign(assay=["x", "y"] * 7))
    assert assays.split(labelled) == {}
    assert peaknorm.normalize(labelled, "pqn").matrix.equals(
        peaknorm.normalize(study, "pqn").matrix
    )


def test_merged_assays_without_their_feature_table_are_refused(merged):
    with pytest.raises(InputError, match="feature table"):
        peaknorm.normalize(peaknorm.Study(merged.matrix, merged.samples), "pqn")


def test_galaxys_parameter_file_is_taken(modes, cli, tmp_path):
    folders = [tmp_path / "study1", tmp_path / "study2"]
    for study, folder in zip(modes.values(), folders, strict=True):
        study.write(folder)
    form = {"studies": [{"sampleMetadata": None}, {}], "method": {"names": "", "mz_ppm": 10.0}}
    (tmp_path / "form").write_text(json.dumps(form))
    done = cli("merge", *folders, "--params", tmp_path / "form", "-o", tmp_path / "out")
    assert done.exit_code == 0, done.stderr
    features = pd.read_csv(tmp_path / "out/variableMetadata.tsv", sep="\t")
    assert list(features["assay"].unique()) == ["pos", "neg"]
