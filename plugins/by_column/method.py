"""Divide each injection by an amount that was measured apart, such as its weight."""

import numpy as np

from peaknorm import Context, InputError, Study
from peaknorm.messages import quoted
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import median
from peaknorm.roles.columns import numeric_column
from peaknorm.toolkit.per_sample import divided, named


def fit(study: Study, context: Context, *, column: str) -> State:
    amounts = numeric_column(study.samples, column)
    typical = median(amounts[study.roles.samples & (amounts > 0)])
    if np.isnan(typical):
        raise InputError(
            f"The column {quoted(column)} has no number above zero for any sample.",
            "Choose another column.",
        )
    context.record(median_amount=typical)
    return {"typical": typical}


def apply(
    study: Study, state: State, context: Context, *, column: str, keep_level: bool, if_absent: str
) -> Floats:
    amounts, typical = numeric_column(study.samples, column), float(state["typical"])
    absent, samples = ~(amounts > 0), study.roles.samples
    lack = f"The column {quoted(column)} has no number above zero for"
    if (absent & samples).any():
        if if_absent == "refuse":
            raise InputError(
                f"{lack} {named(study, absent & samples)}.",
                "Fill it in, or give --if-absent median.",
            )
        context.warn(f"{lack} {named(study, absent & samples)}, so the median {typical:g} is used.")
    if (others := absent & ~samples).any():
        context.note(f"{lack} the QCs {named(study, others)}, so the median {typical:g} is used.")
    amounts = np.where(absent, typical, amounts)
    return divided(study, context, amounts / typical if keep_level else amounts)
