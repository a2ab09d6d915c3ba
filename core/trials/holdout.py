"""Decide what is hidden from the candidates, and what is planted in their data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from peaknorm.data.ids import by_id
from peaknorm.data.roles import Roles
from peaknorm.errors import UnsuitableError
from peaknorm.inspection.survey import Survey
from peaknorm.numerics import Floats, Ints, Mask, groups_of
from peaknorm.numerics.safeguards import FOLD_CHANGE
from peaknorm.numerics.summaries import count, mean, ratio
from peaknorm.roles import columns
from peaknorm.roles.confounding import Layout
from peaknorm.roles.materials import OFTEN_INJECTED
from peaknorm.trials import by_subject
from peaknorm.trials.arrangements import Arrangement, arrangements
from peaknorm.trials.blinding import Blinded
from peaknorm.trials.long_runs import Part
from peaknorm.trials.planting import Planting, changed_features, plantings
from peaknorm.trials.setups import Setup

PROBE = 0.04
_FOLDS = 3
_LEAST_DF = 3
_LEAST_SAMPLES = 4

Evidence = Literal["held-out", "groups", "spread"]


@dataclass(frozen=True)
class Effort:
    """Folds are added up to `df` degrees of freedom; a larger table is thinned to `cells`."""

    df: int
    cells: int
    features: int = 300  # but never to fewer than this


QUICK = Effort(df=24, cells=200_000, features=150)
THOROUGH = Effort(df=40, cells=2_000_000)


@dataclass(frozen=True)
class Holdout:
    """All that a trial needs, as plain data. Arrays have one entry for each injection tried."""

    blinded: Blinded
    rows: Ints  # where its features are in the user's study
    logs: Floats
    evidence: Evidence
    samples: Mask  # study samples whose injection worked
    fold: Ints  # in which fold it is scored, or -1
    replicate_group: Ints  # scored injections that share a code should agree; else -1
    unit: Ints  # scored injections that share a code are resampled together; else -1
    qc_group: Ints  # the same for QCs that are one material; else -1
    source: Ints  # the same for the few repeat injections of one specimen
    changed: Mask  # of features: those with a planted change
    treated: Mask  # where it is planted
    arrangements: list[Arrangement]  # the other ways in which a change is planted
    plantings: list[Planting]
    seed: int
    injections: Ints  # where its injections are in the user's study
    extent: str  # empty, unless they are only a part of a long run
    whole_arrangements: list[Arrangement]  # over all the injections of the user's study

    @classmethod
    def of(
        cls,
        survey: Survey,
        effort: Effort,
        layouts: Sequence[Layout],
        recorded: Sequence[Setup] = (),
    ) -> Self:
        """`layouts` are the columns that could be biology; `recorded` any steps to be replayed."""
        if survey.samples.sum() < _LEAST_SAMPLES:
            raise UnsuitableError(
                f"Methods cannot be judged on fewer than {_LEAST_SAMPLES} study samples.",
                "Check the sample types, or choose a method yourself with `peaknorm run`.",
            )
        part = Part.of(survey, layouts)
        of_whole, survey = arrangements_of(survey, layouts), part.survey
        seed, roles = survey.settings["seed"], survey.roles
        rows = _thinned(survey, effort, np.random.default_rng([seed, 0]))
        logs = survey.logs_of(rows)
        queue = run_queue(survey)
        source = _sources(roles.replicates, queue)
        qc_group = qc_groups(survey)
        evidence, replicate_group, fold = _scored(survey, queue, source, qc_group, effort.df)
        unit = np.full(len(fold), -1)
        together = by_subject.or_subject(source, roles)
        unit[fold >= 0] = np.unique(together[fold >= 0], return_inverse=True)[1]
        rng = np.random.default_rng([seed, 1])
        analytes = ~(roles.standards | roles.controls)[rows]
        changed = next(changed_features(logs, survey.samples, roles.batch, analytes, rng))
        treated = _half_the_specimens(roles, survey.samples, fold == 0, queue, rng)
        rng = np.random.default_rng([seed, 6])
        blocks = changed_features(logs, survey.samples, roles.batch, analytes, rng)
        arranged = arrangements_of(survey, part.layouts) if part.extent else of_whole
        return cls(
            blinded=Blinded.of(survey, rows, queue, recorded),
            rows=rows,
            logs=logs,
            evidence=evidence,
            samples=survey.samples,
            fold=fold,
            replicate_group=replicate_group,
            unit=unit,
            qc_group=qc_group,
            source=source,
            changed=changed,
            treated=treated,
            arrangements=arranged,
            plantings=plantings(arranged, blocks, logs),
            seed=seed,
            injections=part.injections,
            extent=part.extent,
            whole_arrangements=of_whole,
        )

    @property
    def roles(self) -> Roles:
        return self.blinded.roles

    @property
    def folds(self) -> int:
        return int(self.fold.max()) + 1

    @property
    def df(self) -> int:
        """The degrees of freedom of the scored injections."""
        return degrees_of_freedom(self.replicate_group)

    @property
    def held_qcs(self) -> Mask:
        return (self.replicate_group >= 0) & self.roles.pools

    @property
    def held_replicates(self) -> Mask:
        return (self.replicate_group >= 0) & ~self.roles.pools

    @property
    def rests_on_qcs(self) -> bool:
        return 2 * degrees_of_freedom(self.replicate_group[self.held_qcs]) > self.df

    @property
    def scored_on(self) -> str:
        """What the noise is measured on, in words."""
        part = f" in {self.extent}" if self.extent else ""
        if self.evidence != "held-out":
            everyone = "the study samples" if part else "all study samples"
            return ("samples of one group" if self.evidence == "groups" else everyone) + part
        kinds = {"QCs": self.held_qcs, "replicates": self.held_replicates}
        return "held-out " + " and ".join(name for name, held in kinds.items() if held.any()) + part

    @property
    def notes(self) -> list[str]:
        """What a reader must know of the trials' extent."""
        text = (
            f"The run is long, so the trials used {self.extent}, in stretches of successive "
            "injections that are spread over it."
        )
        return [text] if self.extent else []

    @property
    def independent(self) -> Ints:
        """One injection of each specimen whose groups are known, for tests between groups."""
        known = np.flatnonzero(self.samples & self.roles.testable)
        known = known[np.argsort(self.blinded.place[known])]
        return known[np.unique(self.source[known], return_index=True)[1]]

    def hidden(self, fold: int) -> Mask:
        return (self.fold == fold) & (self.evidence == "held-out")

    def planted(self) -> Floats:
        return np.outer(self.changed, self.treated) * np.log(FOLD_CHANGE)

    def probe(self) -> Floats:
        """A small push up or down in every cell that poses as a sample."""
        signs = np.random.default_rng([self.seed, 2]).choice([-PROBE, PROBE], self.logs.shape)
        return signs[:, self.blinded.place] * (self.samples | self.hidden(0))

    def shuffled_groups(self) -> Ints:
        """For each injection, whose design values it takes. Repeats of a specimen stay alike."""
        own, donors = self.independent, np.arange(len(self.samples))
        rng, roles = np.random.default_rng([self.seed, 3]), self.roles
        drawn = by_subject.permuted(roles, own, rng) if roles.subjects else rng.permutation(own)
        known = self.samples & roles.testable
        donors[known] = drawn[np.searchsorted(self.source[own], self.source[known])]
        return donors


def arrangements_of(survey: Survey, layouts: Sequence[Layout]) -> list[Arrangement]:
    rng = np.random.default_rng([survey.settings["seed"], 7])
    return arrangements(survey.roles, survey.samples, layouts, rng)


def run_queue(survey: Survey) -> Ints:
    """By run order or id, so that nothing depends on how the file happened to be sorted."""
    timed = "order" in survey.roles.found
    return np.argsort(survey.roles.order) if timed else by_id(survey.study.matrix.columns)


def inner_qcs(roles: Roles, qc_group: Ints, queue: Ints) -> Ints:
    """The first and last QC of a batch stay, or the test would be one of extrapolation."""
    qcs = queue[qc_group[queue] >= 0]
    return np.concatenate([qcs[:0], *(qcs[own][1:-1] for own in groups_of(roles.batch[qcs]))])


def _thinned(survey: Survey, effort: Effort, rng: np.random.Generator) -> Ints:
    rows, roles = by_id(survey.study.matrix.index), survey.roles
    most = max(effort.features, effort.cells // len(roles.batch))
    if len(rows) <= most:
        return rows
    drawn = rng.permutation(len(rows)) < most
    few_controls = roles.controls.sum() <= most // 3
    return rows[drawn | (roles.standards | (roles.controls & few_controls))[rows]]


def _sources(replicates: Ints, queue: Ints) -> Ints:
    """The injections of a reference material are held out one by one, as QCs are."""
    source = np.argsort(queue)
    for repeats in groups_of(replicates):
        if len(repeats) < OFTEN_INJECTED:
            source[repeats] = source[repeats].min()
    return source


def degrees_of_freedom(replicate_group: Ints) -> int:
    return int(np.maximum(np.bincount(replicate_group[replicate_group >= 0]) - 1, 0).sum())


def qc_groups(survey: Survey) -> Ints:
    """QCs are compared only inside batches if each has its own pool, and never across labels."""
    materials, qcs = survey.qc_materials, survey.pools
    if materials.other_labels:
        types = columns.labels(survey.study.samples[survey.columns["type_column"]])
        qcs = qcs & ~np.isin(np.array(types, object), materials.other_labels)
    return np.where(qcs, survey.roles.batch if materials.differ_by_batch else 0, -1)


def _scored(
    survey: Survey, queue: Ints, source: Ints, qc_group: Ints, enough: int
) -> tuple[Evidence, Ints, Ints]:
    """The best evidence that the study has, and each injection's replicate group and fold."""
    roles, samples = survey.roles, survey.samples
    fold = np.full(len(queue), -1)
    first_code = len(roles.batch_names)  # after those of the QCs
    replicate_group = np.where(samples & (roles.replicates >= 0), roles.replicates + first_code, -1)
    inner = inner_qcs(roles, qc_group, queue)
    start = survey.settings["seed"] % _FOLDS
    fold[inner] = (start + np.arange(len(inner))) % _FOLDS
    repeated = np.flatnonzero(replicate_group > 0)
    keys = by_subject.or_subject(replicate_group * len(queue) + source, roles)[repeated]
    fold[repeated] = (start + np.unique(keys, return_inverse=True)[1]) % _FOLDS
    replicate_group[inner] = qc_group[inner]
    for folds in range(1, _FOLDS + 1):
        held = np.where((fold >= 0) & (fold < folds), replicate_group, -1)
        if degrees_of_freedom(held) >= enough:
            break
    if degrees_of_freedom(held) >= _LEAST_DF:
        return "held-out", held, np.where(held >= 0, fold, -1)
    groups = np.where(samples, roles.design.groups, -1)
    if degrees_of_freedom(groups) >= _LEAST_DF:
        return "groups", groups, np.where(groups >= 0, 0, -1)
    everyone = np.where(samples, 0, -1)
    return "spread", everyone, everyone


def deviations(logs: Floats, codes: Ints) -> tuple[Floats, Floats]:
    """Each cell's distance from the mean of its set, and its share of the degrees of freedom."""
    distance, df = np.zeros(logs.shape), np.zeros(logs.shape)
    for own in groups_of(codes):
        cells = logs[:, own]
        distance[:, own] = np.nan_to_num(cells - mean(cells)[:, None])
        share = 1 - 1 / np.maximum(count(cells), 1)
        df[:, own] = ~np.isnan(cells) * share[:, None]
    return distance, df


def pooled_sd(logs: Floats, codes: Ints) -> Floats:
    distance, df = deviations(logs, codes)
    return np.sqrt(ratio((distance**2).sum(axis=1), df.sum(axis=1)))


def _half_the_specimens(
    roles: Roles, samples: Mask, hidden: Mask, queue: Ints, rng: np.random.Generator
) -> Mask:
    place = np.argsort(queue)
    owner = np.where(roles.replicates >= 0, len(queue) + roles.replicates, place)
    if len(np.unique(owner[samples])) < 2:
        # All are one reference material. Only those that pose as other samples may differ from it.
        owner, samples = place, samples & hidden if (samples & hidden).sum() >= 2 else samples
    elif roles.subjects:
        return by_subject.random_half(roles, owner, samples, rng)
    owners = np.unique(owner[samples])
    return samples & np.isin(owner, rng.permutation(owners)[: len(owners) // 2])
