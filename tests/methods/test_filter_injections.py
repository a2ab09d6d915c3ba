"""The rules of filter for injections, dilution series, duplicates and named ids."""

import numpy as np
import pytest
from support import edited, simulated, status, study_of

import peaknorm

NAN = np.nan
TYPES = ["sample"] * 4 + ["blank"]
VALUES = [[1, 2, NAN, 4, NAN], [5, 6, 0, NAN, NAN], [1, 2, NAN, 4, NAN], [7, 8, 9, 10, NAN]]


def filtered(study=None, **settings):
    return peaknorm.normalize(study or study_of(VALUES, sampleType=TYPES), "filter", **settings)


def test_linearity_by_hand():
    types = ["pool8", "pool4", "pool2", "pool2", "pool", "pool", "conditioning", "sample"]
    values = [
        [10, 20, 39, 41, 80, 82, 900, 5],
        [11, 19, 40, 44, 70, 72, 900, 5],
        [30, 60, 120, 120, 240, 250, 900, 5],
        [50, 40, 60, 50, 50, 52, 900, 5],
        [NAN, 0, 40, 40, 80, 82, 900, 5],
    ]
    result = filtered(study_of(values, sampleType=types), min_linearity=0.7, max_pool_rsd=0.05)
    r = np.corrcoef([1 / 8, 1 / 4, 1 / 2], [50, 40, 55])[0, 1]
    metrics = result.tables["statistics"]
    np.testing.assert_allclose(metrics["linearity"].iloc[[0, 3, 4]], [1, r, NAN])
    np.testing.assert_allclose(metrics["pool_rsd"].iloc[0], np.sqrt(2) / 81)
    assert list(result.tables["dropped"].index) == ["f4"]
    assert "too few values" in status(result)["f5"]
    with pytest.raises(peaknorm.InputError, match="dilution series"):
        filtered(min_linearity=0.7)


def test_one_of_each_set_of_duplicates_stays():
    assert list(filtered(drop_duplicates=True).matrix.index) == ["f1", "f2", "f4"]
    assert "f3" in filtered(drop_duplicates=True, drop_features=["f1"]).matrix.index


def test_features_are_judged_on_the_injections_that_stay():
    result = filtered(max_injection_missing=0.5, min_detection=1)
    assert list(result.matrix.columns) == ["s1", "s2", "s4", "s5"]
    assert list(result.matrix.index) == ["f1", "f3", "f4"]


def test_above_the_upper_limit_counts_as_detected():
    study = study_of(VALUES, {"aboveLimit": ["s3", "s3;s4", None, None]}, sampleType=TYPES)
    result = filtered(study, max_injection_missing=0.5, min_detection=1)
    assert result.matrix.shape[1] == 5
    assert list(result.matrix.index) == ["f1", "f2", "f4"]


def test_named_ids_go_with_their_reason():
    result = filtered(drop_injections=["s1,s2"], drop_features=["f2"], reason="haemolysed")
    assert result.tables["dropped_injections"]["reason"].to_dict() == dict.fromkeys(
        ["s1", "s2"], "haemolysed"
    )
    assert result.tables["dropped"]["reason"].to_dict() == {"f2": "haemolysed"}
    for settings in ({"drop_injections": ["s9"]}, {"drop_features": ["s1"]}):
        with pytest.raises(peaknorm.InputError, match="no such"):
            filtered(**settings)
    with pytest.raises(peaknorm.InputError, match="all 5 injections"):
        filtered(drop_injections=["s1", "s2", "s3", "s4", "s5"])


def test_flag_only_drops_nothing():
    result = filtered(max_injection_missing=0.5, min_detection=1, flag_only=True)
    np.testing.assert_array_equal(result.values, VALUES)
    assert list(status(result) != "kept") == [False, True, False, False]
    assert list(result.samples["status_filter"] != "kept") == [False, False, True, False, False]


def test_failed_injections_are_dropped_and_a_model_drops_later_ones():
    study = simulated()
    failing = study.matrix.copy()
    failing[["inj002", "inj060"]] /= 200
    result = filtered(edited(study, failing), drop_failed=True)
    assert list(result.tables["dropped_injections"].index) == ["inj002", "inj060"]
    later = peaknorm.apply(filtered(study, drop_failed=True).model, edited(study, failing))
    assert later.matrix.columns.equals(result.matrix.columns)


def test_a_model_spares_another_injection_of_the_same_name(tmp_path):
    filtered(drop_injections=["s1"]).model.save(tmp_path / "model.json")
    same, other = (study_of(np.array(VALUES) * n, sampleType=TYPES) for n in (1, 2))
    assert "s1" not in peaknorm.apply(tmp_path / "model.json", same).matrix
    assert "s1" in peaknorm.apply(tmp_path / "model.json", other).matrix
