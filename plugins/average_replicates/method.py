"""Replace the technical replicates of each sample by their average."""

import numpy as np
import pandas as pd

from peaknorm import Context, InputError, Study
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics.summaries import count, mean, median, rsd
from peaknorm.roles import Roles
from peaknorm.toolkit import quality


def average(
    study: Study,
    context: Context,
    *,
    statistic: str,
    min_detected: float,
    average_qcs: bool,
    average_references: bool,
    use_failed: bool,
) -> Floats:
    roles, values, ids = study.roles, study.values, study.matrix.columns
    codes = _groups(roles, average_qcs, average_references)
    if not (groups := _members(codes)):
        raise InputError(
            "No study sample was injected more than once, so there is nothing to average.",
            "Name the column that links repeated injections with --replicates.",
        )
    _refuse_mixed_groups(study, groups)
    if not use_failed:
        failed = roles.failed & (codes >= 0) & np.isin(codes, codes[~roles.failed])
        context.drop_injections(failed, "failed injection, and its group has a usable one")
        codes = np.where(failed, -1, codes)
        groups = _members(codes)
    result, removed = values.copy(), np.zeros(values.shape, bool)
    too_high = quality.above_limit(study) & np.isnan(values)
    rsds = {}
    for members in groups:
        cells = values[:, members]
        result[:, members] = _average(cells, statistic)[:, None]
        too_few = (count(cells) > 0) & (count(cells) / len(members) < min_detected)
        removed[:, members] = (too_few | too_high[:, members].any(axis=1))[:, None]
        rsds[ids[members[0]]] = rsd(cells, fewest=2)
    context.combine_injections(codes)
    context.remove_values(removed)
    context.flag(
        removed.sum(axis=1) > 0, "missing in a group with too few values or one above the limit"
    )
    table = pd.DataFrame(rsds, study.matrix.index, dtype=float)
    summary = {
        "injections": [len(members) for members in groups],
        "median_rsd": median(table.to_numpy(), axis=0),
    }
    context.table("replicate_rsd", table)
    context.table("groups", pd.DataFrame(summary, table.columns.rename("sample")))
    context.note(f"Took the {statistic} of {counted(len(groups), 'replicate group')}.")
    context.record(groups=len(groups))
    return result


def _groups(roles: Roles, average_qcs: bool, average_references: bool) -> Ints:
    """A code for each injection that may be combined. No QC shares one with a study sample."""
    wanted: Mask = roles.samples & (average_references | ~roles.references)
    codes = np.where(wanted, roles.replicates, -1)
    if average_qcs:
        codes[roles.pools] = roles.replicates[roles.pools] + roles.replicates.max() + 2
    return codes


def _members(codes: Ints) -> list[Ints]:
    groups = (np.flatnonzero(codes == code) for code in np.unique(codes[codes >= 0]))
    return sorted((members for members in groups if len(members) > 1), key=lambda at: at[0])


def _refuse_mixed_groups(study: Study, groups: list[Ints]) -> None:
    design = study.roles.design
    for members in groups:
        known = members[design.known[members]]
        if (design.matrix[known] != design.matrix[known[:1]]).any():
            raise InputError(
                f"The injections {listed(map(quoted, study.matrix.columns[known]), 3)} are marked "
                "as replicates, but differ in the design.",
                "Give --replicates a column that links only repeats of one sample.",
            )


def _average(cells: Floats, statistic: str) -> Floats:
    if statistic == "geometric":
        return np.exp(mean(np.log(cells)))
    return mean(cells) if statistic == "mean" else median(cells)
