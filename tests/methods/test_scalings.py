import numpy as np
import pandas as pd
import pytest
from support import edited, simulated, status, study_of

import peaknorm

SPREADS = {
    "center": lambda y: pd.Series(1.0, y.index),
    "autoscale": lambda y: y.std(axis=1),
    "pareto": lambda y: y.std(axis=1) ** 0.5,
    "range": lambda y: y.max(axis=1) - y.min(axis=1),
    "level": lambda y: y.mean(axis=1),
    "vast": lambda y: y.var(axis=1) / y.mean(axis=1),
}


@pytest.mark.parametrize("target", ["auto", "zero", "batch-pools", "study-pools"])
@pytest.mark.parametrize("method", SPREADS)
def test_follows_the_formula_in_each_batch(method, target):
    study, spread = simulated(missing=0), SPREADS[method]
    y = study.matrix.mask(np.random.default_rng(0).random(study.matrix.shape) < 0.05)
    result = peaknorm.normalize(edited(study, y), method, target=target)
    if target == "auto":
        target = "study-pools" if method == "center" else "batch-pools"
    kind = study.samples["sampleType"]
    for name in study.samples["batch"].unique():
        inside = study.samples["batch"] == name
        b = y.loc[:, inside & (kind != "blank")]
        q = y.loc[:, (kind == "pool") & (inside | (target == "study-pools"))]
        wanted = y.loc[:, inside].sub(b.mean(axis=1), axis=0).div(spread(b), axis=0)
        if target != "zero":
            level = q.median(axis=1) if method == "center" else q.mean(axis=1)
            wanted = wanted.mul(spread(q), axis=0).add(level, axis=0)
        size = wanted.abs().max(axis=1).to_numpy()[:, None]
        np.testing.assert_allclose(result.matrix.loc[:, inside] / size, wanted / size, 0, 1e-12)
    assert result.scale == "other"
    assert any("between batches remains" in text for text in result.warnings) == (
        target == "batch-pools"
    )


def test_one_batch_on_request():
    study = study_of([[1, 3, 5, 7]], batch=["a", "a", "b", "b"])
    assert peaknorm.normalize(study, "center").values.tolist() == [[-1, 1, -1, 1]]
    assert peaknorm.normalize(study, "center", per_batch=False).values.tolist() == [[-3, -1, 1, 3]]


def test_rounding_is_not_taken_for_a_spread():
    result = peaknorm.normalize(study_of([[0.1, 0.1, 0.1], [1, 2, 3]]), "autoscale")
    assert result.values.tolist() == [[0, 0, 0], [-1, 0, 1]]
    assert "no spread" in status(result)["f1"]


def test_a_batch_of_one_keeps_its_difference():
    result = peaknorm.normalize(study_of([[1, 3, 8]], batch=["a", "a", "b"]), "center")
    assert result.values.tolist() == [[-1, 1, 4]]
    assert any("Batch 'b' has too few" in text for text in result.warnings)


def test_a_batch_without_pools_keeps_its_mean_and_borrows_a_spread():
    kinds = ["pool", "pool", "sample", "sample", "sample"]
    study = study_of([[4, 6, 14, 100, 300]], sampleType=kinds, batch=list("aaabb"))
    result = peaknorm.normalize(study, "range")
    np.testing.assert_allclose(result.values, [[4.2, 4.6, 6.2, 199, 201]])
    assert "too few QCs, so a simpler target was used in batch b" in status(result)["f1"]


def test_zeros_count_as_values_with_a_warning():
    result = peaknorm.normalize(study_of([[0, 200, 400]]), "autoscale")
    assert result.values.tolist() == [[-1, 0, 1]]
    assert any("1 zero" in text for text in result.warnings)


@pytest.mark.parametrize("method", ["level", "vast"])
def test_centred_values_have_no_mean_to_divide_by(method):
    centred = peaknorm.normalize(study_of([[0.1, 0.2, 0.4]]), "center")
    with pytest.raises(peaknorm.InputError, match="means above zero"):
        peaknorm.normalize(centred, method)


def test_a_target_of_pools_needs_them():
    with pytest.raises(peaknorm.InputError, match="needs pooled QCs"):
        peaknorm.normalize(study_of([[1, 2, 3]]), "pareto", target="study-pools")


def test_a_model_without_batches_scales_later_injections_as_the_first():
    model = peaknorm.normalize(study_of([[10, 20, 30]]), "autoscale").model
    assert peaknorm.apply(model, study_of([[50, 70]])).values.tolist() == [[3, 5]]


def test_a_new_batch_is_put_on_the_old_pools():
    kinds = ["pool", "pool", "sample"]
    model = peaknorm.normalize(study_of([[4, 6, 14]], sampleType=kinds, batch="a"), "center").model
    later = study_of([[100, 300]], sampleType="sample", batch="b")
    assert peaknorm.apply(model, later).values.tolist() == [[-95, 105]]


def test_a_batch_that_only_shares_a_name_is_pointed_out():
    model = peaknorm.normalize(study_of([[1, 3]], batch="a"), "center").model
    later = peaknorm.Study(
        pd.DataFrame({"new": [10.0]}, ["f1"]), pd.DataFrame({"batch": ["a"]}, ["new"])
    )
    result = peaknorm.apply(model, later)
    assert result.values.tolist() == [[8]]
    assert any("rename it" in text for text in result.warnings)
