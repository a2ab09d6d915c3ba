"""Centring: subtract each batch's mean, and add the median of the study's QCs."""

from peaknorm.numerics.summaries import median
from peaknorm.toolkit.scaling import Scaling

_SCALING = Scaling(spread=None, pool_level=median, usual_target="study-pools")
fit, apply = _SCALING.fit, _SCALING.apply
