"""Hidden factors: count them, regress them out, and predict missing values from them."""

from collections.abc import Callable, Iterable

import numpy as np

from peaknorm.numerics import Floats, blocks
from peaknorm.numerics.components import cross_product
from peaknorm.numerics.components import leading_factors as leading_factors  # public here in 0.1.0
from peaknorm.numerics.linear import column_basis as column_basis
from peaknorm.numerics.linear import gram_stack as gram_stack

Mapper = Callable[[Callable[[int], Floats], Iterable[int]], list[Floats]]


def ridge_regression(y: Floats, x: Floats, penalty: float) -> Floats:
    """(x'x + penalty I)^-1 x'y for each row of `y`, over the injections where it has a value."""
    terms = x.shape[1]
    # A tiny extra penalty keeps a row with fewer values than terms solvable.
    shrinkage = np.diag(penalty + 1e-13 * (x**2).sum(axis=0) + 1e-300)
    coefficients = np.empty((len(y), terms))
    for rows in blocks(len(y), 512):
        present = ~np.isnan(y[rows])
        sides = np.where(present, y[rows], 0) @ x
        solved = np.linalg.solve(x.T @ x + shrinkage, sides.T).T
        if (incomplete := ~present.all(axis=1)).any():
            grams = gram_stack(present[incomplete], x) + shrinkage
            solved[incomplete] = np.linalg.solve(grams, sides[incomplete, :, None])[:, :, 0]
        coefficients[rows] = solved
    return coefficients


def gap_model(deviations: Floats) -> Floats:
    """Loadings of probabilistic PCA, over the noise SD, from features that are centred."""
    filled = np.nan_to_num(deviations)
    shortest = min(filled.shape)
    left, sizes, _ = leading_factors(filled, min(shortest // 2, 10))
    total = float((filled**2).sum())
    noise = max((total - (sizes**2).sum()) / (len(filled) - len(sizes)), 1e-8 * total, 1e-300)
    return left * np.sqrt(np.maximum(sizes**2 / noise - 1, 0))


def gaps_filled(deviations: Floats, model: Floats) -> Floats:
    """Impute each missing value from the injection's other features, under a `gap_model`."""
    missing = np.isnan(deviations)
    if not missing.any():
        return deviations
    return np.where(missing, model @ ridge_regression(deviations.T, model, 1.0).T, deviations)


def permutation_test(
    residuals: Floats,
    design: Floats,
    permutations: int,
    rng: Callable[[int], np.random.Generator],
    mapper: Mapper,
) -> tuple[Floats, Floats]:
    """Each singular value's share of the variance, and its p-value (Buja and Eyuboglu 1992).

    The null shuffles each feature's residuals, and takes the design out of them again. A factor
    is never more significant than the one before it.
    """
    basis = column_basis(design)
    df = min(len(residuals), residuals.shape[1] - basis.shape[1])

    def shares(y: Floats) -> Floats:
        squares = np.linalg.eigvalsh(cross_product(y).astype(np.float64))[::-1][:df]
        return squares / max(squares.sum(), 1e-300)

    # Single precision halves the time, and is far finer than a null distribution needs.
    single, single_basis = residuals.astype(np.float32), basis.astype(np.float32)

    def null(turn: int) -> Floats:
        shuffled = rng(turn).permuted(single, axis=1)
        shuffled -= (shuffled @ single_basis) @ single_basis.T
        return shares(shuffled)

    observed = shares(residuals)
    exceeded = np.array(mapper(null, range(permutations))) >= observed - 1e-7
    return observed, np.maximum.accumulate(exceeded.mean(axis=0))
