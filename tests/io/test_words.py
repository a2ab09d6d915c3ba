"""Words in place of numbers. Too high is never taken for too low."""

import re

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from io_samples import EXPORTS, cells, workbook
from support import ROOT

import peaknorm
from peaknorm import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.tools.cli import cli

CASE = ROOT / "tests" / "cases" / "words-in-cells"
LOW = ["No Peak", "Not Identified", "BLQ", "< LLOQ", "≤LOD", "below detection limit", "N.D.(Peak)"]
HIGH = [">ULOQ", "> ULOQ", "ALQ", "above ULOQ", "> 1000", "Saturated", "overload", "over range"]


def table(word):
    return f"id\tQC1\tS1\tS2\nf1\t1.5\t{word}\t3\nf2\t4\t5\t6\nf3\t7\t8\t{word}\n"


def above(study):
    return study.features["aboveLimit"].dropna().to_dict()


def test_the_case_prints_its_shape_its_ends_and_each_count(tmp_path):
    result = CliRunner().invoke(cli, ["convert", str(CASE), "-o", str(tmp_path)])
    assert "4 features x 9 injections" in result.output
    assert "Injections: 'QC01' to 'QC09'. Features: 'F1' to 'F4'." in result.output
    assert "1 x '<LOD', 1 x 'No Peak'" in result.output and "1 x '>ULOQ'" in result.output
    assert above(peaknorm.read(tmp_path)) == {"F1": "S03"}


@pytest.mark.parametrize("word", [*LOW, *HIGH, "#VALUE!", "#DIV/0!", "#WERT!"])
def test_known_words(load, word):
    study = load(table(word))
    expected = np.array([[1.5, np.nan, 3], [4, 5, 6], [7, 8, np.nan]])
    assert study.values.tobytes() == expected.tobytes()
    said = study.notes if word in LOW else study.warnings
    assert any(f"2 x '{word.replace(' 1000', 'number')}'" in text for text in said)
    if word in HIGH:
        assert above(study) == {"f1": "S1", "f3": "S2"}
    else:
        assert "aboveLimit" not in study.features


@pytest.mark.parametrize("word", ["zilch", ">LOD", "No Root"])
def test_other_words_are_refused_until_they_are_declared(load, word):
    with pytest.raises(InputError, match="--missing-word"):
        load(table(word))
    study = load(table(word), missing_word=[word.upper()])
    assert np.isnan(study.values).sum() == 2 and "aboveLimit" not in study.features
    assert above(load(table(word), too_high_word=[word])) == {"f1": "S1", "f3": "S2"}


def test_too_high_cannot_be_declared_missing(load):
    assert above(load(table(">ULOQ"), missing_word=[">ULOQ"])) == {"f1": "S1", "f3": "S2"}


def test_a_code_may_be_a_number(load):
    frame = pd.DataFrame({"QC1": [1.5, 2], "S1": [-999.0, 4], "S2": [5, -999.0]}, ["f1", "f2"])
    for content in (table("-999.0"), frame.to_parquet()):
        study = load(content, missing_word=["-999"])
        assert np.isnan(study.values).sum() == 2
        assert "Read as missing values: 2 x '-999'." in study.notes


def test_too_high_follows_its_cell_through_turning_and_repeated_ids(load):
    text = "sample\tf1\tf2\nQC\t1\t>ULOQ\nQC\t2\t>ULOQ\nS1\t<LOD\t3\n"
    for content in (text, workbook(one=cells(text))):
        assert above(load(content, layout="samples-in-rows")) == {"f2": "QC;QC_2"}


@pytest.mark.parametrize("name", EXPORTS)
def test_every_reader_keeps_too_high(load, name):
    study = load(re.sub(r"1.?234[.,]5", ">ULOQ", EXPORTS[name][1]))
    assert above(study) == {study.features.index[0]: study.samples.index[0]}


@pytest.mark.parametrize("form", ["w4m", "xlsx", "parquet", "metaboanalyst"])
@pytest.mark.parametrize("safe", [False, True])
def test_too_high_survives_writing(load, tmp_path, form, safe):
    study = load("dataMatrix\t01\t2.0\tS-3\nf1\t>ULOQ\t1\t>ULOQ\nf2\t1\t>ULOQ\t2\n")
    study.write(tmp_path / "out", output_format=form, safe_names=safe)
    first, second, third = ["X01", "X2.0", "S.3"] if safe else ["01", "2.0", "S-3"]
    assert above(peaknorm.read(tmp_path / "out")) == {"f1": f"{first};{third}", "f2": second}


def test_a_feature_table_s_list_is_added_to(load):
    study = load(table(">ULOQ"), features="id\taboveLimit\nf1\tQC1\nf2\tS2\nf3\tS2\n")
    assert above(study) == {"f1": "QC1;S1", "f2": "S2", "f3": "S2"}


def test_a_reader_that_loses_the_word_is_refused(load, monkeypatch):
    numbers = Sheet.numbers
    monkeypatch.setattr(Sheet, "numbers", lambda *cells: np.nan_to_num(numbers(*cells)))
    with pytest.raises(InputError, match="mistaken for non-detects"):
        load(EXPORTS["serrf"][1].replace("1234.5", ">ULOQ"))


def test_what_cannot_be_recorded_is_refused(load):
    with pytest.raises(InputError, match="semicolon"):
        load(table(">ULOQ").replace("S1", "S;1"))
    with pytest.raises(InputError, match=">ULOQ"):
        peaknorm.Study(pd.DataFrame({"a": [1, ">ULOQ"]}))
