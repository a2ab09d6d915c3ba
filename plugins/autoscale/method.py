"""Autoscaling: the spread is the standard deviation."""

from peaknorm.numerics.summaries import sd
from peaknorm.toolkit.scaling import Scaling

_SCALING = Scaling(spread=sd)
fit, apply = _SCALING.fit, _SCALING.apply
