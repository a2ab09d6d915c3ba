"""The one data type: a peak table with what is known about its injections and features."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from peaknorm import door
from peaknorm.data import above_limit, scales
from peaknorm.data.alignment import chosen, in_order_of, rejoined
from peaknorm.data.join import Tables, join, require_frame
from peaknorm.data.model import Model
from peaknorm.data.roles import Roles
from peaknorm.data.verdict import Verdict
from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted
from peaknorm.numerics import Floats, Mask


@dataclass(frozen=True)
class Source:
    """A file that a study was read from. It is recorded, and never written over."""

    path: Path
    sha256: str


class Study:
    """A peak table. **Features are rows and injections are columns**, here and in every array.

    `samples` and `features` are indexed by id, joined to the matrix by id, and kept in its order.
    All three may be assigned or edited in place: whatever takes a study joins them again, and
    refuses an injection or a feature that has lost its row. `scale` declares logged values: log2,
    ln or log10.

    A result is a Study too. It also has the method's extra `tables`, a longer `provenance`,
    and a `model` if the method can save one. The result of `auto` also has a `verdict`.

    Parameters
    ----------
    matrix : pandas.DataFrame
        The values, indexed by feature id, with a column for each injection. NaN is missing.
    samples, features : pandas.DataFrame, optional
        What is known about each injection, and about each feature.
    scale : str, optional
        log2, ln or log10, if the values are logged.

    Examples
    --------
    >>> import pandas as pd
    >>> matrix = pd.DataFrame({"QC1": [10, 200], "S1": [12, 150]}, index=["alanine", "glucose"])
    >>> Study(matrix, pd.DataFrame({"sampleType": ["sample", "pool"]}, index=["S1", "QC1"]))
    <Study: 2 features x 2 injections, intensity>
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
    def from_joined(cls, tables: Tables, scale: str | None, messages: Messages) -> Self:
        """From a reader's tables, which are joined already and too large to copy."""
        study = cls.__new__(cls)
        cls._start(study, tables, scale, messages)
        return study

    def _start(self, tables: Tables, scale: str | None, messages: Messages) -> None:
        self.matrix, self.samples, self.features = tables
        self.tables: dict[str, pd.DataFrame] = {}
        self.provenance: list[dict[str, Any]] = []
        self.model: Model | None = None
        self.verdict: Verdict | None = None
        self.messages = messages
        self.declared_scale = scales.checked(scale)
        self.sources: tuple[Source, ...] = ()
        self.is_result = False
        self.resolved_roles: Roles | None = None

    @property
    def matrix(self) -> pd.DataFrame:
        """The values, with features in rows and injections in columns."""
        return self._matrix

    @matrix.setter
    def matrix(self, table: pd.DataFrame) -> None:
        self._matrix, self.verdict = require_frame(table, "matrix"), None

    @property
    def samples(self) -> pd.DataFrame:
        """A row for each injection, in the order of the matrix's columns."""
        self._samples: pd.DataFrame = in_order_of(self._matrix.columns, self._samples)
        return self._samples

    @samples.setter
    def samples(self, table: pd.DataFrame) -> None:
        self._samples, self.verdict = require_frame(table, "samples"), None

    @property
    def features(self) -> pd.DataFrame:
        """A row for each feature, in the order of the matrix's rows."""
        self._features: pd.DataFrame = in_order_of(self._matrix.index, self._features)
        return self._features

    @features.setter
    def features(self, table: pd.DataFrame) -> None:
        self._features, self.verdict = require_frame(table, "features"), None

    @property
    def scale(self) -> str:
        """intensity, log2, ln, log10, or other after a scaling or another transform."""
        return self.declared_scale or "intensity"

    @property
    def values(self) -> Floats:
        """The matrix as a read-only array. A missing value is NaN."""
        view = self.matrix.to_numpy(dtype=np.float64).view()
        view.flags.writeable = False
        return view

    @property
    def detected(self) -> Mask:
        """Which cells hold a measurement: neither missing, nor a zero that means not detected."""
        if self.resolved_roles is not None and self.resolved_roles.zeros_hidden:
            return ~np.isnan(self.values)
        return scales.detected(self.values, self.scale)

    @property
    def roles(self) -> Roles:
        """QCs, batches, order and so on, as arrays. Set on the study that a method is given."""
        if self.resolved_roles is None:
            raise InputError(
                "A study has no roles, such as QCs and batches, until a method is run on it.",
                "Call the method through peaknorm.normalize.",
            )
        return self.resolved_roles

    @property
    def notes(self) -> list[str]:
        """What was detected and chosen while this study was read or made."""
        return list(self.messages.notes)

    @property
    def warnings(self) -> list[str]:
        """Why this study, as it was read or made, may mislead."""
        return list(self.messages.warnings)

    def select(
        self, injections: Iterable[Any] | None = None, features: Iterable[Any] | None = None
    ) -> "Study":
        """A copy with only these injections and features, in this study's order.

        Give ids, or a mask of True and False, which is matched by id if it is a Series:
        `study.select(injections=study.samples["batch"] != "B3")`. The scale and provenance are
        kept. Extra tables, a model and a verdict describe the whole, and are not.
        """
        whole = aligned(self)
        rows = chosen(whole.matrix.index, features, "feature")
        columns = chosen(whole.matrix.columns, injections, "injection")
        values = whole.values[np.ix_(rows, columns)]
        samples, about = whole.samples[columns].copy(), whole.features[rows].copy()
        matrix = pd.DataFrame(values, about.index.copy(), samples.index.copy(), copy=False)
        return whole.derive(
            matrix=matrix,
            samples=samples,
            features=above_limit.following(about, {name: name for name in samples.index}),
            tables={},
            model=None,
            resolved_roles=None,
        )

    def write(
        self, path: str | PathLike[str], *, output_format: str = "w4m", safe_names: bool = False
    ) -> None:
        """Write the tables, extra tables and provenance into a folder: whole or not at all.

        `output_format` is w4m, xlsx, parquet, metaboanalyst or h5ad. `safe_names` rewrites ids
        for R.
        """
        door.write(self, Path(path), output_format=output_format, safe_names=safe_names).emit()

    def to_anndata(self) -> Any:
        """A copy as an AnnData object. It needs the extra `anndata`.

        Returns
        -------
        anndata.AnnData
            Injections are `obs` and features are `var`, so `X` is the matrix transposed. Text
            becomes categories. `uns["peaknorm"]` holds the scale and the provenance.

        Examples
        --------
        >>> import pandas as pd, peaknorm
        >>> matrix = pd.DataFrame({"001": [5.0, 7.0]}, index=["ATP", "5'-AMP"])
        >>> adata = peaknorm.Study(matrix).to_anndata()
        >>> list(adata.obs_names), adata.X.tolist()
        (['001'], [[5.0, 7.0]])
        """
        return door.to_anndata(self)

    @staticmethod
    def from_anndata(adata: Any, layer: str | None = None, *, scale: str | None = None) -> "Study":
        """A study from a copy of an AnnData object. It needs the extra `anndata`.

        Parameters
        ----------
        adata : anndata.AnnData
            Its `obs` are injections and its `var` are features. A cell that a sparse matrix does
            not store is 0, which for intensities means not detected.
        layer : str, optional
            The layer to take in place of `X`.
        scale : {"intensity", "log2", "ln", "log10"}, optional
            By default, the scale that `to_anndata` recorded, or else intensity.

        Returns
        -------
        Study

        Examples
        --------
        >>> import anndata, numpy as np, peaknorm
        >>> peaknorm.Study.from_anndata(anndata.AnnData(np.ones((3, 2))), scale="log2")
        <Study: 2 features x 3 injections, log2>
        """
        return door.from_anndata(adata, layer, scale)

    def derive(self, **attributes: Any) -> Self:
        """A copy with other attributes. It shares the tables that are not given."""
        other = copy.copy(self)
        other.verdict = None  # It was about the tables as they were.
        other.provenance, other.messages = copy.deepcopy((self.provenance, self.messages))
        for name, value in attributes.items():
            setattr(other, name, value)
        return other

    def _repr_html_(self) -> str:
        return door.as_html(self)

    def __repr__(self) -> str:
        features, injections = self.matrix.shape
        steps = " > ".join(step["method"] for step in self.provenance)
        size = f"{counted(features, 'feature')} x {counted(injections, 'injection')}"
        return f"<Study: {size}, {self.scale}{', after ' + steps if steps else ''}>"


def aligned(given: object) -> Study:
    """The study with its three tables in agreement, whatever was done to them since they were
    joined. Everything that takes a study from a caller starts here."""
    if not isinstance(given, Study):
        raise InputError(
            f"A {type(given).__name__} is not a study.",
            "Make one with peaknorm.read(path) or peaknorm.Study(matrix, samples, features).",
        )
    messages = Messages()
    if (tables := rejoined(given.matrix, given.samples, given.features, messages)) is None:
        return given
    messages.emit(stacklevel=4)
    study = given.derive(matrix=tables[0], samples=tables[1], features=tables[2])
    study.messages.extend(messages)
    return study


def detached(study: Study, share_values: bool = False) -> Study:
    """A copy that no later edit of the study can reach, nor the reverse.

    With `share_values`, the matrix is not copied if pandas will do so at the first edit.
    """
    lazily = share_values and int(pd.__version__.split(".")[0]) >= 3
    return study.derive(
        matrix=study.matrix.copy(deep=not lazily),
        samples=study.samples.copy(),
        features=study.features.copy(),
        tables={name: table.copy(deep=not lazily) for name, table in study.tables.items()},
    )
