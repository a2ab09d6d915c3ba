"""What each injection and feature is for, as arrays that a method can index with."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from peaknorm.numerics import Floats, Ints, Mask, members

ROLES = ("qc", "batch", "order", "design", "replicates", "standards", "controls", "retention")

Coding = list[dict[str, Any]]
"""How each column became terms. A saved model keeps it, to code later samples alike."""


@dataclass(frozen=True)
class Design:
    """The biology that a method must protect or test. With no design there are no terms."""

    matrix: Floats  # injections x terms, with no intercept and no NaN
    names: tuple[str, ...]  # of the terms, such as 'class: treated' or 'age'
    tested: Mask  # of terms: False for one that only marks the injections with no value
    known: Mask  # injections that have a value in every column
    groups: Ints  # each combination of the text columns' values; -1 where there is none
    group_names: tuple[str, ...]
    coding: Coding

    @classmethod
    def empty(cls, injections: int) -> Self:
        nothing, everyone = np.zeros(0, bool), np.ones(injections, bool)
        return cls(
            np.zeros((injections, 0)), (), nothing, everyone, np.full(injections, -1), (), []
        )

    def take(self, injections: Ints) -> Self:
        return replace(
            self,
            matrix=self.matrix[injections],
            known=self.known[injections],
            groups=self.groups[injections],
        )


@dataclass(frozen=True)
class Subjects:
    """Whose each sample is, and from when. For judging a correction: no method is given it."""

    column: str
    codes: Ints  # -1 for an injection that has no subject
    time_column: str | None
    times: Ints  # -1 for one that has no time point

    def take(self, injections: Ints) -> Self:
        return replace(self, codes=self.codes[injections], times=self.times[injections])


@dataclass(frozen=True)
class Roles:
    """A role that is absent, or that the method did not declare, is neutral: no pools, one
    batch, the order 1, 2, 3..., a design with no terms. `found` names the others."""

    # One entry for each injection
    pools: Mask  # pooled QCs that are fit to learn from
    samples: Mask  # study samples; a failed pool or a dilution series is neither
    blanks: Mask
    batch: Ints  # 0, 1, ... into batch_names
    batch_names: tuple[str, ...]
    order: Floats  # distinct, and rising through the whole study
    design: Design
    replicates: Ints  # the same for injections of one material; -1 if injected only once
    # One entry for each feature
    standards: Mask
    controls: Mask
    retention: Floats

    found: frozenset[str] = frozenset()
    zeros_hidden: bool = False  # the runner has turned non-detects into missing values
    _references: Mask | None = None
    failures: tuple[str, ...] = ()  # why each injection is taken as failed, or ''; see `failed`
    _dilution: Floats | None = None
    subjects: Subjects | None = None

    @property
    def testable(self) -> Mask:
        """The study samples whose design values are known, and their subject if there are any."""
        known = self.samples & self.design.known
        return known if self.subjects is None else known & (self.subjects.codes >= 0)

    @property
    def dilution(self) -> Floats:
        """Each injection's strength in a dilution series of the QC, as 0.25 for `pool4`, or NaN."""
        return np.full(len(self.samples), np.nan) if self._dilution is None else self._dilution

    @property
    def failed(self) -> Mask:
        """The QCs and study samples whose injection failed. The runner has named them."""
        if not any(self.failures):
            return np.zeros(len(self.samples), bool)
        return np.fromiter(map(bool, self.failures), bool)

    @property
    def references(self) -> Mask:
        """The `samples` that are named as a reference material, such as NIST SRM 1950."""
        return np.zeros(len(self.samples), bool) if self._references is None else self._references

    @classmethod
    def neutral(cls, features: int, injections: int) -> Self:
        return cls(
            pools=np.zeros(injections, bool),
            samples=np.ones(injections, bool),
            blanks=np.zeros(injections, bool),
            batch=np.zeros(injections, np.int64),
            batch_names=("1",),
            order=np.arange(1.0, injections + 1),
            design=Design.empty(injections),
            replicates=np.full(injections, -1),
            standards=np.zeros(features, bool),
            controls=np.zeros(features, bool),
            retention=np.full(features, np.nan),
        )

    def batches(self) -> list[Ints]:
        """The positions of each batch's injections, in the order of `batch_names`."""
        return members(self.batch, len(self.batch_names))

    def take(self, features: Ints, injections: Ints) -> Self:
        """The roles of a part of the study. Batches are numbered as they were run, if known."""
        batch, order = self.batch[injections], self.order[injections]
        used = np.unique(batch)
        if "order" in self.found:
            starts = [order[inside].min() for inside in members(batch) if len(inside)]
            used = used[np.argsort(starts)]
        else:
            order = np.arange(1.0, len(injections) + 1)
        codes = np.zeros(len(self.batch_names), np.int64)
        codes[used] = np.arange(len(used))
        return replace(
            self,
            pools=self.pools[injections],
            samples=self.samples[injections],
            blanks=self.blanks[injections],
            batch=codes[batch],
            batch_names=tuple(self.batch_names[code] for code in used),
            order=order,
            design=self.design.take(injections),
            replicates=self.replicates[injections],
            subjects=self.subjects and self.subjects.take(injections),
            _references=self.references[injections],
            _dilution=self.dilution[injections],
            failures=tuple(self.failures[at] for at in injections if self.failures),
            standards=self.standards[features],
            controls=self.controls[features],
            retention=self.retention[features],
        )

    def amount(self, role: str) -> int:
        """How much of a role there is, to hold against a manifest's `min`."""
        if role not in self.found:
            return 0
        amounts = {
            "qc": self.pools.sum(),
            "batch": len(self.batch_names),
            "order": len(self.order),
            "design": self.design.tested.sum(),
            "replicates": len(np.unique(self.replicates[self.replicates >= 0])),
            "standards": self.standards.sum(),
            "controls": self.controls.sum(),
            "retention": np.isfinite(self.retention).sum(),
        }
        return int(amounts[role])
