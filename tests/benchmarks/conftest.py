import sys

import pytest
from support import ROOT

import peaknorm

# The benchmarks are scripts that import their neighbours.
sys.path.append(str(ROOT / "benchmarks"))


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    """A small study of two batches that differ much, with no truth in its tables."""
    study = peaknorm.simulate(n_features=40, n_batches=2, batch_effect=1, missing=0, changed=0)
    samples = study.samples[["sampleType", "injectionOrder", "batch", "specimen"]]
    place = tmp_path_factory.mktemp("data") / "plasma"
    peaknorm.Study(study.matrix, samples, study.features[["internalStandard"]]).write(place)
    return place
