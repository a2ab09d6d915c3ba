"""The figures of process: the funnel, the QC filters, the outliers and the control charts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from peaknorm.messages import counted
from peaknorm.numerics import Floats, Mask
from peaknorm.numerics.patterns import thinned
from peaknorm.processing.controls import ACTION_LIMIT, WARNING_LIMIT, Chart
from peaknorm.processing.outliers import ERROR_RATE, Outliers
from peaknorm.processing.overview import Overview
from peaknorm.processing.pipeline import Account
from peaknorm.report import style
from peaknorm.report.axes import LN2, TITLES, Colouring, Run, drawn, legend, scatter, thinning
from peaknorm.report.document import Picture

_LIMIT: dict[str, Any] = {"color": style.INK, "linewidth": 0.7, "linestyle": "--"}
_MOST_NAMED, _MOST_DOTS, _MOST_BATCHES = 5, 5000, 11


def funnel(account: Account) -> Picture:
    stages, start = account.course.stages, account.survey.study.matrix.shape
    sizes = np.array([start, *((stage.features, stage.injections) for stage in stages)])
    titles, y = ["As read", *(stage.title for stage in stages)], np.arange(len(sizes))
    margins = {"left": 1.15, "right": 0.1, "top": 0.22, "bottom": 0.02, "across": 0.1}
    with style.panels(1, 2, 0.26 + 0.2 * len(y), **margins) as (figure, (row,)):
        for axes, left, title in zip(row, sizes.T, ("Features", "Injections"), strict=True):
            lost = -np.diff(left, prepend=left[0])
            axes.barh(y, left, 0.72, color=style.AFTER)
            axes.barh(y, lost, 0.72, left=left, color=style.ORANGE)
            for at, stage in enumerate((None, *stages)):
                text = f"{left[at]:,}" + (f"  (\N{MINUS SIGN}{lost[at]:,})" if lost[at] else "")
                text += "  skipped" if stage and stage.skipped and axes is row[0] else ""
                axes.text(left[at] + lost[at] + 0.02 * left[0], at, text, va="center")
                if axes is row[0]:
                    axes.text(-0.03 * left[0], at, titles[at], ha="right", va="center")
            axes.set(xlim=(0, 1.55 * left[0]), ylim=(len(y) - 0.5, -0.5), title=title)
            axes.set_axis_off()
    return Picture(
        figure, "What was left after each step (blue), and what it removed (orange).", "funnel"
    )


def qc_filters(account: Account) -> Picture | None:
    rsd, ratio = account.filters["qc_rsd_after"], account.filters["d_ratio"]
    judged = ~np.isnan(rsd.values) & ~account.survey.roles.standards
    if not account.held_out or not judged.any():
        return None
    settings, corrected = account.survey.settings, bool(account.held_out.folds)
    before, after = 100 * account.qc_rsd_before[judged], 100 * rsd.values[judged]
    ratios, failed = 100 * ratio.values[judged], (rsd.failed | ratio.failed)[judged]
    rsd_limit, ratio_limit = 100 * settings["max_qc_rsd"], 100 * settings["max_d_ratio"]
    label = "RSD of held-out QCs (%)" if corrected else "RSD of QCs (%)"
    with style.panels(1, 2, 2.4) as (figure, ((curves, cloud),)):
        sides = [(before, style.BEFORE, "--", "Before"), (after, style.AFTER, "-", "After")]
        for values, colour, line, title in sides[not corrected :]:
            x = np.sort(values[~np.isnan(values)])
            y = np.linspace(0, 100, len(x) + 1)
            curves.step([0, *x], y, line, where="post", color=colour, lw=1.6, label=title)
        curves.set(xlim=(0, _end(np.fmax(before, after), rsd_limit)), ylim=(0, 101), xlabel=label)
        curves.set(ylabel="Features at or below (%)", title="Precision")
        if corrected:
            curves.legend(loc="lower right")
        wide, high = _end(after, rsd_limit), _end(ratios, ratio_limit)
        dots, shown = style.dots(len(after)), thinned(np.arange(len(after)), _MOST_DOTS)
        for at, colour in (
            (shown[~failed[shown]], style.AFTER),
            (shown[failed[shown]], style.ORANGE),
        ):
            x, y = np.minimum(after[at], wide), np.minimum(ratios[at], high)
            cloud.plot(x, y, "o", color=colour, clip_on=False, **dots)
        cloud.set(xlim=(0, wide), ylim=(0, high), xlabel=label, ylabel="D-ratio (%)")
        cloud.set_title("The two filters")
        for axes in (curves, cloud) if rsd.is_on else ():
            axes.axvline(rsd_limit, **_LIMIT)
        if ratio.is_on:
            cloud.axhline(ratio_limit, **_LIMIT)
    return Picture(
        figure,
        "Left: a curve further to the left is more precise. Right: each point is a feature, kept "
        "(blue) or removed (orange). Points beyond the range sit on the edge. Black dashes are the "
        "limits.",
        "precision",
    )


def _end(values: Floats, limit: float) -> float:
    finite = values[~np.isnan(values)]
    return max(1.3 * limit, 5.0, 1.15 * float(np.percentile(finite, 97)) if len(finite) else 0)


def pca(account: Account, found: Overview) -> Picture:
    roles = account.survey.roles.take(np.arange(0), found.injections)
    names, codes = ["sample"], np.zeros(len(roles.batch), np.int64)
    if 1 < len(roles.batch_names) <= _MOST_BATCHES:
        names, codes = [f"batch {name}" for name in roles.batch_names], roles.batch
    colours = [colour for colour in style.PALETTE if colour != style.INK]
    looks: list[dict[str, Any]] = [
        {"color": colours[n % 9], "marker": style.MARKERS[n // 9]} for n in range(len(names))
    ]
    looks.append({"color": style.INK, "marker": "s"})
    way = Colouring("", np.where(roles.pools, len(names), codes), [*names, "QC"], looks)
    with style.panels(1, len(found.sides), 2.4, right=1.25, across=0.6) as (figure, (row,)):
        for axes, side, title in zip(row, found.sides, TITLES, strict=False):
            x, y = side.scores[:, :2].T
            scatter(axes, x, y, way)
            qcs = drawn(roles.pools)
            axes.plot(x[qcs], y[qcs], **looks[-1], **style.dots(len(x)))
            axes.set(xlabel=f"PC1 ({side.shares[0]:.0%})", ylabel=f"PC2 ({side.shares[1]:.0%})")
            axes.set_title(title if len(row) > 1 else "Uncorrected")
        legend(row[-1], way)
    hopes = ["The batches should mix."] * (len(names) > 1)
    hopes += [
        "The QCs should cluster tightly, though that proves little if they were fitted."
    ] * bool(roles.pools.any())
    caption = f"PCA of {counted(found.features, 'kept feature')}, logged and autoscaled."
    return Picture(figure, " ".join([caption, *hopes]) + thinning(len(codes)), "pca")


def outliers(found: Outliers) -> Picture:
    wide = 1.15 * max(found.t2.max(), found.t2_limit)
    high = 1.1 * max(found.distance.max(), found.distance_limit)
    with style.panels(1, 1, 2.5, top=0.1) as (figure, ((axes,),)):
        dots = style.dots(len(found.ids))
        for at, colour in ((~found.beyond, style.SAMPLE), (found.beyond, style.RED)):
            own = dots if colour == style.SAMPLE else style.dots(int(at.sum()))
            axes.plot(found.t2[at], found.distance[at], "o", color=colour, **own)
        labelled: list[tuple[float, float]] = []
        for name in found.named[:_MOST_NAMED]:
            place = int(found.ids.get_indexer([name])[0])  # type: ignore[arg-type]
            x, y = float(found.t2[place]), float(found.distance[place])
            if all(abs(x - u) > 0.12 * wide or abs(y - v) > 0.06 * high for u, v in labelled):
                axes.annotate(
                    style.label(name, 16), (x, y), (4, 1), "data", "offset points", size=6.5
                )
                labelled.append((x, y))
        axes.axvline(found.t2_limit, **_LIMIT)
        axes.axhline(found.distance_limit, **_LIMIT)
        axes.set(xlim=(0, wide), ylim=(0, high), xlabel="Hotelling's T²")
        axes.set_ylabel("Distance to the model")
    return Picture(
        figure,
        f"Each point is a study sample, in a PCA of {counted(found.features, 'kept feature')}, "
        f"logged and autoscaled, whose {found.components} components explain "
        f"{found.explained:.0%}. A sample far to the right is extreme in a pattern that others "
        "share. One far up has a pattern of its own; the median sample is at 1. With normally "
        "distributed data, each dashed limit would be exceeded by some sample in "
        f"{ERROR_RATE:.0%} of studies.",
        "outliers",
    )


def control_charts(account: Account, charts: Sequence[Chart], subject: str) -> Picture:
    roles, survey = account.survey.roles, account.survey
    timed = "order" in roles.found
    queue = np.lexsort((roles.order, roles.order if timed else roles.batch))
    queue = queue[~roles.blanks[queue]]
    run = Run.of(roles.take(np.arange(0), queue))
    x = np.zeros(len(roles.order))
    x[queue] = run.x
    sides = ("As measured", "After correction")[: 1 + bool(account.choice.recipe.steps)]
    qcs, margins = roles.pools | survey.failed_pools, {"across": 0.2, "down": 0.42, "top": 0.42}
    with style.panels(len(charts), len(sides), 0.45 + 1.3 * len(charts), **margins) as (
        figure,
        rows,
    ):
        for row, chart in zip(rows, charts, strict=True):
            at, levels, sds = chart.injections, chart.levels / LN2, np.nan_to_num(chart.sds) / LN2
            span = max(4.5 * sds[: len(sides)].max(), 0.05)
            for axes, y, sd in zip(row, levels, sds, strict=False):
                _chart(axes, x[at], np.clip(y, -span, span), sd, qcs[at], roles.failed[at])
                axes.set_ylim(-span, span)
                axes.tick_params(labelleft=axes is row[0])
                run.frame(axes)
            row[0].set_title(style.label(chart.name, 70), fontweight="normal", fontsize=7.5)
            row[0].set_ylabel("log2(x / median)")
        for top, bottom, title in zip(rows[0], rows[-1], sides, strict=True):
            top.annotate(title, (0, 1), (0, 17), top, "offset points", weight="bold", size=8.5)
            bottom.set_xlabel(run.title)
    drawn = np.concatenate([chart.injections for chart in charts])
    key = " Samples are blue and QCs are red." * bool(qcs[drawn].any())
    key += " A cross is a failed injection." * bool(roles.failed[drawn].any())
    key += " Grey bands mark every other batch." * bool(run.bands)
    return Picture(
        figure,
        f"{subject} The lines are {WARNING_LIMIT} (dotted) and {ACTION_LIMIT} (dashed) robust SDs "
        f"from the median. Points beyond the range sit on the edge.{key}",
    )


def _chart(axes: Axes, x: Floats, y: Floats, sd: float, qcs: Mask, failed: Mask) -> None:
    dots: dict[str, Any] = {**style.dots(len(x)), "clip_on": False}
    axes.plot(x[~qcs & ~failed], y[~qcs & ~failed], "o", color=style.SAMPLE, **dots)
    axes.plot(x[qcs & ~failed], y[qcs & ~failed], "s", color=style.QC, **dots)
    axes.plot(x[failed], y[failed], "x", color=style.INK, markersize=4, clip_on=False)
    for sign in (-1, 1):
        axes.axhline(sign * ACTION_LIMIT * sd, **_LIMIT)
        axes.axhline(sign * WARNING_LIMIT * sd, color=style.GREY, linewidth=0.7, linestyle=":")
