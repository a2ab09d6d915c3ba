"""The level of the QCs at each sample: straight lines from QC to QC, inside each batch."""

import numpy as np

from peaknorm.data.roles import Roles
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics.summaries import ratio
from peaknorm.numerics.variation import within_groups


class QcLine:
    """The line is flat before a batch's first QC and after its last, and skips missing values.

    With no run order it is the mean of the batch's QCs. `roles` must be sorted by run order, and
    `at` and `weights` need at least one QC.
    """

    def __init__(self, roles: Roles, samples: Ints) -> None:
        self._roles, self._samples, self._batch = roles, samples, roles.batch[samples]
        qcs = np.flatnonzero(roles.pools & np.isin(roles.batch, self._batch))
        self.qcs = qcs[np.argsort(roles.batch[qcs], kind="stable")]
        self.qc_batch = roles.batch[self.qcs]

    def at(self, logs: Floats) -> Floats:
        """Features x samples, from the logs of all injections. NaN in a batch with no QC value."""
        qcs = logs[:, self.qcs]
        if "order" not in self._roles.found:
            qcs = qcs - within_groups(qcs, self.qc_batch)
        early, late, share = self._neighbours(~np.isnan(qcs))
        start, end = (np.take_along_axis(qcs, side, axis=1) for side in (early, late))
        return start + share * (end - start)

    def weights(self, contrast: Floats) -> Floats:
        """The weight of each QC in `at(logs) @ contrast`, if no value is missing."""
        if "order" not in self._roles.found:
            totals = np.bincount(self._batch, contrast)[self.qc_batch]
            return totals / np.bincount(self.qc_batch)[self.qc_batch]
        (early,), (late,), (share,) = self._neighbours(np.ones((1, len(self.qcs)), bool))
        parts = np.append((1 - share) * contrast, share * contrast)
        return np.bincount(np.append(early, late), parts, len(self.qcs)).astype(float)

    def nearest(self) -> Ints:
        """For each sample, the nearest QC of its batch, as a place in `qcs`; -1 if it has none."""
        if not len(self.qcs):
            return np.full(len(self._samples), -1)
        (early,), (late,), (share,) = self._neighbours(np.ones((1, len(self.qcs)), bool))
        return np.where(np.isnan(share), -1, np.where(share < 0.5, early, late))

    def _neighbours(self, measured: Mask) -> tuple[Ints, Ints, Floats]:
        """The measured QCs before and after each sample, and the weight of the later one."""
        places, order = np.arange(len(self.qcs)), self._roles.order
        last = np.maximum.accumulate(np.where(measured, places, 0), axis=1)
        coming = np.minimum.accumulate(np.where(measured, places, places[-1])[:, ::-1], axis=1)
        span = len(order)
        at = np.searchsorted(self.qc_batch * span + self.qcs, self._batch * span + self._samples)
        early = last[:, np.maximum(at - 1, 0)]
        late = coming[:, ::-1][:, np.minimum(at, places[-1])]
        early_ok, late_ok = (
            np.take_along_axis(measured, side, axis=1) & (self.qc_batch[side] == self._batch)
            for side in (early, late)
        )
        early, late = np.where(early_ok, early, late), np.where(late_ok, late, early)
        start, end = order[self.qcs[early]], order[self.qcs[late]]
        share = np.nan_to_num(ratio(order[self._samples] - start, end - start))
        return early, late, np.where(early_ok | late_ok, share, np.nan)
