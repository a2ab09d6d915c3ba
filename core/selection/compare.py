"""Rank methods on what was hidden from them, beside no correction."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from peaknorm import door
from peaknorm.cores import one_blas_thread
from peaknorm.data.study import Study, aligned, detached
from peaknorm.data.verdict import Verdict
from peaknorm.engine.executor import Executor, Progress
from peaknorm.errors import InputError
from peaknorm.inspection.confounding import Confounding, find_confounding
from peaknorm.inspection.survey import Survey
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.selection import candidates
from peaknorm.selection.findings import HOLDS, findings_table, top_methods
from peaknorm.trials import judging, limits
from peaknorm.trials.holdout import THOROUGH, Holdout
from peaknorm.trials.ranking import Ranking, as_table, as_text, rank
from peaknorm.trials.setups import Chain
from peaknorm.trials.trial import try_all

THIN = 12
"""With fewer degrees of freedom held out than this, a ranking is mostly chance."""


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """`ranking`, `ranking_text`, `findings`, `verdict`, `notes`, `warnings`, `files` and `write`
    are public; the rest serves the report."""

    survey: Survey
    holdout: Holdout
    ranked: Ranking
    left_out: dict[Chain, str]
    messages: Messages

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each method or chain, the best first."""
        return as_table(self.ranked, self.left_out)

    @cached_property
    def findings(self) -> pd.DataFrame:
        """The features that differ by the first design column, and with how many methods."""
        return findings_table(self.ranked, self.survey.study.matrix.index[self.holdout.rows])

    @property
    def notes(self) -> list[str]:
        return list(self.messages.notes)

    @property
    def warnings(self) -> list[str]:
        return list(self.messages.warnings)

    @property
    def is_thin(self) -> bool:
        return self.holdout.evidence != "held-out" or self.holdout.df < THIN

    def trials_of(self, chain: Chain) -> judging.Trials | None:
        standing = self.ranked.of(chain)
        return judging.Trials(self.holdout, self.ranked, standing) if standing else None

    @cached_property
    def verdict(self) -> Verdict:
        """The first in the ranking is judged as auto and evaluate would judge it."""
        ranked = self.ranked
        best, raw = ranked.standings[0], ranked.uncorrected
        if ranked.beats(best, raw):
            verdict = self._of_the_best(judging.Trials(self.holdout, ranked, best))
        else:
            headline = "No method is clearly better than no correction."
            verdict = Verdict("caution", headline, self._of_the_nearest())
        reasons = (*verdict.reasons, *self._of_the_rest())
        said = (*self.warnings, *self.survey.study.warnings)
        return replace(verdict, reasons=reasons).with_warnings(said)

    def _of_the_best(self, trials: judging.Trials) -> Verdict:
        best = trials.standing
        others = [*best.defects, *judging.confounding_in(self.holdout.arrangements)]
        if self.is_thin and self.holdout.evidence == "held-out":
            text = "Little could be held out, so the order of the methods is largely chance."
            others.append(limits.Finding(text, "caution", "the ranking is weak evidence"))
        verdict = judging.verdict_of(judging.noise_in(trials), judging.biology_in(trials), others)
        tied = [other.name for other in self.ranked.ties(best)]
        alone = "on weak evidence" if self.is_thin else "clearly ahead of the rest"
        place = f"and ties with {listed(tied, 3)}" if tied else alone
        return replace(verdict, headline=f"{best.name} ranks first, {place}. {verdict.headline}")

    def _of_the_nearest(self) -> tuple[str, ...]:
        """Why the best of the methods falls short."""
        nearest = next((one for one in self.ranked.standings if one.chain), None)
        if nearest is None:
            return ("No method could be ranked. The ranking gives the reasons.",)
        trials = judging.Trials(self.holdout, self.ranked, nearest)
        texts = (judging.noise_in(trials).text, judging.biology_in(trials).text)
        lead = " ".join([f"The best of the methods is {nearest.name}.", *nearest.faults[:1]])
        return (lead, *texts)

    def _of_the_rest(self) -> list[str]:
        ranked, sentences = self.ranked, []
        if faulty := [one.name for one in ranked.standings if one.faults]:
            sentences.append(f"These erase or distort biology: {listed(faulty, 4)}.")
        if untold := self._untold:
            sentences.append(
                f"The methods were not told to protect {listed(map(quoted, untold), 3)}, as "
                "--design or peaknorm auto would."
            )
        if len(self.findings):
            firm = (self.findings["holds"] == HOLDS[0]).sum()
            sentences.append(
                f"Of {counted(len(self.findings), 'feature')} that differ with some method or "
                f"none, {firm} do so with all of the {len(top_methods(ranked))} best sound ones."
            )
        return [" ".join(sentences)] if sentences else []

    @property
    def _untold(self) -> list[str]:
        """Methods run as `peaknorm run` would run them, so only --design protects a column."""
        return [one.name for one in self.survey.layouts if one.along and not one.variable.declared]

    @property
    def ranking_text(self) -> str:
        """The ranking's main columns, to print."""
        return as_text(self.ranking)

    @property
    def sources(self) -> list[Path]:
        return [source.path for source in self.survey.study.sources]

    def files(self, names: Collection[str] | None = None) -> dict[str, Any]:
        """What `write` writes, by file name: a DataFrame or bytes. `names` picks some."""
        return door.files_of(self, names)

    def write(self, folder: str | PathLike[str]) -> None:
        """Write ranking.tsv, findings.tsv, the two reports and verdict.json: all or none."""
        door.write_result(self, Path(folder))

    def __repr__(self) -> str:
        return f"<Comparison: {self.verdict.headline}>"


def compare(
    study: Study,
    /,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **options: Any,
) -> Comparison:
    """Rank every method and sensible chain that the study allows.

    The options are those of `peaknorm compare`, with `_` for `-`.
    """
    executor = Executor(jobs, progress, scheduler)
    survey = Survey.of(detached(aligned(study), share_values=True), options, "compare")
    entrants = candidates.everything(survey)
    if not entrants.chains:
        reasons = list(entrants.left_out.values())
        raise InputError(
            f"No method is left to compare. {reasons[0] if reasons else ''}".strip(),
            "Change --candidates or --skip.",
        )
    with one_blas_thread:
        holdout = Holdout.of(survey, THOROUGH, survey.layouts)
        ranked = rank(holdout, try_all(holdout, entrants.candidates, executor, entrants.chains))
    messages = Messages()
    if holdout.evidence == "spread":
        messages.warn(
            "There are no QCs, replicates or groups to judge by, so the ranking goes by the "
            "spread of all samples, and rewards a method that removes biology too. Give --design "
            "or --replicates."
        )
    for item in worst_confounding(survey):
        messages.warn(item.sentence)
    messages.extend(Messages(warnings=survey.qc_materials.warnings))
    messages.extend(survey.messages)
    if len(holdout.rows) < (total := len(survey.logs)):
        messages.note(f"Methods were judged on a random {len(holdout.rows)} of {total} features.")
    messages.emit()
    return Comparison(survey, holdout, ranked, entrants.left_out, messages)


def worst_confounding(survey: Survey) -> list[Confounding]:
    """One entry for each column that follows the run, the most confounded first."""
    found = [item for item in find_confounding(survey) if item.level != "none"]
    worst: dict[str, Confounding] = {}
    for item in sorted(found, key=lambda item: (item.kind == "ids", -item.share)):
        worst.setdefault(item.column, item)
    return [*worst.values()]
