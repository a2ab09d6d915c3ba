"""A method's one channel to the runner, beside the matrix that it returns."""

from collections.abc import Callable, Iterable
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
    ) -> None:
        self.seed = seed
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
        self._messages.note(text)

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

    def set_scale(self, scale: str) -> None:
        """Say that the result is on another scale: log2, ln, log10, intensity or other."""
        if not self._manifest.changes_scale or scale not in scales.SCALES:
            raise self._manifest.fault(f"sets the scale {scale!r}, against its manifest")
        self.outcome.scale = scale
