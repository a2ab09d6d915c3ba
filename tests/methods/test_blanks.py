"""Comparing with the blanks, and subtracting them."""

import numpy as np
import pytest
from support import ROOT, study_of

import peaknorm

CASES = ROOT / "tests" / "cases"
NAN = np.nan
TYPES = ["sample"] * 4 + ["blank"] * 3
VALUES = [[100, 200, 15, NAN, 10, 20, 90], [50, 0, 70, 80, 30, NAN, 0]]


def test_one_dirty_blank_drops_nothing():
    study = peaknorm.read(CASES / "one-dirty-blank")
    result = peaknorm.normalize(study, "filter", min_blank_ratio=3, design="class")
    assert result.matrix.index.equals(study.matrix.index)
    ratios = result.tables["statistics"]["blank_ratio"]
    np.testing.assert_allclose(ratios, [NAN, NAN, 1000, 180])
    blind = peaknorm.normalize(study, "filter", min_blank_ratio=3)
    assert list(blind.tables["dropped"].index) == ["treatedOnly"]


def test_a_blank_above_the_upper_limit_is_not_taken_for_clean():
    values = [[100, 200, 300, 400, NAN, NAN, 1]] * 2
    study = study_of(values, {"aboveLimit": ["s5;s6", None]}, sampleType=TYPES)
    assert list(peaknorm.normalize(study, "filter", min_blank_ratio=3).matrix.index) == ["f2"]


def test_the_blank_ratio_after_dividing_by_weight_is_refused(cli, tmp_path):
    case = CASES / "weight-then-blanks"
    done = cli("recipe", case / "recipe.yaml", case, "-o", tmp_path / "out")
    assert done.exit_code == 2
    assert "different units after by-column" in done.output


@pytest.mark.parametrize("factor", [1, 1e-3])
def test_the_refusal_outlasts_files_and_later_steps(tmp_path, factor):
    study = peaknorm.read(CASES / "weight-then-blanks")
    study.samples["weight"] = study.samples["weight"].astype(float) * factor
    divided = peaknorm.normalize(study, "by-column", column="weight")
    peaknorm.normalize(divided, "transform").write(tmp_path / "out")
    with pytest.raises(peaknorm.InputError, match="different units"):
        peaknorm.normalize(peaknorm.read(tmp_path / "out"), "filter", min_blank_ratio=3)


def test_a_step_that_does_not_say_what_it_moved_is_judged_by_its_category():
    study = peaknorm.read(CASES / "weight-then-blanks")
    divided = peaknorm.normalize(study, "by-column", column="weight")
    del divided.provenance[0]["output"]["blank_mismatch"]
    with pytest.raises(peaknorm.InputError, match="different units"):
        peaknorm.normalize(divided, "filter", min_blank_ratio=3)


def test_any_plugin_that_rescales_the_samples_is_noticed(install):
    install("def run(study):\n    return study.values / 20", category="batch")
    moved = peaknorm.normalize(peaknorm.read(CASES / "weight-then-blanks"), "toy")
    assert moved.provenance[0]["output"]["blank_mismatch"] == {"level": 20, "values": 20}
    with pytest.raises(peaknorm.InputError, match="after toy"):
        peaknorm.normalize(moved, "filter", min_blank_ratio=3)


def test_a_small_move_is_said_where_it_may_decide(install):
    install("def run(study):\n    return study.values / 1.2")
    study = study_of([[29, 33, 34, 35, 10, 10, 10], [90, 91, 92, 93, 1, 1, 1]], sampleType=TYPES)
    result = peaknorm.normalize(peaknorm.normalize(study, "toy"), "filter", min_blank_ratio=3)
    assert any("may decide the blank ratio of 1 feature" in text for text in result.warnings)


@pytest.mark.parametrize(
    ("method", "settings"),
    [("by-column", {"column": "weight", "keep_level": True}), ("pqn", {}), ("transform", {})],
)
def test_steps_that_keep_the_level_keep_the_good_features(method, settings):
    study = peaknorm.normalize(peaknorm.read(CASES / "weight-then-blanks"), method, **settings)
    assert len(peaknorm.normalize(study, "filter", min_blank_ratio=3).matrix) == 10


@pytest.mark.parametrize(
    ("settings", "wanted"),
    [
        ({}, [[80, 180, 0, NAN], [50, 0, 70, 80]]),
        ({"statistic": "mean"}, [[60, 160, 0, NAN], [40, 0, 60, 70]]),
        ({"use_blanks": ["s5"]}, [[90, 190, 5, NAN], [20, 0, 40, 50]]),
        ({"use_blanks": ["tube"]}, [[85, 185, 0, NAN], [35, 0, 55, 65]]),
        ({"by_batch": True}, [[90, 190, 0, NAN], [20, 0, 70, 80]]),
        ({"standards": ["f2"], "statistic": "mean"}, [[60, 160, 0, NAN], [50, 0, 70, 80]]),
    ],
)
def test_subtraction_by_hand(settings, wanted):
    kind = [None] * 4 + ["tube", "tube", "solvent"]
    study = study_of(VALUES, sampleType=TYPES, batch=list("AABBABB"), kind=kind)
    result = peaknorm.normalize(study, "blank-subtract", **settings)
    np.testing.assert_allclose(result.values, wanted, rtol=1e-12)
    assert list(result.tables["dropped_injections"].index) == ["s5", "s6", "s7"]


def test_logs_are_subtracted_as_intensities():
    study = study_of(np.log2(VALUES[:1]), sampleType=TYPES, scale="log2")
    result = peaknorm.normalize(study, "blank-subtract")
    np.testing.assert_allclose(2**result.values, [[80, 180, NAN, NAN]], rtol=1e-12)


def test_what_cannot_be_subtracted_is_refused():
    study = study_of(VALUES, sampleType=TYPES, batch=list("AABBAAA"), weight=[1, 2, 3, 4, 1, 1, 1])
    rescaled = peaknorm.normalize(study, "by-column", column="weight", keep_level=True)
    for given, settings, words in [
        (study, {"by_batch": True}, "'B' has no blank"),
        (study, {"use_blanks": ["s1"]}, "no blank's id"),
        (rescaled, {}, "changed by by-column"),
        (peaknorm.normalize(study, "blank-subtract"), {}, "has none"),
    ]:
        with pytest.raises(peaknorm.InputError, match=words):
            peaknorm.normalize(given, "blank-subtract", **settings)
