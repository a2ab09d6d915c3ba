import json

import numpy as np
import pytest
from support import EXAMPLE, edited, simulated, study_of

import peaknorm


def facts(study, **options):
    return peaknorm.inspect(study, **options).facts


@pytest.mark.filterwarnings("ignore::peaknorm.PeaknormWarning")
@pytest.mark.parametrize(
    ("qcs", "replicated", "runs"),
    [(0, False, False), (1, False, False), (2, False, True), (0, True, True)],
)
def test_a_method_that_needs_one_of_two_roles_is_advised_only_if_it_runs(qcs, replicated, runs):
    values = np.random.default_rng(0).lognormal(10, 0.1, (30, 16))
    columns = {"sampleType": ["pool"] * qcs + ["sample"] * (16 - qcs)}
    options = {"controls": [f"f{n}" for n in range(1, 11)]}
    if replicated:
        columns["specimen"] = [f"p{n // 2}" for n in range(16)]
        options["replicates"] = "specimen"
    study = study_of(values, **columns)
    named = {
        name for step in facts(study, **options)["advice"]["steps"] for name in step["methods"]
    }
    assert "ruv-random" in named
    assert ("ruv3" in named) == runs
    if runs:
        assert peaknorm.normalize(study, "ruv3", **options).matrix.notna().all(axis=None)
    else:
        with pytest.raises(peaknorm.UnsuitableError, match="samples or at least 2 pooled QCs"):
            peaknorm.normalize(study, "ruv3", **options)


def test_pools_gaps_and_failures_are_counted():
    kinds = ["sample", "pool", "sample", "sample", "blank", "pool", "sample", "pool"]
    kinds += ["pool", "sample", "sample", "sample"]
    values = np.random.default_rng(0).lognormal(10, 0.1, (10, 12))
    values[0, 0], values[1, 8:], values[:, 2] = 0, np.nan, values[:, 2] / 20
    study = study_of(values, sampleType=kinds, batch=[1] * 8 + [2] * 4, injectionOrder=range(12))
    found = facts(study)
    keys = ("samples", "pools", "pool_spacing", "widest_spacing")
    keys += ("before_first_pool", "after_last_pool")
    assert [[batch[key] for key in keys] for batch in found["batches"]] == [
        [4, 3, 1.5, 2, 1, 0],
        [3, 1, None, None, 0, 3],
    ]
    pools = values[:, [1, 5, 7]]
    rsd = np.median(pools.std(axis=1, ddof=1) / pools.mean(axis=1))
    assert found["batches"][0]["pool_rsd"] == pytest.approx(rsd)
    assert found["failed_injections"] == [
        {"id": "s3", "type": "sample", "reason": "signal far from that of the other samples"}
    ]
    assert found["gaps"] == pytest.approx(
        {
            "missing": 4 / 110,
            "zeros": 1 / 110,
            "features_with_gaps": 2,
            "features_half_empty": 0,
            "features_absent_from_a_batch": 1,
        }
    )
    assert any("fewer than 4 usable QCs" in text for text in found["warnings"])


@pytest.mark.parametrize(("settings", "least"), [({}, 0.9), ({"pool_every": 0}, 0.75)])
def test_effect_classes_are_mostly_right(settings, least):
    study = simulated(n_features=300, seed=11, **settings)
    classes = peaknorm.inspect(study).effects["effect"]
    assert (classes == study.features["trueEffect"]).mean() > least


def test_biology_that_follows_the_run_is_not_taken_for_an_effect():
    still = {"drift": 0, "batch_effect": 0, "changed": 1, "fold_change": 3}
    study = simulated(confounding=0.5, confounded_with="order", **still)
    assert facts(study)["effects"]["counts"]["none"] < 40
    assert facts(study, design="class")["effects"]["counts"]["none"] > 72


@pytest.mark.parametrize(
    ("settings", "levels"),
    [
        ({}, {"batch": "none", "order": "none"}),
        ({"confounding": 0.4}, {"batch": "partial", "order": "none"}),
        ({"confounding": 1, "n_batches": 2, "n_replicates": 0}, {"batch": "full", "order": "none"}),
        ({"confounding": 0.4, "n_batches": 1, "confounded_with": "order"}, {"order": "partial"}),
    ],
)
def test_confounding(settings, levels):
    found = facts(simulated(**settings), design="class")
    assert {item["source"]: item["level"] for item in found["confounding"]} == levels
    warned = any("confounded" in text for text in found["warnings"])
    assert warned == (set(levels.values()) != {"none"})


@pytest.mark.parametrize(
    ("settings", "start", "method"),
    [
        ({}, "the pools", "serrf"),
        ({"pool_every": 0}, "the batches", "combat"),
        ({"n_standards": 20}, "internal standards", "nomis"),
        ({"pool_every": 0, "n_batches": 1, "drift": 0}, "a conservative method", "pqn"),
        ({"drift": 0, "batch_effect": 0, "hidden": 0.3, "seed": 1}, "hidden factors", "ruv3"),
    ],
)
def test_advice_follows_the_flowchart(settings, start, method):
    advice = facts(simulated(**settings))["advice"]["start"]
    assert advice["answer"] == start
    assert method in advice["methods"]


def test_methods_that_need_the_groups_are_advised_only_for_a_confirmatory_study():
    def advised(**options):
        steps = facts(simulated(), design="class", **options)["advice"]["steps"]
        return {method for step in steps for method in step["methods"]}

    assert "crmn" in advised(confirmatory=True) - advised()


def test_text_and_json(cli, tmp_path):
    text, document = tmp_path / "a.txt", tmp_path / "a.json"
    done = cli("inspect", EXAMPLE, "--out-text", text, "--out-json", document)
    assert done.stdout == text.read_text()
    assert "27 pooled QCs, 108 samples, 3 blanks" in done.stdout
    printed = json.loads(cli("inspect", EXAMPLE, "--json").stdout)
    assert printed == json.loads(document.read_text())
    assert len(printed["effects"]["features"]) == 80


@pytest.mark.parametrize("part", [np.s_[:1, :], np.s_[:, 1:3], np.s_[:, 2:3], np.s_[:3, :9]])
def test_tiny_studies(part):
    study = simulated()
    small = edited(study, study.matrix.iloc[part])
    assert len(peaknorm.inspect(small).effects) == len(small.matrix)
    assert "Advice" in str(peaknorm.inspect(small))
