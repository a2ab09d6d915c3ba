"""Read the roles of a study from its metadata, and say which columns were used."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from peaknorm.data.ids import by_id
from peaknorm.data.roles import ROLES, Coding, Roles
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Ints, Mask
from peaknorm.roles import columns, design, doubts, failures, injection_types, replicates, sequence
from peaknorm.roles.dilution_series import strengths
from peaknorm.roles.guessing import Guesser
from peaknorm.roles.marked_features import marked
from peaknorm.roles.materials import QcMaterials, qc_materials, sampled_logs


class Resolver:
    """The roles of a whole study, in the study's own order.

    A fault in a `wanted` role is refused. The `also` roles are read quietly where they can be.
    `settings` holds every shared option; `chosen` ends up with the columns that were used.
    With `screen`, failed QCs are found and left out of `pools` even if QCs are not wanted.
    """

    def __init__(
        self,
        study: Study,
        settings: Mapping[str, Any],
        messages: Messages,
        wanted: Collection[str],
        also: Collection[str] = (),
        coding: Coding | None = None,
        screen: bool = False,
    ) -> None:
        self._study, self._settings, self._coding = study, settings, coding
        self.roles = Roles.neutral(*study.matrix.shape)
        self.failed_pools = np.zeros(study.matrix.shape[1], bool)
        self.chosen: dict[str, Any] = {}
        self._guesser = Guesser(study, settings)
        self._tried: set[str] = set()
        self._types(messages if "qc" in wanted else Messages())
        if "type_column" not in self.chosen:
            messages.note_essential(
                "No sample type column was found, so every injection is taken as a study sample."
            )
        # An order that restarts can only be read beside the batches, and a QC is only judged
        # fairly beside its neighbours.
        helpers = {"batch", "order"} if "qc" in wanted else {"batch"} if "order" in wanted else ()
        for role in ROLES[1:]:
            if role in wanted:
                self._read(role, messages)
            elif role in also or role in helpers:
                with suppress(InputError):
                    self._read(role, Messages())
        if screen or "qc" in wanted:
            self.find_failures(messages)
            if not settings["keep_failed_pools"]:
                self.roles = replace(self.roles, pools=self.roles.pools & ~self.failed_pools)

    def find_failures(self, messages: Messages) -> None:
        """Mark the failed injections in `roles`, and name them in one warning."""
        if self.roles.failures or self._study.scale == "other":
            return
        self.roles = replace(
            self.roles, failures=failures.failures(self._study, self._basic_roles())
        )
        self.failed_pools = self.roles.failed & self.roles.pools
        if self.roles.failed.any():
            messages.warn(failures.warning(self._study, self.roles))

    def _read(self, role: str, messages: Messages) -> None:
        steps: dict[str, Callable[[Messages], None]] = {
            "batch": self._batch,
            "order": self._order,
            "design": self._design,
            "replicates": self._replicates,
            "standards": partial(self._marked, "standards"),
            "controls": partial(self._marked, "controls"),
            "retention": self._retention,
        }
        self._tried.add(role)
        steps[role](messages)

    def _basic_roles(self) -> Roles:
        """For checks of the data, in which all methods must agree, whichever roles they read."""
        kept = self.roles, dict(self.chosen), set(self._tried)
        self.roles = replace(self.roles, _references=self._named_references)
        for role in ("batch", "order", "standards"):
            if role not in self._tried:
                with suppress(InputError):
                    self._read(role, Messages())
        basic = self.roles
        self.roles, self.chosen, self._tried = kept
        return basic

    def _set(self, role: str, **arrays: Any) -> None:
        self.roles = replace(self.roles, found=self.roles.found | {role}, **arrays)

    def _column(self, option: str, messages: Messages) -> str | None:
        name = self._guesser.column(option, self.roles, messages)
        if name is not None:
            self.chosen[option] = name
        return name

    def _types(self, messages: Messages) -> None:
        table, name = self._study.samples, self._column("type_column", messages)
        pools, samples, blanks = injection_types.types_in(table, name, self._settings, messages)
        types = columns.labels(table[name]) if name is not None else [None] * len(table)
        self._named_references = injection_types.names_a_reference(types) & samples
        self.roles = replace(
            self.roles,
            pools=pools,
            samples=samples,
            blanks=blanks,
            _references=self._named_references,
        )
        if not samples.all() and self._study.scale != "other":
            self._dilution_series(types, messages)
        if self.roles.pools.any():
            self._set("qc")
        else:
            self._guesser.warn_of_unused_qcs(name, messages)

    def _dilution_series(self, types: Sequence[str | None], messages: Messages) -> None:
        study, pools, given = self._study, self.roles.pools, self._settings.get("dilution_column")
        logs = partial(sampled_logs, study)
        strength, name = strengths(study.samples, types, pools, given, logs, messages)
        self.roles = replace(self.roles, _dilution=strength)
        series = np.isfinite(strength)
        if name is not None:
            marks = f"The column {quoted(name)} marks {counted(int(series.sum()), 'injection')}"
            if self._settings["qc_label"] and given is None and (pools & series).any():
                messages.warn(
                    f"{marks} as a dilution series, but --qc-label makes them QCs. To keep them "
                    f"out of the fit, give --dilution-column {quoted(name)}."
                )
            else:
                messages.note_essential(
                    f"{marks} as a dilution series of the QC. They are not used as QCs."
                )
                self.roles = replace(self.roles, pools=pools & ~series)
        elif (pools & series).any() and not self._settings["qc_label"]:
            self._top_of_series(types, messages)

    def _top_of_series(self, types: Sequence[str | None], messages: Messages) -> None:
        """`pool1` is a QC like the others, unless the series was made from another material."""
        study, roles = self._study, self._basic_roles()
        top = roles.pools & np.isfinite(roles.dilution)
        logs = sampled_logs(study, np.arange(len(top)))
        found = qc_materials(logs, _ordered(study, roles), types)
        if (label := types[int(top.argmax())]) in found.other_labels:
            self.roles = replace(self.roles, pools=roles.pools & ~top)
            messages.note_essential(
                f"The injections of type {quoted(label)} are the top of a dilution series and "
                "differ from the other QCs, so they are not used as QCs."
            )

    def _batch(self, messages: Messages) -> None:
        if name := self._column("batch", messages):
            codes, names = sequence.batches(self._study.samples, name, self.roles.blanks, messages)
            self._set("batch", batch=codes, batch_names=names)
        else:
            messages.note_essential(
                "No batch column was found, so all injections are taken as one batch."
            )

    def _order(self, messages: Messages) -> None:
        if name := self._column("order", messages):
            table, roles = self._study.samples, self.roles
            order = sequence.run_order(table, name, roles.batch, roles.blanks, messages)
            self._set("order", order=order)
            if self._settings["order"] is None and doubts.is_sorted_sheet(roles, order):
                messages.warn(
                    f"The column {quoted(name)} only numbers the rows, and puts all the QCs in one "
                    "block. If the sheet was sorted, give the true order, or --order none."
                )

    def _design(self, messages: Messages) -> None:
        table, coding = self._study.samples, self._coding
        if coding is None:
            given, categorical = (
                [columns.named(table, name, f"--{option}", "sample") for name in names or ()]
                for option in ("design", "categorical")
                for names in [self._settings[option]]
            )
            names = list(dict.fromkeys(given + categorical))
            if not names:
                return
            self.chosen |= {"design": names, "categorical": categorical or None}
            table = design.without_qc_labels(table, names, ~self.roles.samples)
            coding = design.learn_coding(table[~self.roles.blanks], names, categorical, messages)
        else:
            names = [columns.named(table, item["column"], "--design", "sample") for item in coding]
            table = design.without_qc_labels(table, names, ~self.roles.samples)
        if coding:
            self._set("design", design=design.build(table, coding, self.roles.blanks))
        if self._coding:
            design.warn_of_new_gaps(table[~self.roles.blanks], self._coding, messages)

    def _replicates(self, messages: Messages) -> None:
        codes = self._replicate_column(messages)
        if "type_column" in self.chosen and not columns.is_off(self._settings["replicates"]):
            codes = self._reference_types(codes, messages)
        if (codes >= 0).any():
            self._set("replicates", replicates=codes)

    def _replicate_column(self, messages: Messages) -> Ints:
        if not (name := self._column("replicates", messages)):
            return self.roles.replicates
        cells = columns.labels(self._study.samples[name])
        codes, names = replicates.repeated(cells, ~self.roles.blanks)
        if self._settings["replicates"] is None:
            false = self._not_repeats(codes, names) & ~injection_types.names_a_reference(cells)
            if false.any():
                labels = listed((quoted(names[code]) for code in np.unique(codes[false])), 3)
                messages.warn(
                    f"Samples that share a label in the column {quoted(name)} ({labels}) differ "
                    "as separate samples do, and are not taken as replicates. If they are, say so "
                    f"with --replicates {quoted(name)}."
                )
                codes[np.isin(codes, codes[false])] = -1
                # A recipe or a model that named the column would use it unchecked.
                del self.chosen["replicates"]
                if (codes < 0).all():
                    return codes
        groups = counted(len(np.unique(codes[codes >= 0])), "replicate group")
        messages.note_role(
            "replicates", name, groups, f"Replicates from the column {quoted(name)}: {groups}."
        )
        return codes

    def _reference_types(self, codes: Ints, messages: Messages) -> Ints:
        """Each sample type that names a reference material is one more replicate group."""
        roles, cells = self.roles, columns.labels(self._study.samples[self.chosen["type_column"]])
        named = injection_types.names_a_reference(cells, as_type=True) & roles.samples
        # The replicate column may already tell several such materials apart.
        linked = (codes >= 0) & ~np.isin(codes, codes[~named])
        own, names = replicates.repeated(cells, named & ~linked)
        if (doubtful := (own >= 0) & ~roles.references).any():
            own[self._not_repeats(np.where(doubtful, own, -1), names)] = -1
        if (own < 0).all():
            return codes
        kinds = listed(quoted(names[code]) for code in np.unique(own[own >= 0]))
        messages.note_essential(
            f"Each of these sample types is taken as replicates of a reference material: {kinds}."
        )
        self.roles = replace(roles, _references=roles.references | (own >= 0))
        return np.where(own >= 0, own + codes.max() + 1, codes)

    def _not_repeats(self, codes: Ints, names: Sequence[str]) -> Mask:
        study = self._study
        if study.scale == "other" or not (codes[self.roles.samples] >= 0).any():
            return np.zeros(len(codes), bool)
        logs = sampled_logs(study, np.arange(len(codes)))
        return replicates.not_repeats(logs, _ordered(study, self._basic_roles()), codes, names)

    def _marked(self, role: str, messages: Messages) -> None:
        given = self._settings[role]
        if not given and (name := self._guesser.column(role, self.roles, messages)):
            given = [name]
        if not given:
            return
        source, mask = marked(self._study.features, role, given, messages)
        if mask.any():
            self.chosen[role] = [source] if isinstance(source, str) else source
            self._set(role, **{role: mask})

    def _retention(self, messages: Messages) -> None:
        if name := self._column("retention", messages):
            self._set("retention", retention=columns.numeric_column(self._study.features, name))
            messages.note_role(
                "retention",
                name,
                "retention",
                f"Retention times or indices from the column {quoted(name)}.",
            )


def qc_materials_of(study: Study, roles: Roles, type_column: str | None) -> QcMaterials:
    """Whether the QCs are one material. `roles` should hold batches, order and replicates."""
    if type_column is None or study.scale == "other" or not roles.pools.any():
        return QcMaterials()
    logs = sampled_logs(study, np.arange(len(roles.pools)))
    return qc_materials(logs, _ordered(study, roles), columns.labels(study.samples[type_column]))


def _ordered(study: Study, roles: Roles) -> Roles:
    """With no order, ids stand in, so that nothing depends on how the file was sorted."""
    if "order" in roles.found:
        return roles
    return replace(roles, order=np.argsort(by_id(study.matrix.columns)).astype(np.float64))


def restricted(roles: Roles, declared: Collection[str]) -> Roles:
    """Make neutral every role that a method did not declare, so that its manifest is true."""
    neutral = Roles.neutral(len(roles.standards), len(roles.pools))
    fields = {"qc": ("pools",), "batch": ("batch", "batch_names")}
    hidden = {
        field: getattr(neutral, field)
        for role in ROLES
        if role not in declared
        for field in fields.get(role, (role,))
    }
    if "qc" not in declared:
        # QCs pass for samples. A dilution series still does not, as it would sway a fit.
        sound = roles.pools | roles.samples
        hidden["_dilution"] = None
        hidden["samples"] = sound if sound.any() else ~roles.blanks
    return replace(roles, found=roles.found & set(declared), **hidden)
