"""False positives and fold changes in simulated studies, where the truth is known."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from corrections import in_process, method_of
from false_positives import by_report, by_t_test
from stored import Row

import peaknorm


@dataclass(frozen=True)
class Scenario:
    settings: dict[str, Any] = field(default_factory=dict)  # of `peaknorm simulate`
    labelled: bool = True  # the sample table has `class`; no method is told to use it


# Unless they say otherwise, a fifth of the features change 1.6-fold.
SCENARIOS = {
    "Randomized, no effect": Scenario({"changed": 0}),
    "Randomized, no effect, no QCs": Scenario({"changed": 0, "pool_every": 0}),
    "Randomized, 1.6-fold": Scenario(),
    "Randomized, 1.6-fold, no class column": Scenario(labelled=False),
    "Randomized, 3-fold": Scenario({"fold_change": 3}),
    "Randomized, 3-fold, no class column": Scenario({"fold_change": 3}, labelled=False),
    "Groups partly follow batch": Scenario({"confounding": 0.3}),
    "Groups partly follow order": Scenario({"confounding": 0.3, "confounded_with": "order"}),
    "All controls first": Scenario({"confounding": 1, "confounded_with": "order"}),
}


def score(name: str, method: str, repeats: int) -> list[Row]:
    """A row for each simulated study of the scenario."""
    return [
        {"scenario": name, "seed": seed} | _one(SCENARIOS[name], method, seed)
        for seed in range(repeats)
    ]


def _one(scenario: Scenario, method: str, seed: int) -> Row:
    study = peaknorm.simulate(
        seed=seed, n_features=200, n_replicates=0, missing=0, **scenario.settings
    )
    # The other columns would give the truth away.
    columns = ["sampleType", "injectionOrder", "batch", *(["class"] if scenario.labelled else [])]
    before = peaknorm.Study(
        study.matrix, study.samples[columns], study.features[["internalStandard"]]
    )
    result, truth = in_process(method, before), study.tables["truth"]
    effect = np.log(study.features.query("internalStandard == 0")["trueFoldChange"].astype(float))
    unchanged = effect.index[effect == 0]
    treated, controls = (
        study.samples.index[study.samples["class"] == group] for group in ("treated", "control")
    )
    row: Row = {
        name: by_t_test(values.loc[unchanged], treated, controls)
        for name, values in (("raw", study.matrix), ("truth", truth), ("t_test", result.matrix))
    }
    if scenario.settings.get("confounding"):
        row["report"] = by_report(before, result, unchanged)
    ours, true = (np.log(values.loc[effect.index]) for values in (result.matrix, truth))
    change = ours[treated].mean(axis=1) - ours[controls].mean(axis=1)
    row["kept"] = (change / effect)[effect != 0].mean()
    row["sd_over_true"] = (ours[controls].std(axis=1) / true[controls].std(axis=1)).median()
    return row | {"method": method_of(result)}
