"""A scikit-learn transformer over saved models. It needs the extra `sklearn`."""

import hashlib
import inspect
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
import pandas as pd

from peaknorm.data import ids
from peaknorm.data.study import Study
from peaknorm.engine.runner import normalize
from peaknorm.engine.saved_model import apply
from peaknorm.errors import InputError
from peaknorm.io import is_role_column
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.parameters import is_unset, option_group
from peaknorm.manifests.registry import installed
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats
from peaknorm.roles.columns import is_off, labels

try:
    from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
    from sklearn.utils.validation import check_array, check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "peaknorm.sklearn needs scikit-learn 1.6 or later. Install it with "
        "`pip install scikit-learn`, or peaknorm with its extra `sklearn`."
    ) from error

__all__ = ["PeakNormalizer"]

_OWN_PARAMETERS = ("method", "features", "jobs")


class PeakNormalizer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Normalize a peak table that has **injections in rows**, as a step of a pipeline.

    `fit` learns a saved model from the training rows alone, and `transform` applies it.

    Parameters
    ----------
    method : str
        The id of a method that can save a model.
    features : pandas.DataFrame, optional
        The feature table, indexed by the column names of X, for methods that read it.
    jobs : int or None, default 1
        The cores to use. None takes all that were granted.
    **settings
        The method's settings, as `peaknorm.normalize` takes them. Those that name a column of the
        sample table, such as `batch`, `order`, `type_column` and `design`, name a column of X.
        Such columns are left out of the output. All other columns are features.

    Attributes
    ----------
    model_ : peaknorm.Model
        What was learned. `model_.save(path)` writes a file for `peaknorm apply`.
    metadata_columns_ : list of str
        The columns of X that are not features.

    Notes
    -----
    A method that corrects batches or drift estimates each batch from the rows that are given to
    `transform` together, so the result for one row depends on the other rows of its batch. Give
    whole batches, with their QCs. `y` is never used as a design.

    Examples
    --------
    >>> from peaknorm.sklearn import PeakNormalizer
    >>> training = [[100.0, 200.0, 400.0], [200.0, 400.0, 800.0], [400.0, 800.0, 1600.0]]
    >>> normalizer = PeakNormalizer("pqn").fit(training)
    >>> normalizer.transform([[20.0, 40.0, 240.0]]).round().tolist()
    [[200.0, 400.0, 2400.0]]
    """

    def __init__(
        self,
        method: str,
        *,
        features: pd.DataFrame | None = None,
        jobs: int | None = 1,
        **settings: Any,
    ) -> None:
        self.method, self.features, self.jobs = method, features, jobs
        self._settings = settings

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The method, `features`, `jobs`, and those settings that were given."""
        return {name: getattr(self, name) for name in _OWN_PARAMETERS} | self._settings

    def set_params(self, **params: Any) -> Self:
        """Change the method or any setting. None restores a setting's default; `fit` checks."""
        for name, value in params.items():
            if name in _OWN_PARAMETERS:
                setattr(self, name, value)
            else:
                self._settings = {**self._settings, name: value}
        return self

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the model from the training rows.

        Parameters
        ----------
        X : pandas.DataFrame or array of shape (injections, columns)
            A missing value is NaN. Only a DataFrame can have columns of metadata.
        y : array, optional
            Nothing is learned from it. It is only compared with the columns that `transform`
            reads, and one that gives it away is refused.

        Returns
        -------
        PeakNormalizer
            This transformer.
        """
        self.fit_transform(X, y)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Floats:
        """Do as `fit`, and return the normalized training rows."""
        self.__dict__.pop("model_", None)  # a failed fit must not leave the earlier one in use
        manifest = _usable(self.method)
        given = {name: value for name, value in self._settings.items() if not is_unset(value)}
        manifest.settings(given)
        named = _named_columns(manifest, given)
        self.metadata_columns_ = list(dict.fromkeys(c for some in named.values() for c in some))
        self._value_options: dict[str, Any] = {
            key: given[key] for key in ("scale", "negatives") if key in given
        }
        study = self._study(X, fitting=True)
        if y is not None:
            _refuse_target(manifest, named, study.samples, y)
        # In a search over methods, a column may be named for the sake of another method.
        used = {item.name for item in (*manifest.parameters, *manifest.options)}
        settings = {name: value for name, value in given.items() if name in used}
        result = normalize(study, manifest.id, jobs=self.jobs, **settings)
        assert result.model is not None
        self.model_, self._features_out = result.model, list(result.matrix.index)
        return np.array(result.values.T, order="C")

    def transform(self, X: Any) -> Floats:
        """Apply the saved model.

        Parameters
        ----------
        X : pandas.DataFrame or array of shape (injections, columns)
            The same columns as in `fit`, in the same order.

        Returns
        -------
        array of shape (injections, features)
            The rows in their given order. `set_output` makes it a DataFrame.
        """
        check_is_fitted(self, "model_")
        study = self._study(X, fitting=False)
        result = apply(self.model_, study, jobs=self.jobs, **self._value_options)
        return np.array(result.matrix.reindex(self._features_out).to_numpy().T, order="C")

    def get_feature_names_out(self, input_features: Any = None) -> Any:
        """The names of the output's columns: no metadata, and no feature that the fit dropped."""
        check_is_fitted(self, "model_")
        names = super().get_feature_names_out(input_features)
        return names[pd.Index(super().get_feature_names_out()).isin(self._features_out)]

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "model_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.input_tags.positive_only = _refuses_negatives(self._settings)
        return tags

    def _study(self, X: Any, fitting: bool) -> Study:
        metadata = self.metadata_columns_
        checks = {
            "dtype": np.float64,
            "ensure_all_finite": "allow-nan",
            "ensure_min_samples": 2 if fitting else 1,
        }
        if isinstance(X, pd.DataFrame):
            validate_data(self, X, reset=fitting, skip_check_array=True)
            _check_columns(X, metadata)
            values = check_array(X.drop(columns=metadata), estimator=self, **checks)
            samples, index = X[metadata], X.index
        elif metadata:
            raise InputError(
                f"The settings name the column {quoted(metadata[0])}, but X is no DataFrame.",
                "Give a pandas DataFrame that has it.",
            )
        else:
            values = validate_data(self, X, reset=fitting, **checks)
            samples, index = pd.DataFrame(index=range(len(values))), None
        if _refuses_negatives(self._value_options) and (values < 0).any():
            # scikit-learn expects this error, in these first words.
            raise ValueError(
                "Negative values in data passed to PeakNormalizer. If they are logs, give "
                "scale='log2', 'ln' or 'log10'. If blanks were subtracted, give negatives='zero'."
            )
        numbered = [f"x{number}" for number in range(self.n_features_in_)]
        names = [n for n in getattr(self, "feature_names_in_", numbered) if n not in metadata]
        injections = _injection_ids(index, values)
        matrix = pd.DataFrame(values.T, ids.index_of(names), injections)
        return Study(matrix, samples.set_axis(injections), self.features)


def _usable(method: str) -> Manifest:
    manifest = installed().method(method)
    if manifest.drops_injections or manifest.combines_injections:
        raise InputError(
            f"{manifest.id} can drop or combine injections, but a transformer must keep every row.",
            "Run it with peaknorm.normalize before the pipeline.",
        )
    if not manifest.freezable:
        raise InputError(
            f"{manifest.id} cannot save a model, so what it learns from the training rows cannot "
            "be applied to others.",
            "Choose a method that can.",
        )
    return manifest


def _refuses_negatives(settings: Mapping[str, Any]) -> bool:
    return settings.get("scale") in (None, "intensity") and settings.get("negatives") != "zero"


def _named_columns(manifest: Manifest, given: Mapping[str, Any]) -> dict[str, list[Any]]:
    """For each setting that names columns of the sample table, those columns."""
    named = {}
    for item in (*manifest.parameters, *option_group("roles")):
        if item.column_of == "sample" and item.name in given:
            value = item.check(given[item.name])
            several = value if isinstance(value, list) else [value]
            named[item.name] = [name for name in several if not is_off(name)]
    return named


def _check_columns(X: pd.DataFrame, metadata: list[Any]) -> None:
    if repeats := ids.repeated(ids.as_text(X.columns)):
        raise InputError(f"X has two columns named {quoted(repeats[0])}.", "Rename one.")
    if absent := [name for name in metadata if not isinstance(name, str) or name not in X]:
        raise InputError(
            f"X has no column named {quoted(absent[0])}.", "Add it, or correct the setting."
        )
    # A column of batch or order numbers would pass for a feature, and be normalized with them.
    strays = [
        name
        for name, kind in X.dtypes.items()
        if name not in metadata and (kind.kind not in "fiu" or is_role_column(str(name)))
    ]
    if strays:
        raise InputError(
            f"Some columns of X look like metadata: {listed(map(quoted, strays), 3)}.",
            "Name each in a setting such as batch, order or type_column, or drop it.",
        )


def _injection_ids(index: pd.Index | None, values: Floats) -> pd.Index:
    """Some models know their training injections by id, so row numbers cannot serve as ids."""
    if index is not None and index.inferred_type == "string" and index.is_unique:
        return ids.index_of(ids.as_text(index))
    checksums = [hashlib.sha256(row.tobytes()).hexdigest()[:12] for row in values]
    rows = ["row"] * len(values) if index is None else ids.as_text(index)
    names = [f"{row} #{checksum}" for row, checksum in zip(rows, checksums, strict=True)]
    return ids.index_of(ids.made_unique(names))


def _refuse_target(
    manifest: Manifest, named: Mapping[str, list[str]], samples: pd.DataFrame, y: Any
) -> None:
    """Refuse to correct test rows with the help of their own labels."""
    read = set(inspect.signature(manifest.function("apply")).parameters)
    if "design" in manifest.apply_needs:
        read |= {"design", "categorical"}
    columns = [name for setting in named if setting in read for name in named[setting]]
    if not columns:
        return
    targets = pd.DataFrame(np.asarray(y).reshape(len(samples), -1))
    for name in columns:
        if any(_gives_away(samples[name], target) for _, target in targets.items()):
            raise InputError(
                f"The column {quoted(name)} gives away y, and {manifest.id} would read it for the "
                "test rows too, which inflates every score.",
                "Leave that column out of the settings and of X.",
            )


def _gives_away(column: pd.Series, target: pd.Series) -> bool:
    """Whether the column is the target, or its groups under other names or split further."""
    pairs = pd.DataFrame({"column": labels(column), "target": labels(target)}).dropna()
    if pairs["target"].nunique() < 2:
        return False
    groups = pairs["column"].nunique()
    nested = len(pairs.drop_duplicates()) == groups and 3 * groups <= len(pairs)
    return nested or bool((pairs["column"] == pairs["target"]).all())
