import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import norm
from sklearn.impute import KNNImputer
from support import findings, status, study_of

import peaknorm
from peaknorm.plugins.impute.censored import tobit

NAN = np.nan


@pytest.mark.parametrize(("fill", "value"), [("half-minimum", 50), ("median", 200), ("mean", 400)])
def test_fills_gaps_and_zeros_but_not_blanks(fill, value):
    kinds = ["sample"] * 5 + ["blank"] * 2
    study = study_of([[100, 200, 900, NAN, 0, 1, NAN], [NAN] * 7], sampleType=kinds)
    result = peaknorm.normalize(study, "impute", fill=fill)
    np.testing.assert_array_equal(result.values, [[100, 200, 900, value, value, 1, NAN], [NAN] * 7])
    assert result.tables["filled"]["cells"].tolist() == [2, 0]
    assert any("Could not fill 1 feature" in text for text in result.warnings)


@pytest.mark.parametrize("neighbours", [1, 4, 100])
@pytest.mark.parametrize("among", ["injections", "features"])
def test_knn_agrees_with_scikit_learn(among, neighbours):
    rng = np.random.default_rng(0)
    logs = rng.normal(8, 1, (70, 40))
    logs[rng.random(logs.shape) < 0.25] = NAN
    centre, spread = np.nanmean(logs, 1)[:, None], np.nanstd(logs, 1, ddof=1)[:, None]
    z, imputer = (logs - centre) / spread, KNNImputer(n_neighbors=neighbours)
    z = imputer.fit_transform(z) if among == "features" else imputer.fit_transform(z.T).T
    study = study_of(np.exp(logs))
    result = peaknorm.normalize(study, "impute", fill="knn", among=among, neighbours=neighbours)
    np.testing.assert_allclose(result.values, np.exp(centre + spread * z), 1e-12)


def test_knn_without_neighbours_gives_the_geometric_mean():
    result = peaknorm.normalize(study_of([[100, 400, NAN], [70, NAN, 70]]), "impute", fill="knn")
    np.testing.assert_allclose(result.values, [[100, 400, 200], [70, 70, 70]])
    assert "no neighbour" in status(result)["f1"]


def test_a_model_fills_with_the_first_study_s_value():
    model = peaknorm.normalize(study_of([[100, 200], [300, 400]]), "impute").model
    assert peaknorm.apply(model, study_of([[NAN], [80]])).values.tolist() == [[50], [80]]


@pytest.fixture(scope="module")
def planted():
    """Three factors. Features 0 to 19 lose their lowest quarter, and 20 to 39 a random quarter."""
    rng = np.random.default_rng(0)
    logs = 8 + rng.normal(0, 0.4, (80, 3)) @ rng.normal(size=(3, 120))
    logs += rng.normal(0, 0.15, logs.shape)
    lost = np.zeros(logs.shape, bool)
    lost[:20] = logs[:20] < np.quantile(logs[:20], 0.25, axis=1, keepdims=True)
    lost[20:40] = rng.random((20, 120)) < 0.25
    return study_of(np.where(lost, NAN, np.exp(logs))), logs, lost


def error(result, planted, rows):
    _, logs, lost = planted
    return np.sqrt(np.mean((np.log(result.values) - logs)[rows][lost[rows]] ** 2))


@pytest.mark.parametrize("fill", ["low-rank", "auto"])
def test_both_kinds_are_told_apart_and_filled_near_the_noise(planted, fill):
    result = peaknorm.normalize(planted[0], "impute", fill=fill)
    kinds = result.tables["filled"]["kind"].fillna("").tolist()
    assert kinds == ["below detection"] * 20 + ["missing at random"] * 20 + [""] * 40
    assert error(result, planted, slice(0, 20)) < 0.18
    assert error(result, planted, slice(20, 40)) < 0.18
    measured = ~planted[2]
    np.testing.assert_array_equal(result.values[measured], planted[0].values[measured])


def test_masking_mimics_censoring(planted):
    errors = findings(peaknorm.normalize(planted[0], "impute", fill="auto"))["masking_errors"]
    low, random = errors["below detection"], errors["missing at random"]
    assert low["half-minimum"] < low["median"]
    assert random["median"] < random["half-minimum"]


def test_qrilc_restores_a_censored_normal_distribution():
    logs = np.random.default_rng(0).normal(8, 0.5, (1, 4000))
    study = study_of(np.where(logs < 7.8, NAN, np.exp(logs)))
    filled = np.log(peaknorm.normalize(study, "impute", fill="qrilc").values)
    assert filled[logs < 7.8].max() <= logs[logs >= 7.8].min()
    assert (filled.mean(), filled.std()) == pytest.approx((8, 0.5), abs=0.025)


def test_the_tobit_line_maximizes_its_likelihood():
    rng = np.random.default_rng(0)
    x = rng.normal(size=200)
    y = 1 + 0.8 * x + rng.normal(0, 0.5, 200)
    seen = y > 0.5

    def cost(at):
        mean = at[0] + at[1] * x
        below = norm.logcdf(y[seen].min(), mean[~seen], at[2])
        return -norm.logpdf(y[seen], mean[seen], at[2]).sum() - below.sum()

    fit = tobit(np.where(seen, y, NAN)[None], x[None])
    found = [fit[name][0] for name in ("intercept", "slope", "spread")]
    np.testing.assert_allclose(found, minimize(cost, [1, 1, 1], method="Nelder-Mead").x, atol=1e-3)


def test_filling_within_groups_warns_and_is_saved():
    values = [[100, 200, 300, NAN, 1000, 2000, 3000, NAN, 9, NAN]]
    study = study_of(values, tissue=list("aaaabbbbcc"))
    result = peaknorm.normalize(study, "impute", fill="median", within="tissue")
    assert result.values[0, [3, 7, 9]].tolist() == [200, 2000, 300]
    assert any("too confident" in text for text in result.warnings)
    later = study_of([[NAN, NAN, 5]], tissue=list("bza"))
    assert peaknorm.apply(result.model, later).values.tolist() == [[2000, 300, 5]]


@pytest.mark.parametrize("fill", ["half-minimum", "qrilc", "auto"])
def test_a_value_above_the_upper_limit_is_never_filled_as_low(fill):
    study = study_of([[100, 200, 900, NAN, NAN]], features={"aboveLimit": ["s5"]})
    assert peaknorm.normalize(study, "impute", fill=fill).values[0, 4] == 900
