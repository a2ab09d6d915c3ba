"""The one description of each command, from schemas/commands or from a method's manifest.

The shell, Galaxy and KNIME are built from it. What a command does is in actions.py.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources
from typing import Any, Literal

from peaknorm.manifests import Manifest, Parameter, declared, option_group, schema
from peaknorm.tools.wording import needs_in_words


@dataclass(frozen=True)
class Input:
    """A `study` is W4M tables, an `export` any supported file, and a `matrix` a further study.

    `studies` are any number of either.
    """

    name: str
    kind: Literal[
        "study", "studies", "export", "matrix", "table", "provenance", "model", "recipe"
    ] = "study"
    title: str = "Study"
    description: str = ""
    flag: str = ""  # none for an argument; an input with a flag is optional
    argument: str = ""  # its name in the shell, if that is another


@dataclass(frozen=True)
class Output:
    """A study goes to the folder that -o names. Any other goes there, or where its `flag` says."""

    name: str
    kind: Literal["study", "table", "model", "recipe", "verdict", "pdf", "html", "text", "json"]
    title: str
    file: str
    flag: str
    aliases: Iterable[str] = ()
    on_request: bool = False  # in a form
    rows: str = "other"  # of a method's table: features, samples or other


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]  # what follows `peaknorm`
    name: str
    summary: str
    description: str  # Markdown
    inputs: tuple[Input, ...]
    outputs: tuple[Output, ...]
    parameters: tuple[Parameter, ...]  # its own
    options: tuple[Parameter, ...]  # those of schemas/options that it makes use of
    position: int = 0  # in lists, which follow the order of use
    parallel: bool = False  # it takes jobs
    lists_methods: bool = False  # a form's help ends with the methods' ids
    example: Mapping[str, Any] = field(default_factory=dict)  # for the bundled study
    # `out` (folder, file or none), `report`, more `parameters`, more `help`, another `description`
    shell: Mapping[str, Any] = field(default_factory=dict)
    # The node's `kind`, `view`, more `tables`, another `description`. Without it there is no node.
    knime: Mapping[str, Any] = field(default_factory=dict)
    manifest: Manifest | None = None

    @property
    def id(self) -> str:
        """Permanent. A method's starts with run_, so that no plugin can take a command's."""
        return "_".join(self.words).replace("-", "_")

    def gives(self, kind: str) -> bool:
        return any(output.kind == kind for output in self.outputs)


@cache
def own_commands() -> dict[str, Command]:
    """The commands that work on tables, by name."""
    files = resources.files("peaknorm.schemas").joinpath("commands").iterdir()
    names = (file.name.removesuffix(".yaml") for file in files if file.name.endswith(".yaml"))
    found = sorted(map(_declared, names), key=lambda command: (command.position, command.words))
    return {command.words[0]: command for command in found}


def commands(manifests: Iterable[Manifest]) -> list[Command]:
    """For forms: the commands that work on tables, and then every method."""
    methods = list(map(method_command, manifests))
    ids = "\n\nThe methods' ids: " + ", ".join(f"`{one.words[-1]}`" for one in methods) + "."
    own = own_commands().values()
    return [*(replace(c, description=c.description + ids * c.lists_methods) for c in own), *methods]


def _declared(name: str) -> Command:
    keys = schema(f"commands/{name}")
    typed: dict[str, Any] = {
        "inputs": tuple(Input(key, **about) for key, about in keys.get("inputs", {}).items()),
        "outputs": tuple(_output(key, **about) for key, about in keys["outputs"].items()),
        "parameters": declared(keys.get("parameters", {})),
        "options": tuple(item for group in keys.get("options", ()) for item in option_group(group)),
    }
    return Command((name,), **(keys | typed))


def _output(name: str, **keys: Any) -> Output:
    return _table(name, **(schema("options/outputs").get(name, {}) | keys))


def _table(name: str, **keys: Any) -> Output:
    flag = f"--out-{name.replace('_', '-')}"
    usual: dict[str, Any] = {"kind": "table", "file": f"{name}.tsv", "flag": flag}
    return Output(name, **(usual | keys))


def method_command(manifest: Manifest) -> Command:
    docs = manifest.docs
    paragraphs = [
        docs.get("description", manifest.summary),
        f"**Needs** {needs_in_words(manifest)}.",
        f"**Use it when** {docs['use_when']}" if "use_when" in docs else "",
        f"**Avoid it when** {docs['avoid_when']}" if "avoid_when" in docs else "",
    ]
    tables = (_table(item.name, title=item.title, rows=item.rows) for item in manifest.outputs)
    return Command(
        ("run", manifest.id),
        manifest.name,
        manifest.summary,
        "\n\n".join(filter(None, paragraphs)),
        inputs=(Input("study"),),
        outputs=(_output("study"), *tables, *([_output("model")] if manifest.freezable else [])),
        parameters=manifest.parameters,
        options=manifest.options,
        parallel=True,
        example=manifest.example,
        shell={"report": True},
        knime={"kind": "MANIPULATOR"},
        manifest=manifest,
    )
