"""The datasets that a tool takes and gives, named as in W4M's tools where those have them."""

from dataclasses import dataclass, replace

from peaknorm.tools.commands import Command, Input, Output

FOLDER = "out"
LOG = "messages"
# Columns are picked from these, so Galaxy must know them as tables.
_TABLE = "tabular,tsv,csv"
_TAKEN = {
    # peaknorm goes by content, and Galaxy would convert a datatype that was not listed.
    "export": "data",
    "table": _TABLE,
    "matrix": _TABLE,
    "provenance": "json",
    "model": "json",
    "recipe": "yaml,txt",
}
_GIVEN = {"table": "tabular", "model": "json", "recipe": "yaml", "verdict": "json", "text": "txt"}
_BLOCKS = (
    "Every block starts on the same dataset, so choose each peak table. Unless you name the blocks "
    "under Settings, they are called study1, study2 and so on."
)


@dataclass(frozen=True)
class Taken:
    name: str
    formats: str
    label: str
    help: str
    flag: str = ""
    optional: bool = False
    repeats: bool = False  # a block with the datasets of one study, as often as the user likes


@dataclass(frozen=True)
class Given:
    name: str
    format: str
    label: str
    about: str
    file: str
    flag: str = ""
    condition: str = ""


STUDY_IN = (
    Taken(
        "dataMatrix",
        _TAKEN["export"],
        "Peak table (dataMatrix)",
        "W4M's data matrix, or one file as your peak picker wrote it. The options for reading a "
        "file, such as its sheet, are in the tool Convert.",
    ),
    Taken(
        "sampleMetadata",
        _TABLE,
        "Sample table (sampleMetadata)",
        "A row for each injection, with its type, batch and order. Leave it out only if the peak "
        "table holds these itself.",
        "--samples",
        optional=True,
    ),
    Taken(
        "variableMetadata",
        _TABLE,
        "Feature table (variableMetadata)",
        "A row for each feature. It marks standards and controls, and is carried on.",
        "--features",
        optional=True,
    ),
    Taken(
        "provenance",
        "json",
        "Provenance of the step before",
        "If the matrix comes from a peaknorm tool. It carries the record, and the scale of logs.",
        "--provenance",
        optional=True,
    ),
)
# One of several studies. No column is picked from its tables, so they may be workbooks too.
BLOCK_IN = tuple(
    replace(item, formats=_TAKEN["export"]) if item.formats == _TABLE else item for item in STUDY_IN
)
STUDY_OUT = (
    *(
        Given(f"{name}_out", "tabular", name, about, f"{name}.tsv")
        for name, about in (
            ("dataMatrix", "The values"),
            ("sampleMetadata", "The sample table"),
            ("variableMetadata", "The feature table, where each method adds a status column"),
        )
    ),
    Given(
        "provenance_out",
        "json",
        "provenance",
        "Every step so far, with its settings, warnings and citations",
        "provenance.json",
    ),
)


def taken(command: Command) -> list[Taken]:
    return [dataset for item in command.inputs for dataset in _taken(item)]


def _taken(item: Input) -> tuple[Taken, ...]:
    if item.kind == "study" and item.description:
        matrix, samples, features, provenance = STUDY_IN
        return (
            replace(matrix, label=item.title, help=item.description),
            samples,
            features,
            replace(provenance, label=f"Provenance of the {item.title.lower()}"),
        )
    if item.kind == "study":
        return STUDY_IN
    if item.kind == "studies":
        return (Taken(item.name, "", item.title, f"{item.description} {_BLOCKS}", repeats=True),)
    formats = _TAKEN[item.kind]
    return (Taken(item.name, formats, item.title, item.description, item.flag, bool(item.flag)),)


def given(command: Command) -> list[Given]:
    """All but the log."""
    chooses = any(option.name == "output_format" for option in command.options)
    return [dataset for item in command.outputs for dataset in _given(item, chooses)]


def field_name(flag: str) -> str:
    return flag.removeprefix("--").replace("-", "_")


def _given(item: Output, chooses_format: bool) -> tuple[Given, ...]:
    if item.kind == "study":
        return _in_any_format() if chooses_format else STUDY_OUT
    condition = field_name(item.flag) if item.on_request else ""
    label, kind = item.name.replace("_", " "), _GIVEN.get(item.kind, item.kind)
    return (Given(f"{item.name}_out", kind, label, item.title, item.file, item.flag, condition),)


def _in_any_format() -> tuple[Given, ...]:
    *tables, provenance = STUDY_OUT
    parquet = (
        Given(f"{t.label}_parquet", "parquet", f"{t.label} (Parquet)", "", f"{t.label}.parquet")
        for t in tables
    )
    formats = {
        "w4m": tables,
        "xlsx": [Given("workbook_out", "xlsx", "workbook", "", "study.xlsx")],
        "parquet": list(parquet),
        "metaboanalyst": [
            Given("metaboanalyst_out", "csv", "MetaboAnalyst table", "", "metaboanalyst.csv")
        ],
    }
    chosen = (
        replace(dataset, condition=f"output_format == '{name}'")
        for name, datasets in formats.items()
        for dataset in datasets
    )
    return (*chosen, provenance)
