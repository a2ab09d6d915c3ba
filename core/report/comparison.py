"""The report of a comparison: the ranking, why methods failed, and which findings hold."""

from collections.abc import Sequence

import numpy as np

from peaknorm.messages import counted, listed, quoted
from peaknorm.report import comparison_figures, trials
from peaknorm.report.document import (
    Block,
    Bullets,
    Document,
    KeyFigure,
    Paragraph,
    Section,
    Table,
    warnings_section,
)
from peaknorm.selection.compare import Comparison
from peaknorm.selection.findings import HOLDS, SIGNIFICANT, top_methods
from peaknorm.trials.ranking import LAYOUT_COLUMNS, Standing
from peaknorm.trials.setups import name_of

_MOST_FINDINGS = 25
_MOST_NAMED = 4  # workflows that are not ranked for one reason


def comparison_document(comparison: Comparison) -> Document:
    ranked, study = comparison.ranked, comparison.survey.study
    features, injections = study.matrix.shape
    sections = [
        warnings_section(comparison.verdict),
        Section("Ranking", [*comparison_figures.ranking(comparison), ranking_table(comparison)]),
        Section("The stages", _stages(comparison)),
        Section("Fold-change recovery", [recovery_table(comparison)]),
        Section("What the checks found", remarks(ranked.standings[: comparison.most_shown])),
        Section("Which findings hold", _findings(comparison)),
        Section("Not ranked", not_ranked(comparison)),
        trials.judged(comparison.holdout),
        Section("Notes", [Bullets([*dict.fromkeys([*study.notes, *comparison.notes])])]),
    ]
    subtitle = (
        f"{counted(len(ranked.standings), 'candidate')} · {features:,} features, "
        f"{injections:,} injections"
    )
    title = "Comparison of methods"
    if comparison.scan:
        title = "Comparison of workflows"
        subtitle = subtitle.replace("candidate", "distinct result")
        subtitle = f"{counted(comparison.scan.size, 'workflow')} · {subtitle}"
    return Document(title, comparison.verdict, sections, subtitle, _key_figures(comparison))


def _percent(share: float, digits: int = 1) -> str:
    return "" if np.isnan(share) else f"{share:z.{digits}%}"


def _key_figures(comparison: Comparison) -> list[KeyFigure]:
    best, raw = comparison.ranked.standings[0], comparison.ranked.uncorrected
    before, after = raw.measurement, best.measurement
    change = f"{_percent(before.held_rsd)} → {_percent(after.held_rsd)}"
    label, note = f"RSD of {comparison.holdout.scored_on}", f"Uncorrected, and after {best.name}"
    figures = [KeyFigure(label, change, note), trials.recovery_figure(best)]
    if not np.isnan(after.fitted_qc_rsd):
        change = f"{_percent(before.fitted_qc_rsd)} → {_percent(after.fitted_qc_rsd)}"
        figures.append(
            KeyFigure(
                "RSD of fitted QCs", change, "Not hidden from the method, so not evidence", True
            )
        )
    return figures


def ranking_table(comparison: Comparison) -> Table:
    ranked, rows = comparison.ranked, []
    has_qcs = not np.isnan(ranked.uncorrected.measurement.fitted_qc_rsd)
    header = ["Rank", "Method", "Score", "95% interval", "Ties with", "Noise", "RSD"]
    header += ["Fitted QCs' RSD"] if has_qcs else []
    header += ["Same result"] if comparison.scan else []
    for place, standing in comparison.shown:
        found, (low, high) = standing.measurement, ranked.interval(standing)
        name = standing.name + (" ✕" if standing.faults else "")
        score = [f"{standing.score:.3f}", f"{low:.2f} to {high:.2f}", ranked.tied_ranks(standing)]
        rsds = [found.held_rsd, found.fitted_qc_rsd] if has_qcs else [found.held_rsd]
        rows.append([str(place), name, *score, f"{standing.noise:.3f}", *map(_percent, rsds)])
        if comparison.scan:
            rows[-1].append(str(len(comparison.scan.same[standing.chain]) or ""))
    caption = (
        f"A lower score is better. RSD is the median over features, in "
        f"{comparison.holdout.scored_on}. Two methods can differ although their intervals overlap, "
        "since both were judged on the same injections. ✕ marks a method that erases or distorts "
        "biology."
    )
    if has_qcs:
        caption += " Fitted QCs were not hidden from the method, so their RSD is not evidence."
    if comparison.scan:
        caption += (
            " 'Same result' counts the other workflows that give the same measured values once the "
            f"scale is undone. The intervals hold for all {len(ranked.standings)} results at once. "
            "ranking.tsv lists every workflow."
        )
    return Table(header, rows, caption, numeric=[0, *range(2, len(header))])


def _stages(comparison: Comparison) -> list[Block]:
    """The best that a scan reached with each step."""
    if not comparison.scan:
        return []
    ranked, rows = comparison.ranking[comparison.ranking["status"] == "ranked"], []
    for stage, steps in comparison.scan.stages.items():
        for step in steps:
            own = ranked[ranked[stage] == step]
            best = [str(own["rank"].iloc[0]), f"{own['score'].iloc[0]:.3f}"] if len(own) else []
            middle = [f"{own['score'].median():.3f}"] if len(own) else ["", "", ""]
            title = stage.capitalize() if step == steps[0] else ""
            rows.append([title, step, str(len(own)), *best, *middle])
    header = ["Stage", "Step", "Workflows ranked", "Best rank", "Its score", "Median score"]
    caption = (
        "Only measured values are scored, on the log scale. So the ranking does not say which "
        "imputation is nearest the truth, or which transform suits your statistics."
    )
    return [Table(header, rows, caption, numeric=[2, 3, 4, 5])]


def recovery_table(comparison: Comparison) -> Table:
    """Every candidate in every kind of trial."""
    standings = comparison.ranked.standings
    tried = {one.kind for one in comparison.holdout.arrangements}
    kinds = ["random", *(kind for kind in LAYOUT_COLUMNS if kind in tried)]
    rows = [
        [str(place), one.name, *(_percent(one.worst_recovery(kind), 0) for kind in kinds)]
        for place, one in comparison.shown
    ]
    where = "; ".join(one.where for one in comparison.holdout.arrangements)
    caption = (
        "Fold-change recovery is the share of a planted change that was kept. It was planted in "
        f"random samples; {where}"
    )
    caption = (
        f"{caption.removesuffix('; ')}. If several design columns were tried, the worst is shown."
    )
    for one in comparison.holdout.arrangements:
        if one.excuse:
            caption += f" The trial {one.where} does not count, since {one.excuse}."
    if not all(one.is_fully_tried for one in standings):
        caption += " A method that could not be chosen anyway was tried in random samples only."
    header = ["Rank", "Method", *(kind.capitalize() for kind in kinds)]
    return Table(header, rows, caption, numeric=[0, *range(2, len(header))])


def remarks(standings: Sequence[Standing]) -> list[Block]:
    rows = [
        [str(place), standing.name, " ".join(standing.faults + standing.risks + standing.remarks)]
        for place, standing in enumerate(standings, 1)
        if standing.faults or standing.risks or standing.remarks
    ]
    return [Table(["Rank", "Method", "What was found"], rows, numeric=[0])] if rows else []


def not_ranked(comparison: Comparison) -> list[Block]:
    rows = []
    for status, reasons in comparison.ranked.unranked(comparison.left_out).items():
        alike: dict[str, list[str]] = {}
        for chain, reason in reasons.items():
            # Without the method's name, the same reason serves several.
            if reason.startswith(own := f"{name_of(chain)} "):
                reason = f"It {reason.removeprefix(own)}"
            alike.setdefault(reason, []).append(name_of(chain))
        for reason, names in alike.items():
            most = _MOST_NAMED if comparison.scan else len(names)
            rows.append([listed(names, most), status, reason])
    return [Table(["Method", "Status", "Why"], rows)] if rows else []


def _findings(comparison: Comparison) -> list[Block]:
    design, top = comparison.survey.columns.get("design"), top_methods(comparison.ranked)
    if not design:
        return [Paragraph("Name the groups with --design, to see which of their differences hold.")]
    if not top:
        return [Paragraph("No reliable correction could be tested, so no findings are compared.")]
    table = comparison.findings
    text = (
        f"Each feature was tested for {quoted(design[0])} in a linear model, at q < {SIGNIFICANT}, "
        f"after each of the best reliable corrections: {listed((m.name for m in top), 30)}."
    )
    text = f"{text} {comparison.test_used}".strip()
    if table.empty:
        return [Paragraph(f"{text} No feature differs with any of them.")]
    tally = [f"{(table['holds'] == level).sum()} {level}" for level in HOLDS]
    return [
        Paragraph(f"{text} Features that differ: {', '.join(tally)}. findings.tsv lists them."),
        comparison_figures.findings(table, _MOST_FINDINGS),
    ]
