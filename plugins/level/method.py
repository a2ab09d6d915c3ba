"""Level scaling: the mean takes the place of the spread."""

from peaknorm.numerics.summaries import mean
from peaknorm.toolkit.scaling import Scaling

_SCALING = Scaling(spread=mean, divides_by_mean=True)
fit, apply = _SCALING.fit, _SCALING.apply
