"""The report of process: the verdict, what each step removed, and the quality of what is left."""

from dataclasses import replace

import numpy as np

from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics.summaries import median
from peaknorm.processing import controls
from peaknorm.processing.controls import Chart
from peaknorm.processing.course import Stage
from peaknorm.processing.overview import overview
from peaknorm.processing.pipeline import CORRECTION, FAILED, LEFT_OUT, NAMED, Account
from peaknorm.processing.processed import Processed
from peaknorm.processing.qc_facts import precision, qc_facts
from peaknorm.processing.tables import kinds
from peaknorm.report import comparison, process_figures, trials
from peaknorm.report.document import (
    Block,
    Bullets,
    Document,
    KeyFigure,
    Paragraph,
    Picture,
    Section,
    Table,
    percent_cell,
    warnings_section,
)
from peaknorm.report.lookup import drift_lookup
from peaknorm.report.process_methods import methods

_MOST_ROWS, _MOST_CHARTS, _MOST_NOTES = 20, 3, 30


def process_document(processed: Processed) -> Document:
    verdict, accounts = processed.verdict, processed.accounts
    funnels, others = [], []
    for name, account in accounts.items():
        first, *rest = (
            Section(f"{name}: {title}" if name else title, _named(blocks, name))
            for title, blocks in _sections(account).items()
        )
        funnels.append(first)
        others += rest
    features, injections = processed.result.matrix.shape
    return Document(
        "Processing report",
        verdict,
        [*funnels, warnings_section(verdict), *others],
        f"The final table: {features:,} features, {injections:,} injections",
        _key_figures(accounts[""]) if "" in accounts else [],
        offers_svg=any(account.survey.settings["svg"] for account in accounts.values()),
    )


def _named(blocks: list[Block | None], assay: str) -> list[Block]:
    """Each assay's figures need file names of their own."""
    return [
        replace(one, name=f"{assay}-{one.name}") if assay and isinstance(one, Picture) else one
        for one in blocks
        if one
    ]


def _sections(account: Account) -> dict[str, list[Block | None]]:
    standards = controls.standard_charts(account.survey, account.corrected)
    references = controls.reference_charts(account.survey, account.corrected)
    notes = [*account.survey.messages.notes]
    steps = (*account.choice.result.notes[:-1], *account.course.messages.notes)
    # A step says again which columns it read, with counts that the filters have changed.
    known = {text.partition(": ")[0] for text in notes}
    notes += [text for text in steps if not known.intersection(text.split(": ")[:2])]
    return {
        "What each step removed": [process_figures.funnel(account), _steps(account)],
        "Failed injections": [_failures(account)],
        "Precision of the features": _precision(account),
        "The correction": _correction(account),
        "Outliers": _outliers(account),
        "Internal standards": _standards(account, standards),
        "Reference materials": _references(account, references),
        "Quality control facts, for a paper": [_facts(account, standards, references)],
        "Methods, for a paper": [*methods(account)],
        "Notes": [Bullets(notes[:_MOST_NOTES]) if notes else None],
    }


def _key_figures(account: Account) -> list[KeyFigure]:
    table, held = account.survey.study.matrix, account.held_out
    kept = f"{len(account.result.matrix):,} of {len(table):,}"
    figures = [KeyFigure("Features kept", kept, "feature_quality.tsv says what happened to each")]
    after = account.filters["qc_rsd_after"].values
    judged = ~np.isnan(after) & ~account.survey.roles.standards
    if held and held.folds and judged.any():
        rsds = (
            percent_cell(float(median(side[judged]))) for side in (account.qc_rsd_before, after)
        )
        note = "Median of all features before the QC filters, in QCs hidden from the method"
        figures.append(KeyFigure("RSD of held-out QCs", " → ".join(rsds), note))
    if (evaluation := account.choice.evaluation) and evaluation.trials:
        figures.append(trials.recovery_figure(evaluation.trials.standing))
    if found := account.outliers:
        number = f"{len(found.named):,} of {len(found.ids):,}"
        figures.append(
            KeyFigure(
                "Outlying samples", number, "Found by PCA. Outliers are named, but not removed"
            )
        )
    return figures


def _steps(account: Account) -> Table:
    rows = [
        [stage.title, _rule(stage, account), _outcome(stage, account)]
        for stage in account.course.stages
    ]
    group = account.group
    caption = (
        "No filter uses the samples' group labels, so none biases a later test. The limits "
        f"for detection and blanks are set by {group.source} (n = {group.size}), so a feature that "
        "only one group has can pass. No filter removes an internal standard. The command peaknorm "
        "recipe repeats the table from recipe.yaml."
    )
    return Table(["Step", "Rule", "Outcome"], rows, caption)


def _rule(stage: Stage, account: Account) -> str:
    rules = {
        FAILED: "nearly empty, or very different from the injections around it",
        CORRECTION: f"chosen by auto: {stage.rule}",
        LEFT_OUT: f"{stage.rule}; --keep changes that",
    }
    text = rules.get(stage.title, stage.rule)
    if stage.title == account.filters["blank_ratio"].title:
        text = f"median of the {account.group.size} highest samples {text}"
    return text[:1].upper() + text[1:]


def _outcome(stage: Stage, account: Account) -> str:
    if stage.skipped:
        return f"Skipped: {stage.skipped}"
    if stage.lost_features:
        return f"{counted(len(stage.lost_features), 'feature')} removed"
    if stage.title in (NAMED, FAILED, LEFT_OUT) and stage.lost_injections:
        lost = account.survey.study.matrix.columns.isin(stage.lost_injections)
        numbers = {kind: int((mask & lost).sum()) for kind, mask in kinds(account).items()}
        named = ", ".join(counted(number, kind) for kind, number in numbers.items() if number)
        return f"{named} {'left out' if stage.title == LEFT_OUT else 'removed'}"
    if stage.lost_injections:
        return f"{counted(len(stage.lost_injections), 'column')} fewer"
    return "Nothing removed"


def _failures(account: Account) -> Table | None:
    roles, ids = account.survey.roles, account.survey.study.matrix.columns
    if not len(places := np.flatnonzero(roles.failed)):
        return None
    gone = ~ids.isin(account.choice.result.matrix.columns)
    rows = [
        [
            ids[at],
            "sample" if roles.samples[at] else "QC",
            roles.batch_names[roles.batch[at]],
            roles.failures[at],
            "removed" if gone[at] else "not removed",
        ]
        for at in places[:_MOST_ROWS]
    ]
    caption = f"injection_quality.tsv has all {len(places):,}." * (len(places) > len(rows))
    return Table(["Injection", "Type", "Batch", "Why", "Outcome"], rows, caption)


def _precision(account: Account) -> list[Block | None]:
    if not (held := account.held_out):
        return []
    text = "The D-ratio is the SD of the QCs divided by that of the study samples."
    if held.folds:
        text = (
            "QCs look too precise if the correction was fitted to them. So the correction was "
            f"repeated in {counted(held.folds, 'round')}, with some QCs held out (hidden from the "
            "method by labelling them as samples), and only those count here. The first and last "
            "QC of a batch were never held out. The verdict's RSD comes from the smaller trial "
            f"that chose the method. {text}"
        )
    if held.extent:
        text += f" The run is long, so the repeat used {held.extent}, in stretches spread over it."
    return [Paragraph(precision(account)), Paragraph(text), process_figures.qc_filters(account)]


def _correction(account: Account) -> list[Block | None]:
    choice = account.choice
    blocks: list[Block | None] = [Paragraph(f"{choice.headline} {choice.explanation}")]
    if choice.comparison:
        blocks.append(comparison.ranking_table(choice.comparison))
    if evaluation := choice.evaluation:
        tried = evaluation.trials
        blocks += [
            trials.recovery_table(tried.standing) if tried else None,
            drift_lookup(evaluation),
        ]
    found = overview(account)
    return [*blocks, process_figures.pca(account, found) if found else None]


def _outliers(account: Account) -> list[Block | None]:
    if not (found := account.outliers):
        return [Paragraph("The table is too small for a PCA model, so no outliers were sought.")]
    text = "No study sample is beyond the limits."
    if names := found.named:
        text = (
            "Study samples beyond a limit, the furthest first: "
            f"{listed(map(quoted, names), _MOST_ROWS)}. None was removed, since an outlier may be "
            "real biology. Look at their raw data, and remove one that proves faulty with "
            "--drop-injections."
        )
    return [Paragraph(text), process_figures.outliers(found)]


def _standards(account: Account, charts: list[Chart]) -> list[Block | None]:
    if not charts:
        return []
    subject = "Control charts of the standards"
    subject += ": all together, then the most variable." if len(charts) > _MOST_CHARTS else "."
    picture = process_figures.control_charts(account, charts[:_MOST_CHARTS], subject)
    return [replace(picture, name="standards"), _chart_table(charts, "Standard", "RSD")]


def _references(account: Account, charts: list[Chart]) -> list[Block | None]:
    if not charts:
        return []
    subject = (
        "Control charts of each material that was injected many times: its median feature. The "
        "correction may have used these injections, so they are not an independent test of it."
    )
    picture = process_figures.control_charts(account, charts, subject)
    return [replace(picture, name="references"), _chart_table(charts, "Material", "Median RSD")]


def _chart_table(charts: list[Chart], subject: str, metric: str) -> Table:
    rows = [
        [one.name, f"{len(one.injections):,}", *map(percent_cell, one.rsds), *map(str, one.beyond)]
        for one in charts[:_MOST_ROWS]
    ]
    header = [subject, "Injections", f"{metric} before", "After", "Beyond 3 SDs before", "After"]
    caption = f"The {len(rows) - 1} most variable of {len(charts) - 1:,} are shown."
    return Table(header, rows, caption * (len(charts) > len(rows)), numeric=range(1, 6))


def _facts(account: Account, standards: list[Chart], references: list[Chart]) -> Table:
    rows = [[one.topic, one.found, one.to_add] for one in qc_facts(account, standards, references)]
    caption = (
        "The topics follow the mQACC's guidance on reporting (Kirwan et al. 2022, Metabolomics 18, "
        "70, doi:10.1007/s11306-022-01926-3), and do not replace its template. A peak table also "
        "says nothing of the instrument, its calibration and maintenance, the peak picking, or how "
        "compounds were identified."
    )
    return Table(["Topic", "What the table shows", "What you need to add"], rows, caption)
