"""A study with its roles, its logs and its failed injections: what every judgement starts from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from peaknorm.data import scales
from peaknorm.data.roles import ROLES, Roles
from peaknorm.data.study import Study, aligned
from peaknorm.engine import by_assay, prepare
from peaknorm.errors import InputError
from peaknorm.manifests.parameters import command_options, complete, is_unset, shared_options
from peaknorm.messages import Messages, quoted
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.roles import columns, subjects
from peaknorm.roles.biology import possible_biology
from peaknorm.roles.confounding import Layout, layout_of
from peaknorm.roles.materials import QcMaterials
from peaknorm.roles.resolve import Resolver, qc_materials_of

# Few methods use these, so a stray column of that name must not stop the others.
_MINOR_ROLES = ("controls", "retention")


@dataclass(frozen=True)
class Survey:
    study: Study
    settings: Mapping[str, Any]  # the command's own options and the shared ones
    columns: Mapping[str, Any]  # the column found for each role option
    roles: Roles
    failed_pools: Mask
    messages: Messages
    whole: "Survey | None" = None  # if this one is of a part of a long run

    @classmethod
    def of(
        cls, study: Study, given: Mapping[str, Any], command: str, planned: bool = False
    ) -> Self:
        """A design that auto has `planned` stays as it is, whatever --subject and --time say."""
        study, given = by_assay.one_assay(aligned(study), given, command_options(command), command)
        settings = complete(given, (*command_options(command), *shared_options()), command)
        messages = Messages()
        study = prepare.checked(study, settings["scale"], settings["negatives"], messages)
        if study.scale == "other":
            raise InputError(
                f"{command} needs intensities or their logs, but an earlier step rescaled these.",
                "Give it the study from before that step.",
            )
        settings = subjects.settled(study, settings, messages, keep_design=planned)
        wanted = [r for r in ROLES if r not in _MINOR_ROLES or not is_unset(settings[r])]
        resolver = Resolver(study, settings, messages, wanted, also=_MINOR_ROLES)
        resolver.chosen |= subjects.named_in(settings)
        roles = subjects.with_subjects(resolver.roles, study.samples, settings)
        if not (roles.samples | roles.pools).any():
            raise InputError(
                "No injection is a study sample or a pooled QC.",
                "Check --type-column and its labels.",
            )
        return cls(study, settings, resolver.chosen, roles, resolver.failed_pools, messages)

    @cached_property
    def logs(self) -> Floats:
        """Natural, with NaN where nothing was detected. `logs_of` keeps no second matrix."""
        return self.logs_of()

    def logs_of(self, rows: Ints | None = None, injections: Ints | None = None) -> Floats:
        """A new array with the logs of these features and injections, by default of all."""
        cells: Any = np.arange(len(self.study.matrix)) if rows is None else rows
        if injections is not None:
            cells = np.ix_(cells, injections)
        values: Floats = self.study.values[cells]
        values[~self._detected[cells]] = np.nan
        return scales.convert(values, self.study.scale, "ln")

    @cached_property
    def _detected(self) -> Mask:
        return self.study.detected

    @property
    def samples(self) -> Mask:
        """The study samples whose injection worked."""
        return self.roles.samples & ~self.roles.failed

    @property
    def pools(self) -> Mask:
        return self.roles.pools & ~self.roles.failed

    @cached_property
    def qc_materials(self) -> QcMaterials:
        """Whether the QCs are one material: see its `differ_by_batch` and `warnings`."""
        if self.whole:
            return self.whole.qc_materials
        return qc_materials_of(self.study, self.roles, self.columns.get("type_column"))

    @cached_property
    def layouts(self) -> list[Layout]:
        """Each column that could be biology, and whether it follows the run (`Layout.along`)."""
        table = self.study.samples
        given = self.settings.get("not_biology") or ()
        excluded = [columns.named(table, name, "--not-biology", "sample") for name in given]
        if both := [name for name in excluded if name in self.columns.get("design", ())]:
            raise InputError(
                f"--design and --not-biology both name {quoted(both[0])}.", "Leave out one of them."
            )
        variables = possible_biology(table, self.roles, self.columns, excluded)
        return [layout_of(variable, self.roles) for variable in variables]
