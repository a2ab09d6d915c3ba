import numpy as np
import pytest
from support import edited, findings, oracle, simulated, status, study_of, true_error

import peaknorm
from peaknorm.plugins.hruv.smoothers import huber_line


def test_the_robust_line_matches_rlm():
    r, x = oracle("ruv"), np.arange(1.0, 31)
    np.testing.assert_allclose(huber_line(x, r["wild"][None], x[None])[0], r["huber"], atol=1e-5)


@pytest.mark.parametrize("tree", ["concatenating", "balanced"])
@pytest.mark.parametrize("smoother", ["loess", "line"])
def test_planted_drift_and_batch_effects_are_removed(tree, smoother):
    study = simulated(n_batches=5, n_replicates=10, biology=0.1)
    result = peaknorm.normalize(study, "hruv", tree=tree, smoother=smoother, components=1)
    assert true_error(result, study) < 0.5 * true_error(study, study)


@pytest.mark.parametrize(
    ("tree", "merged"), [("concatenating", [2, 3, 4, 5]), ("balanced", [2, 2, 4, 5])]
)
def test_the_tree_decides_which_batches_merge(tree, merged):
    study = simulated(n_batches=5, n_blanks=0)
    factors = peaknorm.normalize(study, "hruv", tree=tree, components=1).tables["factors"]
    inside = factors.filter(like="merge").ne(0).groupby(study.samples["batch"]).any()
    assert inside.sum().tolist() == merged


def test_one_merge_without_a_smoother_is_ruv3():
    r = oracle("ruv")
    columns = {"specimen": r["specimen"], "batch": [1] * 4 + [2] * 12}
    study = study_of(r["y"], {"control": [1] * 5 + [0] * 7}, "ln", **columns)
    result = peaknorm.normalize(study, "hruv", smoother="none", within_components=0, components=2)
    np.testing.assert_allclose(result.values, r["third"], rtol=0, atol=1e-8)


@pytest.mark.parametrize(("pool_every", "words"), [(5, "QCs link"), (0, "only their medians")])
def test_batches_that_no_replicate_links_are_still_joined(pool_every, words):
    study = simulated(pool_every=pool_every, drift=0, batch_effect=0.8, biology=0.1)
    samples = study.samples.assign(specimen=study.samples["specimen"] + study.samples["batch"])
    result = peaknorm.normalize(edited(study, samples=samples), "hruv")
    assert sum(words in text for text in result.warnings) == 2
    assert true_error(result, study) < 0.4 * true_error(study, study)


def test_a_sparse_feature_gets_a_line_and_no_wild_curve():
    study = simulated(n_blanks=0, missing=0)
    matrix, samples = study.matrix.copy(), study.samples
    own = samples.index[(samples["batch"] == "B2") & (samples["sampleType"] == "sample")]
    matrix.loc["M02", own] = np.nan
    kept = own[[0, 4, 10, 11, 12, 16, 19, 35]]
    matrix.loc["M02", kept] = np.exp([10.8, 11.6, 12.8, 9.5, 10.3, 11.3, 15.9, 11.7])
    result = peaknorm.normalize(edited(study, matrix), "hruv", within_components=0, components=1)
    assert "a straight line" in status(result)["M02"]
    assert np.ptp(result.tables["removed"].loc["M02", kept].to_numpy()) < 2.5


def test_too_many_components_in_a_batch_name_their_option():
    with pytest.raises(peaknorm.InputError, match=r"Give --within-components \d+ or fewer"):
        peaknorm.normalize(simulated(), "hruv", within_components=50)


@pytest.mark.parametrize("half", [0, 1])
def test_replicates_that_were_held_out_of_plasma_come_closer(shared, half):
    study = peaknorm.read(shared / "data" / "plasma")
    specimen = study.samples["specimen"]
    held = specimen.isin(
        sorted(specimen.dropna()[specimen.dropna().duplicated()].unique())[half::2]
    )
    seen = edited(study, samples=study.samples.assign(specimen=specimen.mask(held)))
    result = peaknorm.normalize(seen, "hruv")

    def noise(matrix):
        y = np.log(matrix.where(matrix > 0)).T
        y.loc["inj252"] = np.nan  # the failed injection
        samples = y[study.samples["sampleType"] == "sample"].groupby(study.samples["batch"])
        replicates = y[held].groupby(specimen[held])
        return np.sqrt(replicates.var().mean() / samples.var().mean()).median()

    assert min(findings(result)["components_between"]) > 0
    assert noise(result.matrix) < 0.95 * noise(study.matrix)
