"""One curve of intensity for each injection, which takes it onto a reference profile."""

from collections.abc import Callable

import numpy as np

from peaknorm.data.study import Study
from peaknorm.numerics import Floats, blocks
from peaknorm.numerics.summaries import count
from peaknorm.toolkit.context import Context
from peaknorm.toolkit.per_sample import named, warn_unchanged


def mapped(
    study: Study,
    context: Context,
    reference: Floats,
    curve: Callable[[Floats, Floats], Floats | None],
    fewest: int,
) -> Floats:
    """Replace each injection's measured values by `curve(values, reference of those features)`.

    An injection is left unchanged, with a warning, if it shares under `fewest` features with the
    reference, or if `curve` returns None.
    """
    y = study.values
    enough = count(y[~np.isnan(reference)], axis=0) >= fewest
    warn_unchanged(study, context, ~enough)

    def correct(injections: slice) -> tuple[Floats, list[int]]:
        rows, unfitted = y[:, injections].T.copy(), []
        for place in np.flatnonzero(enough[injections]):
            measured = ~np.isnan(rows[place])
            corrected = curve(rows[place, measured], reference[measured])
            if corrected is None or not np.isfinite(corrected).all():
                unfitted.append(injections.start + place)
            else:
                rows[place, measured] = corrected
        return rows, unfitted

    rows, unfitted = zip(
        *context.map(correct, blocks(y.shape[1], 64), "Fitting curves"), strict=True
    )
    unlike = np.isin(np.arange(y.shape[1]), np.concatenate(unfitted))
    if unlike.any():
        context.flag_injections(unlike, "left unchanged, since no curve could be fitted")
        context.warn(
            f"No curve could be fitted to {named(study, unlike)}, whose peaks are too unlike the "
            "study's. They were left unchanged. Check these injections, or use a method with one "
            "factor for each."
        )
    return np.vstack(rows).T
