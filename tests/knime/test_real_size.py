"""Tables of a real size, which KNIME's own code cuts into batches of up to 64 MiB."""

import os

import numpy as np
import pyarrow as pa
import pytest
from driving import ROW_ID

import peaknorm

pytestmark = pytest.mark.skipif(not os.environ.get("KNIME_PYTHON"), reason="needs KNIME's back end")


@pytest.mark.parametrize(
    ("features", "batches", "kind"),
    # The last comes in two batches, and as doubles leaves in three.
    [(5000, 10, pa.float64()), (5000, 10, pa.int32()), (4300, 40, pa.int32())],
    ids=["5000 x 1000 doubles", "5000 x 1000 integers", "4300 x 4000 integers"],
)
def test_a_large_table_gives_the_numbers_of_python(knime, features, batches, kind):
    study = peaknorm.simulate(n_features=features, n_batches=batches, samples_per_batch=81)
    matrix, samples = study.matrix, study.samples[["sampleType", "injectionOrder", "batch"]]
    assert matrix.shape == (features, 100 * batches)
    if kind == pa.int32():
        matrix = matrix.round().clip(upper=2**31 - 1)
    columns = {ROW_ID: list(samples.index), **samples.to_dict("list")}
    for name, row in zip(matrix.index, matrix.to_numpy(), strict=True):
        columns[name] = pa.array(row, from_pandas=True).cast(kind)
    table = pa.table(columns)
    made = knime.run("table_to_study", table, None, feature_columns=list(matrix.index))
    run = knime.run("run_qc_ratio", *made.study)
    expected = peaknorm.normalize(peaknorm.Study(matrix, samples), "qc-ratio")
    found = [run.study[0][name].to_numpy() for name in matrix.index]
    np.testing.assert_allclose(found, expected.values, rtol=1e-12)
    assert run.study[0]["batch"].to_pylist() == columns["batch"]
