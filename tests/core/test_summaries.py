"""The summaries and the gathering of cells, against numpy's slower ways."""

import numpy as np
import pytest

from peaknorm.numerics.summaries import constant, count, median


@pytest.mark.parametrize("length", [1, 2, 199, 200, 201, 1000])
@pytest.mark.parametrize("gaps", [0, 0.2])
@pytest.mark.parametrize("axis", [0, 1, -1])
def test_median_and_count_along_any_axis(length, gaps, axis):
    random = np.random.default_rng(length)
    values = random.normal(size=(3, 4, length)).round(2)
    values[..., 1:][random.random((3, 4, length - 1)) < gaps] = np.nan
    values = np.moveaxis(values, -1, axis)
    before = values.copy()
    np.testing.assert_array_equal(median(values, axis), np.nanmedian(values, axis))
    np.testing.assert_array_equal(count(values, axis), np.isfinite(values).sum(axis))
    np.testing.assert_array_equal(values, before)


def test_median_of_one_long_row():
    assert median(np.arange(400.0)[::-1]) == 199.5


def test_one_value_is_not_constant():
    rows = np.array([[2, 2, np.nan], [2, np.nan, np.nan], [2, 2, 3], [np.nan] * 3])
    assert constant(rows).tolist() == [True, False, False, False]
