"""Drop and combine injections as a method asked, and account for every one of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from peaknorm.data import above_limit
from peaknorm.data.status import InjectionStatus
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.manifests.manifest import Manifest
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.roles.columns import labels


@dataclass(frozen=True)
class Fates:
    """What becomes of each injection of a study."""

    study: Study
    status: InjectionStatus

    @cached_property
    def kept(self) -> list[int]:
        """The columns that the result has. A combined group stands where its first member stood."""
        dropped, into = self.status.dropped, self.status.combined
        everyone = range(self.study.matrix.shape[1])
        return [at for at in everyone if at not in dropped and into.get(at, at) == at]

    def check(self, manifest: Manifest) -> None:
        if self.status.dropped.keys() & self.status.combined.keys():
            raise manifest.fault("both dropped an injection and combined it")
        if not self.kept:
            raise InputError(
                f"{manifest.id} would drop all {counted(len(self.status.dropped), 'injection')}.",
                "Loosen its limits.",
            )

    def samples(self, status_column: str, messages: Messages) -> pd.DataFrame:
        """The result's sample table. A combined group keeps only what all its members share."""
        table = self.study.samples.copy()
        emptied = []
        for name in table.columns if self.status.combined else ():
            cells = labels(table[name])
            differ = [to for at, to in self.status.combined.items() if cells[at] != cells[to]]
            if differ:
                emptied.append(quoted(name))
                table[name] = table[name].mask(np.isin(np.arange(len(table)), differ))
        if emptied:
            messages.note(
                "These columns are left empty where the combined injections had different values: "
                f"{listed(emptied)}."
            )
        if self.status.flagged:
            remarks = [self.status.flagged.get(at) for at in range(len(table))]
            texts = ["kept" if remark is None else f"kept: {remark}" for remark in remarks]
            table[status_column] = pd.Series(texts, table.index, object)
        return table if len(self.kept) == len(table) else table.iloc[self.kept]

    def features(self) -> pd.DataFrame:
        """The feature table, naming only the result's injections as above the upper limit."""
        table, ids = self.study.features.copy(), self.study.matrix.columns
        if len(self.kept) == len(ids):
            return table
        new = {ids[at]: ids[at] for at in self.kept}
        new |= {ids[at]: ids[to] for at, to in self.status.combined.items()}
        return above_limit.following(table, new)

    def tables(self, manifest: Manifest, messages: Messages) -> dict[str, pd.DataFrame]:
        ids, tables = self.study.matrix.columns.rename("sample"), {}
        if manifest.drops_injections:
            gone = sorted(self.status.dropped)
            reasons = {"reason": [self.status.dropped[at] for at in gone]}
            tables["dropped_injections"] = pd.DataFrame(reasons, ids[gone], dtype=object)
            if gone:
                names = listed(map(quoted, ids[gone]))
                messages.note_essential(f"{counted(len(gone), 'injection')} dropped: {names}.")
        if manifest.combines_injections:
            members = sorted(self.status.combined)
            into = {"into": [ids[self.status.combined[at]] for at in members]}
            tables["combined_injections"] = pd.DataFrame(into, ids[members], dtype=object)
            if members:
                number = counted(len(members), "injection")
                messages.note_essential(f"{number} combined into {len(set(into['into']))}.")
        return tables
