"""The reference pages, from the manifests: `python -m peaknorm.tools.pages docs/methods`."""

import shlex
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from peaknorm.manifests import CATEGORIES, Manifest, Parameter, installed, is_unset
from peaknorm.tools.wording import example_arguments, needs_in_words

NOTICE = "<!-- Made from the manifests by `make pages`. Edit those, not this. -->"
_SECTIONS = {
    "equations": "Equations",
    "departures": "Departures from the original",
    "checked": "Checked against",
}
_HELD_OUT = (
    "Held-out injections were hidden from the method, and a lower noise ratio is better. Such "
    "results come from the [accuracy benchmark](../accuracy.md), on [public studies](../data.md)."
)
_SCALES = {"intensity": "intensities", "log": "logs", "as-is": "the values as they are"}
_MISSING_VALUES = {
    "native": "allowed, and not filled",
    "impute": "filled for the fit, then made missing again",
    "fills": "filled",
}


def pages(manifests: Sequence[Manifest]) -> dict[str, str]:
    """The text of each page, by file name."""
    texts = {f"{manifest.id}.md": _method(manifest) for manifest in manifests}
    texts |= {"README.md": _index(manifests), "validation.md": _validation(manifests)}
    return {
        name: "\n\n".join([NOTICE, *filter(None, parts)]) + "\n" for name, parts in texts.items()
    }


def _method(manifest: Manifest) -> list[str]:
    docs, example = manifest.docs, shlex.join(example_arguments(manifest))
    facts = [
        needs_in_words(manifest),
        _SCALES[manifest.works_on],
        _MISSING_VALUES[manifest.missing_values],
    ]
    parts = [
        f"# {manifest.name} (`{manifest.id}`)",
        manifest.summary,
        docs.get("description", ""),
        f"    peaknorm run {manifest.id} STUDY -o out {example}".rstrip(),
        f"**Use it when** {docs['use_when']}" if "use_when" in docs else "",
        f"**Avoid it when** {docs['avoid_when']}" if "avoid_when" in docs else "",
        _biology_at_risk(manifest),
        _table(
            ["Needs", "Works on", "Missing values", "Can save a model"],
            [[*facts, "yes" if manifest.freezable else "no"]],
        ),
    ]
    if manifest.parameters:
        rows = map(_option, manifest.parameters)
        parts += ["## Options", _table(["Option", "Values", "Default", "Meaning"], rows)]
    if manifest.outputs:
        files = [[f"`{output.name}.tsv`", output.title] for output in manifest.outputs]
        parts += ["## Extra tables", _table(["File", "Contents"], files)]
    for key, title in _SECTIONS.items():
        if key in docs:
            parts += [f"## {title}", docs[key]]
    if "held-out" in docs.get("checked", ""):
        parts.append(_HELD_OUT)
    if manifest.citations:
        cited = (f"- {item.text} <https://doi.org/{item.doi}>" for item in manifest.citations)
        parts += ["## Cite", "\n".join(cited)]
    return parts


def _biology_at_risk(manifest: Manifest) -> str:
    fits = manifest.fits_samples
    if not fits.along:
        return ""
    along = " or ".join({"batch": "the batches", "order": "the run order"}[a] for a in fits.along)
    settings = (
        "you run it with " + " or ".join(_as_typed(name, value) for value in values)
        for name, values in fits.unless.items()
    )
    exceptions = ["that biology is named in `--design`"] * fits.protects_design + [
        " and ".join(settings)
    ]
    unless = ", or ".join(filter(None, exceptions))
    return f"**It can erase biology** that follows {along}{f', unless {unless}' if unless else ''}."


def _as_typed(name: str, value: object) -> str:
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return f"`--{flag}`" if value else f"`--no-{flag}`"
    return f"`--{flag} {value}`"


def _option(parameter: Parameter) -> list[str]:
    default = parameter.default
    if parameter.type == "boolean":
        shown = f"on; `--no-{parameter.flag[2:]}` turns it off" if default else "off"
        return [f"`{parameter.flag}`", "", shown, parameter.description]
    values = f"a {parameter.column_of} column" if parameter.column_of else parameter.allowed
    shown = "required" if parameter.required else "" if is_unset(default) else str(default)
    return [f"`{parameter.flag}`", values, shown, parameter.description]


def _index(manifests: Sequence[Manifest]) -> list[str]:
    parts = [
        "# Methods",
        "[Which method, and when](../which-method.md) helps you choose, and "
        "[Validation](validation.md) says what each was checked against. A pooled QC (quality "
        "control) is a mix of the study's samples that is injected throughout the run. Options and "
        "sample tables call it `pool`. The design is the set of sample columns, such as the "
        "treatment group, that you name with `--design`.",
    ]
    for category, title in CATEGORIES.items():
        members = [manifest for manifest in manifests if manifest.category == category]
        rows = [[_link(member), member.summary, needs_in_words(member)] for member in members]
        parts += [f"## {title}", _table(["Method", "What it does", "Needs"], rows)] if rows else []
    return parts


def _validation(manifests: Sequence[Manifest]) -> list[str]:
    rows = [[_link(manifest), manifest.docs.get("checked", "")] for manifest in manifests]
    return [
        "# Validation",
        "What each method was checked against, and how closely it agrees. `make test` repeats the "
        "comparisons with R from numbers stored in `tests/oracles`, beside the scripts that made "
        "them. Those on [public studies](../data.md) run where that data is present. Every "
        "method also passes the [conformance suite](../plugins.md#checks).",
        _HELD_OUT,
        _table(["Method", "Checked against"], rows),
    ]


def _link(manifest: Manifest) -> str:
    return f"[`{manifest.id}`]({manifest.id}.md)"


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([" ".join(cell.split()).replace("|", "\\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def own_methods() -> list[Manifest]:
    return [each for each in installed().methods.values() if each.origin.package == "peaknorm"]


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in pages(own_methods()).items():
        (folder / name).write_text(text, "utf-8")
