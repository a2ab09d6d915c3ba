"""Tests of the design in both tables, checked against known fold changes and controls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.errors import InputError
from peaknorm.evaluation import subjects
from peaknorm.evaluation.confounded_tests import DriftTest, drift_tests
from peaknorm.evaluation.metrics import Found
from peaknorm.evaluation.pairing import SIDES, Pair
from peaknorm.messages import Messages, counted, quoted
from peaknorm.numerics import LONG_RUN, Floats, Ints, Mask, differences, noreva, patterns, variation
from peaknorm.numerics.differences import Test
from peaknorm.numerics.summaries import count, mean, median
from peaknorm.roles import columns
from peaknorm.roles.marked_features import marked

FDR = 0.05
PLAIN = "A plain F test."
_MOST_TERMS = 50
_MOST_CLUSTERED = 500


@dataclass(frozen=True)
class Comparison:
    """The test of one design column, before and after."""

    column: str
    contrast: str  # what an effect means, in words
    tests: tuple[Test, ...]  # widened, if the column follows the run
    plain: tuple[Test, ...]  # ordinary least squares
    widening: str  # how and why the tests differ from the plain ones; empty if they do not
    method: str = ""  # whether it is tested within or between subjects, if there are any


class Biology:
    """Injections of one specimen with one design are averaged first, and count once.

    The model has no batch term: it is the analysis that the corrected table is meant for. Where
    a column follows the run, its p-values also allow for the error of the correction.
    Every summary is of the first design column.
    """

    def __init__(self, pair: Pair, settings: Mapping[str, Any], messages: Messages) -> None:
        self._pair, self._messages, roles = pair, messages, pair.roles
        self._design, self._seed = roles.design, settings["seed"]
        self._used = np.flatnonzero(roles.testable)
        alone = -1 - np.arange(len(roles.replicates))
        specimen = np.where(roles.replicates >= 0, roles.replicates, alone)
        owner = specimen if roles.subjects is None else roles.subjects.codes
        keys = np.column_stack([specimen, roles.design.matrix, owner])[self._used]
        _, first, units = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self._units, self._firsts = units.ravel(), self._used[first]
        self.negatives = roles.controls | roles.standards
        table = pair.study.features
        self.positives = marked(
            table, "positive_controls", settings["positive_controls"], messages
        )[1][pair.rows]
        self._terms = self._tested_terms()
        self._effects = subjects.tested_effects(pair, self._firsts, messages) if self._terms else {}
        self.comparisons = self._compare()
        self.truth = self._truth(settings["true_fold_change"])

    def averaged(self, logs: Floats) -> Floats:
        return variation.group_means(logs[:, self._used], self._units)

    def _tested_terms(self) -> dict[str, Mask]:
        """The terms of each design column, as `design.build` has laid them out."""
        owners = [entry["column"] for entry in self._design.coding for _ in entry["terms"]]
        if len(owners) > _MOST_TERMS or (owners and len(self._firsts) <= len(owners) + 1):
            self._messages.warn(
                f"No linear model is fitted: the design has {counted(len(owners), 'term')} for "
                f"{counted(len(self._firsts), 'specimen')}, and the limit is {_MOST_TERMS}."
            )
            return {}
        masks = {name: (np.array(owners) == name) & self._design.tested for name in owners}
        return {name: mask for name, mask in masks.items() if mask.any()}

    def test(self, logs: Floats, column: str) -> Test:
        if self._effects:
            return self._effects[column].test(self.averaged(logs))
        terms = self._design.matrix[self._firsts]
        return differences.joint_test(self.averaged(logs), terms, self._terms[column])

    def _compare(self) -> list[Comparison]:
        if self._terms and len(self._firsts) < len(self._used):
            self._messages.note(
                f"Replicates are averaged for the linear model: {len(self._firsts)} specimens."
            )
        adjusted, comparisons = self._drift_tests(), []
        for column in self._effects or self._terms:
            blocks = (logs for _, logs in self._pair.in_blocks())
            parts = [[self.test(side, column) for side in logs] for logs in blocks]
            tests = plain = tuple(map(_joined, zip(*parts, strict=True)))
            widening = ""
            if drift := adjusted.get(column):
                tests, widening = tuple(map(drift.widen, plain)), drift.sentence
                self._messages.note(widening)
            method = self._effects[column].sentence if self._effects else ""
            contrast = self._contrast(column)
            comparisons.append(Comparison(column, contrast, tests, plain, widening, method))
        return comparisons

    def _drift_tests(self) -> Mapping[str, DriftTest | None]:
        run = self._pair, self._used, self._units
        if self._effects:
            return {name: subjects.drift_test(*run, one) for name, one in self._effects.items()}
        return drift_tests(*run, self._terms)

    def _levels(self, column: str) -> list[str]:
        return next(e.get("levels", []) for e in self._design.coding if e["column"] == column)

    def _contrast(self, column: str) -> str:
        if column not in self._terms:
            return "the largest difference in change"
        levels = self._levels(column)
        if not levels:
            return f"for each unit of {column}"
        return f"{levels[1] if len(levels) == 2 else 'the furthest group'} over {levels[0]}"

    def _truth(self, given: str | int | None) -> Floats | None:
        """The true effects in natural logs, in the direction of the model's."""
        table = self._pair.study.features
        name = columns.find(table, "true_fold_change", given, "feature")
        if name is None:
            return None
        if not self.comparisons or len(self._levels(self.comparisons[0].column)) != 2:
            cause = f"The fold changes in {quoted(name)} cannot be checked without two groups."
            fix = "Give their column as the first --design."
            if given is not None:
                raise InputError(cause, fix)
            self._messages.note(f"{cause} {fix}")
            return None
        folds = columns.numeric_column(table, name)[self._pair.rows]
        if (folds <= 0).any():
            raise InputError(
                f"The column {quoted(name)} holds a fold change of {np.nanmin(folds):g}.",
                "Give ratios, not their logs: 1 for no change, 0.5 for a halving.",
            )
        truth, first = np.log(folds), self.comparisons[0]
        reference, other = self._levels(first.column)
        # The column does not say which group is on top; the uncorrected data does.
        if np.nansum(truth * first.tests[0].effects[:, 0]) < 0:
            truth, reference, other = -truth, other, reference
        self._messages.note(
            f"The true fold changes in the column {quoted(name)} are read as {quoted(other)} over "
            f"{quoted(reference)}."
        )
        return truth

    def table(self) -> pd.DataFrame:
        parts = []
        for comparison in self.comparisons:
            cells: dict[str, Any] = {"column": comparison.column, "contrast": comparison.contrast}
            for side, test in zip(SIDES, comparison.tests, strict=True):
                if self._pair.has_units:
                    cells[f"log2_effect_{side}"] = differences.largest(test.effects) / np.log(2)
                cells[f"p_{side}"], cells[f"q_{side}"] = test.p, test.q
                cells[f"rank_{side}"] = differences.ranks(test.p) if count(test.p) else np.nan
            for side, test in zip(SIDES, comparison.plain, strict=True):
                cells[f"p_plain_{side}"] = test.p
            cells["test"] = f"{comparison.method} {comparison.widening}".strip() or PLAIN
            parts.append(pd.DataFrame(cells, self._pair.features.rename("feature")))
        return pd.concat(parts) if parts else pd.DataFrame(index=pd.Index([], name="feature"))

    def summaries(self) -> Found:
        sides = [
            self._of_groups(side) | (self._of_model(side) if self.comparisons else {})
            for side in range(len(SIDES))
        ]
        return {name: [side[name] for side in sides] for name in sides[0]}

    def _of_model(self, side: int) -> dict[str, float]:
        test, analytes = self.comparisons[0].tests[side], self._pair.analytes
        hits, ranks = test.q[analytes] < FDR, differences.ranks(test.p)
        # Negative controls are to expose the correction's error, which a widened test allows for.
        plain = self.comparisons[0].plain[side].p[self.negatives]
        recovery = differences.recovery(test.effects, self._reference)[analytes]
        found = {
            "effects_kept": median(recovery) if count(recovery) >= 3 else np.nan,
            "negative_control_hits": mean(np.where(np.isnan(plain), np.nan, plain < 0.05)),
        }
        from_p = {
            "discoveries": hits.sum(),
            "positive_control_rank": median(ranks[self.positives]),
            "negative_control_rank": median(ranks[self.negatives]),
        }
        if self.truth is not None:
            effects, truth = test.effects[analytes, 0], self.truth[analytes]
            from_p["true_positives"] = (hits & (effects * truth > 0)).sum()
            from_p["false_positives"] = (hits & (truth == 0)).sum()
            found["fold_change_error"] = np.sqrt(mean((effects - truth) ** 2)) / np.log(2)
            found["reference_agreement"] = differences.concordance(effects, truth)
            known = patterns.thinned(np.flatnonzero(analytes)[~np.isnan(truth)], _MOST_CLUSTERED)
            samples = patterns.thinned(self._used, LONG_RUN)
            profiles = patterns.filled(self._pair.logs_at(known, samples)[side])
            directions = np.sign(self.truth[known])
            found["misclassified_features"] = patterns.misclassified(profiles, directions)
        found |= from_p if count(test.p) else dict.fromkeys(from_p, np.nan)
        return {name: float(value) for name, value in found.items()}

    @cached_property
    def _reference(self) -> Floats:
        """The true effects, or else those that are highly significant inside BEFORE's batches."""
        if self.truth is not None:
            return self.truth[:, None]
        batch, tested = self._pair.roles.batch[self._used], next(iter(self._terms.values()))
        if self.comparisons[0].widening and "order" in self._pair.roles.found:
            # The groups follow the run, so inside a whole batch drift can pass for their effect.
            batch = variation.stretches(batch)
        if self._effects:
            effect = next(iter(self._effects.values()))
            own = batch[np.searchsorted(self._used, self._firsts)]
            means = (self.averaged(before) for _, (before, _) in self._pair.in_blocks())
            return _clear(_joined([effect.test_inside(y, own) for y in means]))
        terms = variation.within_groups(self._design.matrix[self._used].T, batch).T
        absorbed = len(np.unique(batch)) - 1
        blocks = (before[:, self._used] for _, (before, _) in self._pair.in_blocks())
        centred = (variation.within_groups(logs, batch) for logs in blocks)
        return _clear(
            _joined([differences.joint_test(y, terms, tested, absorbed) for y in centred])
        )

    def _of_groups(self, side: int) -> dict[str, float]:
        groups = self._design.groups[self._firsts]
        if len(np.unique(groups[groups >= 0])) < 2:
            return {}
        shown = _stratified(groups, 1, _MOST_CLUSTERED)
        large = _stratified(groups, noreva.SMALLEST_GROUP, 2 * _MOST_CLUSTERED)
        parts = []
        for logs in self._pair.in_parts(self._pair.panel):
            mads = noreva.pooled_mad(logs[side][:, self._used], self._design.groups[self._used])
            values = patterns.autoscaled(self.averaged(logs[side]))
            parts.append((mads, values[:, shown], values[:, large]))
        pmad, clustered, validated = map(np.concatenate, zip(*parts, strict=True))
        found = {
            "pmad": float(median(pmad)),
            "misclassified_samples": patterns.misclassified(clustered.T, groups[shown]),
        }
        if len(np.unique(groups[large])) > 1:
            known = self._pair.roles.subjects
            owners = None if known is None else known.codes[self._firsts][large]
            found |= noreva.validate(validated, groups[large], self._seed, owners)
        return found


def _clear(test: Test) -> Floats:
    """By a strict limit, since an effect that only just passes is overestimated."""
    return np.where((test.q < 0.001)[:, None], test.effects, np.nan)


def _joined(tests: Sequence[Test]) -> Test:
    return Test(np.concatenate([t.effects for t in tests]), np.concatenate([t.p for t in tests]))


def _stratified(groups: Ints, fewest: int, most: int) -> Ints:
    """A stratified sample of about `most`, from the groups with at least `fewest` members."""
    members = [np.flatnonzero(groups == code) for code in np.unique(groups[groups >= 0])]
    chosen = [
        patterns.thinned(own, max(fewest, most * len(own) // len(groups)))
        for own in members
        if len(own) >= fewest
    ]
    return np.concatenate([np.arange(0), *chosen])
