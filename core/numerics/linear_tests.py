"""t and F tests of a linear model's terms, for all features at once."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from peaknorm.numerics import ROUNDING, Floats, Ints, blocks
from peaknorm.numerics.linear import column_basis, column_norms, gram_stack, spectra, with_intercept
from peaknorm.numerics.summaries import count, ratio


@dataclass(frozen=True)
class Tests:
    """NaN where a feature's values do not determine a term."""

    beta: Floats  # features x tested terms
    t: Floats
    p: Floats
    f: Floats  # features: all tested terms together
    f_p: Floats
    freedom: Floats  # residual degrees of freedom


def f_test(
    null_squares: Floats, squares: Floats, terms: Floats | Ints | int, df: Floats | Ints | int
) -> tuple[Floats, Floats]:
    """F and p from the residual sums of squares without and with some `terms`.

    NaN if the null model fits exactly, as for a constant, or no degree of freedom is left.
    """
    gain = np.where(null_squares > ROUNDING * df, np.maximum(null_squares - squares, 0), np.nan)
    f = ratio(gain, np.asarray(terms)) / np.maximum(ratio(squares, np.asarray(df)), ROUNDING)
    return f, fdtrc(np.maximum(terms, 1), np.maximum(df, 1), f)


def linear_tests(y: Floats, tested: Floats, others: Floats, absorbed: int = 0) -> Tests:
    """Least squares of each row of `y`, where measured, on both sets of terms and an intercept.

    `absorbed` is the degrees of freedom that the caller has used up, as by centring batches.
    """
    null, tested = column_basis(with_intercept(others)), tested - tested.mean(axis=0)
    norms, own = column_norms(tested), slice(null.shape[1], None)
    x, parts = np.column_stack([null, tested / norms]), []
    for rows in blocks(len(y), 512, len(x)):
        beta, unscaled, squares, rank = _fit(y[rows], x)
        *_, null_squares, null_rank = _fit(y[rows], null)
        df = (count(y[rows]) - rank - absorbed).astype(float)
        f, f_p = f_test(null_squares, squares, rank - null_rank, df)
        variance = np.where(np.isnan(f), np.nan, np.maximum(ratio(squares, df), ROUNDING))
        beta = np.where(np.isnan(unscaled), np.nan, beta)[:, own]
        t = ratio(beta, np.sqrt(unscaled[:, own] * variance[:, None]))
        parts.append((beta / norms, t, fdtrc(1, df[:, None], t**2), f, f_p, df))
    return Tests(*(np.concatenate(part) for part in zip(*parts, strict=True)))


def _fit(y: Floats, x: Floats) -> tuple[Floats, Floats, Floats, Ints]:
    """Coefficients, the diagonal of (x'x)^-1, the residual sum of squares, and the rank of x."""
    present = ~np.isnan(y)
    filled, incomplete = np.where(present, y, 0), ~present.all(axis=1)
    # Complete features all share the first matrix.
    which, grams = np.cumsum(incomplete) * incomplete, (x.T @ x)[None]
    if incomplete.any():
        grams = np.concatenate([grams, gram_stack(present[incomplete], x)])
    axes, sizes = spectra(grams)
    inverses = (axes / sizes[:, None, :]) @ axes.transpose(0, 2, 1)
    undetermined = (axes**2 * np.isinf(sizes)[:, None, :]).sum(axis=2) > 1e-8
    unscaled = np.where(undetermined, np.nan, np.diagonal(inverses, axis1=1, axis2=2))
    sides = filled @ x
    beta = sides @ inverses[0]
    beta[incomplete] = np.einsum("fij,fj->fi", inverses[1:], sides[incomplete])
    residuals, rank = (filled - beta @ x.T) * present, np.isfinite(sizes).sum(axis=1)
    return beta, unscaled[which], np.einsum("fi,fi->f", residuals, residuals), rank[which]


def benjamini_hochberg(p: Floats) -> Floats:
    """The q-values, over the features that were tested."""
    order = np.argsort(p, kind="stable")[: np.isfinite(p).sum()]
    q = np.full(len(p), np.nan)
    scaled = p[order] * len(order) / np.arange(1, len(order) + 1)
    q[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return q
