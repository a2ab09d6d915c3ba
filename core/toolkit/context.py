"""A method's one channel to the runner, beside the matrix that it returns."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import numpy as np
import pandas as pd

from peaknorm.data import scales
from peaknorm.data.documents import as_plain_json
from peaknorm.data.status import Status
from peaknorm.manifests.manifest import Manifest
from peaknorm.messages import Messages
from peaknorm.numerics import Ints, Mask

Item = TypeVar("Item")
Result = TypeVar("Result")


class Mapper(Protocol):
    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], label: str
    ) -> list[Result]: ...


@dataclass
class Outcome:
    """What a method has handed over, for the runner to collect."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    findings: dict[str, Any] = field(default_factory=dict)
    scale: str | None = None
    units: list[str] | None = None
    # Cells that lose their value, each mask with whether they become non-detects.
    removed: list[tuple[Mask, bool]] = field(default_factory=list)


@dataclass(frozen=True)
class BlankMismatch:
    """How far earlier steps have moved the other injections against the blanks, as fold changes."""

    level: float = 1.0  # of a feature's median
    values: float = 1.0  # of single values
    methods: tuple[str, ...] = ()  # the steps that did so


class Context:
    """Made by the runner. Every mask refers to the study that the method was given."""

    def __init__(
        self,
        manifest: Manifest,
        seed: int,
        executor: Mapper,
        messages: Messages,
        status: Status,
        rows: Ints,
        batch_names: tuple[str, ...],
        columns: Ints | None = None,
        blank_mismatch: BlankMismatch | None = None,
    ) -> None:
        self.seed = seed
        self.blank_mismatch = blank_mismatch or BlankMismatch()
        self._columns = np.arange(0) if columns is None else columns
        self._manifest, self._executor, self._messages = manifest, executor, messages
        self._status, self._rows, self._batch_names = status, rows, batch_names
        self.outcome = Outcome()

    def rng(self, *key: int) -> np.random.Generator:
        """Random numbers that depend only on the user's seed and the key."""
        return np.random.default_rng([self.seed, *key])

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], label: str = "Fitting"
    ) -> list[Result]:
        """`function` of each item, in parallel and with a progress bar.

        It may run in another process: it must return all it makes, and not use this context.
        """
        return self._executor.map(function, items, label)

    def note(self, text: str) -> None:
        """Say what was done or chosen."""
        self._messages.note_essential(text)

    def warn(self, text: str) -> None:
        """Say why the result may mislead."""
        self._messages.warn(text)

    def record(self, **findings: Any) -> None:
        """Keep numbers or text in the provenance, such as the number of components chosen."""
        self.outcome.findings |= as_plain_json(findings)

    def table(self, name: str, table: pd.DataFrame) -> None:
        """Hand over one of the manifest's `outputs`."""
        if name not in {output.name for output in self._manifest.outputs}:
            raise self._manifest.fault(f"made a table {name!r} that its manifest does not declare")
        self.outcome.tables[name] = table

    def flag(self, where: Mask, remark: str) -> None:
        """Remark on corrected features in the status column.

        With a mask of features x batches, the batches' names are appended: write 'a line in'.
        """
        if where.ndim == 2:
            self._status.flag_batches(self._rows, where, self._batch_names, remark)
        else:
            self._status.flag(self._rows[where], remark)

    def set_aside(self, where: Mask, reason: str) -> None:
        """Have these features come back exactly as they were, whatever is returned for them."""
        self._status.set_aside(self._rows[where], reason)

    @property
    def is_set_aside(self) -> Mask:
        """The features that will come back as they were."""
        return np.isin(self._rows, list(self._status.unchanged))

    def drop(self, where: Mask, reason: str) -> None:
        """Leave these features out of the result. The returned matrix still has their rows."""
        if not self._manifest.drops_features:
            raise self._manifest.fault("drops features without `drops_features` in its manifest")
        self._status.drop(self._rows[where], reason)

    def drop_injections(self, where: Mask, reason: str) -> None:
        """Leave these injections out of the result. The returned matrix still has their columns."""
        self._require(self._manifest.drops_injections, "drops_injections")
        if not reason.strip():
            raise self._manifest.fault("drops injections without a reason")
        self._status.injections.drop(self._injections(where), reason)

    def flag_injections(self, where: Mask, remark: str) -> None:
        """Remark on these injections, in a status column of the sample table."""
        self._status.injections.flag(self._injections(where), remark)

    def combine_injections(self, codes: Ints) -> None:
        """Make one injection of all that share a code; -1 leaves an injection single.

        Return the group's values in the column of every member. The first member gives its id.
        """
        self._require(self._manifest.combines_injections, "combines_injections")
        codes = np.asarray(codes)
        if codes.shape != self._columns.shape or codes.dtype.kind not in "iu":
            raise self._manifest.fault("did not give one whole number for each injection")
        if self._status.injections.combined:
            raise self._manifest.fault("combined injections twice")
        for code in np.unique(codes[codes >= 0]):
            if len(members := self._columns[codes == code].tolist()) > 1:
                self._status.injections.combined |= dict.fromkeys(members, members[0])

    def remove_values(self, where: Mask, *, not_detected: bool = False) -> None:
        """Make these cells missing values, or non-detects, whatever is returned for them."""
        self._require(self._manifest.removes_values, "removes_values")
        if where.shape != (len(self._rows), len(self._columns)) or where.dtype != bool:
            raise self._manifest.fault("did not give a mask of features x injections")
        self.outcome.removed.append((where.copy(), not_detected))

    def set_units(self, units: Sequence[str]) -> None:
        """Give each feature's new unit, for the column `unit`. None may then stay as it was."""
        self._require(self._manifest.changes_units, "changes_units")
        if isinstance(units, str) or len(units) != len(self._rows):
            raise self._manifest.fault("did not give one unit for each feature")
        self.outcome.units = list(units)

    def _require(self, declared: bool, key: str) -> None:
        if not declared:
            raise self._manifest.fault(f"needs `{key}` in its manifest")

    def _injections(self, where: Mask) -> Ints:
        where = np.asarray(where)
        if where.shape != self._columns.shape or where.dtype != bool:
            raise self._manifest.fault("did not give a mask of the injections")
        return self._columns[where]

    def set_scale(self, scale: str) -> None:
        """Say that the result is on another scale: log2, ln, log10, intensity or other."""
        if not self._manifest.changes_scale or scale not in scales.SCALES:
            raise self._manifest.fault(f"sets the scale {scale!r}, against its manifest")
        self.outcome.scale = scale
