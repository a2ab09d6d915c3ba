"""Every metric that an evaluation can give: its name, its direction and what it rests on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from peaknorm.data.ids import index_of
from peaknorm.evaluation.leakage import Leakage
from peaknorm.messages import percent

Found = dict[str, Sequence[float]]
"""Before and after, by metric."""


@dataclass(frozen=True)
class Metric:
    form: str
    title: str
    better: str  # lower, higher, near 1, or either
    sources: tuple[str, ...] = ()  # what a correction could have been fitted to, which biases it
    unit: bool = False  # it has one, and is meaningless once features are rescaled


_percent, _number, _count = (partial(Metric, form) for form in ("percent", "number", "count"))
_QCS, _REPLICATES, _DESIGN = ("pools",), ("replicates",), ("design",)
_CONTROLS, _RUN = ("controls", "standards"), ("batch", "order")

NOISE = {
    "held_out_rsd": _percent("RSD of held-out injections", "lower", unit=True),
    "pool_rsd": _percent("RSD of the pooled QCs", "lower", _QCS, unit=True),
    "pool_rsd_under_20": _percent("Features with QC RSD under 20%", "higher", _QCS, unit=True),
    "d_ratio": _percent("D-ratio: SD of QCs over SD of samples", "lower", _QCS),
    "pool_pca_spread": _percent("Scatter of QCs in PCA, relative to samples", "lower", _QCS),
    "replicate_rsd": _percent("RSD of replicates", "lower", _REPLICATES, unit=True),
    "replicate_distance": _percent(
        "Distance of replicates, relative to samples", "lower", _REPLICATES
    ),
    "repeatability": _number("Repeatability", "higher", _REPLICATES),
    "standard_rsd": _percent("RSD of internal standards", "lower", _CONTROLS, unit=True),
    "sample_rsd": _percent("RSD of study samples", "either", unit=True),
    "order_correlation": _number("Absolute correlation with run order", "lower", _RUN),
    "drift_variance": _percent("Variance due to drift within batches", "lower", _RUN),
    "batch_variance": _percent("Variance due to batch", "lower", _RUN),
    "batch_distance": _number("Bhattacharyya distance between batches", "lower", _RUN),
    "blank_rsd": _percent("RSD of blanks", "lower", unit=True),
    "blank_structure": _percent("Variance of blanks in their first component", "lower"),
}
BIOLOGY = {
    "spread_kept": _percent("Biological differences between samples kept", "near 1", unit=True),
    "variation_kept": _percent(
        "Differences between samples kept, noise included", "either", unit=True
    ),
    "effects_kept": _percent(
        "Fold-change recovery of the design's effects", "near 1", _DESIGN, unit=True
    ),
    "within_subject_rsd": _percent("RSD within subjects", "either", unit=True),
    "between_subject_rsd": _percent("RSD of the subjects' means", "either", unit=True),
    "within_subject_kept": _percent("Differences between visits kept", "near 1", unit=True),
    "time_course_kept": _percent("Size of the time courses kept", "near 1", _DESIGN, unit=True),
    "discoveries": _count("Significant features at 5% FDR", "either", _DESIGN),
    "positive_control_rank": _count("Median rank of positive controls", "lower"),
    "negative_control_rank": _count("Median rank of negative controls", "higher", _CONTROLS),
    "negative_control_hits": _percent("Negative controls with p < 0.05", "lower", _CONTROLS),
    "fold_change_error": _number("Error of log2 fold changes (RMS)", "lower", unit=True),
    "true_positives": _count("True positives at 5% FDR", "higher"),
    "false_positives": _count("False positives at 5% FDR", "lower"),
    "misclassified_samples": _percent("Samples in the wrong cluster", "lower", _DESIGN),
    "misclassified_features": _percent(
        "Features in the wrong cluster", "lower", _DESIGN, unit=True
    ),
    "platform_correlation": _number("Correlation with the second platform", "higher"),
    "platform_effects": _number(
        "Concordance of effects with the second platform", "higher", unit=True
    ),
}
NOREVA = {
    "pmad": _number(
        "Pooled MAD within groups, adjusted for shrinkage", "lower", _DESIGN, unit=True
    ),
    "purity": _percent("Purity of clusters, on held-out samples", "higher", _DESIGN),
    "marker_consistency": _percent("Markers shared by two halves", "higher", _DESIGN),
    "auc": _number("Classification AUC, on held-out samples", "higher", _DESIGN),
    "reference_agreement": _number("Concordance with the true fold changes", "higher", unit=True),
}
FAMILIES = {"noise": NOISE, "biology": BIOLOGY, "noreva": NOREVA}
METRICS = NOISE | BIOLOGY | NOREVA


def metric_table(found: Found, leakage: Leakage, has_units: bool) -> pd.DataFrame:
    """One row for each metric that the study allows. Shares are fractions, not percentages."""
    rows = {}
    for family, metrics in FAMILIES.items():
        for name, metric in metrics.items():
            before, after = map(float, found.get(name, (np.nan, np.nan)))
            if not np.isnan([before, after]).all() and (has_units or not metric.unit):
                basis = leakage.basis(*metric.sources)
                rows[name] = family, metric.title, before, after, metric.better, basis
    headings = ["family", "title", "before", "after", "better", "basis"]
    return pd.DataFrame(list(rows.values()), index_of(list(rows)).rename("metric"), headings)


def shrinkage(found: Found) -> float:
    """The factor, at most 1, by which the correction has shrunk the biology."""
    for names in (("spread_kept", "effects_kept"), ("variation_kept",)):
        kept = [found[name][1] for name in names if name in found]
        if not np.isnan(kept).all():
            return float(np.clip(np.nanmin(kept), 0, 1))
    return 1.0


def shown(name: str, value: float) -> str:
    form = METRICS[name].form
    if np.isnan(value):
        return "none"
    if form == "percent":
        return percent(value)
    if form == "count":
        return f"{value:,.1f}".removesuffix(".0")
    if abs(value) >= 10:
        return f"{value:.1f}"
    return f"{value:z.2f}" if abs(value) >= 0.1 or not value else f"{value:z.3f}"
