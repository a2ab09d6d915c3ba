"""Every method on every real study: a sound table, or a clear refusal."""

import re
from functools import cache

import numpy as np
import pytest
from support import edited, status

import peaknorm
from peaknorm.engine import needs
from peaknorm.engine.guard import SPOILED

DESIGNS = {
    "lipids": None,
    "heart": "class",
    "plasma": None,
    "arabidopsis": None,
    "mix": "class",
    "multisite": "class",
    "cohort": "gender",
    "operators": "class",
}
MOST_FEATURES = 150


@cache
def thinned(folder):
    """Every injection, but only the standards and a spread of the features, to keep this quick."""
    study = peaknorm.read(folder)
    kept = np.arange(len(study.matrix)) % (1 + len(study.matrix) // MOST_FEATURES) == 0
    if "internalStandard" in study.features:
        kept |= (study.features["internalStandard"] == "1").to_numpy()
    return edited(study, study.matrix[kept])


@pytest.mark.parametrize("method", peaknorm.methods())
@pytest.mark.parametrize("name", DESIGNS)
def test_method_on_study(shared, name, method):
    study, manifest = thinned(shared / "data" / name), peaknorm.methods()[method]
    settings = {"design": DESIGNS[name]} if "design" in manifest.needs else {}
    try:
        result = peaknorm.normalize(study, method, **settings)
    except peaknorm.InputError as refusal:
        assert refusal.fix
        shared_options = peaknorm.methods()["pqn"].settings(settings)
        # A manifest cannot state a need for blanks, or for a number of features.
        undeclared = re.search(r"needs (blanks|\d+ features)", refusal.cause)
        assert undeclared or manifest not in needs.suitable(study, shared_options)
        return
    measured = (study.matrix.loc[result.matrix.index, result.matrix.columns] > 0).to_numpy()
    assert np.isfinite(result.values[measured]).all()
    assert result.scale != "intensity" or (result.values[measured] > 0).all()
    assert not status(result).str.contains(SPOILED).any()
