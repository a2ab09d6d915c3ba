"""Parquet's numbers come out exactly, whatever the types of the columns beside them."""

import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from peaknorm import InputError
from peaknorm.io.cells import parquet
from peaknorm.numerics import blocks


def file_of(*columns):
    names, cells = zip(*columns, strict=True)
    stream = io.BytesIO()
    pq.write_table(pa.table(list(map(pa.array, cells)), list(names)), stream, row_group_size=2)
    return stream.getvalue()


def test_doubles_among_other_columns(load):
    study = load(
        file_of(
            ("feature", ["a", None, None, "d"]),
            ("mz", [100.25, None, None, 1e-7]),
            ("QC1", [0.1 + 0.2, None, 5e-324, np.nan]),
            ("S2", [7, None, None, 9]),
            ("S3", [0.5, None, 2.0, 3.0]),
            ("S4", pa.array([0.1, None, None, 4], pa.float32())),
            ("adduct", ["M+H", None, None, "M-H"]),
        )
    )
    # The second row is empty, and the third has nothing but doubles.
    assert list(study.features.index) == ["a", "F2", "d"]
    np.testing.assert_array_equal(
        study.values,
        [[0.1 + 0.2, 7, 0.5, 0.1], [5e-324, np.nan, 2, np.nan], [np.nan, 9, 3, 4]],
    )
    assert study.features["mz"].tolist() == ["100.25", None, "1e-7"]


def test_ids_may_be_doubles_too(load):
    study = load(file_of(("feature", [70.5, 81.0]), ("QC1", [1.5, 2.5]), ("S2", [3.5, None])))
    assert list(study.features.index) == ["70.5", "81"]
    np.testing.assert_array_equal(study.values, [[1.5, 3.5], [2.5, np.nan]])


def test_a_file_of_doubles_alone(load):
    study = load(file_of(("feature", [70.5, None, 81.0]), ("QC1", [1.5, None, None])))
    assert list(study.features.index) == ["70.5", "81"]
    np.testing.assert_array_equal(study.values, [[1.5], [np.nan]])


def test_an_infinite_double_is_refused_with_its_place(load):
    with pytest.raises(InputError, match=r"row 3, column 3 \('S2'\): '-inf'"):
        load(file_of(("feature", ["a", "b"]), ("QC1", [1.5, 2.5]), ("S2", [3.5, -np.inf])))


def test_columns_of_one_name_stay_apart(load):
    study = load(file_of(("feature", ["a"]), ("QC1", [1.5]), ("QC1", [2.5]), ("QC1.b", [3.5])))
    assert study.values.tolist() == [[1.5, 2.5, 3.5]]


@pytest.mark.parametrize("turned", [False, True])
def test_many_batches_and_blocks(load, monkeypatch, turned):
    monkeypatch.setattr(parquet, "_BATCH_CELLS", 3000)
    monkeypatch.setattr("peaknorm.io.cells.sheet._BLOCK_BYTES", 1)
    monkeypatch.setattr("peaknorm.io.cells.float_sheet.row_blocks", lambda rows, _: blocks(rows, 7))
    values = np.random.default_rng(0).lognormal(10, 2, (400, 150))
    frame = pd.DataFrame(values).add_prefix("S").rename(index="F{}".format)
    layout = "samples-in-rows" if turned else "features-in-rows"
    study = load((frame.T if turned else frame).to_parquet(), layout=layout)
    np.testing.assert_array_equal(study.values, values)


def test_text_that_ends_in_a_point_does_not_fit_decimal_commas(load):
    content = file_of(("feature", ["a", "b"]), ("QC1", ["1", "7."]), ("S2", [3.5, 4.5]))
    with pytest.raises(InputError, match=r"'7\.' cannot be read as a number"):
        load(content, decimal="comma")
