"""Rank methods on what was hidden from them, beside no correction."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from peaknorm import door
from peaknorm.cores import one_blas_thread
from peaknorm.data.reported import Reported
from peaknorm.data.study import Study, aligned, detached
from peaknorm.data.verdict import Verdict
from peaknorm.engine.executor import Executor, Progress
from peaknorm.errors import InputError
from peaknorm.inspection.confounding import Confounding, find_confounding
from peaknorm.inspection.survey import Survey
from peaknorm.io.writers.outputs import write_outputs
from peaknorm.manifests.recipes import Recipe
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.selection import candidates, workflows
from peaknorm.selection.findings import HOLDS, findings_table, top_methods
from peaknorm.selection.recipes import recipe_of
from peaknorm.trials import judging, limits
from peaknorm.trials.by_subject import effects_in
from peaknorm.trials.holdout import THOROUGH, Holdout
from peaknorm.trials.ranking import Ranking, Standing, as_table, as_text, rank
from peaknorm.trials.setups import NO_CORRECTION, Candidates, Chain
from peaknorm.trials.trial import try_all

THIN = 12
"""With fewer degrees of freedom held out than this, a ranking is mostly chance."""
_MOST_SHOWN = 20  # distinct results of a scan


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Reported):
    """The result of `compare`: the methods, ranked on injections that were hidden from them.

    `ranking` has a row for each method, and `ranking_text` is its printable form. `findings` lists
    the features that differ between the groups, and after which methods. `verdict` and `recipe` are
    those of the method that ranks first. `notes` and `warnings` are lists of sentences. `figure`
    draws one of the `figure_names`. `write` saves the tables and reports, and `files` returns them.
    Other members are internal.
    """

    survey: Survey
    holdout: Holdout
    ranked: Ranking
    left_out: dict[Chain, str]
    messages: Messages
    candidates: Candidates = field(default_factory=dict)
    scan: workflows.Scan | None = None  # with it, `ranked` holds only the distinct results
    assay: str | None = None

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each method or chain, the best first."""
        if self.scan:
            return workflows.ranking_table(self.ranked, self.scan, self.left_out)
        return as_table(self.ranked, self.left_out)

    @cached_property
    def recipe(self) -> Recipe:
        """The first in the ranking, for `run_recipe`. Its description holds the verdict."""
        best = self.ranked.standings[0]
        text = f"compare ranked {best.name} first. Verdict: {self.verdict.headline}"
        return recipe_of(self.candidates.get(best.chain, ()), self.survey, text, self.assay)

    @cached_property
    def findings(self) -> pd.DataFrame:
        """The features that differ by the first design column, and with how many methods."""
        return findings_table(self.ranked, self.survey.study.matrix.index[self.holdout.rows])

    @property
    def test_used(self) -> str:
        """Whether the findings are tested within or between subjects; empty without --subject."""
        effects = effects_in(self.holdout.roles, self.holdout.independent)
        return effects[0].sentence if effects else ""

    @property
    def notes(self) -> list[str]:
        return list(self.messages.notes)

    @property
    def warnings(self) -> list[str]:
        return list(self.messages.warnings)

    @property
    def is_thin(self) -> bool:
        return self.holdout.evidence != "held-out" or self.holdout.df < THIN

    @property
    def most_shown(self) -> int:
        return _MOST_SHOWN if self.scan else len(self.ranked.standings)

    @property
    def shown(self) -> list[tuple[int, Standing]]:
        """The rows of the report's tables, with their ranks. No correction is always there."""
        places = enumerate(self.ranked.standings, 1)
        return [(place, one) for place, one in places if place <= self.most_shown or not one.chain]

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
            text = (
                "Few injections could be held out, so the order of the methods is largely chance."
            )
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
        if self.scan and (best := ranked.standings[0]).chain:
            low, high = ranked.interval(best)
            sentences.append(
                f"The first is the best of {len(ranked.standings)} distinct results on the same "
                f"injections, so its score of {best.score:.2f} is optimistic. Allowing for that, "
                f"as the ties and this verdict do, the score lies between {low:.2f} and {high:.2f}."
            )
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
                f"Of {counted(len(self.findings), 'feature')} that differ after some method or "
                f"without correction, {firm} differ after each of the {len(top_methods(ranked))} "
                "best reliable methods."
            )
        if self.test_used:
            sentences.append(self.test_used)
        return [" ".join(sentences)] if sentences else []

    @property
    def _untold(self) -> list[str]:
        """Methods run as `peaknorm run` would run them, so only --design protects a column."""
        return [one.name for one in self.survey.layouts if one.along and not one.variable.declared]

    @property
    def ranking_text(self) -> str:
        """The ranking's main columns, to print."""
        if not self.scan:
            return as_text(self.ranking)
        table = self.ranking[self.ranking["status"] == "ranked"]
        distinct = table[table["same_as"].isna()]
        shown = (distinct["rank"] <= _MOST_SHOWN) | (distinct.index == NO_CORRECTION)
        unranked = len(self.ranking) - len(table)
        return (
            f"{as_text(distinct[shown])}\nThese are {shown.sum()} of the {len(distinct)} distinct "
            f"results of {counted(len(table), 'workflow')}. The ranking lists them all."
        ) + f" It also says why {unranked} more could not be ranked." * bool(unranked)

    @property
    def sources(self) -> list[Path]:
        return [source.path for source in self.survey.study.sources]

    def files(self, names: Collection[str] | None = None) -> dict[str, Any]:
        """What `write` writes, by file name: a DataFrame or bytes. `names` picks some."""
        files = door.files_of(self, names)
        if names is None or "recipe.yaml" in names:
            files["recipe.yaml"] = self.recipe.to_yaml().encode()
        return files

    def write(self, folder: str | PathLike[str]) -> None:
        """Write ranking.tsv, findings.tsv, recipe.yaml, verdict.json and both reports, or none."""
        files = {Path(folder, name): item for name, item in self.files().items()}
        write_outputs(files, protect=self.sources)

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
    """Rank every method and sensible chain that the study allows, or with `workflows=True` every
    combination of an imputation, a QC correction, a transform and a normalization.

    The options are those of `peaknorm compare`, with `_` for `-`.
    """
    executor = Executor(jobs, progress, scheduler)
    survey = Survey.of(detached(aligned(study), share_values=True), options, "compare")
    scanning = workflows.is_asked(survey.settings)
    entrants = workflows.entrants(survey) if scanning else candidates.everything(survey)
    if not entrants.chains:
        reasons = list(entrants.left_out.values())
        raise InputError(
            f"No method is left to compare. {reasons[0] if reasons else ''}".strip(),
            "Change --candidates or --skip.",
        )
    with one_blas_thread:
        holdout = Holdout.of(survey, THOROUGH, survey.layouts)
        if scanning:
            ranked, scan = workflows.scan(survey, holdout, entrants.candidates, executor)
        else:
            outcomes = try_all(holdout, entrants.candidates, executor, entrants.chains)
            ranked, scan = rank(holdout, outcomes), None
    messages = Messages(workflows.notes(scan) if scan else [])
    if holdout.evidence == "spread":
        messages.warn(
            "There are no QCs, replicates or groups to judge by, so the ranking is based on the "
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
    assay = options.get("assay") or None
    return Comparison(
        survey, holdout, ranked, entrants.left_out, messages, entrants.candidates, scan, assay
    )


def worst_confounding(survey: Survey) -> list[Confounding]:
    """One entry for each column that follows the run, the most confounded first."""
    found = [item for item in find_confounding(survey) if item.level != "none"]
    worst: dict[str, Confounding] = {}
    for item in sorted(found, key=lambda item: (item.kind == "ids", -item.share)):
        worst.setdefault(item.column, item)
    return [*worst.values()]
