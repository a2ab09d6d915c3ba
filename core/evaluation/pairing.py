"""Two tables of one study, cell beside cell, as natural logs. They are read in blocks."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data import ids, join, scales
from peaknorm.data.roles import ROLES, Roles
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.evaluation.scale_guess import guess_scale
from peaknorm.manifests.parameters import is_unset, role_options
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import LONG_RUN, Floats, Ints, Mask, blocks
from peaknorm.numerics.patterns import affordable, thinned
from peaknorm.numerics.summaries import centred, mean, sd
from peaknorm.numerics.variation import share
from peaknorm.roles import columns, design, subjects
from peaknorm.roles.resolve import Resolver

SIDES = ("before", "after")
_BLOCK_CELLS = 500_000
_PANEL_FEATURES, _PANEL_CELLS = 2000, 4_000_000


class Cells:
    """Part of a matrix that is never copied whole."""

    def __init__(self, values: Floats, rows: Ints, places: Ints, scale: str) -> None:
        self._values, self._rows, self._places, self.scale = values, rows, places, scale
        self._through_zero = scale == "other" or np.fmin.reduce(values, None, initial=0) < 0

    def values(self, rows: Ints | slice) -> Floats:
        return self._values[np.ix_(self._rows[rows], self._places)]

    def logs(self, rows: Ints | slice) -> Floats:
        values = self.values(rows)
        values[np.isinf(values)] = np.nan
        if self.scale == "intensity":
            values[values <= 0] = np.nan
        elif not self._through_zero:
            values[values == 0] = np.nan
        return values if self.scale == "other" else scales.convert(values, self.scale, "ln")


def shared_places(
    ours: pd.Index, theirs: pd.Index, kind: str, messages: Messages
) -> tuple[Ints, Ints]:
    """Where the ids that both have are in each, however another tool has respelt them."""
    wanted, known = ids.as_text(ours), ids.as_text(theirs)
    spelling = join.spellings(wanted, known, kind, messages)
    place = {name: at for at, name in enumerate(known)}
    pairs = [(at, place[spelling[name]]) for at, name in enumerate(wanted) if name in spelling]
    found = np.array(pairs, np.int64).reshape(-1, 2)
    return found[:, 0], found[:, 1]


def upright(reference: Study, other: Study) -> pd.DataFrame:
    """The other's matrix, turned if a bare table has its injections in rows."""
    matrix, injections = other.matrix, ids.as_text(reference.matrix.columns)
    in_rows, in_columns = (ids.overlap(injections, ids.as_text(axis)) for axis in matrix.axes)
    return matrix.T if in_rows > in_columns else matrix


class Pair:
    """The features and injections that both tables have, with injections in run order.

    A cell counts only where both have a value, so that neither imputing values nor removing them
    can improve a metric. BEFORE's metadata gives the roles.
    """

    def __init__(
        self,
        before: Study,
        after: Study,
        after_scale: str | None,
        settings: Mapping[str, Any],
        messages: Messages,
    ) -> None:
        self.study, self._messages = before, messages
        matrix = upright(before, after)
        self.rows, their_rows = self._shared(before.matrix.index, matrix.index, "feature")
        places, theirs = self._shared(before.matrix.columns, matrix.columns, "injection")
        resolver = _resolved(before, settings, messages)
        whole = _with_design(resolver.roles, before, places, settings, messages)
        whole = subjects.with_subjects(whole, before.samples, settings)
        self.chosen, self.whole_roles = resolver.chosen, whole
        # With no run order on record, batches and groups side by side make the clearest figures.
        keys = (whole.order,) if "order" in whole.found else (whole.design.groups, whole.batch)
        in_order = np.lexsort([key[places] for key in keys])
        self.places, theirs = places[in_order], theirs[in_order]
        self.roles = whole.take(self.rows, self.places)
        self.failed_pools = resolver.failed_pools[self.places]
        self.features = before.matrix.index[self.rows]
        self.injections = before.matrix.columns[self.places]
        if self.roles.samples.sum() < 3:
            raise InputError(
                f"BEFORE and AFTER share {counted(int(self.roles.samples.sum()), 'study sample')}.",
                "An evaluation needs at least 3.",
            )
        self._before = Cells(before.values, self.rows, self.places, before.scale)
        values = matrix.to_numpy(dtype=np.float64)
        after_scale = after_scale or self._guessed(Cells(values, their_rows, theirs, "other"))
        if after_scale in scales.LN_OF_BASE:
            _refuse_intensities(values, after_scale)
        self._after = Cells(values, their_rows, theirs, after_scale)
        self.after_scale = after_scale
        self.has_units = "other" not in (before.scale, after_scale)
        self._count_cells()
        # One failed injection would outweigh all the other replicates, before and after.
        self.repeated = (self.roles.replicates >= 0) & self.roles.samples & ~self.roles.failed

    def _shared(self, ours: pd.Index, theirs: pd.Index, kind: str) -> tuple[Ints, Ints]:
        here, there = shared_places(ours, theirs, kind, self._messages)
        if not len(here):
            raise InputError(
                f"BEFORE and AFTER have no {kind} id in common ({quoted(ours[0], 25)} and "
                f"{quoted(theirs[0], 25)}, for example).",
                "Give two tables of one study, with the same ids.",
            )
        if len(there) < len(theirs):
            extra = listed(map(quoted, theirs.delete(there)), 3)
            self._messages.warn(f"AFTER has {kind}s that BEFORE lacks, which are ignored: {extra}.")
        if len(here) < len(ours):
            self._messages.note_essential(
                f"AFTER lacks {counted(len(ours) - len(here), kind)} "
                f"({listed(map(quoted, ours.delete(here)), 3)}). Only those in both tables are "
                "evaluated."
            )
        return here, there

    def _guessed(self, after: Cells) -> str:
        rows = thinned(np.arange(len(self.rows)), 500)
        real = np.flatnonzero(self.roles.samples | self.roles.pools)
        values = after.values(rows)[:, real]
        values[np.isinf(values)] = np.nan
        scale = guess_scale(self._before.logs(rows)[:, real], values)
        if self.study.scale == "other":
            return "other"
        if scale != "intensity" and scale != "other":
            self._messages.warn(f"AFTER looks like {scale} values. If not, give --after-scale.")
        elif scale == "intensity":
            self._messages.note_essential(
                "AFTER is read as intensities. If not, give --after-scale."
            )
        return scale

    def _count_cells(self) -> None:
        real = ~self.roles.blanks
        self.lost = self.filled = 0
        self.measured = np.zeros(len(self.rows), np.int64)
        for rows in self._blocks():
            old, new = (~np.isnan(side.logs(rows))[:, real] for side in (self._before, self._after))
            self.lost += int((old & ~new).sum())
            self.filled += int((new & ~old).sum())
            self.measured[rows] = (old & new).sum(axis=1)
        if self.measured.max() < 3:
            raise InputError(
                "No feature has 3 values in both BEFORE and AFTER.",
                "Check the files, and --scale and --after-scale.",
            )
        if self.lost:
            self._messages.warn(
                "AFTER has a missing value, a zero or a negative intensity in place of "
                f"{counted(self.lost, 'measured value')}. These are left out of both tables."
            )
        if self.filled:
            self._messages.note(
                f"AFTER fills {counted(self.filled, 'missing value')}. Imputed values are not "
                "evaluated."
            )

    def _blocks(self) -> list[slice]:
        width = len(self.places)
        return blocks(len(self.rows), _BLOCK_CELLS // min(width, LONG_RUN), width)

    def logs(self, rows: Ints | slice) -> tuple[Floats, Floats]:
        before, after = self._before.logs(rows), self._after.logs(rows)
        missing = np.isnan(before) | np.isnan(after)
        before[missing] = after[missing] = np.nan
        if not self.has_units:
            # Only to draw both on one axis: the metrics with a unit are withheld.
            stretch = np.nan_to_num(np.sqrt(share(sd(before) ** 2, sd(after) ** 2)))
            after = mean(before)[:, None] + centred(after) * stretch[:, None]
        return before, after

    def in_blocks(self) -> Iterator[tuple[slice, tuple[Floats, Floats]]]:
        return ((rows, self.logs(rows)) for rows in self._blocks())

    def in_parts(self, rows: Ints) -> Iterator[tuple[Floats, Floats]]:
        """The logs of these features: all at once, unless the run is long."""
        parts = blocks(len(rows), max(len(rows), 1), len(self.places))
        return (self.logs(rows[part]) for part in parts or [slice(0)])

    def logs_at(self, rows: Ints, injections: Ints) -> tuple[Floats, Floats]:
        """The logs of these features in some of the injections."""
        parts = [[side[:, injections] for side in logs] for logs in self.in_parts(rows)]
        before, after = (np.vstack(side) for side in zip(*parts, strict=True))
        return before, after

    @cached_property
    def without_blanks(self) -> Roles:
        """The roles of the injections that figures show."""
        return self.roles.take(np.arange(0), np.flatnonzero(~self.roles.blanks))

    @cached_property
    def analytes(self) -> Mask:
        """The features that summaries are taken over: standards hold no biology."""
        others = ~self.roles.standards
        return others if (self.measured[others] >= 3).any() else np.ones(len(others), bool)

    @cached_property
    def panel(self) -> Ints:
        """The features of the multivariate metrics: well measured, and bounded in number."""
        seen = np.where(self.analytes, self.measured, 0)
        enough = min(np.count_nonzero(~self.roles.blanks) / 2, np.median(seen[seen > 0]))
        most = min(_PANEL_FEATURES, max(200, _PANEL_CELLS // len(self.places)))
        return thinned(np.flatnonzero(seen >= enough), most)

    @cached_property
    def drawn(self) -> Ints:
        """The features of PCA and RLA, which are held all at once: fewer in a very long run."""
        return affordable(self.panel, len(self.places))

    @cached_property
    def shuffled(self) -> Ints:
        """The injections in an order that owes nothing to the table's, and is always the same."""
        names = (name.encode(errors="replace") for name in ids.as_text(self.injections))
        return np.argsort([hashlib.sha256(name).hexdigest() for name in names], kind="stable")

    @cached_property
    def titles(self) -> list[str]:
        """Each feature's id, with its name where the feature table has one."""
        table, titles = self.study.features, ids.as_text(self.features)
        usual = ("name", "compoundname", "metabolitename", "compound", "metabolite")
        column = next((name for name in table if columns.plain(name) in usual), None)
        if column is None:
            return titles
        names = columns.labels(table[column].iloc[self.rows])
        pairs = zip(titles, names, strict=True)
        return [title if name in (None, title) else f"{title} · {name}" for title, name in pairs]


def _resolved(study: Study, settings: Mapping[str, Any], messages: Messages) -> Resolver:
    """Every role that can be read. Only a fault in one that the user named is refused."""
    wanted = [role for role in ROLES if role not in ("design", "retention")]
    said = Messages()
    try:
        resolver = Resolver(study, settings, said, wanted)
    except InputError as error:
        named = [
            role
            for role in wanted
            if role == "qc" or any(not is_unset(settings[o.name]) for o in role_options()[role])
        ]
        said = Messages()
        resolver = Resolver(study, settings, said, named, also=wanted)
        said.warn(f"A column could not be used in the evaluation. {error.cause} {error.fix}")
    messages.extend(said)
    return resolver


def _with_design(
    roles: Roles, study: Study, places: Ints, settings: Mapping[str, Any], messages: Messages
) -> Roles:
    """The design of the study samples that are judged: a class 'QC' is no group to test."""
    chosen = Resolver(study, settings, Messages(), ["design"]).chosen
    if not (names := chosen.get("design")):
        return roles
    judged = roles.samples & np.isin(np.arange(len(roles.samples)), places)
    table = study.samples[names].astype(object)
    table.loc[~judged] = None
    coding = design.learn_coding(table[judged], names, chosen["categorical"] or (), messages)
    return replace(
        roles, design=design.build(table, coding, ~judged), found=roles.found | {"design"}
    )


def _refuse_intensities(values: Floats, scale: str) -> None:
    highest = np.fmax.reduce(values, axis=None, initial=-np.inf)
    if highest * scales.LN_OF_BASE[scale] > 100:
        raise InputError(
            f"The scale of AFTER is given as {scale}, but its values reach {highest:.3g}.",
            "These look like intensities: give --after-scale intensity.",
        )
