"""The lines of docs/r.md, run by R as they stand."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, simulated

import peaknorm

CHECKS = r"""
stopifnot(identical(dimnames(corrected), dimnames(se)))
stopifnot(identical(colData(corrected), colData(se)), identical(assay(corrected), assay(se)))
stopifnot(metadata(corrected)$peaknorm$level %in% c("good", "caution"))
stopifnot(grepl("headline", metadata(corrected)$peaknorm$verdict))
stopifnot(is.null(metadata(filtered)$peaknorm$level))
stopifnot(identical(setdiff(rownames(se), rownames(filtered)), "rare"))
stopifnot(all(startsWith(rowData(filtered)$status_filter, "kept")))

fewer <- peaknorm(se, "run", "filter", "--drop-injections", "002", "--drop-features", "5'-AMP")
stopifnot(identical(setdiff(colnames(se), colnames(fewer)), "002"), !"5'-AMP" %in% rownames(fewer))
stopifnot(isTRUE(all.equal(assay(fewer, "normalized"), assay(fewer, 1), tolerance = 1e-15)))

writeBin(c(assay(peaknorm(se, "run", "pqn"), "normalized")), "pqn.bin")
stopifnot(inherits(try(peaknorm(se, "run", "no-such-method"), silent = TRUE), "try-error"))
"""
SETUP = r"""
about <- read.csv("samples.csv", stringsAsFactors = TRUE)
about$note <- "a \"quoted\"\tnote"
values <- matrix(readBin("values.bin", "double", 1e6), ncol = nrow(about))
odd <- c("5'-AMP", "001", "NA", "PC 16:0/18:1 #2", "2\",3\"-x", "\u03b2-alanine", "rare")
rownames(values) <- c(odd, paste0("M", 8:nrow(values)))
rownames(about) <- colnames(values) <- sprintf("%03d", seq_len(ncol(values)))
se <- SummarizedExperiment(list(area = values), colData = about)
rowData(se)$remark <- "\"two\"\nlines\twith a tab"
"""


def test_a_summarized_experiment_goes_through_and_back(tmp_path):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    study = simulated(n_features=30, samples_per_batch=18, n_batches=2, seed=1)
    values = np.where(study.detected, study.values, 1e4) / 3  # every digit is in use
    values[6, ::2] = values[0, 5] = np.nan
    values[1, 6] = 0
    values.T.tofile(tmp_path / "values.bin")
    samples = study.samples[["sampleType", "batch", "injectionOrder", "class"]]
    samples.to_csv(tmp_path / "samples.csv", index=False, na_rep="NA")
    page = (ROOT / "docs" / "r.md").read_text("utf-8")
    function, use = re.findall(r"```r\n(.*?)```", page, re.DOTALL)
    guard = 'if (!requireNamespace("SummarizedExperiment", quietly = TRUE)) quit(status = 77)'
    (tmp_path / "page.R").write_text("\n".join([guard, function, SETUP, use, CHECKS]))
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["Rscript", "page.R"],
        cwd=tmp_path,
        env={**os.environ, "PATH": path, "LC_ALL": "C.UTF-8"},
        capture_output=True,
        text=True,
    )
    if done.returncode == 77:
        pytest.skip("R lacks SummarizedExperiment")
    assert done.returncode == 0, done.stderr[-3000:]
    matrix = study.matrix.copy()
    matrix[:] = values
    expected = peaknorm.normalize(peaknorm.Study(matrix, samples), "pqn").values
    from_r = np.fromfile(tmp_path / "pqn.bin").reshape(values.T.shape).T
    # With R's usual 15 digits, the error would reach 5e-15.
    np.testing.assert_allclose(from_r, expected, rtol=2e-15)
