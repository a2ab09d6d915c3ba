import numpy as np
import pytest
from support import study_of

import peaknorm

NAN = np.nan
COLUMNS = {
    "sampleType": ["sample"] * 4 + ["pool"] * 3 + ["blank"],
    "group": ["a", "a", "b", "b", None, None, None, None],
}
VALUES = np.array(
    [
        [100, 200, 300, 400, 190, 200, 210, 10],  # sound
        [100, 300, NAN, 0, 190, 200, 210, 0],  # in one group only
        [100, NAN, 0, NAN, 100, NAN, 0, NAN],  # seldom seen
        [100, 200, 300, 400, 100, 200, 300, NAN],  # noisy
        [100, 200, 300, 400, 190, 200, 210, 125],  # background
    ]
)


@pytest.mark.parametrize("scale", [None, "log2"])
@pytest.mark.parametrize(
    ("settings", "metrics", "dropped"),
    [
        ({}, [1, 0.5, 0.25, 1, 1], ["f3"]),
        ({"min_detection": 0.8}, [1, 0.5, 0.25, 1, 1], ["f2", "f3"]),
        ({"min_group_detection": 0.8, "design": "group"}, [1, 1, 0.5, 1, 1], ["f3"]),
        (
            {"min_group_detection": 0.8, "design": "group", "groups": "all"},
            [1, 0, 0, 1, 1],
            ["f2", "f3"],
        ),
        ({"min_pool_detection": 0.5}, [1, 1, 1 / 3, 1, 1], ["f3"]),
        ({"max_pool_rsd": 0.3}, [0.05, 0.05, NAN, 0.5, 0.05], ["f3", "f4"]),
        (
            {"max_d_ratio": 0.5},
            np.array([10, 10, NAN, 100, 10]) / np.sqrt([5e4 / 3, 2e4, 1, 5e4 / 3, 5e4 / 3]),
            ["f3", "f4"],
        ),
        ({"max_d_ratio": 0.5, "robust": True}, [0.1, 0.1, NAN, 1, 0.1], ["f3", "f4"]),
        ({"min_blank_ratio": 3}, [25, NAN, NAN, NAN, 2], ["f5"]),
    ],
)
def test_each_limit(settings, metrics, dropped, scale):
    values = np.log2(np.where(VALUES == 0, 1, VALUES)) if scale else VALUES
    study = study_of(values, scale=scale, **COLUMNS)
    result = peaknorm.normalize(study, "filter", **settings)
    np.testing.assert_allclose(result.tables["statistics"].squeeze(), metrics, 1e-12)
    assert result.tables["dropped"].index.tolist() == dropped
    assert result.matrix.equals(study.matrix.drop(index=dropped))


def test_every_failed_limit_is_named():
    study = study_of(VALUES, **COLUMNS)
    result = peaknorm.normalize(study, "filter", max_pool_rsd=0.3, max_d_ratio=0.5)
    assert result.tables["dropped"]["reason"]["f4"] == "QC RSD above 30%; D-ratio above 50%"


def test_one_pool_value_is_no_proof_of_a_low_robust_rsd():
    study = study_of(VALUES, **COLUMNS)
    result = peaknorm.normalize(study, "filter", max_pool_rsd=0.3, robust=True)
    assert result.tables["dropped"]["reason"]["f3"] == "too few values for a QC RSD"


def test_a_standard_may_be_in_the_blanks():
    study = study_of(VALUES, {"internalStandard": [0, 0, 0, 0, 1]}, **COLUMNS)
    assert "f5" in peaknorm.normalize(study, "filter", min_blank_ratio=3).matrix.index


@pytest.mark.parametrize(
    ("limit", "lack"),
    [
        ("max_pool_rsd", "pooled QCs"),
        ("min_blank_ratio", "blanks"),
        ("min_group_detection", "groups"),
    ],
)
def test_a_limit_that_cannot_be_judged_is_refused(limit, lack):
    with pytest.raises(peaknorm.InputError, match=f"or more {lack}"):
        peaknorm.normalize(study_of(VALUES), "filter", **{limit: 0.5})


def test_a_model_drops_the_same_features():
    model = peaknorm.normalize(study_of(VALUES, **COLUMNS), "filter").model
    later = peaknorm.apply(model, study_of([[NAN], [200], [300], [400], [500]]))
    assert later.matrix.index.tolist() == ["f1", "f2", "f4", "f5"]


def test_a_feature_that_stays_reads_kept():
    result = peaknorm.normalize(study_of([[100, 200, 300], [100, 0, 0]]), "filter")
    assert result.features["status_filter"].tolist() == ["kept"]
