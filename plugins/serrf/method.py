"""SERRF (Fan et al. 2019): a feature's error is predicted from the features that move with it."""

from dataclasses import dataclass

import numpy as np

from peaknorm import Context, Study, UnsuitableError
from peaknorm.messages import listed
from peaknorm.numerics import Floats, Ints, Mask, State, blocks
from peaknorm.numerics.forest import forest_predictions
from peaknorm.numerics.summaries import count, mean, median, sd

from .predictors import Ranks, ranked, shared_best

NODE_SIZE = 5
FEWEST_SAMPLES = 3
FOREST, TOO_FEW, NOT_POSITIVE = range(3)


def fit(study: Study) -> State:
    values, roles = study.values, study.roles
    if len(values) < 2:
        raise UnsuitableError("serrf predicts a feature from others, and there is only one.")
    if not roles.samples.any():
        raise UnsuitableError("serrf compares QCs with study samples, and there are no samples.")
    return {
        "pool_level": median(values[:, roles.pools]),
        "sample_level": median(values[:, roles.samples]),
    }


def apply(study: Study, state: State, context: Context, *, predictors: int, trees: int) -> Floats:
    values, roles = study.values, study.roles
    batches = roles.batches()
    corrected = np.empty(values.shape)
    outcomes = np.empty((len(values), len(batches)), np.int64)
    # Each block reads the ranks of all features, so many features call for larger blocks.
    size = min(max(16, len(values) // 64), 128)
    for code, inside in enumerate(batches):
        # A batch's forests must not depend on which other batches are in the study.
        seeds = context.rng(len(inside)).integers(2**63, size=len(values))
        batch = Batch.of(values[:, inside], roles.pools[inside], roles.samples[inside])
        label = f"Forests of batch {code + 1} of {len(batches)}"
        parts = context.map(
            lambda rows, b=batch, s=seeds: b.errors(rows, predictors, trees, s),  # type: ignore[misc]
            blocks(len(values), size),
            label,
        )
        errors, outcomes[:, code] = (np.concatenate(part) for part in zip(*parts, strict=True))
        corrected[:, inside] = batch.aligned(errors, state["pool_level"], state["sample_level"])
    context.flag(outcomes == TOO_FEW, "too few QCs or samples, so only medians aligned in")
    context.flag(
        outcomes == NOT_POSITIVE, "the prediction reached zero, so only medians aligned in"
    )
    if (mostly := (outcomes == TOO_FEW).mean(axis=0) > 0.5).any():
        context.warn(
            f"A forest needs {NODE_SIZE + 1} QCs and {FEWEST_SAMPLES} samples. In batch "
            f"{listed(np.array(roles.batch_names)[mostly], 8)}, most features only had their "
            "medians aligned, and their drift remains."
        )
    return corrected


@dataclass(frozen=True)
class Batch:
    values: Floats
    pools: Mask
    samples: Mask
    standardized: Floats  # QCs and the other injections each on their own mean and SD
    pool_ranks: Ranks
    sample_ranks: Ranks

    @classmethod
    def of(cls, values: Floats, pools: Mask, samples: Mask) -> "Batch":
        z = np.empty(values.shape)
        for group, basis in ((pools, values[:, pools]), (~pools, values[:, samples])):
            z[:, group] = (values[:, group] - mean(basis)[:, None]) / sd(basis)[:, None]
        z[~np.isfinite(z)] = 0
        ranks = ranked(values[:, pools]), ranked(values[:, samples])
        return cls(values, pools, samples, z, *ranks)

    def errors(self, rows: slice, predictors: int, trees: int, seeds: Ints) -> tuple[Floats, Ints]:
        """What each injection is to be divided by, and the status of each feature."""
        values, pools, samples = self.values[rows], self.pools, self.samples
        in_pools, in_samples = values[:, pools], values[:, samples]
        able = (count(in_pools) > NODE_SIZE) & (count(in_samples) >= FEWEST_SAMPLES)
        response = values - mean(in_pools)[:, None]
        if 2 * pools.sum() >= samples.sum():
            # QCs that vary more than the samples would put their own noise into them.
            excess = sd(in_pools) / sd(in_samples)
            response /= np.where(np.isfinite(excess) & (excess > 1), excess, 1)[:, None]
        chosen = shared_best(self.pool_ranks, self.sample_ranks, rows, predictors)
        predicted = np.zeros(values.shape)
        for row in np.flatnonzero(able):
            x, train = self.standardized[chosen[row]], pools & ~np.isnan(values[row])
            predicted[row] = forest_predictions(
                x[:, train],
                response[row, train],
                x,
                seeds[rows][row],
                trees=trees,
                candidates=int(np.sqrt(len(x))),
                node_size=NODE_SIZE,
            )
        offset = mean(in_samples) - mean(predicted[:, samples])
        errors = predicted + np.where(pools, mean(in_pools)[:, None], offset[:, None])
        positive = ((errors > 0) | np.isnan(values)).all(axis=1)
        errors[~(able & positive)] = 1
        outcome = np.where(able, np.where(positive, FOREST, NOT_POSITIVE), TOO_FEW)
        return errors, np.where(count(values) > 0, outcome, FOREST)

    def aligned(self, errors: Floats, pool_level: Floats, sample_level: Floats) -> Floats:
        """Divide, then put the batch's pool median and sample median on the study's."""
        divided = self.values / errors
        for_pools = pool_level / median(divided[:, self.pools])
        for_samples = sample_level / median(divided[:, self.samples])
        # Where one group was not measured, there is no forest, and the other's factor serves.
        for_pools = np.where(np.isnan(for_pools), for_samples, for_pools)
        for_samples = np.where(np.isnan(for_samples), for_pools, for_samples)
        factors = np.where(self.pools, for_pools[:, None], for_samples[:, None])
        return divided * np.nan_to_num(factors, nan=1.0)
