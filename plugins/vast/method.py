"""Variable stability scaling (Keun et al. 2003): autoscaling, times mean / SD."""

from peaknorm.numerics import Floats
from peaknorm.numerics.summaries import mean, sd
from peaknorm.toolkit.scaling import Scaling


def variance_over_mean(y: Floats) -> Floats:
    return sd(y) ** 2 / mean(y)


_SCALING = Scaling(spread=variance_over_mean, divides_by_mean=True)
fit, apply = _SCALING.fit, _SCALING.apply
