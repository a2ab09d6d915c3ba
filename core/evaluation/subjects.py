"""An evaluation's tests and metrics where subjects gave several samples: see docs/subjects.md."""

import numpy as np

from peaknorm.data.roles import Subjects
from peaknorm.evaluation.confounded_tests import DriftTest, drift_tests
from peaknorm.evaluation.metrics import Found
from peaknorm.evaluation.pairing import Pair
from peaknorm.evaluation.qc_line import QcLine
from peaknorm.messages import Messages, counted, quoted
from peaknorm.numerics import Floats, Ints, differences, patterns, variation
from peaknorm.numerics.blocked_tests import codes_of
from peaknorm.numerics.summaries import centred, count, median
from peaknorm.roles.subject_model import Effect, effects_of, interaction_of

_PANEL_CELLS, _FEWEST_IN_PANEL = 2_000_000, 20
_CLEAR_Q, _LEAST_FOLD, _FEWEST_FEATURES = 0.001, 1.2, 3


def tested_effects(pair: Pair, firsts: Ints, messages: Messages) -> dict[str, Effect]:
    """By name, over one injection of each specimen. There are none without --subject."""
    if (subjects := pair.roles.subjects) is None:
        return {}
    effects = effects_of(pair.roles.design, subjects, firsts)
    if interaction := interaction_of(effects, subjects.time_column):
        effects.append(interaction)
    for effect in effects:
        if effect.changing:
            messages.warn(
                f"The column {quoted(effect.name)} changes within only "
                f"{counted(effect.changing, 'subject')}, so it is tested between subjects. Check "
                "the sample table for a typing error."
            )
    return {effect.name: effect for effect in effects}


def drift_test(pair: Pair, used: Ints, specimens: Ints, effect: Effect) -> DriftTest | None:
    """The test in the drift model, if the effect follows the run."""
    terms = np.zeros((len(pair.places), effect.terms.shape[1]))
    terms[used] = effect.terms[specimens]
    columns = {effect.name: effect.tested}
    if effect.blocks is None:
        # A subject's injections share the weight of one, as those of a specimen do.
        subjects = codes_of(effect.subjects[specimens])
        return drift_tests(pair, used, subjects, columns, terms).get(effect.name)
    blocks = np.full(len(pair.places), -1)
    blocks[used] = effect.blocks[specimens]
    return drift_tests(pair, used, specimens, columns, terms, blocks).get(effect.name)


def subject_metrics(pair: Pair) -> Found:
    """The variation within and between subjects, and how much of the former is left."""
    roles, subjects = pair.roles, pair.roles.subjects
    if subjects is None or not pair.has_units:
        return {}
    at = np.flatnonzero((subjects.codes >= 0) & ~roles.failed)
    if not len(at):
        return {}
    replicates = roles.replicates[at]
    specimens = codes_of(subjects.codes[at], np.where(replicates >= 0, replicates, -1 - at))
    firsts = at[np.unique(specimens, return_index=True)[1]]
    most = max(_FEWEST_IN_PANEL, _PANEL_CELLS // len(pair.places))
    sides = pair.logs(patterns.thinned(pair.panel, most))
    found: dict[str, list[float]] = {"within_subject_rsd": [], "between_subject_rsd": []}
    for logs in sides:
        visits, owners = variation.group_means(logs[:, at], specimens), subjects.codes[firsts]
        within = variation.within_variance(visits, owners)
        between = variation.variance(variation.group_means(visits, owners))
        for name, variance in zip(found, (within, between), strict=True):
            found[name].append(float(median(variation.lognormal_rsd(variance))))
    return {**found, **_recoveries(pair, subjects, np.sort(firsts), *sides)}


def _recoveries(pair: Pair, subjects: Subjects, at: Ints, before: Floats, after: Floats) -> Found:
    """BEFORE is measured against its QCs, so that drift does not count as a subject's change."""
    roles = pair.roles
    against_qcs = set(roles.batch[at]) <= set(roles.batch[roles.pools])
    if against_qcs:
        before = before.copy()
        before[:, at] -= QcLine(roles, at).at(before)
    # Each batch may have its own QC pool, so batches are compared only if the visits demand it.
    blocks = codes_of(subjects.codes, roles.batch)
    inside, in_all = (len(at) - len(np.unique(codes[at])) for codes in (blocks, subjects.codes))
    if against_qcs and 2 * inside < in_all:
        blocks = subjects.codes
    found: Found = {}
    if against_qcs:
        found |= _visits_kept(pair, at, blocks, before, after)
    known = at[roles.design.known[at]]
    for effect in effects_of(roles.design, subjects, known):
        if effect.name == subjects.time_column and effect.is_within:
            old, new = (
                effect.test_inside(logs[:, known], blocks[known]) for logs in (before, after)
            )
            large = np.abs(differences.largest(old.effects)) * _span(effect) > np.log(_LEAST_FOLD)
            shares = differences.recovery(new.effects, old.effects)[(old.q < _CLEAR_Q) & large]
            if count(shares) >= _FEWEST_FEATURES:
                found["time_course_kept"] = [1.0, float(median(shares))]
    return found


def _span(effect: Effect) -> float:
    """1 for time points, and the length of the study for time as a quantity."""
    return float(np.ptp(effect.terms[:, effect.tested]))


def _visits_kept(pair: Pair, at: Ints, blocks: Ints, before: Floats, after: Floats) -> Found:
    """The slope of after on before for differences between visits, less the QCs' noise."""
    roles, undiluted = pair.roles, []
    for logs in (before, after):
        logs = logs.copy()
        # Removing dilution flattens no time course, so each sample's overall level is left out.
        for own in (at, np.flatnonzero(roles.pools)):
            logs[:, own] -= median(centred(logs[:, own]), axis=0)
        undiluted.append(logs)
    visits = variation.neighbours(at, blocks)
    qcs = variation.neighbours(np.flatnonzero(roles.pools), roles.batch)
    shares = variation.spread_recovery(undiluted[0], undiluted[1], visits, qcs)
    if not len(qcs[0]) or count(shares) < max(_FEWEST_FEATURES, 0.1 * len(shares)):
        return {}
    return {"within_subject_kept": [1.0, float(median(shares))]}
