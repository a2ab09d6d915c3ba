"""Figures of what the study was run for: tests, fold changes and clusters."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.image import AxesImage

from peaknorm.evaluation.biology import FDR, Comparison
from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.messages import counted
from peaknorm.numerics import Floats, Ints, differences, patterns
from peaknorm.numerics.linear_tests import benjamini_hochberg
from peaknorm.numerics.summaries import count
from peaknorm.report import style
from peaknorm.report.axes import LN2, TITLES, Colouring, colourings, legend, limits
from peaknorm.report.document import Paragraph, Picture

_HEATMAP_SAMPLES, _HEATMAP_FEATURES = 200, 150


def tests(evaluation: Evaluation, comparison: Comparison) -> Picture | Paragraph:
    if comparison.widening and not any(count(test.p) for test in comparison.tests):
        return Paragraph(comparison.widening)
    biology, bins = evaluation.biology, np.linspace(0, 1, 21)
    counts = [np.histogram(test.p[~np.isnan(test.p)], bins)[0] for test in comparison.tests]
    effects = [differences.largest(test.effects) / LN2 for test in comparison.tests]
    heights = [-np.log10(np.maximum(test.p, 1e-300)) for test in comparison.tests]
    positives = biology.positives & (comparison is biology.comparisons[0])
    kinds = np.select([positives, biology.negatives], [2, 1], 0)
    looks: list[dict[str, Any]] = [
        {"color": style.SAMPLE, "marker": "o"},
        {"color": style.INK, "marker": "s"},
        {"color": style.RED, "marker": "^"},
    ]
    with style.panels(2, 2, 4.1, right=1.25, across=0.45) as (figure, (upper, lower)):
        for side, (test, title) in enumerate(zip(comparison.tests, TITLES, strict=True)):
            upper[side].stairs(
                counts[side], bins, fill=True, color=(style.BEFORE, style.AFTER)[side]
            )
            upper[side].axhline(
                float(count(test.p)) / 20, color=style.INK, linewidth=0.6, linestyle="--"
            )
            upper[side].set(
                xlim=(0, 1),
                ylim=(0, 1.05 * np.max(counts) + 1),
                xlabel="p-value",
                title=f"{title}: p-values",
            )
            for kind, look in enumerate(looks):
                dots = style.dots(1 if kind == 2 else len(kinds))
                lower[side].plot(
                    effects[side][kinds == kind], heights[side][kinds == kind], **dots, **look
                )
            if (hits := benjamini_hochberg(test.p) < FDR).any():
                limit = -np.log10(FDR * hits.sum() / count(test.p))
                lower[side].axhline(limit, color=style.INK, linewidth=0.6, linestyle="--")
            lower[side].axvline(0, color=style.GREY, linewidth=0.5, zorder=0)
            lower[side].set(
                xlim=limits(*effects),
                ylim=limits(np.zeros(1), *heights),
                title=f"{title}: {hits[evaluation.pair.analytes].sum():,} at 5% FDR",
            )
            unit = "log2 effect" if evaluation.pair.has_units else "Effect"
            lower[side].set_xlabel(f"{unit}, {style.label(comparison.contrast, 36)}")
        upper[0].set_ylabel("Features")
        lower[0].set_ylabel("-log10 p")
        if kinds.any():
            legend(
                lower[1],
                Colouring("", kinds, ("feature", "negative control", "positive control"), looks),
            )
    return Picture(figure, _tests_caption(comparison))


def _tests_caption(comparison: Comparison) -> str:
    expected = "should be level, like the dashed line, but for a peak at zero"
    if comparison.widening:
        expected = "should have a peak only at zero and, being widened, may rise towards 1"
    return (
        f"A linear model of each feature on {comparison.column}, given the rest of the design. "
        f"Above: the p-values {expected}. Below: volcano plots, dashed at 5% FDR. More findings "
        "are not better in themselves: unwanted variation can make findings as well as hide them. "
        f"{comparison.widening}"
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
        row[0].set_ylabel("Estimated")
    return Picture(figure, "Estimated against true fold changes. Points should lie on the line.")


def heatmap(evaluation: Evaluation) -> Picture:
    from scipy.cluster.hierarchy import leaves_list

    pair = evaluation.pair
    samples = pair.shuffled[pair.roles.samples[pair.shuffled]][:_HEATMAP_SAMPLES]
    features = patterns.thinned(pair.panel, _HEATMAP_FEATURES)
    sides = [patterns.autoscaled(side[:, samples]) for side in pair.logs(features)]
    # One order of features for both, so that a row is the same feature left and right.
    rows = leaves_list(patterns.ward_tree(sides[1])) if len(features) > 1 else [0]
    ways = [way for way in colourings(pair.without_blanks) if way.title != "type"]
    places = np.cumsum(~pair.roles.blanks)[samples] - 1
    margins = {"left": 0.5, "right": 1.25, "across": 0.15, "bottom": 0.1}
    with style.panels(1, 2, 3.4, **margins) as (figure, (row,)):
        for axes, values, title in zip(row, sides, TITLES, strict=True):
            tree = patterns.ward_tree(values.T)
            order = leaves_list(tree)
            cells = _band(axes, values[np.ix_(rows, order)], -16, 0, cmap="RdBu_r", vmin=-3, vmax=3)
            for at, way in enumerate(ways):
                codes = way.codes[places][order]
                colours = [to_rgb(way.looks[c]["color"] if c >= 0 else "white") for c in codes]
                _band(axes, np.array([colours]), at + 0.15, at + 1)
                if axes is row[0]:
                    axes.text(-0.01 * len(samples), at + 0.55, way.title, ha="right", va="center")
            _dendrogram(axes, tree, order, len(ways) + 0.15, 4)
            axes.set(xlim=(0, len(samples)), ylim=(-16, len(ways) + 4.3), title=title)
            axes.set_axis_off()
        bar = figure.add_axes((0.845, 0.04, 0.012, 0.26))
        figure.colorbar(cells, bar, ticks=[-3, 0, 3], label="SD from the mean")
        if ways:
            legend(row[1], _merged(ways))
    total = pair.roles.samples.sum()
    some = f"{len(samples)} of the {total:,}" if total > len(samples) else "the"
    return Picture(
        figure,
        f"Heatmap of {counted(len(features), 'feature')} (rows, in one order on both sides) in "
        f"{some} study samples (columns), clustered by Ward's method on Manhattan distances. "
        "Gaps are pale, as is the mean."
        + (
            " After correction, branches should not follow batches."
            if len(pair.without_blanks.batch_names) > 1
            else ""
        ),
    )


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


def _dendrogram(axes: Axes, tree: Floats, order: Ints, base: float, height: float) -> None:
    x = [*(np.argsort(order) + 0.5)]
    y, links = [base] * len(order), []
    for left, right, distance in zip(
        tree[:, 0].astype(int), tree[:, 1].astype(int), tree[:, 2], strict=True
    ):
        top = base + height * distance / (tree[-1, 2] or 1)
        links.append([(x[left], y[left]), (x[left], top), (x[right], top), (x[right], y[right])])
        x.append((x[left] + x[right]) / 2)
        y.append(top)
    axes.add_collection(LineCollection(links, color=style.INK, linewidth=0.4))
