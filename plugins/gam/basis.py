"""The thin plate regression spline of one variable (Wood 2003), which is mgcv's `s(x, k)`."""

import numpy as np

from peaknorm.numerics import Floats

# More knots hardly change the few smoothest eigenvectors, and cost their number cubed.
MOST_KNOTS = 400
LINE = 2  # a level and a slope, which are not penalized


class Basis:
    """Orthonormal columns X. The curve X b has the roughness sum(roughness * b^2)."""

    def __init__(self, columns: Floats, roughness: Floats) -> None:
        self.columns, self.roughness, self.size = columns, roughness, len(roughness)
        self._pairs = (columns[:, :, None] * columns[:, None, :]).reshape(len(columns), -1)

    def normal_matrices(self, weights: Floats, penalties: Floats) -> Floats:
        """X'WX + lambda S for every feature, from its row of weights and of lambda * roughness."""
        flat = weights @ self._pairs
        flat[:, :: self.size + 1] += penalties
        return flat.reshape(-1, self.size, self.size)

    def variances(self, covariances: Floats) -> Floats:
        """Every curve's variance at each injection, from the covariance of its coefficients."""
        return covariances.reshape(-1, self.size**2) @ self._pairs.T


class ThinPlate:
    """The bases of every size over one batch's injection order."""

    def __init__(self, order: Floats) -> None:
        self.order = order
        picked = np.linspace(0, len(order) - 1, min(len(order), MOST_KNOTS)).round().astype(int)
        self.knots = order[picked]
        values, vectors = np.linalg.eigh(self._cubics(self.knots))
        largest = np.argsort(-np.abs(values))
        self.values, self.vectors = values[largest], vectors[:, largest]

    def basis(self, size: int, places: Floats) -> tuple[Basis, Floats]:
        """The basis at the fitted injections, and the same columns at other `places`."""
        values, vectors = self.values[:size], self.vectors[:, :size]
        # Only the combinations that go on as a straight line beyond the knots are allowed.
        allowed = np.linalg.qr(vectors.T @ self._line(self.knots), "complete")[0][:, LINE:]
        fitted, elsewhere = (
            np.hstack([self._line(x), self._cubics(x) @ (vectors @ allowed)])
            for x in (self.order, places)
        )
        # The same curves in columns that are orthonormal and have a diagonal penalty.
        change = np.linalg.inv(np.linalg.qr(fitted, "r"))
        bends = allowed @ change[LINE:, LINE:]
        roughness, rotation = np.linalg.eigh(bends.T @ (values[:, None] * bends))
        change[:, LINE:] = change[:, LINE:] @ rotation
        roughness = np.maximum(roughness, 1e-14 * roughness[-1])
        # In these units lambda = 1 gives a curve of middling flexibility, where the search starts.
        roughness /= roughness[int(0.4 * len(roughness))]
        return Basis(fitted @ change, np.r_[np.zeros(LINE), roughness]), elsewhere @ change

    def _line(self, x: Floats) -> Floats:
        return np.column_stack([np.ones(len(x)), (x - self.order[0]) / np.ptp(self.order)])

    def _cubics(self, x: Floats) -> Floats:
        distances = np.abs(x[:, None] - self.knots) / np.ptp(self.order)
        return distances * distances * distances
