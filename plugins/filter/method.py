"""Drop the features that are seldom seen, noisy or mostly background, and bad injections."""

import numpy as np
import pandas as pd

from peaknorm import Context, InputError, Study
from peaknorm.messages import counted, listed
from peaknorm.numerics import Floats, Mask, State, summaries
from peaknorm.roles import Roles
from peaknorm.toolkit import quality

from .injections import named, reject, unsound

USUAL_DETECTION = 0.5
# Drift and batch corrections keep a feature's level to well within this fold change.
MOST_BLANK_MISMATCH = 1.5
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
    min_linearity: float | None,
    drop_duplicates: bool,
    drop_failed: bool,
    max_injection_missing: float | None,
    drop_injections: list[str] | None,
    drop_features: list[str] | None,
    reason: str,
    flag_only: bool,
) -> State:
    """Decide which features to drop. The runner keeps that decision in the model."""
    limits = [min_detection, min_group_detection, min_pool_detection, max_pool_rsd, max_d_ratio]
    limits += [min_blank_ratio, min_linearity, max_injection_missing]
    others = drop_duplicates or drop_failed or drop_injections or drop_features
    if all(limit is None for limit in limits) and not others:
        min_detection = USUAL_DETECTION
        context.note(f"No limit was given, so --min-detection is {USUAL_DETECTION}.")
    if not reason.strip():
        raise InputError("--reason is empty.", "Say why they are dropped, or leave it out.")
    by_name = named(study.matrix.columns, drop_injections, "injection")
    gone = np.any([by_name, *unsound(study, drop_failed, max_injection_missing).values()], axis=0)
    roles, analytes = quality.without(study.roles, gone), ~study.roles.standards
    metrics: dict[str, Floats] = {}
    failures: dict[str, Mask] = {}

    def drop(failed: Mask, why: str) -> None:
        if failed.any():
            failures[why] = failures.get(why, failed) | failed
            context.note(f"{failed.sum()} of {len(failed)} features: {why}.")
            if not flag_only:
                context.drop(failed, why)

    drop(named(study.matrix.index, drop_features, "feature"), reason)
    if min_detection is not None:
        rate = metrics["detection"] = quality.detection(study, _require(roles, "samples"))
        drop(rate < min_detection, f"detected in under {_percent(min_detection)} of the samples")
    if min_group_detection is not None:
        rates = _rates_by_group(study, roles)
        rate = rates.max(axis=0) if groups == "any" else rates.min(axis=0)
        metrics["group_detection"], which = rate, "every" if groups == "any" else "some"
        share = _percent(min_group_detection)
        drop(rate < min_group_detection, f"detected in under {share} of {which} group")
    if min_pool_detection is not None:
        rate = metrics["pool_detection"] = quality.detection(study, _require(roles, "pools"))
        share = _percent(min_pool_detection)
        drop(rate < min_pool_detection, f"detected in under {share} of the QCs")
    if max_pool_rsd is not None:
        qc_rsd = metrics["pool_rsd"] = quality.qc_rsd(study, roles, robust)
        _require(roles, "pools", 2)
        drop(qc_rsd > max_pool_rsd, f"QC RSD above {_percent(max_pool_rsd)}")
        drop(np.isnan(qc_rsd), "too few values for a QC RSD")
    if max_d_ratio is not None:
        _require(roles, "pools", 2)
        _require(roles, "samples", 2)
        ratios = metrics["d_ratio"] = quality.d_ratio(study, roles, robust)
        # Values above the upper limit are not in the samples' SD, which is then too small.
        judged = analytes & ~quality.above_limit(study)[:, roles.samples].any(axis=1)
        drop(judged & (ratios > max_d_ratio), f"D-ratio above {_percent(max_d_ratio)}")
        drop(judged & np.isnan(ratios), "too few distinct values for a D-ratio")
    if min_blank_ratio is not None:
        _require_blanks(roles, context)
        fold = metrics["blank_ratio"] = quality.blank_ratio(study, roles)
        drop(analytes & (fold < min_blank_ratio), f"under {min_blank_ratio:g} times the blanks")
        _warn_of_close_calls(context, fold[analytes] / min_blank_ratio)
    if min_linearity is not None:
        r = metrics["linearity"] = _linearity(study, roles)
        drop(analytes & (r < min_linearity), f"correlation with dilution under {min_linearity:g}")
        context.flag(analytes & np.isnan(r), "too few values in the dilution series for linearity")
    if drop_duplicates:
        sound = ~np.any([np.zeros(len(analytes), bool), *failures.values()], axis=0)
        drop(_duplicates(study, sound, gone), "exact duplicate of another feature")
    context.table("statistics", pd.DataFrame(metrics, index=study.matrix.index))
    context.record(failures={why: int(failed.sum()) for why, failed in failures.items()})
    state = {}
    if by_name.any():
        state["named"] = study.matrix.columns[by_name].to_numpy()
        state["named_sums"] = np.nansum(study.values[:, by_name], axis=0)
    if flag_only and failures:
        state["remarks"], state["flagged"] = np.array([*failures]), np.array([*failures.values()])
    return state


def apply(
    study: Study,
    state: State,
    context: Context,
    *,
    drop_failed: bool,
    max_injection_missing: float | None,
    reason: str,
    flag_only: bool,
) -> Floats:
    if "named" in state:
        # A later study may use an id such as QC01 again, for another injection.
        sums = pd.Series(state["named_sums"], state["named"]).reindex(study.matrix.columns)
        same = sums.notna().to_numpy().copy()
        own = np.nansum(study.values[:, same], axis=0)
        same[same] = np.isclose(own, sums.dropna().to_numpy(), rtol=1e-9, atol=0)
        reject(context, {reason: same}, flag_only)
    reject(context, unsound(study, drop_failed, max_injection_missing), flag_only)
    for remark, where in zip(state.get("remarks", ()), state.get("flagged", ()), strict=True):
        context.flag(where, str(remark))
    return study.values


def _percent(share: float) -> str:
    return f"{100 * share:g}%"


def _require(roles: Roles, kind: str, fewest: int = 1) -> Mask:
    chosen: Mask = getattr(roles, kind)
    if chosen.sum() < fewest:
        name = "pooled QCs" if kind == "pools" else kind
        raise InputError(
            f"A limit needs {fewest} or more {name}; this study has {chosen.sum()}.",
            f"{_MARK[kind]} Or leave out the limits that use them.",
        )
    return chosen


def _require_blanks(roles: Roles, context: Context) -> None:
    _require(roles, "samples")
    _require(roles, "blanks")
    if context.blank_mismatch.level > MOST_BLANK_MISMATCH:
        raise InputError(
            f"The samples and the blanks are in different units after "
            f"{listed(context.blank_mismatch.methods, 2)}, so the blank ratio would be wrong.",
            "Filter by the blanks before that.",
        )


def _warn_of_close_calls(context: Context, over_limit: Floats) -> None:
    moved = context.blank_mismatch
    if close := int(((over_limit > 1 / moved.level) & (over_limit < moved.level)).sum()):
        context.warn(
            f"{listed(moved.methods, 2)} moved the samples against the blanks by up to about "
            f"{moved.level:.2f}-fold, which may decide the blank ratio of "
            f"{counted(close, 'feature')}. Filter by the blanks first."
        )


def _rates_by_group(study: Study, roles: Roles) -> Floats:
    """Groups x features."""
    groups = quality.sample_groups(roles)
    if len(groups) < 2:
        raise InputError(
            "--min-group-detection needs two or more groups of samples.",
            "Name their column with --design, and with --categorical too if it holds numbers.",
        )
    return np.array([quality.detection(study, group) for group in groups])


def _linearity(study: Study, roles: Roles) -> Floats:
    strengths = np.unique(roles.dilution[quality.dilution_series(roles)])
    if len(strengths) < quality.FEWEST_STRENGTHS:
        raise InputError(
            f"--min-linearity needs a dilution series of {quality.FEWEST_STRENGTHS} or more "
            f"strengths; this study has {len(strengths)}.",
            "Give a QC at 1/N strength the sample type poolN, or leave out this limit.",
        )
    return quality.linearity(study, roles)


def _duplicates(study: Study, sound: Mask, gone: Mask) -> Mask:
    """Among the features that stay otherwise, so that one of each set does stay."""
    duplicate = np.zeros(len(sound), bool)
    duplicate[sound] = summaries.copies(study.values[np.ix_(sound, ~gone)]) >= 0
    return duplicate
