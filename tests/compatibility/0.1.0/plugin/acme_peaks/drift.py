import numpy as np
import pandas as pd

from peaknorm import Context, Study, messages
from peaknorm.numerics import Floats, State, drift
from peaknorm.numerics.references import References
from peaknorm.numerics.significance import benjamini_hochberg, linear_tests
from peaknorm.roles import Roles


def fit(study: Study, context: Context) -> State:
    return References(study.roles, context).level(study.values)


def apply(study: Study, state: State, context: Context) -> Floats:
    roles: Roles = study.roles
    places = np.arange(len(roles.order), dtype=float)[:, None]
    tests = linear_tests(np.log(study.values), places, places[:, :0])
    trends = {"t": tests.t[:, 0], "q": benjamini_hochberg(tests.f_p)}
    context.table("trends", pd.DataFrame(trends, index=study.matrix.index))
    context.note(f"ACME fitted {messages.listed(map(messages.quoted, roles.batch_names))}.")
    pools = References(roles, context)
    return pools.remove(
        study.values, pools.drift(study.values, drift.line, robust=True), state["level"]
    )
