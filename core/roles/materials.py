"""Find the reference materials, and notice QCs that are not one material."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from peaknorm.data import scales
from peaknorm.data.ids import by_id
from peaknorm.data.roles import Roles
from peaknorm.data.study import Study
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats, Ints, Mask, members
from peaknorm.numerics.summaries import count, mean, median, sd
from peaknorm.roles import columns

OFTEN_INJECTED = 6
"""A specimen that was injected this often may be a reference material."""
MOST_REFERENCES = 4
_MEDIAN_OF_DIFFERENCE = 0.954  # the median size of a difference between two values of SD 1
_ERROR_OF_MEDIAN = 1.25  # over that of a mean
_LEAST_FEATURES = 10
_MOST_PAIRS = 200
_REFERENCE = "the reference material"
# Two labels differ if the typical feature does, by this many SDs of the QCs and this much in logs.
_LABEL_SDS, _LABEL_SIZE = 1.0, 0.05
# A feature's QCs shift against other injections if their offset varies by batch by this many
# standard errors, this many SDs of the QCs, and this much in logs.
_BATCH_ERRORS, _BATCH_SDS, _BATCH_SIZE = 3.0, 1.5, 0.15
# The share of such features that it takes. Samples are weaker evidence: they may really differ.
_BY_REFERENCE, _BY_SAMPLES = 0.18, 0.3


@dataclass(frozen=True)
class QcMaterials:
    """The evidence that the QCs are not one material. With none, everything is empty."""

    main_label: str = ""  # the commonest one, if others differ from it
    other_labels: tuple[str, ...] = ()  # sample types that were taken as QCs, and differ from it
    evidence: str = ""  # what shows that the QCs differ between batches
    share: float = 0.0  # of the features, in which it does

    @property
    def differ_by_batch(self) -> bool:
        return bool(self.evidence)

    @property
    def shown_by_reference(self) -> bool:
        return self.evidence == _REFERENCE

    @property
    def warnings(self) -> list[str]:
        found = []
        if self.other_labels:
            found.append(
                f"The QCs of type {listed(map(quoted, self.other_labels))} differ from those of "
                f"type {quoted(self.main_label)}, and fitting them as one material adds error. "
                f"To use only the latter, give --qc-label {quoted(self.main_label)}."
            )
        if self.evidence:
            found.append(
                f"Each batch seems to have its own QC pool: in {self.share:.0%} of the features, "
                f"the QCs shift between batches relative to {self.evidence}. They can still show "
                "the drift within a batch, but aligning batches on them adds false differences. "
                f"Align the batches on {self.evidence}, which `peaknorm auto` does where it can."
            )
        return found


def sampled_logs(study: Study, injections: Ints) -> Floats:
    return detected_logs(study, enough_of(by_id(study.matrix.index), study), injections)


def enough_of(rows: Ints, study: Study) -> Ints:
    """A few hundred features tell how injections differ as well as all of them.

    A very long run makes do with a few dozen, so that no copy is as large as its matrix.
    """
    return rows[:: 1 + len(rows) // int(np.clip(4_000_000 // study.matrix.shape[1], 50, 500))]


def detected_logs(study: Study, rows: Ints, injections: Ints) -> Floats:
    """The natural logs of those cells, and NaN for what was not detected."""
    values = study.values[np.ix_(rows, injections)]
    values[~scales.detected(values, study.scale)] = np.nan
    return scales.convert(values, study.scale, "ln")


def reference_materials(roles: Roles) -> Ints:
    """0 for the commonest reference material, 1 for the next, and -1 for other injections.

    A reference is a specimen that is injected many times. If many are, they are study samples,
    unless their sample type names them as a reference.
    """
    codes = np.where(roles.samples, roles.replicates, -1)
    sizes = np.bincount(codes + 1)[1:]
    often = sizes >= OFTEN_INJECTED
    if often.sum() > MOST_REFERENCES:
        often &= np.isin(np.arange(len(sizes)), codes[roles.references])
    places = np.full(len(sizes) + 1, -1)
    chosen = np.argsort(-sizes * often, kind="stable")[: min(often.sum(), MOST_REFERENCES)]
    places[chosen] = np.arange(len(chosen))
    return places[codes]


def qc_materials(logs: Floats, roles: Roles, types: Sequence[str | None]) -> QcMaterials:
    """`logs` holds natural logs of some features in every injection; `types` are their labels."""
    qcs = np.flatnonzero(roles.pools)
    if len(qcs) < 4 or len(logs) < _LEAST_FEATURES:
        return QcMaterials()
    codes, names = columns.coded([types[at] for at in qcs.tolist()])
    main = int(np.bincount(codes).argmax())
    noise = _noise(logs, qcs[codes == main], roles, centred=False)
    others = [
        code
        for code in range(len(names))
        if code != main and _differ(logs, qcs[codes == code], qcs[codes == main], roles, noise)
    ]
    evidence, share = _batch_evidence(logs, qcs[~np.isin(codes, others)], roles)
    labels = tuple(names[code] for code in others)
    return QcMaterials(names[main] if others else "", labels, evidence, share)


def nearest(
    injections: Ints, among: Ints, roles: Roles, barred: Callable[[int], Mask] | None = None
) -> Ints:
    """For each injection the closest of `among` in the run, in its own batch if there is one."""
    order, batch, found = roles.order[among], roles.batch[among], []
    far = 2 * np.ptp(np.append(order, roles.order[injections])) + 1
    for row, at in enumerate(injections):
        distance = np.abs(order - roles.order[at] - 1e-6) + far * (batch != roles.batch[at])
        found.append((distance if barred is None else distance + 2 * far * barred(row)).argmin())
    return among[np.array(found, np.int64)]


def scatter(logs: Floats, first: Ints, second: Ints, centred: bool = True) -> Floats:
    """Each feature's robust SD, from pairs of injections. `centred` leaves out their dilution."""
    steps = logs[:, first] - logs[:, second]
    if centred and len(logs) >= _LEAST_FEATURES:
        steps -= median(steps, axis=0)
    return median(np.abs(steps)) / _MEDIAN_OF_DIFFERENCE


def _noise(logs: Floats, injections: Ints, roles: Roles, centred: bool = True) -> Floats:
    """The scatter between neighbours in a batch, which drift hardly adds to."""
    at = injections[np.lexsort((roles.order[injections], roles.batch[injections]))]
    pairs = np.flatnonzero(np.diff(roles.batch[at]) == 0)
    pairs = pairs[:: 1 + len(pairs) // _MOST_PAIRS]
    return scatter(logs, at[pairs], at[pairs + 1], centred)


def _differ(logs: Floats, own: Ints, main: Ints, roles: Roles, noise: Floats) -> bool:
    own = own[np.isin(roles.batch[own], roles.batch[main])]
    own = own[:: 1 + len(own) // _MOST_PAIRS]
    if not len(own):
        return False
    beside = nearest(own, main, roles)
    size = np.abs(median(logs[:, own] - logs[:, beside]))
    # One pair differs by about one SD by chance alone, and many pairs by less.
    chance = _MEDIAN_OF_DIFFERENCE / np.sqrt(len(np.unique(beside)))
    limit = max(_LABEL_SDS, 2 * chance)
    return bool(
        median(size / np.where(noise > 0, noise, np.nan)) > limit and median(size) > _LABEL_SIZE
    )


def _batch_evidence(logs: Floats, qcs: Ints, roles: Roles) -> tuple[str, float]:
    """What shows that the QCs differ by batch, if anything does, and in what share of features."""
    batches = len(np.unique(roles.batch[qcs]))
    if batches < 2:
        return "", 0.0
    reference = reference_materials(roles) == 0
    if reference.sum() >= 2 * batches:
        shifted = _shifted(logs, qcs, np.flatnonzero(reference), roles)
        if shifted is not None:
            share, of_qcs = shifted
            found = share >= _BY_REFERENCE and of_qcs >= 0.5
            return (_REFERENCE, share) if found else ("", 0.0)
    shifted = _shifted(logs, qcs, np.flatnonzero(roles.samples & ~roles.references), roles)
    # Biology that differs between batches moves the samples, not the QCs.
    if shifted is not None and shifted[0] >= _BY_SAMPLES and shifted[1] >= 0.6:
        return "the study samples", shifted[0]
    return "", 0.0


def _shifted(logs: Floats, qcs: Ints, compared: Ints, roles: Roles) -> tuple[float, float] | None:
    """The share of features in which the QCs' offset from `compared` changes with the batch, and
    the share of those in which it is the QCs that move more. None if no two batches hold both."""
    offsets, levels, sizes = [], [], []
    number = len(roles.batch_names)
    by_batch = (members(roles.batch[at], number) for at in (qcs, compared))
    for of_own, of_others in zip(*by_batch, strict=True):
        own, others = qcs[of_own], compared[of_others]
        others = others[np.argsort(roles.order[others])][:: 1 + len(others) // _MOST_PAIRS]
        if len(own) >= 2 and len(others) >= 2:
            beside = nearest(others, own, roles)
            steps = logs[:, others] - logs[:, beside]
            offsets.append(median(steps - median(steps, axis=0)))
            levels.append(median(logs[:, beside]))
            sizes.append((len(np.unique(beside)), len(others)))
    if len(offsets) < 2:
        return None
    offset, level = np.column_stack(offsets), np.column_stack(levels)
    of_qcs, of_compared = _noise(logs, qcs, roles), _noise(logs, compared, roles)
    shares = (1 / np.array(sizes)).mean(axis=0)
    error = _ERROR_OF_MEDIAN * np.sqrt(of_qcs**2 * shares[0] + of_compared**2 * shares[1])
    limit = np.maximum(np.maximum(_BATCH_ERRORS * error, _BATCH_SDS * of_qcs), _BATCH_SIZE)
    shifted, judged = sd(offset) > limit, (count(offset) > 1) & np.isfinite(limit)
    if judged.sum() < _LEAST_FEATURES:
        return None
    moves_more = _spread(level) > _spread(level + offset)
    return float(shifted[judged].mean()), float(moves_more[shifted].sum() / max(shifted.sum(), 1))


def _spread(levels: Floats) -> Floats:
    """Each feature's SD between batches, apart from what all features share."""
    levels = levels - mean(levels)[:, None]
    return sd(levels - median(levels, axis=0))
