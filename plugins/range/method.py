"""Range scaling: the spread is the distance from the lowest value to the highest."""

import numpy as np

from peaknorm.numerics import Floats
from peaknorm.toolkit.scaling import Scaling


def extent(y: Floats) -> Floats:
    return np.fmax.reduce(y, axis=1, initial=-np.inf) - np.fmin.reduce(y, axis=1, initial=np.inf)


_SCALING = Scaling(spread=extent)
fit, apply = _SCALING.fit, _SCALING.apply
