"""Logs and roots, which make noise depend less on intensity."""

import numpy as np

from peaknorm import Context, InputError, Study
from peaknorm.messages import counted
from peaknorm.numerics import Floats, State

LOGS = {"log2": np.log2, "ln": np.log, "log10": np.log10}
ROOTS = {"sqrt": np.sqrt, "cbrt": np.cbrt}


def fit(study: Study, context: Context, *, function: str, glog_lambda: float | None) -> State:
    if function != "glog":
        if glog_lambda is not None:
            context.warn("--glog-lambda is used only with --function glog.")
        return {}
    if glog_lambda is None:
        measured = study.values[study.detected & ~study.roles.blanks]
        glog_lambda = float(np.min(measured, initial=np.inf)) ** 2
        context.note(f"Lambda is {glog_lambda:.6g}, the square of the smallest intensity.")
    context.record(glog_lambda=glog_lambda)
    return {"lambda": np.array(glog_lambda)}


def apply(study: Study, state: State, context: Context, *, function: str, offset: float) -> Floats:
    if study.scale != "intensity":
        raise InputError(
            f"The values are already transformed (their scale is {study.scale}).",
            "Give transform intensities.",
        )
    values = study.values + offset
    context.set_scale(function if function in LOGS else "other")
    if function == "glog":
        return np.log2((values + np.sqrt(values**2 + state["lambda"])) / 2)
    if function in ROOTS:
        return ROOTS[function](values)
    zeros = values == 0
    if zeros.any():
        if ((values > 0) & (values < 1)).any():
            raise InputError(
                "Zeros have no log, and left at 0 they would rank above the values below 1.",
                "Give --offset, use --function glog, or impute them first.",
            )
        context.warn(
            f"{counted(int(zeros.sum()), 'zero')} stayed 0, meaning not detected. Other software "
            "will take them for logs: impute them first, or give --offset."
        )
    return LOGS[function](np.where(zeros, 1, values))
