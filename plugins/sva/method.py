"""Surrogate variable analysis (Leek and Storey 2007, 2008)."""

import numpy as np
from scipy.special import fdtrc

from peaknorm import Context, Study
from peaknorm.messages import counted
from peaknorm.numerics import Floats
from peaknorm.numerics.factors import column_basis, leading_factors
from peaknorm.numerics.linear import least_squares, with_intercept
from peaknorm.numerics.summaries import centred
from peaknorm.toolkit.residual_factors import (
    design_residuals,
    remove_beside_design,
    residual_factors,
)
from peaknorm.toolkit.statistics import write_statistics

from .null_share import local_fdr, null_share


def normalize(
    study: Study,
    context: Context,
    *,
    algorithm: str,
    components: int | None,
    permutations: int,
    significance: float,
    iterations: int,
) -> Floats:
    design = study.roles.design
    x, null = with_intercept(design.matrix), with_intercept(design.matrix[:, ~design.tested])
    residuals = design_residuals(study.values, x)
    df = int(design.known.sum() - design.tested.sum()) - 1
    e = residual_factors(residuals, x, context, components, permutations, significance, df)
    h = e
    if e.size:
        y = centred(study.values)
        if np.isnan(y).any():
            # A missing value holds what the design predicts, and so says nothing of the factors.
            y = centred(least_squares(y, x) @ x.T + residuals)
        h = _two_step(y, e) if algorithm == "two-step" else _reweighted(y, x, null, e, iterations)
        h = _distinct(h, x, context)
        if algorithm == "two-step":
            context.warn(
                "The two-step form can take part of the design's effect into its factors, and "
                "then unchanged features look changed. Compare with --algorithm reweighted."
            )
    write_statistics(study, context, h)
    return remove_beside_design(study, context, h)


def _two_step(y: Floats, e: Floats) -> Floats:
    """Each residual factor is rebuilt from the features that follow it, design and all."""
    h, df = np.empty(e.shape), y.shape[1] - 2
    correlations = np.minimum((y @ e) ** 2 / (y**2).sum(axis=1, keepdims=True), 1)
    for k, r2 in enumerate(correlations.T):
        pi0 = null_share(fdtrc(1, df, df * r2 / (1 - r2)))
        m1 = int((1 - pi0) * len(y) + 1e-9)
        if m1 < 2:
            h[:, k] = e[:, k]
            continue
        # Sorted, so that two factors with the same features get the very same candidates.
        reduced = y[np.sort(np.argsort(-r2, kind="stable")[:m1])]
        h[:, k] = _most_like(reduced, e[:, k], 2 * e.shape[1])
    return h


def _most_like(reduced: Floats, e: Floats, first: int) -> Floats:
    """The right singular vector that correlates most with `e`."""
    for most in (first, None):
        candidates = leading_factors(reduced, most)[2]
        likeness = (e @ candidates) ** 2
        # Squared correlations sum to 1 at most, which often rules out all later vectors.
        if likeness.max() >= 1 - likeness.sum():
            break
    return candidates[:, likeness.argmax()]


def _reweighted(y: Floats, x: Floats, null: Floats, h: Floats, iterations: int) -> Floats:
    """Weigh each feature by the chance that the factors move it and the design does not."""
    total = (y**2).sum(axis=1)

    def chance_of_none(fuller: Floats, simpler: Floats) -> Floats:
        wide, narrow = column_basis(fuller), column_basis(simpler)
        rest, simple_rest = (total - ((y @ basis) ** 2).sum(axis=1) for basis in (wide, narrow))
        terms, df = wide.shape[1] - narrow.shape[1], len(wide) - wide.shape[1]
        f = np.maximum(simple_rest - rest, 0) / terms / (np.maximum(rest, 1e-300) / df)
        return local_fdr(np.nan_to_num(fdtrc(terms, df, f), nan=1.0))

    for _ in range(iterations):
        with_factors = np.column_stack([null, h])
        weights = chance_of_none(np.column_stack([x, h]), with_factors)
        weights *= 1 - chance_of_none(with_factors, null)
        better = leading_factors(y * weights[:, None], h.shape[1])[2]
        if better.shape != h.shape:
            break  # too few features have any weight
        h = better
    return h


def _distinct(h: Floats, x: Floats, context: Context) -> Floats:
    """Without those that the design and the earlier ones already express."""
    basis, kept = column_basis(x), []
    for k, factor in enumerate(h.T):
        rest = factor - basis @ (basis.T @ factor)
        if rest @ rest > 0.01:
            basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
            kept.append(k)
    if lost := h.shape[1] - len(kept):
        context.note(f"Left out {counted(lost, 'factor')} that repeated the design or another.")
        context.record(components=len(kept))
    return h[:, kept]
