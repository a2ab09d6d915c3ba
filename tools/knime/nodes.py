"""Which nodes there are, with their ports and settings.

Saved workflows hold a node's id, the names of its settings and flow variables, and the order of
its ports, so these are permanent.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from peaknorm.manifests import Manifest, Parameter, declared, option_group
from peaknorm.tools.commands import Command, Input, commands, own_commands


@dataclass(frozen=True)
class Port:
    """A table, unless it has the id of a `binary` port."""

    name: str
    title: str
    description: str
    binary: str = ""
    optional: bool = False
    file: str = ""  # the output of the command that it carries
    rows: str = "other"


@dataclass(frozen=True)
class Node:
    id: str
    name: str
    summary: str
    description: str  # Markdown
    kind: str  # a knext.NodeType
    inputs: tuple[Port, ...]
    outputs: tuple[Port, ...]
    parameters: tuple[Parameter, ...]
    view: str = "Notes"
    command: Command | None = None  # none for the two nodes that make a study
    manifest: Manifest | None = None
    gives_verdict: bool = False


SAMPLES = Port(
    "samples",
    "Samples",
    "A row for each injection, with its id as RowID: the metadata, then a column for each feature.",
)
FEATURES = Port(
    "features",
    "Features",
    "A row for each feature. Its RowIDs say which columns of Samples are features.",
)
PROVENANCE = Port(
    "provenance",
    "Provenance",
    "The scale of the values, and the steps that led to them.",
    "org.peaknorm.data.provenance",
)
STUDY = (SAMPLES, FEATURES, PROVENANCE)
CORRECTED = tuple(
    replace(port, name=f"corrected_{port.name}", title=f"Corrected {port.name}") for port in STUDY
)
SECOND = tuple(
    replace(port, name=f"second_{port.name}", title=f"Second {port.name}") for port in STUDY
)
MODEL = Port(
    "model",
    "Model",
    "What a method learned, to normalize later samples.",
    "org.peaknorm.data.model",
    file="model.json",
)
# Flow variables, since KNIME branches on those, and one more port would change saved workflows.
VERDICT_VARIABLES = ("peaknorm_verdict_level", "peaknorm_verdict_headline", "peaknorm_verdict_json")
# Tables that a node gained after its release. For the same reason, they are shown in its view.
WITHOUT_PORT = {"run_filter": ("dropped_injections",)}


def _optional(title: str, description: str, **rest: object) -> dict[str, object]:
    return {"type": "string", "default": None, "title": title, "description": description, **rest}


# `control` asks for one that the type does not imply.
_JOBS = declared(
    {
        "jobs": _optional(
            "Cores",
            "All, unless given. The result does not depend on it.",
            type="integer",
            minimum=1,
            advanced=True,
        )
    }
)
_FILES = declared(
    {
        "path": {
            "type": "string",
            "title": "Peak table",
            "description": "One file, as your software wrote it, or a folder of W4M tables.",
            "control": "path",
        },
        "samples": _optional(
            "Sample table",
            "If it is a separate file: a row for each injection, with its type and batch.",
            control="path",
        ),
        "features": _optional(
            "Feature table", "If it is a separate file: a row for each feature.", control="path"
        ),
    }
)
_COLUMNS = declared(
    {
        "feature_columns": _optional(
            "Feature columns",
            "The columns of intensities. Leave out all metadata, also numbers such as age. If none "
            "is chosen, the features are the columns that the feature table names.",
            type="array",
            format="sample-column",
            control="filter",
        ),
        "id_column": _optional(
            "Sample id column", "Without this, the RowIDs are the ids.", format="sample-column"
        ),
    }
)


def nodes(manifests: Iterable[Manifest]) -> list[Node]:
    declared_nodes = (_node(command) for command in commands(manifests) if command.knime)
    return [_read(own_commands()["convert"]), _table_to_study(), *declared_nodes]


def _node(command: Command) -> Node:
    about = command.knime.get("description", command.description)
    if command.manifest:
        cited = [f"- {work.text} doi:{work.doi}" for work in command.manifest.citations]
        about = "\n".join([about, "", *cited])
    of_files = (*option_group("read"), *option_group("sheets"))
    options = (option for option in command.options if option not in of_files)
    return Node(
        command.id,
        # A command's name alone, such as Auto, says little among a thousand other nodes.
        f"{command.name} (peaknorm)",
        command.summary,
        about,
        command.knime["kind"],
        tuple(port for item in command.inputs for port in _input_ports(item)),
        tuple(_output_ports(command)),
        (*command.parameters, *options, *(_JOBS if command.parallel else ())),
        command.knime.get("view", "Report" if command.gives("verdict") else "Notes"),
        command,
        command.manifest,
        command.gives("verdict"),
    )


def _input_ports(item: Input) -> tuple[Port, ...]:
    if item.kind == "matrix" and item.flag:
        return (Port(item.name, _title(item.name), item.description, optional=True),)
    if item.kind == "studies":
        return (*STUDY, *SECOND)
    return {"study": STUDY, "matrix": CORRECTED, "model": (MODEL,), "provenance": ()}[item.kind]


def _output_ports(command: Command) -> Iterator[Port]:
    yield from STUDY if command.gives("study") else ()
    # The model goes before the extra tables, so that a table added later moves no port.
    yield from [MODEL] if command.gives("model") else ()
    for item in command.outputs:
        if item.kind in ("table", "recipe") and item.name not in WITHOUT_PORT.get(command.id, ()):
            about = item.title + (f", as the text of a {item.file}" * (item.kind == "recipe"))
            yield Port(item.name, _title(item.name), f"{about}.", file=item.file, rows=item.rows)
    for name, about in command.knime.get("tables", {}).items():
        yield Port(name, _title(name), about, file=f"{name}.tsv")


def _title(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _scale() -> Parameter:
    return next(option for option in option_group("run") if option.name == "scale")


def _read(convert: Command) -> Node:
    return Node(
        "read",
        "Read a peak table (peaknorm)",
        "Read a peak picker's export, a workbook, a plain table or a folder of W4M tables.",
        convert.description,
        "SOURCE",
        (),
        STUDY,
        (*_FILES, _scale(), *option_group("read")),
    )


def _table_to_study() -> Node:
    table = Port("samples", "Table", "A row for each injection, with metadata and intensities.")
    about = "A row for each feature, with the name of its column as RowID or in a column."
    return Node(
        "table_to_study",
        "Table to study (peaknorm)",
        "Say which columns of a KNIME table are features.",
        "The other nodes take a study: samples, features and provenance. This node makes one of "
        "any table with samples in rows. A column is never taken for a feature because it holds "
        "numbers. Declare the scale if the values are logged: the provenance starts here.",
        "MANIPULATOR",
        (table, Port("features", "Feature table", about, optional=True)),
        STUDY,
        (*_COLUMNS, _scale()),
    )
