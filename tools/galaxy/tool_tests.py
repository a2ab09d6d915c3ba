"""The tests inside each tool: its example on the bundled study, and a refusal."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from peaknorm.manifests import Manifest, is_unset
from peaknorm.tools.commands import Command
from peaknorm.tools.galaxy import datasets, form
from peaknorm.tools.galaxy.datasets import LOG
from peaknorm.tools.galaxy.example_data import header, rows
from peaknorm.tools.galaxy.markup import Element, element

_STUDY = {name: f"{name}.tsv" for name in ("dataMatrix", *form.TABLES.values())}
_TYPES = {"tsv": "tabular", "csv": "csv", "json": "json", "yaml": "yaml"}
_PDF = [element("has_size", min="20k")]
_VERDICT = [element("has_text_matching", expression='"level": "(good|caution|bad)"')]
_ABSENT = "Factor Value[µg] #1 $(pwd)"


@dataclass(frozen=True)
class Case:
    files: Mapping[str, str]
    values: Mapping[str, Any] = field(default_factory=dict)
    outputs: Mapping[str, list[Element]] = field(default_factory=dict)
    refusal: str = ""
    blocks: tuple[Mapping[str, str], ...] = ()  # the files of each block of a repeat


def tests(command: Command) -> list[Element]:
    own = _CASES.get(command.id, _example)
    cases = _method(command, command.manifest) if command.manifest else own(command)
    return [_test(command, case) for case in cases]


def _test(command: Command, case: Case) -> Element:
    fields = defaultdict(list)
    for section, name, value in form.filled(command, case.values):
        value = ",".join(value) if isinstance(value, list) else value
        if value is not None:
            fields[section].append(element("param", name=name, value=value))
    for output in command.outputs:
        if output.on_request and f"{output.name}_out" in case.outputs:
            fields[""].append(element("param", name=datasets.field_name(output.flag), value=True))
    inputs = [
        *_uploads(case.files),
        *(element("repeat", *_uploads(own), name=command.inputs[0].name) for own in case.blocks),
        *fields.pop("", ()),
        *(element("section", *params, name=name) for name, params in fields.items()),
    ]
    if case.refusal:
        said = element("assert_stderr", _has(case.refusal))
        return element("test", *inputs, said, expect_failure=True, expect_exit_code=2)
    made = [
        item for item in datasets.given(command) if item.name in case.outputs or not item.condition
    ]
    outputs = (
        element("output", element("assert_contents", *checks), name=name)
        for name, checks in case.outputs.items()
    )
    return element("test", *inputs, *outputs, expect_num_outputs=len(made) + 1)


def _uploads(files: Mapping[str, str]) -> list[Element]:
    return [
        element("param", name=name, value=file, ftype=_TYPES[file.rpartition(".")[2]])
        for name, file in files.items()
    ]


def _has(text: str) -> Element:
    return element("has_text", text=text)


def _matches(expression: str) -> Element:
    return element("has_text_matching", expression=expression)


def _shape(table: str, added: int = 0, all_rows: bool = True) -> list[Element]:
    """As many rows and columns as that table of the bundled study."""
    size = len(rows(table))
    lines = {"n": size} if all_rows else {"min": 2, "max": size}
    return [
        element("has_n_lines", **lines),
        element("has_n_columns", n=len(rows(table)[0]) + added),
    ]


def _normalized(*methods: str, all_rows: bool = True) -> dict[str, list[Element]]:
    statuses = [f"status_{method.replace('-', '_')}" for method in methods]
    return {
        "dataMatrix_out": _shape("dataMatrix", all_rows=all_rows),
        "sampleMetadata_out": _shape("sampleMetadata"),
        "variableMetadata_out": [
            *_shape("variableMetadata", len(methods), all_rows),
            *map(_has, statuses),
        ],
        "provenance_out": [_has(f'"method": "{method}"') for method in methods],
        LOG: [_has(f"{len(rows('dataMatrix')) - 1} features")],
    }


def _absent_column(case: Case) -> Case:
    """The name must come back in the message to the letter."""
    values = {**case.values, "type_column": _ABSENT}
    return replace(case, values=values, outputs={}, refusal=f"no column '{_ABSENT}'")


def _picked(command: Command) -> dict[str, Any]:
    """The example, with its columns picked from the header as a user would."""
    values = dict(command.example)
    for item in (*command.parameters, *command.options):
        if not item.column_of or is_unset(values.get(item.name)):
            continue
        names, value = header(item.column_of), values[item.name]
        several = value if isinstance(value, list) else [value]
        if all(one in names for one in several):
            numbers = [names.index(one) + 1 for one in several]
            values[item.name] = numbers if isinstance(value, list) else numbers[0]
    return values


def _method(command: Command, manifest: Manifest) -> list[Case]:
    drops = manifest.drops_features or manifest.example.get("drop_standards")
    outputs = _normalized(manifest.id, all_rows=not drops)
    size = len(rows("sampleMetadata"))
    if manifest.drops_injections or manifest.combines_injections:
        outputs["dataMatrix_out"][1] = element("has_n_columns", min=2, max=size)
        outputs["sampleMetadata_out"] = [element("has_n_lines", min=2, max=size)]
    if manifest.changes_units:
        outputs["variableMetadata_out"][1] = _has("\tunit")
    for item in manifest.parameters:
        value = manifest.example.get(item.name)
        if not is_unset(value) and item.type != "array" and not item.column_of:
            outputs["provenance_out"].append(
                _has(f'"{item.name}": {json.dumps(item.check(value))}')
            )
    for table in manifest.outputs:
        if table.rows == "samples":
            outputs[f"{table.name}_out"] = [
                _matches(rf"\n{re.escape(rows('sampleMetadata')[3][0])}\t")
            ]
    if manifest.freezable:
        outputs["model_out"] = [_has('"format": "peaknorm-model"'), _has(f'"{manifest.id}"')]
    case = Case(_STUDY, _picked(command), outputs)
    return [case, _absent_column(case)]


def _example(command: Command) -> list[Case]:
    """For a command with no cases of its own below: its example must give every dataset."""
    made = (item.name for item in datasets.given(command) if not item.condition)
    case = Case(_STUDY, _picked(command), {name: [element("has_size", min=1)] for name in made})
    return [case, _absent_column(case)]


def _convert(command: Command) -> list[Case]:
    files = {"export": "samples-in-rows.csv", "samples": _STUDY["sampleMetadata"]}
    first = element("has_line", line="\t".join(rows("dataMatrix")[1]))
    tables = {
        "dataMatrix_out": [*_shape("dataMatrix"), first],
        "sampleMetadata_out": _shape("sampleMetadata"),
        "variableMetadata_out": _shape("variableMetadata")[:1],
    }
    workbook = {"workbook_out": [element("has_archive_member", path="xl/workbook.xml")]}
    return [
        Case(files, {}, tables),
        Case(files, {"output_format": "xlsx"}, workbook),
        Case(files, {"file_format": "abacus"}, refusal="abacus"),
    ]


def _merge(command: Command) -> list[Case]:
    """Three W4M tables and a plain table give back the study. Then it serves as two assays."""
    later = {"dataMatrix": "later-batches.csv", "sampleMetadata": _STUDY["sampleMetadata"]}
    batches = ({**_STUDY, "dataMatrix": "first-batch.tsv"}, later)
    first = element("has_line", line="\t".join(rows("dataMatrix")[1]))
    whole = {
        "dataMatrix_out": [*_shape("dataMatrix"), first],
        "sampleMetadata_out": _shape("sampleMetadata"),
        "unmatched_out": [element("has_n_lines", n=1)],
        "provenance_out": [_has('"kind": "batches"')],
    }
    stacked = {
        "dataMatrix_out": [element("has_n_lines", n=2 * len(rows("dataMatrix")) - 1)],
        "variableMetadata_out": [_matches(r"\nneg_M01\tneg\t")],
    }
    twice = (_STUDY, _STUDY)
    return [
        Case({}, {}, whole, blocks=batches),
        Case({}, {"kind": "assays", "names": ["pos", "neg"]}, stacked, blocks=twice),
        Case({}, refusal="--kind", blocks=twice),
    ]


def _inspect(command: Command) -> list[Case]:
    outputs = {"findings_out": [_has("27 pooled QCs")], "details_out": [_has('"M01"')]}
    case = Case(_STUDY, _picked(command), outputs)
    return [case, _absent_column(case)]


def _auto(command: Command) -> list[Case]:
    outputs = {
        "dataMatrix_out": _shape("dataMatrix"),
        "ranking_out": [element("has_n_lines", min=4)],
        "recipe_out": [_has("- method: ")],
        "verdict_out": _VERDICT,
        "report_out": _PDF,
    }
    case = Case(_STUDY, _picked(command), outputs)
    return [case, _absent_column(case)]


def _process(command: Command) -> list[Case]:
    outputs = {
        "dataMatrix_out": [element("has_n_lines", min=2, max=len(rows("dataMatrix")))],
        "feature_quality_out": [element("has_n_lines", n=len(rows("variableMetadata")))],
        "injection_quality_out": [element("has_n_lines", n=len(rows("sampleMetadata")))],
        "recipe_out": [_has("- method: ")],
        "verdict_out": _VERDICT,
        "report_out": _PDF,
    }
    case = Case(_STUDY, _picked(command), outputs)
    return [case, _absent_column(case)]


def _compare(command: Command) -> list[Case]:
    outputs = {
        "ranking_out": list(map(_has, command.example["candidates"])),
        "verdict_out": _VERDICT,
        "report_out": _PDF,
    }
    case = Case(_STUDY, _picked(command), outputs)
    return [case, _absent_column(case)]


def _evaluate(command: Command) -> list[Case]:
    outputs = {
        "metrics_out": [_has("RSD")],
        "feature_noise_out": [_matches(r"\nM01\t")],
        "verdict_out": _VERDICT,
        "report_out": _PDF,
        "html_report_out": [_has("</html>")],
    }
    case = Case({**_STUDY, "after": "corrected.tsv"}, _picked(command), outputs)
    return [case, _absent_column(case)]


def _sequence(command: Command) -> list[Case]:
    files = {"sampleMetadata": "sample-list.tsv"}
    planned = [_matches(r"^sampleMetadata\t.*injectionOrder"), _has("\tpool\t"), _has("P001")]
    return [
        Case(files, {**command.example, "design": [2]}, {"sequence_out": planned}),
        Case(files, {"design": [_ABSENT]}, refusal=f"no column '{_ABSENT}'"),
    ]


def _recipe(command: Command) -> list[Case]:
    case = Case({"recipe": "recipe.yaml", **_STUDY}, {}, _normalized("qc-loess", "pqn"))
    return [case, _absent_column(case)]


def _apply(command: Command) -> list[Case]:
    outputs = _normalized("pqn")
    outputs["provenance_out"].append(_has("model_sha256"))
    case = Case({"model": "model.json", **_STUDY}, {}, outputs)
    return [case, _absent_column(case)]


def _simulate(command: Command) -> list[Case]:
    lines = [element("has_n_lines", n=31)]
    outputs = {"dataMatrix_out": lines, "truth_out": lines, "technical_out": [_has("loading")]}
    return [
        Case({}, {"n_features": 30}, outputs),
        Case({}, {"n_features": 100000, "n_batches": 1000}, refusal="cells"),
    ]


_CASES: dict[str, Callable[[Command], list[Case]]] = {
    "convert": _convert,
    "merge": _merge,
    "inspect": _inspect,
    "auto": _auto,
    "process": _process,
    "compare": _compare,
    "evaluate": _evaluate,
    "sequence": _sequence,
    "recipe": _recipe,
    "apply": _apply,
    "simulate": _simulate,
}
