"""Write the CSV that MetaboAnalyst takes: samples in columns, and their class in the second row."""

from collections import Counter
from itertools import compress
from typing import BinaryIO

from peaknorm.data import ids
from peaknorm.data.notation import is_number
from peaknorm.data.study import Study
from peaknorm.io.headings import SAMPLE_COLUMNS, key
from peaknorm.io.w4m_names import usual_type
from peaknorm.io.writers.delimited import line, write_rows
from peaknorm.messages import Messages, counted, quoted
from peaknorm.roles.columns import labels

# MetaboAnalyst refuses a table in which a group has fewer samples.
_SMALLEST_GROUP = 3
_SPECIAL = {"pool": "QC", "blank": "BLANK"}


def class_labels(study: Study, messages: Messages) -> list[str]:
    """Each injection's group. A sample that has none gets no label, so that it forms no group."""
    samples = study.samples
    nothing: list[str | None] = [None] * len(samples)
    cells = labels(samples["sampleType"]) if "sampleType" in samples else nothing
    types = [usual_type(cell) or cell or "sample" for cell in cells]
    column = _label_column(study, [kind == "sample" for kind in types])
    if column is None:
        messages.warn("There is no class column, so MetaboAnalyst's labels are the sample types.")
        return [_SPECIAL.get(kind, kind) for kind in types]
    messages.note_essential(f"MetaboAnalyst's labels are from the column {quoted(column)}.")
    found = [
        _SPECIAL.get(kind) or label or ("" if kind == "sample" else kind)
        for label, kind in zip(labels(samples[column]), types, strict=True)
    ]
    if "" in found:
        messages.warn(
            f"MetaboAnalyst will leave out {counted(found.count(''), 'sample')} with no value in "
            f"{quoted(column)}."
        )
    return found


def _label_column(study: Study, is_sample: list[bool]) -> str | None:
    """The first design column that names groups, from the last step back; or else the class."""
    samples = study.samples
    for step in reversed(study.provenance):
        options = step.get("options", {})
        design, codes = options.get("design"), options.get("categorical")
        for name in design if isinstance(design, list) else ():
            if isinstance(name, str) and name in samples:
                cells = list(filter(None, compress(labels(samples[name]), is_sample)))
                if (isinstance(codes, list) and name in codes) or _names_groups(cells):
                    return name
    usual = (name for usual in SAMPLE_COLUMNS["class"] for name in samples if key(name) == usual)
    return next((name for name in usual if isinstance(name, str)), None)


def _names_groups(cells: list[str]) -> bool:
    """Numbers are a quantity such as age, unless each is shared as a dose or a group's code is."""
    sizes = Counter(cells)
    return not all(map(is_number, sizes)) or min(sizes.values(), default=0) >= _SMALLEST_GROUP


def write_csv(study: Study, classes: list[str], stream: BinaryIO) -> None:
    stream.write(line(["Sample", *ids.as_text(study.matrix.columns)], ",") + b"\n")
    stream.write(line(["Label", *classes], ",") + b"\n")
    write_rows(study.matrix, ",", stream)
