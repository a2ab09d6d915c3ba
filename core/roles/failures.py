"""The one rule for a failed injection.

QCs are one material, so a fixed limit holds for them. Study samples differ in dilution: a dilute
one lies within the study's spread of levels, keeps its profile, and has normal internal standards.
"""

import numpy as np

from peaknorm.data.ids import by_id
from peaknorm.data.roles import Roles
from peaknorm.data.study import Study
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask, members, row_blocks
from peaknorm.numerics.summaries import MAD_TO_SD, count, mad, median, ratio
from peaknorm.roles.materials import detected_logs, enough_of

_OFF, _FAR_OFF = np.log(3), np.log(10)
_NEARLY_EMPTY, _MOSTLY_EMPTY = 0.1, 1 / 3  # of the usual number of measured features
_NOISY = 3  # times the usual scatter about the median profile
_FEWEST_PEERS = 3
_FEWEST_FEATURES = 10  # the level of fewer may be biology
_MOST_NAMED = 25  # for each reason


def failures(study: Study, roles: Roles) -> tuple[str, ...]:
    """For each injection, why it is taken as failed, or ''. Blanks and the like are not judged."""
    reasons = np.full(len(roles.pools), "", object)
    analytes, standards = _representative(study, roles), np.flatnonzero(roles.standards)
    if roles.pools.any():
        at = np.flatnonzero(roles.pools | roles.samples)
        order = roles.order[at] if "order" in roles.found else None
        failed = failed_pools(
            detected_logs(study, analytes, at), roles.pools[at], roles.batch[at], order
        )
        reasons[at[failed]] = "QC nearly empty, or over 3-fold off its neighbours"
    # A reference material may be another matrix than the study samples.
    for kind in filter(np.any, (roles.samples & ~roles.references, roles.references)):
        at, batch = np.flatnonzero(kind), roles.batch[kind]
        own, spiked = detected_logs(study, analytes, at), detected_logs(study, standards, at)
        found = _failed_samples(own, spiked, batch)
        if (few := np.bincount(batch)[batch] < _FEWEST_PEERS).any():
            # These are held against the whole study, where a batch that is off as a whole is fine.
            overall = _failed_samples(own, spiked, np.zeros_like(batch))
            few &= np.isin(batch, batch[overall == ""]) | (count(own, axis=0) == 0)
            found[few] = overall[few]
        reasons[kind] = found
    return tuple(reasons)


def warning(study: Study, roles: Roles) -> str:
    """The same words in every command and step, so that a run says them once."""
    names: dict[str, list[str]] = {}
    for at in by_id(study.matrix.columns):
        if roles.failures[at]:
            names.setdefault(roles.failures[at], []).append(quoted(study.matrix.columns[at]))
    named = "; ".join(f"{listed(ids, _MOST_NAMED)} ({reason})" for reason, ids in names.items())
    text = f"{counted(int(roles.failed.sum()), 'injection')} may have failed: {named}."
    if max(map(len, names.values()), default=0) > _MOST_NAMED:
        text += " The JSON of `peaknorm inspect` lists them all."
    if (roles.failed & roles.samples).any():
        text += (
            " A failed sample is left out when methods are tested and replicates are scored, but "
            "it stays in the table and can distort a correction. Check it, and remove it if it "
            "did fail."
        )
    if (roles.failed & ~roles.samples).any():
        text += (
            " A failed QC is left out of the metrics, and of corrections that are fitted to QCs, "
            "batches or hidden factors. To fit it anyway, give --keep-failed-pools."
        )
    return text


def failed_pools(logs: Floats, pools: Mask, batch: Ints, order: Floats | None) -> Mask:
    """QCs that are nearly empty, or whose whole signal is far off their neighbours'.

    `logs` holds the QCs and the study samples, in natural logs.
    """
    usual = median(logs.compress(pools, axis=1))[:, None]
    level = np.concatenate([median(logs[:, at] - usual, axis=0) for at in _parts(logs)])
    found = count(logs, axis=0).astype(float)
    offset = np.nan_to_num(median(level[pools]) - median(level[~pools]))
    as_qc = np.where(pools, level, level + offset)
    failed = np.zeros(len(pools), bool)
    for inside in members(batch):
        own = inside[pools[inside]]
        if not len(own):
            continue
        # Two QCs cannot say which of them is wrong; the samples around them can.
        peers = own if len(own) >= _FEWEST_PEERS else inside
        near = peers[None, :]
        if order is not None:
            near = _nearest(own, peers, order, 5 if peers is own else 11)
        off = np.abs(level[own] - median(as_qc[near])) > _OFF
        failed[own] = off | (found[own] <= _NEARLY_EMPTY * median(found[near]))
    return failed


def _failed_samples(logs: Floats, standards: Floats, batch: Ints) -> np.ndarray:
    """The reason for each sample, judged against the samples of its batch."""
    found = count(logs, axis=0).astype(float)
    measured = ratio(found, found - _from_batch_median(found[None], batch)[0])
    if len(logs) < _FEWEST_FEATURES:
        return np.where(measured == 0, "nearly empty", "").astype(object)
    level, scatter = _level_and_scatter(logs, batch)
    limit = _limit(level, batch)

    # One badly integrated standard must not condemn an injection, so of two the higher counts.
    spikes = _from_batch_median(standards, batch)
    recovery = np.fmax.reduce(spikes, initial=np.nan) if len(spikes) < 3 else median(spikes, axis=0)
    # Standards that fell while the other features did not were spiked wrongly.
    fell_too = (level < -_OFF) | ((level - recovery < limit) & (len(spikes) > 1))
    lost = (recovery < -max(_OFF, _limit(recovery, batch))) & fell_too

    # It takes more if the standards are normal, or if many samples are low, as a group may be.
    many = (level < -max(_OFF, limit)).sum() > max(2, 0.05 * len(level))
    low = level < -(_FAR_OFF if many else _OFF)
    outlier = (np.abs(level) > limit) & ((np.abs(level) > _FAR_OFF) | (low & ~(recovery > -_OFF)))
    # Dilution loses features too, but only as it lowers the level.
    sparse = (measured < np.fmin(_MOSTLY_EMPTY, 1 - 5 * mad(measured))) & (level > -_OFF)
    reasons = {
        "nearly empty": (measured <= _NEARLY_EMPTY) | sparse,
        "internal standards lost with the signal": lost,
        "signal far from that of the other samples": outlier,
        "weak signal, mostly noise": low & (scatter > _NOISY * median(scatter) + 0.1),
    }
    return np.select([*reasons.values()], [*reasons], "").astype(object)


def _parts(logs: Floats) -> list[slice]:
    """Some injections at a time, so that a long run is not copied."""
    return row_blocks(logs.shape[1], len(logs))


def _level_and_scatter(logs: Floats, batch: Ints) -> tuple[Floats, Floats]:
    """The median and the MAD of each injection's deviations from the profile of its batch."""
    level, scatter = np.full((2, len(batch)), np.nan)
    for inside in members(batch):
        if len(inside) < _FEWEST_PEERS:
            continue
        cells = logs if len(inside) == len(batch) else logs[:, inside]
        profile = median(cells)[:, None]
        for part in _parts(cells):
            deviations, at = cells[:, part] - profile, inside[part]
            level[at] = median(deviations, axis=0)
            scatter[at] = MAD_TO_SD * median(np.abs(deviations - level[at]), axis=0)
    return level, scatter


def _from_batch_median(values: Floats, batch: Ints) -> Floats:
    deviations = np.full(values.shape, np.nan)
    for inside in members(batch) if len(values) else ():
        if len(inside) >= _FEWEST_PEERS:
            cells = values[:, inside]
            deviations[:, inside] = cells - median(cells)[:, None]
    return deviations


def _limit(levels: Floats, batch: Ints) -> float:
    """The end of the study's own spread: 4 robust SDs, and more where few samples tell the SD."""
    known = ~np.isnan(levels)
    # Each batch's median takes a degree of freedom: its middle sample lies at zero.
    distances = np.sort(np.abs(levels[known]))[len(np.unique(batch[known])) :]
    return float((4 + 40 / max(len(distances), 1)) * MAD_TO_SD * median(distances))


def _nearest(qcs: Ints, peers: Ints, order: Floats, number: int) -> Ints:
    """A row for each QC: the peers closest to it in the run, the earlier of two as close."""
    peers = peers[np.argsort(order[peers], kind="stable")]
    # The closest are among so many on either side.
    width = min(2 * number + 1, len(peers))
    first = np.clip(np.searchsorted(order[peers], order[qcs]) - number, 0, len(peers) - width)
    around = peers[first[:, None] + np.arange(width)]
    closest = np.abs(order[around] - order[qcs, None]).argsort(kind="stable")[:, :number]
    return np.take_along_axis(around, closest, axis=1)


def _representative(study: Study, roles: Roles) -> Ints:
    """Analytes from weak to strong, chosen by their values so that row order and ids are moot."""
    rows = np.lexsort([pick.reduce(study.values, axis=1) for pick in (np.fmin, np.fmax)])
    rows = rows if roles.standards.all() else rows[~roles.standards[rows]]
    return enough_of(rows, study)
