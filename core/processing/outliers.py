"""Samples that stand out in a PCA, by Hotelling's T² or by their distance to the model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from peaknorm.data.ids import by_id
from peaknorm.numerics import Floats, Mask, patterns
from peaknorm.numerics.components import pca
from peaknorm.numerics.summaries import count, mad, median

ERROR_RATE = 0.05
"""The chance that a limit is passed by any sample at all, if all are normally distributed."""
_FEWEST_SAMPLES, _FEWEST_FEATURES, _MOST_FEATURES = 10, 10, 2000
_FEWEST_COMPONENTS, _MOST_COMPONENTS, _EXPLAINED = 2, 5, 0.5
_MAD_EFFICIENCY = 0.37  # a MAD of n values is as good as an SD of 0.37 n


@dataclass(frozen=True)
class Outliers:
    ids: pd.Index
    t2: Floats
    distance: Floats  # the residual SD, over that of the median sample
    t2_limit: float
    distance_limit: float
    components: int
    explained: float
    features: int

    @property
    def beyond(self) -> Mask:
        return (self.t2 > self.t2_limit) | (self.distance > self.distance_limit)

    @property
    def named(self) -> list[str]:
        """The furthest beyond a limit first."""
        excess = np.maximum(np.sqrt(self.t2 / self.t2_limit), self.distance / self.distance_limit)
        return [*self.ids[np.argsort(-excess, kind="stable")[: self.beyond.sum()]]]


def outliers(logs: pd.DataFrame) -> Outliers | None:
    """From the study samples' logs, with features in rows. None if the table is too small."""
    from scipy.special import betaincinv, stdtrit

    logs = logs.iloc[patterns.thinned(by_id(logs.index), _MOST_FEATURES), by_id(logs.columns)]
    values = patterns.autoscaled(logs.to_numpy(np.float64))
    varies = values.any(axis=1)
    values, measured = values[varies], logs.notna().to_numpy()[varies]
    features, n = values.shape
    if n < _FEWEST_SAMPLES or features < _FEWEST_FEATURES:
        return None
    model = pca(values)
    enough = 1 + int((np.cumsum(model.shares) < _EXPLAINED).sum())
    a = min(max(enough, _FEWEST_COMPONENTS), _MOST_COMPONENTS, n // 4)
    if a >= (model.shares > 1e-9).sum():
        return None
    axes = model.scores[:, :a] / np.linalg.norm(model.scores[:, :a], axis=0)
    t2 = (n - 1) * (axes**2).sum(axis=1)
    residuals = np.where(measured, values - values @ axes @ axes.T, np.nan)
    distance = np.sqrt(np.nansum(residuals**2, axis=0) / np.maximum(count(residuals, axis=0), 1))
    distance /= median(distance)
    level = 1 - ERROR_RATE / n
    # The T² of a sample that is in the model has a beta distribution (Tracy et al. 1992).
    t2_limit = (n - 1) ** 2 / n * betaincinv(a / 2, (n - a - 1) / 2, level)
    # A distance to the power of 2/3 is about normal (Hubert et al. 2005).
    normal = distance ** (2 / 3)
    limit = (median(normal) + stdtrit(_MAD_EFFICIENCY * n, level) * mad(normal)) ** 1.5
    explained = float(model.shares[:a].sum())
    return Outliers(
        logs.columns, t2, distance, float(t2_limit), float(limit), a, explained, features
    )
