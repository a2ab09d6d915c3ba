"""The facts about quality control that a paper should report, as far as a peak table tells them.

The topics follow the guidance of the mQACC (Kirwan et al. 2022, doi:10.1007/s11306-022-01926-3).
"""

from dataclasses import dataclass

import numpy as np

from peaknorm.messages import counted, listed, percent, quoted
from peaknorm.numerics import Floats, Mask
from peaknorm.numerics.summaries import count, median
from peaknorm.processing.controls import Chart
from peaknorm.processing.pipeline import Account
from peaknorm.processing.tables import kinds
from peaknorm.processing.verdict import removed
from peaknorm.roles import columns

_NONE = "None in the table."


@dataclass(frozen=True)
class Fact:
    topic: str
    found: str
    to_add: str = ""  # what no table can tell


def qc_facts(account: Account, standards: list[Chart], references: list[Chart]) -> list[Fact]:
    masks = kinds(account)
    return [
        Fact("Study and batches", _study(account), "The matrix, its storage and its preparation."),
        Fact("Run order", _order(account), "How the order was randomized."),
        Fact(
            "Pooled QCs",
            _qcs(account, masks["pooled QC"]),
            "What was pooled, and whether before or after extraction; storage and thawing.",
        ),
        Fact(
            "System suitability",
            _others(account, masks["other injection"]),
            "Conditioning injections; the test mixture, its acceptance limits and its results.",
        ),
        Fact(
            "Blanks",
            _blanks(account, masks["blank"]),
            "Their kind (solvent or process) and preparation; any check for carry-over.",
        ),
        Fact(
            "Internal standards",
            _standards(account, standards),
            "Identity, amount and when added; stability of mass and retention time.",
        ),
        Fact("Reference materials", _references(references), "Source, lot and certified values."),
        Fact(
            "Dilution series", _series(account, masks["dilution series injection"]), "The diluent."
        ),
        Fact("Acceptance criteria", _criteria(account), "Whether they were set before the study."),
        Fact("Precision", precision(account) or "It could not be measured on QCs."),
        Fact("Exclusions", removed(account), "Samples that were rerun, or never exported."),
    ]


def precision(account: Account) -> str:
    """Of all features that were corrected: those that passed a limit are bound to look good."""
    if not (held := account.held_out):
        return ""
    rsds, ratios = (account.filters[name].values for name in ("qc_rsd_after", "d_ratio"))
    judged = ~np.isnan(rsds) & ~account.survey.roles.standards
    kept = judged & account.survey.study.matrix.index.isin(account.result.matrix.index)
    if not kept.any():
        return ""
    change = f"{_median(rsds, judged)}"
    if held.folds:
        change = f"{_median(account.qc_rsd_before, judged)} before and {change} after correction"
    return (
        f"In {len(held.injections):,} {'held-out ' * bool(held.folds)}QCs, the median RSD of "
        f"{counted(int(judged.sum()), 'feature')} was {change}. The {kept.sum():,} "
        f"of them that were kept had a median RSD of {_median(rsds, kept)} and a median D-ratio of "
        f"{_median(ratios, kept)}."
    )


def _median(values: Floats, among: Mask) -> str:
    return _shown(float(median(values[among])))


def _shown(share: float) -> str:
    return "unknown" if np.isnan(share) else percent(share)


def _study(account: Account) -> str:
    roles, samples = account.survey.roles, kinds(account)["study sample"]
    text = f"{counted(int(samples.sum()), 'study sample')} among {len(samples):,} injections"
    sizes = np.unique(roles.batch[~roles.blanks], return_counts=True)[1]
    if len(sizes) < 2:
        return (
            f"{text}, in one batch." if "batch" in roles.found else f"{text}. No batches are given."
        )
    return f"{text}, in {len(sizes):,} batches of {_range(sizes)} injections without the blanks."


def _range(numbers: np.ndarray) -> str:
    low, high = int(numbers.min()), int(numbers.max())
    return str(low) if low == high else f"{low} to {high}"


def _order(account: Account) -> str:
    survey = account.survey
    text = f"The run order is {'given' if 'order' in survey.roles.found else 'not given'}."
    if following := [quoted(one.name) for one in survey.layouts if one.along]:
        return (
            f"{text} These columns are not spread evenly over the batches or the run: "
            f"{listed(following)}."
        )
    if survey.layouts and survey.roles.found & {"order", "batch"}:
        names = listed(quoted(one.name) for one in survey.layouts)
        return f"{text} There is no sign that these columns follow the batches or the run: {names}."
    return text


def _qcs(account: Account, qcs: Mask) -> str:
    roles = account.survey.roles
    if not qcs.any():
        return _NONE
    text = f"{counted(int(qcs.sum()), 'injection')}, {percent(float(qcs.mean()))} of the run"
    batches = np.unique(roles.batch[roles.samples])
    if len(batches) > 1:
        text += f"; {_range(np.bincount(roles.batch, qcs)[batches])} in a batch"
    if "order" in roles.found:
        queue = np.lexsort((roles.order, roles.batch))
        at = np.flatnonzero(qcs[queue])
        between = np.diff(np.cumsum(roles.samples[queue])[at])
        between = between[(np.diff(roles.batch[queue][at]) == 0) & (between > 0)]
        if len(between):
            text += (
                f"; typically {np.median(between):.0f} and at most {between.max()} samples "
                "between two QCs"
            )
    failed = int(account.survey.failed_pools.sum())
    return f"{text}." + (f" {failed} failed." if failed else "")


def _others(account: Account, others: Mask) -> str:
    if not others.any():
        return _NONE
    labels = columns.labels(account.survey.study.samples[account.survey.columns["type_column"]])
    names = listed(map(quoted, sorted({str(labels[at]) for at in np.flatnonzero(others)})))
    return f"{counted(int(others.sum()), 'injection')} of type {names}, used in no metric."


def _blanks(account: Account, blanks: Mask) -> str:
    if not blanks.any():
        return _NONE
    criterion, text = account.filters["blank_ratio"], counted(int(blanks.sum()), "injection")
    if criterion.skipped or not criterion.is_on:
        return f"{text}, not used as a filter" + (
            f": {criterion.skipped}." if criterion.skipped else "."
        )
    return f"{text}. Features {criterion.rule}: {criterion.failed.sum():,}."


def _standards(account: Account, charts: list[Chart]) -> str:
    if not (number := int(account.survey.roles.standards.sum())):
        return "None is marked in the feature table."
    if not charts:
        return f"{number}, with too few values for an RSD."
    return (
        f"{number}. Their median RSD in samples and QCs, as measured: {_shown(charts[0].rsds[0])}."
    )


def _references(charts: list[Chart]) -> str:
    parts = [
        f"{quoted(one.name)}, {len(one.injections)} injections: median RSD {_shown(one.rsds[0])} "
        f"as measured and {_shown(one.rsds[1])} after correction."
        for one in charts
    ]
    return " ".join(parts) or "None was injected 3 times or more."


def _series(account: Account, series: Mask) -> str:
    if not series.any():
        return _NONE
    strengths, r = account.survey.roles.dilution[series], account.filters["linearity"].values
    text = (
        f"{counted(int(series.sum()), 'injection')} at {strengths.min():.0%} to "
        f"{strengths.max():.0%} of the QC's strength."
    )
    if count(r := r[~account.survey.roles.standards]):
        text += (
            f" The median correlation with strength is {median(r):.2f}; it is under 0.7 in "
            f"{(r < 0.7).sum():,} of {counted(int(count(r)), 'feature')}."
        )
    return text


def _criteria(account: Account) -> str:
    rules = [one.rule for one in account.filters.values() if one.is_on and not one.skipped]
    return f"A feature was removed if: {'; '.join(rules)}." if rules else "No filter was applied."
