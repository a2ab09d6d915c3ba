"""Tests of a linear model's terms, for all features at once."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import fdtrc

from peaknorm.numerics import Floats, blocks
from peaknorm.numerics.factors import column_basis, gram_stack
from peaknorm.numerics.linear import with_intercept
from peaknorm.numerics.summaries import ratio

if TYPE_CHECKING:
    pass


@dataclass(frozen=True)
class Tests:
    """NaN where a feature's values do not determine a term."""

    beta: Floats  # features x tested terms
    t: Floats
    p: Floats
    f: Floats  # features: all tested terms together
    f_p: Floats
    freedom: Floats


def linear_tests(y: Floats, tested: Floats, others: Floats) -> Tests:
    """Least squares of each row of `y` on both sets of terms and an intercept. Gaps are skipped."""
    null = column_basis(with_intercept(others))
    norms = np.linalg.norm(tested - tested.mean(axis=0), axis=0)
    norms = np.where(norms > 0, norms, 1)
    x = np.column_stack([null, (tested - tested.mean(axis=0)) / norms])
    own = slice(null.shape[1], None)
    parts = []
    for rows in blocks(len(y), 512):
        beta, unscaled, squares, freedom = _fit(y[rows], x)
        *_, null_squares, null_freedom = _fit(y[rows], null)
        variance, terms = ratio(squares, freedom), null_freedom - freedom
        beta = np.where(np.isnan(unscaled), np.nan, beta)[:, own]
        t = ratio(beta, np.sqrt(unscaled[:, own] * variance[:, None]))
        f = ratio(ratio(np.maximum(null_squares - squares, 0), terms), variance)
        p = fdtrc(1, freedom[:, None], t**2)
        parts.append((beta / norms, t, p, f, fdtrc(terms, freedom, f), freedom))
    return Tests(*(np.concatenate(part) for part in zip(*parts, strict=True)))


def _fit(y: Floats, x: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Coefficients, their variances over the noise's, the residual squares and their freedom."""
    present = ~np.isnan(y)
    filled, gappy = np.where(present, y, 0), ~present.all(axis=1)
    # Complete features all share the first matrix.
    which = np.cumsum(gappy) * gappy
    grams = (x.T @ x)[None]
    if gappy.any():
        grams = np.concatenate([grams, gram_stack(present[gappy], x)])
    sizes, axes = np.linalg.eigh(grams)
    usable = sizes > 1e-10
    inverses = (axes * (usable / np.where(usable, sizes, 1))[:, None, :]) @ axes.transpose(0, 2, 1)
    undetermined = (axes**2 * ~usable[:, None, :]).sum(axis=2) > 1e-8
    unscaled = np.where(undetermined, np.nan, np.diagonal(inverses, axis1=1, axis2=2))
    sides = filled @ x
    beta = sides @ inverses[0]
    beta[gappy] = np.einsum("fij,fj->fi", inverses[1:], sides[gappy])
    residuals = (filled - beta @ x.T) * present
    freedom = present.sum(axis=1) - usable.sum(axis=1)[which]
    return beta, unscaled[which], np.einsum("fi,fi->f", residuals, residuals), freedom.astype(float)


def benjamini_hochberg(p: Floats) -> Floats:
    """The q-values, over the features that were tested."""
    order = np.argsort(p, kind="stable")[: np.isfinite(p).sum()]
    q = np.full(len(p), np.nan)
    scaled = p[order] * len(order) / np.arange(1, len(order) + 1)
    q[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return q
