"""Give every injection the same mean."""

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import mean
from peaknorm.toolkit.per_sample import to_one_size, typical_size


def fit(study: Study, context: Context) -> State:
    return typical_size(study, context, mean(study.values, axis=0))


def apply(study: Study, state: State, context: Context, *, keep_level: bool) -> Floats:
    return to_one_size(study, state, context, mean(study.values, axis=0), keep_level)
