"""Each format, from a small file written to its description."""

import gzip
from importlib import metadata

import numpy as np
import pandas as pd
import pytest
from io_samples import EXPORTS, VALUES, cells, workbook

import peaknorm
from peaknorm import InputError, PluginError
from peaknorm.io import PeakTable, Reader
from peaknorm.manifests import registry

SAVED = {
    "as it is": lambda text: text,
    "gzip": lambda text: gzip.compress(text.encode()),
    "utf-16 and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "under a title": lambda text: "Exported on Monday\n\n" + text,
    "xlsx": lambda text: workbook(
        Notes=[["Run by AB"]], Peaks=cells(text.replace('"', ""), max("\t;,", key=text.count))
    ),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", EXPORTS)
def test_numbers_ids_and_coordinates(load, name, saved):
    title, text, injections, features = EXPORTS[name]
    if saved == "xlsx":
        text = text.replace(",", ".").replace("1.234.5", "1234.5") if name == "plain" else text
        text = "\t" + text if name == "xcms-diffreport" else text
    study = load(SAVED[saved](text))
    np.testing.assert_array_equal(study.values, VALUES)
    assert (list(study.samples.index), list(study.features.index)) == (injections, features)
    assert study.features[["mz", "rt"]].to_numpy().tolist() == [["90.05", "1.5"], ["348.07", "2.5"]]
    assert any(f" as {title}: 2 features x 3 injections" in note for note in study.notes)


@pytest.mark.parametrize(
    ("name", "column", "expected"),
    [
        ("msdial", "sampleType", ["pool", "sample", "blank"]),
        ("msdial", "injectionOrder", ["3", "1", "2"]),
        ("msdial", "batch", ["1", "1", "2"]),
        ("progenesis", "class", ["QC", "x", "x"]),
        ("progenesis", "sampleType", ["pool", "sample", "sample"]),
        ("skyline-long", "sampleType", ["pool", "sample", "blank"]),
        ("serrf", "injectionOrder", ["3", "1", "2"]),
        ("serrf", "sampleType", ["pool", "sample", "sample"]),
        ("serrf", "specimen", [None, "validate", None]),
        ("mztab-m", "class", ["QC", "x", "x"]),
        ("mztab-m", "batch", ["2", None, None]),
        ("mwtab", "Diet", ["lean", "fat", "fat"]),
        ("mwtab", "batch", ["1", "1", "2"]),
        ("samples-in-rows", "batch", ["1", "1", "2"]),
        ("samples-in-rows", "sampleType", ["pool", "sample", "sample"]),
    ],
)
def test_what_the_file_knows_of_its_injections(load, name, column, expected):
    assert load(EXPORTS[name][1]).samples[column].tolist() == expected


@pytest.mark.parametrize(
    ("name", "quantity", "first"),
    [
        ("mzmine-full", "height", 9),
        ("progenesis", "normalised", 1),
        ("compound-discoverer", "normalised", 1),
        ("skyline-pivoted", "Max Height", 9),
        ("mztab-m", "features", 5),
    ],
)
def test_the_other_quantity_is_announced_and_can_be_chosen(load, name, quantity, first):
    text = EXPORTS[name][1]
    assert any("--quantity" in note and quantity in note for note in load(text).notes)
    assert load(text, quantity=quantity).values[0, 0] == first
    with pytest.raises(InputError, match="no quantity 'volume'"):
        load(text, quantity="volume")


def test_a_sample_sheet_overrules_msdials_defaults(load):
    study = load(EXPORTS["msdial"][1], "file,Plate,Run order\nc.raw,7,1\nb.raw,8,2\na.raw,8,3\n")
    assert list(study.samples) == ["Plate", "Run order", "class", "sampleType"]
    assert study.samples["Plate"].tolist() == ["8", "8", "7"]


def test_stattarget_marks_pools_by_a_missing_class(load):
    matrix = "name,QC1,s2,Blank3\n78.02,1,2,3\n"
    study = load(matrix, "sample,batch,class,order\ns2,1,A,2\nQC1,1,NA,1\nBlank3,1,NA,3\n")
    assert study.samples["sampleType"].tolist() == ["pool", "sample", "blank"]
    assert study.samples["injectionOrder"].tolist() == ["1", "2", "3"]


def test_skyline_transitions_that_cannot_be_told_apart_are_refused(load):
    with pytest.raises(InputError, match="several values for 'ala' in 'a'"):
        load("Molecule,Replicate,Area\nala,a,1\nala,a,2\n")
    assert load("Molecule,Replicate,Total Area\nala,a,3\nala,a,3\n").values.tolist() == [[3]]


def test_a_placeholder_molecule_gives_way_to_mztab_features(load):
    text = EXPORTS["mztab-m"][1].replace("1234.5\t20", "null\tnull")
    text = text.replace("SML\t2\t1\t4\t0\t60000.25\t9\n", "")
    assert load(text).values.tolist() == [[5], [6]]


def test_a_truncated_mwtab_is_refused(load):
    with pytest.raises(InputError, match="ends before MS_METABOLITE_DATA_END"):
        load(EXPORTS["mwtab"][1].split("MS_METABOLITE_DATA_END")[0])


@pytest.fixture
def install(monkeypatch):
    """Add a package whose hook returns the given readers."""

    def install(*readers):
        class Plugin:
            @peaknorm.hookimpl
            def peaknorm_readers(self):
                return readers

        class Point:
            name, value, dist, load = "mine", "mine", None, staticmethod(Plugin)

        plugins = registry.Registry([*metadata.entry_points(group="peaknorm"), Point])
        monkeypatch.setattr(registry, "installed", lambda: plugins)

    return install


def test_a_third_party_reads_its_binary_format(install, load):
    def read(sheet):
        values = np.frombuffer(sheet.path.read_bytes()[4:]).reshape(1, 2)
        return PeakTable(values, pd.DataFrame(index=["a", "b"]), pd.DataFrame(index=[7]))

    install(Reader("peaks", "Peaks", lambda sheet: sheet.path.read_bytes()[:4] == b"PKS\0", read))
    study = load(b"PKS\0" + np.array([1.5, 2.5]).tobytes(), "id,batch\nb,2\na,1\n")
    assert study.matrix.to_dict() == {"a": {"7": 1.5}, "b": {"7": 2.5}}
    assert study.samples["batch"].tolist() == ["1", "2"]


def test_a_broken_reader_is_named_and_harms_no_other(install, load):
    install(Reader("broken", "Broken", lambda sheet: 1 / 0, lambda sheet: None))
    study = load(EXPORTS["maf"][1])
    np.testing.assert_array_equal(study.values, VALUES)
    assert "The reader broken failed" in study.warnings[0]
    with pytest.raises(PluginError, match="The reader broken failed"):
        load(EXPORTS["maf"][1], file_format="broken")


def test_an_unknown_format_is_refused_with_the_nearest(load):
    with pytest.raises(InputError, match="Did you mean 'msdial'"):
        load(EXPORTS["msdial"][1], file_format="ms-dial")
