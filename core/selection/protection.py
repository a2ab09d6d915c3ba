"""Decide how auto keeps biology that follows the batches or the run order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from peaknorm.engine.hazards import CAN_ERASE
from peaknorm.errors import InputError
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.manifest import Manifest
from peaknorm.messages import Messages, listed, quoted
from peaknorm.roles import columns, design
from peaknorm.roles.confounding import Layout, finding

Action = Literal["none", "design", "qcs", "batch-levels", "unsafe"]

_FEW_TERMS, _SAMPLES_PER_TERM = 12, 4  # where QCs offer another way
_MOST_TERMS = 110  # where they do not: about a hundred ids, and a few groups
_LEAST_QCS = 2  # in each batch


@dataclass(frozen=True)
class Plan:
    """What must be done to keep the biology.

    | `action` | Meaning |
    |---|---|
    | `none` | No column follows the run. `sentence` is empty |
    | `design` | `design` names every column that does, beside those that the user declared |
    | `qcs` | The correction must rest on QCs and standards alone |
    | `batch-levels` | Ids keep together and QCs cannot help: align the batches, with a caution |
    | `unsafe` | Nothing may be corrected. `sentence` gives the reason and the fix |

    To follow it, survey the study again with `{**given, **plan.options}`, try only the methods for
    which `settings_for` is not None, and run each with those settings.
    """

    action: Action
    sentence: str  # names the columns, and says what is done about them
    layouts: tuple[Layout, ...]  # of the columns that follow the run
    design: tuple[str, ...]  # may lack a declared column, if that is confounded with batch
    categorical: tuple[str, ...]
    qc_label: str = ""  # the one type of QC to rest on, if the others are another material
    qcs_differ_by_batch: bool = False  # then no method may align the batches on them alone

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(layout.name for layout in self.layouts)

    @property
    def options(self) -> dict[str, list[str] | None]:
        """The shared options that take the place of the user's."""
        terms = {"design": list(self.design) or None, "categorical": list(self.categorical) or None}
        return {**terms, "qc_label": [self.qc_label]} if self.qc_label else terms

    def settings_for(self, manifest: Manifest) -> dict[str, Any] | None:
        """The parameters with which a method keeps to the plan, or None if it cannot.

        They are empty where its defaults do.
        """
        if self.action == "unsafe":
            return None
        fits, along = manifest.fits_samples, _along_by_default(manifest)
        if self.action == "qcs":
            return fits.qc_settings if along else {}
        if self.qcs_differ_by_batch and _aligns_on_qcs(manifest, along):
            return None
        for layout in self.layouts:
            at_risk = along & layout.along
            if self.action == "batch-levels" and layout.variable.kind == "ids":
                at_risk -= {"batch"}
            elif fits.protects_design:
                continue
            if at_risk:
                return None
        return {}

    def objection(self, manifest: Manifest) -> str:
        """Why a method cannot keep to the plan, where `settings_for` is None."""
        if self.qcs_differ_by_batch and _aligns_on_qcs(manifest, _along_by_default(manifest)):
            return f"{manifest.id} aligns the batches on the QCs, but each batch has its own pool."
        return (
            f"{manifest.id} is fitted to the samples, and cannot protect biology that follows the "
            "run."
        )


def plan(survey: Survey) -> Plan:
    """Read the sample table as an analyst would before choosing a correction."""
    following = tuple(layout for layout in survey.layouts if layout.along)
    declared = Plan(
        "none",
        "",
        following,
        tuple(survey.columns.get("design") or ()),
        tuple(survey.columns.get("categorical") or ()),
        qcs_differ_by_batch=survey.qc_materials.differ_by_batch,
    )
    if design.confounded(survey.roles.design, survey.roles.batch):
        # Methods refuse such a design, also where only its columns together make up the batches.
        confounded = tuple(one for one in survey.layouts if one.variable.declared or one.along)
        declared = replace(declared, layouts=confounded, design=(), categorical=())
        following = confounded
    if not following:
        return declared
    lacking = _why_not_qcs(survey)
    added = [layout.variable for layout in following if not layout.variable.declared]
    if not any(layout.coincides_with_batch for layout in following):
        terms = sum(variable.terms for variable in added)
        few = terms <= np.clip(survey.samples.sum() // _SAMPLES_PER_TERM, 1, _FEW_TERMS)
        simple = few and all(variable.kind != "ids" for variable in added)
        if (simple or lacking) and (wider := _with_design(survey, declared, following)):
            subject = "it is" if len(following) == 1 else "they are"
            sentence = f"{finding(following)}, so {subject} protected as part of the design."
            return replace(wider, action="design", sentence=sentence)
    if not lacking:
        label = survey.qc_materials.main_label
        qcs = f"the QCs of type {quoted(label)}" if label else "QCs"
        sentence = (
            f"{finding(following)}, so the correction is fitted to {qcs} and standards alone."
        )
        return replace(declared, action="qcs", sentence=sentence, qc_label=label)
    return _without_qcs(survey, declared, lacking)


def without_exempted(warnings: Sequence[str], survey: Survey) -> list[str]:
    """A method knows nothing of --not-biology. The plan speaks for the other columns at risk."""
    return [text for text in warnings if not (survey.settings["not_biology"] and CAN_ERASE in text)]


def _along_by_default(manifest: Manifest) -> frozenset[str]:
    return manifest.fits_samples.along_with({p.name: p.default for p in manifest.parameters})


def _aligns_on_qcs(manifest: Manifest, along: frozenset[str]) -> bool:
    return manifest.category == "pools" and "batch" in manifest.needs and "batch" not in along


def _without_qcs(survey: Survey, declared: Plan, lacking: str) -> Plan:
    """Subjects are many, so a batch's level hardly depends on which of them it holds."""
    following = declared.layouts
    tied = [layout for layout in following if layout.coincides_with_batch]
    ids = [layout for layout in following if layout.variable.kind == "ids"]
    others = [layout for layout in following if layout.variable.kind != "ids"]
    batches = len(np.unique(survey.roles.batch[survey.samples]))
    if ids and not tied and batches > 1 and (wider := _with_design(survey, declared, others)):
        names = listed((quoted(layout.name) for layout in others), 4)
        also = f" The design protects {names}." if others else ""
        sentence = (
            f"{finding(ids)} and {lacking}, so the batches are aligned on their samples, which "
            f"also removes any real difference between the subjects of different batches.{also}"
        )
        return replace(wider, action="batch-levels", sentence=sentence)
    at_risk = tied or following
    fix = (
        "To correct it anyway, choose a method with `peaknorm run`."
        if any(layout.variable.declared for layout in at_risk)
        else "If that is not biology, name it with --not-biology."
    )
    sentence = (
        f"{finding(at_risk)} and {lacking}, so no correction can tell it from technical "
        f"variation. {fix}"
    )
    return replace(declared, action="unsafe", sentence=sentence)


def _why_not_qcs(survey: Survey) -> str:
    """Why the QCs cannot carry the correction alone. Empty if they can."""
    roles = survey.roles
    if not survey.pools.any():
        return "there are no QCs"
    materials, qcs = survey.qc_materials, survey.pools
    if materials.differ_by_batch:
        return "each batch has its own QC pool"
    if materials.other_labels:
        if survey.settings["qc_label"]:
            return "the types in --qc-label are not one material"
        types = columns.labels(survey.study.samples[survey.columns["type_column"]])
        qcs = qcs & (np.array(types, object) == materials.main_label)
    counts = np.bincount(roles.batch[qcs], minlength=len(roles.batch_names))
    counts = counts[np.unique(roles.batch[survey.samples])]
    if counts.min() == 0 or np.median(counts) < _LEAST_QCS:
        return "some batches have too few QCs"
    return ""


def _with_design(survey: Survey, start: Plan, layouts: Sequence[Layout]) -> Plan | None:
    """The plan with these columns in its design, or None if no method could fit that."""
    variables = [layout.variable for layout in layouts]
    ids = [variable for variable in variables if variable.kind == "ids"]
    finest = max(ids, key=lambda variable: variable.terms, default=None)
    added = [
        variable
        for variable in variables
        if variable.name not in start.design
        and (variable.declared or finest is None or not finest.determines(variable))
    ]
    if sum(variable.terms for variable in added) > min(_MOST_TERMS, 0.6 * survey.samples.sum()):
        return None
    names = (*start.design, *(variable.name for variable in added))
    coded = (variable.name for variable in added if variable.numeric and variable.kind != "number")
    categorical = (*start.categorical, *coded)
    if added:
        roles = survey.roles
        table = design.without_qc_labels(survey.study.samples[list(names)], names, ~roles.samples)
        try:
            coding = design.learn_coding(table[~roles.blanks], names, categorical, Messages())
            built = design.build(table, coding, roles.blanks)
        except InputError:
            return None
        for among in (~roles.blanks, roles.samples & ~roles.references):
            if design.confounded(built.take(np.flatnonzero(among)), roles.batch[among]):
                return None
    return replace(start, design=names, categorical=categorical)
