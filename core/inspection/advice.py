"""The method-selection flowchart, answered for one study."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from peaknorm.engine.needs import obstacle
from peaknorm.inspection.confounding import Confounding
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.manifest import Manifest, effects_suited
from peaknorm.manifests.registry import installed
from peaknorm.messages import counted

CURVE_QCS = 4
"""With fewer QCs than this, a batch's drift cannot be traced from them."""
_WIDESPREAD = 0.1  # of the features
_DILUTION, _HIDDEN = 0.1, 0.3
_EFFECTS = {"drift": "drift", "batch": "batch effect"}
# Scripts compare the answers in the JSON, so these are worded only where they are shown.
_SHOWN = {
    "the pools": "the pooled QCs",
    "yes, but not of one material": "yes, but from different pools",
}


@dataclass(frozen=True)
class Step:
    question: str
    answer: str
    reason: str
    methods: tuple[str, ...] = ()


@dataclass(frozen=True)
class Signs:
    """What the table shows."""

    effects: Mapping[str, float]  # the share of features in each class
    qcs_by_batch: Sequence[int]
    confounding: Sequence[Confounding]
    dilution: float  # SD of the samples' overall ln level, inside batches
    hidden: float | None  # share of the QCs' unexplained variance in one shared factor
    tested: Sequence[str] = ("drift", "batch")  # the effects that could be looked for

    @property
    def drifting(self) -> float:
        return self.effects["monotone"] + self.effects["mixed"]

    @property
    def affected(self) -> float:
        return self.drifting + self.effects["block"]


@dataclass(frozen=True)
class Advice:
    start: Step
    steps: tuple[Step, ...]


def answer_in_words(answer: str) -> str:
    """A step's answer, to start a sentence with."""
    words = _SHOWN.get(answer, answer)
    return words[0].upper() + words[1:]


def untested(tested: Sequence[str]) -> str:
    """What could not be looked for, and so must not be called absent."""
    if "drift" in tested:
        return ""
    if tested:
        return (
            "Drift could not be tested, since the injection order is not known. Name its column "
            "with --order."
        )
    return (
        "Drift and batch effects could not be tested. The tests need an injection order or "
        "batches, and at least six values of a feature. Name the columns with --order and --batch."
    )


def advise(survey: Survey, signs: Signs) -> Advice:
    chart = _Flowchart(survey, signs)
    pools, standards, batches = chart.pools(), chart.standards(), chart.batches()
    scale, hidden = chart.scale(), chart.hidden()
    question = "Where to start"
    panel = survey.roles.standards.mean() >= _WIDESPREAD
    if standards.methods and panel:
        reason = "The internal standards are at least a tenth of the features, so use them first."
        start = Step(question, "internal standards", reason, standards.methods)
    elif pools.answer == "yes" and signs.affected >= _WIDESPREAD:
        reason = "There are enough QCs, and drift or batch effects for them to correct."
        start = Step(question, "the pools", reason, pools.methods)
    elif batches.methods and signs.affected >= _WIDESPREAD:
        reason = "The batches are known and differ, and QCs are absent, few or unsuitable."
        start = Step(question, "the batches", reason, batches.methods)
    elif hidden.answer == "yes" and hidden.methods:
        start = Step(question, "hidden factors", hidden.reason, hidden.methods)
    else:
        looked_for = " or ".join(_EFFECTS[name] for name in signs.tested)
        sentences = (
            looked_for
            and f"No {looked_for} was found that this design lets a method remove safely.",
            untested(signs.tested),
            "Only scale each sample by one factor, or correct nothing, and interpret with caution.",
        )
        reason = " ".join(filter(None, sentences))
        start = Step(question, "a conservative method", reason, chart.for_dilution())
    return Advice(start, (pools, standards, batches, scale, hidden, chart.purpose()))


class _Flowchart:
    def __init__(self, survey: Survey, signs: Signs) -> None:
        self.roles, self.signs = survey.roles, signs
        self.qcs_differ_by_batch = survey.qc_materials.differ_by_batch
        self.confirmatory = survey.settings.get("confirmatory", False)
        usable = [
            m for m in installed().methods.values() if not obstacle(m, survey.study, self.roles)
        ]
        # Those that have earned a place in auto or at the head of a chain are named first.
        self.usable = sorted(
            usable,
            key=lambda m: (
                m.selection.auto != "default",
                not m.selection.auto,
                not m.selection.leads,
            ),
        )

    def _methods(self, wanted: Callable[[Manifest], bool]) -> tuple[str, ...]:
        return tuple(
            method.id
            for method in self.usable
            if wanted(method) and (self.confirmatory or not _requires(method, "design"))
        )

    def _spares(self, manifest: Manifest) -> bool:
        """Whether it can be run so that it keeps whatever follows the batches or the order."""
        fits = manifest.fits_samples
        at_risk = [
            c for c in self.signs.confounding if c.level != "none" and c.source in fits.along
        ]
        designable = all(c.level != "full" or c.source != "batch" for c in at_risk)
        return not at_risk or bool(fits.unless) or (fits.protects_design and designable)

    def for_dilution(self) -> tuple[str, ...]:
        return self._methods(
            lambda m: m.category == "per-sample" and "loading" in effects_suited(m)
        )

    def pools(self) -> Step:
        question, counts = "Are there pooled QCs across the run?", self.signs.qcs_by_batch
        if not any(counts):
            return Step(question, "no", "No injection is marked as a pooled QC.")
        if self.qcs_differ_by_batch:
            reason = "Each batch seems to have its own pool, so the QCs cannot align the batches."
            linking = self._methods(
                lambda m: m.category == "pools" and {"replicates", "batch"} <= set(m.needs)
            )
            return Step(question, "yes, but not of one material", reason, linking)
        effect = "mixed" if self.signs.drifting >= _WIDESPREAD else "block"
        thin = sum(count < CURVE_QCS for count in counts)
        if 2 * thin > len(counts) or "order" not in self.roles.found:
            why = (
                f"There are fewer than {CURVE_QCS} QCs in {thin} of {counted(len(counts), 'batch')}"
                if 2 * thin > len(counts)
                else "The injection order is not known"
            )
            levels = self._methods(
                lambda m: (
                    m.category == "pools"
                    and ("mixed" not in effects_suited(m) or not _requires(m, "qc"))
                )
            )
            reason = f"{why}, so the QCs can give a batch's level, but no drift curve."
            return Step(question, "few", reason, levels)
        each = f", with at least {min(counts)} in every batch" if len(counts) > 1 else ""
        reason = (
            f"There are {counted(sum(counts), 'QC')}{each}. They have no biological variation, so "
            "a correction that is fitted to them is unlikely to erase any."
        )
        methods = self._methods(
            lambda m: m.category == "pools" and effect in effects_suited(m) and self._spares(m)
        )
        return Step(question, "yes", reason, methods)

    def standards(self) -> Step:
        question, number = "Are there internal standards?", int(self.roles.standards.sum())
        if not number:
            return Step(
                question,
                "no",
                "No feature is marked as one. If there are some, name them with --standards.",
            )
        reason = (
            f"The study has {counted(number, 'internal standard')} for "
            f"{counted(len(self.roles.standards) - number, 'other feature')}. Prefer internal "
            "standards for the compounds and classes that they resemble."
        )
        return Step(
            question, "yes", reason, self._methods(lambda m: m.category == "internal-standard")
        )

    def batches(self) -> Step:
        question, number = "Are the batches known?", len(self.signs.qcs_by_batch)
        if number < 2:
            reason = "There is only one batch, or no batch column. You can name one with --batch."
            return Step(question, "no", reason)
        levels = {item.level for item in self.signs.confounding if item.source == "batch"}
        if "full" in levels:
            reason = (
                "The batches are fully confounded with the groups, so aligning them on the "
                "samples would erase the biology."
            )
            return Step(question, "yes, but confounded", reason)
        methods = self._methods(
            lambda m: (
                (m.category == "batch" or m.selection.auto == "default")
                and "block" in effects_suited(m)
                and ("partial" not in levels or "design" in m.needs)
            )
        )
        care = (
            "The groups are spread unevenly over them, so protect the groups with --design."
            if "partial" in levels
            else "Aligning them assumes that each holds a similar mix of samples."
        )
        return Step(question, "yes", f"There are {number} batches. {care}", methods)

    def scale(self) -> Step:
        question, signs = "Is the problem overall scale, or feature by feature?", self.signs
        overall, specific = signs.dilution > _DILUTION, signs.affected >= _WIDESPREAD
        answer = [["neither", "feature by feature"], ["overall scale", "both"]][overall][specific]
        if not specific and "drift" not in signs.tested:
            answer = "overall scale, and perhaps both" if overall else "unknown"
        reason = f"The overall level of the samples varies by {signs.dilution:.0%} within batches"
        if signs.tested:
            verbs = {"drift": "drift", "batch": "jump between batches"}
            moving = " or ".join(verbs[name] for name in signs.tested)
            reason += f", and {signs.affected:.0%} of the features {moving}"
        reason = f"{reason}. {untested(signs.tested)}".strip()
        if specific:
            reason += " Such features each need a correction of their own."
        if overall:
            reason += (
                " Scaling each sample by one factor removes differences in dilution, provided "
                "that most features do not change."
            )
        return Step(question, answer, reason, self.for_dilution() if overall else ())

    def hidden(self) -> Step:
        question, share = "Is there strong hidden variation?", self.signs.hidden
        methods = self._methods(lambda m: "hidden" in effects_suited(m))
        if share is None:
            reason = "There are too few QCs or features to tell hidden variation from biology."
            return Step(question, "unknown", reason, methods if self.roles.controls.any() else ())
        reason = (
            "Apart from drift, batch and overall level, one factor that the features share "
            f"explains {share:.0%} of the QCs' variance, beyond what chance would explain."
        )
        strong = share > _HIDDEN
        return Step(question, "yes" if strong else "no", reason, methods if strong else ())

    def purpose(self) -> Step:
        question = "Is the study exploratory or confirmatory?"
        if not self.confirmatory:
            reason = (
                "Methods that must be told the groups can overfit them, so they are not advised. "
                "If the study tests a planned comparison, give --confirmatory."
            )
            return Step(question, "taken as exploratory", reason)
        reason = "Methods that model the groups may be justified. They need --design."
        return Step(
            question, "confirmatory", reason, self._methods(lambda m: _requires(m, "design"))
        )


def _requires(manifest: Manifest, role: str) -> bool:
    return role in manifest.needs and manifest.needs[role].binds(manifest.settings({}))
