"""Real exports, against the readings recorded beside them."""

import csv
import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import peaknorm

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "exports"
EXPECTED = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.is_dir() else {}
MORE = FOLDER / "more"
# The files' own words, and ours.
COLUMNS = {
    "Class": "class",
    "Batch": "batch",
    "Batch ID": "batch",
    "File type": "sampleType",
    "Injection order": "injectionOrder",
    "Factors": "class",
    "study_variable": "class",
    "condition (row 2, filled rightwards)": "class",
}
TYPES = {"Blank": "blank", "QC": "pool", "Sample": "sample"}


def check(study, name):
    values, expected = study.values, EXPECTED[name]
    assert values.shape == (expected["n_features"], expected["n_samples"])
    assert list(study.samples.index[:3]) == expected["first3_samples"]
    assert np.nansum(values) == pytest.approx(expected["sum_finite"], rel=1e-9)
    assert np.isnan(values).sum() == expected["n_missing"]
    assert (values == 0).sum() == expected.get("n_zero", 0)
    for theirs, facts in expected.get("sample_metadata", {}).items():
        cells = study.samples[COLUMNS.get(theirs, theirs)].fillna("NA").tolist()
        if "first3" in facts:
            assert len(set(cells)) == facts["n_distinct"]
            # Recorded in the order of the sample sheet, which statTarget's matrix does not follow.
            assert cells[:3] == (["3", "1", "2"] if "MTBLS79" in name else facts["first3"])
        else:
            spelling = TYPES if theirs == "File type" else {}
            assert Counter(cells) == {
                spelling.get(label, label): count if isinstance(count, int) else len(count)
                for label, count in facts.items()
            }


@pytest.mark.parametrize("name", [name for name in EXPECTED if not name.startswith("_")])
def test_export_is_read_and_converted(shared, tmp_path, name):
    expected = EXPECTED[name]
    sheet = expected.get("sample_metadata_file")
    disguised = tmp_path / "dataset_1.dat"
    disguised.write_bytes((FOLDER / name).read_bytes())
    study = peaknorm.read(disguised, samples=sheet and FOLDER / sheet)
    check(study, name)
    study.write(tmp_path / "out")
    again = peaknorm.read(tmp_path / "out")
    check(again, name)
    assert list(again.features.index) == list(study.features.index)
    assert again.warnings == []


def more_exports():
    if not MORE.is_dir():
        return []
    with (MORE / "expected.tsv").open(newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.parametrize("expected", more_exports(), ids=lambda expected: expected["file"])
def test_further_export_has_its_shape_and_sum(shared, tmp_path, expected):
    disguised = tmp_path / "dataset_1.dat"
    disguised.write_bytes((MORE / expected["file"]).read_bytes())
    study = peaknorm.read(disguised)
    assert study.values.shape == (int(expected["features"]), int(expected["injections"]))
    assert np.nansum(study.values) == pytest.approx(float(expected["sum"]), rel=1e-9)
    assert not any("could also be read" in warning for warning in study.warnings)
    study.write(tmp_path / "out")
    np.testing.assert_array_equal(peaknorm.read(tmp_path / "out").values, study.values)


def test_metabolon_workbook_as_its_own_sample_table(shared):
    path = MORE / "metabolon-v2.xlsx"
    study = peaknorm.read(path, samples=path)
    assert list(study.samples.index) == [f"Sample{number}" for number in range(1, 11)]
    np.testing.assert_array_equal(study.values, peaknorm.read(path).values)
