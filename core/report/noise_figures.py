"""Figures of technical variation. Before is on the left, after on the right, on the same axes."""

from collections.abc import Collection

import numpy as np

from peaknorm.data.roles import Roles
from peaknorm.evaluation import noise
from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.evaluation.leakage import INDEPENDENT
from peaknorm.evaluation.pairing import SIDES
from peaknorm.numerics import Floats
from peaknorm.report import style
from peaknorm.report.axes import (
    LN2,
    MOST_BANDED,
    TITLES,
    Run,
    colourings,
    drawn,
    legend,
    limits,
    scatter,
    thinning,
)
from peaknorm.report.document import Picture

_RSDS = {"pool_rsd": "QCs", "replicate_rsd": "replicates", "sample_rsd": "study samples"}
_CURVES = ((style.BEFORE, "--"), (style.AFTER, "-"))


def key_words(roles: Roles) -> str:
    """How to read a plot along the run."""
    qcs = " Samples are blue and QCs are red." if roles.pools.any() else ""
    banded = 1 < len(roles.batch_names) <= MOST_BANDED
    return qcs + (" Grey bands mark every other batch." if banded else "")


def rsds(evaluation: Evaluation) -> dict[str, Floats]:
    """By their subject, the RSDs that the study has, as sides x features. The best is first."""
    table, found = evaluation.tables["feature_noise"], {}
    for name, subject in _RSDS.items():
        if name in evaluation.metrics.index:
            basis = evaluation.metrics["basis"][name]
            remark = "" if basis == INDEPENDENT else f" ({basis})"
            found[subject + remark] = table[[f"{name}_{side}" for side in SIDES]].to_numpy().T
    return found


def rsd_distribution(evaluation: Evaluation) -> Picture | None:
    if not (found := rsds(evaluation)):
        return None
    with style.panels(1, len(found), 2.1, across=0.3) as (figure, (row,)):
        for axes, (subject, both) in zip(row, found.items(), strict=True):
            sides = [100 * np.sort(x[~np.isnan(x)]) for x in both[:, evaluation.pair.analytes]]
            for rsd, (colour, line), title in zip(sides, _CURVES, TITLES, strict=True):
                y = np.linspace(0, 100, len(rsd) + 1)
                axes.step([0, *rsd], y, line, where="post", color=colour, lw=1.6, label=title)
            widest = max(5.0, *(1.1 * np.percentile(rsd, 95) for rsd in sides if len(rsd)))
            axes.set(xlim=(0, widest), ylim=(0, 101), xlabel="RSD (%)")
            axes.set_title(subject[0].upper() + subject[1:])
            axes.grid(color="#eef1f4")
            axes.tick_params(labelleft=axes is row[0])
        row[0].set_ylabel("Features at or below (%)")
        row[0].legend(loc="lower right")
    return Picture(
        figure,
        "Distribution of RSD over features. A curve further to the left is less variable. The "
        "samples' RSD includes their biological variation, so it should not fall to the level of "
        "pure noise.",
    )


def pca(evaluation: Evaluation, by: Collection[str] = ("batch", "type", "group")) -> Picture:
    ways = [way for way in colourings(evaluation.pair.without_blanks) if way.title in by]
    height = 0.1 + 2.3 * len(ways)
    with style.panels(len(ways), 2, height, right=1.25, across=0.6) as (figure, rows):
        for row, way in zip(rows, ways, strict=True):
            for axes, view, title in zip(row, evaluation.overviews, TITLES, strict=True):
                scatter(axes, view.pca.scores[:, 0], view.pca.scores[:, 1], way)
                first, second = view.pca.shares[:2]
                axes.set(xlabel=f"PC1 ({first:.0%})", ylabel=f"PC2 ({second:.0%})")
                axes.set_title(f"{title}, by {way.title}")
            legend(row[1], way)
    aims = {
        "batch": "batches should mix",
        "type": "QCs should cluster tightly",
        "group": "groups that truly differ should stay apart",
    }
    hopes = [aims[way.title] for way in ways if len(np.unique(way.codes)) > 1]
    return Picture(
        figure,
        f"PCA of {len(evaluation.pair.drawn):,} features, logged and autoscaled. "
        "Each point is an injection."
        + (f" After correction, {'; '.join(hopes)}." if hopes else "")
        + thinning(len(ways[0].codes) if ways else 0),
    )


def rla(evaluation: Evaluation) -> Picture:
    roles = evaluation.pair.without_blanks
    run, views = Run.of(roles), evaluation.overviews
    across = [view.rla_across for view in views]
    within = [view.rla_within for view in views if view.rla_within is not None]
    kinds = {"all injections": across}
    if within:
        kinds = {"within groups": within, "across groups": across}
    width = float(np.clip(150 / len(run.x), 0.35, 4))
    dots = style.dots(4 * len(run.x))
    bars = np.union1d(drawn(run.qcs), drawn(~run.qcs))
    with style.panels(len(kinds), 2, 0.1 + 1.9 * len(kinds), across=0.2) as (figure, rows):
        for row, (kind, sides) in zip(rows, kinds.items(), strict=True):
            span = limits(*(side / LN2 for side in sides), tail=0.1)
            for axes, quartiles, title in zip(row, sides, TITLES, strict=True):
                low, middle, high = quartiles / LN2
                axes.vlines(
                    run.x[bars], low[bars], high[bars], "#b9d7ea", linewidth=width, zorder=1
                )
                axes.axhline(0, color=style.GREY, linewidth=0.5, zorder=1)
                run.plot(axes, middle, style.BLUE, **dots)
                axes.set(ylim=span, xlabel=run.title, title=f"{title}, {kind}")
            row[0].set_ylabel("Relative log2 abundance")
            row[1].tick_params(labelleft=False)
    caption = (
        "Relative log abundance (RLA). Each bar spans the middle half of an injection's features, "
        "each taken relative to its median; the dot is their median. Bars should be short, and "
        "level around zero"
    )
    ending = " within groups; across groups, real differences may show." if within else "."
    return Picture(figure, caption + ending + key_words(roles) + thinning(len(run.x)))


def drift(evaluation: Evaluation) -> Picture:
    pair, roles = evaluation.pair, evaluation.pair.without_blanks
    chosen = noise.example_features(pair, evaluation.tables["feature_noise"])
    run, dots = Run.of(roles), style.dots(len(roles.order))
    logs = noise.log2_over_median(pair.logs(np.array([*chosen.values()])), ~pair.roles.blanks)
    height = 0.4 + 1.55 * len(chosen)
    with style.panels(len(chosen), 2, height, across=0.2, down=0.45, top=0.42) as (figure, rows):
        for at, (row, (role, feature)) in enumerate(zip(rows, chosen.items(), strict=True)):
            span = limits(logs[:, at], tail=0.15)
            for axes, y in zip(row, logs[:, at], strict=True):
                run.plot(axes, np.clip(y, *span), style.SAMPLE, clip_on=False, **dots)
                axes.set_ylim(span)
            name = style.label(pair.titles[feature], 80)
            row[0].set_title(f"{role}: {name}", fontweight="normal", fontsize=7.5)
            row[0].set_ylabel("log2(value / median)")
            row[1].tick_params(labelleft=False)
        for top, bottom, title in zip(rows[0], rows[-1], TITLES, strict=True):
            top.annotate(title, (0, 1), (0, 17), top, "offset points", weight="bold", size=8.5)
            bottom.set_xlabel(run.title)
    return Picture(
        figure,
        "Single features, chosen by how much of their variance is explained by batch and run "
        "order. "
        "Points beyond the range sit on the edge." + key_words(roles) + thinning(len(run.x)),
    )


def removed(evaluation: Evaluation) -> Picture | None:
    if evaluation.removed is None or not evaluation.pair.has_units:
        return None
    roles = evaluation.pair.without_blanks
    scores, shares = evaluation.removed.scores, evaluation.removed.shares
    run, ways = Run.of(roles), colourings(roles)
    way = next((way for way in ways if way.title == "group"), ways[0])
    with style.panels(1, 3, 2.1, right=1.25, across=0.5, left=0.5) as (figure, ((scree, *row),)):
        scree.bar(np.arange(1, len(shares) + 1), 100 * shares, color=style.AFTER)
        scree.set(title="Scree plot", xlabel="Component", ylabel="Removed variance (%)")
        scree.set_xticks([1, 4, 7, 10])
        for number, axes in enumerate(row):
            scatter(axes, run.x, scores[:, number].round(9), way)
            run.frame(axes)
            axes.set(title=f"Component {number + 1} ({shares[number]:.0%})", xlabel=run.title)
        legend(row[-1], way)
    return Picture(
        figure,
        f"What was removed: PCA of ln(before / after), coloured by {way.title}. It should follow "
        "batches, run order or single injections. If it follows the groups under study, biology "
        "was removed with it." + thinning(len(run.x)),
    )
