"""ComBat (Johnson et al. 2007): y = alpha + X beta + gamma[batch] + delta[batch] * noise."""

import numpy as np

from peaknorm import Context, InputError, Study, UnsuitableError
from peaknorm.messages import listed, quoted
from peaknorm.numerics import Floats, Ints, Mask, State, blocks
from peaknorm.numerics.summaries import constant, moments, ratio
from peaknorm.numerics.within import within_batch_effects
from peaknorm.roles import Roles

from . import bayes


def fit(study: Study, context: Context, *, reference_batch: str | None) -> State:
    """The level, the design's effect and the pooled SD of each feature."""
    y, roles = study.values, study.roles
    if reference_batch is not None and reference_batch not in roles.batch_names:
        raise InputError(
            f"There is no batch {quoted(reference_batch)}.",
            f"Give --reference-batch one of {listed(map(quoted, roles.batch_names))}.",
        )
    if y.shape[1] <= len(roles.batch_names) + len(roles.design.names):
        raise UnsuitableError("The batches and the design leave no injection to measure noise by.")
    anchor = None if reference_batch is None else roles.batch_names.index(reference_batch)
    incomplete = bool(np.isnan(y).any())
    everything = blocks(len(y), 512, y.shape[1])
    parts = context.map(
        lambda rows: _standardization(y[rows], roles, anchor, incomplete), everything
    )
    alpha, beta, sigma, flat = (np.concatenate(part) for part in zip(*parts, strict=True))
    context.set_aside(flat, "constant in a batch")
    unfit = ~(sigma > 1e-12) | np.isnan(alpha)
    where = "" if anchor is None else " in the reference batch"
    context.set_aside(unfit, f"too few values{where} to measure its noise")
    return {
        "alpha": alpha,
        "beta": beta,
        "sigma": np.where(flat | unfit, np.nan, sigma),
        "reference_ids": np.array(study.matrix.columns[roles.batch == anchor], dtype=str),
    }


def _sound(roles: Roles, inside: Ints) -> Ints:
    """A dilution series would pass for noise, and have its batch's biology shrunk."""
    return inside[roles.samples[inside]] if roles.samples[inside].sum() > 1 else inside


def _standardization(
    y: Floats, roles: Roles, anchor: int | None, incomplete: bool
) -> tuple[Floats, Floats, Floats, Mask]:
    batches, x = [_sound(roles, inside) for inside in roles.batches()], roles.design.matrix
    beta = within_batch_effects(y, x, batches)
    rest = y - beta @ x.T if x.size else y
    parts = zip(*(moments(rest.take(inside, axis=1)) for inside in batches), strict=True)
    n, levels, squares = (np.column_stack(part) for part in parts)
    if anchor is None:
        sizes = np.array([len(inside) for inside in batches]) * (n > 0)
        alpha = ratio(np.nansum(levels * sizes, axis=1), sizes.sum(axis=1))
    else:
        alpha, n, squares = levels[:, anchor], n[:, [anchor]], squares[:, [anchor]]
    # sva divides by n - 1 if the table has a missing value anywhere, and by n otherwise.
    sigma = np.sqrt(ratio(squares.sum(axis=1), n.sum(axis=1) - incomplete))
    flat = np.any([constant(y.take(inside, axis=1)) for inside in batches], axis=0)
    return alpha, beta, sigma, flat


def apply(study: Study, state: State, context: Context, *, prior: str, mean_only: bool) -> Floats:
    """Estimate each batch's shift and spread against the fitted level, and remove them."""
    y, roles = study.values, study.roles
    batches, sigma = roles.batches(), state["sigma"]
    if single := [roles.batch_names[code] for code, at in enumerate(batches) if len(at) == 1]:
        mean_only = True
        context.warn(
            f"Batch {listed(map(quoted, single))} has one injection, so only the batches' means "
            "are corrected, and part of that injection's own biology is taken for a batch effect."
        )
    shrink = bayes.parametric if prior == "parametric" else bayes.nonparametric
    is_reference = study.matrix.columns.isin(state["reference_ids"])

    def correct(inside: Ints) -> Floats:
        cells = y.take(inside, axis=1)
        if is_reference[inside].all():
            return cells
        expected = state["alpha"][:, None]
        if roles.design.names:
            expected = expected + state["beta"] @ roles.design.matrix[inside].T
        cells -= expected
        sound = np.isin(inside, _sound(roles, inside))
        n, centre, squares = moments(cells if sound.all() else cells[:, sound])
        gamma, delta2 = shrink(n, centre / sigma, ratio(squares, n - 1) / sigma**2, mean_only)
        # (z - gamma) / delta * sigma + expected, in place
        cells -= (gamma * sigma)[:, None]
        cells /= np.sqrt(delta2)[:, None]
        cells += expected
        return cells

    corrected = np.empty(y.shape)
    for inside, cells in zip(batches, context.map(correct, batches, "Correcting"), strict=True):
        corrected[:, inside] = cells
    return corrected
