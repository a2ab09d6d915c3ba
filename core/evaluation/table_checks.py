"""What the two tables of an evaluation add to the trials, or show where there are none."""

from functools import partial

import numpy as np

from peaknorm.evaluation.evidence import Evidence
from peaknorm.evaluation.leakage import FITTED, INDEPENDENT
from peaknorm.evaluation.metrics import shown, shrinkage
from peaknorm.evaluation.subject_checks import flattening
from peaknorm.messages import counted, moved
from peaknorm.trials import judging, limits
from peaknorm.trials.judging import CHANGE
from peaknorm.trials.limits import Finding

# Shares of the differences between samples. They are wide, since dilution is among those.
ERASED, WEAKENED, INFLATED = 0.5, 0.8, 1.25
IDENTICAL = 0.02  # of the spread inside groups
FEW_REPLICATES = 8  # injections
LEFT_OVER = 0.1  # of the variance, still due to batch or drift
LOST = 0.1  # of the features or values, gone or harmed
_UNTESTED = "whether the biology was kept could not be tested"


def findings_of(evaluation: Evidence) -> tuple[Finding, Finding, list[Finding]]:
    """That on noise, that on biology, and the others."""
    trials = evaluation.trials
    noise, *mixed = _noise(evaluation)
    if trials:
        biology = judging.biology_in(trials)
        doubts = [*trials.standing.defects, *_effects(evaluation)]
    else:
        biology, doubts = _biology(evaluation), []
    others = [
        *_identical(evaluation),
        *flattening(evaluation),
        *doubts,
        *mixed,
        *judging.confounding_in(evaluation.arrangements),
        *_narrower_spread(evaluation),
        *_fitted_pools(evaluation),
        *_left_over(evaluation),
        *_design(evaluation),
        *_losses(evaluation),
    ]
    return noise, biology, others


def noise_evidence(evaluation: Evidence) -> dict[str, str]:
    """The noise metrics that the correction cannot have fitted, best first, and their subjects."""
    subjects = {
        "held_out_rsd": f"the RSD of {evaluation.held_out}",
        "replicate_rsd": "the RSD of replicates",
        "pool_rsd": "the RSD of the QCs",
        "standard_rsd": "the RSD of the internal standards",
        "pmad": "the spread within groups (pooled MAD, adjusted for shrinkage)",
        "fold_change_error": "the error of the known log2 fold changes",
        "batch_variance": "the share of variance due to batch",
    }
    if not evaluation.pair.has_units:
        subjects = {"d_ratio": "the D-ratio of the QCs"}
    # A handful of replicates speaks only if nothing else does.
    if evaluation.pair.has_units and evaluation.pair.repeated.sum() < FEW_REPLICATES:
        subjects["replicate_rsd"] = subjects.pop("replicate_rsd")
    if evaluation.qcs_differ_by_batch:
        subjects.pop("pool_rsd", None)
    # Standards that a step returned as they were say nothing of what happened to the rest.
    if np.isclose(*evaluation.figures("standard_rsd")):
        subjects.pop("standard_rsd", None)
    # A batch's share also falls when noise is added, and cannot fall if it was nil.
    before, after = evaluation.figures("sample_rsd")
    if not (after < before and evaluation.figures("batch_variance")[0] > LEFT_OVER):
        subjects.pop("batch_variance", None)
    return {
        name: subject
        for name, subject in subjects.items()
        if evaluation.metrics["basis"].get(name) == INDEPENDENT
        and not np.isnan(evaluation.figures(name)).any()
    }


def kept(evaluation: Evidence) -> dict[str, float]:
    """The shares of biology that are kept, as far as they can be told from noise."""
    shares = {name: evaluation.figures(name)[1] for name in ("spread_kept", "effects_kept")}
    return {name: value for name, value in shares.items() if not np.isnan(value)}


def _moved(evaluation: Evidence, name: str) -> str:
    return moved(*evaluation.figures(name), partial(shown, name))


def _noise(evaluation: Evidence) -> list[Finding]:
    """By the best evidence; and then any other independent evidence that disagrees."""
    trials, subjects = evaluation.trials, noise_evidence(evaluation)
    if trials and (trials.holdout.evidence == "held-out" or not subjects):
        first = judging.noise_in(trials)
        subjects.pop("held_out_rsd", None)
    elif subjects:
        best = next(iter(subjects))
        first = _noise_by(evaluation, best, subjects.pop(best))
    else:
        text = "Noise: the data that could measure it "
        if evaluation.leakage.maybe_used:
            text += (
                "may have been used by the correction. Name what it did not use with --not-used."
            )
        else:
            text += "were used by the correction, or are absent."
        first = Finding(text, "caution", "nothing independent shows whether noise was removed")
    claim = "one measure of noise got worse"
    return [
        first,
        *(
            Finding(f"T{subject[1:]} {_moved(evaluation, name)}.", "caution", claim)
            for name, subject in subjects.items()
            if name != "batch_variance" and _worse(evaluation, name)  # that has its own sentence
        ),
    ]


def _noise_by(evaluation: Evidence, name: str, subject: str) -> Finding:
    text = f"Noise: {subject} {_moved(evaluation, name)}."
    roles = evaluation.pair.roles
    counts = {
        "replicate_rsd": counted(int(evaluation.pair.repeated.sum()), "injection"),
        "pool_rsd": counted(int(roles.pools.sum()), "injection"),
        "standard_rsd": counted(int(roles.standards.sum()), "feature"),
    }
    if name in counts:
        text += f" This is based on {counts[name]}, to which the correction was not fitted."
    if _worse(evaluation, name):
        return Finding(text, "bad", judging.ADDED)
    before, after = evaluation.figures(name)
    if after * CHANGE >= before:
        return Finding(text, "caution", judging.LITTLE_REMOVED)
    # Shrinking every difference shrinks an RSD too, and earns nothing.
    trials = evaluation.trials
    left = min(trials.standing.measurement.response, 1) if trials else shrinkage(evaluation.found)
    if name.endswith("rsd") and after * CHANGE >= before * left:
        text += f" The differences between samples shrank too, to {left:.0%}."
        return Finding(text, "caution", judging.SHRUNK)
    return Finding(text, "good", judging.REMOVED)


def _worse(evaluation: Evidence, name: str) -> bool:
    before, after = evaluation.figures(name)
    return after > CHANGE * before + 1e-3


def _identical(evaluation: Evidence) -> list[Finding]:
    before, after = evaluation.figures("pmad")
    if not after < IDENTICAL * before:
        return []
    text = "The samples of each group have been made almost identical."
    return [Finding(text, "bad", "the correction erased the differences within groups")]


def _effects_share(evaluation: Evidence) -> tuple[float, str]:
    """What is left of the design's effects, and that in words."""
    before, after = evaluation.figures("effects_kept")
    share = shown("effects_kept", after)
    if evaluation.biology.truth is None:
        # For a column that follows the run, what BEFORE shows may be drift.
        following = {one.column for one in evaluation.arrangements if one.follows_run}
        if following & {one.column for one in evaluation.biology.comparisons[:1]}:
            return np.nan, ""
        return after, f"the design's clear effects keep {share} of their size"
    # Fold changes that were too small already are not the correction's doing.
    if after < 1 and 0 < before < 1:
        after = min(after / before, 1)
    return after, f"the known fold changes come out at {share} of their true size"


def _effects(evaluation: Evidence) -> list[Finding]:
    """Beside the trials, the study's real effects still count. Its spread does not.

    A method may spare a change that is planted on top of a real one, and still shrink the real one.
    """
    findings = [
        Finding(
            f"Measured against the QCs, the clear differences {one.arrangement.where} keep "
            f"{max(one.share, 0):.0%} of their size.",
            "caution",
            f"the study's own differences {one.arrangement.where} shrank",
        )
        for one in evaluation.group_differences
        if one.share < WEAKENED
    ]
    share, words = _effects_share(evaluation)
    if share < WEAKENED or share > INFLATED:
        verb = "shrank" if share < 1 else "grew"
        findings.append(Finding(f"T{words[1:]}.", "caution", f"the design's effects {verb}"))
    return findings


def _narrower_spread(evaluation: Evidence) -> list[Finding]:
    """Where trials decide, a small `spread_kept` needs its reading, or it seems to deny them."""
    share = evaluation.figures("spread_kept")[1]
    if not evaluation.trials or not share < WEAKENED:
        return []
    text = (
        f"The differences between samples keep {shown('spread_kept', share)} of their size. That "
        "metric counts dilution, and technical variation that the QCs lack, as biology, so the "
        "verdict uses the planted changes instead. These would not reveal the loss of a real "
        "difference that moves most features alike."
    )
    return [Finding(text)]


def _biology(evaluation: Evidence) -> Finding:
    """With no trials, only differences that the study really has can show biology to be kept."""
    if not evaluation.pair.has_units:
        text = (
            "Biology: the values are centred, rescaled or transformed, so RSDs and fold changes "
            "cannot be compared. Evaluate the table from before that step or, if it holds logs, "
            "give --after-scale."
        )
        return Finding(text, "caution", _UNTESTED)
    recoveries = evaluation.group_differences
    effects, of_effects = _effects_share(evaluation)
    spread = evaluation.figures("spread_kept")[1]
    variation = evaluation.figures("variation_kept")[1]
    parts = []
    if recoveries:
        parts.append(
            f"of the clear differences, the correction kept {judging.recoveries_text(recoveries)}"
        )
    if recoveries and evaluation.biology.truth is None:
        effects = np.nan  # The same differences, measured without the QCs.
    elif not np.isnan(effects):
        parts.append(of_effects)
    if not np.isnan(spread):
        parts.append(f"differences between neighbouring samples keep {spread:z.0%} of their size")
    elif not np.isnan(variation):
        parts.append(
            f"differences between samples, noise included, keep {variation:z.0%} of their size"
        )
    text = f"Biology: {'; '.join(parts) or 'the samples differ too little to show what is kept'}."
    text += f" No change could be planted. {evaluation.untried}"
    if spread < ERASED or effects < ERASED or variation < 0.1:
        return Finding(text, "bad", judging.ERASED_BIOLOGY)
    if failed := limits.failures(recoveries):
        return judging.loss_of(failed[0], text)
    if spread < WEAKENED or effects < limits.RECOVERY[0]:
        text += " The loss is harmless only if it is unwanted variation, such as dilution."
        return Finding(text, "caution", "the correction may have removed biology")
    if spread > INFLATED or effects > INFLATED:
        return Finding(text, "caution", "the correction enlarged biological differences")
    shown_for = {one.arrangement.column for one in recoveries}
    if not np.isnan(effects):
        shown_for.add(evaluation.biology.comparisons[0].column)
    at_risk = {one.column for one in evaluation.arrangements if one.follows_run}
    if not shown_for or at_risk - shown_for or variation < WEAKENED:
        text += " So a loss of biology that follows the run would not show here."
        return Finding(text, "caution", _UNTESTED)
    return Finding(text)


def _fitted_pools(evaluation: Evidence) -> list[Finding]:
    basis = evaluation.leakage.basis("pools")
    if basis == INDEPENDENT or "pool_rsd" not in evaluation.metrics.index:
        return []
    if _worse(evaluation, "pool_rsd") and not evaluation.qcs_differ_by_batch:
        # Fitting can only flatter, so a loss does count.
        text = f"The QCs' RSD {_moved(evaluation, 'pool_rsd')}."
        return [Finding(text, "caution", "the QCs agree less than before")]
    fitted = "was" if basis == FITTED else "may have been"
    return [
        Finding(
            f"The QCs' RSD {_moved(evaluation, 'pool_rsd')}, but the correction {fitted} fitted "
            "to these QCs, so that is no evidence that it worked."
        )
    ]


def _left_over(evaluation: Evidence) -> list[Finding]:
    findings = []
    for name, cause in (("batch_variance", "batch"), ("drift_variance", "drift within batches")):
        if evaluation.figures(name)[1] > LEFT_OVER:
            text = f"The share of variance due to {cause} {_moved(evaluation, name)}."
            what = "batch" if name == "batch_variance" else "run order"
            findings.append(Finding(text, "caution", f"the samples still vary with {what}"))
    if harmed := int(evaluation.tables["feature_noise"]["harmed"].sum()):
        findings.append(
            Finding(
                f"In {counted(harmed, 'feature')} of {len(evaluation.pair.rows)}, the correction "
                "added variation with batch or run order. See Single features in the report.",
                "caution" if harmed > LOST * len(evaluation.pair.rows) else "good",
                "many features got worse",
            )
        )
    before, after = evaluation.figures("blank_rsd")
    if after > 1.5 * before + 0.02:
        text = f"The RSD of the blanks {_moved(evaluation, 'blank_rsd')}."
        findings.append(Finding(text, "caution", "the blanks agree less than before"))
    return findings


def _design(evaluation: Evidence) -> list[Finding]:
    findings = []
    basis = evaluation.leakage.basis("design")
    if evaluation.biology.comparisons and basis != INDEPENDENT:
        findings.append(
            Finding(
                f"The correction {'was' if basis == FITTED else 'may have been'} given the design, "
                "so smaller p-values and better separated groups are no evidence that it worked."
            )
        )
    before, after = evaluation.figures("negative_control_hits")
    if after > before + 0.25 and evaluation.biology.negatives.sum() >= 4:
        change = _moved(evaluation, "negative_control_hits")
        text = f"The share of negative controls with p < 0.05 {change}."
        findings.append(Finding(text, "caution", "more negative controls differ than before"))
    return findings


def _losses(evaluation: Evidence) -> list[Finding]:
    pair, claim = evaluation.pair, "part of the table was lost"
    features, injections = pair.study.matrix.shape
    findings = []
    for lost, total, noun in (
        (features - len(pair.rows), features, "feature"),
        (injections - len(pair.places), injections, "injection"),
        (pair.lost, pair.lost + int(pair.measured.sum()), "measured value"),
    ):
        if lost > 0.01 * total:
            text = (
                f"AFTER lacks {counted(lost, noun)} ({lost / total:.0%}); only the rest is "
                "evaluated."
            )
            # Tools often leave out QCs and blanks, which is no loss.
            grave = lost > LOST * total and noun != "injection"
            findings.append(Finding(text, "caution" if grave else "good", claim))
    return findings
