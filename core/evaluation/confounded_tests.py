"""Tests of groups that follow the batches or the run order. docs/feature-tests.md has the method.

There, a corrected difference carries the error of the drift curve and the batch levels. The
corrected table cannot show that error, least of all if the correction was fitted to the samples.
So the difference is also tested in BEFORE, less its QC curve, in a model that has the drift.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.special import softmax

from peaknorm.data.roles import Roles
from peaknorm.evaluation.pairing import Pair
from peaknorm.evaluation.qc_line import QcLine
from peaknorm.messages import quoted
from peaknorm.numerics import Floats, Ints, Mask, blocks, drift_model, patterns, variation
from peaknorm.numerics.differences import Test
from peaknorm.numerics.drift_model import Fit, Series, Stretches
from peaknorm.numerics.linear import column_basis, least_squares, with_intercept
from peaknorm.numerics.linear_tests import f_test
from peaknorm.numerics.summaries import centred, count, mean, median

_CHANCE = 0.01  # the share of randomized designs that are taken to follow the run
_STRETCH, _MOST_STRETCHES = 8, 200  # specimens in a stretch; a long run has longer stretches
_SHORTEST_BLOCK = 3
_DILUTED = 0.25  # the share of the variance between samples from which dilution matters
_PRIOR_FEATURES = 300
_BLOCK_CELLS = 2_000_000
# Variances, as multiples of that between neighbouring samples.
_LEVELS = (0, 0.03, 0.15, 0.75, 4, 20, 100)
_WAVES = (0, 0.1, 0.5)
_ASSUMED_LEVEL = 0.1  # where the design leaves no batches to compare
_UNKNOWN = 1e4  # of the level of a batch that has no QC, beside others that do


@dataclass(frozen=True)
class DriftTest:
    """The test of a design column in the drift model, and a sentence that explains it."""

    test: Test
    sentence: str

    def widen(self, plain: Test) -> Test:
        """The larger of both p-values, and 1 where the two effects have opposite directions."""
        opposed = np.nansum(plain.effects * self.test.effects, axis=1) < 0
        return Test(plain.effects, np.maximum(plain.p, np.maximum(self.test.p, opposed)))


def drift_tests(
    pair: Pair,
    used: Ints,
    specimens: Ints,
    columns: Mapping[str, Mask],
    matrix: Floats | None = None,
    subjects: Ints | None = None,
) -> dict[str, DriftTest]:
    """For those of the design's `columns`, given by their terms, that follow the run.

    `used` are the injections that are tested, and `specimens` numbers their specimens from 0.
    A `matrix` takes the place of the design's. With `subjects`, the test is within them.
    """
    matrix = pair.roles.design.matrix if matrix is None else matrix
    firsts = np.sort(used[np.unique(specimens, return_index=True)[1]])
    x = _within(matrix[firsts], subjects, firsts)
    following = {
        name: terms for name, terms in columns.items() if _follows_run(pair.roles, firsts, x, terms)
    }
    if not following:
        return {}
    run = _Run(pair, used, specimens, matrix, subjects)
    tests, found = run.tests(following), {}
    for name, terms in following.items():
        test, inseparable = tests[name], run.is_aliased_with_batch(terms)
        if inseparable and not len(run.qcs):
            test = Test(test.effects, np.full(len(test.p), np.nan))
        found[name] = DriftTest(test, _sentence(name, len(run.qcs) > 0, inseparable))
    return found


def _sentence(column: str, has_qcs: bool, inseparable: bool) -> str:
    if inseparable and not has_qcs:
        return (
            f"No p-values are given for {quoted(column)}: it is fully confounded with batch, and "
            "the two tables share no QCs that could tell its effect from a batch effect."
        )
    return (
        f"The tests of {quoted(column)} are widened (made more conservative), because it follows "
        "the batches or the run order: each p-value is the larger of the plain one and one that "
        f"allows for the drift and batch effects that {'the QCs and ' if has_qcs else ''}the "
        "samples leave uncertain."
    ) + (
        " It is fully confounded with batch, so even these p-values hold only if the samples "
        "shift between batches much as the QCs do, which this study cannot check."
        if inseparable
        else ""
    )


def _within(terms: Floats, subjects: Ints | None, places: Ints) -> Floats:
    """The terms of these injections, less each subject's mean if there are subjects."""
    if subjects is None:
        return terms
    # What is left of a term that is constant in each subject is only rounding error.
    return np.round(variation.within_groups(terms.T, subjects[places]).T, 10)


def _follows_run(roles: Roles, places: Ints, terms: Floats, tested: Mask) -> bool:
    """Whether the terms, given the others, differ between parts of the run beyond chance.

    `roles.confounding` asks whether a correction could erase much of a column, so it ignores links
    below 5% of the variance. In a large study, a weaker link already inflates the plain test.
    """
    others = with_intercept(terms[:, ~tested])
    own = column_basis(terms[:, tested] - others @ least_squares(terms[:, tested].T, others).T).T
    cuts = [roles.batch[places]]
    if "order" in roles.found:
        numbers = {2, 4, max(2, len(places) // _STRETCH)}
        cuts += [np.arange(len(places)) * number // len(places) for number in numbers]
    for parts in cuts:
        between, within = len(np.unique(parts)) - 1, len(places) - len(np.unique(parts))
        residual = (variation.within_groups(own, parts) ** 2).sum()
        _, p = f_test((own**2).sum(), residual, between * len(own), within * len(own))
        if p < _CHANCE / len(cuts):
            return True
    return False


class _Run:
    """The tested samples and the QCs, batch by batch and in run order, ready for the model."""

    def __init__(
        self, pair: Pair, used: Ints, specimens: Ints, matrix: Floats, subjects: Ints | None
    ) -> None:
        roles, self._pair, self._subjects = pair.roles, pair, subjects
        by_batch = np.argsort(roles.batch[used], kind="stable")
        self._used, self._specimens = used[by_batch], specimens[by_batch]
        self._weights = 1 / np.bincount(specimens)[self._specimens]
        self._batch, self._ordered = roles.batch[self._used], "order" in roles.found
        self._line = QcLine(roles, self._used)
        self.qcs, self._qc_batch = self._line.qcs, self._line.qc_batch
        terms = self._terms = matrix[self._used]
        if self._ordered and not len(self.qcs):
            # The design would take up a steady drift, over the run or in each batch, and hide it.
            order = roles.order[self._used]
            inside = variation.within_groups(order[None], self._batch)[0]
            terms = np.column_stack([terms, order, *([inside] if np.ptp(self._batch) else [])])
        terms = _within(terms, subjects, self._used)
        self._scale = np.where(terms.std(axis=0) > 1e-12, terms.std(axis=0), 1)
        self._x = with_intercept((terms - terms.mean(axis=0)) / self._scale)
        self._nearest = self._line.nearest()
        self._stretches = self._cut()
        self._variances = self._candidates()
        self._dilution = self._dilution_removed()

    def _cut(self) -> Stretches:
        """Stretches of about equal size, which end with a batch or with a block of one group.

        With no run order, a batch is one stretch.
        """
        firsts = batch_starts = np.unique(self._batch, return_index=True)[1]
        length, starts = np.inf, []
        if self._ordered:
            length = max(_STRETCH, self._weights.sum() / _MOST_STRETCHES)
            changes = np.flatnonzero(np.diff(self._terms, axis=0).any(axis=1)) + 1
            long = np.add.reduceat(self._weights, [0, *changes]) >= _SHORTEST_BLOCK
            firsts = np.union1d(firsts, changes[long[:-1] & long[1:]])
        for first, weights in zip(firsts, np.split(self._weights, firsts[1:]), strict=True):
            number = max(1, round(weights.sum() / length))
            parts = (np.cumsum(weights) - weights / 2) * number // weights.sum()
            starts.append(first + np.unique(parts, return_index=True)[1])
        begins = np.concatenate(starts)
        middles = (begins + np.append(begins[1:], len(self._used))) // 2
        new_batch = np.isin(begins, batch_starts)
        return Stretches(
            begins, new_batch, new_batch | (np.diff(self._nearest[middles], prepend=-1) != 0)
        )

    def _batch_df_left(self, terms: Floats) -> bool:
        """Whether the terms leave degrees of freedom from which to estimate the batch variance."""
        basis = column_basis(with_intercept(terms)).T
        inside = variation.within_groups(basis, self._batch)
        absorbed = len(basis) - np.linalg.matrix_rank(inside, tol=1e-8)
        return bool(absorbed < len(np.unique(self._batch)))

    def is_aliased_with_batch(self, tested: Mask) -> bool:
        """Whether these terms use up the last degree of freedom between batches."""
        others = self._terms[:, ~tested]
        return self._batch_df_left(others) and not self._batch_df_left(self._terms)

    def _candidates(self) -> Floats:
        """Variances of walk, wave and level, from too small to matter to far above the noise."""
        levels = _LEVELS if self._batch_df_left(self._terms) else (_ASSUMED_LEVEL,)
        if not self._ordered:
            return np.array([(0, 0, level) for level in levels], float)
        slowest = 3 / (self._weights.sum() * len(self._stretches.starts))
        return np.array([*product([0, *np.geomspace(slowest, 3, 7)], _WAVES, levels)])

    def _dilution_removed(self) -> Floats:
        """The log dilution that the correction removed from each injection; 0 if negligible."""
        before, after = self._pair.logs(patterns.thinned(self._pair.drawn, _PRIOR_FEATURES))
        dilution = np.nan_to_num(median(centred(before - after), axis=0))
        old, new = (self._noise(logs[:, self._used]) for logs in (before, before - dilution))
        matters = self._pair.has_units and median(variation.share(new, old)) < 1 - _DILUTED
        return dilution if matters else np.zeros_like(dilution)

    def _noise(self, values: Floats) -> Floats:
        """The variance between neighbouring samples, which drift hardly touches."""
        apart = (np.diff(self._batch) == 0) & (np.diff(self._specimens) != 0)
        return mean(np.diff(values)[:, apart] ** 2) / 2

    def _series(self, rows: Ints) -> Series:
        logs = self._pair.logs(rows)[0] - self._dilution
        values, starts = logs[:, self._used], self._stretches.starts
        qc = unlinked = np.zeros((len(rows), len(starts)))
        if len(self.qcs):
            curve = self._line.at(logs)
            values = values - np.nan_to_num(curve)
            unlinked = _UNKNOWN * np.isnan(curve[:, starts])
            # A batch with no QC value has a free level, so it is centred to keep that level small.
            values = np.where(np.isnan(curve), variation.within_groups(values, self._batch), values)
        if self._subjects is not None:
            values = variation.within_groups(values, self._subjects[self._used])
        if len(self.qcs):
            qc = self._qc_variance(logs[:, self.qcs], values)
        return Series(centred(values), self._weights * ~np.isnan(values), qc, unlinked)

    def _qc_variance(self, qcs: Floats, values: Floats) -> Floats:
        """The variance of the QC curve in each stretch, over that between neighbouring samples."""
        noise = self._noise(values)
        # Second differences of successive QCs are free of a steady drift.
        bends = np.diff(qcs, 2)[:, self._qc_batch[2:] == self._qc_batch[:-2]]
        # Shrink towards the samples' noise, with a prior worth one QC: a few may agree by chance.
        one = (variation.share(np.nansum(bends**2, axis=1) / 6, noise) + 1) / (count(bends) + 1)
        # The precision of a batch's level grows with the QCs measured beside its samples.
        beside = np.isin(np.arange(len(self.qcs)), self._nearest) | (not self._ordered)
        batch, batches = self._batch[self._stretches.starts], len(self._pair.roles.batch_names)
        measured = np.zeros((len(qcs), batches))
        sizes = variation.group_sums(qcs[:, beside], self._qc_batch[beside])[1]
        measured[:, np.unique(self._qc_batch[beside])] = sizes
        renewals = np.bincount(batch, self._stretches.new_qc)[batch]
        return np.fmin(one, 1)[:, None] * renewals / np.maximum(measured[:, batch], 1)

    def _fits(self, rows: Ints) -> Iterator[Fit]:
        columns, stretches = self._x.shape[1] + 1, len(self._stretches.starts)
        cells = columns * max(
            len(self._variances) * max(stretches, columns), len(self._pair.places)
        )
        for part in blocks(len(rows), max(1, _BLOCK_CELLS // cells)):
            series = self._series(rows[part])
            yield self._for_subjects(
                drift_model.fit(series, self._x, self._stretches, self._variances)
            )

    def _for_subjects(self, fit: Fit) -> Fit:
        """A centred visit shows only 1 - 1/n of its drift, but the effect carries all of it."""
        if self._subjects is None:
            return fit
        left = 1 - len(np.unique(self._subjects[self._used])) / self._weights.sum()
        left = max(left, 1 / self._weights.sum())
        return replace(fit, covariance=fit.covariance / left**2, df=fit.df * left)

    def tests(self, columns: Mapping[str, Mask]) -> dict[str, Test]:
        """Effects and p-values, averaged over the posterior of the candidate variances."""
        some = self._fits(patterns.thinned(self._pair.panel, _PRIOR_FEATURES))
        prior = drift_model.learn_prior(np.concatenate([fit.log_likelihood for fit in some]))
        places = [1 + np.flatnonzero(terms) for terms in columns.values()]
        effects, p = [], []
        for fit in self._fits(np.arange(len(self._pair.rows))):
            weights = softmax(fit.log_likelihood + np.log(prior), axis=1)
            effects.append(np.einsum("fg,fgi->fi", weights, fit.effects)[:, 1:] / self._scale)
            p.append([(weights * fit.p(own)).sum(axis=1) for own in places])
        return {
            name: Test(np.concatenate(effects)[:, own - 1], np.minimum(values, 1))
            for name, own, values in zip(columns, places, np.hstack(p), strict=True)
        }
