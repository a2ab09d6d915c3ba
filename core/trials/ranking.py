"""Score the candidates, with the uncertainty that the held-out injections leave."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from peaknorm.data import ids
from peaknorm.errors import UnsuitableError
from peaknorm.messages import aligned, listed
from peaknorm.numerics import Floats
from peaknorm.trials import limits
from peaknorm.trials.arrangements import AT_RANDOM
from peaknorm.trials.holdout import Holdout, deviations
from peaknorm.trials.measurement import Measurement, by_unit, scored_features
from peaknorm.trials.planting import Recovery
from peaknorm.trials.setups import Chain, name_of
from peaknorm.trials.trial import RESCALED, Outcomes

RISK = 1.1
"""Failing a trial of runs or batches costs as much as a change that is off by this factor. No more,
since most studies have no such change, and without QCs no correction of batches can spare one."""
LAYOUT_COLUMNS = {kind: f"kept_{kind}" for kind in ("groups", "runs", "batches")}
_RESAMPLES = 200
_NEGLIGIBLE = 0.02  # scores this close tie, however sure the difference
_LEAST_NOISE = _LEAST_KEPT = 0.01
_PULLED = 0.9  # of the samples' response, left in the held-out injections


@dataclass(frozen=True)
class Standing:
    chain: Chain
    measurement: Measurement
    noise: float
    kept: float
    score: float
    resampled: Floats  # of ln score; the draws are the same for every candidate
    resampled_noise: Floats
    recoveries: tuple[Recovery, ...]  # in random samples, and then in the layout trials
    defects: tuple[limits.Finding, ...]
    remarks: tuple[str, ...]

    @property
    def name(self) -> str:
        return name_of(self.chain)

    @property
    def is_fully_tried(self) -> bool:
        return self.measurement.recoveries is not None

    @property
    def fails_groups(self) -> bool:
        return any(one.arrangement.kind == "groups" for one in limits.failures(self.recoveries))

    @property
    def faults(self) -> tuple[str, ...]:
        """Reasons not to trust it with this study's biology."""
        real = (one for one in limits.failures(self.recoveries) if not limits.is_hypothetical(one))
        return (*map(limits.failure_text, real), *(defect.text for defect in self.defects))

    @property
    def risks(self) -> tuple[str, ...]:
        """What it would do to biology that follows the run, if the study has any."""
        failed = filter(limits.is_hypothetical, limits.failures(self.recoveries))
        return tuple(map(limits.failure_text, failed))

    def worst_kept(self, kind: str | None = None) -> float:
        """In the trials of this kind, or else in all decisive ones. NaN if there were none."""
        shares = [
            one.kept
            for one in self.recoveries
            if (one.arrangement.kind == kind if kind else one.arrangement.is_decisive)
        ]
        return max(shares, key=lambda share: abs(share - 1), default=np.nan)


@dataclass(frozen=True)
class Ranking:
    standings: list[Standing]  # the best first
    failed: dict[Chain, str]
    reach: float  # standard errors to either side in a 95% interval

    def of(self, chain: Chain) -> Standing | None:
        return next((standing for standing in self.standings if standing.chain == chain), None)

    @property
    def uncorrected(self) -> Standing:
        return next(standing for standing in self.standings if not standing.chain)

    def interval(self, standing: Standing) -> tuple[float, float]:
        width = np.exp(self.reach * standing.resampled.std())
        return standing.score / width, standing.score * width

    def beats(self, one: Standing, other: Standing, margin: float = 0) -> bool:
        """Both were judged on the same cells, so their difference is surer than either score."""
        if one.fails_groups != other.fails_groups:
            return other.fails_groups
        doubt = self.reach * (one.resampled - other.resampled).std()
        return bool(np.log(other.score / one.score) > max(doubt + margin, _NEGLIGIBLE))

    def differs_in_noise(self, one: Standing, other: Standing) -> bool:
        doubt = self.reach * (one.resampled_noise - other.resampled_noise).std()
        return bool(abs(np.log(other.noise / one.noise)) > doubt)

    def ties(self, one: Standing) -> list[Standing]:
        return [
            other
            for other in self.standings
            if other is not one and not self.beats(one, other) and not self.beats(other, one)
        ]

    def unranked(self, left_out: dict[Chain, str]) -> dict[str, dict[Chain, str]]:
        """By status, the candidates that have no score, and why."""
        return {
            "failed": {chain: why for chain, why in self.failed.items() if why != RESCALED},
            "not comparable": {chain: why for chain, why in self.failed.items() if why == RESCALED},
            "not run": left_out,
        }


def rank(holdout: Holdout, outcomes: Outcomes) -> Ranking:
    raw = outcomes[()]
    assert isinstance(raw, Measurement)
    judge = _Judge(holdout, raw)
    standings = [
        judge.standing(chain, outcome.no_better_than(raw))
        for chain, outcome in outcomes.items()
        if isinstance(outcome, Measurement)
    ]
    # No score makes up for erasing the groups. Between equals, the one that does less.
    standings.sort(
        key=lambda one: (one.fails_groups, round(one.score, 9), len(one.chain), one.chain)
    )
    failed = {chain: why for chain, why in outcomes.items() if isinstance(why, str)}
    return Ranking(standings, failed, float(stdtrit(max(holdout.unit.max(), 1), 0.975)))


class _Judge:
    """Resamples the features, the held-out units and the planted features. Draw 0 is all once."""

    def __init__(self, holdout: Holdout, raw: Measurement) -> None:
        freedom = by_unit(deviations(holdout.logs, holdout.replicate_group)[1], holdout)
        measured = freedom.sum(axis=1) >= min(8, holdout.df / 2)
        self._scored = scored_features(holdout) & measured & ~raw.overwritten
        if not self._scored.any():
            raise UnsuitableError(
                "No feature is measured often enough to judge the methods by.",
                "Check the matrix, or choose a method yourself with `peaknorm run`.",
            )
        rng = np.random.default_rng([holdout.seed, 5])
        self._features, self._units, self._planted = (
            np.vstack([np.ones(size), rng.multinomial(size, np.ones(size) / size, _RESAMPLES)])
            for size in (int(self._scored.sum()), freedom.shape[1], len(raw.kept))
        )
        self._freedom = self._units @ freedom[self._scored].T
        self._features *= self._freedom > 0
        self._raw = raw

    def standing(self, chain: Chain, found: Measurement) -> Standing:
        variance = self._units @ found.squares[self._scored].T / np.maximum(self._freedom, 1e-9)
        logs = np.log(np.maximum(variance, _LEAST_NOISE**2)) / 2
        noise = (self._features * logs).sum(axis=1) / np.maximum(self._features.sum(axis=1), 1)
        kept = self._planted @ found.kept / len(found.kept)
        distortion = np.abs(np.log(np.maximum(kept, _LEAST_KEPT)))
        layouts = found.recoveries or ()
        of_groups = [one.kept for one in layouts if one.arrangement.kind == "groups"]
        for share in (*of_groups, np.minimum(found.groups_kept, 1)):
            distortion = np.fmax(distortion, np.abs(np.log(np.maximum(share, _LEAST_KEPT))))
        if any(map(limits.is_hypothetical, limits.failures(layouts))):
            distortion = np.maximum(distortion, np.log(RISK))
        score = noise + distortion + np.log(np.fmax(found.inflation, 1))
        overwritten = found.overwritten[self._scored]
        return Standing(
            chain,
            found,
            float(np.exp(noise[0])),
            float(kept[0]),
            float(np.exp(score[0])),
            score[1:],
            noise[1:],
            (Recovery(AT_RANDOM, float(kept[0])), *layouts),
            tuple(limits.defects(found, float(overwritten.mean()), len(overwritten))),
            self._remarks(found),
        )

    def _remarks(self, found: Measurement) -> tuple[str, ...]:
        remarks, raw = [], self._raw
        if found.fitted_pool_rsd < 0.6 * min(found.held_pool_rsd, raw.fitted_pool_rsd):
            remarks.append(
                f"The QCs that it was fitted to flatter it: their RSD is "
                f"{found.fitted_pool_rsd:.1%}, that of held-out QCs {found.held_pool_rsd:.1%}."
            )
        if _PULLED * found.response > found.held_response:
            remarks.append(
                f"It pulls held-out injections together: only {max(found.held_response, 0):.0%} "
                "of a small change survives in them, which the noise allows for."
            )
        return tuple(remarks)


def as_table(ranking: Ranking, left_out: dict[Chain, str]) -> pd.DataFrame:
    """One row for each candidate, the ranked ones first. docs/compare.md describes the columns."""
    rows: dict[str, dict[str, object]] = {}
    for place, standing in enumerate(ranking.standings, 1):
        found, (low, high) = standing.measurement, ranking.interval(standing)
        figures = {
            "score": standing.score,
            "score_low": low,
            "score_high": high,
            "noise": standing.noise,
            "kept": standing.kept,
            "held_out_rsd": found.held_rsd,
            "fitted_pool_rsd": found.fitted_pool_rsd,
            "response": found.response,
            "inflation": found.inflation,
        }
        rows[standing.name] = {
            "rank": place,
            "status": "ranked",
            **{name: round(figure, 4) + 0.0 for name, figure in figures.items()},
            "ties_with": ", ".join(other.name for other in ranking.ties(standing)) or None,
            "remarks": " ".join(standing.faults + standing.risks + standing.remarks) or None,
            **{name: round(standing.worst_kept(k), 4) + 0.0 for k, name in LAYOUT_COLUMNS.items()},
        }
    for status, reasons in ranking.unranked(left_out).items():
        rows |= {name_of(c): {"status": status, "remarks": why} for c, why in reasons.items()}
    table = pd.DataFrame(list(rows.values()), ids.index_of(list(rows)).rename("method"))
    return table.astype({"rank": "Int64"})


def as_text(table: pd.DataFrame) -> str:
    """For a terminal."""
    ranked = table[table["status"] == "ranked"]
    tried = {kind: name for kind, name in LAYOUT_COLUMNS.items() if ranked[name].notna().any()}
    shares = ["kept", *tried.values()]
    rows = [
        (
            row["rank"],
            name,
            f"{row['score']:.3f}",
            f"{row['noise']:.3f}",
            *map("{:z.0%}".format, row[shares]),
        )
        for name, row in ranked.iterrows()
    ]
    lines = aligned([("rank", "method", "score", "noise", "kept", *tried), *rows], left=[1])
    rest = table[table["status"] != "ranked"]
    lines += [
        f"{name} failed: {row['remarks']}"
        for name, row in rest.iterrows()
        if row["status"] == "failed"
    ]
    if len(others := rest.index[rest["status"] != "failed"]):
        lines.append(f"Not ranked, for reasons that the ranking gives: {listed(others, 20)}.")
    return "\n".join(lines)
