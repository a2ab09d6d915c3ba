import json

import numpy as np
import pytest
from support import EXAMPLE, ROOT, edited, simulated, status, study_of

import peaknorm

STORED = ROOT / "tests" / "core" / "stored"


@pytest.fixture
def model():
    study = study_of([[100, 400], [200, 800], [300, 1200], [400, 1600], [70, 70]])
    return peaknorm.normalize(study, "pqn").model


def test_features_are_matched_by_id(model):
    later = study_of([[2000], [1500], [1000], [70], [99]])
    names = dict(zip(later.matrix.index, ["f4", "f3", "f2", "f5", "new"], strict=True))
    result = peaknorm.apply(model, peaknorm.Study(later.matrix.rename(index=names)))
    assert result.matrix["s1"].to_dict() == {"f4": 1000, "f3": 750, "f2": 500, "f5": 70, "new": 99}
    assert status(result).tolist()[-2:] == ["unchanged: constant", "unchanged: not in the model"]
    assert "lacks 1 feature of the saved model ('f1')" in result.warnings[0]
    assert len(result.provenance[0]["model_sha256"]) == 64


def test_a_study_with_other_features_is_refused(model):
    with pytest.raises(peaknorm.InputError, match="only 1 of the saved model's 4 features"):
        peaknorm.apply(model, study_of([[100, 200]]))


def test_a_samples_result_does_not_depend_on_who_comes_with_it():
    study = simulated()
    result = peaknorm.normalize(study, "crmn", design="class")
    alone = peaknorm.apply(result.model, edited(study, study.matrix[["inj004"]]))
    np.testing.assert_allclose(alone.values, result.matrix[["inj004"]], rtol=1e-12)


def test_a_lost_standard_or_an_unknown_group_is_refused():
    study = simulated()
    model = peaknorm.normalize(study, "crmn", design="class").model
    with pytest.raises(peaknorm.InputError, match="internal standard 'IS2'"):
        peaknorm.apply(model, edited(study, study.matrix.drop(index="IS2")))
    with pytest.raises(peaknorm.InputError, match="no group 'placebo'"):
        peaknorm.apply(model, edited(study, samples=study.samples.replace("treated", "placebo")))


def test_a_later_batch_gets_the_old_level_from_its_own_pools():
    columns = {"sampleType": ["pool", "sample", "pool"], "when": [1, 2, 3]}
    first = peaknorm.normalize(study_of([[100, 50, 100]], **columns), "qc-loess", order="when")
    later = study_of([[400, 600, 400]], **columns)
    assert peaknorm.apply(first.model, later).values.tolist() == [[100, 150, 100]]
    with pytest.raises(peaknorm.InputError, match="pooled QCs"):
        peaknorm.apply(first.model, study_of([[400, 600]], when=[1, 2], sampleType=["a", "b"]))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [("features", ["f2", "f1", "f3", "f4"], "edited"), ("format_version", 2, "Upgrade")],
)
def test_an_edited_or_newer_model_is_refused(model, tmp_path, key, value, words):
    path = tmp_path / "model.json"
    model.save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | {key: value}))
    with pytest.raises(peaknorm.InputError, match=words):
        peaknorm.Model.load(path)


def test_files_of_format_version_1_open(cli, tmp_path):
    """These files are never made anew: they stand for what users have stored."""
    study = peaknorm.read(STORED / "study")
    assert [step["method"] for step in study.provenance] == ["pqn", "transform"]
    assert (study.scale, study.warnings) == ("log10", [])
    later = study_of([[500], [1000], [1500]])
    assert peaknorm.apply(STORED / "model.json", later).values.tolist() == [[250], [500], [750]]
    assert cli("recipe", STORED / "recipe.yaml", EXAMPLE, "-o", tmp_path).exit_code == 0


def test_a_column_that_only_the_fit_read_is_not_needed_again():
    own = {"internalStandard": [1, 1, 0], "own": [None, None, "f2"]}
    study = study_of([[100, 300], [100, 400], [500, 600]], own)
    model = peaknorm.normalize(study, "single-is", standard_column="own").model
    assert peaknorm.apply(model, study_of([[200], [500], [800]])).values[2] == pytest.approx(400)
    study = study_of([[100, 400], [200, 800], [300, 1200]], kind=["a", "b"])
    model = peaknorm.normalize(study, "pqn", group_column="kind", group="a").model
    assert peaknorm.apply(model, study_of([[50], [100], [150]])).values[0] == pytest.approx(100)


def test_a_later_sample_without_a_group_is_named():
    study = simulated()
    study = edited(study, study.matrix.loc[:, study.samples["sampleType"] == "sample"])
    model = peaknorm.normalize(study, "crmn", design="class").model
    assert not peaknorm.apply(model, study).warnings
    study.samples.loc["inj004", "class"] = None
    (warning,) = peaknorm.apply(model, study).warnings
    assert "no value for 'inj004'" in warning and "as if the value were 'control'" in warning


def test_a_model_of_logs_does_not_take_undeclared_logs_for_intensities():
    logs = [[10, 12], [11, 13], [12, 14]]
    model = peaknorm.normalize(study_of(logs), "pqn", scale="log2").model
    with pytest.raises(peaknorm.InputError, match="Give --scale log2"):
        peaknorm.apply(model, study_of(logs))
    raw = peaknorm.apply(model, study_of(2.0 ** np.array(logs)))
    logged = peaknorm.apply(model, study_of(logs), scale="log2")
    np.testing.assert_allclose(raw.values, 2**logged.values)
