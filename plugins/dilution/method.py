"""Remove differences in dilution or sample amount, as far as the features show them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from peaknorm import Context, Study
from peaknorm.messages import counted
from peaknorm.numerics import LONG_RUN, Floats, Ints, Mask, State, blocks, evenly_spread, groups_of
from peaknorm.numerics.safeguards import safe_share, some
from peaknorm.numerics.summaries import count, mad, median
from peaknorm.toolkit import per_sample

from . import estimate

FEWEST_FEATURES, FEWEST_SAMPLES = 20, 6
_MOST_FEATURES = 2000  # more would tell the level of an injection no better
_ALLOWED_LOSS, _TRIALS = 0.035, 16
_OF_EACH_GROUP = 200  # samples that a long run is fitted on, however rare their group
_LEAST_FOLD = 10  # levels are corrected at least this far off the study's


def fit(study: Study, context: Context, always: bool) -> State:
    roles = study.roles
    samples = roles.samples if roles.samples.any() else roles.pools
    measured = (~np.isnan(study.values))[:, samples].sum(axis=1) >= samples.sum() / 2
    rows = np.flatnonzero(measured & ~roles.standards)
    if len(rows) < FEWEST_FEATURES or samples.sum() < FEWEST_SAMPLES:
        context.warn(
            f"Dilution was not estimated. That needs {FEWEST_FEATURES} features measured in "
            f"half of at least {FEWEST_SAMPLES} samples. Use by-column with a measured amount."
        )
        return {"rows": rows[:0]}
    rows = rows[:: 1 + len(rows) // _MOST_FEATURES]
    grouped = roles.design.matrix[samples & roles.design.known]
    centre = grouped.sum(axis=0) / max(len(grouped), 1)
    fitted, terms = _enough_of(samples, roles.design.groups), _terms(study, centre)
    logs, design = np.asfortranarray(study.values[np.ix_(rows, fitted)]), terms[fitted]
    protected = estimate.protected_effects(logs, design)
    logs -= protected @ design.T
    reference = median(logs)
    logs -= reference[:, None]
    # A failed injection would outweigh all the others.
    logs = logs[:, ~roles.failed[fitted]]
    weights, spread = estimate.feature_weights(logs)
    share = 1.0 if always else _share_to_remove(logs, bool(design.size), context)
    context.record(share_removed=round(share, 3))
    parts = _quotients(study, rows, reference, protected, terms)
    levels = np.concatenate([median(part, axis=0) for part in parts])[samples & ~roles.failed]
    return {
        "rows": rows,
        "reference": reference,
        "design_centre": centre,
        "protected": protected,
        "weights": weights,
        "spread": spread,
        "scatter": np.nan_to_num(median(mad(logs, axis=0))),
        "share": np.array(share),
        # The levels that are corrected: up to twice as far as those of the sound samples.
        "range": np.fmax(np.log(_LEAST_FOLD), np.nanmax(np.abs(levels)) + np.log(2)),
    }


def _enough_of(samples: Mask, groups: Ints) -> Ints:
    """All of them, unless the run is long: more would tell the features' weights no better."""
    if samples.sum() <= LONG_RUN:
        return np.flatnonzero(samples)
    chosen = [np.flatnonzero(samples)[evenly_spread(int(samples.sum()), LONG_RUN)]]
    for own in groups_of(np.where(samples, groups, -1)):
        chosen.append(own[evenly_spread(len(own), _OF_EACH_GROUP)])
    return np.unique(np.concatenate(chosen))


def _quotients(
    study: Study, rows: Ints, reference: Floats, protected: Floats, terms: Floats
) -> Iterator[Floats]:
    """The logs of the quotients to the reference, for some of the injections at a time."""
    for at in blocks(len(terms), LONG_RUN):
        yield study.values[rows, at] - reference[:, None] - protected @ terms[at].T


def _terms(study: Study, centre: Floats) -> Floats:
    """The centred design. An injection with no value in its only column belongs to no group."""
    design = study.roles.design
    grouped = study.roles.samples & (design.known | (len(design.coding) > 1))
    return (design.matrix - centre) * grouped[:, None]


def _share_to_remove(logs: Floats, has_design: bool, context: Context) -> float:
    uniform, size = estimate.uniformity(logs), float(mad(median(logs, axis=0)))
    context.record(uniformity=round(uniform, 3), level_sd=round(size, 3))
    # Biology alone moves a whole profile by 10 or 15%, as total lipids do: that takes more proof.
    needed = np.interp(size, (0.15, 0.25), (0.8, 0.65))
    evidence = float(np.clip((uniform - needed) / 0.1, 0, 1))
    if has_design or not evidence:
        return evidence

    def correction(cells: Floats) -> Floats:
        found = estimate.levels(cells, *estimate.feature_weights(cells))
        return np.broadcast_to(np.nan_to_num(found), cells.shape)

    tried = logs[np.ix_(some(len(logs)), some(logs.shape[1]))]
    return evidence * safe_share(tried, correction, _ALLOWED_LOSS, _TRIALS, context.rng(0))


def apply(study: Study, state: State, context: Context) -> Floats:
    roles = study.roles
    levels = removed = np.zeros(len(roles.samples))
    if len(state["rows"]):
        terms, parts = _terms(study, state["design_centre"]), []
        for logs in _quotients(study, state["rows"], state["reference"], state["protected"], terms):
            found = estimate.levels(logs, state["weights"], state["spread"])
            parts.append((np.nan_to_num(found), mad(logs, axis=0), count(logs, axis=0)))
        levels, scatter, measured = map(np.concatenate, zip(*parts, strict=True))
        # An injection in which nearly every feature is off the same way is evidence by itself.
        apart = np.abs(levels) / np.fmax(scatter, state["scatter"] + 1e-9)
        shares = np.maximum(state["share"], np.interp(apart, (1.6, 2.4), (0, 1)))
        # A dilution series keeps its steps, and an injection with few values shows no level.
        judged = (roles.samples | roles.pools) & (measured >= FEWEST_FEATURES / 2)
        beyond = judged & (np.abs(levels) >= state.get("range", np.log(_LEAST_FOLD)))
        removed = levels * shares * (judged & ~beyond)
        _tell(study, context, float(state["share"]), removed, beyond)
    table = {"factor": np.exp(removed), "estimate": np.exp(levels)}
    context.table("factors", pd.DataFrame(table, study.matrix.columns))
    result = np.outer(~roles.standards, -removed)
    result += study.values
    return result


def _tell(study: Study, context: Context, share: float, removed: Floats, beyond: Mask) -> None:
    if share > 0.95:
        context.note("The samples differ in dilution or amount, which was removed.")
    elif share:
        context.note(
            f"The samples differ in dilution or amount. {share:.0%} of that was removed, since "
            "more could take part of a real change with it. To remove all of a clear dilution, "
            "name the groups with --design. They are then protected, and any other change may lose "
            "a tenth."
        )
    elif removed.any():
        context.note(
            f"{counted(int((removed != 0).sum()), 'injection')} rescaled for being high or low in "
            f"nearly every feature: {per_sample.named(study, removed != 0)}."
        )
    else:
        context.note("The features show no differences in dilution, so nothing was changed.")
    if beyond.any():
        # The runner has warned of the failed injections.
        say = context.warn if (beyond & ~study.roles.failed).any() else context.note
        say(
            f"The signal of {per_sample.named(study, beyond)} is over {_LEAST_FOLD} "
            "times above or below the study's, which is far more than the other samples differ, "
            "so it was left unchanged."
        )
