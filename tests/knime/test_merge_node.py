"""The Merge node takes two studies, and chains."""

import numpy as np
import pytest
from driving import NodeError, frame_of
from support import EXAMPLE

import peaknorm


def read(knime, study, folder):
    study.write(folder)
    return knime.run("read", path=str(folder)).study


def test_three_batches_through_two_nodes_are_the_study(knime, study, tmp_path):
    whole = peaknorm.read(EXAMPLE)
    batch = whole.samples["batch"]
    merged, *later = (
        read(knime, whole.select(injections=batch == name), tmp_path / name)
        for name in batch.unique()
    )
    for ports in later:
        merged = knime.run("merge", *merged, *ports).study
    assert merged[0].equals(study[0])
    assert merged[1].equals(study[1])


def test_later_nodes_keep_the_assays_apart(knime, study, tmp_path):
    other = peaknorm.read(EXAMPLE)
    other = other.select(injections=other.samples.index != "inj003")
    other.samples["injectionOrder"] = other.samples["injectionOrder"].tolist()[::-1]
    ports = read(knime, other, tmp_path)
    merged = knime.run("merge", *study, *ports, kind="assays", names="pos\nneg").study
    run = knime.run("run_pqn", *knime.run("run_qc_loess", *merged).study)
    expected = peaknorm.normalize(peaknorm.normalize(other, "qc-loess"), "pqn").matrix.loc["M01"]
    ours = frame_of(run.study[0])["neg_M01"]
    np.testing.assert_allclose(ours[expected.index], expected, rtol=1e-9)
    with pytest.raises(NodeError, match="merged assays"):
        knime.run("apply", run.outputs["Model"], *merged)
    with pytest.raises(NodeError, match='"Assay"'):
        knime.run("inspect", *merged)
