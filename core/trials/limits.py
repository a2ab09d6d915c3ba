"""The limits that a correction must keep to in a trial."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from peaknorm.data.verdict import Level
from peaknorm.trials.measurement import Measurement
from peaknorm.trials.planting import Recovery

RECOVERY = (0.88, 1.12)
"""The recoveries that pass: `planting.TOLERANCE`, less a margin for a trial's sampling error."""
_INFLATED_T = 1.25
_NOMINAL, _LEAST_EXCESS, _CLEAR = 0.05, 0.03, 2.5  # false positive rates, and standard errors
_OVERWRITTEN = 0.05  # of the features
_LEAST_RESPONSE = 0.75


@dataclass(frozen=True)
class Finding:
    """One reason. Its `claim` is a clause for the headline, true whatever else was found."""

    text: str
    level: Level = "good"
    claim: str = ""


def passes(recovery: float) -> bool:
    """As it is shown, in whole percent."""
    return RECOVERY[0] <= round(recovery, 2) <= RECOVERY[1]


def failures(recoveries: Iterable[Recovery]) -> list[Recovery]:
    """The decisive trials that were failed, the worst first."""
    failed = (one for one in recoveries if one.arrangement.is_decisive and not passes(one.share))
    return sorted(failed, key=lambda one: -abs(one.share - 1))


def is_hypothetical(recovery: Recovery) -> bool:
    """Whether the change follows runs or batches, and no column of the sample table."""
    return recovery.arrangement.kind in ("runs", "batches")


def failure_text(recovery: Recovery) -> str:
    where = "" if recovery.arrangement.kind == "random" else f" {recovery.arrangement.where}"
    if recovery.share < 1:
        return f"It erases {min(1 - recovery.share, 1):.0%} of a planted fold change{where}."
    return f"It exaggerates a planted fold change{where} by {recovery.share - 1:.0%}."


def defects(found: Measurement, overwritten: float, features: int) -> list[Finding]:
    """The faults other than a lost change. `overwritten` is a share of the scored `features`."""
    findings = []
    if found.group_recovery < RECOVERY[0]:
        lost = min(1 - found.group_recovery, 1)
        text = f"It erases {lost:.0%} of the clear differences between the groups."
        findings.append(Finding(text, "caution", "the correction shrinks the groups' differences"))
    chance = _CLEAR * np.sqrt(_NOMINAL * (1 - _NOMINAL) / features)
    too_many = found.false_positives > _NOMINAL + max(chance, _LEAST_EXCESS)
    if found.inflation > _INFLATED_T and too_many:
        text = (
            f"It invents group differences: given permuted groups, it gives p < 0.05 in "
            f"{found.false_positives:.0%} of the features, where 5% is right."
        )
        findings.append(Finding(text, "caution", "the correction invents group differences"))
    if overwritten > _OVERWRITTEN:
        text = (
            f"In {overwritten:.0%} of the features it drops or overwrites what was measured, so "
            "those features are scored as uncorrected."
        )
        findings.append(Finding(text, "caution", "the correction overwrites measured values"))
    elif found.response < _LEAST_RESPONSE:
        text = (
            f"It shrinks every value: only {found.response:.0%} of a small change survives. "
            "RSDs that are lowered in that way do not count as a gain."
        )
        findings.append(Finding(text, "caution", "the correction shrinks every value"))
    return findings
