"""Exports as their owners hand them over: edited in a spreadsheet, or with a sample sheet."""

import numpy as np
import pytest
from io_samples import EXPORTS
from support import ROOT

import peaknorm
from peaknorm import InputError

MATRIX = "id\ta1\ta2\ta3\ta4\nf1\t1\t2\t3\t4\nf2\t5\t6\t7\t8\n"
HEADERS = {
    "mzmine": "row ID,row m/z,row retention time,a1 Peak area,a2 Peak area",
    "discoverer": "Name,m/z,RT [min],Area: a1,Area: a2",
    "xcms": "name,mzmed,rtmed,a1,a2",
    "elmaven": "groupId,medMz,medRt,a1,a2",
}
BODY = "1,90.05,1.5,100.5,200\n2,91.05,2.5,300,400\n3,92.05,3.5,500,600.5\n"
VALUES = [[100.5, 200], [300, 400], [500, 600.5]]


def test_no_advice_to_give_the_order_that_was_given():
    case = ROOT / "tests" / "cases" / "msdial-with-sheet"
    assert peaknorm.read(case / "alignment.txt", samples=case / "sheet.csv").warnings == []
    assert "MS-DIAL's default" in peaknorm.read(case / "alignment.txt").warnings[0]


@pytest.mark.parametrize(
    ("qc", "blank"), [("QC", "blank"), ("Study Pool", "Solvent_Blank"), ("BQC", "Blank")]
)
def test_a_separate_table_s_class_marks_qcs(load, qc, blank):
    study = load(MATRIX, f"id,Group\na1,{qc}\na2,case\na3,{blank}\na4,\n")
    assert study.samples["sampleType"].tolist() == ["pool", "sample", "blank", "sample"]


def test_a_class_adds_to_the_file_s_types_and_yields_to_the_table_s(load):
    sheet = "id,class\na1,QC\na2,case\na3,case\na4,ctl\n"
    typed = MATRIX.replace("f1", "sampleType\tsample\tsample\tblank\tsample\nf1")
    assert load(typed, sheet).samples["sampleType"].tolist()[:3] == ["pool", "sample", "blank"]
    own = sheet.replace("\n", ",sample\n").replace("class,sample", "class,sampleType")
    assert set(load(MATRIX, own).samples["sampleType"]) == {"sample"}


def test_two_labels_for_qcs_stay_apart(load):
    study = load(MATRIX, "id,class\na1,QC\na2,Study Pool\na3,case\na4,QC\n")
    assert study.samples["sampleType"].tolist() == ["QC", "Study Pool", "sample", "QC"]


@pytest.mark.parametrize("npeaks", [True, False])
def test_xcms_class_counts_outnumber_the_injections_left(load, npeaks):
    rows = [
        ["name,mzmed,rtmed,rtmax", "npeaks", "KO,WT2,ko1,wt1"],
        ["M90,90.05,1.5,2", "75", "40,31,120000.5,30000"],
        ["M91,91.05,2.5,3", "44", "0,40,450000,0"],
    ]
    study = load("".join(",".join(row if npeaks else row[::2]) + "\n" for row in rows))
    assert list(study.samples.index) == ["ko1", "wt1"]


@pytest.mark.parametrize("name", ["mzmine", "xcms"])
@pytest.mark.parametrize("heading", ["auto MS2 verify", "MS2 annotation", "MS1 check"])
def test_an_empty_annotation_beside_the_injections(load, name, heading):
    rows = [line.split(",") for line in (HEADERS[name] + "\n" + BODY).splitlines()]
    cells = [heading, "NA", "NA", ""]
    text = "".join(",".join([*r[:3], c, *r[3:]]) + "\n" for r, c in zip(rows, cells, strict=True))
    study = load(text)
    assert list(study.samples.index) == ["a1", "a2"] and heading in study.features


@pytest.mark.parametrize("name", HEADERS)
@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("", "Total,,,900.5,1200.5\n"),
        ("", ",,,900.5,1200.5\n"),
        ("", ",,Sum,5000,6000\n"),
        ("", "Sum,273.15,7.5,900.5,1200.5\n"),
        ("", "Total,,,900.5,1200.5\nMean,,,300.2,400.2\n"),
        (",Da,min,,\n", ""),
        ("Units,,,,\n", ""),
    ],
)
def test_totals_and_units_are_no_features(load, name, above, below):
    study = load(f"{HEADERS[name]}\n{above}{BODY}{below}")
    np.testing.assert_array_equal(study.values, VALUES)
    assert not below or study.warnings


def test_a_feature_that_happens_to_be_the_sum_or_empty_stays(load):
    text = f"{HEADERS['mzmine']}\n0,89,1,,\n{BODY}9,93,4,900.5,1200.5\n"
    assert len(load(text).features) == 5


def test_mwtab_describes_the_samples_of_its_results_file(load):
    mwtab = EXPORTS["mwtab"][1].split("MS_METABOLITE_DATA_START")[0].replace("lean", "QC")
    study = load("m/z_RT\ta\tb\tc\n90.05_1.5\t1.5\t2\t3\n91.1_2\t4\t5\t6\n", mwtab + "#END\n")
    assert study.values.shape == (2, 3)
    assert study.samples["Sex"].tolist() == ["m", "m", "f"]
    assert study.samples["Batch"].tolist() == ["1", "1", "2"]
    assert study.samples["sampleType"].tolist() == ["pool", "sample", "sample"]


@pytest.mark.parametrize("samples", [None, "id,class\nS1,x\nS2,y\n"])
def test_a_maf_with_no_values_is_refused(load, samples):
    text = "database_identifier\tmetabolite_identification\tS1\tS2\nCHEBI:1\tala\t\t\n"
    with pytest.raises(InputError, match=r"no values|no table of intensities"):
        load(text + "CHEBI:2\tser\t\t\n", samples)
