"""Fill missing values and non-detects. fills.py has each way, and masking.py the choice."""

import numpy as np
import pandas as pd

from peaknorm import Context, Study
from peaknorm.messages import counted, quoted
from peaknorm.numerics import Floats, Mask, State
from peaknorm.numerics.summaries import count
from peaknorm.roles.columns import labels
from peaknorm.toolkit.quality import above_limit

from . import masking
from .fills import Filler

_FEWEST_IN_GROUP = 3


def fit(
    study: Study, context: Context, *, fill: str, neighbours: int, among: str, within: str | None
) -> State:
    highest = np.fmax.reduce(study.values, axis=1)
    y, filler = _with_high_values(study, highest), Filler(context, neighbours, among)
    state = _chosen(y, filler) if fill == "auto" else filler.fit(fill, y)
    state["highest"] = highest
    groups = _groups(study, within)
    for one in _fills(fill, state):
        if fill == "auto" and one != "low-rank":
            state |= _prefixed(one, filler.fit(one, y))
        for name, members in groups.items():
            state |= _prefixed(f"{one} in {name}", filler.fit(one, y[:, members]))
            state[f"measured in {name}"] = count(y[:, members])
    return state


def apply(
    study: Study,
    state: State,
    context: Context,
    *,
    fill: str,
    neighbours: int,
    among: str,
    within: str | None,
) -> Floats:
    y, filler = _with_high_values(study, state.get("highest")), Filler(context, neighbours, among)
    result, groups = y.copy(), _groups(study, within)
    for one, features in _fills(fill, state).items():
        own = _part(one, state) or state
        estimates = np.array(filler.estimates(one, y, own))
        for name, members in groups.items():
            if in_group := _part(f"{one} in {name}", state):
                found = filler.estimates(one, y[:, members], in_group)
                enough = (state[f"measured in {name}"] >= _FEWEST_IN_GROUP)[:, None]
                estimates[:, members] = np.where(enough & (found > 0), found, estimates[:, members])
        wanted = np.isnan(y) & np.reshape(features, (-1, 1))
        if one == "knn":
            alone = wanted & np.isnan(estimates)
            context.flag(
                alone.any(axis=1) & (own["sd"] > 0), "no neighbour, so its geometric mean was used"
            )
            estimates = np.where(alone, np.exp(own["mean"])[:, None], estimates)
        np.copyto(result, estimates, where=wanted)
    if within:
        context.warn(
            f"Values were filled within each group of {quoted(within)}. That makes the groups look "
            "more different than they are, so a later test of this column is too confident."
        )
    _report(study, result, state, context)
    return result


def _with_high_values(study: Study, highest: Floats | None) -> Floats:
    """A cell that was above the upper limit gets the feature's highest value, never a low one."""
    y = study.values
    high = above_limit(study) & np.isnan(y)
    highest = np.fmax.reduce(y, axis=1) if highest is None else highest
    return np.where(high, highest[:, None], y) if high.any() else y


def _chosen(y: Floats, filler: Filler) -> State:
    state = filler.fit("low-rank", y)
    errors = masking.errors(y, state["censored"], filler)
    fills = []
    for kind, usual in zip(masking.KINDS, masking.USUAL, strict=True):
        own = errors[kind]
        fills.append(min(own, key=own.__getitem__, default=usual))
        scores = ", ".join(f"{name} {error:.2f}" for name, error in own.items())
        why = (
            f"Errors on hidden values, in ln units: {scores}"
            if own
            else "There are too few values to compare the methods"
        )
        filler.context.note(f"Values {kind} are filled by {fills[-1]}. {why}.")
    filler.context.record(masking_errors=errors, fills=dict(zip(masking.KINDS, fills, strict=True)))
    return state | {"fills": np.array(fills)}


def _fills(fill: str, state: State) -> dict[str, Mask | bool]:
    """Each fill that is used, and its features."""
    if fill != "auto":
        return {fill: True}
    low, random = map(str, state["fills"])
    return {low: True} if low == random else {low: state["censored"], random: ~state["censored"]}


def _groups(study: Study, column: str | None) -> dict[str, Mask]:
    cells = np.array(labels(study.samples[column]) if column else [], object)
    return {quoted(name, 1000): cells == name for name in sorted(set(cells) - {None})}


def _prefixed(prefix: str, state: State) -> State:
    return {f"{prefix}: {name}": array for name, array in state.items()}


def _part(prefix: str, state: State) -> State:
    start = f"{prefix}: "
    return {name.removeprefix(start): state[name] for name in state if name.startswith(start)}


def _report(study: Study, result: Floats, state: State, context: Context) -> None:
    filled, injections = count(result) - count(study.values), result.shape[1]
    table = pd.DataFrame({"cells": filled}, index=study.matrix.index)
    context.note(f"{counted(int(filled.sum()), 'missing value')} filled.")
    if "censored" in state:
        kinds = np.where(state["censored"], *masking.KINDS).astype(object)
        table["kind"] = pd.Series(kinds, table.index).where(filled > 0)
        counts = (
            f"{kind} in {counted((table['kind'] == kind).sum(), 'feature')}"
            for kind in masking.KINDS
        )
        context.note(f"Values are taken as {', and as '.join(counts)}.")
    context.table("filled", table)
    context.record(filled=filled.sum())
    context.flag(filled > 0, "missing values filled")
    if mostly := int((filled > injections / 2).sum()):
        context.warn(
            f"More than half of the values of {counted(mostly, 'feature')} are now imputed. "
            "Run filter first to drop such features."
        )
    if empty := int((count(result) < injections).sum()):
        context.warn(f"Could not fill {counted(empty, 'feature')} with no measured value.")
