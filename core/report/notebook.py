"""How a study and each result show in a notebook: the verdict first, then a short summary.

Nothing here draws a figure or reads a whole matrix, and every list and table has a limit.
"""

from collections.abc import Mapping
from functools import singledispatch
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data.model import Model
from peaknorm.data.study import Study
from peaknorm.data.verdict import Verdict
from peaknorm.evaluation import metrics
from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.inspection.advice import answer_in_words
from peaknorm.inspection.facts import Inspection
from peaknorm.manifests.manifest import CATEGORIES
from peaknorm.manifests.registry import Methods
from peaknorm.messages import counted, listed, quoted
from peaknorm.processing.pipeline import Account
from peaknorm.processing.processed import Processed
from peaknorm.report import notebook_html as html
from peaknorm.report.document import percent_cell
from peaknorm.selection.auto import Choice
from peaknorm.selection.compare import Comparison

_CORNER = (5, 6)  # the features and injections of a matrix that are shown
_MOST_ROWS, _MOST_NAMES, _MOST_ASSAYS = 10, 12, 4
_FIGURES = "`.figure_names` lists the figures, and `.write(folder)` saves the full report."


@singledispatch
def as_html(shown: object) -> str:
    raise TypeError(f"A {type(shown).__name__} has no display.")


def _size(features: int, injections: int) -> str:
    sizes = counted(features, "feature"), counted(injections, "injection")
    return " \N{MULTIPLICATION SIGN} ".join(sizes)


def _names(names: Any) -> str:
    return listed((str(name)[:30] for name in names), _MOST_NAMES) or "none"


@as_html.register
def _verdict(verdict: Verdict) -> str:
    return html.card(html.verdict(verdict))


@as_html.register
def _study(study: Study) -> str:
    try:
        return html.card(*_about_study(study))
    except Exception as error:  # its tables may be in any state between two edits
        return html.card(html.line("Study:", f"It cannot be shown as it stands: {error}"))


def _about_study(study: Study) -> list[str]:
    matrix = study.matrix
    steps = [step["method"] for step in study.provenance]
    after = f", after {listed(steps, _MOST_NAMES)}" if steps else ""
    corner = matrix.iloc[: _CORNER[0], : _CORNER[1]]
    more = ["…"] * (matrix.shape[1] > corner.shape[1])
    rows = [[name, *map(_cell, cells), *more] for name, *cells in corner.itertuples(name=None)]
    rows += [["…", *[""] * (corner.shape[1] + len(more))]] * (len(matrix) > len(corner))
    return [
        html.verdict(study.verdict) if study.verdict else "",
        html.line("Study:", f"{_size(*matrix.shape)}, {study.scale} scale{after}"),
        _unmatched(matrix.columns, study.samples.index, "injection", "samples"),
        _unmatched(matrix.index, study.features.index, "feature", "features"),
        html.table(["", *corner.columns, *more], rows, width=24),
        html.line("Sample columns:", _names(study.samples.columns)),
        html.line("Feature columns:", _names(study.features.columns)),
        html.line("Extra tables:", _names(study.tables)) if study.tables else "",
        "" if study.verdict else html.warnings(study.warnings),
        html.folded(counted(len(study.notes), "note"), html.bullets(study.notes)),
    ]


def _cell(value: object) -> str:
    if not isinstance(value, float | np.floating):
        return str(value)
    form = ",.0f" if 1000 <= abs(float(value)) < 1e12 else ".4g"
    return format(value, form).replace("nan", "NaN")


def _unmatched(ids: pd.Index, described: pd.Index, noun: str, table: str) -> str:
    if (
        ids.equals(described)
        or not (lost := ids[~ids.to_flat_index().isin(described.to_flat_index())]).size
    ):
        return ""
    words = f"{table} has no row for {counted(len(lost), noun)}, such as {quoted(lost[0])}."
    return html.line("The tables disagree:", words)


@as_html.register
def _model(model: Model) -> str:
    given = model.about["parameters"].items()
    settings = [f"{name} = {value}" for name, value in given if value is not None]
    return html.card(
        html.line("Saved model", f"of {model.method}, {counted(len(model.features), 'feature')}"),
        html.line("Settings:", listed(settings, _MOST_NAMES)) if settings else "",
        html.line("Features:", _names(model.features)),
        html.remark("Use it with `peaknorm.apply(model, study)`, or store it with `.save(path)`."),
    )


@as_html.register
def _methods(methods: Methods) -> str:
    pieces = [html.line(f"{counted(len(methods), 'method')}.", "Open a group to read about them.")]
    for category, title in CATEGORIES.items():
        own = [one for one in methods.values() if one.category == category]
        rows = [[one.id, one.name, one.summary] for one in own]
        table = html.table(["Id", "Name", "What it does"], rows, left=range(3), width=300)
        pieces.append(html.folded(f"{title}: {listed((one.id for one in own), 30)}", table))
    return html.card(*pieces)


@as_html.register
def _inspection(inspection: Inspection) -> str:
    facts = inspection.facts
    study, advice, batches = facts["study"], facts["advice"], facts["batches"]
    kinds = {"samples": "study sample", "pools": "QC", "blanks": "blank"}
    counts = ", ".join(counted(study[key], noun) for key, noun in kinds.items())
    rows = [
        [
            one["name"],
            one["samples"],
            one["pools"],
            percent_cell(one["pool_rsd"]),
            percent_cell(one["gaps"]),
        ]
        for one in batches[:_MOST_ROWS]
    ]
    failed = [one["id"] for one in facts["failed_injections"]]
    return html.card(
        html.line("Inspection:", f"{_size(study['features'], study['injections'])}: {counts}"),
        html.warnings(facts["warnings"]) or html.line("No warnings."),
        html.line(*_advice(advice["start"])),
        html.folded("More advice", "".join(html.line(*_advice(one)) for one in advice["steps"])),
        html.table(["Batch", "Samples", "QCs", "Median QC RSD", "Missing values"], rows),
        _first(len(rows), len(batches), "batches"),
        html.line("Failed injections:", _names(failed)),
        html.remark("`print` gives the whole inspection, and `.effects` has each feature."),
    )


def _advice(step: Mapping[str, Any]) -> tuple[str, str]:
    question = step["question"] if step["question"].endswith("?") else f"{step['question']}:"
    methods = f" Methods: {listed(step['methods'], _MOST_NAMES)}." if step["methods"] else ""
    return question, f"{answer_in_words(step['answer'])}. {step['reason']}{methods}"


def _first(shown: int, total: int, things: str) -> str:
    return html.remark(f"{shown} of the {total:,} {things} are shown.") if total > shown else ""


@as_html.register
def _evaluation(evaluation: Evaluation) -> str:
    rows = [
        [
            row["title"],
            *(metrics.shown(str(name), row[side]) for side in ("before", "after")),
            {"near 1": "near 100%", "either": "neither"}.get(row["better"], row["better"]),
            row["basis"] if metrics.METRICS[str(name)].sources or name == "held_out_rsd" else "",
        ]
        for name, row in evaluation.metrics.iterrows()
    ]
    table = html.table(["Metric", "Before", "After", "Better is", "Evidence"], rows, (0, 3, 4), 90)
    table += html.remark(
        "A fitted metric uses data that the correction was given, so a gain is expected."
    )
    return html.card(
        html.verdict(evaluation.verdict),
        html.folded(f"{counted(len(rows), 'metric')}, before and after", table),
        html.remark(_FIGURES),
    )


@as_html.register
def _comparison(comparison: Comparison) -> str:
    return html.card(html.verdict(comparison.verdict), _ranking(comparison), html.remark(_FIGURES))


def _ranking(comparison: Comparison) -> str:
    """The first places, and no correction wherever it stands."""
    ranked = comparison.ranked
    rows = [
        [
            place,
            one.name + (" ✕" if one.faults else ""),
            f"{one.score:.3f}",
            ranked.tied_ranks(one),
            percent_cell(one.measurement.held_rsd),
            percent_cell(one.worst_recovery()),
        ]
        for place, one in comparison.shown
        if place <= _MOST_ROWS or not one.chain
    ]
    header = ["Rank", "Method", "Score", "Ties with", "RSD", "Fold-change recovery"]
    key = f"A lower score is better. RSD is the median in {comparison.holdout.scored_on}."
    key += " Recovery is that of the worst trial that counts for the verdict."
    if any(str(row[1]).endswith("✕") for row in rows):
        key += " ✕ marks a method that erases or distorts biology."
    first = _first(len(rows), len(ranked.standings), "candidates")
    return html.table(header, rows, left=(1,), width=90) + html.remark(key) + first


@as_html.register
def _choice(choice: Choice) -> str:
    pieces, parts = [html.verdict(choice.verdict)], choice.by_assay or {"": choice}
    for name, one in [*parts.items()][:_MOST_ASSAYS]:
        pieces.append(html.line(f"Assay {name}: " * bool(name) + one.headline, one.explanation))
        pieces.append(html.folded("Ranking", _ranking(one.comparison)) if one.comparison else "")
    pieces.append(_first(_MOST_ASSAYS, len(parts), "assays"))
    return html.card(*pieces, html.remark(f"`.result` is the corrected study. {_FIGURES}"))


@as_html.register
def _processed(processed: Processed) -> str:
    pieces = [html.verdict(processed.verdict)]
    for name, account in [*processed.accounts.items()][:_MOST_ASSAYS]:
        pieces += [html.line(f"Assay {name}") if name else "", _steps(account)]
    pieces.append(_first(_MOST_ASSAYS, len(processed.accounts), "assays"))
    return html.card(*pieces, html.remark(f"`.result` is the final study. {_FIGURES}"))


def _steps(account: Account) -> str:
    rows = [["As read", *(f"{size:,}" for size in account.survey.study.matrix.shape), ""]]
    for stage in account.course.stages:
        skipped = f"Skipped: {stage.skipped}" if stage.skipped else ""
        rows.append([stage.title, f"{stage.features:,}", f"{stage.injections:,}", skipped])
    return html.table(["Step", "Features left", "Injections left", ""], rows, (0, 3), 120)
