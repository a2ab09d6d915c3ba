"""The feature filters. None of them reads which sample is in which group.

A filter that picks features by their values in each group makes a later test of those groups too
confident. These use only the size of the smallest group, so they give the same result however the
labels are shuffled (Bourgon et al. 2010), and still spare a feature that only one group has.
"""

import math
from dataclasses import dataclass

import numpy as np

from peaknorm.data.roles import Roles
from peaknorm.data.study import Study
from peaknorm.inspection.survey import Survey
from peaknorm.messages import counted, quoted
from peaknorm.numerics import ROUNDING, Floats, Ints, Mask
from peaknorm.numerics.summaries import count, mean, median, ratio, sd
from peaknorm.numerics.variation import pooled_rsd, within_variance
from peaknorm.roles import columns
from peaknorm.roles.injection_types import names_a_reference
from peaknorm.toolkit import quality

BLANKS_LIKE_SAMPLES = "the blanks look like samples"
_FEWEST_IN_GROUP = 3
_LEAST_DF = 2  # of a feature's own QC values
# Real blanks are 3-fold below the samples in some features, and seldom 3-fold above them.
_CLEAR, _LEAST_CLEAR_SHARE = 3.0, 0.1


@dataclass(frozen=True)
class Criterion:
    """One filter's finding. Arrays have an entry for each feature of the study that it judged."""

    title: str
    rule: str  # what a feature that fails it is, as a phrase
    values: Floats
    failed: Mask
    skipped: str = ""  # why it cannot be judged, as a clause
    is_on: bool = True


@dataclass(frozen=True)
class SmallestGroup:
    size: int
    source: str  # in words


def study_samples(survey: Survey) -> Mask:
    """Without those whose type or specimen names a reference material, unless none is left."""
    roles = survey.roles
    own = roles.samples & ~roles.references
    if name := survey.columns.get("replicates"):
        own &= ~names_a_reference(columns.labels(survey.study.samples[name]))
    return own if own.any() else roles.samples


def smallest_group(survey: Survey, samples: Mask) -> SmallestGroup:
    """Of the design, or else of any column that could hold groups. At most half of the samples."""
    variables = [layout.variable for layout in survey.layouts]
    declared = [one for one in variables if one.declared and one.kind != "number"]
    found = [SmallestGroup(max(int(samples.sum()) // 2, 1), "half of the study samples")]
    for one in declared or [one for one in variables if one.kind == "groups"]:
        sizes = np.unique(one.values[samples & one.known], return_counts=True)[1]
        if (sizes := sizes[sizes >= _FEWEST_IN_GROUP]).size:
            source = f"the smallest group of the column {quoted(one.name)}"
            found.insert(0, SmallestGroup(int(sizes.min()), source))
    return min(found, key=lambda group: group.size)


def detection(study: Study, samples: Mask, group: SmallestGroup, limit: float) -> Criterion:
    needed = math.ceil(round(limit * group.size, 9))
    seen = quality.detected(study)[:, samples].sum(axis=1)
    rule = f"detected in fewer than {counted(needed, 'sample')}"
    return Criterion("Detection", rule, seen / samples.sum(), seen < needed, is_on=limit > 0)


def blank_ratio(
    study: Study, roles: Roles, samples: Mask, group: SmallestGroup, limit: float
) -> Criterion:
    """The median of the highest samples, which could be one group, over that of the blanks."""
    skipped = "there are no blanks"
    ratios = np.full(len(study.matrix), np.nan)
    if roles.blanks.any():
        values = np.nan_to_num(quality.least_intensities(study), copy=False)
        blank, values = median(values[:, roles.blanks]), values[:, samples]
        values.sort(axis=1)
        ratios = ratio(median(values[:, -group.size :]), blank)
        alike = _are_alike(median(values)[~roles.standards], blank[~roles.standards])
        skipped = BLANKS_LIKE_SAMPLES if alike else ""
    rule = f"under {limit:g} times the blanks"
    return Criterion("Blanks", rule, ratios, ratios < limit, skipped, limit > 0)


def _are_alike(samples: Floats, blanks: Floats) -> bool:
    lower, higher = (samples > _CLEAR * blanks).sum(), (blanks > _CLEAR * samples).sum()
    # Features that only the blanks have are background, and no sign of a wrong label.
    higher -= ((samples == 0) & (blanks > 0)).sum()
    return bool(lower < max(_LEAST_CLEAR_SHARE * (samples > 0).sum(), 2 * higher))


def linearity(study: Study, roles: Roles, limit: float) -> Criterion:
    r = quality.linearity(study, roles)
    rule = f"correlation with dilution under {limit:g}"
    skipped = "" if count(r) else "there is no dilution series"
    return Criterion("Linearity", rule, r, r < limit, skipped, limit > 0)


def qc_rsds(qcs: Floats, groups: Ints) -> Floats:
    """From the QCs' intensities. Pooled inside the batches, if each has its own QC pool."""
    enough = ~np.isnan(within_variance(qcs, groups, _LEAST_DF))
    return np.where(enough, pooled_rsd(qcs, groups), np.nan)


def qc_rsd(rsds: Floats, limit: float, skipped: str) -> Criterion:
    """A feature that the QCs hardly show passes, since pooling dilutes what few samples have."""
    rule = f"QC RSD above {100 * limit:g}%"
    return Criterion("QC RSD", rule, rsds, rsds > limit, skipped, limit > 0)


def d_ratios(qcs: Floats, groups: Ints, samples: Floats) -> Floats:
    total = sd(samples)
    total = np.where(total**2 > ROUNDING * mean(samples) ** 2, total, np.nan)
    return np.sqrt(within_variance(qcs, groups, _LEAST_DF)) / total


def d_ratio(
    ratios: Floats, missing: Ints, too_high: Mask, group: SmallestGroup, limit: float, skipped: str
) -> Criterion:
    """A feature that is `missing` often enough for a group to lack it passes.

    Its largest difference, between present and absent, is not in the SD of its measured values.
    Nor are the values that were `too_high` to measure, so a feature with any of those passes too.
    """
    failed = (ratios > limit) & (missing < group.size) & ~too_high
    return Criterion(
        "D-ratio", f"D-ratio above {100 * limit:g}%", ratios, failed, skipped, limit > 0
    )
