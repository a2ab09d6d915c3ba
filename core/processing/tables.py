"""The quality tables: a row for every original feature and injection, with its fate and why."""

import numpy as np
import pandas as pd

from peaknorm.inspection.survey import Survey
from peaknorm.numerics import LONG_RUN, Floats, Mask, blocks
from peaknorm.numerics.summaries import median
from peaknorm.processing.criteria import study_samples
from peaknorm.processing.pipeline import FAILED, LEFT_OUT, NAMED, Account
from peaknorm.toolkit import quality

KEPT, REMOVED = "kept", "removed"
_FATES = {NAMED: REMOVED, FAILED: REMOVED, LEFT_OUT: "left out"}
_DIGITS = 5


def feature_quality(account: Account) -> pd.DataFrame:
    survey, filters = account.survey, account.filters
    ids = survey.study.matrix.index
    metrics = {name: criterion.values for name, criterion in filters.items()}
    metrics["qc_rsd_before"] = account.qc_rsd_before
    order = ("detection", "blank_ratio", "qc_rsd_before", "qc_rsd_after", "d_ratio", "linearity")
    table = pd.DataFrame({name: metrics[name] for name in order}, ids.rename("feature"))
    kept = ids.isin(account.result.matrix.index)
    first = {name: stage.rule for stage in account.course.stages for name in stage.lost_features}
    why = []
    for row, name in enumerate(ids):
        rules = [first.get(name), *(one.rule for one in filters.values() if one.failed[row])]
        why.append("; ".join(dict.fromkeys(filter(None, rules))))
    remarks = np.select([*_remarks(account).values()], [*_remarks(account)], "")
    fate = np.where(kept, KEPT, REMOVED)
    return table.round(_DIGITS).assign(fate=fate, why=_texts(np.where(kept, remarks, why)))


def _remarks(account: Account) -> dict[str, Mask]:
    """Why a feature was kept without passing every filter."""
    rsd, ratio = account.filters["qc_rsd_after"], account.filters["d_ratio"]
    limit = account.survey.settings["max_d_ratio"]
    return {
        "internal standard, which no filter removes": account.survey.roles.standards,
        "too few values in the QCs to judge its precision": np.isnan(rsd.values)
        & (account.held_out is not None),
        "exempt from the D-ratio filter, since a whole group may lack it": (ratio.values > limit)
        & (ratio.is_on and not ratio.skipped),
    }


def kinds(account: Account) -> dict[str, Mask]:
    """Every original injection is of one of these kinds."""
    roles = account.survey.roles
    samples, qcs = study_samples(account.survey), roles.pools | account.survey.failed_pools
    found = {
        "study sample": samples,
        "pooled QC": qcs,
        "reference injection": roles.samples & ~samples,
        "blank": roles.blanks,
        "dilution series injection": np.isfinite(roles.dilution) & ~qcs & ~roles.blanks,
    }
    return found | {"other injection": ~np.any([*found.values()], axis=0)}


def injection_quality(account: Account) -> pd.DataFrame:
    survey, roles = account.survey, account.survey.roles
    ids, masks = survey.study.matrix.columns, kinds(account)
    table = pd.DataFrame(index=ids.rename("injection"))
    table["type"] = _texts(np.select([*masks.values()], [*masks], ""))
    if "batch" in roles.found:
        table["batch"] = _texts(np.array(roles.batch_names, object)[roles.batch])
    table["detection"] = quality.detected(survey.study).mean(axis=0)
    table["signal"] = _level(survey, ~roles.standards)
    table["standards_signal"] = _level(survey, roles.standards)
    table["hotelling_t2"] = table["distance_to_model"] = np.nan
    why = pd.Series(roles.failures or "", table.index, object)
    why[why != ""] = "may have failed: " + why[why != ""]
    table["outlier"] = 0
    if found := account.outliers:
        table.loc[found.ids, "hotelling_t2"] = found.t2
        table.loc[found.ids, "distance_to_model"] = found.distance
        table.loc[found.named, "outlier"] = 1
    fate = pd.Series(KEPT, table.index, object)
    for stage in account.course.stages:
        lost = [*stage.lost_injections]
        fate[lost] = _FATES.get(stage.title, REMOVED)
        failures = why[lost].str.removeprefix("may have ")
        why[lost] = failures if stage.title == FAILED else stage.rule
    if (dropped := account.course.tables.get("dropped_injections")) is not None:
        why[dropped.index] = dropped["reason"]
    if (combined := account.course.tables.get("combined_injections")) is not None:
        fate[combined.index], why[combined.index] = "averaged", "into " + combined["into"]
    return table.round(_DIGITS).assign(fate=fate, why=_texts(why.to_numpy()))


def _level(survey: Survey, features: Mask) -> Floats:
    """Each injection's median feature, as a multiple of that feature's median in the samples."""
    rows = np.flatnonzero(features)
    usual = median(survey.logs_of(rows, np.flatnonzero(survey.samples)))[:, None]
    parts = (np.arange(at.start, at.stop) for at in blocks(len(survey.samples), LONG_RUN))
    return np.exp(np.hstack([median(survey.logs_of(rows, at) - usual, axis=0) for at in parts]))


def _texts(cells: np.ndarray) -> np.ndarray:
    return np.array([str(cell) or None for cell in cells], object)
