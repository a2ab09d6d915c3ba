"""The one data type: a peak table with what is known about its injections and features."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from peaknorm.data import scales
from peaknorm.data.join import Tables, join
from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted
from peaknorm.numerics import Floats, Mask

if TYPE_CHECKING:
    from peaknorm.data.model import Model
    from peaknorm.data.roles import Roles
    from peaknorm.data.verdict import Verdict


@dataclass(frozen=True)
class Source:
    """A file that a study was read from. It is recorded, and never written over."""

    path: Path
    sha256: str


class Study:
    """A peak table. **Features are rows and injections are columns**, here and in every array.

    `samples` and `features` are indexed by id and joined to the matrix by id, so their order
    does not matter. `scale` declares logged values: log2, ln or log10.

    A result is a Study too. It also has the method's extra `tables`, a longer `provenance`,
    and a `model` if the method can be frozen. The result of `auto` also has a `verdict`.
    """

    def __init__(
        self,
        matrix: pd.DataFrame,
        samples: pd.DataFrame | None = None,
        features: pd.DataFrame | None = None,
        *,
        scale: str | None = None,
    ) -> None:
        messages = Messages()
        self._start(join(matrix, samples, features, messages), scale, messages)
        messages.emit()

    @classmethod
    def _joined(cls, tables: Tables, scale: str | None, messages: Messages) -> Self:
        """From a reader's tables, which are joined already and too large to copy."""
        study = cls.__new__(cls)
        study._start(tables, scale, messages)
        return study

    def _start(self, tables: Tables, scale: str | None, messages: Messages) -> None:
        self._messages = messages
        self.matrix, self.samples, self.features = tables
        self.tables: dict[str, pd.DataFrame] = {}
        self.provenance: list[dict[str, Any]] = []
        self.model: Model | None = None
        self.verdict: Verdict | None = None
        self._scale = scales.checked(scale)
        self._sources: tuple[Source, ...] = ()
        self._is_result = False
        self._roles: Roles | None = None

    @property
    def scale(self) -> str:
        """intensity, log2, ln, log10, or other after a scaling or another transform."""
        return self._scale or "intensity"

    @property
    def values(self) -> Floats:
        """The matrix as a read-only array. A gap is NaN."""
        view = self.matrix.to_numpy(dtype=np.float64).view()
        view.flags.writeable = False
        return view

    @property
    def detected(self) -> Mask:
        """Which cells hold a measurement: neither a gap, nor a zero that means not detected."""
        if self._roles is not None and self._roles.zeros_hidden:
            return ~np.isnan(self.values)
        return scales.detected(self.values, self.scale)

    @property
    def roles(self) -> Roles:
        """Pools, batches, order and so on, as arrays. Set on the study that a method is given."""
        if self._roles is None:
            raise InputError(
                "Roles are resolved when a method is run.",
                "Call the method through peaknorm.normalize.",
            )
        return self._roles

    @property
    def notes(self) -> list[str]:
        """What was detected and chosen while this study was read or made."""
        return list(self._messages.notes)

    @property
    def warnings(self) -> list[str]:
        return list(self._messages.warnings)

    def write(
        self, path: str | PathLike[str], *, output_format: str = "w4m", safe_names: bool = False
    ) -> None:
        """Write the tables, extra tables and provenance into a folder: whole or not at all.

        `output_format` is w4m, xlsx, parquet or metaboanalyst. `safe_names` rewrites ids for R.
        """
        from peaknorm.io import write

        write(self, Path(path), output_format=output_format, safe_names=safe_names).emit()

    def _replace(self, **attributes: Any) -> Self:
        """A shallow copy for tables that are known to agree, so that no join is repeated."""
        other = copy.copy(self)
        other.verdict = None  # It was about the tables as they were.
        vars(other).update(attributes)
        return other

    def __repr__(self) -> str:
        features, injections = self.matrix.shape
        steps = " > ".join(step["method"] for step in self.provenance)
        size = f"{counted(features, 'feature')} x {counted(injections, 'injection')}"
        return f"<Study: {size}, {self.scale}{', after ' + steps if steps else ''}>"


def require_study(given: object) -> None:
    if not isinstance(given, Study):
        raise InputError(
            f"A {type(given).__name__} is not a study.",
            "Make one with peaknorm.read(path) or peaknorm.Study(matrix, samples, features).",
        )
