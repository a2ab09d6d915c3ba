"""Hold a column that has a role's name against what it contains.

Each check returns why the column means something else, as the end of a sentence, or ''.
"""

import numpy as np
import pandas as pd

from peaknorm.data.roles import Roles
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.messages import quoted
from peaknorm.numerics import Floats
from peaknorm.numerics.summaries import mad, median
from peaknorm.roles import column_names, columns, injection_types, marked_features, sequence
from peaknorm.roles.materials import sampled_logs

_FEWEST = 6  # injections; fewer show no pattern
_FEWEST_FEATURES = 10
_LIKE_SAMPLES = 0.85  # the QCs' scatter over the samples'
_MOST_STEP = 50  # between neighbours in an injection order, on average
_FEWEST_QCS = 4


def of_types(study: Study, name: str) -> str:
    """`Type` may be the matrix or the group, and a `pool` may be a habitat."""
    if not column_names.is_vague(study.samples, name, "type_column"):
        return ""
    cells = columns.labels(study.samples[name])
    if injection_types.names_a_study_sample(cells).any():
        return ""
    if not injection_types.hints_at_qc_or_blank(cells).any():
        return "none of its labels names a QC or a blank"
    pools = injection_types.names_a_qc(cells)
    others = ~injection_types.names_a_type(cells)
    if study.scale == "other" or len(study.matrix) < _FEWEST_FEATURES:
        return ""
    # Drift and batches can make true QCs scatter as samples do, so the word QC is believed.
    plain_pools = all("qc" not in (cells[at] or "").casefold() for at in np.flatnonzero(pools))
    if plain_pools and min(pools.sum(), others.sum()) >= _FEWEST:
        own, of_others = (mad(sampled_logs(study, np.flatnonzero(at))) for at in (pools, others))
        if median(own / np.where(of_others > 0, of_others, np.nan)) > _LIKE_SAMPLES:
            return "the injections that it labels as pools vary as much as the other samples do"
    return ""


def of_batches(table: pd.DataFrame, name: str, roles: Roles) -> str:
    codes = columns.coded(columns.labels(table[name]))[0]
    known = ~roles.blanks & (codes >= 0)
    sizes = np.unique(codes[known], return_counts=True)[1]
    if known.sum() >= _FEWEST and len(sizes) > 0.75 * known.sum():
        return "nearly every injection has a label of its own"
    if known.sum() < 2 * _FEWEST or len(sizes) < 2:
        return ""
    if not column_names.is_vague(table, name, "batch"):
        return ""
    # The plates of an assay carry QCs and are run one by one. Those of a culture are not.
    with_qcs = np.intersect1d(codes[known & roles.pools], codes[known & roles.samples])
    if 2 * len(with_qcs) >= len(sizes):
        return ""
    if roles.pools.any() and not len(with_qcs):
        return "no QC shares a label with the samples, which suggests culture plates"
    if np.median(sizes) < _FEWEST:
        return "each label has only a few samples, which suggests culture plates"
    order = _numbered_order(table)
    if order is not None:
        changes = np.count_nonzero(np.diff(codes[known][np.argsort(order[known])]))
        if changes > max(3 * len(sizes), known.sum() / 4):
            return "its labels are mixed through the run, and most have no QCs"
    return ""


def _numbered_order(table: pd.DataFrame) -> Floats | None:
    for name in column_names.candidates(table, "order"):
        order = columns.numbers(columns.labels(table[name]))
        if order is not None and len(np.unique(order)) == len(order):
            return order
    return None


def of_order(table: pd.DataFrame, name: str, roles: Roles) -> str:
    """`Order` may be a taxon, a purchase, or the row number of a sorted sheet."""
    if not column_names.is_vague(table, name, "order"):
        return ""
    cells = columns.labels(table[name])
    filled = [cell for cell in cells if cell is not None]
    order = columns.numbers(cells)
    if order is None:
        if _mostly_text(filled) and 2 * sum(map(sequence.is_date, filled)) < len(filled):
            return f"it holds text such as {quoted(filled[0])}"
        return ""
    if len(filled) < _FEWEST:
        return ""
    places = np.unique(order[~np.isnan(order)])
    if np.ptp(places) > _MOST_STEP * len(filled):
        return "its numbers lie too far apart to count injections"
    if len(places) < _FEWEST and np.bincount(roles.batch).max() > 3 * len(places):
        return "many injections share each of its few numbers"
    if (np.diff(order) == 1).all():
        return _sorted_sheet(table, roles)
    return ""


def _sorted_sheet(table: pd.DataFrame, roles: Roles) -> str:
    """What shows that the rows are not in the order of the run."""
    for name in column_names.candidates(table, "order"):
        try:
            times = sequence.times(columns.labels(table[name]), name)
        except InputError:
            continue
        if times is not None and np.mean(np.diff(times) < 0) > 0.05:
            return f"it only numbers the rows, and the times in {quoted(name)} contradict it"
    if is_sorted_sheet(roles, np.arange(float(len(table)))):
        return "it only numbers the rows, and puts all the QCs in one block as a sorted sheet does"
    return ""


def is_sorted_sheet(roles: Roles, order: Floats) -> bool:
    """Whether the order is the row number, and no sample lies between two QCs."""
    qcs, samples = order[roles.pools], order[roles.samples]
    if len(qcs) < _FEWEST_QCS or len(samples) < 2 * _FEWEST or (np.diff(order) != 1).any():
        return False
    return not ((samples > qcs.min()) & (samples < qcs.max())).any()


def of_marks(study: Study, name: str, option: str) -> str:
    """`Control` may hold a sample's values or a group's count of peaks, and `ISTD` an area."""
    table = study.features
    if option == "standards" and marked_features.named_in(table, name) is not None:
        return ""
    filled = [cell for cell in columns.labels(table[name]) if cell is not None]
    strange = [cell for cell in filled if not marked_features.is_flag(cell)]
    # A slip in a column of flags is refused later, with its value.
    if 2 * len(strange) > len(filled) or (strange and columns.numbers(filled) is not None):
        return f"it holds {quoted(strange[0])}, which is not 1 or 0"
    if column_names.key(name) == "standard":
        return "it could also mark the features that were identified with an authentic standard"
    if column_names.key(name) == "control" and (other := _other_group(study, name)):
        return f"like the column {quoted(other)}, it describes a group of samples"
    return ""


def _other_group(study: Study, name: str) -> str | None:
    """A feature column that is named after another label of the sample column with this one."""
    headings = {columns.plain(heading): heading for heading in study.features.columns}
    for column in study.samples.columns:
        labels = {columns.plain(label) for label in study.samples[column].dropna().unique()}
        others = labels & headings.keys() - {columns.plain(name)}
        if others and columns.plain(name) in labels:
            return str(headings[min(others)])
    return None


def of_retention(study: Study, name: str) -> str:
    """`RT` may be a sample kept at room temperature, and an unused `RI` is filled with 0 or -1."""
    cells = columns.labels(study.features[name])
    values = columns.numbers(cells)
    if values is None:
        filled = [cell for cell in cells if cell is not None]
        return f"it holds text such as {quoted(filled[0])}" if _mostly_text(filled) else ""
    if not (values > 0).any():
        return "it holds no positive number"
    if study.scale == "intensity" and len(values) >= _FEWEST_FEATURES:
        levels = median(study.values[:, :: 1 + study.matrix.shape[1] // 20])
        both = (values > 0) & (levels > 0)
        own, level = np.log(values[both]), np.log(levels[both])
        if abs(median(own - level)) < np.log(3) and mad(own - level) < 0.5 * mad(level):
            return "its numbers follow the features' intensities, as those of a sample do"
    return ""


def _mostly_text(cells: list[str]) -> bool:
    return 2 * sum(columns.numbers([cell]) is None for cell in cells) > len(cells)
