"""Control charts of what should not change: the internal standards and the reference materials."""

from dataclasses import dataclass

import numpy as np

from peaknorm.inspection.survey import Survey
from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.summaries import count, mad, median, rsd
from peaknorm.processing.corrected import Corrected
from peaknorm.processing.criteria import study_samples
from peaknorm.roles import columns
from peaknorm.roles.materials import MOST_REFERENCES, reference_materials

ACTION_LIMIT, WARNING_LIMIT = 3, 2  # in robust SDs
_FEWEST = 3  # injections
_LEAST_SD = 0.01  # a few injections may agree so well that a 1% difference would raise an alarm


@dataclass(frozen=True)
class Chart:
    """Arrays have two rows: as measured, and after the correction."""

    name: str
    injections: Ints  # their places in the original study
    levels: Floats  # natural logs about the median; NaN where there is no value
    rsds: Floats  # of a standard; of several standards or of a material, the median feature's

    @property
    def sds(self) -> Floats:
        """Robust, so that the injections to be found do not widen the limits."""
        return np.maximum(mad(self.levels), _LEAST_SD)

    @property
    def beyond(self) -> Ints:
        """How many injections are outside the action limits."""
        limits = ACTION_LIMIT * self.sds[:, None]
        return (np.abs(self.levels) > limits).sum(axis=1)


def standard_charts(survey: Survey, after: Corrected) -> list[Chart]:
    """All standards together, if there are several, and then each, the most variable first."""
    roles, ids = survey.roles, survey.study.matrix.index
    at = np.flatnonzero(roles.samples | roles.pools | survey.failed_pools)
    rows = np.flatnonzero(roles.standards)
    rows = rows[count(survey.logs_of(rows, at)) >= _FEWEST]
    names = ids
    if "name" in survey.study.features:
        labels = columns.labels(survey.study.features["name"])
        names = ids.where([not label for label in labels], labels)
    charts = [_chart(names[int(row)], survey, after, np.array([row]), at) for row in rows]
    charts.sort(key=lambda chart: -np.nan_to_num(chart.rsds[0]))
    if len(rows) > 1:
        charts.insert(0, _chart(f"Median of {len(rows)} standards", survey, after, rows, at))
    return charts


def reference_charts(survey: Survey, after: Corrected) -> list[Chart]:
    """For each material that is named as a reference or often injected, its median feature."""
    roles, table = survey.roles, survey.study.samples
    chosen = (roles.samples & ~study_samples(survey)) | (reference_materials(roles) >= 0)
    materials = np.where(chosen, roles.replicates, -1)
    sizes = np.bincount(materials + 1)[1:]
    codes = np.argsort(-sizes, kind="stable")[: min((sizes >= _FEWEST).sum(), MOST_REFERENCES)]
    rows = np.flatnonzero(after.has_values & ~survey.roles.standards)
    sources = [
        survey.columns[key] for key in ("replicates", "type_column") if key in survey.columns
    ]
    charts = []
    for code in codes:
        at = np.flatnonzero(materials == code)
        labels = (set(columns.labels(table[name].iloc[at])) for name in sources)
        name = next((one for own in labels if len(own) == 1 for one in own if one), "Reference")
        charts.append(_chart(name, survey, after, rows, at))
    return charts


def _chart(name: str, survey: Survey, after: Corrected, rows: Ints, at: Ints) -> Chart:
    sides = [side.logs_of(rows, at) for side in (survey, after)]
    levels = [median(logs - median(logs)[:, None], axis=0) for logs in sides]
    # Both RSDs are of the same injections, so that removing a failed one is not taken for a gain.
    corrected = count(sides[1], axis=0) > 0
    rsds = [median(rsd(np.exp(logs[:, corrected]))) for logs in sides]
    centred = [level - median(level) for level in levels]
    return Chart(str(name), at, np.array(centred), np.array(rsds))
