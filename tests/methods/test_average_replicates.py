import numpy as np
import pytest
from support import edited, simulated, study_of

import peaknorm

NAN = np.nan
COLUMNS = {
    "sampleType": ["sample"] * 4 + ["pool"] * 2 + ["NIST"] * 2 + ["blank"],
    "vial": ["a", "b", "a", "a", "qc", "qc", "n", "n", "a"],
    "class": ["x", "y", "x", "x", *[None] * 5],
    "injectionOrder": range(1, 10),
}
VALUES = [
    [10, 7, 20, 40, 30, 32, 50, 54, 1],
    [NAN, 7, 0, 40, 30, 32, 50, 54, 1],
    [0, 7, 0, 0, 30, 32, 50, 54, 1],
]


def averaged(features=None, **settings):
    study = study_of(VALUES, features, **COLUMNS)
    return peaknorm.normalize(study, "average-replicates", **{"replicates": "vial", **settings})


@pytest.mark.parametrize(("how", "wanted"), [("mean", 70 / 3), ("median", 20), ("geometric", 20)])
def test_by_hand(how, wanted):
    result = averaged(statistic=how)
    assert list(result.matrix.columns) == ["s1", "s2", "s5", "s6", "s7", "s8", "s9"]
    np.testing.assert_allclose(result.matrix["s1"], [wanted, 40, 0], rtol=1e-12)
    np.testing.assert_array_equal(result.values[:, 1:], np.array(VALUES)[:, [1, 4, 5, 6, 7, 8]])
    rsd = np.std([10, 20, 40], ddof=1) / (70 / 3)
    np.testing.assert_allclose(result.tables["replicate_rsd"]["s1"], [rsd, NAN, NAN], rtol=1e-12)
    np.testing.assert_allclose(result.tables["groups"].loc["s1"], [3, rsd], rtol=1e-12)


def test_qcs_and_references_are_averaged_on_request():
    assert averaged(average_qcs=True).matrix.loc["f1"].tolist()[1:] == [7, 31, 50, 54, 1]
    assert averaged(average_references=True).matrix.loc["f1"].tolist()[1:] == [7, 30, 32, 52, 1]


def test_too_few_values_or_one_above_the_limit_leave_a_missing_value():
    np.testing.assert_allclose(averaged(min_detected=0.6).matrix["s1"], [70 / 3, NAN, 0])
    above = averaged({"aboveLimit": [None, "s1", None]})
    assert np.isnan(above.matrix.loc["f2", "s1"])
    assert above.features.loc["f2", "aboveLimit"] == "s1"


def test_groups_that_differ_in_the_design_are_refused():
    study = study_of(VALUES, **COLUMNS | {"class": ["x", "y", "x", "y", *[None] * 5]})
    with pytest.raises(peaknorm.InputError, match="differ in the design"):
        peaknorm.normalize(study, "average-replicates", replicates="vial", design="class")


def test_a_failed_replicate_does_not_pull_its_group_down():
    study = simulated()
    first, *others = study.samples.index[study.samples["specimen"] == "P004"]
    matrix = study.matrix.copy()
    matrix[first] /= 200
    result = peaknorm.normalize(edited(study, matrix), "average-replicates", replicates="specimen")
    assert list(result.tables["dropped_injections"].index) == [first]
    np.testing.assert_allclose(result.matrix[others[0]], matrix[others].mean(axis=1), rtol=1e-12)
