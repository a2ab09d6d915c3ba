"""What was measured on the tables before and after a correction, before any of it is judged."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from peaknorm.evaluation import noise
from peaknorm.evaluation.biology import Biology
from peaknorm.evaluation.leakage import Leakage
from peaknorm.evaluation.metrics import Found, metric_table
from peaknorm.evaluation.pairing import Pair
from peaknorm.messages import Messages
from peaknorm.numerics.components import Components
from peaknorm.trials import judging
from peaknorm.trials.arrangements import Arrangement
from peaknorm.trials.planting import Recovery


@dataclass(frozen=True, repr=False, eq=False)
class Evidence:
    pair: Pair
    leakage: Leakage
    biology: Biology
    overviews: list[noise.Overview]
    removed: Components | None  # of ln(before / after); None if nothing was
    tables: dict[str, pd.DataFrame]
    found: Found
    messages: Messages
    sources: tuple[Path, ...]
    held_out: str = ""
    trials: judging.Trials | None = None
    untried: str = ""  # why there are no trials
    arrangements: Sequence[Arrangement] = ()
    qcs_differ_by_batch: bool = False  # then their RSD over the whole run is no measure of noise
    group_differences: Sequence[Recovery] = ()  # with trials, only of those that follow the run

    @cached_property
    def metrics(self) -> pd.DataFrame:
        """A row for each metric: family, title, before, after, better and basis."""
        table = metric_table(self.found, self.leakage, self.pair.has_units)
        if "held_out_rsd" in table.index:
            table.loc["held_out_rsd", "title"] = f"RSD of {self.held_out}"
        return table

    def figures(self, metric: str) -> tuple[float, float]:
        """Before and after; NaN if this study does not allow the metric."""
        before, after = self.found[metric] if metric in self.metrics.index else (np.nan, np.nan)
        return float(before), float(after)
