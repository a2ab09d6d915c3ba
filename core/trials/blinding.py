"""The study as a candidate sees it: no ids, and no column that it has not declared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from peaknorm.data import ids, scales
from peaknorm.data.roles import Roles
from peaknorm.data.study import Study
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.registry import installed
from peaknorm.messages import Messages
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.roles import columns
from peaknorm.trials.setups import Setup


@dataclass(frozen=True)
class Blinded:
    values: Floats
    scale: str
    roles: Roles  # the true ones, which no candidate is given
    place: Ints  # each injection's rank in the run, or by id
    kinds: Any  # each injection's sample type, as text
    design: tuple[str, ...]
    categorical: tuple[str, ...]
    # The cells of the design columns, and of those that a recorded step's parameters name.
    sample_columns: Mapping[str, Any]
    feature_columns: Mapping[str, Any]
    feature_ids: pd.Index
    settings: Mapping[str, Any]
    hidden: Mask

    @classmethod
    def of(cls, survey: Survey, rows: Ints, queue: Ints, recorded: Sequence[Setup] = ()) -> Self:
        """Steps that are `recorded` may name features, so for them the features keep their ids."""
        study, roles = survey.study, survey.roles
        pools = roles.pools | survey.failed_pools
        kinds = np.select(
            [pools, roles.samples, roles.blanks], ["pool", "sample", "blank"], "conditioning"
        )
        design = tuple(survey.columns.get("design", ()))
        told = (
            name for step in recorded for name in (*(step.design or ()), *_named(step, "sample"))
        )
        of_features = (name for step in recorded for name in _named(step, "feature"))
        neutral = ids.index_of([f"F{row:07d}" for row in range(len(rows))])
        return cls(
            study.values[rows],
            study.scale,
            replace(
                roles,
                standards=roles.standards[rows],
                controls=roles.controls[rows],
                retention=roles.retention[rows],
            ),
            np.argsort(queue),
            kinds,
            design,
            tuple(survey.columns.get("categorical") or ()),
            {name: _cells(study.samples, name, "sample") for name in (*design, *told)},
            {name: _cells(study.features, name, "feature")[rows] for name in of_features},
            study.matrix.index[rows] if recorded else neutral,
            {name: survey.settings[name] for name in ("seed", "keep_failed_pools")},
            np.zeros(len(queue), bool),
        )

    def hiding(self, hidden: Mask) -> Self:
        """These injections pose as ordinary samples.

        A QC takes the values of the nearest sample, since a missing one would give it away.
        """
        donors, roles = np.arange(len(hidden)), self.roles
        batches, everyone = roles.batches(), np.flatnonzero(roles.samples)
        for qc in np.flatnonzero(hidden & roles.pools):
            inside = batches[roles.batch[qc]]
            samples = inside[roles.samples[inside]] if roles.samples[inside].any() else everyone
            donors[qc] = samples[np.abs(self.place[samples] - self.place[qc] + 0.25).argmin()]
        return replace(self.relabelled(donors, [*self.sample_columns]), hidden=hidden)

    def relabelled(self, donors: Ints, names: Sequence[str]) -> Self:
        """In these columns, each injection has the value of its donor."""
        moved = {name: self.sample_columns[name][donors] for name in names}
        return replace(self, sample_columns={**self.sample_columns, **moved})

    def shifted(self, change: Floats) -> Self:
        """With `change` added to the natural logs."""
        if self.scale == "intensity":
            return replace(self, values=self.values * np.exp(change))
        moved = self.values + change / scales.LN_OF_BASE[self.scale]
        detected = scales.detected(self.values, self.scale)
        return replace(self, values=np.where(detected, moved, self.values))

    def after(self, result: Study) -> Self:
        """What the next step of a chain starts from. A dropped feature is all missing."""
        values = result.matrix.reindex(index=self.feature_ids).to_numpy(np.float64)
        return replace(self, values=values, scale=result.scale)

    def design_for(self, step: Setup) -> tuple[str, ...]:
        if "design" not in installed().method(step.method).needs:
            return ()
        return self.design if step.design is None else step.design

    def study_for(self, step: Setup) -> tuple[Study, dict[str, Any]]:
        """A study made afresh, with no link to the user's files, and the settings for it."""
        roles, hidden = self.roles, self.hidden
        needs = installed().method(step.method).needs
        usable = roles.found & {*(needs.keys() - step.withheld), "batch", "order"}
        visible = np.where(hidden, -1, roles.replicates)
        of_injections: dict[str, Mapping[str, Any]] = {
            "batch": {"batch": np.array(roles.batch_names, object)[roles.batch]},
            "order": {"injectionOrder": roles.order},
            "replicates": {"specimen": [None if code < 0 else f"P{code}" for code in visible]},
        }
        of_features: dict[str, Mapping[str, Any]] = {
            "standards": {"internalStandard": roles.standards.astype(int)},
            "controls": {"control": roles.controls.astype(int)},
            "retention": {"rt": roles.retention},
        }
        samples, features = (
            {
                name: cells
                for role in by_role
                if role in usable
                for name, cells in by_role[role].items()
            }
            for by_role in (of_injections, of_features)
        )
        named = roles.references & ("replicates" in usable)
        kinds = np.where(named, "reference material", self.kinds)
        samples["sampleType"] = np.where(hidden, "sample", kinds)
        design = {name: f"design{n}" for n, name in enumerate(self.design_for(step), 1)}
        samples |= {neutral: self.sample_columns[name] for name, neutral in design.items()}
        samples |= {name: self.sample_columns[name] for name in _named(step, "sample")}
        features |= {name: self.feature_columns[name] for name in _named(step, "feature")}
        rows, injections = self.feature_ids, self._injection_ids()
        tables = (
            pd.DataFrame(self.values, rows, injections, copy=True),
            pd.DataFrame(samples, injections),
            pd.DataFrame(features, rows),
        )
        settings = {**self.settings, **step.parameters}
        # Named, so that they are not checked a second time.
        settings |= {
            role: next(iter(of_injections[role]))
            for role in usable & needs.keys() & of_injections.keys()
        }
        if design:
            categorical = [design[name] for name in self.categorical if name in design]
            settings |= {"design": [*design.values()], "categorical": categorical}
        return Study.from_joined(tables, self.scale, Messages()), settings

    def _injection_ids(self) -> pd.Index:
        # In the user's own ids, QCs sort together.
        drawn = np.random.default_rng([self.settings["seed"], 4]).permutation(len(self.place))
        return ids.index_of([f"S{number:07d}" for number in drawn[self.place]])


def _named(step: Setup, kind: str) -> list[str]:
    """The sample columns or the feature columns that the step's own parameters name."""
    declared = installed().method(step.method).parameters
    values = (step.parameters.get(item.name) for item in declared if item.column_of == kind)
    several = (value if isinstance(value, list) else [value] for value in values if value)
    return [name for names in several for name in names]


def _cells(table: pd.DataFrame, name: str, kind: str) -> Any:
    return table[columns.named(table, name, "The provenance", kind)].to_numpy(object)
