"""Find the same peak in tables that were picked apart, by m/z and retention time.

Every step sorts or uses a k-d tree, so none compares all features with all.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from peaknorm.numerics import Floats, Ints, Mask

# A rival just outside the tolerance may be the true partner, so rivals are sought this much wider.
GUARD = 1.5
_UNITS = (1.0, 60.0, 1 / 60)  # the same unit, or minutes and seconds
_FEWEST_LANDMARKS, _LANDMARKS_PER_KNOT, _MOST_KNOTS = 5, 25, 20
# These are shares of the run's length.
_BAND = 0.03
_LEAST_TOLERANCE, _USUAL_TOLERANCE, _MOST_TOLERANCE = 0.002, 0.005, 0.02
_SPREADS = 4


@dataclass(frozen=True)
class Aligned:
    """A table's peaks on the first table's axes. `mass` counts in m/z tolerances."""

    mass: Floats
    rt: Floats
    unit: float = 1.0  # the factor that gave the first table's unit of time
    shift: float = 0.0  # the median that was taken off the retention times
    spread: float = 0.0  # robust SD of what is left, or 0 if it could not be measured
    landmarks: int = 0


def in_tolerances(mz: Floats, ppm: float, dalton: float | None) -> Floats:
    """An axis on which two m/z values agree if they are at most 1 apart."""
    mz = np.where(mz > 0, mz, np.nan)
    return mz / dalton if dalton else np.log(mz) / (ppm * 1e-6)


def run_length(rt: Floats) -> float:
    return float(np.nanmax(np.abs(rt), initial=0)) or 1.0


def aligned_to(first: Aligned, mass: Floats, rt: Floats) -> Aligned:
    """Remove the unit and the shift that landmarks show: masses that each table has only once."""
    theirs, ours = _landmarks(first, mass, rt)
    band, reference = _BAND * run_length(first.rt), first.rt[theirs]
    bands = [_densest(rt[ours] * unit - reference, band) for unit in _UNITS]
    best = int(np.argmax([inside.sum() for inside in bands]))
    # Landmarks that share a mass by chance scatter over the whole run.
    if bands[best].sum() < max(_FEWEST_LANDMARKS, 0.3 * len(ours)):
        return Aligned(mass, rt)
    rt = rt * _UNITS[best]
    times, gaps, inside = rt[ours], rt[ours] - reference, bands[best]
    for _ in range(2):  # a shift that grows along the run leaves the first band at its ends
        inside = np.abs(gaps - _trend(times[inside], gaps[inside], times)) <= band
    rt = rt - _trend(times[inside], gaps[inside], rt)
    left = (rt[ours] - reference)[inside]
    enough = len(left) >= _LANDMARKS_PER_KNOT
    return Aligned(
        mass - np.median((mass[ours] - first.mass[theirs])[inside]),
        rt,
        _UNITS[best],
        float(np.median(gaps[inside])),
        max(1.4826 * float(np.median(np.abs(left))), 1e-12) if enough else 0.0,
        len(left),
    )


def rt_tolerance(tables: Sequence[Aligned]) -> float:
    """Four times the scatter of the landmarks, within bounds."""
    length, spread = run_length(tables[0].rt), max(table.spread for table in tables)
    share = _SPREADS * spread / length if spread else _USUAL_TOLERANCE
    return float(f"{length * np.clip(share, _LEAST_TOLERANCE, _MOST_TOLERANCE):.2g}")


def grouped(tables: Sequence[Aligned], tolerance: float) -> tuple[Ints, Mask]:
    """For the peaks of all tables in turn: a code that neighbours share, and who is in doubt.

    A group is sure if no table has two peaks in it, and all are within the tolerances of all.
    """
    points = np.concatenate([np.column_stack([t.mass, t.rt / tolerance]) for t in tables])
    owner = np.repeat(np.arange(len(tables)), [len(table.mass) for table in tables])
    known = np.isfinite(points).all(axis=1)
    codes, doubtful = len(points) + np.arange(len(points)), np.zeros(len(points), bool)
    if not known.any():
        return codes, doubtful
    points, owner = points[known], owner[known]
    codes[known] = group = _neighbourhoods(points, len(tables))
    sizes = np.bincount(group)
    owners = np.bincount(np.unique(group * len(tables) + owner) // len(tables))
    ordered, starts = points[np.argsort(group, kind="stable")], np.cumsum(sizes) - sizes
    widths = np.maximum.reduceat(ordered, starts) - np.minimum.reduceat(ordered, starts)
    unsure = (owners > 1) & ((sizes > owners) | (widths > 1).any(axis=1))
    doubtful[known] = unsure[group]
    # Close peaks of a single table are simply without a partner.
    alone = np.flatnonzero(known)[(owners == 1)[group]]
    codes[alone] = len(codes) + alone
    return codes, doubtful


def _neighbourhoods(points: Floats, tables: int) -> Ints:
    """A point with more neighbours than there are tables is in doubt, so no more are sought."""
    distinct, back = np.unique(points, axis=0, return_inverse=True)
    size = len(distinct)
    near = KDTree(distinct).query(distinct, tables + 1, p=np.inf, distance_upper_bound=GUARD)[1]
    rows, places = np.nonzero(near < size)
    links = coo_array((np.ones(len(rows), bool), (rows, near[rows, places])), (size, size))
    return np.asarray(connected_components(links, directed=False)[1], np.int64)[back.ravel()]


def _landmarks(first: Aligned, mass: Floats, rt: Floats) -> tuple[Ints, Ints]:
    """Rows of the first table and of the other that are alone within twice the m/z tolerance."""
    masses = np.concatenate([first.mass, mass])
    usable = np.flatnonzero(np.isfinite(masses) & np.isfinite(np.concatenate([first.rt, rt])))
    order = usable[np.argsort(masses[usable], kind="stable")]
    close = np.concatenate([[False], np.diff(masses[order]) <= 2, [False]])
    starts = np.flatnonzero(close[1:-1] & ~close[:-2] & ~close[2:])
    theirs, ours = np.sort([order[starts], order[starts + 1]], axis=0)
    across = (theirs < len(first.mass)) & (ours >= len(first.mass))
    return theirs[across], ours[across] - len(first.mass)


def _densest(gaps: Floats, width: float) -> Mask:
    """The gaps in the window of this width that holds most of them."""
    if not len(gaps):
        return np.zeros(0, bool)
    ordered = np.sort(gaps)
    counts = np.searchsorted(ordered, ordered + width, "right") - np.arange(len(gaps))
    start = ordered[np.argmax(counts)]
    return np.asarray((gaps >= start) & (gaps <= start + width))


def _trend(times: Floats, gaps: Floats, at: Floats) -> Floats:
    """The shift along the run: through the medians of stretches, and straight beyond them."""
    knots = int(np.clip(len(times) // _LANDMARKS_PER_KNOT, 1, _MOST_KNOTS))
    stretches = np.array_split(np.argsort(times, kind="stable"), knots)
    x, y = (np.array([np.median(values[rows]) for rows in stretches]) for values in (times, gaps))
    slope = np.polyfit(x, y, 1)[0] if len(np.unique(x)) > 2 else 0.0
    return np.asarray(slope * at + np.interp(at, x, y - slope * x))
