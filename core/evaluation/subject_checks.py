"""What a verdict says of a time course or a paired design."""

import numpy as np

from peaknorm.evaluation.evidence import Evidence
from peaknorm.evaluation.metrics import shown
from peaknorm.messages import moved, quoted
from peaknorm.numerics.summaries import count
from peaknorm.trials.limits import Finding

# As for the differences between samples.
_ERASED, _WEAKENED = 0.5, 0.8
_KEPT = {
    "time_course_kept": ("The clear time courses", "the time course"),
    "within_subject_kept": ("The differences between a subject's visits", "the subjects' changes"),
}


def flattening(evaluation: Evidence) -> list[Finding]:
    """A change that is planted on top of the visits may survive while their own is erased."""
    subjects, findings = evaluation.pair.roles.subjects, []
    # What BEFORE shows of a time that follows the run may be drift that the QCs missed.
    doubtful = subjects is not None and any(
        one.widening and one.column == subjects.time_column
        for one in evaluation.biology.comparisons
    )
    for name, (subject, what) in _KEPT.items():
        if (share := evaluation.figures(name)[1]) < _WEAKENED:
            text = f"{subject} keep {shown(name, max(share, 0))} of their size."
            if doubtful:
                text += " Time follows the run, so some of what was removed may be drift."
            is_bad, claim = share < _ERASED and not doubtful, f"the correction flattened {what}"
            findings.append(Finding(text, "bad" if is_bad else "caution", claim))
    return findings


def summary(evaluation: Evidence) -> tuple[str, ...]:
    """A reason that gives the variation within subjects and the tests; none without --subject."""
    if evaluation.pair.roles.subjects is None:
        return ()
    sentences = []
    if not np.isnan(rsds := evaluation.figures("within_subject_rsd")).any():
        sentences.append(f"the RSD within subjects {moved(*rsds)}.")
    for one in evaluation.biology.comparisons:
        widened = " It follows the run, so the test is widened." if one.widening else ""
        untested = f"The study allows no test of {quoted(one.column)}."
        sentences.append(one.method + widened if count(one.tests[1].p) else untested)
    return (f"Subjects: {' '.join(sentences)}",) if sentences else ()
