"""Figures of what the study was run for: tests, fold changes and clusters."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.image import AxesImage

from peaknorm.evaluation import noise
from peaknorm.evaluation.biology import FDR, Comparison
from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.messages import counted
from peaknorm.numerics import Floats, differences
from peaknorm.numerics.summaries import count
from peaknorm.report import style
from peaknorm.report.axes import LN2, TITLES, Colouring, colourings, legend, limits
from peaknorm.report.document import Paragraph, Picture

_DASHED: dict[str, Any] = {"color": style.INK, "linewidth": 0.6, "linestyle": "--"}
_KINDS = ("feature", "negative control", "positive control")


def tests(evaluation: Evaluation, comparison: Comparison) -> Picture | Paragraph:
    if comparison.widening and not any(count(test.p) for test in comparison.tests):
        return Paragraph(comparison.widening)
    with style.panels(2, 2, 4.1, right=1.25, across=0.45) as (figure, (upper, lower)):
        _p_histograms(upper, comparison)
        _volcanoes(lower, comparison, evaluation)
    return Picture(figure, _tests_caption(comparison))


def _p_histograms(row: list[Axes], comparison: Comparison) -> None:
    bins = np.linspace(0, 1, 21)
    counts = [np.histogram(test.p[~np.isnan(test.p)], bins)[0] for test in comparison.tests]
    top, colours = 1.05 * np.max(counts) + 1, (style.BEFORE, style.AFTER)
    for axes, heights, colour, title in zip(row, counts, colours, TITLES, strict=True):
        axes.stairs(heights, bins, fill=True, color=colour)
        axes.axhline(heights.mean(), **_DASHED)
        axes.set(xlim=(0, 1), ylim=(0, top), xlabel="p-value", title=f"{title}: p-values")
    row[0].set_ylabel("Features")


def _volcanoes(row: list[Axes], comparison: Comparison, evaluation: Evaluation) -> None:
    biology, pair = evaluation.biology, evaluation.pair
    x = np.array([differences.largest(test.effects) for test in comparison.tests]) / LN2
    y = -np.log10(np.maximum([test.p for test in comparison.tests], 1e-300))
    positives = biology.positives & (comparison is biology.comparisons[0])
    kinds = np.select([positives, biology.negatives], [2, 1], 0)
    looks = style.looks((style.SAMPLE, style.INK, style.RED))
    unit = "log2 effect" if pair.has_units else "Effect"
    label = f"{unit}, {style.label(comparison.contrast, 36)}"
    for side, (axes, test) in enumerate(zip(row, comparison.tests, strict=True)):
        for kind, look in enumerate(looks):
            dots = style.dots(1 if kind == 2 else len(kinds))
            axes.plot(x[side, kinds == kind], y[side, kinds == kind], **dots, **look)
        if (hits := test.q < FDR).any():
            axes.axhline(-np.log10(FDR * hits.sum() / count(test.p)), **_DASHED)
        axes.axvline(0, color=style.GREY, linewidth=0.5, zorder=0)
        axes.set(xlim=limits(x), ylim=limits(np.zeros(1), y), xlabel=label)
        axes.set_title(f"{TITLES[side]}: {hits[pair.analytes].sum():,} at 5% FDR")
    row[0].set_ylabel("-log10 p")
    if kinds.any():
        legend(row[1], Colouring("", kinds, _KINDS, looks))


def _tests_caption(comparison: Comparison) -> str:
    expected = "should be flat, like the dashed line, except for a peak at zero"
    if comparison.widening:
        expected = "should peak only at zero, but may rise towards 1 since the test is widened"
    return (
        f"A linear model of each feature on {comparison.column}, given the rest of the design. "
        f"Above: the histogram of p-values {expected}. Below: volcano plots, with a dashed line at "
        "5% false discovery rate (FDR). More significant features are not always better: unwanted "
        "variation can create differences as well as hide them. "
        f"{comparison.method} {comparison.widening}".strip()
    ).strip()


def fold_changes(evaluation: Evaluation) -> Picture | None:
    biology, analytes = evaluation.biology, evaluation.pair.analytes
    if biology.truth is None or not evaluation.pair.has_units:
        return None
    truth = biology.truth[analytes] / LN2
    effects = [test.effects[analytes, 0] / LN2 for test in biology.comparisons[0].tests]
    span = limits(truth, *effects)
    with style.panels(1, 2, 2.3, right=1.25, across=0.45) as (figure, (row,)):
        for axes, found, title in zip(row, effects, TITLES, strict=True):
            axes.plot(span, span, color=style.GREY, linewidth=0.7)
            axes.plot(truth, found, "o", color=style.AFTER, **style.dots(len(truth)))
            axes.set(xlim=span, ylim=span, xlabel="True log2 fold change", title=title)
        row[0].set_ylabel("Estimated log2 fold change")
    return Picture(figure, "Estimated against true fold changes. Points should lie on the line.")


def heatmap(evaluation: Evaluation) -> Picture:
    pair, sides = evaluation.pair, noise.heatmaps(evaluation.pair)
    features, samples = sides[0].values.shape
    ways = [way for way in colourings(pair.without_blanks) if way.title != "type"]
    places = np.cumsum(~pair.roles.blanks) - 1
    margins = {"left": 0.5, "right": 1.25, "across": 0.15, "bottom": 0.1}
    with style.panels(1, 2, 3.4, **margins) as (figure, (row,)):
        for axes, side, title in zip(row, sides, TITLES, strict=True):
            cells = _band(axes, side.values, -16, 0, cmap="RdBu_r", vmin=-3, vmax=3)
            for at, way in enumerate(ways):
                codes = way.codes[places[side.injections]]
                colours = [to_rgb(way.looks[c]["color"] if c >= 0 else "white") for c in codes]
                _band(axes, np.array([colours]), at + 0.15, at + 1)
                if axes is row[0]:
                    axes.text(-0.01 * samples, at + 0.55, way.title, ha="right", va="center")
            links = side.links * [1, 4] + [0, len(ways) + 0.15]
            axes.add_collection(LineCollection(list(links), color=style.INK, linewidth=0.4))
            axes.set(xlim=(0, samples), ylim=(-16, len(ways) + 4.3), title=title)
            axes.set_axis_off()
        bar = figure.add_axes((0.845, 0.04, 0.012, 0.26))
        figure.colorbar(cells, bar, ticks=[-3, 0, 3], label="SD from the mean")
        if ways:
            legend(row[1], _merged(ways))
    total = pair.roles.samples.sum()
    some = f"{samples} of the {total:,}" if total > samples else "the"
    caption = (
        f"Heatmap of {counted(features, 'feature')} (rows, in the same order in both panels) in "
        f"{some} study samples (columns), clustered by Ward's method on Manhattan distances. "
        "Missing values are pale, as is the mean."
    )
    if len(pair.without_blanks.batch_names) > 1:
        caption += " After correction, branches should not follow batches."
    return Picture(figure, caption)


def _band(axes: Axes, cells: Floats, bottom: float, top: float, **colours: Any) -> AxesImage:
    extent = (0, cells.shape[1], bottom, top)
    return axes.imshow(cells, aspect="auto", interpolation="nearest", extent=extent, **colours)


def _merged(ways: list[Colouring]) -> Colouring:
    """One key for all strips, with groups first. Strips have colours but no shapes."""
    entries = [
        (f"{way.title} {name}" if way.title == "batch" else name, {**look, "marker": "s"})
        for way in reversed(ways)
        for name, look in zip(way.names, way.looks, strict=True)
    ]
    names, looks = zip(*entries, strict=True)
    return Colouring("", np.arange(len(names)), names, looks)
