"""Which nodes there are, with their ports and settings.

Saved workflows hold a node's id, the names of its settings and flow variables, and the order of
its ports, so these are permanent.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.parameters import Parameter, declared, read_options, run_options
from peaknorm.tools.commands import Command, Output, commands


@dataclass(frozen=True)
class Port:
    """A table, unless it has the id of a `binary` port."""

    name: str
    title: str
    description: str
    binary: str = ""
    optional: bool = False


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
MODEL = Port(
    "model",
    "Model",
    "What a method learned, to normalize later samples.",
    "org.peaknorm.data.model",
)
SECOND_PLATFORM = Port(
    "second_platform",
    "Second platform",
    "The same samples and compounds, under the same ids, from another instrument.",
    optional=True,
)
# Flow variables, since KNIME branches on those, and one more port would change saved workflows.
VERDICT_VARIABLES = ("peaknorm_verdict_level", "peaknorm_verdict_headline", "peaknorm_verdict_json")
_EFFECTS = Port("effects", "Effects", "The kind and size of each feature's technical effect.")
_RECIPE = Port("recipe", "Recipe", "What was chosen, as the text of a recipe.yaml.")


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
    every = commands(manifests)
    by_id = {command.id: command for command in every}
    inspect, auto, compare, apply = (by_id[key] for key in ("inspect", "auto", "compare", "apply"))
    return [
        _read(by_id["convert"]),
        _table_to_study(),
        _node(inspect, "VISUALIZER", STUDY, (_EFFECTS,), view="Findings"),
        _node(auto, "MANIPULATOR", STUDY, (*STUDY, *_tables(auto), _RECIPE), _JOBS, "Report"),
        _node(compare, "VISUALIZER", STUDY, _tables(compare), _JOBS, "Report"),
        _evaluate(by_id["evaluate"]),
        _node(apply, "PREDICTOR", (MODEL, *STUDY), STUDY, _JOBS),
        *(_method(command, command.manifest) for command in every if command.manifest),
    ]


def _node(
    command: Command,
    kind: str,
    inputs: tuple[Port, ...],
    outputs: tuple[Port, ...],
    more: tuple[Parameter, ...] = (),
    view: str = "Notes",
) -> Node:
    # A command's name alone, such as Auto, says little among a thousand other nodes.
    return Node(
        command.id,
        f"{command.name} (peaknorm)",
        command.summary,
        command.description,
        kind,
        inputs,
        outputs,
        (*command.parameters, *command.options, *more),
        view,
        command.manifest,
        any(output.kind == "verdict" for output in command.outputs),
    )


def _tables(command: Command) -> tuple[Port, ...]:
    def port(table: Output) -> Port:
        return Port(table.name, table.name.replace("_", " ").capitalize(), f"{table.title}.")

    return tuple(port(output) for output in command.outputs if output.kind == "table")


def _method(command: Command, manifest: Manifest) -> Node:
    # The model goes before the extra tables, so that a table added later moves no port.
    outputs = (*STUDY, *([MODEL] if manifest.freezable else []), *_tables(command))
    node = _node(command, "MANIPULATOR", STUDY, outputs, _JOBS)
    cited = [f"- {work.text} doi:{work.doi}" for work in manifest.citations]
    return replace(node, description="\n".join([node.description, "", *cited]))


def _scale() -> Parameter:
    return next(option for option in run_options() if option.name == "scale")


def _read(convert: Command) -> Node:
    return Node(
        "read",
        "Read a peak table (peaknorm)",
        "Read a peak picker's export, a workbook, a plain table or a folder of W4M tables.",
        convert.description,
        "SOURCE",
        (),
        STUDY,
        (*_FILES, _scale(), *read_options()),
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


def _evaluate(command: Command) -> Node:
    inputs = (*STUDY, *CORRECTED, SECOND_PLATFORM)
    return replace(
        _node(command, "VISUALIZER", inputs, _tables(command), view="Report"),
        description="The first three ports take the study **before** correction, and the next "
        "three the corrected one. Another tool's result comes in through *Read a peak table* or "
        "*Table to study*. Choose the biological design columns, or nothing can be said about the "
        "biology.",
    )
