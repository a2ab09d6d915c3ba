"""Tell the user what was found: tables, remarks on features, notes and warnings."""

import numpy as np
import pandas as pd

from peaknorm import Context, Study
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Ints, Mask
from peaknorm.numerics.summaries import mean, sd

from . import model
from .drift import Drift
from .technical import Technical

_ROUGH = 9.0  # an injection is named if its squared residuals are so many times the usual ones
_MANY_FEATURES = 0.05
_STRETCH, _ENOUGH_STRETCHES = 8, 25  # samples in one; and so many show their variance


def write(
    study: Study, context: Context, sequence: Ints, drift: Drift, stable: Mask, technical: Technical
) -> None:
    run, injections = drift.run, study.matrix.columns[sequence]
    _tables(study, context, injections, drift, stable)
    on_qcs = _disagree(study, sequence, drift) & ~stable
    context.flag(stable, "stable, so left unchanged")
    context.flag(on_qcs, "samples and QCs disagree, so the curve follows the QCs")
    steps, rough = injections[run.spacing > 1], injections[run.roughness > _ROUGH]
    factors, strength = technical.reader.shape[1] - 1, float(technical.strength)
    context.record(
        technical_factors=factors,
        technical_strength=round(strength, 3),
        steps_before=list(steps),
        outlying_injections=list(rough),
        biology_follows_run=bool(on_qcs.mean() > _MANY_FEATURES),
        features_on_pools=int(on_qcs.sum()),
        features_left_alone=int(stable.sum()),
        pool_for_each_batch=run.own_pools,
    )
    if factors:
        note = f"{counted(factors, 'technical factor')} removed from each injection"
        if strength < 0.95:
            note += f", at {strength:.0%} of full strength, since more would erase real changes"
        context.note(f"{note}.")
    if run.own_pools:
        context.note(
            "Each batch has its own QC pool, which traces the drift inside it. The batches are "
            "linked by the reference material."
        )
    # The runner has named the failed injections.
    if len(rough := rough[~rough.isin(study.matrix.columns[study.roles.failed])]):
        context.warn(
            f"{counted(len(rough), 'injection')} far off in most features, and given little "
            f"weight: {listed(map(quoted, rough))}."
        )
    _limits(study, context, drift.run)


def _disagree(study: Study, sequence: Ints, drift: Drift) -> Mask:
    """The features whose samples vary slowly, by much of their spread, where the QCs do not."""
    run, found = drift.run, drift.estimates
    # A random walk varies about its mean by a sixth of the variance that it gains.
    slow = found.variances[model.SLOW_WALK] * (run.spacing > 0).sum()
    slow = (slow + found.variances[model.SLOW_JUMP] * run.borders.sum()) / 6
    disagree: Mask = (slow > 0.5 * found.spread) & run.qcs.any() & (not run.qcs_only)
    at = np.flatnonzero(run.samples)
    if (stretches := len(at) // _STRETCH) < _ENOUGH_STRETCHES:
        return disagree
    # Slight differences that come and go also pass for the steps of a walk, and over many batches
    # those add up to a distance that the samples never go. So they must be seen to go that far.
    at = at[: stretches * _STRETCH]
    for row in np.flatnonzero(disagree):
        left = study.values[row, sequence[at]] - drift.curves[row, at]
        left -= run.design[at] @ found.effects[:, row]
        usual = found.noise[model.SAMPLE, row] / _STRETCH + found.variances[model.NEIGHBOURS, row]
        seen = sd(mean(left.reshape(stretches, _STRETCH))) ** 2 - usual
        disagree[row] = seen > 0.25 * found.spread[row]
    return disagree


def _limits(study: Study, context: Context, run: model.Run) -> None:
    """What the layout does not allow the method to know."""
    names = np.array([quoted(name) for name in study.roles.batch_names])
    if not run.spacing.any():
        context.note(
            "No QCs are spread through the columns to show that they are in run order, so "
            "gp-drift corrects batch levels only, and no drift."
        )
    few = run.sum_by_batch(run.qcs) < 2
    where = "" if few.all() else f" in batch {listed(names[few])}"
    if few.any() and run.qcs_only:
        context.warn(f"There are fewer than two QCs{where}, so its drift is not corrected.")
    elif few.any() and not run.design.size:
        context.warn(
            f"There are fewer than two QCs{where}, so the samples set the curve, and a difference "
            "between groups that follows the run is removed. Protect it with --design."
        )
    if (single := run.sum_by_batch(run.samples | run.qcs) == 1).any():
        context.warn(
            f"Batch {listed(names[single])} has one injection, whose batch effect cannot be told "
            "from its biology and is not removed."
        )


def _tables(
    study: Study, context: Context, injections: pd.Index, drift: Drift, stable: Mask
) -> None:
    features, shown, run = study.matrix.index, injections[drift.shown], drift.run
    curves = drift.curves[:, drift.shown].astype(np.float64) * ~stable[:, None]
    context.table("drift", pd.DataFrame(curves.round(4), features, shown))
    context.table("drift_sd", pd.DataFrame(drift.sd.round(4), features, shown))
    found, used = drift.estimates, run.by_kind @ run.informative > 2
    sizes = np.sqrt(found.variances) * ~stable
    # Over ten injections, in which a slope counts for more than it does in one.
    wander = np.sqrt(sizes[model.WALK] ** 2 + 10 * sizes[model.BEND] ** 2)
    summary = {
        "drift_rms": np.sqrt((curves**2).mean(axis=1)),
        "drift_per_injection": wander * run.spacing.any(),
        "jump_between_batches": sizes[model.JUMP] * run.borders.any(),
        "sample_noise": np.where(used[model.SAMPLE], np.sqrt(found.spread), np.nan),
        "pool_noise": np.where(used[model.POOL], np.sqrt(found.noise[model.POOL]), np.nan),
        "trust_in_pools": drift.trust_in_qcs,
    }
    context.table("drift_summary", pd.DataFrame(summary, features).round(4))
