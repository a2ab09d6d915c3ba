"""Try the short list of methods under one plan of protection, and apply the one that wins."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from peaknorm.cores import one_blas_thread
from peaknorm.data.study import Study, detached
from peaknorm.engine.executor import Executor
from peaknorm.engine.recipe import stages
from peaknorm.errors import UnsuitableError
from peaknorm.inspection.survey import Survey
from peaknorm.manifests.recipes import Recipe
from peaknorm.manifests.registry import installed
from peaknorm.messages import Messages, listed, quoted
from peaknorm.roles.confounding import Layout
from peaknorm.selection import candidates, protection
from peaknorm.selection.candidates import Entrants
from peaknorm.selection.choosing import Decision, decide, with_finish
from peaknorm.selection.compare import Comparison
from peaknorm.selection.recipes import recipe_of
from peaknorm.trials import limits
from peaknorm.trials.holdout import QUICK, Holdout
from peaknorm.trials.ranking import rank
from peaknorm.trials.setups import Chain, name_of
from peaknorm.trials.trial import Outcomes, try_all


@dataclass(frozen=True)
class Attempt:
    """The choice under one plan of protection."""

    plan: protection.Plan
    survey: Survey  # with the plan's design
    entrants: Entrants
    comparison: Comparison | None
    decision: Decision
    unfinished: "Attempt | None" = None  # the same without its finishing step, if it has one

    @property
    def recipe(self) -> Recipe:
        chain = self.decision.chain
        description = f"auto chose {name_of(chain)}. {explained(self.decision, self.plan)}"
        return recipe_of(self.entrants.candidates.get(chain, ()), self.survey, description)


def applied(attempt: Attempt, study: Study, executor: Executor) -> tuple[Attempt, Study]:
    """A finishing step stays only if it finds something in the whole study."""
    results = deque(stages(attempt.recipe, study, {}, executor), maxlen=2)
    if attempt.unfinished and _same_values(results[0], results[1]):
        attempt = attempt.unfinished
        results.pop()
    return attempt, results[-1] if attempt.decision.chain else detached(results[-1])


def _same_values(one: Study, other: Study) -> bool:
    old, new = one.values, other.values
    return old.shape == new.shape and bool(((old == new) | (np.isnan(old) & np.isnan(new))).all())


def under_plan(
    study: Study,
    found: Survey,
    given: Mapping[str, Any],
    plan: protection.Plan,
    facts: Mapping[str, Any],
    executor: Executor,
) -> Attempt:
    survey = found
    if plan.action != "none":
        survey = Survey.of(study, {**given, **plan.options}, "auto", planned=True)
    entrants = candidates.short_list(survey, plan)
    if plan.action == "unsafe":
        return Attempt(plan, survey, entrants, None, Decision((), plan.sentence))
    counts = facts["effects"]["counts"]
    classed = facts["study"]["features"] - counts["unclassed"]
    affected = 1 - counts["none"] / classed if classed and facts["effects"]["tested"] else np.nan
    try:
        with one_blas_thread:
            holdout = Holdout.of(survey, QUICK, found.layouts)
            return _judged(holdout, plan, survey, entrants, affected, executor)
    except UnsuitableError as error:
        return Attempt(plan, survey, entrants, None, Decision((), error.cause))


def protecting_more(attempt: Attempt, layouts: Sequence[Layout]) -> protection.Plan | None:
    """In a small study, chance can spread groups so unevenly that the first choice erases them."""
    plan, comparison = attempt.plan, attempt.comparison
    if comparison is None or not attempt.entrants.chains or plan.action not in ("none", "design"):
        return None
    first = comparison.ranked.of(attempt.entrants.chains[0])
    if first is None or "design" not in installed().method(first.chain[0]).needs:
        return None
    failed = {one.arrangement.column for one in limits.failures(first.recoveries)}
    variables = (one.variable for one in layouts if one.name in failed - set(plan.design))
    if not (added := [variable for variable in variables if variable.kind != "ids"]):
        return None
    names = [variable.name for variable in added]
    coded = [variable.name for variable in added if variable.numeric and variable.kind == "groups"]
    sentence = (
        f"A trial showed {listed(map(quoted, names))} to be at risk from the correction, so that "
        "is protected as part of the design."
    )
    return replace(
        plan,
        action="design",
        sentence=f"{plan.sentence} {sentence}".strip(),
        design=(*plan.design, *names),
        categorical=(*plan.categorical, *coded),
    )


def _judged(
    holdout: Holdout,
    plan: protection.Plan,
    survey: Survey,
    entrants: Entrants,
    affected: float,
    executor: Executor,
) -> Attempt:
    """The layout trials are run for the default, and then only for a rival that would win."""

    def compared(chains: Iterable[Chain]) -> Comparison:
        ranked = rank(holdout, {chain: outcomes[chain] for chain in ((), *chains)})
        return Comparison(survey, holdout, ranked, entrants.left_out, Messages())

    outcomes: Outcomes = {}
    untried = entrants.chains[:1]
    finish = candidates.finished(untried[0] if untried else (), survey, plan)
    while True:
        everyone = entrants.candidates | dict(finish)
        outcomes = try_all(holdout, everyone, executor, [*untried, *finish], outcomes)
        comparison = compared(entrants.chains)
        decision = decide(comparison, entrants.chains, affected)
        finish = candidates.finished(decision.chain, survey, plan)
        untried = _still_to_try(comparison, decision.chain)
        if not untried and finish.keys() <= outcomes.keys():
            break
    everyone = entrants.candidates | dict(finish)
    attempt = Attempt(plan, survey, replace(entrants, candidates=everyone), comparison, decision)
    if not finish:
        return attempt
    with_it = compared(everyone)
    decision = with_finish(decision, with_it, next(iter(finish)))
    if decision.chain not in finish:
        return replace(attempt, decision=decision)
    return replace(attempt, comparison=with_it, decision=decision, unfinished=attempt)


def _still_to_try(comparison: Comparison, chosen: Chain) -> list[Chain]:
    """The chosen candidate, and with it the sound chains that share its first step."""
    untried = [one for one in comparison.ranked.standings if not one.is_fully_tried]
    if all(one.chain != chosen for one in untried):
        return []
    kin = (one for one in untried if one.chain[:1] == chosen[:1])
    return [one.chain for one in kin if one.chain == chosen or not one.faults]


def explained(decision: Decision, plan: protection.Plan) -> str:
    return " ".join(dict.fromkeys(filter(None, (decision.reason, plan.sentence))))
