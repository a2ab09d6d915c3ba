import doctest
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks
from support import EXAMPLE, ROOT

import peaknorm
import peaknorm.sklearn
from peaknorm import InputError
from peaknorm.sklearn import PeakNormalizer

STUDY = peaknorm.read(EXAMPLE)
ROLES = {"type_column": "sampleType", "batch": "batch", "order": "injectionOrder"}
TABLE = STUDY.matrix.T.join(STUDY.samples[list(ROLES.values())])
LATER = (TABLE["batch"] == "B3").to_numpy()
SAMPLES = (TABLE["sampleType"] == "sample").to_numpy()
X, Y = STUDY.matrix.T[SAMPLES], STUDY.samples["class"][SAMPLES].to_numpy()


def expected_failures(estimator):
    if estimator.method != "pqn":
        return {}
    checks = (
        "check_estimators_fit_returns_self",
        "check_estimators_overwrite_params",
        "check_fit2d_1feature",
        "check_fit_check_is_fitted",
        "check_fit_idempotent",
        "check_n_features_in",
        "check_readonly_memmap_input",
    )
    return dict.fromkeys(checks, "Its table has under 3 features, too few to show a dilution.")


@estimator_checks.parametrize_with_checks(
    [PeakNormalizer("pqn"), PeakNormalizer("pareto", scale="log2")],
    expected_failed_checks=expected_failures,
)
def test_the_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_dataframe_column_names_consistency,
        estimator_checks.check_get_feature_names_out_error,
        estimator_checks.check_set_output_transform,
        estimator_checks.check_set_output_transform_pandas,
        estimator_checks.check_transformer_get_feature_names_out,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
    ],
)
@pytest.mark.filterwarnings("ignore:X .* feature names")
def test_the_checks_of_names_and_output(check):
    check("PeakNormalizer", PeakNormalizer("center", scale="log2"))


def test_new_rows_get_the_training_mean_and_deviation():
    scaler = PeakNormalizer("autoscale").fit([[100, 10], [200, 30], [300, 50]])
    np.testing.assert_allclose(
        scaler.transform([[400, 20], [250, np.nan]]), [[2, -0.5], [0.5, np.nan]]
    )


@pytest.mark.parametrize("method", ["pqn", "qc-loess", "combat"])
def test_it_gives_what_normalize_and_apply_give(method):
    first = peaknorm.normalize(STUDY.select(injections=~LATER), method)
    later = peaknorm.apply(first.model, STUDY.select(injections=LATER))
    step = PeakNormalizer(method, features=STUDY.features, **ROLES).set_output(transform="pandas")
    np.testing.assert_allclose(step.fit_transform(TABLE[~LATER]), first.values.T)
    shuffled = TABLE[LATER].sample(frac=1, random_state=0)
    out = pickle.loads(pickle.dumps(step)).transform(shuffled)
    assert list(out.columns) == list(STUDY.matrix.index)
    np.testing.assert_allclose(out, later.matrix.T.loc[shuffled.index])


def test_changing_the_test_rows_changes_nothing_that_was_learned():
    train, test = np.arange(70), np.arange(70, len(X))
    changed = X.copy()
    changed.iloc[test] *= np.random.default_rng(0).lognormal(1, 1, changed.iloc[test].shape)
    model = make_pipeline(
        PeakNormalizer("quantile"),
        PeakNormalizer("impute"),
        PeakNormalizer("autoscale"),
        LogisticRegression(),
    )
    one, other = (
        cross_validate(model, table, Y, cv=[(train, test)], return_estimator=True)["estimator"][0]
        for table in (X, changed)
    )
    np.testing.assert_array_equal(one[-1].coef_, other[-1].coef_)
    np.testing.assert_array_equal(*(fit[:-1].transform(X.iloc[train]) for fit in (one, other)))
    # Normalizing all rows at once does leak, so the change was one that matters.
    leaky = [PeakNormalizer("quantile").fit_transform(table)[train] for table in (X, changed)]
    assert not np.allclose(*leaky, equal_nan=True)


@pytest.mark.parametrize(
    ("method", "alone"),
    [("pqn", True), ("impute", True), ("nomis", True), ("pareto", False), ("batch-median", False)],
)
def test_whether_a_row_depends_on_the_others_of_its_call(method, alone):
    step = PeakNormalizer(method, features=STUDY.features, **ROLES).fit(TABLE[~LATER])
    rows = TABLE[LATER & SAMPLES]
    few, many = step.transform(rows[:5]), step.transform(rows)[:5]
    assert np.allclose(few, many, equal_nan=True) == alone


def test_row_numbers_do_not_pass_for_training_injections():
    step = PeakNormalizer("combat", reference_batch="B1", **ROLES)
    expected = step.fit(TABLE[~LATER]).transform(TABLE[LATER])
    step.fit(TABLE[~LATER].reset_index(drop=True))
    np.testing.assert_allclose(step.transform(TABLE[LATER].reset_index(drop=True)), expected)


def test_a_search_reaches_the_method_and_its_settings():
    steps = PeakNormalizer("pqn"), PeakNormalizer("impute"), PeakNormalizer("autoscale")
    grid = [
        {"peaknormalizer-1__method": ["median"]},
        {"peaknormalizer-1__method": ["mstus"], "peaknormalizer-1__min_detection": [0.5, 0.9]},
    ]
    model = make_pipeline(*steps, LogisticRegression())
    search = GridSearchCV(model, grid, cv=2, error_score="raise").fit(X, Y)
    assert (
        search.best_estimator_[0].model_.method == search.best_params_["peaknormalizer-1__method"]
    )
    step = clone(PeakNormalizer("mstus", min_detection=0.5).set_params(min_detection=0.9))
    assert step.fit(X).model_.about["parameters"]["min_detection"] == 0.9
    assert "min_detection=0.9" in repr(step)
    with pytest.raises(InputError, match="no setting 'spam'"):
        step.set_params(spam=1).fit(X)
    with pytest.raises(NotFittedError):
        step.transform(X)


def test_dropped_features_leave_the_names():
    step = PeakNormalizer("average-is", standards=["IS1", "IS2"], drop_standards=True).fit(X)
    names = [name for name in X if name not in ("IS1", "IS2")]
    assert list(step.get_feature_names_out()) == names
    assert step.transform(X[:3]).shape == (3, len(names))


def test_y_is_no_design_and_a_design_that_gives_it_away_is_refused():
    table = X.join(STUDY.samples["batch"])
    step = PeakNormalizer("combat", batch="batch")
    np.testing.assert_array_equal(step.fit_transform(table, Y), step.fit_transform(table))
    with pytest.raises(InputError, match="'class' gives away y"):
        step.set_params(design="class").fit(table.join(STUDY.samples["class"]), Y[0] == Y)
    step.set_params(design="age").fit(table.join(STUDY.samples["age"]), Y)
    assert step.model_.about["design"][0]["column"] == "age"


@pytest.mark.parametrize(
    ("step", "table", "said"),
    [
        (PeakNormalizer("sva"), X, "cannot save a model"),
        (PeakNormalizer("filter"), X, "must keep every row"),
        (PeakNormalizer("combat", batch="batch"), X.to_numpy(), "no DataFrame"),
        (PeakNormalizer("combat", batch="plate"), X, "no column named 'plate'"),
        (PeakNormalizer("pqn"), X.assign(injectionOrder=range(len(X))), "look like metadata"),
        (PeakNormalizer("pqn"), X.assign(group=Y), "look like metadata"),
    ],
)
def test_refusals_give_the_reason(step, table, said):
    with pytest.raises(InputError, match=said):
        step.fit(table)


def test_the_example_and_the_page_run():
    outcome = doctest.testmod(peaknorm.sklearn)
    assert outcome.attempted and not outcome.failed
    page = (ROOT / "docs" / "scikit-learn.md").read_text("utf-8")
    names = {"study": STUDY}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert names["search"].best_score_ > 0.6
    assert len(names["scores"]) == 3


def test_peaknorm_loads_neither_library_and_names_the_missing_one():
    code = f"""
import sys, peaknorm
peaknorm.read({str(EXAMPLE)!r})
assert not {{"sklearn", "anndata", "h5py"}} & set(sys.modules)
sys.modules["sklearn"] = None
import peaknorm.sklearn
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "pip install scikit-learn" in done.stderr
