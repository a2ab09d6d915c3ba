"""Which differences between the groups hold, whichever reliable method is used."""

import numpy as np
import pandas as pd

from peaknorm.trials.ranking import Ranking, Standing

SIGNIFICANT = 0.05
HOLDS = ("with every method", "with most methods", "with few methods", "only uncorrected")
_WITHIN = 1.5  # of the best score
_AT_LEAST = 3


def top_methods(ranking: Ranking) -> list[Standing]:
    """The reliable corrections near the top. Those worse than no correction are left out."""
    sound = [
        standing
        for standing in ranking.standings
        if standing.chain
        and standing.measurement.q is not None
        and not standing.faults
        and not ranking.beats(ranking.uncorrected, standing)
    ]
    near = sum(standing.score <= _WITHIN * sound[0].score for standing in sound)
    return sound[: max(near, _AT_LEAST)]


def findings_table(ranking: Ranking, features: pd.Index) -> pd.DataFrame:
    """The features that some method finds to differ, the most robust first."""
    top = top_methods(ranking)
    if not top:
        return pd.DataFrame(columns=["holds", "found_by", "of"]).rename_axis("feature")
    everyone = [*top, ranking.uncorrected]
    q = np.array([standing.measurement.q for standing in everyone], float)
    signs = np.array([standing.measurement.sign for standing in everyone], float)
    found = q < SIGNIFICANT
    # Two methods agree only if they find the same direction.
    votes = np.max([(found & (signs == way))[:-1].sum(axis=0) for way in (-1, 1)], axis=0)
    holds = np.select([votes == len(top), 2 * votes > len(top), votes > 0], HOLDS[:3], HOLDS[3])
    columns = {"holds": holds, "found_by": votes, "of": len(top)}
    for standing, values in zip(everyone, q, strict=True):
        columns[f"q ({standing.name})"] = np.array([float(f"{value:.3g}") for value in values])
    table = pd.DataFrame(columns, index=features).rename_axis("feature")
    order = np.lexsort((q[0], -votes))
    return table.iloc[order[found[:, order].any(axis=0)]]
