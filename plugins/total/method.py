"""The linear normalizer: give every injection the same sum."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.toolkit.per_sample import to_one_size, typical_size


def fit(study: Study, context: Context) -> State:
    return typical_size(study, context, np.nansum(study.values, axis=0))


def apply(study: Study, state: State, context: Context, *, keep_level: bool) -> Floats:
    return to_one_size(study, state, context, np.nansum(study.values, axis=0), keep_level)
