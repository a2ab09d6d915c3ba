"""Agreement with the same samples as another instrument measured them."""

import numpy as np

from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.evaluation.biology import Biology
from peaknorm.evaluation.metrics import Found
from peaknorm.evaluation.pairing import Cells, Pair, shared_places, upright
from peaknorm.messages import Messages, counted
from peaknorm.numerics import blocks, differences, variation
from peaknorm.numerics.summaries import median


def agreement(pair: Pair, biology: Biology, other: Study, messages: Messages) -> Found:
    matrix, samples = upright(pair.study, other), np.flatnonzero(pair.roles.samples)
    rows, their_rows = shared_places(pair.features, matrix.index, "feature", messages)
    places, theirs = shared_places(pair.injections[samples], matrix.columns, "injection", messages)
    size = f"{counted(len(rows), 'feature')} and {counted(len(places), 'study sample')}"
    if not len(rows) or len(places) < 5:
        raise InputError(
            f"The second platform's table shares {size} with this study.",
            "Give its compounds and samples the ids that they have in BEFORE. At least 5 samples "
            "must match.",
        )
    messages.note(f"The second platform's table shares {size} with this study.")
    cells = Cells(matrix.to_numpy(dtype=np.float64), their_rows, theirs, other.scale)
    correlations, effects = [], []
    for part in blocks(len(rows), 128):
        ours = pair.logs(rows[part])
        second = np.full_like(ours[0], np.nan)
        second[:, samples[places]] = cells.logs(part)
        missing = np.isnan(second) | np.isnan(ours[0])
        correlations.append([variation.correlation(side, second) for side in ours])
        if biology.comparisons and other.scale != "other":
            column = biology.comparisons[0].column
            tests = (
                biology.test(np.where(missing, np.nan, side), column) for side in (*ours, second)
            )
            effects.append([test.effects.ravel() for test in tests])
    found: Found = {"platform_correlation": median(np.hstack(correlations)).tolist()}
    if effects:
        *sides, reference = np.hstack(effects)
        found["platform_effects"] = [differences.concordance(side, reference) for side in sides]
    return found
