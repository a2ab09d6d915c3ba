"""Find the injections of one specimen, and check a guess at them against the data."""

import re
from collections.abc import Sequence

import numpy as np

from peaknorm.data.roles import Roles
from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics.summaries import median
from peaknorm.roles import columns
from peaknorm.roles.materials import nearest, scatter

_MATRIX = re.compile("(edta|heparin|whole)?.?(plasma|serum|urine|blood|csf|saliva|fa?eces|tissue)")
_LARGE, _LARGE_SHARE = 10, 0.05  # a group of so many injections is judged by itself
_MOST_PAIRS = 300
# Repeats may scatter more than QCs, which are often extracted only once.
_LIKE_QCS, _LIKE_QCS_IF_LARGE = 2.0, 2.5
_LIKE_SAMPLES = 0.85


def repeated(cells: Sequence[str | None], usable: Mask) -> tuple[Ints, tuple[str, ...]]:
    """A code for each label that several usable injections share, -1 elsewhere, and the labels."""
    codes, names = columns.coded(cells)
    codes[~usable] = -1
    codes[np.bincount(codes + 1)[codes + 1] < 2] = -1
    return codes, names


def not_repeats(logs: Floats, roles: Roles, codes: Ints, names: Sequence[str]) -> Mask:
    """The injections whose group scatters like different samples, and not like the QCs.

    `logs` holds natural logs of some features in every injection.
    """
    logs = logs - median(logs[:, roles.samples])[:, None]
    for inside in roles.batches():
        if roles.samples[inside].sum() >= _LARGE:
            logs[:, inside] -= median(logs[:, inside[roles.samples[inside]]])[:, None]
    codes = np.where(roles.samples, codes, -1)
    sizes = np.bincount(codes + 1)[codes + 1] * (codes >= 0)
    matrices = [code for code, name in enumerate(names) if _MATRIX.fullmatch(name.casefold())]
    large = sizes >= max(_LARGE, _LARGE_SHARE * roles.samples.sum())
    large |= np.isin(codes, matrices)
    false = np.zeros(len(codes), bool)
    for code in np.unique(codes[large]):
        members = codes == code
        own, of_qcs, unlike = _scatters(logs, roles, codes, members)
        if np.isfinite(of_qcs).any():
            false[members] = median(own / of_qcs) > _LIKE_QCS_IF_LARGE
        else:
            # Plasma samples resemble each other beside urines, and are no repeats for that.
            false[members] = (
                code in matrices or np.isnan(unlike).all() or _like_samples(own, unlike)
            )
    # Without QCs, a few true repeats under strong technical variation look like any samples.
    if (small := (codes >= 0) & ~large).any() and roles.pools.any():
        own, of_qcs, unlike = _scatters(logs, roles, codes, small)
        nearer_samples = not median(own**2 / (of_qcs * unlike)) < 1
        false[small] = median(own / of_qcs) > _LIKE_QCS and nearer_samples
    return false


def _like_samples(own: Floats, unlike: Floats) -> bool:
    """Even in the features that tell samples apart best."""
    ratios = (own / unlike)[np.isfinite(own / unlike)]
    return bool(len(ratios) and np.quantile(ratios, 0.25) > _LIKE_SAMPLES)


def _scatters(logs: Floats, roles: Roles, codes: Ints, members: Mask) -> Floats:
    """Each feature's scatter between repeats, between QCs, and between different samples.

    The QCs and the samples are those next to the repeats, so all three see the same drift.
    """
    at = np.flatnonzero(members)
    at = at[np.lexsort((roles.order[at], codes[at]))]
    pairs = np.flatnonzero(codes[at][1:] == codes[at][:-1])
    pairs = pairs[:: 1 + len(pairs) // _MOST_PAIRS]
    first, second = at[pairs], at[pairs + 1]
    found = np.full((3, len(logs)), np.nan)
    found[0] = scatter(logs, first, second)
    qcs = np.flatnonzero(roles.pools)
    if len(qcs) >= 3:
        one = nearest(first, qcs, roles)
        other = nearest(second, qcs, roles, lambda row: qcs == one[row])
        found[1] = scatter(logs, one, other)
    samples = np.flatnonzero(roles.samples)
    if len(np.unique(codes[samples])) > 1:
        other = nearest(second, samples, roles, lambda row: codes[samples] == codes[first[row]])
        found[2] = scatter(logs, first, other)
    # Equal values, as of a constant feature, say nothing about the samples.
    found[1:][found[1:] == 0] = np.nan
    return found
