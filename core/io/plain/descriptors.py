"""Rows or columns of numbers that are unlike their neighbours, and so may be no measurements.

Both judges take names and a matrix with a column for each name. It takes two signs, such as a
name and its values, to set one aside; with one sign it is doubtful, and the user must say.
"""

from collections import Counter
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from peaknorm.io import headings
from peaknorm.io.plain import names as naming
from peaknorm.io.plain.layout import are_codes
from peaknorm.numerics import Floats

_ROWS, _PEERS, _EDGE = 2000, 50, 60
# Correlations of logs. Injections of one study are above the first, descriptors below the second.
_AGREES, _DISAGREES = 0.7, 0.4
_ENOUGH_VALUES, _MOST_IN_GROUPS, _FEW_DESCRIPTORS = 10, 500, 5


@dataclass
class Verdict:
    """Positions among the names. `by_values` are descriptors whose names did not show it."""

    descriptors: list[int] = field(default_factory=list)
    by_values: list[int] = field(default_factory=list)
    doubtful: list[int] = field(default_factory=list)


def among_injections(names: Sequence[str], values: Floats) -> Verdict:
    """What is abundant in one injection is so in any other; a descriptor does not follow."""
    verdict = Verdict([*_summaries(names), *_group_means(names, values)])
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
        elif follows is False:
            clear = named_core and not naming.is_numbered(name)
            (verdict.by_values if clear else verdict.doubtful).append(place)
        elif not follows and 2 * len(edges) < len(names) and not naming.is_numbered(name):
            # The name is unlike the others. In a very short table, only the scale can tell more.
            fits = len(values) < _ENOUGH_VALUES and peers.are_on_the_scale_of(place)
            if not fits:
                verdict.doubtful.append(place)
    return verdict


def among_features(names: Sequence[str], values: Floats, breaks: Container[int] = ()) -> Verdict:
    """Features have any level, so names count for more. Descriptors stand before the `breaks`."""
    verdict, series = Verdict(), naming.Series(names)
    common = _common_words(names)

    def descriptive(place: int) -> bool:
        name = names[place]
        return naming.describes_samples(name) and common.isdisjoint(naming.words(name))

    def usual(place: int) -> bool:
        name = names[place]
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
        if descriptive(place) and not usual(place) and naming.is_measure(names[place])
    ]
    edges = sorted({*_edges(len(names), usual), *range(cut_off), *measures})
    core = sorted(set(range(len(names))) - set(edges))
    numbered = naming.share(lambda name: series.size(name) > 2, [names[i] for i in core]) > 0.9
    others = core or [place for place in edges if not descriptive(place)]
    if not others:
        return verdict
    peers = _Peers(values, others)
    for place in edges:
        column, name = values[:, place], names[place]
        if descriptive(place):
            verdict.descriptors.append(place)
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
        elif (numbered and not naming.is_numbered(name)) or peers.are_far_from(place):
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


def _summaries(names: Sequence[str]) -> list[int]:
    """Means and tests of groups, which may stand anywhere and be numbered as the groups are."""
    found = [set(naming.words(name)) for name in names]
    plain = [place for place, words in enumerate(found) if words & naming.SUMMARIES]
    others = (name for name in naming.some(names) if not naming.describes_features(name))
    if not plain or len(list(islice(others, 2))) < 2:
        return []  # Each column may be the mean of an injection's repeats.
    # `SD day 1` beside `Mean day 1` is no Sprague-Dawley rat.
    groups = [found[place] - naming.SUMMARIES for place in plain[:_EDGE]]
    short = [
        place
        for place, words in enumerate(found)
        if words & naming.SHORT_SUMMARIES and words - naming.SHORT_SUMMARIES in groups
    ]
    return sorted({*plain, *short})


def _group_means(names: Sequence[str], values: Floats) -> list[int]:
    """A column named WT may be the mean of WT1, WT2 and WT3."""
    if len(names) > _MOST_IN_GROUPS:
        return []
    groups = {
        place: [i for i, other in enumerate(names) if other != name and other.startswith(name)]
        for place, name in enumerate(names)
        if name
    }
    return [place for place, members in groups.items() if _sums_up(values, place, members)]


def _sums_up(values: Floats, place: int, columns: Sequence[int]) -> bool:
    if len(values) < 4 or len(columns) < 2:
        return False
    column, rows = np.nan_to_num(values[:20, place]), values[:20][:, columns]
    filled = np.nan_to_num(rows)
    total, count = filled.sum(axis=1), np.maximum(np.isfinite(rows).sum(axis=1), 1)
    # Copies of one column are no summary of each other.
    if not total.any() or any(
        np.allclose(column, other, rtol=1e-2, atol=0) for other in filled.T[:_PEERS]
    ):
        return False
    summaries = (total, total / count, filled.max(axis=1))
    return any(np.allclose(column, summary, rtol=1e-3, atol=0) for summary in summaries)


def _is_counter(column: Floats) -> bool:
    return len(column) > 3 and column[0] % 1 == 0 and bool((np.diff(column) == 1).all())


def _are_small_whole_numbers(column: Floats) -> bool:
    present = column[np.isfinite(column)]
    enough = len(present) >= 6 and bool(present.any())
    return enough and bool((present == np.round(present)).all() and np.abs(present).max() < 250)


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
            _sums_up(self.values, place, columns) for columns in (self.core, others)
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
