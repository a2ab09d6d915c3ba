"""How much of a signal a smooth of the run order explains."""

import numpy as np

from peaknorm.numerics import Floats

BASIS_SIZE = 10
# More knots change the basis by less than matters, and cost their cube.
_MOST_KNOTS = 300


class OrderSmooth:
    """A thin plate regression spline (Wood 2003), with its penalty chosen by GCV."""

    def __init__(self, injections: int) -> None:
        x, knots = (np.linspace(-1, 1, n) for n in (injections, min(injections, _MOST_KNOTS)))
        energy = np.abs(knots[:, None] - knots) ** 3
        sizes, axes = np.linalg.eigh(energy)
        axes = axes[:, np.argsort(-np.abs(sizes))[:BASIS_SIZE]]
        # The bends must hold no straight line, which is free of the penalty.
        bends = axes @ np.linalg.svd(np.vander(knots, 2).T @ axes)[2][2:].T
        curves = np.abs(x[:, None] - knots) ** 3 @ bends
        basis, triangle = np.linalg.qr(np.column_stack([np.vander(x, 2), curves]))
        inverse = np.linalg.inv(triangle[2:, 2:])
        roughness, turn = np.linalg.eigh(inverse.T @ bends.T @ energy @ bends @ inverse)
        # In this basis a penalty shrinks each coefficient on its own.
        self._basis = np.column_stack([basis[:, :2], basis[:, 2:] @ turn])
        penalties = np.geomspace(1e-4 / roughness[-1], 1e5 / roughness[0], 400)
        self._kept = 1 / (1 + np.outer(penalties, np.r_[0, 0, roughness]))

    def adjusted_r2(self, y: Floats) -> Floats:
        """Of each row of `y`, which is in run order."""
        y = y - y.mean(axis=1, keepdims=True)
        n, total = y.shape[1], (y**2).sum(axis=1)
        explained = (y @ self._basis) ** 2 @ (1 - (1 - self._kept) ** 2).T
        squares, df = total[:, None] - explained, n - self._kept.sum(axis=1)
        best = (squares / df**2).argmin(axis=1)
        return 1 - squares[np.arange(len(y)), best] / df[best] / (total / (n - 1))
