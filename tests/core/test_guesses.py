"""Roles that nobody named: found under real names, checked, warned of, and turned off."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress
from support import ROOT, edited, simulated, study_of

import peaknorm
from peaknorm.data.roles import ROLES
from peaknorm.engine.hazards import CAN_ERASE
from peaknorm.manifests.parameters import complete, shared_options
from peaknorm.messages import Messages
from peaknorm.numerics import members
from peaknorm.numerics.summaries import copies
from peaknorm.roles.resolve import Resolver, restricted

CASES = ROOT / "tests" / "cases"
SIZE = 48
RUN = np.arange(1, SIZE + 1)
TYPES = np.where(RUN % 4 == 1, "QC", "sample")
BATCHES = np.repeat(["a", "b", "c"], 16)
TIMES = pd.date_range("2024-03-01", periods=SIZE, freq="20min").strftime("%Y-%m-%d %H:%M").tolist()
SHUFFLED = np.random.default_rng(0).permutation(SIZE)
FLAGS = [1, 1] + [0] * 18


def table(strength=1.0, features=None, **columns):
    rng = np.random.default_rng(1)
    values = rng.lognormal(10, 2, (20, 1)) * rng.lognormal(0, 0.1, (20, SIZE)) * strength
    return study_of(values, features, **columns)


def resolved(study, **options):
    said = Messages()
    return Resolver(study, complete(options, shared_options(), "test"), said, ROLES), said.warnings


@pytest.mark.parametrize(
    ("kind", "labels"),
    [
        ("pools", "Study Pool|BQC|PQC|QC pool|Quality Control|pooledQC|SampleType.StudyPool"),
        ("blanks", "Solvent_Blank|Double Blank|Solvent|PBLK|Zero Sample|Procedural Blank"),
        ("samples", "Unknown|Analyte|SPL|Study Sample|case|blanket"),
        (None, "Cal|Std Bracket|Standard L3|QC Level 2|HQC|EQC|QC conditioning|RQC|MatrixSpike"),
    ],
)
def test_the_labels_of_instruments_and_programs(kind, labels):
    labels = labels.split("|")
    roles = resolved(study_of([[100] * len(labels)], sampleType=labels))[0].roles
    for name in ("pools", "blanks", "samples"):
        assert getattr(roles, name).tolist() == [name == kind] * len(labels)


@pytest.mark.parametrize(
    ("option", "names", "cells"),
    [
        ("type_column", "Sample Type|qc_type|ATTRIBUTE_Sample_Type|QC|Type", TYPES),
        ("batch", "ATTRIBUTE_Batch|RUN_DAY|Factor Value[Batch]|Analytical batch|Plate", BATCHES),
        ("order", "Run.Order|Injection order|Injection_order|analysis_order|Order", SHUFFLED + 1),
        ("order", "Acq. Date-Time|Acquired Time|Acquisition Date & Time", TIMES),
    ],
)
def test_the_headings_of_real_sheets(option, names, cells):
    for name in names.split("|"):
        resolver, warnings = resolved(table(**{name: cells}))
        assert (resolver.chosen, warnings) == ({option: name}, [])


@pytest.mark.parametrize(
    ("option", "name", "cells", "others"),
    [
        ("type_column", "Type", ["pool", "riffle"] * 24, {}),
        ("batch", "Batch", RUN, {}),
        ("batch", "Plate", RUN // 3, {}),
        ("batch", "Plate", np.where(TYPES == "QC", "QC", BATCHES), {"sampleType": TYPES}),
        ("batch", "Plate", RUN % 4, {"injectionOrder": RUN}),
        ("order", "Order", 4500010000 + 977 * SHUFFLED, {}),
        ("order", "Order", RUN % 3, {}),
        ("order", "Order", RUN, {"sampleType": sorted(TYPES)}),
    ],
)
def test_a_column_that_means_something_else(option, name, cells, others):
    study = table(**{name: cells}, **others)
    resolver, (warning,) = resolved(study)
    assert option not in resolver.chosen
    assert f"--{option.replace('_', '-')} '{name}'" in warning
    if len(set(cells)) == SIZE or option != "order":
        assert resolved(study, **{option: name})[0].chosen[option] == name


def test_a_taxon_is_no_order_even_once_a_reader_has_copied_it():
    taxa = ["Rosales", "Poales"] * 24
    resolver, warnings = resolved(table(Order=taxa, injectionOrder=taxa))
    assert "order" not in resolver.roles.found and len(warnings) == 1


def test_the_next_column_serves_where_the_first_fails():
    times = np.array(TIMES)[SHUFFLED]
    study = table(sampleType=["plasma"] * SIZE, qc_type=TYPES, Order=RUN, acquisitionTime=times)
    resolver, warnings = resolved(study)
    assert not warnings
    assert resolver.roles.order.tolist() == (SHUFFLED + 1).tolist()
    assert resolver.roles.pools.tolist() == (TYPES == "QC").tolist()


def test_a_row_number_under_a_plain_name_is_used_with_a_warning():
    resolver, (warning,) = resolved(table(injectionOrder=RUN, sampleType=sorted(TYPES)))
    assert "order" in resolver.roles.found and "--order none" in warning


def test_a_fault_under_a_rarer_name_does_not_refuse_the_study():
    resolver, (warning,) = resolved(table(RUN_DAY=[None, *BATCHES[1:]]))
    assert "batch" not in resolver.roles.found and "gives no batch for 1 injection" in warning


def test_a_diet_called_standard_is_no_calibrator():
    resolver, warnings = resolved(table(Type=["standard", "high fat"] * 24))
    assert resolver.roles.samples.all() and not warnings


@pytest.mark.parametrize("qcs", [True, False])
def test_groups_in_the_type_column_are_biology(qcs):
    groups = np.where(RUN <= 24, "case", "control")
    study = table(Type=np.where((TYPES == "QC") & qcs, "QC", groups), batch=RUN > 24)
    said = peaknorm.normalize(study, "batch-median").warnings
    assert any(CAN_ERASE in text and "'Type'" in text for text in said)


def test_feature_columns_that_mean_something_else():
    own = table().values[:, 0]
    for option, features in (
        ("controls", {"Control": own}),
        ("controls", {"control": FLAGS, "treated": FLAGS[::-1]}),
        ("standards", {"ISTD": own}),
        ("standards", {"standard": FLAGS}),
        ("retention", {"RT": own}),
        ("retention", {"RI": [-1] * 20}),
    ):
        resolver, (warning,) = resolved(table(features=features, group=["control", "treated"] * 24))
        assert option not in resolver.roles.found
        assert f"--{option} '{next(iter(features))}'" in warning
    times = np.linspace(1, 9, 20)
    roles = resolved(table(features={"RI": [0] * 20, "rt": times}))[0].roles
    assert roles.retention.tolist() == times.tolist()


@pytest.mark.parametrize(
    ("name", "cells", "advice"),
    [
        ("Batch of extraction", BATCHES, "--batch 'Batch of extraction'"),
        ("worklist order", RUN, "--order 'worklist order'"),
        ("what", TYPES, "--type-column 'what'"),
        ("isQC", TYPES == "QC", "--type-column 'isQC' --qc-label 'True'"),
    ],
)
def test_a_near_miss_is_one_warning(name, cells, advice):
    study = table(**{name: cells})
    resolver, (warning,) = resolved(study)
    assert advice in warning and not resolver.chosen
    assert not resolved(study, batch="none", order="none", type_column="none")[1]


def test_every_guess_can_be_turned_off():
    study = simulated(n_replicates=12)
    study = edited(study, features=study.features.assign(control=1, rt=2.5))
    guessed = set(ROLES) - {"design"}
    assert resolved(study)[0].roles.found == guessed
    for role in guessed:
        option = "type_column" if role == "qc" else role
        assert role not in resolved(study, **{option: "none"})[0].roles.found
    roles = resolved(table(sampleType=["QC", "blank"] * 24), qc_label="none", blank_label="none")
    assert not roles[0].roles.pools.any() and not roles[0].roles.blanks.any()


def test_a_column_that_was_given_for_one_role_is_not_guessed_for_another():
    assert "batch" not in resolved(table(Plate=BATCHES), design="Plate")[0].chosen
    assert "replicates" not in resolved(table(specimen=BATCHES), batch="specimen")[0].chosen
    study = table(sampleType=["plasma"] * SIZE, Type=["mix", "own"] * 24)
    assert resolved(study, qc_label="mix")[0].roles.pools.sum() == 24


SERIES = np.array([0.125, 0.25, 0.5, 2] + [1] * (SIZE - 4))
IN_SERIES = np.where(RUN <= 4, SERIES, np.nan)


def test_a_dilution_series_by_its_labels():
    study = table(SERIES, sampleType=["pool8", "pool4", "pool2", "pool0.5", *TYPES[4:]])
    roles = resolved(study)[0].roles
    np.testing.assert_array_equal(roles.dilution, IN_SERIES)
    np.testing.assert_array_equal(roles.take(RUN[:0], RUN[:2]).dilution, [0.25, 0.5])
    np.testing.assert_array_equal(restricted(roles, ["qc"]).dilution, IN_SERIES)
    assert np.isnan(restricted(roles, ["batch"]).dilution).all()
    assert not (roles.pools | roles.samples)[:4].any()


def test_numbered_pools_are_no_dilution_series():
    resolver, (warning,) = resolved(table(sampleType=["pool2", "pool3", "pool9", *TYPES[3:]]))
    assert np.isnan(resolver.roles.dilution).all() and "--qc-label" in warning


@pytest.mark.parametrize("cells", [100 * SERIES, 1 / SERIES])
def test_a_dilution_series_by_a_column_in_either_direction(cells):
    columns = {"sampleType": ["Study Pool"] * 4 + [*TYPES[4:]], "Dilution": cells}
    study = table(SERIES, **columns)
    roles = resolved(study)[0].roles
    np.testing.assert_allclose(roles.dilution, IN_SERIES)
    assert roles.pools.tolist() == ((TYPES == "QC") & (RUN > 4)).tolist()
    assert np.isnan(resolved(study, dilution_column="none")[0].roles.dilution).all()
    assert np.isnan(resolved(table(**columns))[0].roles.dilution).all()
    with pytest.raises(peaknorm.InputError, match="no dilution series"):
        resolved(table(**columns), dilution_column="Dilution")


@pytest.mark.parametrize(("fold", "is_qc"), [(1, True), (2, False)])
def test_the_top_of_a_series_is_a_qc_only_if_it_is_like_them(fold, is_qc):
    strength = np.array([0.25, 0.5, 1, 1] + [1 / fold] * (SIZE - 4))
    study = table(strength, sampleType=["pool4", "pool2", "pool1", "pool1", *TYPES[4:]])
    assert resolved(study)[0].roles.pools[:4].tolist() == [False, False, is_qc, is_qc]


def test_a_gnps_sheet():
    folder = CASES / "gnps-sheet"
    facts = peaknorm.inspect(peaknorm.read(folder / "quant.csv", samples=folder / "gnps.tsv")).facts
    assert [batch["name"] for batch in facts["batches"]] == ["B1", "B2", "B3"]
    assert facts["study"]["pools"] == 18
    assert facts["effects"]["tested"] == ["drift", "batch"]
    assert facts["effects"]["counts"]["none"] < 10


@pytest.mark.parametrize("off", [{"order": "none"}, {"order": "none", "batch": "none"}])
def test_what_could_not_be_tested_is_not_called_absent(off):
    found = peaknorm.inspect(simulated(), **off)
    text = " ".join(str(found).split())
    assert "could not be tested" in text
    assert "no drift" not in text.lower().replace("no drift curve", "")
    assert "features drift" not in text
    assert (found.effects["effect"] == "not tested").all() == ("batch" in off)


@pytest.mark.parametrize("given", [True, False])
def test_a_standard_for_each_feature(given):
    study = peaknorm.read(CASES / "standard-per-feature")
    if not given:
        study = edited(study, features=study.features.rename(columns={"ISTD": "standard"}))
    result = peaknorm.normalize(study, "single-is", standard_column="ISTD" if given else None)
    before = study.matrix
    for feature, name in (("PC 34:1", "PC 15:0_18:1(d7)"), ("TG 52:2", "TG 48:1(d7)")):
        expected = before.loc[feature] / before.loc[name] * before.loc[name].median()
        np.testing.assert_allclose(result.matrix.loc[feature], expected)
    assert result.matrix.loc["Cer 18:1;O2/16:0"].equals(before.loc["Cer 18:1;O2/16:0"])
    assert any("To use one for all" in note for note in result.messages.notes) != given
    if not given:
        one = peaknorm.normalize(study, "single-is", standard="TG 48:1(d7)")
        assert set(one.tables["matches"]["standard"]) == {"TG 48:1(d7)"}


def test_a_small_drift_that_is_plain_in_the_qcs():
    rng, drifts = np.random.default_rng(2), np.arange(40) < 20
    logs = rng.normal(0, 1, (40, SIZE)) * np.where(TYPES == "QC", 0.005, 0.6)
    logs += np.outer(drifts, 0.08 * RUN / SIZE)
    study = study_of(1e5 * np.exp(logs), sampleType=TYPES, injectionOrder=RUN)
    found = peaknorm.inspect(study).effects["effect"] != "none"
    assert found[drifts].all() and found[~drifts].sum() <= 1


def test_the_drift_of_a_real_study(shared):
    study = peaknorm.read(shared / "data" / "devset")
    qcs = study.samples.query("sampleType == 'pool'")
    order, logs = qcs["injectionOrder"].astype(float), np.log(study.matrix[qcs.index].to_numpy())
    trends = np.array([linregress(order, row).pvalue < 0.0005 for row in logs])
    assert trends.sum() > 75
    assert (peaknorm.inspect(study).effects["effect"][trends] != "none").all()


def test_features_that_are_copies():
    rows = [[1, 2, np.nan], [1, 2, 0], [1, 2, np.nan], [5, 5, 5], [5, 5, 5], [1, 2, np.nan]]
    assert copies(np.array(rows)).tolist() == [-1, -1, 0, -1, -1, 0]
    values = table().values.copy()
    values[7] = values[2]
    facts = peaknorm.inspect(study_of(values)).facts
    assert facts["copies"] == [{"feature": "f8", "copy_of": "f3"}]
    assert any("'f8' equals 'f3'" in text for text in facts["warnings"])


def test_the_members_of_each_code():
    found = members(np.array([2, 0, 2, 0]), 4)
    assert [part.tolist() for part in found] == [[1, 3], [], [0, 2], []]
