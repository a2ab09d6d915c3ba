"""Every figure that an evaluation can give: its name, its direction and what it rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from peaknorm.data.ids import index_of
from peaknorm.evaluation.leakage import Exposure
from peaknorm.messages import percent

Found = dict[str, Sequence[float]]
"""Before and after, by metric."""


@dataclass(frozen=True)
class Metric:
    title: str
    better: str  # lower, higher, near 1, or either
    form: str = "percent"  # or number, or count
    sources: tuple[str, ...] = ()  # what a correction could have fitted to flatter it
    has_unit: bool = False  # meaningless once features are rescaled


_POOLS, _REPLICATES, _DESIGN = ("pools",), ("replicates",), ("design",)
_CONTROLS, _RUN = ("controls", "standards"), ("batch", "order")

NOISE = {
    "held_out_rsd": Metric("RSD of held-out injections", "lower", has_unit=True),
    "pool_rsd": Metric("RSD of the pools", "lower", "percent", _POOLS, True),
    "pool_rsd_under_20": Metric(
        "Features with pool RSD under 20%", "higher", "percent", _POOLS, True
    ),
    "d_ratio": Metric("D-ratio: SD of pools over SD of samples", "lower", "percent", _POOLS),
    "pool_pca_spread": Metric(
        "Scatter of pools in PCA, relative to samples", "lower", "percent", _POOLS
    ),
    "replicate_rsd": Metric("RSD of replicates", "lower", "percent", _REPLICATES, True),
    "replicate_distance": Metric(
        "Distance of replicates, relative to samples", "lower", "percent", _REPLICATES
    ),
    "repeatability": Metric("Repeatability", "higher", "number", _REPLICATES),
    "standard_rsd": Metric("RSD of internal standards", "lower", "percent", _CONTROLS, True),
    "sample_rsd": Metric("RSD of study samples", "either", has_unit=True),
    "order_correlation": Metric("Correlation with run order, unsigned", "lower", "number", _RUN),
    "drift_variance": Metric("Variance due to drift inside batches", "lower", "percent", _RUN),
    "batch_variance": Metric("Variance due to batch", "lower", "percent", _RUN),
    "batch_distance": Metric("Bhattacharyya distance between batches", "lower", "number", _RUN),
    "blank_rsd": Metric("RSD of blanks", "lower", has_unit=True),
    "blank_structure": Metric("Variance of blanks in their first component", "lower"),
}
BIOLOGY = {
    "spread_kept": Metric("Biological differences between samples kept", "near 1", has_unit=True),
    "variation_kept": Metric(
        "Differences between samples kept, with their noise", "either", has_unit=True
    ),
    "effects_kept": Metric("Size of the design's effects kept", "near 1", "percent", _DESIGN, True),
    "discoveries": Metric("Features found at 5% FDR", "either", "count", _DESIGN),
    "positive_control_rank": Metric("Median rank of positive controls", "lower", "count"),
    "negative_control_rank": Metric(
        "Median rank of negative controls", "higher", "count", _CONTROLS
    ),
    "negative_control_hits": Metric(
        "Negative controls with p < 0.05", "lower", "percent", _CONTROLS
    ),
    "fold_change_error": Metric("Error of log2 fold changes (RMS)", "lower", "number", (), True),
    "true_positives": Metric("True positives at 5% FDR", "higher", "count"),
    "false_positives": Metric("False positives at 5% FDR", "lower", "count"),
    "misclassified_samples": Metric("Samples in the wrong cluster", "lower", "percent", _DESIGN),
    "misclassified_features": Metric(
        "Features in the wrong cluster", "lower", "percent", _DESIGN, True
    ),
    "platform_correlation": Metric("Correlation with the second platform", "higher", "number"),
    "platform_effects": Metric(
        "Concordance of effects with the second platform", "higher", "number", (), True
    ),
}
NOREVA = {
    "pmad": Metric("Pooled MAD inside groups, shrinkage undone", "lower", "number", _DESIGN, True),
    "purity": Metric("Purity of clusters, on held-out samples", "higher", "percent", _DESIGN),
    "marker_consistency": Metric("Markers shared by two halves", "higher", "percent", _DESIGN),
    "auc": Metric("Classification AUC, on held-out samples", "higher", "number", _DESIGN),
    "reference_agreement": Metric(
        "Concordance with the true fold changes", "higher", "number", (), True
    ),
}
FAMILIES = {"noise": NOISE, "biology": BIOLOGY, "noreva": NOREVA}
METRICS = NOISE | BIOLOGY | NOREVA


def metric_table(
    found: Mapping[str, Sequence[float]], exposure: Exposure, has_units: bool
) -> pd.DataFrame:
    """One row for each metric that the study allows. Shares are fractions, not percentages."""
    rows = {
        name: (
            family,
            metric.title,
            *map(float, found[name]),
            metric.better,
            exposure.basis(*metric.sources),
        )
        for family, metrics in FAMILIES.items()
        for name, metric in metrics.items()
        if name in found and not np.isnan(found[name]).all() and (has_units or not metric.has_unit)
    }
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
