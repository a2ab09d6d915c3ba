"""Every feature's drift, packed for the HTML's search box: a byte for each point."""

import base64

import numpy as np

from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.numerics.patterns import thinned
from peaknorm.numerics.summaries import median
from peaknorm.report import style
from peaknorm.report.axes import LN2, Run
from peaknorm.report.document import DriftLookup
from peaknorm.report.noise_figures import (
    key_words,
    noise_of_features,
    telling_features,
)

MOST_POINTS = 2_400_000  # on each side, over all features
_FEWEST_INJECTIONS, _LONGEST_NAME = 24, 120


def drift_lookup(evaluation: Evaluation) -> DriftLookup:
    pair, roles = evaluation.pair, evaluation.pair.without_blanks
    run, room = Run.of(roles), max(_FEWEST_INJECTIONS, MOST_POINTS // len(pair.rows))
    others = np.flatnonzero(~roles.pools)
    pools = thinned(np.flatnonzero(roles.pools), max(room // 3, room - len(others)))
    shown = np.sort([*pools, *thinned(others, room - len(pools))])
    columns = np.flatnonzero(~pair.roles.blanks)[shown]
    codes = np.zeros((2, len(pair.rows), len(shown)), np.uint8)
    ranges = np.zeros((2, len(pair.rows)))
    for rows, logs in pair.in_blocks():
        sides = np.stack([side[:, columns] for side in logs])
        sides = (sides - median(sides)[:, :, None]) / LN2
        low = np.floor(100 * np.fmin.reduce(sides, axis=(0, 2), initial=-0.01)) / 100
        high = np.ceil(100 * np.fmax.reduce(sides, axis=(0, 2), initial=0.01)) / 100
        # 0 is a gap, and 1 to 255 span the feature's range.
        codes[:, rows] = np.nan_to_num(
            1 + np.rint(254 * (sides - low[:, None]) / (high - low)[:, None])
        )
        ranges[:, rows] = low, high
    subject, noise = noise_of_features(evaluation)
    data = {
        "names": [title[:_LONGEST_NAME] for title in pair.titles],
        "first": telling_features(evaluation)["Typical"],
        "x": run.x[shown].tolist(),
        "x_title": run.title,
        "y_title": "log2 over its median",
        "bands": run.bands,
        "pools": roles.pools[shown].astype(int).tolist(),
        "colours": [style.SAMPLE, style.POOL],
        "low": ranges[0].tolist(),
        "high": ranges[1].tolist(),
        "before": base64.b64encode(codes[0].tobytes()).decode(),
        "after": base64.b64encode(codes[1].tobytes()).decode(),
        "rsd_title": subject,
        "rsd": [
            [round(100 * x, 1) if np.isfinite(x) else None for x in rsd.tolist()] for rsd in noise
        ],
    }
    caption = key_words(roles).strip()
    if len(shown) < len(run.x):
        caption += (
            f" To keep this file small, {len(shown):,} of the {len(run.x):,} injections are shown."
        )
    return DriftLookup(data, caption)
