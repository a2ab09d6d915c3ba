"""A value that was too high to measure never passes for a low one, whatever came in between."""

import numpy as np
from support import edited, simulated

import peaknorm

SMALL = {"n_features": 30, "n_batches": 2, "samples_per_batch": 20, "missing": 0}
FAST = {"jobs": 1, "skip": ["gp-drift", "dilution"]}


def too_high(study, feature, injections):
    matrix = study.matrix.copy()
    matrix.loc[feature, injections] = np.nan
    cells = [";".join(injections) if name == feature else None for name in matrix.index]
    return edited(study, matrix, features=study.features.assign(aboveLimit=cells))


def test_select_forgets_an_injection_whose_id_may_come_again():
    study = too_high(simulated(**SMALL), "M01", ["inj03", "inj04"])
    part = study.select(injections=study.matrix.columns != "inj03")
    assert part.features["aboveLimit"].dropna().to_dict() == {"M01": "inj04"}


def test_renaming_the_injections_is_noticed():
    study = too_high(simulated(**SMALL), "M01", ["inj03"])
    study.matrix, study.samples = study.matrix.add_prefix("x"), study.samples.rename("x".__add__)
    assert any("'inj03'" in text for text in peaknorm.normalize(study, "impute").warnings)


def test_a_saved_model_fills_with_the_fitted_maximum():
    study = too_high(simulated(**SMALL), "M01", ["inj03"])
    model = peaknorm.normalize(study, "impute").model
    alone = peaknorm.apply(model, study.select(["inj03"]))
    assert alone.matrix.loc["M01", "inj03"] == study.matrix.loc["M01"].max()


def test_a_contaminant_that_saturates_the_blanks_is_removed():
    study = simulated(**SMALL)
    blanks = study.samples.index[study.samples["sampleType"] == "blank"]
    done = peaknorm.process(too_high(study, "M02", blanks), max_d_ratio=0, **FAST)
    assert "blanks" in done.feature_quality.loc["M02", "why"]


def test_the_d_ratio_spares_a_marker_that_leaves_the_range():
    study = simulated(**SMALL, n_replicates=0, drift=0.05, batch_effect=0.05)
    matrix, samples = study.matrix.copy(), study.samples
    matrix.loc["M02"] = 1e4 * np.exp(np.random.default_rng(0).normal(0, 0.1, len(samples)))
    matrix.loc["M02", samples["sampleType"] == "blank"] = 10
    treated = samples.index[samples["class"] == "treated"]
    study = too_high(edited(study, matrix), "M02", treated[:-3])
    done = peaknorm.process(study, design="class", **FAST)
    assert done.feature_quality.loc["M02", "d_ratio"] > 0.5
    assert "M02" in done.result.matrix.index
    assert "M02" in peaknorm.normalize(study, "filter", max_d_ratio=0.5).matrix.index
