"""The public studies: where they come from, and where the benchmarks find them."""

import argparse
import csv
import hashlib
import os
from pathlib import Path

HERE = Path(__file__).resolve().parent
TABLES = ("dataMatrix", "sampleMetadata", "variableMetadata")

with (HERE / "sources.tsv").open(encoding="utf-8", newline="") as _file:
    SOURCES = {row["study"]: row for row in csv.DictReader(_file, delimiter="\t")}
# The studies that the referee scores, in the order of the docs' tables.
SCORED = tuple(name for name, source in SOURCES.items() if source["scored"] == "yes")


def add_data_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("PEAKNORM_DATA") or HERE.parent / "data",
        metavar="DIR",
        help="the folder of the public studies; by default $PEAKNORM_DATA, or benchmarks/data",
    )


def study_folder(data: Path, name: str) -> Path:
    if not (data / name / "dataMatrix.tsv").is_file():
        raise SystemExit(
            f"There is no study {name} in {data}. Run `make benchmark-data`, or name the folder "
            "with --data or PEAKNORM_DATA."
        )
    return data / name


def checksum(folder: Path) -> str:
    """The start of the SHA-256 of a study's three tables, as in sources.tsv."""
    content = b"".join((folder / f"{name}.tsv").read_bytes() for name in TABLES)
    return hashlib.sha256(content).hexdigest()[:16]
