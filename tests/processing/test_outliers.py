import numpy as np
import pandas as pd

from peaknorm.processing.outliers import outliers


def table(seed, features=40, samples=60):
    """Two strong patterns and normal noise."""
    rng = np.random.default_rng(seed)
    patterns = rng.normal(size=(features, 2))
    values = patterns @ rng.normal(size=(2, samples)) + 0.5 * rng.normal(size=(features, samples))
    ids = [f"f{n:02d}" for n in range(features)], [f"s{n:02d}" for n in range(samples)]
    return pd.DataFrame(values, *ids), patterns


def test_t2_and_distance_are_those_of_a_plain_svd():
    logs = table(0)[0]
    found = outliers(logs)
    z = ((logs.T - logs.T.mean()) / logs.T.std()).to_numpy()
    loadings = np.linalg.svd(z, full_matrices=False)[2][: found.components]
    scores = z @ loadings.T
    residual = np.linalg.norm(z - scores @ loadings, axis=1)
    np.testing.assert_allclose(found.t2, (scores**2 / scores.var(axis=0, ddof=1)).sum(axis=1))
    np.testing.assert_allclose(found.distance, residual / np.median(residual))


def test_each_kind_of_outlier_passes_its_own_limit():
    logs, patterns = table(1)
    logs["s03"] += 8 * patterns[:, 0]
    logs["s07"] += 1.5 * np.random.default_rng(2).normal(size=len(logs))
    found = outliers(logs)
    assert list(found.ids[found.t2 > found.t2_limit]) == ["s03"]
    assert list(found.ids[found.distance > found.distance_limit]) == ["s07"]


def test_normal_studies_seldom_have_an_outlier():
    """Two limits at 5% each."""
    assert np.mean([bool(outliers(table(seed)[0]).named) for seed in range(200)]) < 0.15


def test_a_table_that_is_too_small_has_no_model():
    assert outliers(table(0, samples=6)[0]) is None
