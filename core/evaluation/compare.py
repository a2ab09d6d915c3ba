"""Rank methods on what was hidden from them, beside no correction."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from peaknorm.errors import InputError
from peaknorm.evaluation import candidates
from peaknorm.evaluation.candidates import Chain, Entrants
from peaknorm.evaluation.confounding import find_confounding
from peaknorm.evaluation.findings import HOLDS, findings_table, jury
from peaknorm.evaluation.holdout import Effort, Holdout
from peaknorm.evaluation.outputs import COMPARE_OUTPUTS
from peaknorm.evaluation.ranking import Ranking, as_table, rank
from peaknorm.evaluation.survey import Survey
from peaknorm.evaluation.trial import try_all
from peaknorm.evaluation.verdict import Level, Verdict
from peaknorm.executor import Executor, Progress, one_blas_thread
from peaknorm.messages import Messages, counted, listed
from peaknorm.study import Study

THIN = 12
"""With fewer degrees of freedom held out than this, a ranking is mostly chance."""
_EFFORT = Effort(freedom=40, cells=2_000_000)


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """`ranking`, `findings`, `verdict`, `notes`, `warnings` and `write` are public; the rest
    serves the report."""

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
        return self.holdout.evidence != "held-out" or self.holdout.freedom < THIN

    @property
    def witnesses(self) -> str:
        """What the noise was measured on, in words."""
        holdout = self.holdout
        if holdout.evidence != "held-out":
            return "samples of one group" if holdout.evidence == "groups" else "all study samples"
        pools, replicates = (holdout.material == 0).any(), (holdout.material > 0).any()
        return "held-out " + " and ".join(["pools"] * int(pools) + ["replicates"] * int(replicates))

    @cached_property
    def verdict(self) -> Verdict:
        ranked = self.ranked
        best, raw = ranked.standings[0], ranked.uncorrected
        level: Level = "caution" if self.is_thin or best.faults else "good"
        if not ranked.beats(best, raw):
            level, headline = "caution", "No method is clearly better than no correction."
        elif tied := [other.name for other in ranked.ties(best)]:
            headline = f"{best.name} ranks first, and ties with {listed(tied, 3)}."
        else:
            headline = f"{best.name} ranks first, clearly ahead of the rest."
        reasons = []
        if best.chain:
            reasons += [
                f"Noise: the RSD of {self.witnesses} is {best.measurement.held_rsd:.1%} after "
                f"{best.name}, and {raw.measurement.held_rsd:.1%} without correction.",
                f"Biology: it keeps {best.kept:.0%} of a planted fold change.",
                *best.faults,
            ]
        if best.faults:
            sound = next(one for one in ranked.standings if not one.faults)
            reasons.append(f"The best candidate without such a fault is {sound.name}.")
        if faulty := [one.name for one in ranked.standings if one.faults and one is not best]:
            reasons.append(f"These erase or distort biology: {listed(faulty, 4)}.")
        if len(self.findings):
            firm = (self.findings["holds"] == HOLDS[0]).sum()
            reasons.append(
                f"Of {counted(len(self.findings), 'feature')} that differ with some method or "
                f"none, {firm} do so with all of the {len(jury(ranked))} best sound ones."
            )
        if self.is_thin:
            reasons.append("Little or nothing could be held out, so this ranking is weak evidence.")
        return Verdict(level, headline, tuple(reasons), tuple(self.warnings))

    def write(self, folder: str | PathLike[str]) -> None:
        """Write ranking.tsv, findings.tsv, the two reports and verdict.json: all or none."""
        self.write_files({name: Path(folder, file) for name, file in COMPARE_OUTPUTS.items()})

    def write_files(self, places: Mapping[str, Path]) -> None:
        from peaknorm import report
        from peaknorm.io import atomic
        from peaknorm.io.delimited import write_tsv

        files: dict[Path, atomic.Content] = {
            places[name]: partial(write_tsv, table, str(table.index.name))
            for name, table in (("ranking", self.ranking), ("findings", self.findings))
            if name in places
        }
        if "verdict" in places:
            files[places["verdict"]] = self.verdict.to_json().encode()
        if forms := [name for name in ("report_html", "report_pdf") if name in places]:
            from peaknorm.report.comparison import comparison_document

            document = comparison_document(self)
            makers = {"report_html": report.to_html, "report_pdf": report.to_pdf}
            files |= {places[name]: makers[name](document) for name in forms}
        atomic.write_files(files, [source.path for source in self.survey.study._sources])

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
    comparison = execute_comparison(study, options, Executor(jobs, progress, scheduler))
    comparison.messages.emit()
    return comparison


def execute_comparison(study: Study, given: Mapping[str, Any], executor: Executor) -> Comparison:
    """`compare` for the core's own use: warnings stay in the result."""
    survey = Survey.of(study, given, "compare")
    entrants = candidates.everything(survey)
    if not entrants.chains:
        reasons = list(entrants.left_out.values())
        raise InputError(
            f"No method is left to compare. {reasons[0] if reasons else ''}".strip(),
            "Change --candidates or --skip.",
        )
    comparison = contest(survey, entrants, _EFFORT, executor)
    messages = comparison.messages
    for item in find_confounding(survey):
        if item.level != "none":
            messages.warn(item.sentence)
    if comparison.holdout.evidence == "spread":
        messages.warn(
            "There are no pools, replicates or groups to judge by, so the ranking goes by the "
            "spread of all samples, and rewards a method that removes biology too. Give --design "
            "or --replicates."
        )
    return comparison


def contest(survey: Survey, entrants: Entrants, effort: Effort, executor: Executor) -> Comparison:
    with one_blas_thread:
        holdout = Holdout.of(survey, effort)
        ranked = rank(holdout, try_all(holdout, entrants.chains, executor))
    messages = Messages()
    messages.extend(survey.messages)
    if len(holdout.rows) < (total := len(survey.logs)):
        messages.note(f"Methods were judged on a random {len(holdout.rows)} of {total} features.")
    return Comparison(survey, holdout, ranked, entrants.left_out, messages)
