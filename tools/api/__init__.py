"""The modules of core/api, from the options in schemas/ and the words in functions.yaml."""

import json
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources
from typing import Any

import yaml

from peaknorm.manifests import Parameter, is_unset, option_group
from peaknorm.tools.commands import own_commands

NOTICE = "# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this."
_WIDTH = 96  # of a docstring's text, which is indented by 4
_TYPES = {
    "integer": "int",
    "number": "float",
    "boolean": "bool",
    "string": "str",
    "array": "str | Sequence[str]",
}
# A column may also be given by its number.
_COLUMN_TYPES = {"string": "str | int", "array": "str | int | Sequence[str | int]"}


@dataclass(frozen=True)
class Argument:
    name: str
    type: str
    text: str
    default: str = ""  # as Python source; empty if there is none

    @property
    def source(self) -> str:
        return f"{self.name}: {self.type}" + (f" = {self.default}" if self.default else "")


def modules() -> dict[str, str]:
    """The source of each module, by file name."""
    words = yaml.safe_load(resources.files(__name__).joinpath("functions.yaml").read_text("utf-8"))
    return {f"{name}.py": _module(name, about, words) for name, about in words["functions"].items()}


def _module(name: str, about: Mapping[str, Any], words: Mapping[str, Any]) -> str:
    first = _arguments(about.get("arguments", {}))
    more = _arguments(about.get("more", {}))
    keywords = _arguments(about.get("keywords", {}))
    keywords += [_option(option, about.get("defaults", True)) for option in _options(about)]
    takes_options = "command" in about or "options" in about
    rest = _arguments(about.get("rest", words["unknown"] if takes_options else {}))
    if about.get("parallel"):
        keywords += _arguments(words["parallel"])
    parts = [item.source for item in first]
    parts += ["/"] if first and about.get("by_position", True) else []
    parts += [item.source for item in more] or (["*"] if keywords else [])
    parts += [item.source for item in (*keywords, *rest)]
    inside = "".join(f"\n    {part}," for part in parts) + ("\n" if parts else "")
    signature = f"def {name}({inside}) -> {about['returns'][0]}:"
    docstring = _docstring(about, [*first, *more, *keywords, *rest])
    used = set(re.findall(r"\w+", signature))
    homes = {kind: home for kind, home in words["types"].items() if kind in used}
    homes |= {"implemented_by": "peaknorm.api", f"{name} as implementation": about["module"]}
    return "\n".join(
        [
            NOTICE,
            '# mypy: disable-error-code="empty-body"',
            "",
            _imports(homes),
            "\n",
            "@implemented_by(implementation)",
            signature,
            textwrap.indent(f'"""{docstring}\n"""\n', "    "),
        ]
    )


def _arguments(entries: Mapping[str, list[str]]) -> list[Argument]:
    return [Argument(name, *entry) for name, entry in entries.items()]


def _options(about: Mapping[str, Any]) -> list[Parameter]:
    own = own_commands()[about["command"]].parameters if "command" in about else ()
    return [*own, *(option for group in about.get("options", ()) for option in option_group(group))]


def _option(option: Parameter, has_default: bool) -> Argument:
    kind = (_COLUMN_TYPES if option.column_of else _TYPES)[option.type]
    # An option's flag is spelled as the keyword that stands for it.
    text = re.sub(
        r"--([a-z][a-z-]+)", lambda flag: f"`{flag[1].replace('-', '_')}`", option.description
    )
    text = f"{option.title}. {text}"
    if option.choices or option.type in ("integer", "number"):
        text += f" Give {option.allowed}."
    default = option.default
    if is_unset(default) or not has_default:
        return Argument(option.name, f"{kind} | None", text, "None")
    source = json.dumps(default) if isinstance(default, str) else repr(default)
    return Argument(option.name, kind, text, source)


def _docstring(about: Mapping[str, Any], arguments: list[Argument]) -> str:
    """In numpy's style."""
    parameters = []
    for item in arguments:
        shown = {"": "", "None": ", optional"}.get(item.default, f", default {item.default}")
        kind = item.type.removesuffix(" | None")
        parameters.append(f"{item.name} : {kind}{shown}\n{_wrapped(item.text, '    ')}")
    kind, text = about["returns"]
    sections = {
        "Parameters": "\n".join(parameters),
        "Returns": f"{kind}\n{_wrapped(text, '    ')}",
        "Examples": f">>> import peaknorm\n{about['example'].strip()}",
    }
    parts = [about["summary"], *map(_wrapped, about.get("description", "").splitlines())]
    parts += [f"{title}\n{'-' * len(title)}\n{body}" for title, body in sections.items() if body]
    return "\n\n".join(parts).replace("\\", "\\\\")


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )


def _imports(homes: Mapping[str, str]) -> str:
    """In the order that ruff asks for: Python's own, then pandas, then ours."""
    blocks: dict[str, list[str]] = {"python": [], "pandas": [], "peaknorm": []}
    for home in sorted(set(homes.values())):
        names = sorted(name for name in homes if homes[name] == home)
        plain = ", ".join(name for name in names if " as " not in name)
        lines = filter(None, [plain, *(name for name in names if " as " in name)])
        package = home.partition(".")[0]
        blocks.get(package, blocks["python"]).extend(f"from {home} import {one}" for one in lines)
    return "\n\n".join("\n".join(block) for block in blocks.values() if block)
