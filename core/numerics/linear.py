"""Least squares for many features at once, each on the injections where it was measured."""

import numpy as np

from peaknorm.numerics import LONG_RUN, Floats, Mask, blocks
from peaknorm.numerics.components import principal_axes as principal_axes  # public here in 0.1.0

# An eigenvalue of x'x below this share of the largest counts as zero.
_RANK_TOLERANCE = 1e-11


def least_squares(y: Floats, x: Floats) -> Floats:
    """Coefficients (features x terms) of each row of `y` on `x` (injections x terms).

    Where a row's missing values leave terms undetermined, it gets the solution of least norm.
    """
    norms = column_norms(x)
    x = x / norms
    terms, solver = x.shape[1], np.linalg.pinv(x, rcond=1e-10)
    coefficients = np.empty((len(y), terms))
    for rows in blocks(len(y), max(1, min(1024, 4_000_000 // max(terms, 1) ** 2)), len(x)):
        present = ~np.isnan(y[rows])
        filled = np.where(present, y[rows], 0)
        solved, incomplete = filled @ solver.T, ~present.all(axis=1)
        if incomplete.any() and terms:
            grams = gram_stack(present[incomplete], x)
            solved[incomplete] = solve_grams(grams, filled[incomplete] @ x)
        coefficients[rows] = solved
    return coefficients / norms


def gram_stack(present: Mask | Floats, x: Floats) -> Floats:
    """x'x over each feature's own injections: features x terms x terms. Weights serve as well."""
    terms = x.shape[1]
    if len(x) > LONG_RUN:
        grams = np.zeros((len(present), terms, terms))
        for part in blocks(len(x), LONG_RUN):
            grams += gram_stack(present[:, part], x[part])
        return grams
    products = (x[:, :, None] * x[:, None, :]).reshape(len(x), terms**2)
    return (present @ products).reshape(len(present), terms, terms)


def spectra(grams: Floats, floor: float = 0.0) -> tuple[Floats, Floats]:
    """Each matrix's eigenvectors, and its eigenvalues to divide by: inf for those near zero."""
    sizes, axes = np.linalg.eigh(grams)
    usable = sizes > np.maximum(_RANK_TOLERANCE * sizes[:, -1:], floor)
    return axes, np.where(usable, sizes, np.inf)


def solve_grams(grams: Floats, sides: Floats, floor: float = 0.0) -> Floats:
    """Solve a stack of normal equations by pseudo-inverse. Eigenvalues up to `floor` are zero."""
    axes, sizes = spectra(grams, floor)
    return np.einsum("fij,fj->fi", axes, np.einsum("fij,fi->fj", axes, sides) / sizes)


def with_intercept(x: Floats) -> Floats:
    return np.column_stack([np.ones(len(x)), x])


def column_norms(x: Floats) -> Floats:
    """Divisors that scale each column to unit length, and leave a column of zeros as it is."""
    norms = np.linalg.norm(x, axis=0)
    return np.where(norms > 0, norms, 1)


def column_basis(x: Floats) -> Floats:
    """Orthonormal columns with the span of those of `x`."""
    axes, sizes, _ = np.linalg.svd(x / column_norms(x), full_matrices=False)
    return axes[:, sizes > 1e-9]
