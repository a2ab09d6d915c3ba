"""Each feature's quality metrics, from a study and its roles. NaN where one cannot be had."""

from dataclasses import replace

import numpy as np

from peaknorm.data import scales
from peaknorm.data.above_limit import listed_injections
from peaknorm.data.roles import Roles
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.numerics import Floats, Mask, summaries

FEWEST_STRENGTHS = 3


def above_limit(study: Study) -> Mask:
    """The cells that were above the upper limit of quantification, and so may hold no number."""
    above = np.zeros(study.matrix.shape, bool)
    if rows := listed_injections(study.features):
        place = {name: column for column, name in enumerate(study.matrix.columns)}
        for row, ids in enumerate(rows):
            above[row, [place[name] for name in ids if name in place]] = True
    return above


def detected(study: Study) -> Mask:
    """The cells that hold a measurement, or were too high for one."""
    return study.detected | above_limit(study)


def without(roles: Roles, injections: Mask) -> Roles:
    """Roles in which these injections count in no metric."""
    return replace(
        roles,
        pools=roles.pools & ~injections,
        samples=roles.samples & ~injections,
        blanks=roles.blanks & ~injections,
        _dilution=np.where(injections, np.nan, roles.dilution),
    )


def intensities(study: Study, injections: Mask) -> Floats:
    """These injections' values as intensities, with NaN for a non-detect."""
    if study.scale == "other":
        raise InputError(
            "RSDs, D-ratios, blank ratios and linearity need intensities, but an earlier step "
            "rescaled these.",
            "Run this step before that one.",
        )
    cells = study.values[:, injections]
    cells[~study.detected[:, injections]] = np.nan
    return scales.convert(cells, study.scale, "intensity")


def least_intensities(study: Study) -> Floats:
    """All intensities, with its feature's highest for a cell that was above the upper limit."""
    values = intensities(study, np.ones(study.matrix.shape[1], bool))
    highest = np.fmax.reduce(values, axis=1, keepdims=True)
    np.copyto(values, highest, where=above_limit(study) & np.isnan(values))
    return values


def detection(study: Study, injections: Mask) -> Floats:
    """The share of these injections, such as `roles.samples`, in which a feature is detected."""
    return summaries.mean(detected(study)[:, injections].astype(np.float64))


def sample_groups(roles: Roles) -> list[Mask]:
    """The study samples of each group of the design."""
    group = np.where(roles.samples, roles.design.groups, -1)
    return [group == code for code in np.unique(group[group >= 0])]


def qc_rsd(study: Study, roles: Roles, robust: bool = False) -> Floats:
    """SD over mean in the pooled QCs, as a fraction."""
    return summaries.rsd(intensities(study, roles.pools), fewest=2, robust=robust)


def d_ratio(study: Study, roles: Roles, robust: bool = False) -> Floats:
    """The SD in the pooled QCs over that in the study samples."""
    qcs, samples = intensities(study, roles.pools), intensities(study, roles.samples)
    return summaries.d_ratio(qcs, samples, robust)


def blank_ratio(study: Study, roles: Roles) -> Floats:
    """The median of the samples that have the feature, over the median of all blanks.

    With a design, the highest group's median counts if it is higher. A non-detect in a blank counts
    as zero, so the ratio is NaN, which fails no limit, if most blanks lack the feature.
    """
    values = least_intensities(study)
    levels = [summaries.median(values[:, part]) for part in (roles.samples, *sample_groups(roles))]
    blank = summaries.median(np.nan_to_num(values[:, roles.blanks]))
    return summaries.ratio(np.nan_to_num(np.fmax.reduce(levels)), blank)


def dilution_series(roles: Roles) -> Mask:
    """The diluted QCs, with the full-strength QCs of their batches."""
    known = np.isfinite(roles.dilution) & ~roles.failed & ~roles.blanks
    diluted = known & (roles.dilution != 1)
    return known & np.isin(roles.batch, roles.batch[diluted])


def linearity(study: Study, roles: Roles) -> Floats:
    """Pearson's r between the strengths of a dilution series and the median intensity at each.

    Each strength counts once, however often it was injected. With a series in several batches, it
    is the mean of their r. NaN if the feature was detected at fewer than 3 strengths.
    """
    series = dilution_series(roles)
    values, strength = intensities(study, series), roles.dilution[series]
    found = [np.full(len(values), np.nan)]
    for code in np.unique(roles.batch[series]):
        inside = roles.batch[series] == code
        levels = np.unique(strength[inside])
        medians = [summaries.median(values[:, inside & (strength == one)]) for one in levels]
        found.append(_correlation(levels, np.column_stack(medians)))
    return summaries.mean(np.column_stack(found))


def _correlation(strengths: Floats, values: Floats) -> Floats:
    x = summaries.centred(np.where(np.isnan(values), np.nan, strengths))
    y = summaries.centred(values)
    spread = np.sqrt(np.nansum(x**2, axis=1) * np.nansum(y**2, axis=1))
    # A signal that stays the same does not follow the dilution.
    r = np.where(summaries.constant(values), 0, summaries.ratio(np.nansum(x * y, axis=1), spread))
    return np.where(summaries.count(values) >= FEWEST_STRENGTHS, np.clip(r, -1, 1), np.nan)
