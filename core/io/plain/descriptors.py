"""Rows or columns of numbers that are unlike their neighbours, and so may be no measurements.

Both judges take names and a matrix with a column for each name. It takes two signs, such as a
name and its values, to set one aside; with one sign it is doubtful, and the user must say.
"""

from collections import Counter
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field

import numpy as np

from peaknorm.io import headings
from peaknorm.io.plain import clinical, summaries
from peaknorm.io.plain import names as naming
from peaknorm.io.plain.layout import are_codes
from peaknorm.numerics import Floats

_ROWS, _PEERS, _EDGE = 2000, 50, 60
# Correlations of logs. Injections of one study are above the first, descriptors below the second.
_AGREES, _DISAGREES = 0.7, 0.4
_ENOUGH_VALUES, _FEW_DESCRIPTORS = 10, 5


@dataclass
class Verdict:
    """Positions among the names. `by_values` are descriptors whose names did not show it."""

    descriptors: list[int] = field(default_factory=list)
    by_values: list[int] = field(default_factory=list)
    doubtful: list[int] = field(default_factory=list)
    # Assays that are no metabolites, and may be part of a block whose other names tell nothing.
    clinical: list[int] = field(default_factory=list)


def among_injections(names: Sequence[str], values: Floats) -> Verdict:
    """What is abundant in one injection is so in any other; a descriptor does not follow."""
    verdict = Verdict(summaries.among_injections(names, values))
    series, common = naming.Series(names), _common_words(names)
    in_series = naming.share(lambda name: series.size(name) > 1, names) > 0.7

    def descriptive(place: int) -> bool:
        own = " ".join(word for word in naming.words(names[place]) if word not in common)
        compares = "vs" in own.split() or (
            "/" in names[place] and not naming.is_numbered(names[place])
        )
        return (compares or naming.describes_features(own)) and not _is_file(names[place])

    def usual(place: int) -> bool:
        name = names[place]
        if descriptive(place) or place in verdict.descriptors:
            return False
        # xcms counts the peaks of each class, in a column such as `sample` or `QC`.
        if not naming.is_numbered(name) and _counts_injections(values, place):
            return False
        if naming.is_injection(name) or series.size(name) > 1:
            return True
        return naming.is_numbered(name) and not (
            in_series and common.isdisjoint(naming.words(name))
        )

    edges = _edges(len(names), usual)
    named_core = len(edges) < len(names)
    core = sorted(set(range(len(names))) - set(edges))
    core = core or [place for place in edges if not descriptive(place)]
    if not edges or not core:
        return verdict
    peers = _Peers(values, core)
    for place in edges:
        if place in verdict.descriptors or np.isnan(values[:, place]).all():
            continue
        name, follows = names[place], peers.followed_by(place)
        if _is_counter(values[:, place]) or peers.are_summed_up_by(place):
            verdict.descriptors.append(place)
        elif descriptive(place) and naming.is_numbered(name):
            # RT_1 may be a sample kept at room temperature.
            if follows is False and not headings.names_an_injection(name):
                verdict.descriptors.append(place)
            elif not follows and series.size(name) < 2 and len(values) >= _ENOUGH_VALUES:
                verdict.doubtful.append(place)
        elif descriptive(place):
            # A greatest intensity follows the injections, but so does a strain named Parent.
            if not follows or not naming.AMOUNTS.isdisjoint(naming.words(name)):
                verdict.descriptors.append(place)
            elif named_core and not naming.is_injection(name):
                verdict.doubtful.append(place)
        elif not naming.is_numbered(name) and _counts_injections(values, place):
            verdict.by_values.append(place)
        elif follows is False:
            clear = named_core and not naming.is_numbered(name)
            (verdict.by_values if clear else verdict.doubtful).append(place)
        elif not follows and 2 * len(edges) < len(names) and not naming.is_numbered(name):
            # The name is unlike the others. In a very short table, only the scale can tell more.
            fits = len(values) < _ENOUGH_VALUES and peers.are_on_the_scale_of(place)
            if not fits:
                verdict.doubtful.append(place)
        elif named_core and not (
            follows or naming.is_numbered(name) or peers.are_on_the_scale_of(place)
        ):
            verdict.doubtful.append(place)
    return verdict


def among_features(names: Sequence[str], values: Floats, breaks: Container[int] = ()) -> Verdict:
    """Features have any level, so names count for more. Descriptors stand before the `breaks`."""
    verdict, series = Verdict(summaries.subtotals(names, values)), naming.Series(names)
    common, assays = _common_words(names), set(clinical.among(names))

    def descriptive(place: int) -> bool:
        name = names[place]
        return naming.describes_samples(name) and common.isdisjoint(naming.words(name))

    def usual(place: int) -> bool:
        name = names[place]
        if place in assays:
            return False
        if descriptive(place):
            return series.size(name) > max(2, len(names) / 5)
        return series.size(name) > 2 or naming.is_compound(name)

    # A few columns that other descriptors cut off from the rest.
    reach = min(_EDGE, len(names) // 3)
    cut_off = max((place for place in range(1, reach + 1) if place in breaks), default=0)
    near_edge = {*range(min(_EDGE, len(names))), *range(max(len(names) - _EDGE, 0), len(names))}
    measures = [
        place
        for place in near_edge
        if descriptive(place) and not usual(place) and naming.is_measure_or_time(names[place])
    ]
    edges = sorted({*_edges(len(names), usual), *range(cut_off), *measures})
    core = sorted(set(range(len(names))) - set(edges))
    numbered = naming.share(lambda name: series.size(name) > 2, [names[i] for i in core]) > 0.9
    one_series = len(core) >= _ENOUGH_VALUES and len({headings.shape(names[i]) for i in core}) == 1
    compounds = naming.share(naming.is_compound, [names[i] for i in core])
    chemical = len(core) >= _ENOUGH_VALUES and compounds > 0.6
    others = core or [place for place in edges if not descriptive(place)]
    if not others:
        return verdict
    peers = _Peers(values, others)
    uses = Counter(word for name in naming.some(names) for word in set(naming.words(name)))
    verdict.clinical = [place for place in sorted(assays - set(edges)) if not descriptive(place)]
    verdict.descriptors += sorted(assays - {*edges, *verdict.clinical})
    for place in edges:
        column, name = values[:, place], names[place]
        # XXL_VLDL_P is tiny, but is named like many of the features.
        kin = any(uses[word] > _FEW_DESCRIPTORS for word in naming.words(name) if len(word) > 2)
        if descriptive(place) or place in verdict.descriptors:
            verdict.descriptors.append(place)
        elif place in assays:
            # Only numbered features, or other descriptors, show where such assays end.
            clear = numbered or place < cut_off <= _FEW_DESCRIPTORS
            (verdict.by_values if clear else verdict.clinical).append(place)
        elif series.size(name) > 2 or np.isnan(column).all():
            continue
        elif not name:
            if peers.are_summed_up_by(place):
                verdict.by_values.append(place)
        elif usual(place) or (place < cut_off and cut_off > _FEW_DESCRIPTORS):
            verdict.doubtful.append(place)
        elif _is_counter(column) and not peers.are_small_whole_numbers():
            verdict.descriptors.append(place)
        elif place < cut_off or peers.are_summed_up_by(place):
            verdict.by_values.append(place)
        elif _are_small_whole_numbers(column) and not peers.are_small_whole_numbers():
            codes = are_codes(column[np.isfinite(column)]) and np.isfinite(column).mean() > 0.5
            (verdict.by_values if codes else verdict.doubtful).append(place)
        elif (
            one_series
            or (numbered and not naming.is_numbered(name))
            or (not kin and (peers.are_far_from(place) or (chemical and naming.is_everyday(name))))
        ):
            verdict.doubtful.append(place)
    return verdict


def _edges(count: int, usual: Callable[[int], bool]) -> list[int]:
    """The places before the first usual name and after the last."""
    front = range(min(count, _EDGE))
    back = range(count - 1, max(count - _EDGE, 0) - 1, -1)
    first = next(filter(usual, front), front[-1] + 1)
    last = next(filter(usual, back), back[-1] - 1)
    return sorted({*range(first), *range(last + 1, count)})


def _is_file(name: str) -> bool:
    return any(word in ("mzml", "mzxml", "cdf", "wiff") for word in naming.words(name))


def _common_words(names: Sequence[str]) -> set[str]:
    """Words that most names have, such as Area, tell none of them apart."""
    looked_at = naming.some(names)[:: 1 + len(naming.some(names)) // 200]
    counts = Counter(word for name in looked_at for word in set(naming.words(name)))
    most = max(2, len(looked_at) / 2)
    return {word for word, count in counts.items() if count > most and not word.isdigit()}


def _is_counter(column: Floats) -> bool:
    return len(column) > 3 and column[0] % 1 == 0 and bool((np.diff(column) == 1).all())


def _are_small_whole_numbers(column: Floats) -> bool:
    present = column[np.isfinite(column)]
    enough = len(present) >= 6 and bool(present.any())
    return enough and bool((present == np.round(present)).all() and np.abs(present).max() < 250)


def _counts_injections(values: Floats, place: int) -> bool:
    column = values[:_ROWS, place]
    if not _are_small_whole_numbers(column) or np.nanmax(column) > values.shape[1]:
        return False
    return _level(values[:_PEERS].ravel()) > 100 * _level(column)


def _level(column: Floats) -> float:
    sizes = np.abs(column[np.isfinite(column) & (column != 0)])
    return float(np.median(sizes)) if len(sizes) else np.nan


class _Peers:
    """Some of the columns that are surely measurements, to compare another with."""

    def __init__(self, values: Floats, core: Sequence[int]) -> None:
        self.values, self.core = values[:: 1 + len(values) // _ROWS], core
        self.peers = self.values[:, core[:: 1 + len(core) // _PEERS]]
        self.profile = np.nan_to_num(self.peers).mean(axis=1)
        levels = np.array([_level(peer) for peer in self.peers.T])
        self.levels = levels[np.isfinite(levels)]
        self.typical = np.median([_agreement(peer, self.profile) for peer in self.peers.T])

    def followed_by(self, place: int) -> bool | None:
        """None where the values cannot tell."""
        column = self.values[:, place]
        if np.count_nonzero(np.nan_to_num(column)) < _ENOUGH_VALUES:
            return None
        agreement = _agreement(column, self.profile)
        if agreement > _AGREES:
            return True
        return False if self.typical > _AGREES and agreement < _DISAGREES else None

    def are_summed_up_by(self, place: int) -> bool:
        """Whether the column is the sum, mean or maximum of the sure ones, or of all others."""
        others = np.delete(np.arange(self.values.shape[1]), place).tolist()
        return place not in self.core and any(
            summaries.sums_up(self.values, place, columns) for columns in (self.core, others)
        )

    def are_small_whole_numbers(self) -> bool:
        few = len(self.values) < 6
        return few or bool(np.mean([_are_small_whole_numbers(peer) for peer in self.peers.T]) > 0.2)

    def are_on_the_scale_of(self, place: int) -> bool:
        level = _level(self.values[:, place])
        if not len(self.levels) or np.isnan(level):
            return True
        return bool(self.levels.min() / 3 <= level <= self.levels.max() * 3)

    def are_far_from(self, place: int) -> bool:
        """Whether the column is a hundred times below the lowest of them."""
        return len(self.levels) >= 5 and 100 * _level(self.values[:, place]) < self.levels.min()


def _agreement(column: Floats, profile: Floats) -> float:
    """The correlation of their logs."""
    both = (column > 0) & (profile > 0)
    if both.sum() < 3:
        return 0.0
    x, y = (np.log(side[both]) - np.log(side[both]).mean() for side in (column, profile))
    return float(x @ y / (np.linalg.norm(x) * np.linalg.norm(y) or 1.0))
