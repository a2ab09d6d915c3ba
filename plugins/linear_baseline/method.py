"""Linear baseline scaling (Bolstad et al. 2003): give each injection the baseline's mean."""

import numpy as np

from peaknorm import Context, Study
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import mean, median
from peaknorm.toolkit.per_sample import divided, require_features, warn_extreme


def fit(study: Study) -> State:
    require_features(study, 2)
    return {"baseline": median(study.values)}


def apply(study: Study, state: State, context: Context) -> Floats:
    """Both means are over the same features, so that a missing peak does not move the factor."""
    y, baseline = study.values, state["baseline"][:, None]
    shared = ~np.isnan(y) & ~np.isnan(baseline)
    own, usual = (mean(np.where(shared, side, np.nan), axis=0) for side in (y, baseline))
    warn_extreme(study, context, own / usual)
    return divided(study, context, own / usual)
