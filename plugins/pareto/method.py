"""Pareto scaling: the spread is the square root of the standard deviation."""

import numpy as np

from peaknorm.numerics import Floats
from peaknorm.numerics.summaries import sd
from peaknorm.toolkit.scaling import Scaling


def root_of_sd(y: Floats) -> Floats:
    return np.sqrt(sd(y))


_SCALING = Scaling(spread=root_of_sd)
fit, apply = _SCALING.fit, _SCALING.apply
