"""Principal component analysis: exact, truncated and randomized, and the varimax rotation.

No input may hold NaN. An argument named `rows` is injections x features.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from peaknorm.numerics import ROUNDING, Floats, blocks

Singles: TypeAlias = NDArray[np.float32]

COMPONENTS = 10
_EXACT_UP_TO = 600
_NEGLIGIBLE = 1e-6  # of the largest singular value: a cross-product resolves nothing much smaller


@dataclass(frozen=True)
class Components:
    scores: Floats  # injections x COMPONENTS; zero beyond the rank
    shares: Floats  # of the total variance


def principal_axes(centred: Floats) -> tuple[Floats, Floats, Floats]:
    """The thin SVD. Each left vector's largest entry is positive."""
    left, sizes, right = np.linalg.svd(centred, full_matrices=False)
    signs = _signs(left)
    return left * signs, sizes, right * signs[:, None]


def _signs(vectors: Floats) -> Floats:
    """A singular vector's sign is arbitrary, so it is fixed to make results repeat."""
    return np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(vectors.shape[1])])


def cross_product(y: Floats) -> Floats:
    """The smaller of yy' and y'y. Its eigenvalues are the squared singular values of `y`."""
    return y @ y.T if len(y) <= y.shape[1] else y.T @ y


def leading_factors(y: Floats, most: int | None = None) -> tuple[Floats, Floats, Floats]:
    """y ~ left * sizes @ right.T, for up to `most` singular values that are not rounding.

    Several times faster than a full SVD. Each left vector's largest entry is positive.
    """
    gram = cross_product(y)
    if most is not None and len(gram) > max(100, 4 * most):
        from scipy.linalg import eigh

        squares, axes = eigh(gram, subset_by_index=(len(gram) - max(most, 1), len(gram) - 1))
    else:
        squares, axes = np.linalg.eigh(gram)
    sizes = np.sqrt(np.maximum(squares[::-1][:most], 0))
    sizes = sizes[sizes > max(_NEGLIGIBLE * sizes.max(initial=0), ROUNDING**0.5)]
    axes = np.ascontiguousarray(axes[:, ::-1][:, : len(sizes)])
    left, right = (axes, y.T @ axes / sizes) if len(y) <= y.shape[1] else (y @ axes / sizes, axes)
    signs = _signs(left)
    return left * signs, sizes, right * signs


def _subspace(matrix: Singles | Floats, start: Singles | Floats) -> Singles | Floats:
    """A basis near the leading right singular vectors, in linear time (Halko et al. 2011)."""
    for _ in range(5):
        start = np.linalg.qr(matrix.T @ (matrix @ start))[0]
    return start


def pca(values: Floats) -> Components:
    """The injections' scores on the first components, from centred features x injections."""
    total, reduced = np.einsum("fi,fi->", values, values), values
    if min(values.shape) > 100:
        start = np.random.default_rng(0).normal(size=(values.shape[1], 3 * COMPONENTS))
        reduced = np.linalg.qr(values @ _subspace(values, start))[0].T @ values
    scores, shares = np.zeros((values.shape[1], COMPONENTS)), np.zeros(COMPONENTS)
    if total > ROUNDING * values.size:
        axes, sizes, _ = principal_axes(reduced.T)
        found = min(len(sizes), COMPONENTS)
        scores[:, :found], shares[:found] = (axes * sizes)[:, :found], sizes[:found] ** 2 / total
    return Components(scores, shares)


def leading(rows: Singles | Floats, most: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The principal directions (features x components) and their variances.

    Only those above the largest that independent noise would give (Marchenko and Pastur).
    """
    count, features = rows.shape
    most = min(most, min(count, features) // 3)
    if most == 0:
        return np.zeros((features, 0)), np.zeros(0)
    tall = rows if count >= features else rows.T
    if tall.shape[1] <= _EXACT_UP_TO:
        basis = np.eye(tall.shape[1])
        product = tall
    else:
        start = _subspace(tall, rng.standard_normal((tall.shape[1], most + 30)).astype(np.float32))
        basis, product = start.astype(np.float64), tall @ start
    pieces = (product[part].astype(np.float64) for part in blocks(len(product), 2048))
    squares, vectors = np.linalg.eigh(sum(piece.T @ piece for piece in pieces))
    squares, vectors = squares[::-1][:most], basis @ vectors[:, ::-1][:, :most]

    total, rank = mean_squares(rows).sum() * count, 0
    for _ in range(6):
        noise = (total - squares[:rank].sum()) / ((count - rank) * (features - rank))
        edge = max(noise * (count**0.5 + features**0.5) ** 2, 1e-6 * total, 1e-12)
        rank = int((squares > edge).sum())
    squares, vectors = squares[:rank], vectors[:, :rank]
    if tall is not rows:
        vectors = times(tall, vectors) / np.sqrt(squares)
    return vectors, squares / count


def times(rows: Singles | Floats, matrix: Floats) -> Floats:
    """rows @ matrix in double precision, without a copy of all the rows."""
    return np.vstack([rows[part] @ matrix for part in blocks(len(rows), 256)])


def mean_squares(rows: Singles | Floats) -> Floats:
    squares: Floats = np.einsum("ij,ij->j", rows, rows, dtype=np.float64)
    return squares / max(len(rows), 1)


def unexplained(rows: Singles | Floats, loadings: Floats) -> Floats:
    """Each feature's variance outside uncorrelated components with these loadings."""
    return np.maximum(mean_squares(rows) - (loadings**2).sum(axis=1), 0)


def varimax(loadings: Floats, rounds: int = 30) -> Floats:
    """The rotation after which each component loads on few features (Kaiser 1958)."""
    rotation = np.eye(loadings.shape[1])
    for _ in range(rounds if loadings.shape[1] > 1 else 0):
        turned = loadings @ rotation
        squares = turned * turned
        left, _, right = np.linalg.svd(loadings.T @ (turned * (squares - squares.mean(axis=0))))
        rotation = left @ right
    return rotation
