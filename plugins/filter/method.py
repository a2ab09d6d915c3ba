"""Drop the features that are too seldom seen, too noisy, or mostly background."""

import numpy as np
import pandas as pd

from peaknorm import Context, InputError, Study
from peaknorm.data import scales
from peaknorm.numerics import Floats, Mask, State
from peaknorm.numerics.summaries import d_ratio, median, rsd

USUAL_DETECTION = 0.5
_MARK = {
    "samples": "Check --type-column.",
    "pools": "Mark them with --type-column and --qc-label.",
    "blanks": "Mark them with --type-column and --blank-label.",
}


def fit(
    study: Study,
    context: Context,
    *,
    min_detection: float | None,
    min_group_detection: float | None,
    groups: str,
    min_pool_detection: float | None,
    max_pool_rsd: float | None,
    max_d_ratio: float | None,
    min_blank_ratio: float | None,
    robust: bool,
) -> State:
    """Decide what to drop. The runner keeps that decision in the model."""
    limits = (min_detection, min_group_detection, min_pool_detection)
    if all(limit is None for limit in (*limits, max_pool_rsd, max_d_ratio, min_blank_ratio)):
        min_detection = USUAL_DETECTION
        context.note(f"No limit was given, so --min-detection is {USUAL_DETECTION}.")
    detected, analytes = study.detected, ~study.roles.standards
    metrics: dict[str, Floats] = {}
    failures: dict[str, int] = {}

    def drop(failed: Mask, reason: str) -> None:
        context.drop(failed, reason)
        if failed.any():
            failures[reason] = int(failed.sum())
            context.note(f"{failed.sum()} of {len(failed)} features: {reason}.")

    if min_detection is not None:
        rate = metrics["detection"] = detected[:, _injections(study, "samples")].mean(axis=1)
        drop(rate < min_detection, f"detected in under {_percent(min_detection)} of the samples")
    if min_group_detection is not None:
        rates = _rates_by_group(study, detected)
        rate = rates.max(axis=0) if groups == "any" else rates.min(axis=0)
        metrics["group_detection"], which = rate, "every" if groups == "any" else "some"
        share = _percent(min_group_detection)
        drop(rate < min_group_detection, f"detected in under {share} of {which} group")
    if min_pool_detection is not None:
        rate = metrics["pool_detection"] = detected[:, _injections(study, "pools")].mean(axis=1)
        share = _percent(min_pool_detection)
        drop(rate < min_pool_detection, f"detected in under {share} of the pools")
    if max_pool_rsd is not None:
        qcs = _intensities(study, detected, "pools", 2)
        qc_rsd = metrics["pool_rsd"] = rsd(qcs, fewest=2, robust=robust)
        drop(qc_rsd > max_pool_rsd, f"pool RSD above {_percent(max_pool_rsd)}")
        drop(np.isnan(qc_rsd), "too few values for a pool RSD")
    if max_d_ratio is not None:
        qcs, samples = (_intensities(study, detected, kind, 2) for kind in ("pools", "samples"))
        ratios = metrics["d_ratio"] = d_ratio(qcs, samples, robust)
        drop(analytes & (ratios > max_d_ratio), f"D-ratio above {_percent(max_d_ratio)}")
        drop(analytes & np.isnan(ratios), "too few distinct values for a D-ratio")
    if min_blank_ratio is not None:
        signal, blank = (median(_intensities(study, detected, k)) for k in ("samples", "blanks"))
        fold = metrics["blank_ratio"] = np.nan_to_num(signal) / blank
        drop(analytes & (fold < min_blank_ratio), f"under {min_blank_ratio:g} times the blanks")
    context.table("statistics", pd.DataFrame(metrics, index=study.matrix.index))
    context.record(failures=failures)
    return {}


def apply(study: Study, state: State) -> Floats:
    return study.values


def _percent(share: float) -> str:
    return f"{100 * share:g}%"


def _injections(study: Study, kind: str, fewest: int = 1) -> Mask:
    chosen: Mask = getattr(study.roles, kind)
    if chosen.sum() < fewest:
        raise InputError(
            f"A limit needs {fewest} or more {kind}; this study has {chosen.sum()}.",
            f"{_MARK[kind]} Or leave out the limits that use them.",
        )
    return chosen


def _intensities(study: Study, detected: Mask, kind: str, fewest: int = 1) -> Floats:
    if study.scale == "other":
        raise InputError(
            "RSDs, D-ratios and blank ratios need intensities, but an earlier step rescaled these.",
            "Run filter before that step.",
        )
    chosen = _injections(study, kind, fewest)
    cells = np.where(detected[:, chosen], study.values[:, chosen], np.nan)
    return scales.convert(cells, study.scale, "intensity")


def _rates_by_group(study: Study, detected: Mask) -> Floats:
    """Groups x features."""
    group = np.where(study.roles.samples, study.roles.design.groups, -1)
    codes = np.unique(group[group >= 0])
    if len(codes) < 2:
        raise InputError(
            "--min-group-detection needs two or more groups of samples.",
            "Name their column with --design, and with --categorical too if it holds numbers.",
        )
    return np.array([detected[:, group == code].mean(axis=1) for code in codes])
