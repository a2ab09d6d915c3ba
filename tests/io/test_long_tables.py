"""Long tables and the exports of targeted software: read right, or refused."""

import csv
from pathlib import Path

import numpy as np
import pytest
from io_samples import VALUES, cells, workbook
from long_samples import LONG_EXPORTS, MASSHUNTER, MRMKIT, SCIEX, TARGETLYNX, TIDY

import peaknorm
from peaknorm import InputError
from peaknorm.io.cells import limits

CASES = Path(__file__).resolve().parents[1] / "cases"
MORE = Path(__file__).resolve().parents[3] / "shared" / "exports" / "more"
TEXTS = {name: export[1] for name, export in LONG_EXPORTS.items()}


def column(table, name):
    return table[name].fillna("").tolist()


def said(messages, words):
    return any(words in message for message in messages)


@pytest.mark.parametrize("name", ["sciex", "mrmkit", "tracefinder", "targetlynx", "masshunter"])
def test_types_and_run_order(load, name):
    study = load(TEXTS[name])
    assert column(study.samples, "sampleType") == ["pool", "sample", "blank"]
    assert column(study.samples, "injectionOrder") == ["3", "1", "2"]
    assert name == "tracefinder" or study.samples["acquisitionTime"].iloc[0].startswith(
        "2025-03-14T13:05:00"
    )
    assert study.warnings == []


@pytest.mark.parametrize("name", ["sciex", "mrmkit", "masshunter", "masshunter-flat"])
def test_internal_standards(load, name):
    features = load(TEXTS[name]).features
    assert column(features, "internalStandard") == ["0", "1"]
    assert features["standard"].iloc[0] == features.index[1]


def test_other_columns_go_to_the_side_that_they_describe(load):
    assert column(load(MRMKIT).samples, "batch") == ["2", "1", "1"]
    assert column(load(TIDY).samples, "Diet") == ["fat", "lean", "fat"]
    assert column(load(TEXTS["tracefinder"]).features, "internalStandard") == ["0", "1"]
    for name in ("skyline-through-r", "masshunter-flat"):
        assert column(load(TEXTS[name]).samples, "sampleType") == ["pool", "sample", "blank"]


def test_a_standard_that_is_no_feature_is_not_given_as_one(load):
    features = load(MRMKIT.replace(",amp,", ",amp-d3,")).features
    assert "standard" not in features
    assert column(features, "standardName") == ["amp-d3", "amp-d3"]


def test_limits_and_units_go_with_concentrations_only(load):
    assert not {"lod", "unit"} & set(map(str.lower, load(SCIEX).features))
    study = load(SCIEX, quantity="calculated concentration")
    np.testing.assert_array_equal(study.values[0], [7.5, 0.5, np.nan])
    assert (column(study.features, "lod"), study.features["unit"].iloc[0]) == (["0.2", ""], "uM")
    study = load(TARGETLYNX, quantity="conc")
    assert (study.values[1].tolist(), column(study.features, "unit")) == (
        [1, 2, 3],
        ["ng/mL", "uM"],
    )


def test_unknown_headings_are_named_by_options(load):
    text = "Tier,Tag,Stoff,Fläche,Breite\nm1,1,x,10,2\nm1,1,y,20,3\nm1,2,x,30,4\nm1,2,y,40,5\n"
    named = {"injection_column": ["Tier", "Tag"], "feature_column": "Stoff"}
    study = load(text, quantity="Fläche", **named)
    assert study.matrix.to_dict() == {"m1_1": {"x": 10, "y": 20}, "m1_2": {"x": 30, "y": 40}}
    with pytest.raises(InputError, match="--quantity"):
        load(text, **named)
    with pytest.raises(InputError, match="several values for 'x' in 'm1'"):
        load(text, injection_column="Tier", feature_column="Stoff", quantity="Fläche")
    with pytest.raises(InputError, match="no column 'Stof' for --feature-column"):
        load(text, injection_column="Tier", feature_column="Stof")


def test_the_only_column_of_numbers_is_the_quantity(load):
    np.testing.assert_array_equal(load(TIDY.replace("Peak area", "nmol per g")).values, VALUES)


def test_headings_that_resemble_area(load):
    rows = "a,x,1,10\na,y,2,20\nb,x,3,30\nb,y,4,40\n"
    assert load("Sample,Compound,Area %,Area\n" + rows).values.tolist() == [[10, 30], [20, 40]]
    assert load("Sample,Compound,Area,Area %\n" + rows, quantity="Area %").values[0, 0] == 10
    with pytest.raises(InputError, match="2 columns headed like 'Area'"):
        load("Sample,Compound,Area,Area\n" + rows)


def test_a_wide_table_with_a_column_of_treatments_is_not_long(load):
    text = (
        "Sample,Compound,Concentration,ala,gly\ns1,drug,1,10,11\ns2,drug,2,20,21\ns3,none,0,9,8\n"
    )
    study = load(text, layout="samples-in-rows", descriptor_columns="Concentration")
    assert study.matrix.loc["ala"].tolist() == [10, 20, 9]


def test_repeated_pairs(load):
    with pytest.raises(InputError, match="several values for 'ala' in 'a'"):
        load(TIDY + "a,fat,ala,90.05,1.5,99\n")
    study = load(TIDY + "a,fat,ala,90.05,1.5,1234.5\n")
    np.testing.assert_array_equal(study.values, VALUES)
    assert said(study.warnings, "repeats an injection and compound in 1 row")


@pytest.mark.parametrize("slip", ["ALA", "ala.", "ａｌａ"])
def test_one_name_in_two_spellings(load, slip):
    with pytest.raises(InputError, match="one name in two spellings"):
        load(TIDY.replace("lean,ala", f"lean,{slip}"))
    # Measured in one injection, they are two compounds.
    assert load(TIDY.replace(",amp,", f",{slip},")).values.shape == (2, 3)


def test_one_name_for_two_injections(load):
    for text in (SCIEX, TARGETLYNX):
        study = load(text.replace("\tb\t", "\ta\t"))
        np.testing.assert_array_equal(study.values, VALUES)
        assert list(study.samples.index) == ["a", "a_2", "c"]
        assert said(study.warnings, "told apart by 'Sample Index'")


def test_one_name_for_two_features(load):
    study = load(MRMKIT.replace("amp,amp", "ala,amp"))
    np.testing.assert_array_equal(study.values, VALUES)
    assert list(study.features.index) == ["ala 90.05", "ala 348.07"]
    study = load(TARGETLYNX.replace("amp", "ala"))
    np.testing.assert_array_equal(study.values, VALUES)


def test_a_measured_column_does_not_tell_repeats_apart(load):
    rows = [
        f"{s},{c},{n}.{i},{n}{i}" for n, (s, c) in enumerate(["ax", "ay", "bx", "by"]) for i in "12"
    ]
    with pytest.raises(InputError, match="several values"):
        load("\n".join(["Sample,Compound,Precursor Mz,Area", *rows, ""]))


def test_two_runs_under_one_name_are_warned_of(load):
    study = load("Sample,File,Compound,Area\na,p1,x,1\na,n1,y,2\nb,p2,x,3\nb,n2,y,4\n")
    assert study.values.tolist() == [[1, 3], [2, 4]]
    assert said(study.warnings, "differ in 'File'")


def test_qualifiers_with_their_own_names_are_kept_with_a_warning(load):
    header = "Sample Name,Component Name,Component Type,Area\n"
    study = load(header + "a,x 1,Quantifiers,10\na,x 2,Qualifiers,3\n")
    assert study.values.tolist() == [[10], [3]]
    assert said(study.warnings, "kept as features: x 2")


def test_pasted_files_and_rows_without_a_name(load):
    lines = TIDY.splitlines(keepends=True)
    np.testing.assert_array_equal(load("".join([*lines[:3], lines[0], *lines[3:]])).values, VALUES)
    with pytest.raises(InputError, match="row 7, has a value but no 'Metabolite'"):
        load(TIDY + "Total,,,,,61258.75\n")


@pytest.mark.parametrize("name", ["tidy", "skyline-precursors"])
def test_row_names_from_r_have_no_heading(load, name):
    header, *rows = TEXTS[name].splitlines()
    study = load("\n".join([header, *(f"{n},{row}" for n, row in enumerate(rows, 1)), ""]))
    np.testing.assert_array_equal(study.values, VALUES)


def test_a_value_above_the_limit_is_still_known_after_the_pivot(load):
    study = load(TIDY.replace(",20\n", ",>ULOQ\n"))
    assert column(study.features, "aboveLimit") == ["b", ""]


@pytest.mark.parametrize(
    ("times", "order", "iso"),
    [
        (["13/01/25 9:00", "02/02/25 8:00"], ["1", "2"], "2025-01-13T09:00:00"),
        (["1/13/25 12:30 PM", "1/13/25 12:30 AM"], ["2", "1"], "2025-01-13T12:30:00"),
        (["2025/01/02 10:00", "2025/01/01 10:00"], ["2", "1"], "2025-01-02T10:00:00"),
        (["01/02/25 10:00", "01/02/25 09:00"], ["2", "1"], None),
        (["01/02/25 10:00", "02/01/25 10:00"], None, None),
        (["14-Mar-25", "13-Mar-25"], None, None),
    ],
)
def test_dates_are_never_guessed(load, times, order, iso):
    study = load(f"Sample,Acq. Date-Time,Compound,Area\na,{times[0]},x,1\nb,{times[1]},x,2\n")
    found = study.samples.to_dict("list")
    assert (found.get("injectionOrder"), found.get("acquisitionTime", [None])[0]) == (order, iso)
    assert said(study.warnings, "two run orders") == (times[1] == "02/01/25 10:00")


def test_qcs_at_several_levels_are_not_one_pool(load):
    top = "Sample,,,x Results\nName,Type,Level,Area\na,QC,Low,1\nc,Sample,,5\n"
    assert column(load(top + "b,QC,Low,9\n").samples, "sampleType") == ["pool", "sample", "pool"]
    assert "pool" not in column(load(top + "b,QC,High,9\n").samples, "sampleType")


def test_the_size_is_checked_before_the_matrix_is_made(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 500)
    rows = "".join(f"s{n},c{n},1\n" for n in range(30))
    with pytest.raises(InputError, match="limit of 500 cells"):
        load("Sample Name,Component Name,Area\n" + rows)


def test_masshunter_repeats_a_standard_after_each_compound(load):
    study = load(
        "Sample,x Results,d3 (ISTD) Results,y Results,d3 (ISTD) Results,"
        "z Results,d5 (ISTD) Results\n"
        "Name,Resp.,Resp.,Resp.,Resp.,Resp.,Resp.\na,1,50,2,50,3,70\nb,4,60,5,60,6,80\n"
    )
    assert study.values.tolist() == [[1, 4], [50, 60], [2, 5], [3, 6], [70, 80]]
    assert column(study.features, "standard") == ["d3 (ISTD)", "", "d3 (ISTD)", "d5 (ISTD)", ""]


def test_masshunter_reads_what_the_compounds_have_and_not_only_the_standards(load):
    study = load("Sample,x Results,d3 (ISTD) Results\nName,Final Conc.,Resp.\na,1,50\nb,4,60\n")
    assert study.matrix.to_dict("index") == {"x": {"a": 1, "b": 4}}
    assert said(study.warnings, "left out: d3 (ISTD)")


@pytest.mark.parametrize("last", ["7", ""])
@pytest.mark.parametrize("names", ["Sample,Compound", "Replicate,Molecule"])
def test_a_comma_in_a_name_moves_no_value(load, names, last):
    with pytest.raises(InputError, match="row 5, has more cells"):
        load(f"{names},Area,Height\na,x,10,5\na,y,20,6\nb,x,30,7\nb,1,2,40,{last}\n")


def test_masshunter_names_follow_the_sample_table(load):
    study = load(MASSHUNTER, "id,diet\nz,1\ny,2\nx,3\n")
    assert study.samples["diet"].to_dict() == {"x": "3", "y": "2", "z": "1"}


def test_masshunter_with_a_lost_title_or_a_broken_row_is_refused(load):
    with pytest.raises(InputError, match="'Area' more than once under 'ala Results'"):
        load(MASSHUNTER.replace("Qualifier (90.1 -> 44.0) Results", ""))
    with pytest.raises(InputError, match="under no compound's name"):
        load(MASSHUNTER.replace("ala Method,ala Results", ","))
    with pytest.raises(InputError, match="row 6, has no name"):
        load(MASSHUNTER + "!,No peak was found\n")


def test_targetlynx_blocks_must_have_one_header(load):
    with pytest.raises(InputError, match="not that of the first block"):
        load(TARGETLYNX.replace("RT\tArea", "Area\tRT", 1))


def xcalibur_sheet(name, rows):
    return cells(
        f"Component Name\t\tCurve Index\n{name}\n\n"
        f"Filename\tSample Type\tResponse\tArea\tRT\n{rows}"
        "\nCreated By:\nUser Name\t\tFull Name\tDate\nab\t\tA B\t1\n"
    )


def test_xcalibur_has_a_sheet_for_each_component(load):
    book = workbook(
        ala=xcalibur_sheet("ala", "a\tQC Sample\t1\t1234.5\t1\nb\tUnknown Sample\t1\t20\t1\n"),
        amp=xcalibur_sheet("5'/AMP", "b\tUnknown Sample\t1\t0\t2\na\tQC Sample\t1\t4\t2\n"),
        Component=xcalibur_sheet("", ""),
    )
    study = load(book)
    assert study.matrix.to_dict("index") == {
        "ala": {"a": 1234.5, "b": 20},
        "5'/AMP": {"a": 4, "b": 0},
    }
    assert (column(study.samples, "sampleType"), study.warnings) == (["pool", "sample"], [])
    assert not any("--sheet chooses" in note for note in study.notes)


def test_each_file_of_a_skyline_replicate_is_an_injection():
    study = peaknorm.read(CASES / "reinjection" / "report.csv")
    assert study.values.shape == (4, 9)
    assert study.matrix.loc["F1", ["S02.raw", "S08.raw"]].tolist() == [196410, 59851]
    assert study.samples.loc["S08.raw", ["sampleName", "injectionOrder"]].tolist() == ["S02", "8"]


def test_msdial_quantities(load):
    text = TEXTS["msdial-two-quantities"]
    study = load(text, quantity="pmol/mg")
    np.testing.assert_array_equal(study.values, [[7.5, 0.5, np.nan], [1, 2, 3]])
    assert column(study.samples, "Diet") == ["fat", "lean", "Blank"]
    assert column(study.samples, "sampleType") == ["sample", "sample", "blank"]
    np.testing.assert_array_equal(load(text.replace("Alignment ID", "No")).values, VALUES)
    bare = text.split("\n", 3)[3]
    with pytest.raises(InputError, match="same injections 2 times"):
        load(bare)
    np.testing.assert_array_equal(load(bare, quantity="block1").values, VALUES)


def test_msdial_does_not_ask_for_an_order_that_was_given():
    folder = CASES / "msdial-with-sheet"
    assert said(peaknorm.read(folder / "alignment.txt").warnings, "MS-DIAL's default")
    assert peaknorm.read(folder / "alignment.txt", samples=folder / "sheet.csv").warnings == []


@pytest.mark.parametrize("start", ["long-", "skyline-", "masshunter-", "targetlynx", "msdial-"])
def test_public_exports(shared, save, start):
    with (MORE / "expected.tsv").open(encoding="utf-8") as stream:
        rows = [r for r in csv.DictReader(stream, delimiter="\t") if r["file"].startswith(start)]
    assert rows
    for row in rows:
        values = peaknorm.read(save((MORE / row["file"]).read_bytes())).values
        assert values.shape == (int(row["features"]), int(row["injections"]))
        assert np.nansum(values) == pytest.approx(float(row["sum"]), rel=1e-9)


def test_skylines_precursor_column_tells_light_from_heavy(load):
    study = load(
        "File Name,Molecule,Precursor,Total Area\n"
        "a,ADP,426.02[M-H],10\na,ADP,436.05[M10C13-H] (heavy),20\n"
        "b,ADP,426.02[M-H],30\nb,ADP,436.05[M10C13-H] (heavy),40\n"
    )
    assert study.values.tolist() == [[10, 30], [20, 40]]
