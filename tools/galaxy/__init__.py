"""Galaxy tools, workflows and their configuration, made from the manifests."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from peaknorm import InputError
from peaknorm.manifests import CATEGORIES, Manifest
from peaknorm.messages import quoted
from peaknorm.tools.commands import Command, commands
from peaknorm.tools.galaxy import example_data, workflows
from peaknorm.tools.galaxy.markup import NOTICE, Element, document, element
from peaknorm.tools.galaxy.tool import macros, tool, tool_id

_SHED = f"""# {NOTICE}
name: peaknorm
owner: peaknorm
description: Remove drift, batch effects and other unwanted variation from peak tables
long_description: >-
  Normalization methods for metabolomics and lipidomics, on the three tables of W4M, with tools to
  read a peak picker's export, choose a method and see whether the biology survived.
type: unrestricted
categories:
  - Metabolomics
exclude:
  - tool_conf.xml
  - workflows
"""


def wrappers(manifests: Sequence[Manifest]) -> dict[str, str]:
    """The text of each file, by its path."""
    every = commands(manifests)
    return {
        **{f"{tool_id(command)}.xml": document(tool(command)) for command in every},
        "macros.xml": document(macros(every)),
        "tool_conf.xml": document(_toolbox(every)),
        ".shed.yml": _SHED,
        **{f"test-data/{name}": text for name, text in example_data.files().items()},
        **{f"workflows/{name}": text for name, text in workflows.ready().items()},
    }


def write_wrappers(manifests: Sequence[Manifest], folder: Path) -> None:
    """Also removes the tool of a method that is no longer installed."""
    files = wrappers(manifests)
    write(files, folder)
    for path in folder.glob("peaknorm_*.xml"):
        if path.name not in files and _is_ours(path):
            path.unlink()


def write(files: Mapping[str, str], folder: Path) -> None:
    """Galaxy has a tool_conf.xml of its own, which must not be lost to a slip in the path."""
    try:
        for name, text in files.items():
            if NOTICE in text and (folder / name).exists() and not _is_ours(folder / name):
                raise InputError(
                    f"{quoted(folder / name, 120)} is there already, and peaknorm did not make it.",
                    "Give a folder of its own.",
                )
        for name, text in files.items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            # A running Galaxy must never read half a file.
            draft = path.with_name(f".{path.name}.part")
            draft.write_bytes(text.encode())
            if text.startswith("#!"):
                draft.chmod(0o755)
            draft.replace(path)
    except OSError as error:
        raise InputError(
            f"{quoted(folder, 120)} cannot be written: {error.strerror}.", "Give another folder."
        ) from None


def _is_ours(path: Path) -> bool:
    return NOTICE.encode() in path.read_bytes()[:200]


def _toolbox(every: Sequence[Command]) -> Element:
    return element(
        "toolbox",
        element("section", *_panel(every), id="peaknorm", name="peaknorm"),
        tool_path="${tool_conf_dir}",
        is_shed_conf=False,
    )


def _panel(every: Sequence[Command]) -> Iterator[Element]:
    for category, title in {"": "Read, choose and evaluate", **CATEGORIES}.items():
        members = [c for c in every if (c.manifest.category if c.manifest else "") == category]
        if members:
            yield element("label", id=f"peaknorm-{category or 'commands'}", text=title)
            yield from (element("tool", file=f"{tool_id(command)}.xml") for command in members)
