import numpy as np

import peaknorm.numerics.summaries
from peaknorm import Context, Study
from peaknorm.messages import counted
from peaknorm.numerics import Floats, blocks, per_sample, standards
from peaknorm.numerics.compiled import compiled
from peaknorm.roles import columns


@compiled
def column_means(values):
    means = np.empty(values.shape[1])
    for column in range(values.shape[1]):
        total, count = 0.0, 0
        for row in range(values.shape[0]):
            if values[row, column] == values[row, column]:
                total += values[row, column]
                count += 1
        means[column] = total / count
    return means


def normalize(study: Study, context: Context, *, power: float) -> Floats:
    per_sample.require_features(study, 2)
    logs, marked = np.log(study.values), study.roles.standards
    parts = context.map(
        lambda rows: peaknorm.numerics.summaries.median(logs[rows]), blocks(len(logs), 5), "Levels"
    )
    levels = np.concatenate(parts)
    offsets = logs - levels[:, None]
    if marked.any():
        standards.warn_of_faults(study, context, logs[marked], levels[marked])
        offsets[marked] = standards.deviations(logs[marked], levels[marked])
    factors = np.exp(power * column_means(np.ascontiguousarray(offsets)))
    _, names = columns.coded(columns.labels(study.matrix.columns.to_series()))
    context.note(f"ACME scaled {counted(len(names), 'injection')}.")
    per_sample.warn_extreme(study, context, factors)
    return per_sample.divided(study, context, factors)
