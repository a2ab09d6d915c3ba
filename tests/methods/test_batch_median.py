import numpy as np
import pytest
from support import oracle, status, study_of

import peaknorm


def run(values, batch, **settings):
    study = study_of(values, batch=list(batch), scale="intensity")
    return peaknorm.normalize(study, "batch-median", **settings)


def test_puts_each_median_on_the_studys():
    result = run([[1, 2, 4, np.nan, 10, 20, 80, 0, 5]], "aaaabbbbc")
    np.testing.assert_allclose(result.values[0], [2.5, 5, 10, np.nan, 2.5, 5, 20, 0, 5])
    assert "Batch 'c' has one injection" in " ".join(result.warnings)
    assert "only one value" in status(result)["f1"]


@pytest.mark.parametrize(("form", "design"), [("plain", None), ("design", ["group", "age"])])
def test_the_linear_form_matches_limma(form, design):
    r = oracle("batch_median")
    study = study_of(r["y"], scale="ln", batch=r["batch"], group=r["group"], age=r["age"])
    result = peaknorm.normalize(study, "batch-median", estimate="linear", design=design)
    np.testing.assert_allclose(result.values, r[form], atol=1e-10)


@pytest.mark.parametrize("estimate", ["median", "linear"])
def test_a_design_protects_groups_that_are_spread_unevenly(estimate):
    truth = np.array([100, 100, 300, 100, 300, 300])
    study = study_of([truth * [1, 1, 1, 4, 4, 4]], batch=list("aaabbb"), group=list("xxyxyy"))
    result = peaknorm.normalize(study, "batch-median", estimate=estimate, design="group")
    np.testing.assert_allclose(result.values[0], 2 * truth)


def test_a_frozen_model_puts_a_later_batch_on_the_old_level():
    model = run([[1, 2, 4, 5, 10, 20, 80]], "aaabbbb").model
    later = study_of([[300, 100, 200]], batch=list("ccc"))
    np.testing.assert_allclose(peaknorm.apply(model, later).values[0], [7.5, 2.5, 5])
