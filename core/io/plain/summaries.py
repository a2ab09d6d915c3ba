"""Means, deviations and totals that someone has put among the measurements.

Each function takes names and a matrix with a column for each name.
"""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np

from peaknorm.io import headings
from peaknorm.io.plain import names as naming
from peaknorm.numerics import Floats

_MOST_LOOKED_AT, _LARGEST_GROUP, _MOST_IN_GROUPS, _MOST_IN_TOTAL = 60, 50, 500, 2000
_TOTAL = re.compile(r"(?i)(?<![a-z])((sub)?total|sum)(?![a-z])|^[Σ∑]")


def among_injections(names: Sequence[str], values: Floats) -> list[int]:
    return sorted({*_by_name(names), *_group_means(names, values), *_after_groups(names, values)})


def subtotals(names: Sequence[str], values: Floats) -> list[int]:
    """`Total PC` may be the sum of those just before or after it. `Total DMA` is measured."""
    found = []
    for place in [place for place, name in enumerate(names) if _TOTAL.search(name)][
        :_MOST_LOOKED_AT
    ]:
        total = np.nan_to_num(values[:20, place, None])
        sides = (values[:20, :place][:, ::-1], values[:20, place + 1 :])
        sums = (np.nan_to_num(side[:, :_MOST_IN_TOTAL]).cumsum(axis=1) for side in sides)
        # Cells that were blanked after the sum was taken spoil it in some injections.
        hits = ((np.isclose(s, total, 1e-3, 0) & (total != 0)).sum(axis=0) for s in sums)
        if any((2 * count > max(2, np.count_nonzero(total))).any() for count in hits):
            found.append(place)
    # Where `Total of` heads several true sums, it heads no measurement.
    starts = {tuple(naming.words(names[place])[:2]) for place in found}
    if len(found) > 2 and len(starts) == 1:
        return [
            place for place, name in enumerate(names) if tuple(naming.words(name)[:2]) in starts
        ]
    return found


def _by_name(names: Sequence[str]) -> list[int]:
    """Means and tests of groups, which may stand anywhere and be numbered as the groups are."""
    found = [set(naming.words(name)) for name in names]
    plain = [place for place, words in enumerate(found) if words & naming.SUMMARIES]
    others = (name for name in naming.some(names) if not naming.describes_features(name))
    if not plain or len(list(islice(others, 2))) < 2:
        return []  # Each column may be the mean of an injection's repeats.
    # `SD day 1` beside `Mean day 1` is no Sprague-Dawley rat.
    groups = [found[place] - naming.SUMMARIES for place in plain[:_MOST_LOOKED_AT]]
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
    return [place for place, members in groups.items() if sums_up(values, place, members)]


def sums_up(values: Floats, place: int, columns: Sequence[int]) -> bool:
    if len(values) < 4 or len(columns) < 2:
        return False
    column, rows = np.nan_to_num(values[:20, place]), values[:20][:, columns]
    filled = np.nan_to_num(rows)
    total, count = filled.sum(axis=1), np.maximum(np.isfinite(rows).sum(axis=1), 1)
    # Copies of one column are no summary of each other.
    if not total.any() or any(
        np.allclose(column, other, rtol=1e-2, atol=0) for other in filled.T[:_LARGEST_GROUP]
    ):
        return False
    summaries = (total, total / count, filled.max(axis=1))
    return any(np.allclose(column, summary, rtol=1e-3, atol=0) for summary in summaries)


def _after_groups(names: Sequence[str], values: Floats) -> list[int]:
    """Under any name, the mean or the deviation of the replicates just before it."""
    found: list[int] = []
    plain = (
        place
        for place, name in enumerate(names[:_MOST_IN_GROUPS])
        if not naming.is_numbered(name) and not headings.names_an_injection(name)
    )
    for place in islice(plain, _MOST_LOOKED_AT):
        before = [other for other in range(place) if other not in found][-_LARGEST_GROUP:]
        rows = values[:20][:, [*before, place]]
        for count in range(2, len(before) + 1):
            part = rows[:, -count - 1 :]
            part = part[np.isfinite(part).all(axis=1) & (part[:, -1] != 0)]
            if len(part) >= 4 and _is_statistic(part[:, -1], part[:, :-1]):
                found.append(place)
                break
    return found


def _is_statistic(column: Floats, group: Floats) -> bool:
    # Counts and codes fit by chance, and copies of one column are no summary of each other.
    if np.abs(group).max() > 1e150 or ((group == np.round(group)).all() and group.max() < 250):
        return False
    if any(np.allclose(column, other, rtol=1e-2, atol=0) for other in group.T):
        return False
    mean, deviation = group.mean(axis=1), group.std(axis=1, ddof=1)
    statistics = (mean, deviation, deviation / np.sqrt(group.shape[1]))
    return any(np.allclose(column, statistic, rtol=1e-3, atol=0) for statistic in statistics)
