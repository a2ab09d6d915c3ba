"""Which methods and chains are worth trying on a study. Only manifests are consulted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from peaknorm.engine.needs import obstacle
from peaknorm.inspection.survey import Survey
from peaknorm.manifests import hooks
from peaknorm.manifests.manifest import Manifest
from peaknorm.manifests.registry import installed
from peaknorm.selection.protection import Plan
from peaknorm.selection.step_names import chain_of, items, setup_of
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
    if asked := items(survey.settings["candidates"]):
        return as_written(map(chain_of, asked), survey)
    methods = [m for m in installed().methods.values() if m.category != "preparation"]
    singles = _admitted([(method.id,) for method in methods], survey)
    for method in methods:
        if method.selection.costly and (method.id,) in singles.candidates:
            del singles.candidates[method.id,]
            singles.left_out[method.id,] = (
                f"{method.id} takes far longer than the rest. Name it with --candidates to try it."
            )
    usable = [method for method in methods if (method.id,) in singles.chains]
    pairs = [(a.id, b.id) for a in usable if a.selection.leads for b in usable if _follows(b, a)]
    return Entrants(singles.candidates | _admitted(pairs, survey).candidates, singles.left_out)


def as_written(chains: Iterable[Chain], survey: Survey) -> Entrants:
    """Chains whose steps may carry settings."""
    chains = [*dict.fromkeys(chains)]
    written = {step: setup_of(step) for chain in chains for step in chain}
    steps = {
        step: _set_up(installed().method(setup.method), survey, None, setup.parameters)
        for step, setup in written.items()
        if setup.method not in _skipped(survey)
    }
    return _sorted_out(chains, steps)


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
    chains = map(chain_of, items(settings["candidates"]))
    return [tuple(installed().method(step).id for step in chain) for chain in chains]


def _skipped(survey: Survey) -> set[str]:
    return {installed().method(name).id for name in items(survey.settings["skip"])}


def _admitted(chains: Iterable[Chain], survey: Survey, plan: Plan | None = None) -> Entrants:
    chains = [*dict.fromkeys(chains)]
    methods = {step for chain in chains for step in chain} - _skipped(survey)
    return _sorted_out(chains, {m: _set_up(installed().method(m), survey, plan) for m in methods})


def _sorted_out(chains: Iterable[Chain], known: Mapping[str, Setup | str]) -> Entrants:
    """A chain is passed over if a step is not `known`, which is how --skip works."""
    entrants = Entrants({}, {})
    for chain in chains:
        if not known.keys() >= set(chain):
            continue
        steps = [known[step] for step in chain]
        if reasons := [step for step in steps if isinstance(step, str)]:
            entrants.left_out[chain] = reasons[0]
        else:
            entrants.candidates[chain] = tuple(step for step in steps if isinstance(step, Setup))
    return entrants


def _set_up(
    manifest: Manifest, survey: Survey, plan: Plan | None, parameters: Mapping[str, Any] = {}
) -> Setup | str:
    """The method with the parameters that protect the biology, or why it cannot take part."""
    if manifest.combines_injections or (manifest.drops_injections and not manifest.drops_features):
        return f"{manifest.id} changes which injections there are, so it cannot be scored."
    for item in manifest.parameters:
        if item.column_of and item.name in parameters:
            return (
                f"{manifest.id} is given a column with {item.flag}, but that column is hidden from "
                "methods while they are compared."
            )
    if plan:
        if (protecting := plan.settings_for(manifest)) is None:
            return plan.objection(manifest)
        parameters = protecting
    return obstacle(manifest, survey.study, survey.roles, parameters) or Setup(
        manifest.id, {**parameters}
    )
