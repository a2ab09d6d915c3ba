"""AnnData objects and .h5ad files, checked with anndata's own reader and writer."""

import doctest
import gzip
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import EXAMPLE, ROOT

import peaknorm
from peaknorm import InputError, PeaknormWarning, Study
from peaknorm.io.cells import limits

anndata = pytest.importorskip("anndata")
h5py = pytest.importorskip("h5py")

VALUES = np.array([[1 / 3, np.nan, 7e9], [0.0, 2.5, 1e-7]])


@pytest.fixture
def study():
    injections, features = ["001", "NA", "µ 3"], ["5'-AMP", "Total"]
    samples = pd.DataFrame(
        {
            "code": ["007", None, "1.50"],
            "sampleType": ["QC", "Unknown", "Unknown"],
            "empty": [None, None, None],
            "_index": ["a", "", 'b\t"c"'],
        },
        injections,
        dtype=object,
    ).assign(age=[41.5, np.nan, 3.0], visit=[1, 2, 3], fasted=[True, False, True])
    about = pd.DataFrame({"m/z": ["348.070", "1"], "m": ["x", None]}, features, dtype=object)
    return Study(pd.DataFrame(VALUES, features, injections), samples, about)


def through_object(study, folder):
    return Study.from_anndata(study.to_anndata())


def through_folder(study, folder):
    study.write(folder, output_format="h5ad")
    return peaknorm.read(folder)


def through_our_file(study, folder):
    study.write(folder, output_format="h5ad")
    return Study.from_anndata(anndata.read_h5ad(folder / "study.h5ad"))


def through_their_file(study, folder):
    study.to_anndata().write_h5ad(folder / "a.h5ad", compression="gzip")
    return peaknorm.read((folder / "a.h5ad").rename(folder / "dataset_1.dat"))


@pytest.mark.parametrize(
    "trip", [through_object, through_folder, through_our_file, through_their_file]
)
def test_a_round_trip_keeps_everything(study, trip, tmp_path):
    result = peaknorm.normalize(study, "transform", function="log2", offset=1)
    back = trip(result, tmp_path)
    for table in ("matrix", "samples", "features"):
        pd.testing.assert_frame_equal(
            getattr(back, table), getattr(result, table), check_exact=True, check_column_type=False
        )
    assert (back.scale, back.provenance, back.warnings) == ("log2", result.provenance, [])


def test_injections_are_obs_and_nothing_is_shared(study):
    adata = study.to_anndata()
    assert list(adata.obs_names) == ["001", "NA", "µ 3"]
    assert list(adata.var["m_z"].astype(float)) == [348.07, 1]
    back = Study.from_anndata(adata)
    np.testing.assert_array_equal(adata.X, VALUES.T)
    adata.X[:] = 9
    np.testing.assert_array_equal(study.values, VALUES)
    np.testing.assert_array_equal(back.values, VALUES)


def plain(matrix, **parts):
    obs, var = (
        pd.DataFrame(index=pd.Index([f"{letter}{n}" for n in range(size)], dtype=object))
        for letter, size in zip("sf", matrix.shape, strict=True)
    )
    return anndata.AnnData(matrix, obs, var, **parts)


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.csc_matrix])
def test_a_sparse_zero_is_not_detected_and_a_stored_nan_is_missing(kind, tmp_path):
    adata = plain(kind(VALUES.T))
    adata.write_h5ad(tmp_path / "a.h5ad")
    for back in (Study.from_anndata(adata), peaknorm.read(tmp_path / "a.h5ad")):
        np.testing.assert_array_equal(back.values, VALUES)
        assert not back.detected[1, 0]
        assert "not detected" in " ".join(back.notes)


def test_a_layer_does_not_take_the_scale_of_x(study, tmp_path):
    adata = peaknorm.normalize(study, "transform", function="log2", offset=1).to_anndata()
    adata.layers["raw"] = VALUES.T
    adata.write_h5ad(tmp_path / "a.h5ad")
    for raw in (
        Study.from_anndata(adata, "raw"),
        peaknorm.read(tmp_path / "a.h5ad", quantity="raw"),
    ):
        np.testing.assert_array_equal(raw.values, VALUES)
        assert (raw.scale, raw.provenance) == ("intensity", [])
    with pytest.raises(InputError, match="Its layers are 'raw'"):
        Study.from_anndata(adata, "counts")
    with pytest.warns(PeaknormWarning, match="edited or cut"):
        assert Study.from_anndata(adata[:2]).scale == "log2"


def test_a_sample_table_joins_the_file(tmp_path):
    plain(VALUES.T).write_h5ad(tmp_path / "a.h5ad")
    (tmp_path / "s.csv").write_text("id,batch\ns2,C\ns0,A\ns1,B\n")
    back = peaknorm.read(tmp_path / "a.h5ad", samples=tmp_path / "s.csv")
    assert list(back.samples["batch"]) == ["A", "B", "C"]


def test_the_shell_writes_it(tmp_path):
    words = ["run", "pqn", str(EXAMPLE), "-o", str(tmp_path), "--output-format", "h5ad"]
    subprocess.run([sys.executable, "-m", "peaknorm", *words], check=True)
    assert {path.name for path in tmp_path.iterdir()} == {
        "study.h5ad",
        "factors.tsv",
        "provenance.json",
    }
    expected = peaknorm.normalize(peaknorm.read(EXAMPLE), "pqn").values.T
    np.testing.assert_allclose(anndata.read_h5ad(tmp_path / "study.h5ad").X, expected)


def huge(file):
    del file["X"]
    file.create_dataset("X", (10_000, 10_000), "f8", chunks=True)


def linked(file):
    file.move("X", "elsewhere")
    file["X"] = h5py.SoftLink("/elsewhere")


def bad_indices(file):
    file["X/indices"][0] = 99


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (huge, "expands more than"),
        (linked, "links to data"),
        (bad_indices, "is damaged"),
        (lambda file: file.pop("obs"), "lacks AnnData's"),
    ],
)
def test_a_bad_file_is_refused(damage, said, tmp_path):
    plain(sparse.csr_matrix(VALUES.T)).write_h5ad(tmp_path / "a.h5ad")
    with h5py.File(tmp_path / "a.h5ad", "r+") as file:
        damage(file)
    with pytest.raises(InputError, match=said):
        peaknorm.read(tmp_path / "a.h5ad")


def test_a_cut_gzipped_or_too_large_file_is_refused(tmp_path, monkeypatch):
    plain(sparse.csr_matrix(VALUES.T)).write_h5ad(tmp_path / "a.h5ad")
    content = (tmp_path / "a.h5ad").read_bytes()
    for other, said in ((content[:2000], "is damaged"), (gzip.compress(content), "gzipped")):
        (tmp_path / "b").write_bytes(other)
        with pytest.raises(InputError, match=said):
            peaknorm.read(tmp_path / "b")
    monkeypatch.setattr(limits, "MAX_CELLS", 5)
    with pytest.raises(InputError, match="limit of 5 cells"):
        peaknorm.read(tmp_path / "a.h5ad")


def test_without_anndata_the_error_names_the_extra(study, tmp_path, monkeypatch):
    study.write(tmp_path / "in", output_format="h5ad")
    monkeypatch.setitem(sys.modules, "anndata.io", None)
    for attempt in (
        study.to_anndata,
        lambda: peaknorm.read(tmp_path / "in"),
        lambda: study.write(tmp_path / "out", output_format="h5ad"),
    ):
        with pytest.raises(InputError, match="pip install anndata"):
            attempt()
    assert not (tmp_path / "out").exists()


def test_galaxy_and_knime_do_not_offer_it():
    from peaknorm.manifests import option_group
    from peaknorm.tools.galaxy.form import field
    from peaknorm.tools.knime.nodes import nodes

    formats = next(item for item in option_group("write") if item.name == "output_format")
    offered = [option.attributes["value"] for option in field(formats).content]
    assert offered == ["w4m", "xlsx", "parquet", "metaboanalyst"]
    assert "h5ad" not in repr(nodes([]))


@pytest.mark.parametrize("method", [Study.to_anndata, Study.from_anndata])
def test_the_docstring_examples_run(method):
    (example,) = doctest.DocTestFinder().find(method, globs={})
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


def test_the_page_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "anndata.md").read_text("utf-8")
    names = {"adata": peaknorm.read(EXAMPLE).to_anndata()}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert names["corrected"].shape == names["adata"].shape
