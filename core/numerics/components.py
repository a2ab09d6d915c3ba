"""The directions in which features vary together, and rotations that make them sparse.

Here rows are injections and columns are features, with 0 for a missing value.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from peaknorm.numerics import Floats, blocks

Singles: TypeAlias = NDArray[np.float32]

_EXACT_UP_TO = 600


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
        # Subspace iteration, so that the time is linear and no square matrix is held.
        drawn = rng.standard_normal((tall.shape[1], most + 30))
        start: Singles | Floats = drawn.astype(np.float32)
        for _ in range(5):
            start = np.linalg.qr(tall.T @ (tall @ start))[0]
        basis, product = start.astype(np.float64), tall @ start
    pieces = (product[part].astype(np.float64) for part in blocks(len(product), 2048))
    squares, vectors = np.linalg.eigh(sum(piece.T @ piece for piece in pieces))
    squares, vectors = squares[::-1][:most], basis @ vectors[:, ::-1][:, :most]

    total, kept = mean_squares(rows).sum() * count, 0
    for _ in range(6):
        noise = (total - squares[:kept].sum()) / ((count - kept) * (features - kept))
        edge = max(noise * (count**0.5 + features**0.5) ** 2, 1e-6 * total, 1e-12)
        kept = int((squares > edge).sum())
    squares, vectors = squares[:kept], vectors[:, :kept]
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
