"""What both forms of WaveICA share: Haar wavelets along the run, and ICA at each level."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from peaknorm.messages import counted
from peaknorm.numerics import Floats, Mask, blocks
from peaknorm.numerics.factors import leading_factors
from peaknorm.numerics.jade import cumulant_matrices, joint_diagonalizer
from peaknorm.numerics.linear_tests import linear_tests
from peaknorm.numerics.summaries import count
from peaknorm.toolkit.factor_outputs import refuse_excess, remove

if TYPE_CHECKING:
    from peaknorm.data.study import Study
    from peaknorm.toolkit.context import Context

# JADE's memory grows with the fourth power of the components.
_MOST_COMPONENTS = 60
# Levels are each as large as the table, so only so many cells of them are held at a time.
_CELLS_AT_ONCE = 20_000_000
_NEIGHBOURS = 10


def bridged(y: Floats) -> Floats:
    """Fill missing values with the mean of their neighbours in the run, to make no false step."""
    present = ~np.isnan(y)
    if present.all():
        return y
    y = y.copy()
    for rows in blocks(len(y), 512):
        block, seen = y[rows], present[rows].cumsum(axis=1)
        packed = np.take_along_axis(block, np.argsort(~present[rows], axis=1, kind="stable"), 1)
        sums = np.pad(np.nancumsum(packed, axis=1), ((0, 0), (1, 0)))
        first = np.maximum(seen - _NEIGHBOURS, 0)
        last = np.minimum(seen + _NEIGHBOURS, seen[:, -1:])
        totals = np.take_along_axis(sums, last, 1) - np.take_along_axis(sums, first, 1)
        np.copyto(block, totals / (last - first), where=~present[rows])
    return y


def _without_failed(study: Study, context: Context) -> Floats:
    """The wavelets would spread a failed injection's dip over its neighbours, as drift."""
    y, failed = study.values, study.roles.failed
    if not failed.any():
        return y
    context.note(f"{counted(int(failed.sum()), 'failed injection')} left out of the fit.")
    measured_elsewhere = count(y[:, ~failed]) > 0
    return np.where(failed & measured_elsewhere[:, None], np.nan, y)


def haar_levels(y: Floats, depth: int) -> Iterator[Floats]:
    """The periodic MODWT of each row: `depth` details, finest first, and then the smooth."""
    smooth = y
    for level in range(depth):
        detail = (smooth - np.roll(smooth, 2**level, axis=1)) / 2
        smooth = smooth - detail
        yield detail
    yield smooth


def haar_inverse(coefficients: Floats, level: int, depth: int) -> Floats:
    """What one of the `haar_levels` adds to the rows that they were made from."""
    part = coefficients
    for step in range(min(level, depth - 1), -1, -1):
        sign = -1 if step == level else 1
        part = (part + sign * np.roll(part, -(2**step), axis=1)) / 2
    return part


def spatiotemporal_ica(x: Floats, components: int, alpha: float) -> tuple[Floats, Floats]:
    """Loadings (features x k) and centred scores (k x injections), after Renard et al.

    `alpha` 0 makes the loadings independent, and 1 the scores.
    """
    shared = x.mean(axis=0) - x.mean()
    u, d, v = leading_factors(x - x.mean(axis=1, keepdims=True) - shared, components)
    loadings, scores = u * d**alpha, v * d ** (1 - alpha)
    if len(d) > 1:
        sides = ((alpha, scores), (1 - alpha, loadings))
        matrices = [weight * cumulant_matrices(side.T) for weight, side in sides if weight]
        rotation = joint_diagonalizer(np.hstack(matrices), len(d))
        loadings, scores = loadings @ rotation, scores @ rotation
    # What all features do together was centred away, and goes back on the loadings.
    return loadings + np.linalg.pinv(scores) @ shared, scores.T


def remove_components(
    study: Study,
    context: Context,
    is_unwanted: Callable[[Floats], Mask],
    *,
    components: int | None,
    usual: int,
    alpha: float,
    design_p: float,
) -> Floats:
    """Remove, at each level, the components whose scores are unwanted and free of the design."""
    y, design = bridged(_without_failed(study, context)), study.roles.design
    limit = min(min(y.shape) - 1, _MOST_COMPONENTS)
    refuse_excess(components, limit, "This table and the ICA")
    if components is None:
        components = min(usual, limit)
    if components > min(y.shape) / 2:
        context.warn(
            f"With {counted(components, 'component')} in a table this small, nearly all slow "
            "variation is removed, biology included. Consider fewer --components."
        )
    depth, known = y.shape[1].bit_length() - 1, design.known
    tested = design.matrix[known][:, design.tested]

    def clean(job: tuple[int, Floats]) -> tuple[Floats, Floats, list[str], int]:
        level, coefficients = job
        loadings, scores = spatiotemporal_ica(coefficients, components, alpha)
        unwanted, spared = np.zeros(len(scores), bool), 0
        if len(scores):
            unwanted = is_unwanted(scores)
        if tested.size and unwanted.any():
            wanted = linear_tests(scores[:, known], tested, tested[:, :0]).f_p < design_p
            unwanted, spared = unwanted & ~wanted, int((unwanted & wanted).sum())
        name = "smooth" if level == depth else f"level{level + 1}"
        names = [f"{name}_{number + 1}" for number in range(unwanted.sum())]
        # The inverse is linear, so it is enough to invert the few scores.
        return loadings[:, unwanted], haar_inverse(scores[unwanted], level, depth), names, spared

    levels, parts = enumerate(haar_levels(y, depth)), []
    while jobs := list(islice(levels, max(2, _CELLS_AT_ONCE // y.size))):
        parts += context.map(clean, jobs, "Factorizing")
    loadings, factors, names, spared = zip(*parts, strict=True)
    context.record(components=components, removed_by_level=list(map(len, names)))
    context.note(
        f"Removed {counted(sum(map(len, names)), 'component')}, of up to {components} at each of "
        f"{depth + 1} wavelet levels."
    )
    if any(spared):
        context.note(
            f"Kept {counted(sum(spared), 'component')} more, since they follow the design."
        )
    w = np.vstack(factors)
    labels = [name for level in names for name in level]
    return remove(study, context, w.T, np.hstack(loadings) @ w, names=labels)
