"""The model of one feature along the run, in natural logs:

    y = level + design effects + drift + nearby + slow + noise      in a study sample
    y = level of the material  + drift                 + noise      in a QC or a reference

Only the drift is subtracted. `nearby` and `slow` are biology that follows the run: the samples
have them and the QCs do not, which is how they are told from drift.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.roles import Roles
from peaknorm.roles.materials import MOST_REFERENCES, reference_materials

from .kalman import System

# The kinds of injection. Each has its own noise; OTHER is corrected, but informs nothing.
SAMPLE, POOL, REFERENCE, OTHER = range(4)
KINDS = (SAMPLE, POOL, REFERENCE)
# The states.
DRIFT, SLOPE, NEARBY, SLOW, OWN_POOL = range(5)
# The variance components, which each feature has its own size of.
WALK, BEND, JUMP, NEIGHBOURS, SLOW_WALK, SLOW_JUMP = range(6)
FIRST_GUESS = np.array([0.001, 0.00012, 1.0, 0.1, 0.0001, 0.01])
"""Of each component, over the samples' noise variance."""

SLOPE_MEMORY = np.exp(-1 / 200)
NEARBY_MEMORY = 0.8
"""The correlation of `nearby` from one sample to the next: it lasts about five."""
UNKNOWN = 100.0
"""The variance of a level before any data."""


@dataclass(frozen=True)
class Run:
    """The injections as the model sees them: in run order, batch after batch."""

    kind: Ints
    replicate_group: Ints  # the same for injections of one material, else -1
    batch: Ints
    design: Floats  # injections x terms, 0 outside the study samples
    spacing: Floats  # from the injection before: 1, more across a step, 0 if the order is unknown
    roughness: Floats  # the injection's noise variance over the usual one
    anchor: int  # the kind whose level ties a later study to the fitted one
    own_pools: bool  # each batch has a pool of its own
    qcs_only: bool

    @classmethod
    def of(cls, roles: Roles, design: Floats, own_pools: bool, qcs_only: bool) -> Self:
        references = reference_materials(roles)
        kinds = [references >= 0, roles.pools, roles.samples]
        kind = np.select(kinds, [REFERENCE, POOL, SAMPLE], OTHER)
        # The pool is material 0, the references come next, and then the samples' replicates.
        repeats = np.where(roles.replicates >= 0, roles.replicates + MOST_REFERENCES + 1, -1)
        group = np.select(kinds, [references + 1, 0, repeats], -1)
        if own_pools:
            group[roles.pools] = group.max() + 1 + roles.batch[roles.pools]
        # Columns may be sorted by group. Only QCs among them suggest that they are the run.
        ordered = "order" in roles.found or (np.diff(np.flatnonzero(roles.pools)) > 1).sum() > 1
        if roles.pools.any() and not own_pools:
            anchor = POOL
        else:
            anchor = REFERENCE if (references >= 0).any() else SAMPLE
        ones, design = np.ones(len(kind)), design * (kind == SAMPLE)[:, None]
        return cls(
            kind, group, roles.batch, design, ones * ordered, ones, anchor, own_pools, qcs_only
        )

    @cached_property
    def samples(self) -> Mask:
        return self.kind == SAMPLE

    @cached_property
    def qcs(self) -> Mask:
        """Pooled QCs and reference materials."""
        return (self.kind == POOL) | (self.kind == REFERENCE)

    @cached_property
    def anchors(self) -> Mask:
        """The QC material whose level is saved: the pool, or else the commonest reference."""
        return self.qcs & (self.replicate_group == {POOL: 0, REFERENCE: 1}.get(self.anchor, -1))

    @cached_property
    def informative(self) -> Mask:
        return self.qcs if self.qcs_only else self.qcs | self.samples

    @cached_property
    def other_materials(self) -> Floats:
        """Injections x materials: 1 for each QC material whose level is free."""
        free = self.qcs & ~self.anchors & ~(self.own_pools & (self.kind == POOL))
        return (
            free[:, None] & (self.replicate_group[:, None] == np.unique(self.replicate_group[free]))
        ) * 1.0

    @cached_property
    def borders(self) -> Mask:
        """The first injection of each batch but the first."""
        return np.concatenate([[False], np.diff(self.batch) != 0])

    @cached_property
    def by_kind(self) -> Floats:
        """Kinds x injections, to sum over each kind."""
        return (self.kind == np.array(KINDS)[:, None]) * 1.0

    @cached_property
    def by_kind_and_batch(self) -> csr_array:
        """The same with a row for each kind in each batch, batch after batch."""
        rows, count = self.batch * (OTHER + 1) + self.kind, len(self.kind)
        return csr_array((np.ones(count), (rows, np.arange(count))))

    @property
    def weight(self) -> Floats:
        """A rough injection counts for less, or it would be a factor of its own."""
        return np.minimum(2 / np.sqrt(self.roughness), 1)

    def sum_by_batch(self, cells: Floats | Mask) -> Floats:
        starts = np.r_[0, np.flatnonzero(self.borders)]
        return np.add.reduceat(cells, starts, axis=0, dtype=np.float64)

    @cached_property
    def system(self) -> System:
        """The model as a state space. A last component, of size 1, holds the fixed variances."""
        count, samples, ordered = len(self.kind), self.samples, self.spacing > 0
        first = np.arange(count) == 0
        starts = first | self.borders
        seen, transition = np.zeros((count, 5)), np.tile(np.eye(5), (count, 1, 1))
        innovation = np.zeros((count, 5, len(FIRST_GUESS) + 1))

        # The drift is a random walk with a slowly changing slope, and jumps between batches.
        seen[:, DRIFT], transition[:, DRIFT, SLOPE] = 1, ~starts
        innovation[:, DRIFT, WALK], innovation[:, DRIFT, JUMP] = self.spacing, self.borders
        innovation[0, DRIFT, -1] = UNKNOWN
        transition[:, SLOPE, SLOPE] = memory = SLOPE_MEMORY * ~starts
        innovation[:, SLOPE, BEND] = (1 - memory**2) * ordered

        # Biology that neighbouring samples share, as one subject's visits do.
        seen[:, NEARBY] = samples
        transition[:, NEARBY, NEARBY] = memory = np.where(samples, NEARBY_MEMORY, 1) * ~first
        innovation[:, NEARBY, NEIGHBOURS] = (1 - memory**2) * ordered

        # Biology that follows the order or the batches. Without QCs nothing tells it from drift.
        if self.qcs.any():
            seen[:, SLOW], innovation[0, SLOW, -1] = samples, UNKNOWN / 100
            innovation[:, SLOW, SLOW_WALK] = ordered
            innovation[:, SLOW, SLOW_JUMP] = self.borders

        # A pool that is made anew for each batch shows the drift inside it, but not its level.
        seen[:, OWN_POOL], transition[:, OWN_POOL, OWN_POOL] = self.kind == POOL, ~starts
        innovation[:, OWN_POOL, -1] = UNKNOWN * starts
        used = slice(OWN_POOL + self.own_pools)
        parts = seen[:, used], transition[:, used, used], innovation[:, used]
        return System(*map(np.ascontiguousarray, parts))
