"""Options that no tool's example uses, and a study of a real size."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
from session import close_to

NAN = float("nan")
XLS = Path(__file__).parents[2] / "io/files/small.xls"
HARD_TO_READ = {
    "plain": (
        "no,what,QC1,S1,grade\n1,ala,10.5,20.5,7.5\n2,gly,30.5,-999,8.5\n",
        {
            "plain_table|header_row": 1,
            "plain_table|id_column": "what",
            "plain_table|value_columns": "C:D",
            "words|missing_word": "-999",
        },
    ),
    "long": (
        "vial,what,Area\nQC1,ala,10.5\nQC1,gly,30.5\nS1,ala,20.5\nS1,gly,lots\n",
        {
            "long_table|injection_column": "vial",
            "long_table|feature_column": "what",
            "words|too_high_word": "lots",
        },
    ),
}


@pytest.mark.parametrize("case", HARD_TO_READ)
def test_convert_takes_the_options_of_reading(case, galaxy, tmp_path):
    text, options = HARD_TO_READ[case]
    (tmp_path / "export.csv").write_text(text)
    outputs = galaxy.run("convert", {"export": galaxy.upload(tmp_path / "export.csv")} | options)
    assert galaxy.cells(outputs["dataMatrix_out"]) == close_to(
        {("ala", "QC1"): 10.5, ("ala", "S1"): 20.5, ("gly", "QC1"): 30.5, ("gly", "S1"): NAN}
    )


def test_an_old_workbook_is_taken_as_galaxy_detects_it(galaxy):
    workbook = galaxy.upload(XLS)
    assert galaxy.details(workbook)["extension"].endswith("xls")
    outputs = galaxy.run("convert", {"export": workbook})
    assert galaxy.cells(outputs["dataMatrix_out"])["alanine", "QC1"] == 1234.5


def test_a_convert_step_of_the_first_release_still_runs(galaxy, study, tmp_path):
    """Its state lacks whole sections that the tool has gained."""
    (path := tmp_path / "convert.gxwf.yml").write_text("""
        class: GalaxyWorkflow
        inputs: {export: {type: data}}
        outputs: {matrix: {outputSource: convert/dataMatrix_out}}
        steps:
          convert:
            tool_id: peaknorm_convert
            tool_version: 0.1.0+galaxy0
            in: {export: export}
            state:
              {samples: null, features: null, output_format: w4m,
               advanced: {file_format: null, layout: features-in-rows, sheet: null, quantity: null,
                          decimal: null, encoding: null, safe_names: false}}
    """)
    inputs = {"export": study["dataMatrix"]}
    outputs = galaxy.invoke(path, inputs, allow_tool_state_corrections=True)
    assert galaxy.cells(outputs["matrix"]) == close_to(galaxy.cells(study["dataMatrix"]), rel=0)


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("filter", {"drop_failed": True, "max_injection_missing": 0.02, "drop_duplicates": True}),
        ("filter", {"drop_injections": ["inj003"], "drop_features": ["M02"], "reason": "a clot"}),
        ("filter", {"max_pool_rsd": 0.3, "flag_only": True}),
        ("impute", {"fill": "qrilc", "within": "batch"}),
        ("impute", {"fill": "low-rank"}),
        ("impute", {"fill": "auto"}),
    ],
)
def test_the_options_that_a_step_gained(method, settings, galaxy, study, python_gives):
    form = {
        f"{'by_name' if name == 'within' else 'method'}|{name}": (
            "\n".join(value) if isinstance(value, list) else value
        )
        for name, value in settings.items()
    }
    outputs = galaxy.run(f"run_{method}", study | form)
    assert galaxy.steps(outputs["provenance_out"])[0]["parameters"].items() >= settings.items()
    (expected,) = python_gives({"method": method, "settings": settings})
    assert galaxy.cells(outputs["dataMatrix_out"]) == close_to(expected)


def test_filter_by_linearity(galaxy, tmp_path):
    kinds = ("pool8", "pool4", "pool2", "pool", "pool", "sample")
    texts = {
        "dataMatrix": "dataMatrix a b c d e f\nlinear 10 20 40 80 81 50\nflat 50 52 49 51 48 50\n",
        "sampleMetadata": "sampleMetadata sampleType\n"
        + "".join(f"{name} {kind}\n" for name, kind in zip("abcdef", kinds, strict=True)),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text.replace(" ", "\t"))
    inputs = {name: galaxy.upload(tmp_path / name) for name in texts}
    outputs = galaxy.run("run_filter", inputs | {"method|min_linearity": 0.7})
    assert {feature for feature, _ in galaxy.cells(outputs["dataMatrix_out"])} == {"linear"}


LARGE = """
import sys, peaknorm
study = peaknorm.simulate(n_features=5000, n_batches=10, samples_per_batch=81, n_blanks=1)
if sys.argv[2] == "integers":
    study.matrix = study.matrix.round()
study.tables.clear()
study.write(sys.argv[1] + "/study")
peaknorm.normalize(study, "qc-loess").write(sys.argv[1] + "/expected")
"""


@pytest.mark.parametrize("values", ["decimals", "integers"])
def test_a_study_of_a_real_size(values, galaxy, job_bin, tmp_path):
    subprocess.run([job_bin / "python", "-P", "-c", LARGE, tmp_path, values], check=True)
    outputs = galaxy.run("run_qc_loess", galaxy.upload_study(tmp_path / "study"))
    expected = (tmp_path / "expected/dataMatrix.tsv").read_text()
    found, wanted = (
        np.array([line.split("\t") for line in text.replace("\tNA", "\tnan").splitlines()], object)
        for text in (galaxy.text(outputs["dataMatrix_out"]), expected)
    )
    assert found.shape == (5001, 1001)
    assert (found[0] == wanted[0]).all()
    assert (found[:, 0] == wanted[:, 0]).all()
    np.testing.assert_allclose(found[1:, 1:].astype(float), wanted[1:, 1:].astype(float), 1e-12)
