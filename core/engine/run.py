"""One method on one study, step by step: roles, needs, prepare, call, guard."""

import inspect
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.cores import one_blas_thread
from peaknorm.data.roles import Coding
from peaknorm.data.status import Status
from peaknorm.data.study import Study, aligned
from peaknorm.engine import blank_mismatch, guard, hazards, needs, prepare
from peaknorm.engine.executor import Executor
from peaknorm.engine.injections import Fates
from peaknorm.errors import InputError, PeaknormError
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.parameters import is_unset, role_options
from peaknorm.messages import Messages, counted, listed
from peaknorm.numerics import Floats, Ints
from peaknorm.roles import columns, failures
from peaknorm.roles.resolve import Resolver
from peaknorm.toolkit.context import Context

STANDARD = "internal standard"


class Run:
    """One method on one study. A fit and the use of a saved model go through the same steps."""

    def __init__(
        self,
        study: Study,
        manifest: Manifest,
        given: Mapping[str, Any],
        executor: Executor,
        later: bool = False,
    ) -> None:
        study = aligned(study)
        self.manifest, self.executor, self.messages = manifest, executor, Messages()
        self.settings = settings = manifest.settings(given)
        self.input, self.later = study, later
        self.study = prepare.checked(study, settings["scale"], settings["negatives"], self.messages)
        self.status = Status(len(study.matrix))
        self.parameters = self._parameters()
        for group in role_options().values():
            for option in group:
                value = given.get(option.name)
                if option not in manifest.options and not is_unset(value) and value is not False:
                    self.messages.warn(f"{manifest.id} makes no use of {option.flag}.")

    def _parameters(self) -> dict[str, Any]:
        """The method's own settings, with each column given by its name."""
        tables = {"sample": self.study.samples, "feature": self.study.features}
        values = {item.name: self.settings[item.name] for item in self.manifest.parameters}
        # A column that only the fit read need not be in a later study.
        for item in self.manifest.parameters:
            if self.later and not _asked_for(self.manifest.function("apply"), [item.name]):
                continue
            if (kind := item.column_of) and (value := values[item.name]) is not None:
                several = value if isinstance(value, list) else [value]
                names = [columns.named(tables[kind], one, item.flag, kind) for one in several]
                values[item.name] = names if isinstance(value, list) else names[0]
        return values

    def resolve(self, uses: Collection[str], coding: Coding | None = None) -> None:
        """Find the roles that the method uses, and with them the injections that it is given."""
        study, messages = self.study, self.messages
        screen = self.manifest.swayed_by_failures and "qc" not in self.manifest.needs
        resolver = Resolver(study, self.settings, messages, uses, ["batch"], coding, screen)
        resolver.find_failures(messages)
        self.uses, self.roles, self.chosen = uses, resolver.roles, resolver.chosen
        needs.require(self.manifest, study, self.roles, self.settings, self.later)
        self.columns = prepare.injections_for(study, self.manifest, self.roles, uses, messages)
        if screen and not self.settings["keep_failed_pools"]:
            self.columns = self.columns[~resolver.failed_pools[self.columns]]

    def warn_of_hazards(self) -> None:
        hazards.warn_of_biology_at_risk(
            self.study, self.manifest, self.settings, self.chosen, self.messages
        )
        hazards.warn_of_mixed_qcs(
            self.study, self.manifest, self.settings, self.roles, self.messages
        )

    def fit_features(self) -> Ints:
        sift = not self.manifest.sees_unfit_features
        return prepare.features_for(
            self.study, self.manifest, self.roles, self.columns, self.status, sift
        )

    def prepare(self, rows: Ints, fill: Floats | None = None) -> None:
        self.prepared = prepare.prepare(
            self.study, self.manifest, self.roles, rows, self.columns, self.uses, fill
        )
        roles = self.prepared.study.roles
        # Again, since a standard may have been set aside, or a batch held only blanks.
        needs.require_roles(self.manifest, self.study, roles, self.settings, self.later)
        self.context = Context(
            self.manifest,
            self.settings["seed"],
            self.executor,
            self.messages,
            self.status,
            rows,
            roles.batch_names,
            self.columns,
            blank_mismatch.of_steps(self.study.provenance),
        )

    def call(self, name: str, *state: object) -> Any:
        function = self.manifest.function(name)
        own = {key: value for key, value in self.parameters.items() if key != "drop_standards"}
        try:
            keywords = {key: own[key] for key in _asked_for(function, own)}
            if "context" in inspect.signature(function).parameters:
                keywords["context"] = self.context
            # The guard reports each feature that 0/0 or an overflow has spoiled.
            with one_blas_thread, np.errstate(all="ignore"):
                return function(self.prepared.study, *state, **keywords)
        except (PeaknormError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            if self.executor.cancelled:
                raise
            raise self.manifest.fault(f"failed ({type(error).__name__}: {error})") from error

    def finish(self, returned: object) -> Study:
        """The result, which still lacks this step in its provenance."""
        study, manifest, status = self.study, self.manifest, self.status
        outcome = self.context.outcome
        if manifest.keeps_standards:
            status.set_aside(np.flatnonzero(self.roles.standards), STANDARD)
        fates = Fates(study, status.injections)
        fates.check(manifest)
        if self.roles.failed.any() and not self.roles.failed[fates.kept].any():
            # The warning says that they stay in the table. The note on dropped injections has them.
            stale = failures.warning(study, self.roles)
            self.messages.warnings[:] = [text for text in self.messages.warnings if text != stale]
        array = guard.as_array(returned, self.prepared, manifest)
        inner = self.prepared.study
        touched = array != inner.values
        # The method's copy goes before the result's is made: one matrix less at the peak.
        inner.matrix = pd.DataFrame()
        values = guard.merged(study, self.prepared, array, touched, outcome, manifest, status)
        del returned, array, touched
        if self.parameters.get("drop_standards"):
            status.drop(np.flatnonzero(self.roles.standards), STANDARD)
        name = f"status_{manifest.id.replace('-', '_')}"
        column = self.status_column = _free_name(name, study.features.columns)
        status.summarize(column, self.messages, expected=[STANDARD])
        ids = study.matrix.index
        sifts = manifest.drops_features and manifest.category == "preparation"
        done = "kept" if sifts and not manifest.changes_units else "corrected"
        features = fates.features()
        if outcome.units is not None:
            features = _in_units(features, outcome.units, self.prepared.rows, self.messages)
        features[column] = pd.Series(status.column(done), ids, object)
        tables = guard.ordered_tables(outcome.tables, manifest, study)
        dropped = sorted(status.dropped)
        if manifest.drops_features:
            reasons = {"reason": [status.dropped[row] for row in dropped]}
            tables["dropped"] = pd.DataFrame(reasons, ids[dropped].rename("feature"), dtype=object)
        if len(dropped) == len(ids):
            raise InputError(
                f"{manifest.id} would drop all {counted(len(ids), 'feature')}.",
                "Loosen its limits.",
            )
        tables |= fates.tables(manifest, self.messages)
        samples = fates.samples(_free_name(name, study.samples.columns), self.messages)
        rows, kept = np.delete(np.arange(len(ids)), dropped), np.array(fates.kept)
        if dropped:
            features = features.drop(index=ids[dropped])
        if values.shape != (len(rows), len(kept)) or not values.flags.writeable:
            values = values[np.ix_(rows, kept)]
        matrix = pd.DataFrame(values, ids[rows], study.matrix.columns[kept], copy=False)
        return study.derive(
            matrix=matrix,
            samples=samples,
            features=features,
            tables=tables,
            model=None,
            declared_scale=outcome.scale or study.declared_scale,
            messages=self.messages,
            is_result=True,
            resolved_roles=None,
        )

    def options(self) -> dict[str, Any]:
        """The shared options that were in force, with the columns that were found."""
        values = {**self.settings, **self.chosen}
        named = {item.name: values[item.name] for item in self.manifest.options}
        return {key: value for key, value in named.items() if value is not None and key != "seed"}


def _in_units(
    features: pd.DataFrame, units: list[str], rows: Ints, messages: Messages
) -> pd.DataFrame:
    """The feature table with the new units. Limits in the old ones must not pass for new."""
    limits = [name for name in features if re.fullmatch(r"(lod|lloq|uloq)(_.+)?", str(name))]
    if limits:
        messages.note(
            f"These limits are in the old units, and get the prefix old_: {listed(limits)}."
        )
    column = pd.Series(units, features.index[rows], object)
    renamed = {name: _free_name(f"old_{name}", features.columns) for name in limits}
    return features.rename(columns=renamed).assign(unit=column)


def _asked_for(function: Callable[..., Any], names: Collection[str]) -> list[str]:
    """As with a pluggy hook, a function names only the arguments that it uses."""
    asked = inspect.signature(function).parameters
    takes_all = any(item.kind is item.VAR_KEYWORD for item in asked.values())
    return [name for name in names if takes_all or name in asked]


def _free_name(name: str, taken: Collection[str]) -> str:
    candidates = (name if n == 1 else f"{name}_{n}" for n in range(1, len(taken) + 2))
    return next(candidate for candidate in candidates if candidate not in taken)
