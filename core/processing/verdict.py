"""What process concludes: the correction's verdict, and what the filters did to the table."""

import numpy as np

from peaknorm.data.verdict import Level, Verdict
from peaknorm.messages import counted, listed, percent, quoted
from peaknorm.processing.criteria import BLANKS_LIKE_SAMPLES
from peaknorm.processing.pipeline import FAILED, LEFT_OUT, NAMED, WOULD_REMOVE_ALL, Account
from peaknorm.processing.tables import kinds
from peaknorm.trials.judging import gravest_first
from peaknorm.trials.limits import Finding

_FEW, _HARDLY_ANY = 0.5, 0.1  # of the features, kept
_MANY_FAILED = 0.1  # of the study samples
_LEVELS: tuple[Level, ...] = ("good", "caution", "bad")


def verdict_of(account: Account) -> Verdict:
    correction, doubts = account.choice.verdict, gravest_first(_doubts(account))
    level = max([correction.level, *(one.level for one in doubts)], key=_LEVELS.index)
    kept, total = len(account.result.matrix), len(account.survey.study.matrix)
    first = doubts[0].claim if doubts else f"Kept {kept:,} of {total:,} features."
    second = correction.headline
    if not account.choice.recipe.steps:
        second = "No correction was applied."
    headline = f"{second} {first}" if correction.level == "bad" else f"{first} {second}"
    reasons = (
        *(one.text for one in doubts),
        removed(account),
        *correction.reasons,
        _skipped(account),
        contents(account),
    )
    verdict = Verdict(level, headline, tuple(filter(None, reasons)))
    # This report tests no groups.
    of_auto = (
        text.replace("The report's tests", "In peaknorm evaluate, the tests")
        for text in (*correction.warnings, *correction.more_warnings)
    )
    others = (*account.survey.study.warnings, *account.course.messages.warnings)
    return verdict.with_warnings([*_failed(account), *of_auto, *others, *_outliers(account)])


def _doubts(account: Account) -> list[Finding]:
    found, stages = [], account.course.stages
    kept, total = len(account.result.matrix), len(account.survey.study.matrix)
    if kept < _FEW * total:
        worst = max(stages, key=lambda stage: len(stage.lost_features))
        text = (
            f"The largest loss at one step is {counted(len(worst.lost_features), 'feature')}: "
            f"{worst.rule}. Check in feature_quality.tsv whether that limit suits this study."
        )
        claim = f"The filters removed most features: only {kept:,} of {total:,} are left."
        found.append(Finding(text, "bad" if kept < _HARDLY_ANY * total else "caution", claim))
    for stage in stages:
        if stage.skipped == WOULD_REMOVE_ALL:
            text = (
                f"The {stage.title} filter was not applied, so the table still has the features "
                "that fail it."
            )
            found.append(Finding(text, "bad", f"Every feature fails a filter: {stage.rule}."))
        elif stage.skipped == BLANKS_LIKE_SAMPLES:
            text = (
                "Too few features are 3-fold lower in the blanks than in the samples. Check that "
                "the blanks are labelled correctly, and look for carry-over: background may still "
                "be in the table."
            )
            found.append(Finding(text, "caution", "The blanks look like samples."))
        elif stage.skipped and stage in account.requested:
            claim = f"{stage.title} was asked for, but could not be done."
            found.append(Finding(f"{stage.title}: {stage.skipped}.", "caution", claim))
    samples = account.survey.study.matrix.columns[kinds(account)["study sample"]]
    failed = samples.isin([name for s in stages if s.title == FAILED for name in s.lost_injections])
    if failed.mean() > _MANY_FAILED:
        text = "If they are one group with little signal, keep them with --keep-failed."
        claim = f"{failed.sum():,} of {len(samples):,} study samples were removed as failed."
        found.append(Finding(text, "caution", claim))
    return found


def removed(account: Account) -> str:
    parts = []
    for stage in account.course.stages:
        if stage.title == FAILED and stage.lost_injections:
            parts.append(counted(len(stage.lost_injections), "failed injection"))
        elif stage.title == NAMED:
            parts.append(f"{counted(len(stage.lost_injections), 'injection')} that you named")
        elif stage.lost_features:
            parts.append(f"{counted(len(stage.lost_features), 'feature')} ({stage.rule})")
    return f"Removed: {', '.join(parts)}." if parts else "No feature or sample was removed."


def _skipped(account: Account) -> str:
    titles: dict[str, list[str]] = {}
    for stage in account.course.stages:
        if stage.skipped and stage.skipped != WOULD_REMOVE_ALL and stage not in account.requested:
            titles.setdefault(stage.skipped, []).append(stage.title)
    parts = [f"{' and '.join(names)}, since {why}" for why, names in titles.items()]
    return f"Filters skipped: {'; '.join(parts)}." if parts else ""


def contents(account: Account) -> str:
    """What the final table holds, and above all whether QCs and blanks are in it."""
    result, ids = account.result, account.survey.study.matrix.columns
    gone = (
        s.lost_injections for s in account.course.stages if s.title in (NAMED, FAILED, LEFT_OUT)
    )
    present = ~ids.isin([name for names in gone for name in names])
    numbers = {kind: int((mask & present).sum()) for kind, mask in kinds(account).items()}
    held = ", ".join(counted(number, kind) for kind, number in numbers.items() if number)
    if result.matrix.shape[1] < present.sum():
        held += f", averaged to {counted(result.matrix.shape[1], 'column')}"
    absent = [f"{kind}s" for kind in ("pooled QC", "blank") if not numbers[kind]]
    standards = int(account.survey.roles.standards.sum())
    among = f" (with {counted(standards, 'internal standard')})" if standards else ""
    held = f"{counted(len(result.matrix), 'feature')}{among} in {held}"
    text = f"The final table holds {held}" + (
        f". It has no {' or '.join(absent)}." if absent else "."
    )
    if share := float(np.mean(~result.detected)):
        text += f" {percent(max(share, 0.001))} of its values are missing or zero."
    return text


def _failed(account: Account) -> list[str]:
    lost = [name for s in account.course.stages if s.title == FAILED for name in s.lost_injections]
    if not lost:
        return []
    return [
        f"Failed injections were removed: {listed(map(quoted, lost))}. "
        "injection_quality.tsv says why, and --keep-failed keeps them."
    ]


def _outliers(account: Account) -> list[str]:
    if not (names := account.outliers.named if account.outliers else []):
        return []
    verb = "is a multivariate outlier" if len(names) == 1 else "are multivariate outliers"
    return [
        f"{counted(len(names), 'study sample')} {verb}, and still in the table: "
        f"{listed(map(quoted, names))}. To remove one that proves faulty, use --drop-injections."
    ]
