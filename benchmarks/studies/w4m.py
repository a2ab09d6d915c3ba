"""Put a source's values and labels into the three W4M tables. Zeros stay zeros; rt is seconds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from studies import TABLES

MOST_FEATURES = 1500
Columns = Mapping[str, Any]  # each a value for all rows, or a sequence that is taken by position


@dataclass(frozen=True)
class Tables:
    matrix: pd.DataFrame
    samples: pd.DataFrame
    features: pd.DataFrame
    digits: int

    def write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in zip(TABLES, (self.matrix, self.samples, self.features), strict=True):
            table.to_csv(
                folder / f"{name}.tsv",
                sep="\t",
                index_label=name,
                na_rep="NA",
                float_format=f"%.{self.digits if table is self.matrix else 8}g",
                lineterminator="\n",
            )


def whole(
    values: ArrayLike,
    injections: Iterable[str],
    samples: Columns,
    ids: Iterable[str],
    features: Columns,
    digits: int = 10,
) -> Tables:
    """Every feature, under the ids given. `values` has injections in rows."""
    matrix = pd.DataFrame(np.asarray(values, float).T, list(ids), list(injections))
    return Tables(matrix, _table(samples, matrix.columns), _table(features, matrix.index), digits)


def tidied(
    values: ArrayLike,
    kind: ArrayLike,
    order: ArrayLike,
    batch: ArrayLike,
    specimen: ArrayLike | None = None,
    about: Columns | None = None,
    features: Columns | None = None,
) -> Tables:
    """In run order, renumbered, and without empty or exactly repeated features.

    `values` has injections in rows. `specimen` is kept where it was injected more than once.
    """
    values = np.asarray(values, float)
    design = {"sampleType": kind, "injectionOrder": order, "batch": batch, "specimen": specimen}
    samples = _table({**design, **(about or {})}, pd.RangeIndex(len(values)))
    repeated = samples.specimen.where(samples.sampleType == "sample")
    samples["specimen"] = repeated.where(repeated.duplicated(keep=False))
    samples = samples.astype({"injectionOrder": int}).sort_values("injectionOrder")
    assert samples.injectionOrder.is_unique
    matrix = pd.DataFrame(values[samples.index].T)
    variables = _table({"internalStandard": 0, **(features or {})}, matrix.index)
    keep = matrix.index[(matrix > 0).any(axis=1) & ~matrix.duplicated()]
    if len(keep) > MOST_FEATURES:
        keep = np.sort(np.random.default_rng(0).choice(keep, MOST_FEATURES, replace=False))
    matrix, variables = matrix.loc[keep], variables.loc[keep].astype({"internalStandard": int})
    matrix.index = variables.index = numbered("F{:04d}", len(keep))
    matrix.columns = samples.index = numbered("inj{:04d}", len(samples))
    return Tables(matrix, samples, variables, digits=6)


def numbered(pattern: str, count: int) -> list[str]:
    return [pattern.format(number + 1) for number in range(count)]


def chained(order: ArrayLike, batch: ArrayLike) -> np.ndarray:
    """Orders that restart in each batch, made unique. Skipped numbers inside a batch are kept."""
    order, number = np.asarray(order, int), pd.factorize(np.asarray(batch))[0]
    ends = pd.Series(order).groupby(number).max().cumsum().shift(fill_value=0)
    return order + ends.to_numpy()[number]


def diluted(percent: Iterable[float], pool_percent: float = 100) -> Sequence[str | None]:
    """The sample types of a dilution series: poolN has 1/N of the pooled QC's strength."""
    return [f"pool{pool_percent / p:.3g}" if p > 0 else None for p in percent]


def _table(columns: Columns, index: pd.Index) -> pd.DataFrame:
    return pd.DataFrame({k: v if np.ndim(v) == 0 else list(v) for k, v in columns.items()}, index)
