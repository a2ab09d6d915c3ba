"""A PCA of the samples and QCs in the features that were kept, before and after the correction."""

from dataclasses import dataclass

import numpy as np

from peaknorm.cores import one_blas_thread
from peaknorm.data.ids import by_id
from peaknorm.numerics import Ints, patterns
from peaknorm.numerics.components import Components, pca
from peaknorm.processing.pipeline import Account

_MOST_FEATURES, _FEWEST = 2000, 3


@dataclass(frozen=True)
class Overview:
    injections: Ints  # their places in the original study
    features: int
    sides: list[Components]  # before, and after if there was a correction


def overview(account: Account) -> Overview | None:
    """Blanks and dilutions are left out, since they would take up the first component."""
    roles, table = account.survey.roles, account.survey.study.matrix
    kept = table.index.isin(account.result.matrix.index) & ~roles.standards
    rows = by_id(table.index)
    rows = patterns.thinned(rows[kept[rows]], _MOST_FEATURES)
    corrected = table.columns.isin(account.choice.result.matrix.columns)
    at = np.flatnonzero((account.samples | roles.pools) & corrected)
    rows = patterns.affordable(rows, len(at))
    if min(len(rows), len(at)) < _FEWEST:
        return None
    sides = (account.survey, account.corrected)[: 1 + bool(account.choice.recipe.steps)]
    with one_blas_thread:
        found = [pca(patterns.autoscaled(side.logs_of(rows, at))) for side in sides]
    return Overview(at, len(rows), found)
