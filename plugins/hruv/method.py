"""hRUV (Kim et al. 2021): a smoother and RUV-III in each batch, then RUV-III up a tree."""

from collections.abc import Iterator

import numpy as np

from peaknorm import Context, Study
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics.summaries import median
from peaknorm.toolkit import ruv
from peaknorm.toolkit.factor_outputs import level_change, refuse_excess, remove

from .smoothers import drift


def normalize(
    study: Study,
    context: Context,
    *,
    smoother: str,
    tree: str,
    components: int | None,
    within_components: int | None,
    replicate_sets: str,
) -> Floats:
    roles = study.roles
    controls = ruv.controls_or_all(roles, context)
    codes, batches = ruv.replicate_codes(roles, replicate_sets), roles.batches()
    y = study.values - drift(study, smoother, context)
    ruv.warn_of_missing_controls(study, controls, context)
    factors: dict[str, Floats] = {}

    def correct(inside: Ints, sets: Ints, most: int | None, name: str) -> int:
        w, removed = _ruv3(
            y[:, inside], sets, controls, (roles.pools | roles.samples)[inside], most
        )
        y[:, inside] -= removed
        for number, values in enumerate(w.T):
            factors[f"{name}_W{number + 1}"] = column = np.zeros(y.shape[1])
            column[inside] = values
        return w.shape[1]

    within = [
        correct(inside, codes[inside], within_components, f"batch{code + 1}")
        for code, inside in enumerate(batches)
    ]
    refuse_excess(within_components, max(within), "A batch's replicates", "--within-components")

    between = []
    for step, (first, middle, end) in enumerate(_merges(len(batches), tree)):
        left, right = np.concatenate(batches[first:middle]), np.concatenate(batches[middle:end])
        both = np.concatenate([left, right])
        sets = _bridges(codes, left, right)
        if (sets < 0).all() and roles.pools[left].any() and roles.pools[right].any():
            sets = np.where(roles.pools[both], 0, -1)
            context.warn(f"{_gap(study, middle)} so the QCs link them.")
        if (sets < 0).all():
            context.warn(f"{_gap(study, middle)} so only their medians are made equal.")
            y[:, right] -= np.nan_to_num(median(y[:, right]) - median(y[:, left]))[:, None]
        between.append(correct(both, sets, components, f"merge{step + 1}"))
    refuse_excess(components, max(between), "The replicates between batches")

    context.record(components_within=within, components_between=between)
    context.note(
        f"Components in each batch: {listed(within, 12)}; at each merge: {listed(between, 12)}. "
        "The replicates now agree by construction, so they cannot show that the correction worked."
    )
    removed = study.values - y
    w = np.reshape(list(factors.values()), (len(factors), y.shape[1])).T
    level = level_change(np.where(roles.pools | roles.samples, y, np.nan), removed)
    return remove(study, context, w, removed, level=level, names=list(factors))


def _ruv3(
    y: Floats, sets: Ints, controls: Mask, sound: Mask, most: int | None
) -> tuple[Floats, Floats]:
    """W, and W alpha."""
    alpha = ruv.replicate_loadings(y, sets, controls, most)
    if not alpha.size:
        return np.zeros((y.shape[1], 0)), np.zeros(y.shape)
    deviations = ruv.control_deviations(y, ruv.control_model(y, controls, sound))
    w = ruv.replicate_factors(np.nan_to_num(deviations), alpha[controls])
    return w, alpha @ w.T


def _merges(batches: int, tree: str) -> Iterator[tuple[int, int, int]]:
    """(first, middle, end): the batches from `first` are joined to those from `middle`."""
    if tree == "concatenating":
        yield from ((0, middle, middle + 1) for middle in range(1, batches))
        return
    width = 1
    while width < batches:
        for first in range(0, batches - width, 2 * width):
            yield first, first + width, min(first + 2 * width, batches)
        width *= 2


def _bridges(codes: Ints, left: Ints, right: Ints) -> Ints:
    """The replicate sets of both sides together, with only those that are on both."""
    both = np.concatenate([codes[left], codes[right]])
    return np.where(np.isin(both, np.intersect1d(codes[left], codes[right])), both, -1)


def _gap(study: Study, middle: int) -> str:
    name = quoted(study.roles.batch_names[middle])
    return f"No replicate links the batches that are merged just before batch {name},"
