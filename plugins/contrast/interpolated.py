"""Local quadratics fitted at a few places and joined by cubics, as R's `loess` does by default."""

import numpy as np

from peaknorm.numerics import Floats

# A cell is halved until it holds no more than this share of the points in a span.
CELL = 0.2


def interpolated_loess(x: Floats, y: Floats, at: Floats, span: float) -> Floats:
    """Smooth `y` over `x`, and evaluate it at `at`.

    The two ends of `at` count as points of no weight, so that the curve reaches them.
    """
    points = np.sort(np.concatenate([x, [at.min(), at.max()]]))
    margin = 0.005 * (points[-1] - points[0])
    cuts = _cuts(points, max(int(len(points) * span * CELL), 1))
    vertices = np.unique([points[0] - margin, *cuts, points[-1] + margin])

    near = int(len(points) * span + 1e-5)
    reach = np.partition(np.abs(points - vertices[:, None]), near - 1)[:, near - 1]
    d = (x - vertices[:, None]) / reach[:, None]
    root_weight = np.maximum(1 - np.abs(d * d * d), 0) ** 1.5
    terms = np.stack([root_weight, root_weight * d, root_weight * d * d], axis=2)
    fits = (np.linalg.pinv(terms) @ (root_weight * y)[:, :, None])[:, :, 0]
    value, slope = fits[:, 0], fits[:, 1] / reach

    # Hermite's cubic through the value and the slope at each end of the cell.
    cell = np.searchsorted(vertices, at) - 1
    width = vertices[cell + 1] - vertices[cell]
    u = (at - vertices[cell]) / width
    left = (1 - u) ** 2 * ((1 + 2 * u) * value[cell] + u * width * slope[cell])
    return left + u**2 * ((3 - 2 * u) * value[cell + 1] - (1 - u) * width * slope[cell + 1])


def _cuts(points: Floats, most: int) -> list[float]:
    """Where the rising `points` are halved, until no cell holds more than `most`."""
    if len(points) <= most:
        return []
    half = (len(points) + 1) // 2
    return [*_cuts(points[:half], most), float(points[half - 1]), *_cuts(points[half:], most)]
