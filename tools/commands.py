"""What each command takes and gives, for the generators of Galaxy tools and KNIME nodes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.parameters import (
    Parameter,
    apply_options,
    command_options,
    read_options,
    shared_options,
    simulation_options,
    write_options,
)
from peaknorm.tools.wording import needs_in_words


@dataclass(frozen=True)
class Input:
    """A `study` is W4M tables; an `export` is a file of any supported format."""

    name: str
    kind: Literal["study", "export", "table", "provenance", "model", "recipe"]
    title: str
    description: str = ""
    flag: str = ""  # none for an argument; an input with a flag is optional


@dataclass(frozen=True)
class Output:
    """A study goes to the folder that -o names. Any other goes where its `flag` says."""

    name: str
    kind: Literal["study", "table", "model", "recipe", "verdict", "pdf", "html", "text", "json"]
    title: str
    file: str = ""
    flag: str = ""
    on_request: bool = False


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]  # what follows `peaknorm`
    name: str
    summary: str
    description: str  # Markdown
    inputs: tuple[Input, ...]
    outputs: tuple[Output, ...]
    parameters: tuple[Parameter, ...] = ()  # its own
    options: tuple[Parameter, ...] = ()  # those of schemas/options.yaml that it makes use of
    example: Mapping[str, Any] = field(default_factory=dict)  # for the bundled study
    manifest: Manifest | None = None

    @property
    def id(self) -> str:
        """Permanent. A method's starts with run_, so that no plugin can take a command's."""
        return "_".join(self.words).replace("-", "_")


_STUDY = Input("study", "study", "Study")
_NORMALIZED = Output("study", "study", "The normalized study")
_GROUPS = {"design": ["class"]}


def commands(manifests: Iterable[Manifest]) -> list[Command]:
    """The commands that work on tables, in the order of their use, and then every method."""
    methods = list(map(method_command, manifests))
    ids = ", ".join(f"`{method.words[-1]}`" for method in methods)
    return [
        *(_convert(), _inspect(), _auto(ids), _compare(ids), _evaluate()),
        *(_recipe(), _apply(), _sequence(), _simulate()),
        *methods,
    ]


def method_command(manifest: Manifest) -> Command:
    docs = manifest.docs
    paragraphs = [
        docs.get("description", manifest.summary),
        f"**Needs** {needs_in_words(manifest)}.",
        f"**Use it when** {docs['use_when']}" if "use_when" in docs else "",
        f"**Avoid it when** {docs['avoid_when']}" if "avoid_when" in docs else "",
    ]
    outputs = [_NORMALIZED, *(_extra_table(item.name, item.title) for item in manifest.outputs)]
    if manifest.freezable:
        title = "What was learned, to normalize later samples with"
        outputs.append(Output("model", "model", title, "model.json", "--save-model", True))
    return Command(
        ("run", manifest.id),
        manifest.name,
        manifest.summary,
        "\n\n".join(filter(None, paragraphs)),
        inputs=(_STUDY,),
        outputs=tuple(outputs),
        parameters=manifest.parameters,
        options=manifest.options,
        example=manifest.example,
        manifest=manifest,
    )


def _extra_table(name: str, title: str) -> Output:
    return Output(name, "table", title, f"{name}.tsv", f"--out-{name.replace('_', '-')}")


def _verdict_and_reports(prefix: str) -> tuple[Output, ...]:
    verdict = "Its level (good, caution or bad), headline, reasons and warnings, as JSON"
    return (
        Output("verdict", "verdict", verdict, "verdict.json", "--out-verdict"),
        Output("report", "pdf", "The verdict and the figures", "report.pdf", f"{prefix}pdf"),
        Output(
            "html_report", "html", "The report as a web page", "report.html", f"{prefix}html", True
        ),
    )


def _convert() -> Command:
    return Command(
        ("convert",),
        "Convert",
        "Read a peak picker's export, a workbook or a plain table as W4M tables.",
        "The format is recognised by content: MZmine, MS-DIAL, XCMS, Progenesis QI, Compound "
        "Discoverer, Skyline, El-MAVEN, OpenMS, SERRF, mzTab-M, mwTab, MetaboLights, or a plain "
        "table either way up. What was detected is reported; read that before you go on.",
        inputs=(
            Input("export", "export", "Peak table", "One file, as your software wrote it."),
            Input(
                "samples",
                "export",
                "Sample table",
                "If it is a separate file: a row for each injection, with its type and batch.",
                "--samples",
            ),
            Input(
                "features",
                "export",
                "Feature table",
                "If it is a separate file: a row for each feature.",
                "--features",
            ),
        ),
        outputs=(Output("study", "study", "The study"),),
        options=(*read_options(), *write_options()),
    )


def _inspect() -> Command:
    return Command(
        ("inspect",),
        "Inspect",
        "Show what was read, what is wrong with the design, and which methods suit it.",
        "Choose the biological design columns, to have the groups checked against batch and run "
        "order. Nothing is changed.",
        inputs=(_STUDY,),
        outputs=(
            Output(
                "findings",
                "text",
                "The study, its problems, and advice",
                "findings.txt",
                "--out-text",
            ),
            Output(
                "details",
                "json",
                "The findings as JSON, with each feature's effect",
                "details.json",
                "--out-json",
                on_request=True,
            ),
        ),
        parameters=command_options("inspect"),
        options=shared_options(),
        example=_GROUPS,
    )


def _auto(method_ids: str) -> Command:
    return Command(
        ("auto",),
        "Auto",
        "Choose a method for this study, normalize it, and report.",
        "A short list of methods is tried, and judged on injections that were hidden from them. "
        "Choose the biological design columns, so that a method that harms them can be seen. The "
        f"recipe repeats the choice on this study or another.\n\nThe methods' ids: {method_ids}.",
        inputs=(_STUDY,),
        outputs=(
            _NORMALIZED,
            _extra_table("ranking", "The methods that were tried, best first"),
            Output("recipe", "recipe", "What was chosen", "recipe.yaml", "--out-recipe"),
            *_verdict_and_reports("--out-report-"),
        ),
        parameters=command_options("auto"),
        options=shared_options(),
        example=_GROUPS,
    )


def _compare(method_ids: str) -> Command:
    return Command(
        ("compare",),
        "Compare",
        "Rank methods by the noise that they remove and the biology that they keep.",
        "Each method is judged on injections that were hidden from it, beside the uncorrected "
        f"study. Trying them all can take long.\n\nThe methods' ids: {method_ids}.",
        inputs=(_STUDY,),
        outputs=(
            _extra_table("ranking", "The methods, best first"),
            _extra_table("findings", "How far each finding depends on the method"),
            *_verdict_and_reports("--out-report-"),
        ),
        parameters=command_options("compare"),
        options=shared_options(),
        example={"candidates": ["pqn", "qc-loess+pqn"], **_GROUPS},
    )


def _evaluate() -> Command:
    titles = {
        "metrics": "Each figure, before and after",
        "feature_noise": "Each feature's noise, before and after",
        "feature_tests": "Each feature's test of the design, before and after",
        "sample_scores": "Each injection's principal component scores",
    }
    return Command(
        ("evaluate",),
        "Evaluate",
        "Show how much noise a correction removed, and how much biology it kept.",
        "The three tables are those of the study **before** correction. The corrected matrix may "
        "come from peaknorm or from any other tool. Choose the biological design columns, or "
        "nothing can be said about the biology.",
        inputs=(
            Input("study", "study", "Uncorrected study", "The dataMatrix before correction."),
            Input("after", "table", "Corrected study", "The dataMatrix after correction."),
            Input(
                "after_provenance",
                "provenance",
                "Provenance of the corrected study",
                "It says what the correction was fitted on, which cannot count as evidence.",
                "--after-provenance",
            ),
            Input(
                "second_platform",
                "table",
                "Data matrix from a second platform",
                "The same samples and compounds, under the same ids, from another instrument.",
                "--second-platform",
            ),
        ),
        outputs=(
            *(_extra_table(*table) for table in titles.items()),
            *_verdict_and_reports("--out-"),
        ),
        parameters=command_options("evaluate"),
        options=shared_options(),
        example=_GROUPS,
    )


def _sequence() -> Command:
    return Command(
        ("sequence",),
        "Plan a run order",
        "Plan a randomized, balanced run order, with pools, blanks and replicates.",
        "Once the run is measured, the result serves as its sample table.",
        inputs=(
            Input(
                "sampleMetadata",
                "table",
                "Sample list",
                "A header, and a row for each sample. The first column holds the ids.",
            ),
        ),
        outputs=(_extra_table("sequence", "The injections, in the order to run them"),),
        parameters=command_options("sequence"),
        example={"batch_size": 40, **_GROUPS},
    )


def _recipe() -> Command:
    return Command(
        ("recipe",),
        "Run a recipe",
        "Run several methods in order, as listed in a recipe.",
        "A recipe is the YAML file that Auto writes, or one of your own. Columns that you choose "
        "here override those in its `options`.\n\n"
        "    format_version: 1\n"
        "    steps:\n"
        "      - method: qc-loess\n"
        "        parameters: {span: 0.75}\n"
        "      - method: pqn",
        inputs=(Input("recipe", "recipe", "Recipe", "The methods and their settings."), _STUDY),
        outputs=(_NORMALIZED,),
        options=shared_options(),
    )


def _apply() -> Command:
    return Command(
        ("apply",),
        "Apply a model",
        "Normalize later samples with a saved model.",
        "The results of the study that the model was fitted on stay as they are. Features are "
        "matched by id. Columns are named as at the fit, unless you choose them here.",
        inputs=(Input("model", "model", "Model", "Saved by one of the methods."), _STUDY),
        outputs=(_NORMALIZED,),
        options=apply_options(),
    )


def _simulate() -> Command:
    return Command(
        ("simulate",),
        "Simulate",
        "Make a study whose truth is known.",
        "With the default settings it is the example study, on which every method can be tried. "
        "The feature table gives each feature's kind of effect and its true fold change.",
        inputs=(),
        outputs=(
            Output("study", "study", "The simulated study"),
            _extra_table("truth", "What a perfect instrument would have measured"),
            _extra_table("technical", "Each injection's loading and hidden factors"),
        ),
        parameters=simulation_options(),
    )
