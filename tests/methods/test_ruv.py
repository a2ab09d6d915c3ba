"""ruv-random, its clustering form, ruv2 and ruv3."""

import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist
from support import edited, findings, oracle, reference, study_of

import peaknorm


def centred(table):
    return table - np.asarray(table).mean(axis=1, keepdims=True)


def oracle_study(values="y"):
    r = oracle("ruv")
    columns = {name: r[name] for name in ("group", "age", "specimen")}
    return r, study_of(r[values], {"control": [1] * 5 + [0] * 7}, "ln", **columns)


def test_ruv_random_follows_the_papers_equations():
    r, study = oracle_study()
    result = peaknorm.normalize(study, "ruv-random", components=2)
    assert findings(result)["ridge"] == pytest.approx(r["lambda"][0], rel=1e-5)
    np.testing.assert_allclose(centred(result.values), centred(r["random"]), atol=1e-6)
    np.testing.assert_allclose(result.values.mean(axis=1), r["y"].mean(axis=1))


def test_ruv2_gives_the_tests_of_lm():
    r, study = oracle_study("gappy")
    result = peaknorm.normalize(study, "ruv2", components=2, design=["group", "age"])
    np.testing.assert_allclose(result.tables["statistics"], r["tests"], rtol=1e-8)


def test_ruv3_follows_the_papers_equations():
    r, study = oracle_study()
    result = peaknorm.normalize(study, "ruv3", components=2)
    np.testing.assert_allclose(result.values, r["third"], rtol=0, atol=1e-8)


def qcs_only():
    """Logs with two unwanted factors. Features after the 12th also differ between the samples."""
    rng = np.random.default_rng(3)
    qcs = np.arange(40) % 4 == 0
    biology = rng.normal(0, 0.8, (60, 40)) * ~qcs * (np.arange(60) >= 12)[:, None]
    unwanted = rng.normal(0, 0.1, (60, 2)) @ rng.normal(0, 1, (2, 40))
    y = 10 + biology + unwanted + rng.normal(0, 0.01, (60, 40))
    return study_of(y, scale="ln", sampleType=np.where(qcs, "pool", "sample")), qcs, biology


@pytest.mark.parametrize(("share", "controls"), [(None, 60), (0.2, 12)])
def test_ruv3_with_qcs_alone_follows_the_papers_equations(share, controls):
    study, qcs, _ = qcs_only()
    y = centred(study.values).T
    m = np.column_stack([qcs, np.eye(40)[:, ~qcs]])
    residuals = y - m @ np.linalg.solve(m.T @ m, m.T @ y)
    alpha = np.linalg.eigh(residuals @ residuals.T)[1][:, -2:].T @ y
    own = alpha[:, :controls]
    w = y[:, :controls] @ own.T @ np.linalg.inv(own @ own.T)
    result = peaknorm.normalize(study, "ruv3", components=2, steady_controls=share)
    np.testing.assert_allclose(result.values, study.values - (w @ alpha).T, rtol=0, atol=1e-9)


def test_ruv3_with_steady_controls_recovers_the_biology():
    study, _, biology = qcs_only()
    result = peaknorm.normalize(study, "ruv3", components=2, steady_controls=0.05)
    assert centred(study.values - biology).std() > 0.1
    assert centred(result.values - biology).std() < 0.02


def test_ruv3_refuses_a_study_with_neither_replicates_nor_qcs():
    study = study_of(qcs_only()[0].values, scale="ln")
    with pytest.raises(peaknorm.InputError, match="replicated samples or at least 2 pooled QCs"):
        peaknorm.normalize(study, "ruv3")


def test_centring_frees_ruv_random_from_the_units():
    _, study = oracle_study()
    plain, shifted = (
        peaknorm.normalize(edited(study, study.matrix + by, scale="ln"), "ruv-random", centre=True)
        for by in (0, 7)
    )
    np.testing.assert_allclose(shifted.values - 7, plain.values)


def test_a_feature_that_one_group_lacks_has_no_effect_and_no_p():
    r, study = oracle_study()
    matrix = study.matrix.copy()
    matrix.loc["f8", r["group"] == 1] = np.nan
    result = peaknorm.normalize(edited(study, matrix, scale="ln"), "ruv2", design="group")
    table = result.tables["statistics"].drop(columns="df")
    assert table.loc["f8"].isna().all()
    assert table.drop(index="f8").notna().all(axis=None)


def test_a_gap_in_a_control_barely_moves_its_injection():
    _, study = oracle_study()
    matrix = study.matrix.copy()
    matrix.loc["f2", "s3"] = np.nan
    whole, gappy = (
        peaknorm.normalize(edited(study, one, scale="ln"), "ruv-random", components=3).matrix["s3"]
        for one in (study.matrix, matrix)
    )
    assert (whole - gappy).abs().max() < 0.15


def test_an_injection_without_controls_is_named():
    _, study = oracle_study()
    matrix = study.matrix.copy()
    matrix.iloc[:5, 2] = np.nan
    result = peaknorm.normalize(edited(study, matrix, scale="ln"), "ruv-random")
    assert any("No control was measured in 's3'" in text for text in result.warnings)
    np.testing.assert_allclose(result.matrix["s3"], matrix["s3"], atol=0.1)


@pytest.mark.parametrize("how", ["correlation", "p-value"])
def test_empirical_controls_are_unchanged_features(how):
    rng = np.random.default_rng(0)
    group, changed = np.arange(40) % 2, np.arange(40) >= 20
    y = 10 + rng.normal(0, 0.4, 40) + np.outer(changed, group) + rng.normal(0, 0.05, (40, 40))
    study = study_of(y, {"internalStandard": [1] + [0] * 39}, "ln", group=group)
    result = peaknorm.normalize(study, "ruv2", design="group", empirical_controls=how)
    chosen = result.tables["control_features"]["control"].to_numpy() == 1
    assert chosen.sum() in (12, 13) and chosen[0] and not chosen[changed].any()


def test_clustering_form_keeps_a_difference_that_ruv_random_shrinks():
    rng = np.random.default_rng(1)
    group, changed = np.arange(60) % 2, np.arange(40) >= 20
    hidden = np.outer(rng.normal(0, 0.5, 40), rng.normal(size=60) + 0.8 * group)
    y = rng.uniform(8, 12, (40, 1)) + hidden + np.outer(changed, group)
    study = study_of(y + rng.normal(0, 0.05, y.shape), {"control": 1 * ~changed}, "ln")

    def difference(result):
        values = result.values[changed]
        return values[:, group == 1].mean() - values[:, group == 0].mean()

    plain = peaknorm.normalize(study, "ruv-random", components=2)
    refined = peaknorm.normalize(study, "ruv-random-cluster", components=2)
    assert difference(plain) < 0.92
    assert difference(refined) == pytest.approx(1, abs=0.03)
    np.testing.assert_array_equal(refined.tables["membership"]["cluster"], group + 1)


@pytest.fixture(scope="module")
def multisite(shared):
    return peaknorm.read(shared / "data" / "multisite")


def test_ruv_random_matches_metnorm(shared, multisite):
    result = peaknorm.normalize(multisite, "ruv-random", components=3, ridge=0.03)
    wanted = reference(shared, "multisite.ruv-random")
    np.testing.assert_allclose(centred(np.log(result.values)), centred(wanted), atol=1e-6)


def test_the_defaults_find_the_papers_controls_components_and_lambda(multisite):
    result = peaknorm.normalize(multisite, "ruv-random", empirical_controls="correlation")
    chosen = result.tables["control_features"]["control"]
    np.testing.assert_array_equal(chosen, multisite.features["control"].astype(int))
    assert findings(result)["components"] == 3
    # The published search stopped a little short of the optimum, 0.03354.
    assert findings(result)["ridge"] == pytest.approx(0.0336, abs=1e-4)


def test_de_liveras_table_2(multisite):
    second = (multisite.samples["class"] == "Group2").to_numpy()
    true = np.log(pd.to_numeric(multisite.features["trueFoldChange"]).to_numpy())

    def wrong(points, truth):
        tree = linkage(np.sqrt(pdist(points, "cityblock")), "ward")
        differ = int(((fcluster(tree, 2, "maxclust") == 1) != truth).sum())
        return min(differ, len(truth) - differ)

    def misclassified(y):
        return wrong(y.T, second), wrong(y, true > 0)

    def squared_error(y):
        return ((y[:, second].mean(axis=1) - y[:, ~second].mean(axis=1) - true) ** 2).mean()

    raw = np.log(multisite.values)
    single = raw - raw[multisite.features["internalStandard"].astype(int) == 1]
    random, cluster = (
        np.log(peaknorm.normalize(multisite, method, components=3).values)
        for method in ("ruv-random", "ruv-random-cluster")
    )
    assert misclassified(raw) == (44, 13)
    # The paper's output has lost each feature's level, which we restore.
    assert misclassified(centred(random)) == (0, 4)
    assert misclassified(centred(cluster)) == (0, 3)
    errors = [squared_error(y) for y in (raw, single, random)]
    assert errors == pytest.approx([0.097, 0.093, 0.085], abs=5e-4)


def test_ruv2_matches_its_package(shared, multisite):
    result = peaknorm.normalize(multisite, "ruv2", design="class", components=6)
    wanted = reference(shared, "multisite.ruv2")
    np.testing.assert_allclose(result.tables["statistics"].iloc[:, :3], wanted, rtol=1e-6)


def test_ruv3_matches_its_package(shared, multisite):
    result = peaknorm.normalize(multisite, "ruv3", replicates="class", components=3)
    wanted = reference(shared, "multisite.ruv3")
    np.testing.assert_allclose(np.log(result.values), wanted, rtol=0, atol=1e-6)
