"""A study on its way through the steps, with the recipe and the account that grow beside it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from peaknorm.data import documents
from peaknorm.data.study import Study
from peaknorm.engine.executor import Executor
from peaknorm.engine.runner import execute
from peaknorm.errors import InputError
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.parameters import run_options, shared_options
from peaknorm.manifests.recipes import Step
from peaknorm.manifests.registry import installed
from peaknorm.messages import Messages
from peaknorm.roles import columns
from peaknorm.selection.auto import Choice

_GROUPS = ("design", "categorical")


@dataclass(frozen=True)
class Stage:
    """One row of the funnel."""

    title: str
    rule: str  # what it removes or does, as a phrase
    features: int  # that are left after it
    injections: int
    lost_features: tuple[str, ...] = ()
    lost_injections: tuple[str, ...] = ()
    skipped: str = ""  # why it was not run, as a clause


class Course:
    """Every change to the table is a step of the recipe, so that the recipe gives the same."""

    def __init__(self, survey: Survey, study: Study, executor: Executor) -> None:
        self.study, self.messages = study, Messages()
        self.steps: list[Step] = []
        self.stages: list[Stage] = []
        self.tables: dict[str, pd.DataFrame] = {}  # of the steps that came on request
        self._survey, self._executor = survey, executor
        settings = survey.settings
        self.options = {
            option.name: settings[option.name]
            for option in run_options()
            if option.name == "seed" or settings[option.name] != option.default
        }

    def roles(self) -> dict[str, Any]:
        """The role options that the user gave, without the labels and ids that are gone."""
        survey, study = self._survey, self.study
        given = {
            option.name: survey.columns.get(option.name, survey.settings[option.name])
            for option in shared_options()
            if option.name not in self.options and survey.settings[option.name] != option.default
        }
        for name in given.keys() & {"qc_label", "blank_label"}:
            cells = columns.labels(study.samples[survey.columns["type_column"]])
            left = {cell.casefold() for cell in cells if cell}
            given[name] = [label for label in given[name] if label.strip().casefold() in left]
        for name in given.keys() & {"standards", "controls"}:
            gone = survey.study.matrix.index.difference(study.matrix.index)
            given[name] = [item for item in given[name] if item not in gone]
        return {name: value for name, value in given.items() if value != []}

    def drop(
        self, title: str, rule: str, features: Iterable[str] = (), injections: Iterable[str] = ()
    ) -> None:
        how, before = documents.schema("process-steps")["drop"], self.study
        named = {how["features"]: [*features], how["injections"]: [*injections]}
        if named := {name: ids for name, ids in named.items() if ids}:
            self._run(how["method"], {how["reason"]: rule, **named})
        self._account(title, rule, before)

    def skip(self, title: str, why: str, rule: str = "") -> None:
        self.stages.append(Stage(title, rule, *self.study.matrix.shape, skipped=why))

    def correct(self, choice: Choice, title: str, rule: str) -> None:
        """Take over what auto made. Its options hold for its own steps only."""
        own = {k: v for k, v in choice.recipe.options.items() if k not in self.options}
        for step in choice.recipe.steps:
            used = {option.name for option in installed().method(step.method).options}
            options = {name: value for name, value in own.items() if name in used}
            self.steps.append(Step(step.method, {**step.parameters, **options}))
        before, self.study = self.study, choice.result
        self._account(title, rule, before)

    def run_requested(self, settings: Mapping[str, Any]) -> list[Stage]:
        """The steps that come only on request, and their stages."""
        start = len(self.stages)
        for step in documents.schema("process-steps")["on_request"]:
            if (value := settings[step["option"]]) in (False, "none"):
                continue
            before, parameters = (
                self.study,
                {step["parameter"]: value} if "parameter" in step else {},
            )
            try:
                self._run(step["method"], parameters, step.get("checks_design", False))
            except InputError as error:
                self.skip(step["title"], error.cause.rstrip("."))
                continue
            self.tables |= self.study.tables
            for text in self.study.warnings:
                self.messages.warn(f"{step['method']}: {text}")
            for text in self.study.notes:
                self.messages.note(f"{step['method']}: {text}")
            rule = value if parameters else installed().method(step["method"]).name.lower()
            self._account(step["title"], rule, before)
        return self.stages[start:]

    def _run(self, method: str, parameters: Mapping[str, Any], checks_design: bool = False) -> None:
        """No step is told the groups, unless it only checks them."""
        manifest = installed().method(method)
        used = {option.name for option in manifest.options}.difference(
            () if checks_design else _GROUPS
        )
        roles = {name: value for name, value in self.roles().items() if name in used}
        if "replicates" in used:
            # As it was checked on the whole study: the QCs that the check needs may be gone.
            roles["replicates"] = self._survey.columns.get("replicates", "none")
        shared = {name: value for name, value in self.options.items() if name in used}
        if self.steps:
            shared.pop("scale", None)  # It describes the input; the study then carries its own.
        step = Step(method, {**parameters, **roles})
        self.study = execute(self.study, manifest, {**shared, **step.parameters}, self._executor)
        self.steps.append(step)

    def _account(self, title: str, rule: str, before: Study) -> None:
        old, new = before.matrix, self.study.matrix
        lost = (old.index[~old.index.isin(new.index)], old.columns[~old.columns.isin(new.columns)])
        self.stages.append(Stage(title, rule, *new.shape, tuple(lost[0]), tuple(lost[1])))
