"""Give every injection the same root mean square."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import mean
from peaknorm.toolkit.per_sample import to_one_size, typical_size


def _root_mean_square(y: Floats) -> Floats:
    return np.sqrt(mean(y**2, axis=0))


def fit(study: Study, context: Context) -> State:
    return typical_size(study, context, _root_mean_square(study.values))


def apply(study: Study, state: State, context: Context, *, keep_level: bool) -> Floats:
    return to_one_size(study, state, context, _root_mean_square(study.values), keep_level)
