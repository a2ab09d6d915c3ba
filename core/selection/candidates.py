"""Which methods and chains are worth trying on a study. Only manifests are consulted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from peaknorm.engine.needs import obstacle
from peaknorm.errors import InputError
from peaknorm.inspection.survey import Survey
from peaknorm.manifests import hooks
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.registry import installed
from peaknorm.messages import quoted
from peaknorm.selection.protection import Plan
from peaknorm.trials.setups import Candidates, Chain, Setup


@dataclass(frozen=True)
class Entrants:
    candidates: dict[Chain, tuple[Setup, ...]]
    left_out: dict[Chain, str]  # and why

    @property
    def chains(self) -> list[Chain]:
        return [*self.candidates]


def everything(survey: Survey) -> Entrants:
    """For compare: the chains that were asked for, or else all methods and sensible chains."""
    if chains := _asked(survey.settings):
        return _admitted(chains, survey)
    methods = [m for m in installed().methods.values() if m.category != "preparation"]
    singles = _admitted([(method.id,) for method in methods], survey)
    usable = [method for method in methods if (method.id,) in singles.chains]
    pairs = [(a.id, b.id) for a in usable if a.selection.leads for b in usable if _follows(b, a)]
    return Entrants(singles.candidates | _admitted(pairs, survey).candidates, singles.left_out)


def short_list(survey: Survey, plan: Plan) -> Entrants:
    """For auto, with the default first. Installing a plugin never displaces peaknorm's own."""
    methods = sorted(
        installed().methods.values(),
        key=lambda m: (m.selection.auto != "default", m.origin.package != hooks.PROJECT),
    )
    firsts = [m for m in methods if m.selection.auto in ("default", "alternative")]
    follow_ups = [m for m in methods if m.selection.auto == "follow-up"]
    pairs = [(a.id, b.id) for a in firsts[:1] for b in follow_ups if _follows(b, a)]
    chains = [(method.id,) for method in firsts] + pairs + _asked(survey.settings)
    return _admitted(chains, survey, plan)


def finished(chain: Chain, survey: Survey, plan: Plan) -> Candidates:
    """The chain with auto's finishing step at its end, or nothing if no such step suits it."""
    methods = sorted(installed().methods.values(), key=lambda m: m.origin.package != hooks.PROJECT)
    last = installed().method(chain[-1]) if chain else None
    ends = [m for m in methods if m.selection.auto == "finish" and (not last or _follows(m, last))]
    usable = _admitted([(*chain, end.id) for end in ends if end.id not in chain], survey, plan)
    return {longer: usable.candidates[longer] for longer in usable.chains[:1]}


def _follows(second: Manifest, first: Manifest) -> bool:
    return second is not first and first.category in second.selection.follows


def _asked(settings: Mapping[str, Any]) -> list[Chain]:
    return [_chain(text) for text in _items(settings["candidates"])]


def _items(given: list[str] | None) -> list[str]:
    return [item.strip() for text in given or () for item in text.split(",") if item.strip()]


def _chain(text: str) -> Chain:
    steps = tuple(step.strip() for step in text.split("+"))
    if not all(steps):
        raise InputError(f"{quoted(text)} is not a chain.", "Join methods' ids with +.")
    return tuple(installed().method(step).id for step in steps)


def _admitted(chains: Iterable[Chain], survey: Survey, plan: Plan | None = None) -> Entrants:
    skipped = {installed().method(name).id for name in _items(survey.settings["skip"])}
    entrants = Entrants({}, {})
    for chain in dict.fromkeys(chains):
        if skipped & set(chain):
            continue
        steps = [_set_up(installed().method(step), survey, plan) for step in chain]
        if reasons := [step for step in steps if isinstance(step, str)]:
            entrants.left_out[chain] = reasons[0]
        else:
            entrants.candidates[chain] = tuple(step for step in steps if isinstance(step, Setup))
    return entrants


def _set_up(manifest: Manifest, survey: Survey, plan: Plan | None) -> Setup | str:
    """The method with the parameters that protect the biology, or why it cannot take part."""
    if manifest.combines_injections or (manifest.drops_injections and not manifest.drops_features):
        return f"{manifest.id} changes which injections there are, so it cannot be scored."
    parameters: Mapping[str, Any] = {}
    if plan:
        if (protecting := plan.settings_for(manifest)) is None:
            return plan.objection(manifest)
        parameters = protecting
    return obstacle(manifest, survey.study, survey.roles, parameters) or Setup(
        manifest.id, parameters
    )
