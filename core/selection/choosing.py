"""The rules by which auto chooses. It keeps its default unless another method is clearly better.

A candidate that has not been through the layout trials is taken to pass them. So the caller tries
the one that is chosen, and asks again until that has been done.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from peaknorm.manifests.registry import installed
from peaknorm.selection.compare import Comparison
from peaknorm.trials import judging, limits
from peaknorm.trials.ranking import RISK, Standing
from peaknorm.trials.setups import Chain

_RIVAL_RECOVERY = (0.93, 1.07)
"""The recovery in random samples with which a rival may replace the default."""
# QCs can agree with each other in ways that samples do not, which favours any method that is
# fitted to QCs alone, even on held-out ones. Replicates of samples are fairer evidence.
_MARGIN_ON_QCS, _MARGIN_ON_REPLICATES = 0.15, 0.02
_HARDLY_ANY = 0.1  # of the features
_ALIKE = 0.02  # recoveries this close count as equal


@dataclass(frozen=True)
class Decision:
    chain: Chain
    reason: str


def doubts(comparison: Comparison, chain: Chain) -> list[str]:
    """What the trials hold against the candidate that was chosen all the same."""
    if not chain or (chosen := comparison.ranked.of(chain)) is None:
        return []
    against = " ".join((*chosen.faults, *chosen.risks))
    return [f"Doubt about {chosen.name}: {against}"] if against else []


def decide(comparison: Comparison, order: Sequence[Chain], affected: float) -> Decision:
    """`order` is the short list; `affected` the share of features with drift or batch effects,
    or NaN if neither could be tested."""
    ranked = comparison.ranked
    ran = [standing for chain in order if (standing := ranked.of(chain))]
    if not ran:
        return Decision((), "No method on the short list could be run on this study.")
    default, raw = ran[0], ranked.uncorrected
    if _is_barred(default):
        return _instead_of(default, comparison, affected)
    if not affected >= _HARDLY_ANY and not ranked.beats(default, raw):
        found = f"Drift or a batch effect was found in {affected:.0%} of the features"
        if np.isnan(affected):
            found = "Neither drift nor batch effects could be tested"
        reason = f"{found}, and {default.name} was not clearly better than no correction."
        default = raw
    elif np.isclose(default.score, raw.score):
        reason = f"The first choice, {default.name}, finds nothing that it can correct."
        default = raw
    elif installed().method(default.chain[0]).selection.auto == "default":
        reason = (
            "It is the default method, and is replaced only if there is clear evidence for another."
        )
    elif default.noise >= raw.noise and not comparison.is_thin:
        default, reason = raw, f"The first choice, {default.name}, removed no noise."
    else:
        reason = "It is the first method on the short list that could be used."
    rival = _safer(default, comparison) or _better(default, comparison)
    return rival or _stay_with(default, comparison, reason)


def with_finish(decision: Decision, comparison: Comparison, longer: Chain) -> Decision:
    """A finishing step goes by its own evidence, and not by the score.

    It removes what differs between specimens, such as their dilution. Repeat injections cannot
    show that, so the score would only see the samples grow more alike.
    """
    plain, finished = comparison.ranked.of(decision.chain), comparison.ranked.of(longer)
    if plain is None or finished is None:
        return decision
    step = longer[-1]
    if _is_barred(finished) or len(finished.faults) > len(plain.faults):
        fault = _lowered(finished.faults[0])
        return Decision(decision.chain, f"{decision.reason} With {step} added, {fault}")
    first = f"The correction is {plain.name}. " if decision.chain else ""
    reason = (
        f"{first}{decision.reason} Then {step} was added, because it found something to remove. "
        "The score does not decide that step."
    )
    return Decision(longer, reason)


def _is_barred(standing: Standing) -> bool:
    return standing.fails_groups or standing.recovery < judging.ERASED


def _instead_of(default: Standing, comparison: Comparison, affected: float) -> Decision:
    """The uncorrected table is never barred, so there is always a candidate to turn to."""
    ranked = comparison.ranked
    allowed = [one for one in ranked.standings if not _is_barred(one) and not one.faults]
    best = allowed[0]
    if not affected >= _HARDLY_ANY and not ranked.beats(best, ranked.uncorrected):
        best = ranked.uncorrected
    instead = f"{best.name} scored best" if best is allowed[0] else "none was clearly useful"
    return Decision(
        best.chain,
        f"The first choice, {default.name}, was ruled out. {default.faults[0]} Of the "
        f"candidates that keep the biology, {instead}.",
    )


def _safer(default: Standing, comparison: Comparison) -> Decision | None:
    """A rival that passes the trials which the default fails, for about the same noise."""
    ranked = comparison.ranked
    if not default.risks or comparison.holdout.evidence != "held-out":
        return None
    # Where there is little to remove, it must still remove half of what the default does.
    most_noise = min(RISK * default.noise, np.sqrt(default.noise * ranked.uncorrected.noise))
    for rival in ranked.standings:
        nearly = rival.noise <= most_noise and rival.score <= default.score
        if nearly and _is_sound(rival) and not rival.risks:
            return Decision(
                rival.chain,
                f"It passes every trial and leaves little or no more noise than {default.name}, "
                f"which {default.risks[0].removeprefix('It ')}",
            )
    return None


def _better(default: Standing, comparison: Comparison) -> Decision | None:
    if comparison.is_thin and not default.faults:
        return None
    for rival in comparison.ranked.standings:
        eligible = _is_sound(rival) and _no_riskier(rival, default)
        if eligible and _clearly_better(comparison, rival, default):
            return Decision(
                rival.chain,
                f"On {comparison.holdout.scored_on}, it scored "
                f"{1 - rival.score / default.score:.0%} better than {default.name}, which is "
                "clearly more than chance.",
            )
    return None


def _stay_with(default: Standing, comparison: Comparison, reason: str) -> Decision:
    best = comparison.ranked.standings[0]
    if comparison.is_thin:
        why = "Too few injections could be held out to prefer another method."
    elif best is default:
        why = f"It scored best on {comparison.holdout.scored_on}." if default.chain else ""
    else:
        if best.faults:
            doubt = _lowered(best.faults[0])
        elif not _is_sound(best):
            doubt = f"it keeps {best.recovery:.0%} of a planted change."
        elif not _no_riskier(best, default):
            doubt = _lowered(best.risks[0])
        else:
            doubt = "not by enough to rule out chance."
        why = f"The score of {best.name} was better, but {doubt}"
    return Decision(default.chain, f"{reason} {why}".strip())


def _lowered(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _is_sound(standing: Standing) -> bool:
    return not standing.faults and _RIVAL_RECOVERY[0] <= standing.recovery <= _RIVAL_RECOVERY[1]


def _no_riskier(rival: Standing, default: Standing) -> bool:
    """Whether the default does as badly in each trial that the rival fails."""
    errors = {one.arrangement.where: abs(one.share - 1) for one in default.recoveries}
    failed = limits.failures(rival.recoveries)
    return all(
        abs(one.share - 1) <= errors.get(one.arrangement.where, 0) + _ALIKE for one in failed
    )


def _clearly_better(comparison: Comparison, rival: Standing, default: Standing) -> bool:
    on_qcs = comparison.holdout.rests_on_qcs and rival.chain
    margin = _MARGIN_ON_QCS if on_qcs else _MARGIN_ON_REPLICATES
    # Recovery is measured on one planting, so a small lead in it must not outweigh more noise.
    quieter = rival.noise <= default.noise or bool(default.faults)
    return quieter and comparison.ranked.beats(rival, default, margin)
