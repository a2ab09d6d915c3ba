"""The trials in a report: the recovery of each planted change, and how the trials were run."""

from peaknorm.messages import counted
from peaknorm.numerics.safeguards import FOLD_CHANGE
from peaknorm.report.document import Bullets, KeyFigure, Section, Table
from peaknorm.trials import limits
from peaknorm.trials.holdout import PROBE, Holdout
from peaknorm.trials.ranking import RISK, Standing


def recovery_figure(standing: Standing) -> KeyFigure:
    worst = standing.worst_recovery()
    where = next(one.arrangement.where for one in standing.recoveries if one.share == worst)
    return KeyFigure(
        "Fold-change recovery", f"{worst:z.0%}", f"Worst trial that counts: a change {where}"
    )


def recovery_table(standing: Standing) -> Table:
    rows = []
    for one in standing.recoveries:
        where, excuse = one.arrangement.where, one.arrangement.excuse
        failure = f"does not count, since {excuse}" if excuse else "failed"
        result = "passed" if limits.passes(one.share) else failure
        rows.append([where[0].upper() + where[1:], f"{one.share:z.0%}", result])
    low, high = limits.RECOVERY
    caption = (
        f"Fold-change recovery: the share of a planted {FOLD_CHANGE}-fold change, in logs, that "
        f"was left after the correction. A trial passes at {low:.0%} to {high:.0%}."
    )
    return Table(["Where the change was planted", "Recovery", "Result"], rows, caption, numeric=[1])


def procedure(holdout: Holdout) -> list[str]:
    held = {"QC": holdout.held_qcs, "replicate injection": holdout.held_replicates}
    hidden = [counted(int(mask.sum()), noun) for noun, mask in held.items() if mask.any()]
    noise = {
        "held-out": f"{' and '.join(hidden)} were held out "
        "(hidden from the method by labelling them as ordinary samples), in "
        f"{counted(holdout.folds, 'round')} ({holdout.df} degrees of freedom). Noise is their "
        "SD divided by that of the study samples within batches, in logs",
        "groups": "No QCs or replicates could be held out. Noise is the SD within the groups "
        "divided by that of all uncorrected samples, in logs",
        "spread": "There were no QCs, replicates or groups to judge by. Noise is the SD of the "
        "samples divided by their uncorrected SD, in logs, so removing biology lowers it too",
    }
    changed = counted(int(holdout.changed.sum()), "feature")
    steps = [
        f"Each method ran on a copy of {counted(len(holdout.rows), 'feature')} of the study, with "
        "neutral injection ids, and with no column that it had not declared.",
        f"{noise[holdout.evidence]}, as a geometric mean over the features.",
        f"A {FOLD_CHANGE}-fold change was planted in {changed}, in correlated blocks, in a random "
        "half of the specimens. Fold-change recovery is the share of it that was left.",
        f"Every value was also moved up or down by {PROBE:.0%}. Each SD is divided by the share "
        "of that change that was left, so a method gains nothing by shrinking or smoothing the "
        "values.",
    ]
    steps += holdout.notes
    if holdout.arrangements:
        where = "; ".join(one.where for one in holdout.arrangements)
        steps.append(
            f"In {counted(len(holdout.plantings), 'further run')}, such a change followed the "
            f"study's layout: {where}. A method was given only the design."
        )
    if holdout.roles.subjects:
        steps.append(
            "Each subject stayed in one round. Random changes and permutations were within "
            "subjects for an effect that varies within them, and else between whole subjects."
        )
    if holdout.blinded.design:
        steps.append(
            "A method that uses the groups was also given permuted ones, which it must not "
            "separate."
        )
    return steps


def judged(holdout: Holdout) -> Section:
    """The procedure, and how several candidates were scored in it."""
    inflation = ", times any inflation of t between permuted groups" * bool(holdout.blinded.design)
    scoring = (
        "The score is the noise, times the factor by which the change in random samples or "
        f"between the groups was off (at least {RISK} if a trial of runs or batches failed)"
        f"{inflation}. A method that fails a trial of the groups ranks after all that pass. "
        "Intervals and ties come from resampling the features and the scored injections."
    )
    return Section("How the methods were judged", [Bullets([*procedure(holdout), scoring])])
