"""The limits and the sentences by which auto, compare and evaluate all judge a correction.

A verdict claims only what was tested, on data that the correction has not seen.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from peaknorm.data.verdict import Level, Verdict
from peaknorm.messages import moved, quoted
from peaknorm.numerics.safeguards import FOLD_CHANGE
from peaknorm.trials.arrangements import Arrangement
from peaknorm.trials.holdout import Holdout
from peaknorm.trials.limits import Finding, failures, is_hypothetical, passes
from peaknorm.trials.measurement import Measurement
from peaknorm.trials.planting import Recovery
from peaknorm.trials.ranking import Ranking, Standing

ERASED = 0.7  # a lower recovery, in random samples or between the study's groups, is bad
CHANGE = 1.1  # noise must move by this factor to count as moved
CONFOUNDED = 0.25  # of a column, explained by batch or run order
_GRAVITY: tuple[Level, ...] = ("bad", "caution", "good")
_SUBJECT = "the correction "

REMOVED = "the correction removed noise"
LITTLE_REMOVED = "the correction removed little or no noise"
ADDED = "the correction added noise"
SHRUNK = "the differences between samples shrank along with the noise"
ERASED_BIOLOGY = "the correction erased much of the biology"


@dataclass(frozen=True)
class Trials:
    """How one candidate fared, beside no correction."""

    holdout: Holdout
    ranked: Ranking
    standing: Standing


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: _GRAVITY.index(finding.level))


def verdict_of(noise: Finding, biology: Finding, others: Iterable[Finding] = ()) -> Verdict:
    """The reasons are noise, biology, and the gravest of the other findings."""
    other = gravest_first(others)[:1]
    reasons = tuple(finding.text for finding in (noise, biology, *other))
    # Erased biology leads, since it also explains why the noise looks small.
    worst = gravest_first([biology, *other, noise])[0]
    if worst.level == "good":
        claim = f"{REMOVED} and kept the biology"
    elif worst.level == "bad" or worst is noise:
        claim = worst.claim
    else:
        second = worst.claim
        if noise.claim.startswith(_SUBJECT) and second.startswith(_SUBJECT):
            second = f"it {second.removeprefix(_SUBJECT)}"
        claim = f"{noise.claim}, {'but' if noise.level == 'good' else 'and'} {second}"
    return Verdict(worst.level, f"{claim[0].upper()}{claim[1:]}.", reasons)


def noise_in(trials: Trials) -> Finding:
    """By the ranking's own measure, so that the two cannot disagree."""
    holdout, own, raw = trials.holdout, trials.standing, trials.ranked.uncorrected
    before, after = raw.measurement.held_rsd, own.measurement.held_rsd
    text = f"Noise: the RSD of {holdout.scored_on} {moved(before, after)}."
    if holdout.evidence != "held-out":
        text += " Without QCs or replicates to hold out, the change may be noise or biology."
        return Finding(text, "caution", "nothing could be held out to measure the noise")
    by_rsd, by_ranking = _direction(before, after), _direction(raw.noise, own.noise)
    if by_rsd < 0 <= by_ranking and _only_dilution_went(raw.measurement, own.measurement):
        text += " The samples differ less too, but mainly in their overall level, as by dilution."
        return Finding(text, "good", REMOVED)
    if by_rsd != by_ranking:
        text += f" Relative to the spread of the samples, noise {moved(raw.noise, own.noise)}."
    if by_ranking <= 0 < by_rsd:
        return Finding(text, "caution", "the evidence on noise is mixed")
    if by_rsd < 0 <= by_ranking:
        return Finding(text, "caution", SHRUNK)
    if not by_rsd and by_ranking >= 0:
        return Finding(text, "caution", f"{LITTLE_REMOVED} from the {holdout.scored_on}")
    if not trials.ranked.differs_in_noise(own, raw):
        text += " That could be chance."
        return Finding(text, "caution", "the change in noise is uncertain")
    return Finding(text, "good", REMOVED) if by_ranking < 0 else Finding(text, "bad", ADDED)


def _only_dilution_went(raw: Measurement, own: Measurement) -> bool:
    """Whether noise fell beside the samples' spread, once their overall levels are left out."""
    before, after = (one.held_rsd / max(one.undiluted_sd, 1e-9) for one in (raw, own))
    return _direction(before, after) < 0 and own.held_response * CHANGE > 1


def _direction(before: float, after: float) -> int:
    return int(after > CHANGE * before + 1e-3) - int(after * CHANGE < before)


def biology_in(trials: Trials) -> Finding:
    """The worst of the decisive recoveries decides."""
    recoveries = trials.standing.recoveries
    counted = [one for one in recoveries if one.arrangement.is_decisive or passes(one.share)]
    text = (
        f"Biology: of a planted {FOLD_CHANGE}-fold change, the correction kept "
        f"{recoveries_text(counted)}."
    )
    if not (failed := failures(recoveries)):
        for one in recoveries:
            if not one.arrangement.is_decisive and not passes(one.share):
                text += (
                    f" It kept {recoveries_text([one])}, which does not count, since "
                    f"{one.arrangement.excuse}."
                )
        return Finding(text)
    if real := [one for one in failed if not is_hypothetical(one)]:
        return loss_of(real[0], text)
    verb = "shrink" if failed[0].share < 1 else "enlarge"
    where = " or ".join(one.arrangement.where for one in failed)
    has_qcs = trials.holdout.roles.pools.any()
    text += (
        " If your groups or subjects were run that way, name their column with --design"
        f"{', or use a method that is fitted to QCs alone' if has_qcs else ''}."
    )
    return Finding(text, "caution", f"the correction would {verb} a real difference {where}")


def recoveries_text(recoveries: Sequence[Recovery]) -> str:
    """'99% in random samples and 62% between batches'."""
    places: dict[str, list[str]] = {}
    for one in recoveries:
        places.setdefault(f"{max(one.share, 0):.0%}", []).append(one.arrangement.where)
    parts = [f"{share} {_joined(where)}" for share, where in places.items()]
    return "; ".join(parts) if 1 < len(parts) < len(recoveries) else _joined(parts)


def _joined(parts: Sequence[str]) -> str:
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else parts[0]


def loss_of(recovery: Recovery, text: str) -> Finding:
    """For a failed trial in random samples or between the study's own groups."""
    where = "" if recovery.arrangement.kind == "random" else f" {recovery.arrangement.where}"
    if recovery.share < ERASED:
        claim = f"the correction erased much of the difference{where}" if where else ERASED_BIOLOGY
        return Finding(text, "bad", claim)
    verb = "shrinks" if recovery.share < 1 else "enlarges"
    return Finding(text, "caution", f"the correction {verb} fold changes{where}")


def confounding_in(arrangements: Iterable[Arrangement]) -> list[Finding]:
    """A change may be fully recovered, and still be confounded with the remaining drift."""
    worst = max(arrangements, key=lambda one: one.confounding, default=None)
    if worst is None or worst.confounding <= CONFOUNDED:
        return []
    name = quoted(worst.column)
    text = (
        f"Batch or run order explains {worst.confounding:.0%} of {name}, so any drift or batch "
        "effect that is left can be mistaken for biology."
    )
    return [Finding(text, "caution", f"{name} is confounded with the run")]
