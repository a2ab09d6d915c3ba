"""The XML of one tool, and the macros that all share."""

from collections.abc import Iterable, Iterator

from peaknorm import __version__
from peaknorm.tools.commands import Command, Output
from peaknorm.tools.galaxy import datasets, form
from peaknorm.tools.galaxy.datasets import BLOCK_IN, FOLDER, LOG, STUDY_IN, Taken
from peaknorm.tools.galaxy.markup import AT, Element, Tokens, element, expand
from peaknorm.tools.galaxy.tool_tests import tests

# Raise it when the wrappers change and peaknorm's version does not.
VERSION_SUFFIX = 0
PROFILE = "25.1"
_TOPICS = ("topic_3172", "topic_0153")  # Metabolomics, Lipids
_NORMALISATION = "operation_3435"
_OPERATIONS = {
    "convert": "operation_3434",  # Conversion
    "merge": "operation_3436",  # Aggregation
    "simulate": "operation_2426",  # Modelling and simulation
    "inspect": "operation_2428",  # Validation
    "evaluate": "operation_2428",
    "compare": "operation_2424",  # Comparison
    "sequence": "operation_2430",  # Design
}
_BIBTEX = """@misc{peaknorm,
    author = {{The peaknorm developers}},
    title = {peaknorm: remove unwanted variation from peak tables},
    note = {Software, version @TOOL_VERSION@}
}"""
_REQUESTS = {
    "model": ("Save the model", "To normalize later samples with the tool Apply a model."),
    "html": (
        "Also give the report as a web page",
        "To download. Galaxy shows the PDF, but a web page only if its administrator allows it.",
    ),
    "json": ("Also give the findings as JSON", "With each feature's effect."),
}
_CHAINING = (
    "The three tables go on to another peaknorm tool or to W4M's. Give the next peaknorm tool the "
    "provenance too: it says whether the values are logs."
)


def tool_id(command: Command) -> str:
    return f"peaknorm_{command.id}"


def tool_version(command: Command) -> str:
    own = command.manifest.origin.version if command.manifest else __version__
    return f"{own}{'.' if '+' in own else '+'}galaxy{VERSION_SUFFIX}"


def tool(command: Command) -> Element:
    manifest = command.manifest
    origin = manifest.origin if manifest and manifest.origin.package != "peaknorm" else None
    plugin = None
    if origin:
        plugin = element("requirement", origin.package, type="package", version=origin.version)
    dois = (
        element("citation", item.doi, type="doi")
        for item in (manifest.citations if manifest else ())
    )
    summary = command.summary.removesuffix(".")
    return element(
        "tool",
        element("description", summary),
        element("macros", element("import", "macros.xml")),
        expand("topics"),
        element(
            "edam_operations",
            element("edam_operation", _OPERATIONS.get(command.id, _NORMALISATION)),
        ),
        element("expand", plugin, macro="requirements"),
        element("command", "\n".join(_command_line(command)), detect_errors="exit_code"),
        element("configfiles", element("inputs", name="settings")),
        element("inputs", *_inputs(command)),
        element("outputs", *_outputs(command)),
        element("tests", *tests(command)),
        element("help", _help(command), format="markdown"),
        element("citations", *dois, expand("citation")),
        id=tool_id(command),
        name=f"peaknorm {command.name}".strip(),
        version=tool_version(command)
        if origin
        else Tokens("@TOOL_VERSION@+galaxy@VERSION_SUFFIX@"),
        profile=Tokens("@PROFILE@"),
        license=None if origin else "MIT",
    )


def macros(commands: Iterable[Command]) -> Element:
    tokens = {
        "@TOOL_VERSION@": __version__,
        "@VERSION_SUFFIX@": VERSION_SUFFIX,
        "@PROFILE@": PROFILE,
    }
    requirement = element(
        "requirement", "peaknorm", type="package", version=Tokens("@TOOL_VERSION@")
    )
    shared = {
        "topics": [element("edam_topics", *(element("edam_topic", term) for term in _TOPICS))],
        "requirements": [
            element("requirements", requirement, element("yield")),
            element("version_command", "peaknorm --version"),
        ],
        "citation": [element("citation", Tokens(_BIBTEX), type="bibtex")],
        "study_in": list(map(_input, STUDY_IN)),
    }
    for option in (option for command in commands for option in command.options):
        shared[option.name] = [form.field(option)]
        if option.column_of:
            shared[f"{option.name}_by_name"] = [form.by_name(option)]
    return element(
        "macros",
        *(element("token", str(value), name=Tokens(name)) for name, value in tokens.items()),
        element("token", Tokens("@"), name=Tokens(AT)),
        *(element("xml", *content, name=name) for name, content in shared.items()),
    )


def _command_line(command: Command) -> Iterator[str]:
    """Only Galaxy's own paths are filled in. All that a user typed is in the file `$settings`.

    It is plain POSIX shell, since in a container Galaxy runs it with /bin/sh.
    """
    repeats = [dataset.name for dataset in datasets.taken(command) if dataset.repeats]
    taken = [dataset for dataset in datasets.taken(command) if not dataset.repeats]
    for name in repeats:
        yield from _folders(name)
    for dataset in taken:
        # So that messages name the dataset as the form does.
        yield from _if(
            dataset.optional and dataset.name, f"ln -s '${dataset.name}' {dataset.name} &&"
        )
    yield f"{{ peaknorm {' '.join(command.words)}"
    for name in repeats:
        yield from (f"    {_each(name)}", "        study${number}", "    #end for")
    for dataset in taken:
        yield from _if(
            dataset.optional and dataset.name, f"{dataset.flag} {dataset.name}".strip(), 1
        )
    yield "    --params '$settings' --verbose"
    if command.gives("study"):
        yield f"    -o {FOLDER}"
    for output in datasets.given(command):
        if output.flag:
            yield from _if(output.condition, f"{output.flag} {FOLDER}/{output.file}", 1)
    # Galaxy shows little of what a job prints, so notes must not push a warning out of sight.
    yield f"    >> '${LOG}' 2> warnings.txt; status=\\$?; }} &&"
    yield f"tee -a '${LOG}' < warnings.txt >&2 &&"
    yield "(exit \\$status)"


def _each(repeat: str) -> str:
    return f"#for $number, $block in enumerate(${repeat}, 1)"


def _folders(repeat: str) -> Iterator[str]:
    """Each block's datasets become the folder of a study."""
    yield _each(repeat)
    yield "    mkdir study${number} &&"
    for dataset in BLOCK_IN:
        file = dataset.name + (".json" if dataset.formats == "json" else ".dat")
        link = f"ln -s '$block.{dataset.name}' study${{number}}/{file} &&"
        yield from _if(dataset.optional and f"block.{dataset.name}", link, 1)
    yield "#end for"


def _if(condition: str | bool, line: str, depth: int = 0) -> list[str]:
    lines = [f"#if ${condition}", f"    {line}", "#end if"] if condition else [line]
    return ["    " * depth + line for line in lines]


def _inputs(command: Command) -> Iterator[Element]:
    taken = datasets.taken(command)
    if set(STUDY_IN) <= set(taken):
        yield from (_input(dataset) for dataset in taken if dataset not in STUDY_IN)
        yield expand("study_in")
    else:
        yield from map(_input, taken)
    yield from form.settings(command)
    yield from (_request(output) for output in command.outputs if output.on_request)


def _request(output: Output) -> Element:
    usual = f"Also give the {output.name.replace('_', ' ')}", f"{output.title}."
    label, text = _REQUESTS.get(output.kind, usual)
    return element(
        "param", argument=output.flag, type="boolean", checked=False, label=label, help=text
    )


def _input(dataset: Taken) -> Element:
    if dataset.repeats:
        # One block will do for a workbook with a sheet for each batch.
        about = {"name": dataset.name, "title": dataset.label, "help": dataset.help}
        return element("repeat", *map(_input, BLOCK_IN), **about, min=1, default=2)
    # Messages name the option, so the form shows it, unless Galaxy would derive the same name.
    renamed = dataset.flag and datasets.field_name(dataset.flag) != dataset.name
    return element(
        "param",
        name=dataset.name,
        argument=dataset.flag if renamed else None,
        type="data",
        format=dataset.formats,
        optional=dataset.optional or None,
        label=dataset.label,
        help=dataset.help,
    )


def _outputs(command: Command) -> Iterator[Element]:
    """Galaxy offers the newest table to the next tool, so the matrix is made after the others."""

    def label(name: str) -> str:
        # A label is a Cheetah template: it holds checked names, and never a title.
        return f"{name}: {command.words[-1]}" + (" on ${on_string}" if command.inputs else "")

    yield element("data", name=LOG, format="txt", label=label(LOG))
    newest_last = datasets.given(command)[::-1]
    for dataset in sorted(newest_last, key=lambda item: item.name in ("model_out", "report_out")):
        yield element(
            "data",
            element("filter", dataset.condition) if dataset.condition else None,
            name=dataset.name,
            format=dataset.format,
            from_work_dir=f"{FOLDER}/{dataset.file}",
            label=label(dataset.label),
        )


def _help(command: Command) -> str:
    manifest = command.manifest
    docs = manifest.docs if manifest else {}
    outputs = [
        f"- **{item.label}**: {item.about}." for item in datasets.given(command) if item.about
    ]
    outputs.append(f"- **{LOG}**: What was read, which columns were used, and every warning.")
    sections = {
        "What it does": command.description,
        "Outputs": "\n".join(outputs) + (f"\n\n{_CHAINING}" if manifest else ""),
        "Equations": docs.get("equations"),
        "Departures from the original": docs.get("departures"),
        "Checked against": docs.get("checked"),
    }
    return "\n\n".join(f"### **{title}**\n\n{text}" for title, text in sections.items() if text)
