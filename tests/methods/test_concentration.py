import numpy as np
import pytest
from support import study_of

import peaknorm
from peaknorm.plugins.concentration import lipids

NAN = np.nan
FEATURES = {
    "name": ["PC 34:1", "TAG52:2", "PC O-36:4", "glucose", "15:0-18:1(d7) PC", "TG 48:1(d7)"],
    "spiked": [None, None, None, None, 100, 40],
}
VALUES = [
    [500, 900, 600, 10],
    [300, 0, 150, NAN],
    [50, 30, 60, 5],
    [70, 80, 90, 1],
    [1000, 1500, 2000, 1000],
    [200, 100, NAN, 200],
]
SAMPLES = {"sampleType": ["sample", "sample", "pool", "blank"], "Volume (uL)": [10, 30, NAN, NAN]}
USUAL = {"amount_column": "spiked", "amount_unit": "pmol", "size_column": "Volume (uL)"}
# Area / standard * amount / volume. The QC and the blank get the median volume, 20.
WANTED = np.array([[5, 2, 1.5, 0.05], [6, 0, NAN, NAN], [0.5, 1 / 15, 0.15, 0.025]])


def areas(**features):
    return study_of(VALUES, FEATURES | features, **SAMPLES)


def quantified(study=None, **settings):
    return peaknorm.normalize(study or areas(), "concentration", **USUAL | settings)


def test_by_class_by_hand():
    result = quantified(areas(lloq=[1] * 6))
    np.testing.assert_allclose(result.values, WANTED, rtol=1e-12)
    assert list(result.features["unit"]) == ["pmol/uL"] * 3
    assert "lloq" not in result.features
    assert result.tables["dropped"]["reason"].to_dict() == {
        "f4": "no internal standard",
        "f5": "internal standard",
        "f6": "internal standard",
    }
    assert any("not detected in" in text and "s3" in text for text in result.warnings)


@pytest.mark.parametrize(
    ("settings", "factor", "unit"),
    [
        ({"result_unit": "\u00b5M"}, 1, "uM"),
        ({"result_unit": "nmol/L"}, 1000, "nmol/L"),
        ({"amount_unit": "ng", "result_unit": "mg/dL"}, 0.1, "mg/dL"),
        ({"amount_unit": "mM", "spike_volume": 5}, 5000, "pmol/uL"),
        ({"amount_unit": "ug/ml", "spike_volume": 10}, 10, "ng/uL"),
        ({"size_column": None}, [10, 30, 20, 20], "pmol"),
        ({"size_column": None, "amount_unit": "uM"}, [10, 30, 20, 20], "uM"),
        (
            {"size_column": None, "size": 10, "size_unit": "mg", "result_unit": "nmol/g"},
            [1, 3, 2, 2],
            "nmol/g",
        ),
    ],
)
def test_units(settings, factor, unit):
    result = quantified(**settings)
    np.testing.assert_allclose(result.values, WANTED * factor, rtol=1e-12)
    assert set(result.features["unit"]) == {unit}


def test_a_named_standard_beats_the_class_and_response_factors_divide():
    study = areas(standard=["f6", None, None, "f5", None, None], rf=[2, None, 1, 0.5, None, None])
    result = quantified(study, response_column="rf")
    np.testing.assert_allclose(result.matrix["s1"], [5, 6, 0.5, 1.4], rtol=1e-12)


def test_several_standards_of_a_class_go_by_retention_on_request():
    study = areas(lipidClass=["PC"] * 6, rt=[1, 9, 2, 8, 0, 10])
    with pytest.raises(peaknorm.InputError, match="several standards"):
        quantified(study)
    matches = quantified(study, within_class="retention").tables["matches"]
    assert list(matches["standard"]) == ["f5", "f6", "f5", "f6"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"amount_unit": "mm"}, "not a known unit"),
        ({"amount_unit": "uL"}, "not an amount"),
        ({"amount_unit": "uM"}, "--spike-volume"),
        ({"spike_volume": 5}, "concentration of the mix"),
        ({"size_unit": "mL"}, "says uL"),
        ({"result_unit": "ng/mL"}, "cannot be converted"),
        ({"amount": 5}, "either"),
        ({"unmatched": "refuse"}, "'f4'"),
        ({"by_class": False}, "No feature has a standard"),
        ({"standard": "f4", "by_class": False}, "No amount is given for 'f4'"),
        ({"standard": "f9"}, "not in the table"),
    ],
)
def test_refusals(settings, words):
    with pytest.raises(peaknorm.InputError, match=words):
        quantified(**settings)


def test_only_areas_beside_whole_standards_are_taken():
    for study, words in [
        (quantified(), "already"),
        (peaknorm.normalize(areas(), "single-is", standards=["f5"]), "twice"),
        (peaknorm.normalize(areas(), "blank-subtract"), "subtracted from the standard"),
    ]:
        with pytest.raises(peaknorm.InputError, match=words):
            quantified(study)
    subtracted = peaknorm.normalize(areas(), "blank-subtract", standards=["f5", "f6"])
    assert quantified(subtracted).matrix.loc["f1", "s1"] == pytest.approx(4.9)


def test_shorthand_names():
    wanted = {
        "PC(16:0/18:1)": "PC",
        "PC34:1": "PC",
        "PC aa C34:1": "PC",
        "PC ae C34:1": "PC O-",
        "lysoPC a C18:0": "LPC",
        "PE P-18:0/20:4": "PE P-",
        "PC(O-34:1)": "PC O-",
        "Hex2Cer d18:1/16:0": "HEX2CER",
        "Cer 18:1;O2/16:0": "CER",
        "SM(d18:1/16:0)": "SM",
        "TAG52:2-FA16:0": "TG",
        "Lyso PC 18:1": "LPC",
        "PC-d7 33:1": "PC",
        "IS PE 33:1": "PE",
        "18:1(d7) Lyso PC": "LPC",
        "18:1(d7) Chol Ester": "CE",
        "d18:1-18:1(d9) SM": "SM",
        "15:0-18:1(d7)-15:0 TAG": "TG",
        "15:0-18:1(d7) PG (Na Salt)": "PG",
        "glucose": None,
        "M123T45": None,
    }
    assert {name: lipids.of_name(name) for name in wanted} == wanted
    assert [lipids.of_label(one) for one in ("PC-O", "PE(P)", "TAG")] == ["PC O-", "PE P-", "TG"]
