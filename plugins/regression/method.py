"""Regression calibration (Wehrens et al. 2016): log intensity ~ batch * order."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from peaknorm import Context, InputError, Study
from peaknorm.numerics import Floats, Ints, Mask, State, blocks
from peaknorm.numerics.summaries import count, mean
from peaknorm.toolkit.drift import CURVE, FEWEST_FOR_LINE, line, outliers, positions
from peaknorm.toolkit.references import References

# Only gross failures are left out, so that least squares stays least squares on sound data.
_outlying = partial(outliers, fold=10)


def fit(
    study: Study,
    context: Context,
    *,
    reference: str,
    estimator: str,
    detection_limit: float | None,
    robust: bool,
) -> State:
    if detection_limit is not None and estimator != "censored":
        raise InputError(
            "Only the censored fit uses --detection-limit.", "Add --estimator censored."
        )
    y, references = study.values, References(study.roles, context, reference)
    if not references.mask.any():
        raise InputError("The study has no samples to fit to.", "Give --reference pools.")
    table = Table.of(study, references.mask, robust)
    state = references.level(y, table.level)
    if estimator == "least-squares":
        return state
    if estimator == "censored":
        lowest = np.fmin.reduce(y, axis=1)
        given = np.inf if detection_limit is None else np.log(detection_limit)
        if detection_limit is not None:
            context.flag(lowest < given, "censored at its lowest value, which is under the limit")
        state["limit"] = np.minimum(lowest, given)
    parts = context.map(lambda rows: table.lines(y, rows, state)[0], blocks(len(y), 128))
    return {**state, "sigma": np.concatenate(parts)}


def apply(
    study: Study, state: State, context: Context, *, reference: str, robust: bool, extrapolate: bool
) -> Floats:
    y, references = study.values, References(study.roles, context, reference)
    drift = references.drift(
        y,
        line,
        robust=robust,
        extrapolate=extrapolate,
        logged=True,
        fewest=FEWEST_FOR_LINE,
        screen=_outlying,
    )
    if "sigma" in state and references.mask.any():
        table, cuts = Table.of(study, references.mask, robust), blocks(len(y), 128)
        parts = context.map(lambda rows: table.lines(y, rows, state, extrapolate)[1], cuts)
        for rows, curves in zip(cuts, parts, strict=True):
            np.copyto(drift.curves[rows], curves, where=~np.isnan(curves))
        if "limit" in state:
            absent = np.column_stack([_mostly_absent(y[:, own]) for own in table.own])
            context.flag(
                absent & (drift.steps == CURVE), "mostly undetected, so least squares was used in"
            )
    return references.remove(y, drift, state["level"], "shift")


def _mostly_absent(references: Floats) -> Mask:
    """There a censored line would lie under the limit, and inflate the few measured values."""
    return 2 * count(references) < references.shape[1]


@dataclass(frozen=True)
class Table:
    """The references, laid out as batches x places, so that all lines are fitted at once."""

    batches: list[Ints]
    own: list[Ints]  # each batch's references
    t: Floats  # each injection's order, from 0 to 1 over its batch
    robust: bool

    @classmethod
    def of(cls, study: Study, reference: Mask, robust: bool) -> "Table":
        batches, t = study.roles.batches(), study.roles.order.copy()
        for inside in batches:
            t[inside] = (t[inside] - t[inside[0]]) / (np.ptp(t[inside]) or 1)
        return cls(batches, [inside[reference[inside]] for inside in batches], t, robust)

    def screened(self, cells: Floats) -> Floats:
        return np.where(_outlying(cells), np.nan, cells) if self.robust else cells

    def level(self, references: Floats) -> Floats:
        """The mean of the references. A outlying one would pull it, and so move every injection."""
        columns = np.sort(np.concatenate(self.own))
        parts = (references[:, np.searchsorted(columns, own)] for own in self.own)
        return mean(np.hstack([self.screened(part) for part in parts]))

    def lines(
        self, values: Floats, rows: slice, state: State, extrapolate: bool = False
    ) -> tuple[Floats, Floats]:
        """Sigma, and the Huber or censored lines at each injection: NaN where there is none."""
        from .lines import fit_lines

        block, censored = values[rows], "limit" in state
        t = np.zeros((len(self.own), max(map(len, self.own))))
        y, below = np.full((len(block), *t.shape), np.nan), np.zeros((len(block), *t.shape), bool)
        for code, own in enumerate(self.own):
            cells = self.screened(block[:, own])
            enough = (count(cells) >= FEWEST_FOR_LINE)[:, None]
            if censored:
                enough &= ~_mostly_absent(block[:, own])[:, None]
                below[:, code, : len(own)] = absent = np.isnan(block[:, own]) & enough
                cells = np.where(absent, state["limit"][rows, None], cells)
            t[code, : len(own)] = self.t[own]
            y[:, code, : len(own)] = np.where(enough, cells, np.nan)
        sigma = state["sigma"][rows] if "sigma" in state else None
        lines = fit_lines(t, y, below if censored else None, sigma)
        curves = np.full(block.shape, np.nan)
        for code, inside in enumerate(self.batches):
            used = ~np.isnan(y[:, code])
            fitted = used.any(axis=1) & (lines.sigma > 0)
            at = positions(t[code], used[fitted], self.t[inside], extrapolate)
            curves[np.ix_(fitted, inside)] = (
                lines.level[fitted, code] + lines.slope[fitted, code] * at
            )
        return lines.sigma, curves
