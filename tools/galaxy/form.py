"""The settings of a tool's form. Their names and sections are permanent: workflows store them.

A method's own names stand only inside sections, where they cannot meet one of Galaxy's.
"""

import html
import math
from collections.abc import Iterator, Mapping
from typing import Any

from peaknorm.manifests import Parameter, is_unset, option_group
from peaknorm.tools.commands import Command
from peaknorm.tools.gained import GAINED
from peaknorm.tools.galaxy.markup import Element, element, expand
from peaknorm.tools.wording import needs_in_words

TABLES = {"sample": "sampleMetadata", "feature": "variableMetadata"}
# Each is one column of 1 and 0, or several ids.
_MARKS = ("standards", "controls", "positive_controls")
_SECTIONS: dict[str, dict[str, object]] = {
    "method": {"title": "Settings", "expanded": True},
    "roles": {
        "title": "Columns of your tables",
        "expanded": True,
        "help": "A column with its usual name is found without being picked.",
    },
    "by_name": {
        "title": "Type columns or ids instead of picking them",
        "expanded": False,
        "help": "A picked column is kept as its number. In a workflow that will meet other "
        "tables, type its name here and pick nothing.",
    },
    "plain_table": {"title": "Say where the values are in a plain table", "expanded": False},
    "long_table": {"title": "Name the columns of a long table", "expanded": False},
    "words": {"title": "Words that stand in place of a value", "expanded": False},
    "advanced": {"title": "Advanced settings", "expanded": False},
}
# Options of reading that have a section of their own, so that none is too long to look through.
_READING = {
    "plain_table": (
        *("header_row", "id_column", "value_columns", "descriptor_columns"),
        *("value_rows", "descriptor_rows"),
    ),
    "long_table": ("injection_column", "feature_column"),
    "words": ("missing_word", "too_high_word"),
}


def settings(command: Command) -> list[Element]:
    """Everything below the datasets. Shared options are macros."""
    placed: dict[str, list[Element]] = {"": [], **{name: [] for name in _SECTIONS}}
    # The design is the one column that is never found by its name, so it must not be overlooked.
    options = sorted(command.options, key=lambda o: bool(command.manifest) or o.name != "design")
    for item in (*command.parameters, *options):
        own = item in command.parameters
        if not _typed_only(command, item):
            placed[_section(command, item)].append(field(item) if own else expand(item.name))
        if item.column_of:
            placed["by_name"].append(by_name(item) if own else expand(f"{item.name}_by_name"))
    about = dict(_SECTIONS)
    if command.manifest and command.manifest.needs:
        # Galaxy marks every picker as optional, since a column may be found without it.
        needs = f"This method needs {needs_in_words(command.manifest)}. {about['roles']['help']}"
        about["roles"] = {**about["roles"], "help": needs}
    # A command's own settings have sound defaults, so the columns, which have none, come first.
    first = () if command.manifest else ("roles", "by_name")
    sections = (
        element("section", *placed[name], name=name, **about[name])
        for name in dict.fromkeys((*first, *_SECTIONS))
        if placed[name]
    )
    return [*placed[""], *sections]


def _typed_only(command: Command, item: Parameter) -> bool:
    """Galaxy gives an older workflow the default of any new field but a picker: that one fails."""
    return bool(item.column_of and (item.since or item.name in GAINED.get(command.id, ())))


def _section(command: Command, item: Parameter) -> str:
    if item.name == "output_format":
        return ""  # it decides which outputs there are
    for section, names in _READING.items():
        if item.name in names and item in option_group("read"):
            return section
    if item.advanced:
        return "advanced"
    if item in command.parameters:
        return "method"
    return "roles" if item in option_group("roles") else ""


def filled(command: Command, values: Mapping[str, Any]) -> Iterator[tuple[str, str, Any]]:
    """The section, name and value of every field, for settings as the library takes them."""
    for item in (*command.parameters, *command.options):
        value = None if is_unset(values.get(item.name)) else item.check(values[item.name])
        several = value if isinstance(value, list) else [] if value is None else [value]
        lines = "\n".join(map(str, several)) or None
        if not item.column_of:
            yield _section(command, item), item.name, lines if item.type == "array" else value
            continue
        if _typed_only(command, item):
            yield "by_name", item.name, lines
            continue
        picked = bool(several) and all(isinstance(one, int) for one in several)
        numbers = list(map(str, several)) if _picks_several(item) else lines
        yield _section(command, item), item.name, numbers if picked else None
        yield "by_name", item.name, None if picked else lines


def field(item: Parameter) -> Element:
    if item.column_of:
        hints = [
            f"Columns are listed once a {item.column_of} table is chosen.",
            "Ids are typed in the section below." * (item.name in _MARKS),
        ]
        return _param(
            item,
            "data_column",
            text=" ".join([_described(item), *hints]),
            data_ref=TABLES[item.column_of],
            use_header_names=True,
            multiple=_picks_several(item) or None,
            optional=True,
        )
    unset = (item.default is None and not item.required) or None
    if item.choices:
        options = (
            element("option", choice, value=choice, selected=choice == item.default or None)
            for choice in item.choices
            # It needs the extra `anndata`, which the tools' requirements do not install.
            if (item.name, choice) != ("output_format", "h5ad")
        )
        # A list that must have a value would start on its first, which nobody chose.
        return _param(item, "select", *options, optional=item.default is None or None)
    if item.type == "boolean":
        checked = None if item.default is None else item.default
        return _param(item, "boolean", checked=checked, optional=unset)
    if item.type in ("integer", "number"):
        kind = "integer" if item.type == "integer" else "float"
        value = "" if item.default is None else item.check(item.default)
        return _param(item, kind, _range(item), value=value, optional=unset)
    default = item.default if isinstance(item.default, list) else [item.default]
    return _text(item, "\n".join(str(one) for one in default if one is not None) or None)


def by_name(item: Parameter) -> Element:
    marks = item.name in _MARKS
    text = "The name of a column of 1 and 0, or the features' ids." if marks else ""
    text = text or f"As in the header of the {TABLES[item.column_of or '']}."
    return _text(item, None, f"{_described(item)} {text}" if item.since else text)


def _picks_several(item: Parameter) -> bool:
    return item.type == "array" and item.name not in _MARKS


def _text(item: Parameter, value: str | None, text: str = "") -> Element:
    # Left as typed, since it travels in the parameter file and never reaches the command line.
    untouched = element("sanitizer", sanitize=False)
    several = item.type == "array"
    text = (text or _described(item)) + (" One on each line." if several else "")
    return _param(
        item, "text", untouched, text=text, value=value, area=several or None, optional=True
    )


def _range(item: Parameter) -> Element | None:
    """A validator: with `min` and `max` the form has a slider, on which nothing looks unset."""
    limits: dict[str, object] = {}
    for side, key, inward in (("min", "Minimum", math.ceil), ("max", "Maximum", math.floor)):
        strict = f"exclusive{key}" in item.schema
        bound = item.schema.get(f"exclusive{key}" if strict else key.lower())
        if item.type == "integer" and bound is not None and bound != inward(bound):
            bound, strict = inward(bound), False
        if bound is not None:
            limits[side] = bound
            limits[f"exclude_{side}"] = strict or None
    if not limits:
        return None
    return element("validator", type="in_range", **limits, message=f"Give {item.allowed}.")


def _described(item: Parameter) -> str:
    return ("Required. " if item.required else "") + item.description


def _param(
    item: Parameter, kind: str, *content: Element | None, text: str = "", **shape: object
) -> Element:
    text = text or _described(item)
    # Galaxy shows a field's help as HTML.
    text = html.escape(" ".join(text.split()), quote=False)
    return element(
        "param", *content, argument=item.flag, type=kind, **shape, label=item.title, help=text
    )
