"""Damaged files give a result or a clean refusal. PEAKNORM_FUZZ=2000 makes the run longer."""

import gzip
import io
import json
import os
import random
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from io_samples import EXPORTS, MATRIX, SAMPLES, cells, workbook
from vendor_samples import VENDOR_EXPORTS

import peaknorm
from peaknorm import InputError, plugins
from peaknorm.data import documents, model
from peaknorm.io.cells import compound_file
from peaknorm.manifests.manifest import Origin, load_manifest
from peaknorm.manifests.recipes import load_recipe

ROUNDS = int(os.environ.get("PEAKNORM_FUZZ", "20"))
WORDS = [
    *(word.encode() for word in "\t\n\r\",;:|# -.\0µ{}[]&*!'"),
    *(b"", b"\xff", b"NA", b"1e999", b"-1", b"0", b"1,5", b"9" * 400, b"null", b"batch", b"label"),
    *(b"&a [*a]", b"!!binary", b"\n\n", b"\t" * 9),
]
VALUES = [
    None,
    True,
    -1,
    0,
    2**70,
    1.5,
    1e308,
    "",
    "x" * 300,
    "\0",
    "a.b:c",
    [],
    [[]],
    [1],
    {},
    {"": 1},
]
RECIPE = {
    "format_version": 1,
    "steps": [{"method": "qc-loess"}, {"method": "pqn", "parameters": {}}],
    "options": {"batch": "batch", "design": ["class"], "seed": 1},
}


def damaged(content, chance):
    for _ in range(chance.randint(1, 3)):
        parts = re.split(chance.choice([rb"(?<=\n)", rb"([\t,;\n])", rb"(\W)"]), content)
        here, there = chance.randrange(len(parts)), chance.randrange(len(parts))
        match chance.randrange(6):
            case 0:
                del parts[here : here + chance.choice([1, 2, 9])]
            case 1:
                parts.insert(here, parts[there])
            case 2:
                parts[here], parts[there] = parts[there], parts[here]
            case 3:
                parts = parts[:here] if chance.random() < 0.5 else parts[here:]
            case _:
                parts[here] = chance.choice(WORDS)
        content = b"".join(parts)
    return content


def flipped(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 3)):
        content[chance.randrange(len(content))] = chance.randrange(256)
    return bytes(content)


def rezipped(content, chance):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        victim = chance.choice([name for name in source.namelist() if name.startswith("xl/")])
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, damaged(part, chance) if name == victim else part)
    return stream.getvalue()


def altered(document, chance):
    """A well-formed document with one value replaced or removed, at any depth."""
    document = inner = json.loads(json.dumps(document))
    while True:
        place = chance.choice(list(inner) if isinstance(inner, dict) else range(len(inner)))
        if not (inner[place] and isinstance(inner[place], dict | list)) or chance.random() < 0.2:
            break
        inner = inner[place]
    if chance.random() < 0.2:
        del inner[place]
    else:
        inner[place] = chance.choice(VALUES)
    return document


def fuzz(folder, seed, make, use):
    chance, path = random.Random(seed), folder / "fuzzed"
    for _ in range(ROUNDS):
        path.write_bytes(content := make(chance))
        try:
            use(path)
        except InputError as refusal:
            assert refusal.cause, content
            assert len(refusal.cause) + len(refusal.fix) < 250, str(refusal)
        except Exception as error:
            pytest.fail(f"{error.__cause__ or error!r} from {content[:900]}")


def read(path, **files):
    study = peaknorm.read(path, **files)
    assert study.values.shape == (len(study.features), len(study.samples))
    assert study.matrix.index.is_unique and study.matrix.columns.is_unique
    assert not any("The reader" in warning for warning in study.warnings)
    assert not np.isinf(study.values).any()


@pytest.mark.parametrize("name", [*EXPORTS, "w4m"])
def test_text(tmp_path, name):
    content = (MATRIX if name == "w4m" else EXPORTS[name][1]).encode()
    fuzz(tmp_path, name, lambda chance: damaged(content, chance), read)


@pytest.mark.parametrize("name", VENDOR_EXPORTS)
def test_vendor_text(tmp_path, name):
    content = VENDOR_EXPORTS[name][1].encode()
    fuzz(tmp_path, name, lambda chance: damaged(content, chance), read)


def test_xcalibur(tmp_path):
    text = b"Component Name\tx\nala\nFilename\tSample Type\tArea\na\tQC\t1\nb\tQC\t2\nCreated By:\n"
    fuzz(tmp_path, "xcalibur", lambda chance: damaged(text, chance), read)


def test_sample_table_and_its_matrix(tmp_path, save):
    matrix, samples = save(MATRIX), save(SAMPLES)
    fuzz(tmp_path, 1, lambda c: damaged(SAMPLES.encode(), c), lambda p: read(matrix, samples=p))
    fuzz(tmp_path, 2, lambda c: damaged(MATRIX.encode(), c), lambda p: read(p, samples=samples))


def test_containers(tmp_path):
    book = workbook(dataMatrix=cells(MATRIX), sampleMetadata=cells(SAMPLES))
    parquet = pd.DataFrame({"QC1": [1.5, 2], "S2": [3, 4]}, ["x", "y"]).to_parquet()
    fuzz(tmp_path, 3, lambda chance: rezipped(book, chance), read)
    for content in (
        book,
        parquet,
        gzip.compress(MATRIX.encode(), mtime=0),
        MATRIX.encode("utf-16"),
    ):
        fuzz(tmp_path, 4, lambda chance, content=content: flipped(content, chance), read)


def test_xls(tmp_path):
    book = (Path(__file__).parent / "files" / "small.xls").read_bytes()
    records = compound_file.stream_named(book, "workbook").rstrip(b"\0") + b"\0\0\0"
    fuzz(tmp_path, 8, lambda chance: flipped(book, chance), read)
    fuzz(tmp_path, 9, lambda chance: compound_file.holding(flipped(records, chance)), read)


def fuzz_document(folder, document, use):
    (folder / "whole").write_text(json.dumps(document))
    use(folder / "whole")
    text = yaml.safe_dump(document).encode()
    fuzz(folder, 5, lambda chance: damaged(text, chance), use)
    fuzz(folder, 6, lambda chance: json.dumps(altered(document, chance)).encode(), use)


@pytest.mark.parametrize("method", ["combat", "qc_loess"])
def test_manifest(tmp_path, method):
    path = Path(plugins.__file__).parent / method / "method.yaml"
    document = documents.load(path, "manifest")
    fuzz_document(tmp_path, document, lambda path: load_manifest(path, Origin("x", "1"), "x"))


def test_recipe(tmp_path):
    fuzz_document(tmp_path, RECIPE, load_recipe)


def test_model_and_provenance(tmp_path):
    values = np.random.default_rng(0).lognormal(10, 1, (6, 4))
    result = peaknorm.normalize(peaknorm.Study(pd.DataFrame(values)), "pqn")
    result.write(tmp_path / "out")
    record = json.loads((tmp_path / "out" / "provenance.json").read_text())
    fuzz_document(tmp_path, record, lambda path: read(tmp_path / "out", provenance=path))
    document = result.model.to_document()
    fuzz_document(tmp_path, document, peaknorm.Model.load)
    del document["sha256"]

    def resealed(chance):
        changed = altered(document, chance)
        return json.dumps({**changed, "sha256": model._checksum(changed)}).encode()

    fuzz(tmp_path, 7, resealed, peaknorm.Model.load)
