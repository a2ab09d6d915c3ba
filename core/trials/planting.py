"""Plant a fold change in blocks of correlated features, and measure its recovery."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from typing import Self

import numpy as np

from peaknorm.errors import UnsuitableError
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics.safeguards import FOLD_CHANGE, correlated_blocks
from peaknorm.numerics.summaries import count, sd
from peaknorm.numerics.variation import slopes, within_groups
from peaknorm.trials.arrangements import MOST_DRAWS, Arrangement

TOLERANCE = 0.15
"""The largest error of any one recovery, for a correction that is called good."""
_SMALL = 150_000  # cells: up to here, a repeat costs little


@dataclass(frozen=True)
class Planting:
    """The change of one run."""

    arrangement: int  # which of the study's it follows
    changed: Mask  # of features
    amounts: Floats  # of the fold change, for each injection; NaN for those in no group

    def change(self) -> Floats:
        return np.outer(self.changed, np.nan_to_num(self.amounts)) * np.log(FOLD_CHANGE)

    def effects(self, logs: Floats) -> Floats:
        """For each changed feature, the effect in `logs` as a share of the planted one."""
        return slopes(logs[self.changed], self.amounts) / np.log(FOLD_CHANGE)


@dataclass(frozen=True)
class Recovery:
    """Fold-change recovery: the log fold change after a correction, over the true one."""

    arrangement: Arrangement
    share: float

    @classmethod
    def of_repeats(cls, arrangement: Arrangement, shares: Sequence[float]) -> Self:
        """Their mean, or the worst if it is beyond the tolerance: a mean would hide that."""
        worst = max(shares, key=lambda share: abs(share - 1))
        return cls(arrangement, worst if abs(worst - 1) > TOLERANCE else float(np.mean(shares)))


def changed_features(
    logs: Floats, samples: Mask, batch: Ints, analytes: Mask, rng: np.random.Generator
) -> Iterator[Mask]:
    """An endless series of random choices of the features to change."""
    cells = logs[:, samples]
    measured = np.where(sd(cells) > 0, count(cells), 0)
    if not measured.any():
        raise UnsuitableError("No feature varies between the study samples.", "Check the matrix.")
    if (analytes & (measured > 0)).any():
        measured = measured * analytes
    usable = measured >= 0.8 * measured.max()
    profiles = np.nan_to_num(within_groups(cells, batch[samples]))
    while True:
        yield correlated_blocks(profiles, usable, rng)


def plantings(
    arrangements: Sequence[Arrangement], blocks: Iterator[Mask], logs: Floats
) -> list[Planting]:
    """The result depends on which features are changed, so a small table gets repeats."""
    choices = list(islice(blocks, MOST_DRAWS))
    repeats = MOST_DRAWS if logs.size <= _SMALL else 1
    found = []
    for number, arrangement in enumerate(arrangements):
        times = max(repeats, len(arrangement.draws))
        for changed, amounts in zip(choices[:times], cycle(arrangement.draws)):
            # A feature that one group lacks altogether has no fold change to keep.
            measurable = changed.copy()
            measurable[changed] = ~np.isnan(slopes(logs[changed], amounts))
            if measurable.any():
                found.append(Planting(number, measurable, amounts))
    return found
