"""The methods paragraph of process."""

from peaknorm.messages import counted
from peaknorm.numerics.safeguards import FOLD_CHANGE
from peaknorm.processing.pipeline import FAILED, NAMED, Account
from peaknorm.processing.qc_facts import precision
from peaknorm.processing.tables import kinds
from peaknorm.report.document import Block, Paragraph
from peaknorm.report.methods import References
from peaknorm.trials import judging
from peaknorm.version import __version__

_BROADHURST = ("10.1007/s11306-018-1367-3", "Broadhurst et al. 2018, Metabolomics 14, 72.")


def methods(account: Account) -> list[Block]:
    references, (features, injections) = References(), account.survey.study.matrix.shape
    parts = (counted(int(mask.sum()), kind) for kind, mask in kinds(account).items() if mask.any())
    sentences = [
        f"A peak table of {counted(features, 'feature')} and {counted(injections, 'injection')} "
        f"({', '.join(parts)}) was processed in peaknorm {__version__}.",
        *_injections(account),
        *_first_filters(account),
        *_correction(account, references),
        *_qc_filters(account, references),
    ]
    done = sum(not stage.skipped for stage in account.requested)
    if steps := account.result.provenance[len(account.result.provenance) - done :]:
        sentences.append(
            f"This was followed by {', and then by '.join(map(references.step, steps))}."
        )
    if found := account.outliers:
        some = (
            f"{counted(len(found.named), 'study sample')} stood out as outlying, but none was "
            "removed"
        )
        sentences.append(
            "By Hotelling's T² and the distance to a PCA model, "
            f"{some if found.named else 'no study sample was an outlier'}."
        )
    features, injections = account.result.matrix.shape
    sentences.append(
        f"The final table held {counted(features, 'feature')} in {counted(injections, 'column')}."
    )
    return [Paragraph(" ".join(filter(None, sentences)), "quote"), *references.notes()]


def _injections(account: Account) -> list[str]:
    why = {
        NAMED: "by hand [give the reason]",
        FAILED: "as failed, by the level and completeness of the signal",
    }
    return [
        f"{counted(number, 'injection')} {'was' if number == 1 else 'were'} removed "
        f"{why[one.title]}."
        for one in account.course.stages
        if one.title in why and (number := len(one.lost_injections))
    ]


def _losses(account: Account, names: dict[str, str]) -> str:
    lost = {stage.title: len(stage.lost_features) for stage in account.course.stages}
    applied = {name: one for name, one in account.filters.items() if one.is_on and not one.skipped}
    parts = [
        f"{text.format(applied[name].rule)} (n = {lost[applied[name].title]})"
        for name, text in names.items()
        if name in applied
    ]
    return ", or ".join(parts)


def _first_filters(account: Account) -> list[str]:
    phrases = {
        "detection": "they were {}",
        "blank_ratio": f"the median of their {account.group.size} highest samples was {{}}",
        "linearity": "they had a {}",
    }
    if not (losses := _losses(account, phrases)):
        return []
    return [f"Features were removed, without regard to the samples' groups, if {losses}."]


def _correction(account: Account, references: References) -> list[str]:
    choice = account.choice
    if not (choice.recipe.steps and choice.comparison):
        return ["No correction was applied."]
    steps = choice.result.provenance[-len(choice.recipe.steps) :]
    sentences = [
        f"The table was corrected by {', then by '.join(map(references.step, steps))}, chosen "
        f"among {counted(len(choice.comparison.ranked.standings), 'candidate')} that were judged "
        f"on {choice.comparison.holdout.scored_on} and on planted fold changes."
    ]
    if choice.evaluation and (trials := choice.evaluation.trials):
        shares = judging.recoveries_text(trials.standing.recoveries)
        sentences.append(f"Of a planted {FOLD_CHANGE}-fold change, the correction kept {shares}.")
    return sentences


def _qc_filters(account: Account, references: References) -> list[str]:
    if not (held := account.held_out):
        return []
    sentences = []
    if losses := _losses(account, {"qc_rsd_after": "a {}", "d_ratio": "a {}"}):
        how = f", in QCs held out of the correction in {counted(held.folds, 'round')}" * bool(
            held.folds
        )
        sentences.append(f"Features were removed for {losses}{how}{references.cite(_BROADHURST)}.")
    return [*sentences, precision(account)]
