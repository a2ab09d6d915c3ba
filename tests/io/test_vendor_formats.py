"""Exports of service labs and vendors, from small files written to their descriptions."""

import gzip

import numpy as np
import pytest
from io_samples import VALUES, cells, workbook
from vendor_samples import VENDOR_EXPORTS

import peaknorm
from peaknorm import InputError

TEXT = {name: export[1] for name, export in VENDOR_EXPORTS.items()}


def each_cell(change, separator):
    return lambda text: "".join(
        separator.join(map(change, line.split("\t"))) + "\n" for line in text.splitlines()
    )


def continental(cell):
    return '"' + (cell.replace(".", ",") if cell.replace(".", "", 1).isdigit() else cell) + '"'


SAVED = {
    "as it is": str,
    "gzip": lambda text: gzip.compress(text.encode()),
    "utf-16 and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "commas": each_cell(str, ","),
    "semicolons and decimal commas": each_cell(continental, ";"),
    "padded": each_cell(lambda cell: f" {cell}\xa0", "\t"),
    "empty rows": lambda text: text.replace("\n", "\n\t\t\n"),
    "trailing separator": lambda text: text.replace("\n", "\t\n"),
    "margin": lambda text: "\n\t" + text.replace("\n", "\n\t"),
    "under a title": lambda text: "Exported on Monday\n\n" + text,
    "xlsx": lambda text: workbook(Notes=[["Run by AB"]], Peaks=cells(text)),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", VENDOR_EXPORTS)
def test_numbers_and_ids(load, name, saved):
    title, text, injections, features = VENDOR_EXPORTS[name]
    study = load(SAVED[saved](text))
    np.testing.assert_array_equal(study.values, VALUES)
    assert (list(study.samples.index), list(study.features.index)) == (injections, features)
    assert any(f" as {title}: 2 features x 3 injections" in note for note in study.notes)
    assert not any("could also be read" in warning for warning in study.warnings)


@pytest.mark.parametrize(
    ("name", "column", "expected"),
    [
        ("lipidsearch-4", "class", ["c", "c", "s1"]),
        ("nightingale", "High lactate", ["1", None, None]),
        ("metabolon-origscale", "batch", ["1", "1", "2"]),
        ("metabolon-origscale", "class", ["1", "2", "2"]),
        ("biocrates-metidq", "sampleType", ["referenceQC2", "blank", "sample"]),
        ("biocrates-metidq", "batch", ["1000001-1", "1000001-1", "1000002-1"]),
        ("biocrates-metidq", "well", ["50", "13", "14"]),
        (
            "biocrates-metidq",
            "acquisitionTime",
            ["2020-03-04T10:20:00", "2020-03-04T09:00:00", "2020-03-05T09:00:00"],
        ),
        ("biocrates-webidq", "sampleType", ["referenceQC1", "pool", "standard"]),
        ("biocrates-webidq", "batch", ["1000001-1+1000002-1"] * 3),
    ],
)
def test_what_is_known_of_injections(load, name, column, expected):
    assert load(TEXT[name]).samples[column].tolist() == expected


@pytest.mark.parametrize(
    ("name", "column", "expected"),
    [
        ("asari", "rt", ["91.5", "150.5"]),
        ("metaboscape-screen", "mz", ["90.05", "348.07"]),
        ("metaboscape-screen", "rt", ["1.5", "2.5"]),
        ("lipidview", "mz", ["678.5", "703.6"]),
        ("lipidview", "internalStandard", ["1", "0"]),
        ("lipidview", "lipidClass", ["PC", "SM"]),
        ("lipidsearch-4", "rt", ["1.5", "2.5"]),
        ("lipidsearch-5", "lipidClass", ["PC", "TG"]),
        ("nightingale", "Group", ["Cholesterol", "Cholesterol"]),
        ("nightingale", "unit", ["mmol/l", "%"]),
        ("nightingale", "name", ["Total cholesterol", "A new biomarker"]),
        ("metabolon-origscale", "mz", ["90.05", "348.07"]),
        ("metabolon-origscale", "HMDB_ID", ["HMDB00161", None]),
        ("biocrates-metidq", "unit", ["uM", "uM"]),
        ("biocrates-metidq", "lipidClass", [None, "acylcarnitines"]),
        ("biocrates-metidq", "lod_1000001-1", ["9", "0.5"]),
        ("biocrates-metidq", "lod_1000002-1", ["7", "0.5"]),
        ("biocrates-webidq", "lod", ["2", "0.5"]),
        ("biocrates-webidq", "uloq", ["1600", None]),
    ],
)
def test_what_is_known_of_features(load, name, column, expected):
    assert load(TEXT[name]).features[column].tolist() == expected


@pytest.mark.parametrize("name", ["lipidview", "lipidsearch-5", "metabolon-tables", "nightingale"])
def test_totals_at_the_foot_are_left_out(load, name):
    width = TEXT[name].splitlines()[-1].count("\t")
    study = load(TEXT[name] + "Total" + "\t9" * width + "\n")
    np.testing.assert_array_equal(study.values, VALUES)
    assert any("'Total'" in warning for warning in study.warnings)


def test_lipidsearch_in_capitals_and_after_r(load):
    text = TEXT["lipidsearch-5"]
    for saved in (text.upper(), text.translate(str.maketrans("[-]", "..."))):
        np.testing.assert_array_equal(load(saved).values, VALUES)


def test_biocrates_injection_number_is_not_the_order_of_the_run(load):
    assert "injectionOrder" not in load(TEXT["biocrates-metidq"]).samples


def test_biocrates_limits_apply_only_to_values_in_their_unit(load):
    areas = load(TEXT["biocrates-metidq"], quantity="analyte peak area")
    assert areas.values.tolist() == [[11, 13, 15], [12, 14, 16]]
    per_cell = load(TEXT["biocrates-webidq"].replace("ion [µM]", "ion [pmol/Cell]"))
    for study in (areas, per_cell):
        assert not [name for name in study.features if name.startswith("lod")]


def test_biocrates_statuses_are_counted(load):
    assert any("'No Intercept' 1" in text for text in load(TEXT["biocrates-metidq"]).warnings)


def test_biocrates_value_above_the_limit_is_no_non_detect(load):
    study = load(TEXT["biocrates-webidq"].replace("< LOD\t60000", "> ULOQ\t60000"))
    assert study.features["aboveLimit"].tolist() == ["73", None]


def test_biocrates_ids_follow_the_sample_table(load):
    study = load(TEXT["biocrates-metidq"], "id,dose\n73,5\n71,0\n72,1\n")
    assert study.samples["dose"].to_dict() == {"71": "0", "72": "1", "73": "5"}


def test_biocrates_without_time_or_class(load):
    study = load(
        "Sample identification,Submission name,Material,C0,C2\na,x,plasma,1,2\nb,x,plasma,3,4\n"
        "CV [%],,,50,33\n"
    )
    assert study.values.tolist() == [[1, 3], [2, 4]]
    assert any("name no sample" in warning for warning in study.warnings)


def test_lipidsearch_header_below_many_files(load):
    lines = "".join(f"#[s9-{number}]:other{number}.raw\n" for number in range(300))
    study = load(lines + TEXT["lipidsearch-4"], quantity="NormArea")
    assert study.values.tolist() == [[1, 2, 3], [4, 5, 6]]


def test_lipidsearch_rejected_lipids_are_warned_of(load):
    assert any("1 lipid as rejected" in text for text in load(TEXT["lipidsearch-5"]).warnings)


def test_lipidview_lipid_in_two_scans(load):
    study = load(TEXT["lipidview"].replace("IS PC 28:0", "SM 34:1;2"))
    assert list(study.features.index) == ["SM 34:1;2 (PC)", "SM 34:1;2 (SM)"]


def test_nightingale_csv_has_tags_beside_the_biomarkers(load):
    study = load(
        "Sample id,Total_C,XXL_VLDL_P,S_HDL_TG,L_LDL_C,L_LDL_C_pct,EDTA_plasma\n"
        "7,1,2,3,4,NDEF,0\n8,5,6,7,8,9,1\n"
    )
    np.testing.assert_array_equal(study.values.T, [[1, 2, 3, 4, np.nan], [5, 6, 7, 8, 9]])
    assert study.samples["EDTA_plasma"].tolist() == ["0", "1"]


def test_nightingale_workbook(load):
    tags = cells(TEXT["nightingale"].replace("Results", "Tags per biomarker").replace("20", ""))
    quality = [[None, "Low glucose"], ["Sample id"], [103, 1], [101, 0], [102, 0]]
    sheets = {"First": tags, "Results": cells(TEXT["nightingale"]), "Quality control tags": quality}
    study = load(workbook(**sheets))
    np.testing.assert_array_equal(study.values, VALUES)
    assert study.samples["Low glucose"].tolist() == ["0", "0", "1"]


def data_tables(polar=("p", "p", "q"), **more):
    areas = cells(TEXT["metabolon-tables"])
    sheets = {
        "Data Key": [["CHEM ID", "Names a biochemical"], ["PARENT SAMPLE NAME", "Names a sample"]],
        "Chemical Annotation": [["CHEM_ID", "CHEMICAL_NAME"], [100001, "AMP"], [35, "alanine"]],
        "Log Transformed Data": [areas[0], ["a", -1, 1], ["b", 0, 0], ["c", 1, -1]],
        "Batch-normalized Data": [areas[0], ["a", 1, 2], ["b", 3, 4], ["c", 5, 6]],
        "Peak Area Data": areas,
        "Sample Meta Data": [
            ["PARENT_SAMPLE_NAME", "CLIENT_IDENTIFIER", "NEG", "POLAR", "AGE"],
            ["c", "mouse3", 2, polar[2], 30],
            ["a", "mouse1", 1, polar[0], 10],
            ["b", "mouse2", 1, polar[1], 20],
        ],
    }
    return workbook(**sheets, **more)


@pytest.mark.parametrize("again", [(), ("samples",), ("samples", "features")])
def test_metabolon_data_tables(save, again):
    path = save(data_tables())
    study = peaknorm.read(path, **dict.fromkeys(again, path))
    np.testing.assert_array_equal(study.values, VALUES)
    assert study.features["name"].tolist() == ["alanine", "AMP"]
    assert study.samples["AGE"].tolist() == ["10", "20", "30"]
    assert study.samples["batch"].tolist() == ["1", "1", "2"]
    assert study.warnings == []


def test_metabolon_sheet_added_by_its_owner(save):
    path = save(
        data_tables(Design=[["id", "diet"], ["mouse2", "y"], ["mouse1", "x"], ["mouse3", "z"]])
    )
    assert peaknorm.read(path, samples=path).samples["diet"].tolist() == ["x", "y", "z"]


def test_metabolon_normalized_values_come_only_when_asked_for(load):
    for option in ("quantity", "sheet"):
        study = load(data_tables(), **{option: "Batch-normalized Data"})
        assert study.values.tolist() == [[1, 3, 5], [2, 4, 6]]
        assert any("already normalized" in warning for warning in study.warnings)
    with pytest.raises(InputError, match="Peak Area Data"):
        load(data_tables(), quantity="height")


def test_metabolon_platforms_with_different_batches(load):
    study = load(data_tables(polar=("p", "q", "q")))
    assert "batch" not in study.samples
    assert any("'NEG', 'POLAR'" in warning for warning in study.warnings)


def test_metabolon_older_workbook(save):
    text = TEXT["metabolon-origscale"]
    path = save(workbook(ScaledImpData=cells(text.replace("1234.5", "1.1")), OrigScale=cells(text)))
    for samples in (None, path):
        np.testing.assert_array_equal(peaknorm.read(path, samples=samples).values, VALUES)


def test_metabolon_thousands_and_many_rows_about_samples(load):
    first, rest = TEXT["metabolon-origscale"].split("\n", 1)
    rows = "".join(f"\t\t\t\tQUESTION{number}\t1\t2\t3\n" for number in range(80))
    study = load(f"{first}\n{rows}{rest}".replace("1234.5", "98,551").replace("60000.25", "7"))
    np.testing.assert_array_equal(study.values, [[98551, 20, np.nan], [4, 0, 7]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXT["metabolon-tables"].replace("\t35", "\t3.5E+01"), "is no CHEM_ID"),
        (TEXT["lipidview"].replace("Sample Name", ""), "lacks the Sample Name row"),
        (TEXT["lipidview"] * 2, "several LipidView tables"),
        (
            TEXT["metaboscape-screen"].replace("\tb\tc", "\tAQ\tc").replace("\ta\t", "\tQC1\t"),
            "stand",
        ),
        (TEXT["metaboscape-screen"] + "\t" * 9 + "1\t1\t2\n", "has no mass"),
        (
            TEXT["biocrates-metidq"] + TEXT["biocrates-metidq"].replace("Ala", "Gly"),
            "other columns",
        ),
        (TEXT["nightingale"].replace("TAG", "high"), "'high' cannot be read"),
    ],
)
def test_what_is_refused(load, text, cause):
    with pytest.raises(InputError, match=cause):
        load(text)


def test_metabolon_data_tables_with_an_empty_corner_and_sums_at_the_side(load):
    areas = [[*row, None, 7] for row in cells(TEXT["metabolon-tables"])]
    areas[0][0] = areas[0][-1] = None
    annotation = [["CHEM_ID", "CHEMICAL_NAME"], [100001, "AMP"], [35, "alanine"]]
    study = load(workbook(**{"Chemical Annotation": annotation, "Peak Area Data": areas}))
    np.testing.assert_array_equal(study.values, VALUES)
    assert study.features["name"].tolist() == ["alanine", "AMP"]
    assert "with no heading were left out: 5" in study.warnings[0]


def test_metabolon_workbook_of_one_sheet_is_not_its_own_sample_table(save):
    path = save(workbook(Areas=cells(TEXT["metabolon-tables"])))
    with pytest.raises(InputError, match="Give --samples another file, or leave it out"):
        peaknorm.read(path, samples=path)


@pytest.mark.parametrize("word", ["∞", "Infinity", "?"])
def test_an_infinite_concentration_in_biocrates_is_no_non_detect(load, word):
    text = TEXT["biocrates-metidq"].replace("-Infinity", word)
    assert load(text).features["aboveLimit"]["Ala"] == "c"
    assert "aboveLimit" not in load(text, missing_word=[word]).features


def test_lipidsearch_under_a_list_of_its_raw_files(load):
    files = "".join(f"s{n}-1\tjob\t{n}.raw\n" for n in range(1, 30))
    table = "Rej\tLipidMolec\tMainArea[c]\tMainArea[s1]\tMainS/N[c]\n0\tPC(34:1)\t10\t20\t3\n"
    assert load(f"Job Name\tjob\nSample\n{files}Result\n{table}").values.tolist() == [[10, 20]]


def test_asari_with_the_injections_first_and_flags_last(load):
    study = load(
        "a\tb\tid_number\tmz\trtime\tparent_masstrack_id\tpercent_inclusion\tblank_filtered\n"
        "10\t20\tF1\t90.05\t21\t4\t0.8\tFalse\n"
    )
    assert study.matrix.to_dict("index") == {"F1": {"a": 10, "b": 20}}
