"""How far a column that could be biology follows the batches or the run order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from peaknorm.data.roles import Roles
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats, Ints
from peaknorm.roles.biology import Variable

Source = Literal["batch", "order", "neighbours"]
Level = Literal["none", "partial", "full"]
_Measure = Callable[[Any], float]  # of ids, or of samples x terms

# The least share that matters. A method that fits the samples erases about this much of a
# difference between groups. Ids must keep together in about half of the study.
_MATTERS = {"batch": 0.05, "order": 0.05, "neighbours": 0.15}
_MATTERS_FOR_IDS = {"batch": 0.5, "order": 0.5, "neighbours": 0.3}
_NEARLY_ALL = 0.7
_FEW_IDS = 3  # in a batch: too few to average out
# A share is more than chance if at most _BY_CHANCE of _SHUFFLES random orders reach it.
_SHUFFLES, _BY_CHANCE = 1000, 1
_FIRST_SHUFFLES, _BEYOND_DOUBT = 30, 8  # standard deviations
_MANY_SAMPLES = 3000  # with more, chance never reaches a share that matters


@dataclass(frozen=True)
class Link:
    """How one column goes with one aspect of the run.

    `order` is a trend or a step inside the batches, and `neighbours` is like samples side by side.
    `full` with `batch` means that the samples alone cannot tell the two apart.
    """

    source: Source
    share: float  # from 0, as in a randomized run, to 1
    level: Level


@dataclass(frozen=True)
class Layout:
    """How one column is laid out over the run."""

    variable: Variable
    links: tuple[Link, ...]  # one for each source that the study lets us test

    @property
    def name(self) -> str:
        return self.variable.name

    @property
    def along(self) -> frozenset[str]:
        """What it follows, in a manifest's words: `batch`, `order`, both or neither."""
        sources = (link.source for link in self.links if link.level != "none")
        return frozenset("batch" if source == "batch" else "order" for source in sources)

    @property
    def coincides_with_batch(self) -> bool:
        return any((link.source, link.level) == ("batch", "full") for link in self.links)

    @property
    def how(self) -> str:
        """What it does, to follow its name in a sentence."""
        if self.coincides_with_batch:
            return "coincides with batch"
        sources = {link.source for link in self.links if link.level != "none"}
        if "neighbours" in sources and (self.variable.kind == "ids" or len(sources) == 1):
            return "comes in blocks of neighbouring injections"
        if len(self.along) == 2:
            return "follows the batches and the run order"
        return "follows the batches" if "batch" in sources else "follows the run order"


def finding(layouts: Sequence[Layout]) -> str:
    """The start of a sentence about columns that follow the run."""
    if len(layouts) == 1:
        return f"The column {quoted(layouts[0].name)} {layouts[0].how}"
    names = listed((quoted(layout.name) for layout in layouts), 4)
    if all(layout.coincides_with_batch for layout in layouts):
        return f"The columns {names} coincide with batch"
    by_order = any("order" in layout.along for layout in layouts)
    return f"The columns {names} follow {'the run order' if by_order else 'the batches'}"


def layout_of(variable: Variable, roles: Roles) -> Layout:
    """Test a column against the batches and the order, over the study samples."""
    values, ids = variable.values, variable.kind == "ids"
    # A sample with no id was injected once, and counts among the single samples.
    at = np.flatnonzero(roles.samples & ~roles.references if ids else variable.known)
    timed = "order" in roles.found
    at = at[np.lexsort((roles.order[at] if timed else values[at], roles.batch[at]))]
    run, values = _Run(roles.batch[at]), values[at]
    measures: tuple[_Measure, ...]
    measure: _Measure
    if ids:
        codes = pd.factorize(values)[0]
        data = np.where(codes < 0, codes.max() + np.cumsum(codes < 0), codes)
        measures = run.ids_by_batch, run.ids_by_order, run.ids_by_neighbours
    else:
        data = _terms(values, variable.kind == "number")
        measures = run.by_batch, run.by_order, run.by_neighbours
    in_blocks = variable.kind == "groups" and _one_block_each(values)
    links = []
    sources: tuple[Source, ...] = ("batch", "order", "neighbours")
    for source, measure in zip(sources, measures, strict=True):
        if not (len(run.sizes) > 1 if source == "batch" else timed):
            continue
        if source == "batch" and _coincides(variable, values, run.batch):
            links.append(Link(source, 1.0, "full"))
            continue
        share = float(np.clip(measure(data), 0, 1))
        shuffle = partial(run.shuffled, inside_batches=source != "batch")
        follows = share > (_MATTERS_FOR_IDS if ids else _MATTERS)[source] and (
            in_blocks or _beyond_chance(share, measure, data, shuffle)
        )
        full = source == "order" and share > _NEARLY_ALL and not ids
        links.append(Link(source, share, "none" if not follows else "full" if full else "partial"))
    return Layout(variable, tuple(links))


def _terms(values: Floats, number: bool) -> Floats:
    """Samples x terms: a number's ranks, or a column for each group that is large enough."""
    if number:
        return np.asarray(pd.Series(values).rank(pct=True), np.float64)[:, None]
    levels, sizes = np.unique(values, return_counts=True)
    least = min(np.clip(len(values) // 100, 3, 10), sizes.max())
    return (values[:, None] == levels[sizes >= least]).astype(float)


def _one_block_each(values: Floats) -> bool:
    """A sorted run is confounded even if it is so short that chance could have sorted it."""
    sizes = np.unique(values, return_counts=True)[1]
    return bool(sizes.min() >= 3 and np.count_nonzero(np.diff(values)) == len(sizes) - 1)


def _coincides(variable: Variable, values: Floats, batch: Ints) -> bool:
    """Whether some difference in the column is also a difference between batches."""
    known = ~np.isnan(values)
    codes, batch = pd.factorize(values[known])[0], pd.factorize(batch[known])[0]
    batches = batch.max() + 1
    codes, batch = np.divmod(np.unique(codes * batches + batch), batches)
    if variable.kind == "number":
        return bool(len(batch) == batches)
    if variable.kind == "ids" and (len(batch) >= _FEW_IDS * batches or known.mean() < 0.5):
        return False
    # Spread the first batch's mark through the groups that batches share.
    reached = np.arange(batches) == 0
    while True:
        linked = np.isin(codes, codes[reached[batch]])
        if reached[batch[linked]].all():
            return not reached.all()
        reached[batch[linked]] = True


def _beyond_chance(
    share: float,
    measure: _Measure,
    data: np.ndarray,
    shuffle: Callable[[np.random.Generator], Ints],
) -> bool:
    """A permutation test that stops as soon as its answer is clear."""
    if len(data) > _MANY_SAMPLES:
        return True
    rng, shares, reached = np.random.default_rng(0), [], 0
    for count in range(1, _SHUFFLES + 1):
        shares.append(measure(data[shuffle(rng)]))
        reached += shares[-1] >= share - 1e-9
        if reached > _BY_CHANCE:
            return False
        if count == _FIRST_SHUFFLES and not reached:
            spread = max(float(np.std(shares)), 1 / len(data) ** 0.5 / 2)
            if share > np.mean(shares) + _BEYOND_DOUBT * spread:
                break
    return True


class _Run:
    """Samples sorted by batch and then by order. Each measure is near 0 in a randomized run."""

    def __init__(self, batch: Ints) -> None:
        _, self.starts, self.batch, self.sizes = np.unique(
            batch, return_index=True, return_inverse=True, return_counts=True
        )
        self.df = len(batch) - len(self.sizes)
        self.adjacent = self.batch[1:] == self.batch[:-1]
        # From -1/2 to 1/2 through each batch.
        place = np.arange(len(batch)) - self.starts[self.batch] + 0.5
        self.place = place / self.sizes[self.batch] - 0.5
        self.curve = self._inside_batches(np.column_stack([self.place, self.place**2]))

    def shuffled(self, rng: np.random.Generator, inside_batches: bool) -> Ints:
        return np.argsort(rng.random(len(self.batch)) + self.batch * inside_batches)

    def _inside_batches(self, terms: Floats) -> Floats:
        return terms - (np.add.reduceat(terms, self.starts) / self.sizes[:, None])[self.batch]

    def by_batch(self, terms: Floats) -> float:
        """The adjusted R2 of the term that differs most between batches."""
        total = _squares(terms - terms.mean(axis=0))
        explained = total - _squares(self._inside_batches(terms))
        return _adjusted(explained, total, len(self.sizes) - 1, len(terms) - 1)

    def by_order(self, terms: Floats) -> float:
        """The same inside batches, for a parabola that they share or a line in each."""
        terms = self._inside_batches(terms)
        total = _squares(terms)
        shared = _squares(self.curve.T @ terms / np.sqrt(_squares(self.curve) + 1e-12)[:, None])
        slopes = np.add.reduceat(terms * self.place[:, None], self.starts)
        lengths = np.sqrt(np.add.reduceat(self.place**2, self.starts) + 1e-12)
        own = _squares(slopes / lengths[:, None])
        return max(
            _adjusted(shared, total, 2, self.df),
            _adjusted(own, total, int((self.sizes > 1).sum()), self.df),
        )

    def by_neighbours(self, terms: Floats) -> float:
        """The highest correlation of a term between one sample and the next."""
        terms = self._inside_batches(terms)
        products = np.einsum("ij,ij,i->j", terms[1:], terms[:-1], self.adjacent.astype(float))
        return float(np.max(products / (_squares(terms) + 1e-9), initial=0))

    def ids_by_batch(self, ids: Ints) -> float:
        """The share of samples whose repeats keep to their batch, beyond chance."""
        repeats = np.bincount(ids)[ids] - 1
        cells = self._cells(ids)
        together = (np.bincount(cells)[cells] - 1) / np.maximum(repeats, 1)
        chance = (repeats > 0) * (self.sizes[self.batch] - 1) / (len(ids) - 1)
        return float(np.mean(together - chance) / (1 - np.sum((self.sizes / len(ids)) ** 2)))

    def ids_by_order(self, ids: Ints) -> float:
        """The share of samples whose repeats keep to one stretch of a batch."""
        cells = self._cells(ids)
        sizes = np.bincount(cells)
        if len(sizes) == len(ids):
            return 0.0
        apart = self.place - (np.bincount(cells, self.place) / sizes)[cells]
        within = apart @ apart / (len(ids) - len(sizes))
        closeness = 1 - within * self.df / (self.place @ self.place)
        return float(closeness * np.mean(sizes[cells] > 1))

    def ids_by_neighbours(self, ids: Ints) -> float:
        """The share of samples that are followed by a repeat, beyond chance."""
        cells = self._cells(ids)
        chance = (np.bincount(cells)[cells] - 1) / self.sizes[self.batch]
        return float((np.sum(cells[1:] == cells[:-1]) - chance.sum()) / max(self.df, 1))

    def _cells(self, ids: Ints) -> Ints:
        """A code for each id in each batch."""
        return np.asarray(pd.factorize(ids * len(self.sizes) + self.batch)[0], np.int64)


def _squares(terms: Floats) -> Floats:
    return np.einsum("ij,ij->j", terms, terms)


def _adjusted(explained: Floats, total: Floats, spent: int, df: int) -> float:
    varies = total > 1e-9
    if df <= spent or not varies.any():
        return 0.0
    return 1 - (1 - float(np.max(explained[varies] / total[varies]))) * df / (df - spent)
