"""What a candidate's outputs show: the remaining noise, and the fold-change recovery."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from peaknorm.numerics import Floats, Ints, Mask
from peaknorm.numerics.linear_tests import benjamini_hochberg, linear_tests
from peaknorm.numerics.safeguards import FOLD_CHANGE
from peaknorm.numerics.summaries import count, mean, median, ratio, sd
from peaknorm.numerics.variation import group_sums, pooled_rsd
from peaknorm.roles.design import confounded
from peaknorm.trials.by_subject import effects_in
from peaknorm.trials.holdout import PROBE, Holdout, deviations, pooled_sd
from peaknorm.trials.planting import Recovery

_LEAST_RESPONSE = 0.1  # a feature whose output follows its input by less has been overwritten
_CLEAR = 3.0  # standard errors
_HUGE_F = 1e6


@dataclass(frozen=True)
class Outputs:
    """Natural logs from each run of one candidate."""

    folds: list[Floats]
    planted: Floats  # the first fold, with the fold changes and the probe
    shuffled: Floats | None  # the first fold with permuted groups, if the candidate uses groups


@dataclass(frozen=True)
class Measurement:
    squares: Floats  # features x units: sum of squares inside replicate groups / variance
    overwritten: Mask  # features that were dropped, or whose output ignores their input
    recovery: Floats  # the fold-change recovery of each planted feature
    response: float  # the slope of the output on the probe, a small perturbation, in the samples
    held_response: float  # and in the held-out injections
    held_rsd: float
    held_qc_rsd: float
    fitted_qc_rsd: float
    undiluted_sd: float  # of the samples, apart from each sample's overall level
    group_recovery: float = np.nan  # of clear differences between the real groups
    inflation: float = np.nan  # of t between permuted groups, when the method is told them
    false_positives: float = np.nan
    q: Floats | None = None  # of the first design column, and the sign of its effect
    sign: Floats | None = None
    recoveries: tuple[Recovery, ...] | None = None  # of the layout trials, once they are run

    def no_better_than(self, uncorrected: Self) -> Self:
        """An overwritten feature counts as uncorrected."""
        squares = np.where(self.overwritten[:, None], uncorrected.squares, self.squares)
        return replace(self, squares=squares)


def by_unit(cells: Floats, holdout: Holdout) -> Floats:
    """Features x units: the sum over the injections that are resampled together."""
    return group_sums(cells[:, holdout.unit >= 0], holdout.unit[holdout.unit >= 0])[0]


def samples_sd(logs: Floats, holdout: Holdout) -> Floats:
    """Inside the batches, where the evidence is held out; otherwise over the whole study."""
    batch = holdout.roles.batch if holdout.evidence == "held-out" else 0
    spread = pooled_sd(logs, np.where(holdout.samples, batch, -1))
    return np.where(np.isnan(spread), sd(logs[:, holdout.samples]), spread)


def measure(holdout: Holdout, outputs: Outputs) -> Measurement:
    first, samples, qcs = outputs.folds[0], holdout.samples, holdout.roles.pools
    held = np.full(first.shape, np.nan)
    for fold, logs in enumerate(outputs.folds):
        # Align each fold's feature means with those of the first.
        own = holdout.fold == fold
        held[:, own] = logs[:, own] + mean(first[:, samples] - logs[:, samples])[:, None]
    shift, probe = outputs.planted - first, holdout.probe()
    response, held_response = _responses(holdout, shift, probe)
    lost = count(first) < count(holdout.logs)
    overwritten = lost | ~(np.minimum(response, held_response) > _LEAST_RESPONSE)

    # Divide by the response, so that shrinking, amplifying or adding spread lowers no score.
    scale = samples_sd(holdout.logs, holdout)
    if holdout.evidence == "held-out":
        scale = np.minimum(scale, ratio(samples_sd(first, holdout), np.minimum(response, 1)))
    squares = by_unit(deviations(held, holdout.replicate_group)[0] ** 2, holdout)
    squares = ratio(squares, ((np.minimum(held_response, 1) * scale) ** 2)[:, None])

    change = (shift - response[:, None] * probe)[holdout.changed]
    recovery = mean(change[:, holdout.treated]) - mean(change[:, samples & ~holdout.treated])
    analytes = scored_features(holdout)
    found = Measurement(
        squares,
        overwritten | np.isnan(squares).any(axis=1),
        np.nan_to_num(recovery) / np.log(FOLD_CHANGE),
        float(median(response[analytes])),
        float(median(held_response[analytes])),
        _rsd(held[analytes], holdout.replicate_group),
        _rsd(held[analytes], np.where(qcs, holdout.replicate_group, -1)),
        _rsd(first[analytes], np.where(holdout.hidden(0), -1, holdout.qc_group)),
        _undiluted_sd(first[analytes], holdout),
    )
    return _with_groups(found, holdout, outputs) if holdout.roles.design.tested.any() else found


def scored_features(holdout: Holdout) -> Mask:
    """Standards are returned unchanged by some methods and made constant by others."""
    varies = samples_sd(holdout.logs, holdout) > 1e-9
    analytes = varies & ~holdout.roles.standards
    return analytes if analytes.any() else varies


def _undiluted_sd(logs: Floats, holdout: Holdout) -> float:
    levels = median(logs - median(logs)[:, None], axis=0)
    return float(median(samples_sd(logs - levels, holdout)))


def _rsd(logs: Floats, codes: Ints) -> float:
    """The median feature's pooled RSD. Injections with the code -1 are left out."""
    return float(median(pooled_rsd(np.exp(logs[:, codes >= 0]), codes[codes >= 0])))


def _responses(holdout: Holdout, shift: Floats, probe: Floats) -> tuple[Floats, Floats]:
    """For each feature, the slope of the output on the probe: in samples, and in held-out cells.

    The slope is below 1 if a smoother overfits, or pulls QC-like injections towards the QCs. A
    random forest's slopes are noisy, so a feature gets the median slope unless it differs from
    that by 3 standard errors.
    """
    sets = np.where(holdout.samples | holdout.hidden(0), holdout.treated.astype(np.int64), -1)
    present = ~np.isnan(shift)
    shift, probe = (deviations(np.where(present, x, np.nan), sets)[0] for x in (shift, probe))

    def slope(at: Mask) -> tuple[Floats, Floats]:
        weight = (probe[:, at] ** 2).sum(axis=1)
        return ratio((shift[:, at] * probe[:, at]).sum(axis=1), weight), weight

    own, weight = slope(holdout.samples)
    misfit = np.where(present, shift - own[:, None] * probe, np.nan)[:, holdout.samples]
    scatter = np.maximum(sd(misfit), 1e-6 * PROBE)
    response = _unless_typical(own, median(own), ratio(scatter, np.sqrt(weight)))
    if not holdout.hidden(0).any():
        return response, response
    own, weight = slope(holdout.hidden(0))
    error = ratio(scatter, np.sqrt(weight))
    # The standard error of a median is 1.25 times that of a mean.
    common_error = 1.25 * median(error) / np.sqrt(np.maximum(count(own), 1))
    offset = _unless_typical(median(own - response), 0.0, common_error)
    return response, _unless_typical(own, response + offset, error)


def _unless_typical(own: Floats, usual: Floats | float, error: Floats) -> Floats:
    return np.where(np.abs(own - usual) > _CLEAR * error, own, usual)


def _with_groups(found: Measurement, holdout: Holdout, outputs: Outputs) -> Measurement:
    design, at, first = holdout.roles.design, holdout.independent, outputs.folds[0]
    if len(at) < design.matrix.shape[1] + 3:
        return found
    leading = design.tested & (np.arange(len(design.tested)) < len(design.coding[0]["terms"]))
    real = linear_tests(first[:, at], design.matrix[at][:, leading], design.matrix[at][:, ~leading])
    sign = np.sign(real.beta[:, 0]) if leading.sum() == 1 else np.ones(len(first))
    found = replace(found, q=benjamini_hochberg(real.f_p), sign=sign)
    if holdout.evidence == "groups" and not confounded(design.take(at), holdout.roles.batch[at]):
        found = replace(found, group_recovery=_group_recovery(holdout, first))
    if holdout.roles.subjects:
        return _with_subjects(found, holdout, outputs)
    if outputs.shuffled is None:
        return found
    false = design.matrix[holdout.shuffled_groups()[at]][:, design.tested]
    told, untold = (
        linear_tests(logs[:, at], false, false[:, :0]) for logs in (outputs.shuffled, first)
    )
    varies = scored_features(holdout)
    # A permutation that happens to match the real groups raises F with or without the method.
    inflation = np.sqrt(_mean_f(told.f, varies) / max(_mean_f(untold.f, varies), 1))
    alarms = (told.f_p[varies] < 0.05).mean()
    return replace(found, inflation=float(inflation), false_positives=float(alarms))


def _with_subjects(found: Measurement, holdout: Holdout, outputs: Outputs) -> Measurement:
    """The same tests, within or between subjects. Of the permuted columns, the worst counts."""
    at, first, varies = holdout.independent, outputs.folds[0], scored_features(holdout)
    if not (effects := effects_in(holdout.roles, at)):
        return replace(found, q=None, sign=None)
    real = effects[0].test(first[:, at])
    sign = np.sign(real.effects[:, 0]) if real.effects.shape[1] == 1 else np.ones(len(first))
    found = replace(found, q=real.q, sign=sign)
    if outputs.shuffled is None:
        return found
    results = []
    for false in effects_in(holdout.roles, at, holdout.shuffled_groups()):
        told, untold = (false.test(logs[:, at]) for logs in (outputs.shuffled, first))
        inflation = np.sqrt(_mean_f(told.f, varies) / max(_mean_f(untold.f, varies), 1))
        results.append((float(inflation), float((told.p[varies] < 0.05).mean())))
    inflation, alarms = max(results)
    return replace(found, inflation=inflation, false_positives=alarms)


def _mean_f(f: Floats, features: Mask) -> float:
    return float(np.nan_to_num(mean(np.minimum(f[features], _HUGE_F))))


def _group_recovery(holdout: Holdout, logs: Floats) -> float:
    """The recovery of clear group differences: erasing them would also shrink the scatter."""
    design, at = holdout.roles.design, holdout.independent
    batch = holdout.roles.batch[at]
    levels = (batch[:, None] == np.unique(batch)[1:]).astype(float)
    before, after = (
        linear_tests(y[:, at], design.matrix[at][:, design.tested], levels)
        for y in (holdout.logs, logs)
    )
    clear = before.p < 1e-4 / before.p.size
    if not clear.any():
        return np.nan
    was, now = before.beta[clear], np.nan_to_num(after.beta[clear])
    return float(was @ now / (was @ was))
