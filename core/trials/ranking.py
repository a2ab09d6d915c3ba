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
from peaknorm.trials.steps import OUT_OF_ORDER, RESCALED
from peaknorm.trials.trial import Outcomes

RISK = 1.1
"""The penalty factor for failing a trial of runs or batches. It is small, since most studies have
no such change, and without QCs every batch correction removes one."""
LAYOUT_COLUMNS = {kind: f"kept_{kind}" for kind in ("groups", "runs", "batches")}
_RESAMPLES = 200
_NEGLIGIBLE = 0.02  # scores this close tie, however significant the difference
_LEAST_NOISE = _LEAST_RECOVERY = 0.01
_PULLED = 0.9  # of the samples' response, left in the held-out injections


@dataclass(frozen=True)
class Standing:
    chain: Chain
    measurement: Measurement
    noise: float
    recovery: float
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

    def worst_recovery(self, kind: str | None = None) -> float:
        """In the trials of this kind, or else in all decisive ones. NaN if there were none."""
        shares = [
            one.share
            for one in self.recoveries
            if (one.arrangement.kind == kind if kind else one.arrangement.is_decisive)
        ]
        return max(shares, key=lambda share: abs(share - 1), default=np.nan)


@dataclass(frozen=True)
class Ranking:
    standings: list[Standing]  # the best first
    failed: dict[Chain, str]
    critical_t: float  # of a two-sided 95% interval; in a scan, of all intervals at once

    def of(self, chain: Chain) -> Standing | None:
        return next((standing for standing in self.standings if standing.chain == chain), None)

    @property
    def uncorrected(self) -> Standing:
        return next(standing for standing in self.standings if not standing.chain)

    def interval(self, standing: Standing) -> tuple[float, float]:
        width = np.exp(self.critical_t * standing.resampled.std())
        return standing.score / width, standing.score * width

    def beats(self, one: Standing, other: Standing, margin: float = 0) -> bool:
        """A paired comparison: both were scored on the same cells and the same resamples."""
        if one.fails_groups != other.fails_groups:
            return other.fails_groups
        error = self.critical_t * (one.resampled - other.resampled).std()
        return bool(np.log(other.score / one.score) > max(error + margin, _NEGLIGIBLE))

    def differs_in_noise(self, one: Standing, other: Standing) -> bool:
        error = self.critical_t * (one.resampled_noise - other.resampled_noise).std()
        return bool(abs(np.log(other.noise / one.noise)) > error)

    def ties(self, one: Standing) -> list[Standing]:
        return [
            other
            for other in self.standings
            if other is not one and not self.beats(one, other) and not self.beats(other, one)
        ]

    def tied_ranks(self, one: Standing) -> str:
        """'1-3, 7'."""
        tied = {other.chain for other in self.ties(one)}
        places = np.flatnonzero([other.chain in tied for other in self.standings]) + 1
        runs = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if len(places) else []
        return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)

    def unranked(self, left_out: dict[Chain, str]) -> dict[str, dict[Chain, str]]:
        """By status, the candidates that have no score, and why."""
        statuses = {RESCALED: "not comparable", OUT_OF_ORDER: "not run"}
        found: dict[str, dict[Chain, str]] = {"failed": {}, "not comparable": {}}
        found["not run"] = {**left_out}
        for chain, why in self.failed.items():
            found[statuses.get(why, "failed")][chain] = why
        return found


def rank(holdout: Holdout, outcomes: Outcomes, picked_from: int = 1) -> Ranking:
    """The best of many owes something to luck. Bonferroni's correction for the number that it is
    `picked_from` widens the intervals until all hold at once, and so the winner's too."""
    raw = outcomes[()]
    assert isinstance(raw, Measurement)
    bootstrap = _Bootstrap(holdout, raw)
    standings = [
        bootstrap.standing(chain, outcome.no_better_than(raw))
        for chain, outcome in outcomes.items()
        if isinstance(outcome, Measurement)
    ]
    # No score makes up for erasing the groups. Ties go to the shorter chain.
    standings.sort(
        key=lambda one: (one.fails_groups, round(one.score, 9), len(one.chain), one.chain)
    )
    failed = {chain: why for chain, why in outcomes.items() if isinstance(why, str)}
    critical_t = stdtrit(max(holdout.unit.max(), 1), 1 - 0.025 / picked_from)
    return Ranking(standings, failed, float(critical_t))


class _Bootstrap:
    """Resamples the features, held-out units and planted features. Draw 0 is the data itself."""

    def __init__(self, holdout: Holdout, raw: Measurement) -> None:
        df = by_unit(deviations(holdout.logs, holdout.replicate_group)[1], holdout)
        measured = df.sum(axis=1) >= min(8, holdout.df / 2)
        self._scored = scored_features(holdout) & measured & ~raw.overwritten
        if not self._scored.any():
            raise UnsuitableError(
                "No feature is measured often enough to judge the methods by.",
                "Check the matrix, or choose a method yourself with `peaknorm run`.",
            )
        rng = np.random.default_rng([holdout.seed, 5])
        self._features, self._units, self._planted = (
            np.vstack([np.ones(size), rng.multinomial(size, np.ones(size) / size, _RESAMPLES)])
            for size in (int(self._scored.sum()), df.shape[1], len(raw.recovery))
        )
        self._df = self._units @ df[self._scored].T
        self._features *= self._df > 0
        self._raw = raw

    def standing(self, chain: Chain, found: Measurement) -> Standing:
        variance = self._units @ found.squares[self._scored].T / np.maximum(self._df, 1e-9)
        logs = np.log(np.maximum(variance, _LEAST_NOISE**2)) / 2
        noise = (self._features * logs).sum(axis=1) / np.maximum(self._features.sum(axis=1), 1)
        recovery = self._planted @ found.recovery / len(found.recovery)
        distortion = np.abs(np.log(np.maximum(recovery, _LEAST_RECOVERY)))
        layouts = found.recoveries or ()
        of_groups = [one.share for one in layouts if one.arrangement.kind == "groups"]
        for share in (*of_groups, np.minimum(found.group_recovery, 1)):
            distortion = np.fmax(distortion, np.abs(np.log(np.maximum(share, _LEAST_RECOVERY))))
        if any(map(limits.is_hypothetical, limits.failures(layouts))):
            distortion = np.maximum(distortion, np.log(RISK))
        score = noise + distortion + np.log(np.fmax(found.inflation, 1))
        overwritten = found.overwritten[self._scored]
        return Standing(
            chain,
            found,
            float(np.exp(noise[0])),
            float(recovery[0]),
            float(np.exp(score[0])),
            score[1:],
            noise[1:],
            (Recovery(AT_RANDOM, float(recovery[0])), *layouts),
            tuple(limits.defects(found, float(overwritten.mean()), len(overwritten))),
            self._remarks(found),
        )

    def _remarks(self, found: Measurement) -> tuple[str, ...]:
        remarks, raw = [], self._raw
        if found.fitted_qc_rsd < 0.6 * min(found.held_qc_rsd, raw.fitted_qc_rsd):
            remarks.append(
                "It looks better on the QCs that it was fitted to: their RSD is "
                f"{found.fitted_qc_rsd:.1%}, but that of held-out QCs is {found.held_qc_rsd:.1%}."
            )
        if _PULLED * found.response > found.held_response:
            remarks.append(
                f"It pulls held-out injections together: only {max(found.held_response, 0):.0%} "
                "of a small change survives in them, and the score allows for that."
            )
        return tuple(remarks)


def as_table(ranking: Ranking, left_out: dict[Chain, str]) -> pd.DataFrame:
    """One row for each candidate, the ranked ones first. docs/compare.md describes the columns."""
    rows: dict[str, dict[str, object]] = {}
    for place, standing in enumerate(ranking.standings, 1):
        found, (low, high) = standing.measurement, ranking.interval(standing)
        metrics = {
            "score": standing.score,
            "score_low": low,
            "score_high": high,
            "noise": standing.noise,
            "kept": standing.recovery,
            "held_out_rsd": found.held_rsd,
            "fitted_pool_rsd": found.fitted_qc_rsd,
            "response": found.response,
            "inflation": found.inflation,
        }
        rows[standing.name] = {
            "rank": place,
            "status": "ranked",
            **{name: round(value, 4) + 0.0 for name, value in metrics.items()},
            "ties_with": ", ".join(other.name for other in ranking.ties(standing)) or None,
            "remarks": " ".join(standing.faults + standing.risks + standing.remarks) or None,
            **{n: round(standing.worst_recovery(k), 4) + 0.0 for k, n in LAYOUT_COLUMNS.items()},
        }
    for status, reasons in ranking.unranked(left_out).items():
        rows |= {name_of(c): {"status": status, "remarks": why} for c, why in reasons.items()}
    table = pd.DataFrame(list(rows.values()), ids.index_of(list(rows)).rename("method"))
    return table.astype({"rank": "Int64"})


def as_text(table: pd.DataFrame) -> str:
    """For a terminal."""
    ranked, failed = (table[table["status"] == status] for status in ("ranked", "failed"))
    tried = {kind: name for kind, name in LAYOUT_COLUMNS.items() if ranked[name].notna().any()}
    rows = [("rank", "method", "score", "noise", "kept", *tried)]
    for name, row in ranked.iterrows():
        shares = map("{:z.0%}".format, row[["kept", *tried.values()]])
        rows.append((row["rank"], str(name), f"{row['score']:.3f}", f"{row['noise']:.3f}", *shares))
    lines = aligned(rows, left=[1])
    lines += [f"{name} failed: {why}" for name, why in failed["remarks"].items()]
    if len(others := table.index[~table["status"].isin(["ranked", "failed"])]):
        lines.append(f"Not ranked (the full ranking says why): {listed(others, 20)}.")
    return "\n".join(lines)
