"""Which way up a plain table is, and which of its rows and columns are measurements."""

import hashlib

import numpy as np
import pandas as pd
import pytest
from io_samples import MATRIX, SAMPLES, VALUES

import peaknorm
from peaknorm import InputError

FEATURES = "variableMetadata\tmz\nalanine\t90.05\n5'-AMP\t348.07\n"


def turned(text):
    rows = [line.split("\t") for line in text.splitlines()]
    return "".join("\t".join(column) + "\n" for column in zip(*rows, strict=True))


def table(**columns):
    """Thirty features in four injections, after some other columns."""
    random = np.random.default_rng(0)
    values = random.lognormal(10, 2, (30, 1)) * random.lognormal(0, 0.1, (30, 4))
    frame = pd.DataFrame(values, columns=["S1", "S2", "S3", "S4"])
    return pd.DataFrame({"feature": [f"F{n}" for n in range(30)], **columns}).join(frame)


@pytest.mark.parametrize("tables", [(SAMPLES, None), (None, FEATURES), (SAMPLES, FEATURES)])
def test_a_transposed_matrix_is_turned_by_its_ids(load, tables):
    study = load(turned(MATRIX), *tables)
    np.testing.assert_array_equal(study.values, VALUES)
    assert "The ids show that samples are in rows." in study.notes


def test_with_nothing_to_go_by_the_layout_is_named(load):
    text = ",a,b,c\nx,1,2,3\ny,4,5,6\n"
    assumed = load(text)
    assert assumed.values.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert "--layout samples-in-rows" in assumed.warnings[0]
    study = load(text, layout="samples-in-rows")
    assert (study.values.tolist(), study.warnings) == ([[1, 4], [2, 5], [3, 6]], [])


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ((SAMPLES, MATRIX), "swapped"),
        ((SAMPLES.replace("sampleMetadata", ""), MATRIX.replace("dataMatrix", "")), "swapped"),
        ((SAMPLES.replace("sampleMetadata", ""), turned(MATRIX)), "swapped"),
        ((MATRIX, FEATURES, SAMPLES), "swapped"),
        ((MATRIX, MATRIX), "given again as the sample table"),
        ((MATRIX, SAMPLES, SAMPLES), "same file"),
        ((SAMPLES,), "is a sample table"),
    ],
)
def test_files_in_the_wrong_place_are_named_as_the_cause(load, files, cause):
    with pytest.raises(InputError, match=cause):
        load(*files)


def test_class_and_order_rows_among_the_features_are_metadata(load):
    text = MATRIX.replace("5'", "Run order\t3\t1\t2\nDiet\tfat\tlean\tfat\n5'") + "class\t1\t1\t2\n"
    study = load(text)
    np.testing.assert_array_equal(study.values, VALUES)
    assert study.samples["injectionOrder"].tolist() == ["3", "1", "2"]
    assert study.samples["Diet"].tolist() == ["fat", "lean", "fat"]
    assert study.samples["class"].tolist() == ["1", "1", "2"]


def test_rows_above_the_header_are_metadata(load):
    study = load("batch,1,1,2\norder,3,1,2\ngroup,a,b,c\nfeature,s1,s2,s3\nF1,7,8,9\n")
    assert study.matrix.to_dict("index") == {"F1": {"s1": 7, "s2": 8, "s3": 9}}
    assert study.samples["batch"].tolist() == ["1", "1", "2"]
    assert study.samples["class"].tolist() == ["a", "b", "c"]


def test_a_row_of_units_is_no_feature(load):
    study = load("feature,rt,s1,s2\n,min,,\nF1,1.5,7,8\n")
    assert study.matrix.to_dict("index") == {"F1": {"s1": 7, "s2": 8}}


def test_what_the_tables_list_is_measured_whatever_its_name(load):
    study = load("id,mass,RT\nage,1,2\ntotal,3,4\n", "id,x\nmass,a\nRT,b\n", "id\ntotal\nage\n")
    assert study.values.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("name", ["001", "1e5", "NA", "5'-AMP", "#3", "µ-1", "=1+1", "$(x)"])
def test_ids_are_kept_to_the_letter(load, name):
    study = load(f"dataMatrix\t{name}\tb\n{name}\t1\t2\nx\t3\t4\n", f"id\tk\nb\t1\n{name}\t02\n")
    assert (study.features.index[0], study.samples.index[0]) == (name, name)
    assert study.samples["k"].tolist() == ["02", "1"]


@pytest.mark.parametrize(
    "heading", ["m/z", "Ret. time (min)", "Neutral Mass", "CCS", "QC RSD (%)", "No.", "p-value"]
)
def test_a_numeric_annotation_is_no_sample(load, heading):
    study = load(table(**{heading: np.linspace(1, 9, 30)}).to_csv(index=False))
    assert (list(study.samples.index), study.features.shape[1]) == (["S1", "S2", "S3", "S4"], 1)


def test_samples_may_be_named_like_annotations(load):
    names = ["RT_1", "SD_A", "CV2", "Control", "QC", "Mass_3"]
    assert list(load(f"feature,{','.join(names)}\nF1,1,2,3,4,5,6\n").samples.index) == names


def test_an_unknown_column_is_judged_by_its_values(load):
    frame = table(Kovats=np.linspace(1000, 3000, 30))
    study = load(frame.assign(Reference=frame["S1"] * 1.1).to_csv(index=False))
    assert list(study.samples.index) == ["S1", "S2", "S3", "S4", "Reference"]
    assert "'Kovats' is unlike the others, and was taken as an annotation" in study.warnings[0]


def test_the_sample_sheet_tells_annotations_from_forgotten_samples(load):
    text = table(logP=np.linspace(1, 3, 30)).to_csv(index=False)
    sheet = "sample,batch\nS1,1\nS2,1\nS3,1\n"
    assert list(load(text, sheet + "S4,1\n").features) == ["logP"]
    with pytest.raises(InputError, match="no row for 1 of the matrix's 4 sample ids, such as 'S4'"):
        load(text, sheet)


def test_annotation_that_starts_late_is_still_annotation(load):
    study = load(table(Hit=[""] * 29 + ["serine"]).to_csv(index=False))
    assert (study.values.shape, study.features["Hit"].iloc[-1]) == ((30, 4), "serine")


def test_empty_and_unnamed_columns(load):
    study = load("feature,S1,,S2,S3,Remarks\nF1,1,2,3,,\nF2,4,5,6,,\n")
    assert (list(study.samples.index), list(study.features)) == (
        ["S1", "S2", "S3"],
        ["unnamed", "Remarks"],
    )
    assert study.warnings == ["Column 3 has no heading, and was kept as metadata."]


def test_row_numbers_give_way_to_a_column_of_ids(load):
    study = load(table().to_csv())
    assert (study.features.index[1], study.values.shape) == ("F1", (30, 4))


def test_ids_in_the_last_column(load):
    study = load("ala,gly,Group,Sample\n1.5,2.5,x,s1\n3.5,4.5,y,s2\n")
    assert study.matrix.to_dict("index") == {
        "ala": {"s1": 1.5, "s2": 3.5},
        "gly": {"s1": 2.5, "s2": 4.5},
    }


def test_metaboanalysts_class_may_be_numbers_under_any_heading(load):
    rows = [f"p{n},{n % 2},{n}.25,{n}.5" for n in range(6)]
    study = load("\n".join(["Patient ID,Outcome,ala,gly", *rows]))
    assert list(study.features.index) == ["ala", "gly"]
    assert study.samples["class"].tolist() == ["0", "1"] * 3


def test_a_missing_header_is_refused(load):
    with pytest.raises(InputError, match="seems to have no header"):
        load("F1,1.5,2.5\nF2,3.5,4.5\n")


def test_a_folder_as_galaxy_names_it(save, tmp_path):
    path = save(MATRIX, "Galaxy1-[dataMatrix.tsv].tabular")
    save(SAMPLES, "Galaxy2_sampleMetadata.tabular")
    study = peaknorm.read(tmp_path)
    assert study.samples["batch"].tolist() == ["B1", "B1", "B2"]
    assert study.sources[0].sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    save(MATRIX, "old_dataMatrix.csv")
    with pytest.raises(InputError, match="more than one dataMatrix"):
        peaknorm.read(tmp_path)
