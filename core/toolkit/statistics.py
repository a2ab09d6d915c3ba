"""The table of tests that a method hands over when it has fitted the design."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from peaknorm.numerics import Floats

if TYPE_CHECKING:
    from peaknorm.data.study import Study
    from peaknorm.toolkit.context import Context
from peaknorm.numerics.linear_tests import benjamini_hochberg, linear_tests

OPTIMISTIC = (
    "Take p-values from the table 'statistics'. Testing the corrected table again is "
    "optimistic: it was fitted with the design, and has lost degrees of freedom that a test counts."
)


def write_statistics(study: Study, context: Context, factors: Floats) -> None:
    """Test the design beside the factors, and hand over the table `statistics`.

    Injections without a design stay out: QCs would make the residual variance too small.
    """
    design = study.roles.design
    known = design.known
    tests = linear_tests(
        study.values[:, known], design.matrix[known][:, design.tested], factors[known]
    )
    columns = {
        f"{figure} ({name})": values[:, term]
        for term, name in enumerate(np.array(design.names)[design.tested])
        for figure, values in (("beta", tests.beta), ("t", tests.t), ("p", tests.p))
    }
    columns |= {"df": tests.freedom, "F": tests.f, "p": tests.f_p}
    columns["q"] = benjamini_hochberg(tests.f_p)
    context.table("statistics", pd.DataFrame(columns, index=study.matrix.index))
    context.warn(OPTIMISTIC)
