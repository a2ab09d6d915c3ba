"""A methods paragraph for a paper, from the provenance and from what was measured."""

from collections.abc import Mapping
from typing import Any

from peaknorm.evaluation import table_checks
from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.evaluation.leakage import FITTED, INDEPENDENT
from peaknorm.evaluation.metrics import shown
from peaknorm.messages import counted, listed
from peaknorm.numerics.safeguards import FOLD_CHANGE
from peaknorm.numerics.summaries import count
from peaknorm.report.document import Block, Paragraph
from peaknorm.trials import judging
from peaknorm.version import __version__

_DE_LIVERA = ("10.1021/ac502439y", "De Livera et al. 2015, Analytical Chemistry 87, 3606-3615.")
_NOREVA = ("10.1093/nar/gkx449", "Li et al. 2017, Nucleic Acids Research 45, W162-W170.")


class References:
    """The works that a paragraph cites, numbered as they come."""

    def __init__(self) -> None:
        self._texts: dict[str, str] = {}

    def cite(self, *works: tuple[str, str]) -> str:
        for doi, text in works:
            self._texts.setdefault(doi, text)
        numbers = [str([*self._texts].index(doi) + 1) for doi, _ in works]
        return f" [{', '.join(numbers)}]" if works else ""

    def step(self, step: Mapping[str, Any]) -> str:
        """A step of the provenance: its name, its citations and its settings."""
        cited = self.cite(*((work["doi"], work.get("text", "")) for work in step["citations"]))
        return f"{step.get('name', step['method'])}{cited}{_settings(step)}"

    def notes(self) -> list[Paragraph]:
        return [
            Paragraph(f"[{number}] {text} doi:{doi}".replace("  ", " "), "note")
            for number, (doi, text) in enumerate(self._texts.items(), 1)
        ]


def methods(evaluation: Evaluation) -> list[Block]:
    references = References()
    steps = [references.step(step) for step in evaluation.leakage.steps]
    sentences = [_table(evaluation)]
    if steps:
        version = evaluation.leakage.steps[-1].get("environment", {}).get("peaknorm", __version__)
        sentences.append(f"It was processed in peaknorm {version} by {', then by '.join(steps)}.")
    elif evaluation.leakage.recorded:
        sentences.append("No correction was applied.")
    else:
        sentences.append("It was corrected by [name the method: no record came with the table].")
    checks = f"PCA and relative log abundance plots{references.cite(_DE_LIVERA)}"
    if "auc" in evaluation.metrics.index:
        checks += f", and by criteria adapted from NOREVA{references.cite(_NOREVA)}"
    tool = "" if steps else f" in peaknorm {__version__}"
    sentences += [f"The result was assessed{tool} by {checks}.", *_results(evaluation)]
    return [Paragraph(" ".join(sentences), "quote"), *references.notes()]


def _table(evaluation: Evaluation) -> str:
    pair = evaluation.pair
    roles = pair.roles
    kinds = {
        "study sample": roles.samples,
        "pooled QC": roles.pools | pair.failed_pools,
        "blank": roles.blanks,
    }
    parts = [counted(int(mask.sum()), kind) for kind, mask in kinds.items() if mask.any()]
    number = len(pair.without_blanks.batch_names)
    batches = f" in {number} batches" if number > 1 else ""
    return (
        f"The evaluated peak table held {counted(len(pair.rows), 'feature')} and "
        f"{counted(len(pair.places), 'injection')} ({', '.join(parts)}){batches}."
    )


def _settings(step: Mapping[str, Any]) -> str:
    # Where the method chose a setting from the data, its choice is what a reader needs.
    chosen = step.get("findings", {})
    values = {name: chosen.get(name, value) for name, value in step["parameters"].items()}
    values = {name: value for name, value in values.items() if value is not None}
    if design := step.get("options", {}).get("design"):
        values["design"] = design
    parts = [f"{name.replace('_', ' ')} = {_value(value)}" for name, value in values.items()]
    if step["package"] != "peaknorm":
        parts.insert(0, f"{step['package']} {step['version']}")
    if "model_sha256" in step:
        parts.append("from a saved model")
    return f" ({'; '.join(parts)})" if parts else ""


def _value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.4g}"
    return listed(value, 12) if isinstance(value, list) else str(value)


def _results(evaluation: Evaluation) -> list[str]:
    def change(name: str) -> str:
        before, after = (shown(name, value) for value in evaluation.figures(name))
        return f"was {before} before and {after} after correction"

    tested = (one for one in evaluation.biology.comparisons if count(one.tests[1].p))
    sentences = [f"{one.method} {one.widening}".strip() for one in tested if one.method]
    for name, subject in [*table_checks.noise_evidence(evaluation).items()][:1]:
        over = "As a root mean square" if name == "fold_change_error" else "As a median"
        sentences.append(f"{over} over features, {subject} {change(name)}.")
    basis = evaluation.metrics["basis"].get("pool_rsd", INDEPENDENT)
    if basis != INDEPENDENT:
        fitted = "was" if basis == FITTED else "may have been"
        sentences.append(
            f"The median RSD of the pooled QCs, to which the correction {fitted} fitted, "
            f"{change('pool_rsd')}."
        )
    if evaluation.trials:
        shares = judging.recoveries_text(evaluation.trials.standing.recoveries)
        sentences.append(
            f"Of a {FOLD_CHANGE}-fold change planted in a tenth of the features, the correction "
            f"kept {shares}."
        )
    elif "spread_kept" in (kept := table_checks.kept(evaluation)):
        share = shown("spread_kept", kept["spread_kept"])
        sentences.append(
            "In the median feature, differences between neighbouring samples kept an estimated "
            f"{share} of their size."
        )
    return sentences
