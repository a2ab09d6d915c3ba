"""The report of an evaluation: the verdict, the few metrics behind it, then the evidence."""

import numpy as np

from peaknorm.evaluation import table_checks
from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.evaluation.leakage import FITTED, INDEPENDENT, MAYBE_FITTED
from peaknorm.evaluation.metrics import METRICS, shown
from peaknorm.evaluation.noise import harmed_features
from peaknorm.messages import counted, listed, quoted
from peaknorm.report import biology_figures, noise_figures, trials
from peaknorm.report.document import (
    WARNINGS,
    Block,
    Bullets,
    Document,
    KeyFigure,
    Paragraph,
    Section,
    Table,
)
from peaknorm.report.lookup import drift_lookup
from peaknorm.report.methods import methods
from peaknorm.trials import judging

PROCEDURE = "How the correction was tested"
_MOST_COMPARISONS, _MOST_MESSAGES, _MOST_CONTROLS = 3, 30, 15
_BASES = {
    FITTED: " Fitted: the correction was given the data behind this metric, so a gain is expected.",
    MAYBE_FITTED: " Maybe fitted: there is no record of what the correction was given.",
}


def document_of(evaluation: Evaluation) -> Document:
    pair, steps, tried = evaluation.pair, evaluation.leakage.steps, evaluation.trials
    size = f"{len(pair.rows):,} features, {len(pair.places):,} injections"
    if len(pair.without_blanks.batch_names) > 1:
        size += f", {len(pair.without_blanks.batch_names)} batches"
    how = "No correction" if evaluation.leakage.recorded else "A correction with no record"
    names = " → ".join(step.get("name", step["method"]) for step in steps)
    others = [] if evaluation.is_unchanged else judging.gravest_first(evaluation.findings[2])
    sections: dict[str, list[Block | None]] = {
        WARNINGS: [Paragraph(text, "warning") for text in _messages(evaluation, "warnings")],
        "Other findings": [Bullets([finding.text for finding in others]) if others else None],
        "Noise removed": [
            _metrics(evaluation, "noise", "RSDs, ratios and shares are the median over features."),
            noise_figures.rsd_distribution(evaluation),
        ],
        "Biology kept": _biology(evaluation),
        "The whole table": [
            noise_figures.pca(evaluation),
            noise_figures.rla(evaluation),
            biology_figures.heatmap(evaluation),
        ],
        "Single features": [
            noise_figures.drift(evaluation),
            _harmed(evaluation),
            drift_lookup(evaluation),
        ],
        "What was removed": [noise_figures.removed(evaluation)],
        "Methods, for a paper": [*methods(evaluation)],
        PROCEDURE: [Bullets(trials.procedure(tried.holdout)) if tried else None],
        "Notes": [Bullets(notes) if (notes := _messages(evaluation, "notes")) else None],
    }
    return Document(
        "Normalization report",
        evaluation.verdict,
        [Section(title, [b for b in blocks if b]) for title, blocks in sections.items()],
        f"{names or how} · {size}",
        key_figures(evaluation),
    )


def key_figures(evaluation: Evaluation) -> list[KeyFigure]:
    """Noise, from the best evidence and from the fitted QCs; then biology."""
    table, figures = evaluation.metrics, []

    def add(name: str, note: str, muted: bool = False) -> None:
        before, after = (shown(name, value) for value in evaluation.figures(name))
        figures.append(KeyFigure(str(table.loc[name, "title"]), f"{before} → {after}", note, muted))

    best = [*table_checks.noise_evidence(evaluation)][:1]
    for name in best:
        add(name, "Noise, by a metric that the correction was not fitted to")
    for name in ("pool_rsd", "replicate_rsd"):
        if (basis := table["basis"].get(name, INDEPENDENT)) != INDEPENDENT:
            how = "Fitted" if basis == FITTED else "May be fitted"
            add(name, f"{how}, so not evidence", muted=True)
            break
    left = [name for name in ("batch_variance", "drift_variance") if name in table.index]
    if left and left[0] not in best:
        add(left[0], "In the study samples")
    subjects = {
        "spread_kept": "Of the differences between neighbouring samples",
        "effects_kept": "Of the size of the design's effects",
    }
    if evaluation.trials:
        figures.append(trials.recovery_figure(evaluation.trials.standing))
    elif recoveries := evaluation.group_differences:
        worst = max(recoveries, key=lambda one: abs(one.share - 1))
        note = f"Of the clear differences {worst.arrangement.where}"
        figures.append(KeyFigure("Biology kept", f"{worst.share:z.0%}", note))
    elif kept := table_checks.kept(evaluation):
        name = min(kept, key=kept.__getitem__)
        figures.append(KeyFigure("Biology kept", shown(name, kept[name]), subjects[name]))
    elif not np.isnan(share := evaluation.figures("variation_kept")[1]):
        note = "Of the differences between samples, noise included"
        figures.append(KeyFigure("Variation kept", shown("variation_kept", share), note))
    else:
        figures.append(KeyFigure("Biology kept", "unknown", "It cannot be measured here", True))
    return figures


def _metrics(evaluation: Evaluation, family: str, caption: str) -> Table | None:
    table = evaluation.metrics[evaluation.metrics["family"] == family]
    rows = [
        [
            row["title"],
            *(shown(str(name), row[side]) for side in ("before", "after")),
            {"near 1": "near 100%", "either": "neither"}.get(row["better"], row["better"]),
            row["basis"] if METRICS[str(name)].sources or name == "held_out_rsd" else "",
        ]
        for name, row in table.iterrows()
    ]
    caption += "".join(text for basis, text in _BASES.items() if (table["basis"] == basis).any())
    subject = "NOREVA criterion" if family == "noreva" else "Metric"
    header = [subject, "Before", "After", "Better is", "Evidence"]
    return Table(header, rows, caption, numeric=(1, 2)) if rows else None


def _biology(evaluation: Evaluation) -> list[Block | None]:
    biology = evaluation.biology
    caption = (
        "Measured between neighbouring samples of a batch, where drift has little effect. Biology "
        "that itself follows the batches or the run order cannot be seen this way, and "
        "removing differences in dilution lowers the share."
    )
    if biology.comparisons:
        caption = f"Tests are of the column {quoted(biology.comparisons[0].column)}."
        caption += " Rank 1 has the smallest p-value."
    tried = evaluation.trials
    blocks: list[Block | None] = [
        trials.recovery_table(tried.standing) if tried else None,
        _metrics(evaluation, "biology", caption),
    ]
    if "design" not in evaluation.pair.roles.found:
        blocks.append(
            Paragraph(
                "No groups were named. With --design, such as --design class, this section also "
                "tests each feature, and checks that known differences survive."
            )
        )
    for comparison in biology.comparisons[:_MOST_COMPARISONS]:
        blocks.append(biology_figures.tests(evaluation, comparison))
    noreva = "Markers are chosen in one half of the samples, and tested in the other."
    if evaluation.pair.roles.subjects:
        noreva += " Each subject stays in one half."
    return [
        *blocks,
        _positive_controls(evaluation),
        biology_figures.fold_changes(evaluation),
        _metrics(evaluation, "noreva", noreva),
    ]


def _positive_controls(evaluation: Evaluation) -> Table | None:
    places = np.flatnonzero(evaluation.biology.positives)
    if not evaluation.biology.comparisons or not len(places):
        return None
    tests = evaluation.tables["feature_tests"]
    columns = tests[["rank_before", "rank_after", "p_before", "p_after"]].to_numpy()
    rows = [
        [evaluation.pair.titles[at], *map(format, columns[at], ("g", "g", ".2g", ".2g"))]
        for at in places[:_MOST_CONTROLS]
    ]
    header = ["Positive control", "Rank before", "Rank after", "p before", "p after"]
    caption = (
        f"{len(rows)} of {counted(len(places), 'positive control')}, among "
        f"{len(evaluation.pair.rows):,} features. They should rank near the top."
    )
    return Table(header, rows, caption, numeric=(1, 2, 3, 4))


def _harmed(evaluation: Evaluation) -> Paragraph | None:
    if (worst := harmed_features(evaluation.tables["feature_noise"])).empty:
        return None
    return Paragraph(
        "These features vary clearly more with batch or run order than before, worst first: "
        f"{listed(map(quoted, worst), 20)}. The command peaknorm "
        "evaluate marks all of them as harmed in feature_noise.tsv."
    )


def _messages(evaluation: Evaluation, kind: str) -> list[str]:
    """Those of the correction's steps, then those of the evaluation, each once."""
    own = evaluation.warnings if kind == "warnings" else evaluation.notes
    texts: dict[str, str] = {}
    for step in evaluation.leakage.steps:
        for text in step.get(kind, ()):
            texts.setdefault(text, f"{step['method']}: {text}")
    lines = [*(texts | {text: text for text in own}).values()]
    rest = [f"And {len(lines) - _MOST_MESSAGES} more."] if len(lines) > _MOST_MESSAGES else []
    return lines[:_MOST_MESSAGES] + rest
