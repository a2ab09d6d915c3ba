"""Centre each feature in each batch, divide by a spread, and put it on the QCs' footing.

    y' = (y - mean) / spread * the QCs' spread + the QCs' level

The scalings differ only in what they call the spread.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from peaknorm.errors import InputError, UnsuitableError
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask, State, blocks
from peaknorm.numerics.summaries import constant, count, mean, median

if TYPE_CHECKING:
    from peaknorm.data.study import Study
    from peaknorm.toolkit.context import Context

Statistic = Callable[[Floats], Floats]
"""One number for each row, missing values allowed."""

# The statistics of a set of injections are stacked in this order.
MEAN, SPREAD, POOL_LEVEL, POOL_SPREAD = range(4)


@dataclass(frozen=True)
class Scaling:
    spread: Statistic | None  # None: only centre
    pool_level: Statistic = mean
    usual_target: str = "batch-pools"
    divides_by_mean: bool = False

    def fit(self, study: Study, context: Context, *, target: str, per_batch: bool) -> State:
        """The statistics of the whole study, and of each batch."""
        roles = study.roles
        if target == "auto":
            target = self.usual_target if roles.pools.any() else "zero"
        if target != "zero" and not roles.pools.any():
            raise UnsuitableError(
                f"--target {target} needs pooled QCs, and this study has none.",
                "Mark them with --type-column and --qc-label, or give --target zero.",
            )
        context.record(target=target)
        context.note(f"The target is {target}.")
        batches = roles.batches() if per_batch and "batch" in roles.found else []
        whole = self._statistics(study, np.arange(len(roles.pools)))
        each = np.array([self._statistics(study, at) for at in batches]).reshape(-1, *whole.shape)
        return {
            "target": np.array(target),
            "study": whole,
            "batches": each,
            "batch_names": np.array(roles.batch_names[: len(batches)], dtype=str),
            "injections": np.array(study.matrix.columns, dtype=str),
        }

    def apply(self, study: Study, state: State, context: Context) -> Floats:
        """A fitted batch keeps its statistics, and a new one is scaled by its own."""
        context.set_scale("other")
        y, target = study.values, str(state["target"])
        if zeros := int(((y == 0) & ~study.detected & ~study.roles.blanks).sum()):
            context.warn(
                f"{counted(zeros, 'zero')} counted as values, since a scaled table cannot mark "
                "what was not detected. To avoid that, impute them first."
            )
        own = self._by_batch(study, state, context)
        if target == "batch-pools" and max(len(own), len(state["batches"])) > 1:
            context.warn(
                "Each batch is put on its own QCs, so a shift between batches remains. "
                "Give --target study-pools to remove it."
            )
        centre, factor, level = self._lines(own, state, context, study.roles.batch_names)
        scaled, code = np.empty(y.shape), study.roles.batch if len(own) > 1 else [0]
        for rows in blocks(len(y), 1024):
            a, b, c = (part[:, rows].T[:, code] for part in (centre, factor, level))
            scaled[rows] = (y[rows] - a) * b + c
        return scaled

    def _statistics(self, study: Study, inside: Ints) -> Floats:
        """Statistics x features, with NaN where these injections cannot give one."""
        roles, y = study.roles, study.values
        inside = inside[(roles.samples | roles.pools)[inside]]
        found = np.empty((4, len(y)))
        for rows in blocks(len(y), 1024):
            cells = y[rows][:, inside]
            pools = cells[:, roles.pools[inside]]
            # A lone value is its own mean, and centring on that would erase it.
            found[MEAN, rows] = np.where(count(cells) > 1, mean(cells), np.nan)
            found[POOL_LEVEL, rows] = self.pool_level(pools)
            found[SPREAD, rows], found[POOL_SPREAD, rows] = self._spread(cells), self._spread(pools)
            if self.divides_by_mean:
                _require_positive_means(study, rows, cells)
        return found

    def _spread(self, cells: Floats) -> Floats:
        if self.spread is None:
            return np.ones(len(cells))
        spread = self.spread(cells)
        # Equal values must give a spread of exactly 0, not the rounding of their mean.
        if self.spread(np.ones((1, 2)))[0] == 0:
            spread[constant(cells)] = 0
        return np.where(np.isfinite(spread) & (spread > 0), spread, np.nan)

    def _by_batch(self, study: Study, state: State, context: Context) -> Floats:
        """Batches x statistics x features. A model without batches serves every injection."""
        roles, fitted = study.roles, state["batch_names"].tolist()
        if not fitted:
            return state["study"][None]
        seen = study.matrix.columns.isin(state["injections"])
        found, namesakes = [], []
        for name, inside in zip(roles.batch_names, roles.batches(), strict=True):
            if "batch" in roles.found and name in fitted:
                found.append(state["batches"][fitted.index(name)])
                namesakes += [] if seen[inside].any() else [name]
            else:
                found.append(self._statistics(study, inside))
                context.note(
                    f"Batch {quoted(name)} is not in the saved model, so its own mean is used."
                )
        if namesakes:
            context.warn(
                f"Batch {listed(map(quoted, namesakes))} is scaled as the model's batch of that "
                "name. If it is a different batch, rename it."
            )
        return np.array(found)

    def _lines(
        self, own: Floats, state: State, context: Context, names: Sequence[str]
    ) -> tuple[Floats, Floats, Floats]:
        """The centre, factor and level of each batch and feature, stepping down where needed."""
        whole, target = state["study"], str(state["target"])

        def flag(where: Mask, remark: str) -> None:
            if len(state["batches"]):
                context.flag(where.T, f"{remark} in")
            else:
                context.flag(where[0], remark)

        lone = np.isnan(own[:, MEAN])
        centre = np.where(lone, whole[MEAN], own[:, MEAN])
        spread = np.where(lone, whole[SPREAD], own[:, SPREAD])
        if np.isnan(centre).all():
            raise InputError("No feature has two values to be centred on.", "Give more injections.")
        flat = np.isnan(centre + spread)
        flag(lone & ~flat, "fewer than two values, so the study's mean and spread were used")
        flag(flat, "no spread, so the values were set to the target")
        if (mostly := (lone & ~flat).mean(axis=1) > 0.5).any():
            small = listed(quoted(names[code]) for code in np.flatnonzero(mostly).tolist())
            context.warn(
                f"Batch {small} has too few values, so the whole study's statistics are used and "
                "no batch effect is removed there."
            )
        if target == "zero":
            level, wanted = np.zeros(centre.shape), np.ones(centre.shape)
        else:
            pools = own if target == "batch-pools" else np.broadcast_to(whole, own.shape)
            level, wanted = pools[:, POOL_LEVEL], pools[:, POOL_SPREAD]
            flag(np.isnan(level + wanted) & ~flat, "too few QCs, so a simpler target was used")
            if target == "batch-pools":
                # The QCs of the whole study would add the spread between batches.
                usual = median(state["batches"][:, POOL_SPREAD], axis=0)
                level, wanted = _or(level, centre), _or(wanted, usual)
            level, wanted = _or(level, whole[MEAN]), _or(wanted, whole[SPREAD])
        return np.nan_to_num(centre), np.where(flat, 0, _or(wanted / spread, 1)), _or(level, 0)


def _or(values: Floats, otherwise: Floats | float) -> Floats:
    return np.where(np.isnan(values), otherwise, values)


def _require_positive_means(study: Study, rows: slice, cells: Floats) -> None:
    centred = (cells < 0).any(axis=1) & (mean(cells) <= 1e-9 * mean(np.abs(cells)))
    if centred.any():
        raise InputError(
            "This scaling needs means above zero, and that of "
            f"{quoted(study.matrix.index[rows][centred][0])} is not.",
            "Give it intensities, not centred values or logs below zero.",
        )
