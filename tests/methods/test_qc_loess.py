import numpy as np
import pandas as pd
import pytest
from support import edited, oracle, simulated, status, study_of, true_error

import peaknorm

FORMS = {
    "plain": {"span": 0.75, "robust": False},
    "linear": {"span": 0.5, "degree": 1, "robust": False},
    "wide": {"span": 2, "robust": False},
    "robust": {"span": 0.75},
    "chosen": {"robust": False},
}


def run(values, kinds, **settings):
    types = [{"p": "pool", "s": "sample"}[kind] for kind in kinds.replace(" ", "")]
    batch = [number for number, part in enumerate(kinds.split()) for _ in part]
    study = study_of(values, sampleType=types, batch=batch, injectionOrder=range(len(types)))
    return peaknorm.normalize(study, "qc-loess", scale="intensity", **settings)


@pytest.mark.parametrize("correction", ["divide", "subtract"])
@pytest.mark.parametrize("form", FORMS)
def test_matches_r(form, correction):
    r = oracle("loess")
    y, curve, pool = r["y"], r[form], r["pool"] == 1
    study = study_of(y, injectionOrder=r["order"], sampleType=np.where(pool, "pool", "sample"))
    level = np.nanmedian(y[:, pool], axis=1, keepdims=True)
    expected = y / curve * level if correction == "divide" else y - curve + level
    result = peaknorm.normalize(study, "qc-loess", correction=correction, **FORMS[form])
    np.testing.assert_allclose(result.values, expected, rtol=1e-9)


def test_matches_w4m_all_loess_pool(shared):
    folder = shared / "exports" / "w4m" / "batchcorrection"
    study = peaknorm.read(
        folder / "input-batchcorrection-dataMatrix.tsv",
        samples=folder / "input-batchcorrection-sampleMetadata.tsv",
    )
    w4m = {"span": 1, "robust": False, "extrapolate": True, "level": "mean", "position": "rank"}
    result = peaknorm.normalize(study, "qc-loess", **w4m)
    expected = pd.read_csv(folder / "output-batchcorrection-dataMatrix.tsv", sep="\t", index_col=0)
    real = (study.samples["sampleType"] != "blank").to_numpy()
    np.testing.assert_allclose(result.values[:, real], expected.to_numpy()[:, real], rtol=1e-9)


def test_removes_planted_drift():
    study = simulated(loading=0, hidden=0, noise=0.02, pool_every=3)
    assert true_error(study, study) > 0.15
    assert true_error(peaknorm.normalize(study, "qc-loess"), study) < 0.03


def test_steps_down_to_a_line_that_is_flat_beyond_the_pools():
    result = run([[50, 100, 55, 120, 65, 140, 70]], "spspsps")
    np.testing.assert_allclose(result.values[0], [60, 120, 60, 120, 60, 120, 60])
    assert "a straight line" in status(result)["f1"]
    assert "too few QCs" in result.warnings[0]


def test_a_batch_without_pools_keeps_the_gap_between_pools_and_samples():
    result = run([[100, 50, 50, 100, 400, 500, 600]], "pssp sss")
    np.testing.assert_allclose(result.values[0], [100, 50, 50, 100, 40, 50, 60])
    assert "batch median" in status(result)["f1"]


@pytest.mark.parametrize("place", [0, 4, 8])
def test_one_wild_value_in_a_pool_barely_moves_its_neighbours(place):
    study = simulated(missing=0)
    pool = study.samples.index[study.samples["sampleType"] == "pool"][place]
    matrix = study.matrix.copy()
    matrix.loc["M03", pool] /= 50
    sound, wild = (peaknorm.normalize(s, "qc-loess") for s in (study, edited(study, matrix)))
    assert np.log(wild.matrix / sound.matrix).drop(columns=pool).abs().max().max() < 0.25
    assert "outlying QCs left out in batch B1" in status(wild)["M03"]


def test_subtraction_that_would_go_negative_divides_instead():
    result = run(
        [[100, 90, 100, 1000, 50, 1000, 100, 80, 100]], "psp psp psp", correction="subtract"
    )
    np.testing.assert_allclose(result.values[0, 4], 5)
    assert "divided" in status(result)["f1"]
