"""Warnings of biology that a method can erase, and the manifests' claims that they rest on."""

from functools import cache

import numpy as np
import pytest
from support import ROOT, edited, simulated

import peaknorm
from peaknorm.engine.hazards import CAN_ERASE
from peaknorm.manifests.registry import installed

GROUPS_ARE_BATCHES = ROOT / "tests" / "cases" / "groups-are-batches"


def hazards(result):
    return [text for text in result.warnings if CAN_ERASE in text]


@pytest.mark.parametrize(
    ("method", "settings", "fix"),
    [
        ("combat", {}, "only the QCs"),
        ("batch-median", {}, "only the QCs"),
        ("serrf", {"design": "class", "trees": 5}, "only the QCs"),
        ("qc-loess", {"reference": "samples"}, "--reference pools"),
        ("center", {}, "--no-per-batch"),
        ("qc-loess", {}, None),
        ("pqn", {}, None),
    ],
)
def test_groups_that_are_the_batches(method, settings, fix):
    said = hazards(peaknorm.normalize(peaknorm.read(GROUPS_ARE_BATCHES), method, **settings))
    assert len(said) == (fix is not None)
    assert all("'class' coincides with batch" in text and fix in text for text in said)


def test_the_command_and_a_recipe_warn(cli, tmp_path):
    assert "'class'" in cli("run", "combat", GROUPS_ARE_BATCHES, "-o", tmp_path / "out").stderr
    recipe = {"steps": [{"method": "pqn"}, {"method": "combat"}]}
    assert hazards(peaknorm.run_recipe(recipe, peaknorm.read(GROUPS_ARE_BATCHES)))


def test_a_protected_or_randomized_column_is_not_warned_of():
    study = simulated(confounding=0.4)
    assert "--design 'class'" in hazards(peaknorm.normalize(study, "combat"))[0]
    assert not hazards(peaknorm.normalize(study, "combat", design="class"))
    assert not hazards(peaknorm.normalize(simulated(), "combat"))


@pytest.mark.parametrize(("category", "warned"), [("pools", True), ("per-sample", False)])
def test_a_manifest_that_does_not_say_goes_by_its_category(install, category, warned):
    install(category=category)
    assert bool(hazards(peaknorm.normalize(peaknorm.read(GROUPS_ARE_BATCHES), "toy"))) == warned


@pytest.mark.parametrize("claim", [{"unless": {"absent": [1]}}, {"protects_design": True}])
def test_a_claim_must_agree_with_the_rest_of_the_manifest(install, claim):
    install(fits_samples={"along": ["batch"], **claim})
    assert "toy" not in installed().methods


@cache
def laid_out(along):
    """A study with no real differences, whose column `half` follows the batches or the order."""
    study = simulated(n_features=50, changed=0, missing=0, n_replicates=0)
    table = study.samples[["sampleType", "batch", "injectionOrder"]]
    samples = table[table["sampleType"] == "sample"]
    late = samples["injectionOrder"].astype(float).groupby(samples["batch"]).rank(pct=True) > 0.5
    if along == "batch":
        chance = np.array([0.08, 0.5, 0.92])[samples["batch"].factorize()[0]]
        late[:] = np.random.default_rng(0).random(len(late)) < chance
    return edited(study, samples=table.assign(half=late.map({False: "a", True: "b"})))


def recovery(method, along, **settings):
    """The share of a planted 1.5-fold change in two features that comes back."""
    study = laid_out(along)
    features, half = study.features, study.samples["half"]
    rows = features.index[(features["internalStandard"] == 0) & (features["control"] == 0)][:2]
    planted = study.matrix.copy()
    planted.loc[rows, half == "b"] *= 1.5
    before, after = (
        peaknorm.normalize(edited(study, matrix), method, jobs=1, **settings).matrix
        for matrix in (study.matrix, planted)
    )
    shift = np.log(after / before).loc[rows].mean().groupby(half).mean()
    return (shift["b"] - shift["a"]) / np.log(1.5)


@pytest.mark.parametrize("along", ["batch", "order"])
@pytest.mark.parametrize(
    ("method", "settings"),
    [
        *((name, {}) for name in ("batch-median", "combat", "nomis", "waveica2")),
        *((name, {}) for name in ("qc-loess", "qc-ratio", "qc-spline", "regression")),
        ("serrf", {"trees": 20}),
        ("tiger", {"trees": 10}),
        ("gam", {}),
        ("gam", {"reference": "pools"}),
        ("qc-loess", {"reference": "samples"}),
        ("regression", {"reference": "samples"}),
        ("nomis", {"reference": "pools"}),
    ],
)
def test_a_method_erases_what_its_manifest_says(method, settings, along):
    manifest = installed().method(method)
    claimed = manifest.fits_samples.along_with(manifest.settings(settings))
    assert (recovery(method, along, **settings) < 0.9) == (along in claimed)


@pytest.mark.parametrize("method", ["batch-median", "combat", "crmn", "eigenms", "ruv2", "sva"])
def test_a_design_that_is_said_to_be_protected_is(method):
    assert installed().method(method).fits_samples.protects_design
    for along in ("batch", "order"):
        assert recovery(method, along, design="half") == pytest.approx(1, abs=0.07)
