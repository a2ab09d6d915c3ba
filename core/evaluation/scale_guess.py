"""The scale of another tool's output, told from how its features' levels follow the input's."""

import numpy as np

from peaknorm.data.scales import LN_OF_BASE
from peaknorm.numerics import Floats
from peaknorm.numerics.summaries import median, sd
from peaknorm.numerics.variation import correlation, slopes


def guess_scale(logs: Floats, values: Floats) -> str:
    """`logs` are the input's natural logs, and `values` the same cells of the output."""
    values = np.where(np.isnan(logs), np.nan, values)
    present = values[~np.isnan(values)]
    if not present.size:
        return "intensity"
    level, typical = median(logs), median(np.where(values == 0, np.nan, values))
    ln_typical = np.log(np.where(typical > 0, typical, np.nan))
    # Only levels that span a range can show a slope.
    if np.count_nonzero(~np.isnan(level + typical)) >= 3 and sd(level) > 0.2:
        both = np.array([ln_typical, typical])
        (r_linear, r_log), (slope, slope_log) = correlation(both, level), slopes(both, level)
        bases = (name for name, ln in LN_OF_BASE.items() if abs(slope_log * ln - 1) < 0.12)
        base = next(bases, None) if r_log > 0.9 and present.max() < 100 else None
        proportional = r_linear > 0.9 and abs(slope - 1) < 0.2
        # Levels near 1 can pass for both, and then the closer fit decides.
        if proportional and np.mean(present < 0) < 0.1 and (not base or r_linear >= r_log):
            return "intensity"
        if base:
            return base
        if r_linear > 0.9:  # a root or a power
            return "other"
    if np.mean(present < 0) > 0.1 or _range_scaled(values):
        return "other"
    for base, factor in LN_OF_BASE.items():
        if median(level) > 2 and abs(median(typical) * factor / median(level) - 1) < 0.1:
            return base
    if median(level) > 4 and 2 < median(typical) < 45 and np.percentile(present, 99) < 45:
        return "other"  # logged in all likelihood, but the base cannot be told
    return "intensity"


def _range_scaled(values: Floats) -> bool:
    lowest, highest = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    return bool(np.mean((lowest < 0.02) & (lowest >= 0) & np.isclose(highest, 1)) > 0.8)
