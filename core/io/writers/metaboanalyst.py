"""Write the CSV that MetaboAnalyst takes: samples in columns, and their class in the second row."""

from typing import BinaryIO

from peaknorm.data import ids
from peaknorm.data.study import Study
from peaknorm.io.headings import SAMPLE_COLUMNS, key
from peaknorm.io.writers.delimited import line, write_rows
from peaknorm.messages import Messages, quoted
from peaknorm.roles.columns import labels


def class_labels(study: Study, messages: Messages) -> list[str]:
    """The first design column of the last step that had one; or else the class."""
    samples = study.samples
    designs = [step.get("options", {}).get("design") for step in reversed(study.provenance)]
    options = [design[0] for design in designs if design and isinstance(design, list)]
    options += [name for usual in SAMPLE_COLUMNS["class"] for name in samples if key(name) == usual]
    column = next((name for name in options if isinstance(name, str) and name in samples), None)
    nothing: list[str | None] = [None] * len(samples)
    types = labels(samples["sampleType"]) if "sampleType" in samples else nothing
    if column is None:
        messages.warn("There is no class column, so MetaboAnalyst's labels are the sample types.")
    else:
        messages.note(f"MetaboAnalyst's labels are from the column {quoted(column)}.")
    special = {"pool": "QC", "blank": "BLANK"}
    return [
        special.get(kind or "") or label or kind or "sample"
        for label, kind in zip(labels(samples[column]) if column else nothing, types, strict=True)
    ]


def write_csv(study: Study, classes: list[str], stream: BinaryIO) -> None:
    stream.write(line(["Sample", *ids.as_text(study.matrix.columns)], ",") + b"\n")
    stream.write(line(["Label", *classes], ",") + b"\n")
    write_rows(study.matrix, ",", stream)
