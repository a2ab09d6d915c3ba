"""Average of internal standards: subtract their mean log, and keep the level."""

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import mean
from peaknorm.toolkit.standards import deviations, warn_of_faults


def fit(study: Study) -> State:
    return {"standard_level": mean(study.values[study.roles.standards])}


def apply(study: Study, state: State, context: Context) -> Floats:
    standards = study.values[study.roles.standards]
    warn_of_faults(study, context, standards, state["standard_level"])
    return study.values - deviations(standards, state["standard_level"]).mean(axis=0)
