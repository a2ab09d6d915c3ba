"""The figures of a comparison."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator, PercentFormatter

from peaknorm.numerics.patterns import thinned
from peaknorm.report import style
from peaknorm.report.document import Picture
from peaknorm.selection.compare import Comparison
from peaknorm.selection.findings import SIGNIFICANT
from peaknorm.trials.ranking import Standing

_ROW, _MOST_HEIGHT, _MOST_ROWS = 0.135, 5.2, 48  # inches; what fits below the verdict
_DOT: dict[str, Any] = {"markersize": 4.5, "markeredgewidth": 0, "clip_on": False}
_LOOKS = {
    "no fault": (style.BLUE, "o"),
    "erases or distorts biology": (style.RED, "X"),
    "no correction": (style.INK, "s"),
}


def _kind(standing: Standing) -> str:
    return [*_LOOKS][2 if not standing.chain else bool(standing.faults)]


def _room_for(names: Iterable[str]) -> tuple[float, int]:
    """The left margin in inches, and the letters that fit in it. A workflow's name is long."""
    letters = min(max(map(len, names)), 52)
    return max(1.75, 0.1 + 0.062 * letters), letters


def ranking(comparison: Comparison) -> list[Picture]:
    """Noise removed beside fold-change recovery, a row for each candidate."""
    ranked = comparison.ranked
    raw = ranked.uncorrected
    most = min(_MOST_ROWS, comparison.most_shown)
    shown = [one for at, one in enumerate(ranked.standings) if at < most or one is raw]
    left, letters = _room_for(one.name for one in shown)
    limit = 1.8 * raw.score
    shares = np.clip([(one.recovery, one.worst_recovery()) for one in shown], 0, 1.5)
    margins = {"left": left, "across": 0.25, "top": 0.5, "right": 0.2}
    height = 1.1 + min(_ROW * len(shown), _MOST_HEIGHT)
    with style.panels(1, 2, height, **margins) as (figure, ((score, recovery),)):
        for row, standing in enumerate(shown):
            colour, marker = _LOOKS[_kind(standing)]
            low, high = np.minimum(ranked.interval(standing), limit)
            dot = {"color": colour, **_DOT}
            score.plot([low, high], [row, row], color=colour, linewidth=1)
            beyond = ">" if standing.score > limit else marker
            score.plot(min(standing.score, limit), row, marker=beyond, **dot)
            recovery.plot(shares[row], [row, row], color=colour, linewidth=1)
            recovery.plot(shares[row, 0], row, marker=marker, **dot)
        score.set(xlim=(0, limit), title="Score", xlabel="Lower is better")
        recovery.set(title="Fold-change recovery", xlabel="100% is ideal")
        recovery.set_xlim(max(0, min(0.8, shares.min() - 0.04)), max(1.1, shares.max() + 0.04))
        recovery.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        for axes, reference in ((score, raw.score), (recovery, 1)):
            axes.axvline(reference, color=style.GREY, linewidth=0.7, linestyle="--", zorder=1)
            axes.set_ylim(len(shown) - 0.4, -0.6)
            axes.yaxis.set_major_locator(NullLocator())
            rows = range(len(shown))
            axes.hlines(rows, *axes.get_xlim(), color="#eef1f4", linewidth=0.6, zorder=0)
        score.set_yticks(range(len(shown)), [style.label(one.name, letters) for one in shown])
        keys = [
            Line2D([], [], color=colour, marker=marker, linestyle="none", label=kind)
            for kind, (colour, marker) in _LOOKS.items()
            if kind in map(_kind, shown)
        ]
        figure.legend(handles=keys, loc="upper right", ncols=3, markerscale=0.7, borderaxespad=0.1)
    caption = (
        "Each candidate's score, with its 95% interval, beside its recovery of a fold change "
        "planted in random samples. A line leads from there to its worst recovery in its other "
        "trials."
    )
    if len(shown) < len(ranked.standings):
        caption += f" The first {most} are drawn."
    return [Picture(figure, caption)]


def findings(table: pd.DataFrame, most: int) -> Picture:
    """A dot for each method that finds a feature. The disputed features matter most."""
    q = table.filter(like="q (")
    disputed = np.flatnonzero(table["found_by"] < table["of"])
    firm = np.flatnonzero(table["found_by"] == table["of"])
    room = max(most - len(firm), 2 * most // 3)
    disputed = thinned(disputed, room)
    q = q.iloc[[*firm[: most - len(disputed)], *disputed]]
    if q.shape[1] > _MOST_ROWS:  # the last column is that of no correction
        q = q.iloc[:, [*range(_MOST_ROWS - 1), -1]]
    left, letters = _room_for(name[3:-1] for name in q.columns)
    found = q.to_numpy() < SIGNIFICANT
    height = 1.1 + min(_ROW * q.shape[1], _MOST_HEIGHT)
    with style.panels(1, 1, height, left=left, top=0.1, bottom=0.9) as (figure, ((axes,),)):
        for where, colour, size in ((found, style.BLUE, 5), (~found, style.GREY, 1.5)):
            axes.plot(*np.nonzero(where), "o", color=colour, markersize=size, markeredgewidth=0)
        axes.set_xticks(range(len(q)), [style.label(name, 13) for name in q.index], rotation=90)
        axes.set_yticks(range(q.shape[1]), [style.label(name[3:-1], letters) for name in q.columns])
        axes.set(xlim=(-0.6, len(q) - 0.4), ylim=(q.shape[1] - 0.4, -0.6))
    caption = "A large dot means that the feature differs significantly after that method."
    if q.shape[1] <= table["of"].iloc[0]:
        caption += f" The first {_MOST_ROWS - 1} methods are drawn."
    if len(q) < len(table):
        caption += (
            f" {len(q)} of the {len(table)} features are drawn, from those that most methods find "
            "to those that fewest find."
        )
    return Picture(figure, caption)
