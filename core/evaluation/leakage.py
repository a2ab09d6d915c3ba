"""Leakage: a metric of data that a correction was fitted to is no evidence for it."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from peaknorm.data.provenance import matrix_hash
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.manifests.parameters import role_options
from peaknorm.messages import Messages, did_you_mean, quoted

INDEPENDENT, FITTED, MAYBE_FITTED = "independent", "fitted", "maybe fitted"
# What a metric can rest on, and the role by which a step's record names it.
_RECORDED_AS = {"pools": "qc"} | {
    role: role for role in ("replicates", "design", "standards", "controls", "batch", "order")
}


@dataclass(frozen=True)
class Leakage:
    steps: tuple[dict[str, Any], ...]  # from BEFORE to AFTER, if they are on record
    recorded: bool
    used: frozenset[str]
    maybe_used: frozenset[str]

    def basis(self, *sources: str) -> str:
        """Whether a metric of these sources is independent, fitted, or maybe fitted."""
        if self.used.intersection(sources):
            return FITTED
        return MAYBE_FITTED if self.maybe_used.intersection(sources) else INDEPENDENT

    def including(self, source: str, inside: str) -> "Leakage":
        """For a source that is part of another, and so is seen whenever that is."""
        used, maybe = (s | {source} if inside in s else s for s in (self.used, self.maybe_used))
        return replace(self, used=used, maybe_used=maybe)

    def role_options(self) -> dict[str, Any]:
        """The columns that the correction was run with, which are the user's own choice."""
        names = {option.name for group in role_options().values() for option in group}
        options = (item for step in self.steps for item in step.get("options", {}).items())
        return {name: value for name, value in options if name in names}


def leakage_of(
    before: Study, after: Study, not_used: Collection[str], messages: Messages
) -> Leakage:
    not_used = {word.strip().casefold() for item in not_used for word in item.split(",")}
    for word in sorted(not_used - _RECORDED_AS.keys()):
        raise InputError(
            f"--not-used cannot be {quoted(word)}.",
            did_you_mean(word, _RECORDED_AS) or f"Give any of {', '.join(_RECORDED_AS)}.",
        )
    for step in after.provenance[len(before.provenance) :]:
        # An average keeps an injection's id, and would pass for that injection with less noise.
        if "combined_injections" in step["output"].get("tables", ()):
            raise InputError(
                f"AFTER holds injections that {step['method']} has combined.",
                "Evaluate the table from before that step.",
            )
    steps = _steps_between(before, after)
    # A step that came before BEFORE has left its mark on both tables.
    history = [*before.provenance, *after.provenance]
    used = frozenset(
        source
        for source, role in _RECORDED_AS.items()
        if any(role in step.get("roles", ()) for step in history)
    )
    for source in sorted(used & not_used):
        messages.warn(
            f"--not-used names the {source}, but the provenance shows that a step used them."
        )
    if steps is None and len(after.provenance) > len(before.provenance):
        messages.warn(
            "The recorded steps do not lead from BEFORE to AFTER: a table was edited, or is from "
            "another run. AFTER is judged as another tool's output."
        )
    # A saved model's step does not say what the model was fitted on.
    unsure = steps is None or any("model_sha256" in step for step in history)
    maybe_used = frozenset(_RECORDED_AS.keys() - not_used if unsure else ())
    return Leakage(tuple(steps or ()), steps is not None, used, maybe_used)


def _steps_between(before: Study, after: Study) -> list[dict[str, Any]] | None:
    """Follow the hashes back from AFTER. A break in the chain is a step that is not on record."""
    start, reached = matrix_hash(before.matrix), matrix_hash(after.matrix)
    steps: list[dict[str, Any]] = []
    for step in reversed(after.provenance):
        if step.get("output", {}).get("matrix_sha256") != reached or step in before.provenance:
            break
        steps.insert(0, step)
        reached = step.get("input", {}).get("matrix_sha256")
        if reached == start:
            break
    return steps if reached == start else None
