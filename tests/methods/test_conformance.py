import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import edited

import peaknorm
from peaknorm.conformance import check, check_names
from peaknorm.engine.guard import BAD_VALUES

METHODS = list(peaknorm.methods())


@pytest.mark.parametrize(
    ("method", "name"), [(method, name) for method in METHODS for name in check_names(method)]
)
def test_conformance(method, name):
    check(method, name)


@st.composite
def small_studies(draw):
    study = peaknorm.simulate(
        n_features=draw(st.integers(1, 24)),
        n_batches=draw(st.integers(1, 3)),
        samples_per_batch=draw(st.integers(2, 14)),
        pool_every=draw(st.sampled_from([0, 1, 2, 6])),
        missing=draw(st.sampled_from([0, 0.1, 0.6])),
        noise=draw(st.sampled_from([0, 0.05, 1])),
        seed=draw(st.integers(0, 99)),
    )
    zeros = np.random.default_rng(0).random(study.matrix.shape) < draw(st.sampled_from([0, 0.2]))
    return edited(study, study.matrix.mask(zeros, 0.0))


def corrected_or_refused(method, study):
    try:
        result = peaknorm.normalize(study, method, **peaknorm.methods()[method].example)
    except peaknorm.InputError as error:
        # The runner's guard refuses such a result too, but that is the method's fault.
        assert BAD_VALUES not in error.cause
        return
    measured = (study.matrix.loc[result.matrix.index, result.matrix.columns] > 0).to_numpy()
    if peaknorm.methods()[method].removes_values:
        measured = measured & result.detected
    assert np.isfinite(result.values[measured]).all()
    assert result.scale != "intensity" or (result.values[measured] > 0).all()


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=12)
@given(study=small_studies())
def test_any_small_study_is_corrected_or_refused(method, study):
    corrected_or_refused(method, study)


def test_a_method_that_returns_no_numbers_does_not_pass_as_refusing(install):
    install("def run(study):\n    return study.values * np.nan")
    with pytest.raises(AssertionError):
        corrected_or_refused("toy", peaknorm.simulate(n_features=12))
    for name in ("tiny-studies", "example"):
        with pytest.raises(AssertionError, match=BAD_VALUES):
            check("toy", name)
