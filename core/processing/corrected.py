"""The corrected values, at the places that they have in the study from before the filters."""

import numpy as np

from peaknorm.data import scales
from peaknorm.data.study import Study
from peaknorm.numerics import Floats, Ints


class Corrected:
    """Read a part at a time, so that a long run needs no further matrix."""

    def __init__(self, original: Study, result: Study) -> None:
        self._values, self._scale = result.values, result.scale
        # If no step has run, the values that --negatives lets through are still there.
        self._detected = result.values > 0 if result.scale == "intensity" else result.detected
        self._rows = result.matrix.index.get_indexer(original.matrix.index)
        self._columns = result.matrix.columns.get_indexer(original.matrix.columns)
        self.has_values = self._detected[self._rows].any(axis=1) & (self._rows >= 0)

    def logs_of(self, rows: Ints | None, injections: Ints) -> Floats:
        """Natural logs, by default of all features. NaN for what was removed before."""
        own, places = self._rows if rows is None else self._rows[rows], self._columns[injections]
        cells = np.ix_(own, places)
        values = self._values[cells]
        values[~self._detected[cells] | (own < 0)[:, None] | (places < 0)] = np.nan
        return scales.convert(values, self._scale, "ln")
