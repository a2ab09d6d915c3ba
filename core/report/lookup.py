"""Every feature's drift, packed for the HTML's search box: a byte for each point."""

import base64

import numpy as np

from peaknorm.evaluation import noise
from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.numerics import LONG_RUN
from peaknorm.numerics.patterns import thinned
from peaknorm.report import style
from peaknorm.report.axes import Run
from peaknorm.report.document import DriftLookup
from peaknorm.report.noise_figures import key_words, rsds

MOST_POINTS = 2_400_000  # on each side, over all features
_FEWEST_INJECTIONS, _LONGEST_NAME = 24, 120


def drift_lookup(evaluation: Evaluation) -> DriftLookup:
    pair, roles = evaluation.pair, evaluation.pair.without_blanks
    run, room = Run.of(roles), max(_FEWEST_INJECTIONS, MOST_POINTS // len(pair.rows))
    room = min(room, LONG_RUN)
    others = np.flatnonzero(~roles.pools)
    qcs = thinned(np.flatnonzero(roles.pools), max(room // 3, room - len(others)))
    shown = np.sort([*qcs, *thinned(others, room - len(qcs))])
    columns = np.flatnonzero(~pair.roles.blanks)[shown]
    codes = np.zeros((2, len(pair.rows), len(shown)), np.uint8)
    ranges = np.zeros((2, len(pair.rows)))
    for rows, logs in pair.in_blocks():
        sides = noise.log2_over_median(logs, columns)
        low = np.floor(100 * np.fmin.reduce(sides, axis=(0, 2), initial=-0.01)) / 100
        high = np.ceil(100 * np.fmax.reduce(sides, axis=(0, 2), initial=0.01)) / 100
        # 0 is a missing value, and 1 to 255 span the feature's range.
        position = (sides - low[:, None]) / (high - low)[:, None]
        codes[:, rows], ranges[:, rows] = np.nan_to_num(1 + np.rint(254 * position)), (low, high)
    subject, sides = next(iter(rsds(evaluation).items()), ("", np.full(ranges.shape, np.nan)))
    data = {
        "names": [title[:_LONGEST_NAME] for title in pair.titles],
        "first": noise.example_features(pair, evaluation.tables["feature_noise"])["Typical"],
        "x": run.x[shown].tolist(),
        "x_title": run.title,
        "y_title": "log2(value / median)",
        "bands": run.bands,
        "pools": roles.pools[shown].astype(int).tolist(),
        "colours": [style.SAMPLE, style.QC],
        "low": ranges[0].tolist(),
        "high": ranges[1].tolist(),
        "before": base64.b64encode(codes[0].tobytes()).decode(),
        "after": base64.b64encode(codes[1].tobytes()).decode(),
        "rsd_title": subject and f"RSD of {subject}",
        "rsd": [[None if np.isnan(x) else round(100 * x, 1) for x in y] for y in sides.tolist()],
    }
    caption = key_words(roles).strip()
    if len(shown) < len(run.x):
        caption += (
            f" To keep this file small, {len(shown):,} of the {len(run.x):,} injections are shown."
        )
    return DriftLookup(data, caption)
