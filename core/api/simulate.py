# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from typing import Never

from peaknorm.api import implemented_by
from peaknorm.data.study import Study
from peaknorm.planning.simulation import simulate as implementation


@implemented_by(implementation)
def simulate(
    *,
    n_features: int = 80,
    n_batches: int = 3,
    samples_per_batch: int = 36,
    pool_every: int = 5,
    n_blanks: int = 1,
    n_standards: int = 5,
    n_replicates: int = 4,
    changed: float = 0.2,
    fold_change: float = 1.6,
    biology: float = 0.25,
    drift: float = 0.25,
    batch_effect: float = 0.3,
    loading: float = 0.06,
    n_hidden: int = 2,
    hidden: float = 0.05,
    noise: float = 0.05,
    cross_contribution: float = 0.05,
    missing: float = 0.01,
    confounding: float = 0,
    confounded_with: str = "batch",
    seed: int = 0,
    **unknown: Never,
) -> Study:
    """Make a study whose truth is known.

    With the default settings it is the example study, on which every method can be tried.

    Parameters
    ----------
    n_features : int, default 80
        Features. The number of features, including the internal standards. Give a whole number, at
        least 1, at most 100000.
    n_batches : int, default 3
        Batches. The number of batches. Give a whole number, at least 1, at most 1000.
    samples_per_batch : int, default 36
        Samples in a batch. Injections of study samples in each batch, replicates included. Give a
        whole number, at least 2, at most 10000.
    pool_every : int, default 5
        Samples between QCs. A pooled QC opens and closes each batch, and comes after every so many
        samples. 0 gives no QCs. Give a whole number, at least 0.
    n_blanks : int, default 1
        Blanks in a batch. Blanks at the start of each batch. Give a whole number, at least 0, at
        most 100.
    n_standards : int, default 5
        Internal standards. Internal standards, spread over the retention times. At most half the
        features. Give a whole number, at least 0.
    n_replicates : int, default 4
        Replicates in a batch. Repeat injections in each batch. Half repeat its samples, and half
        those of the batch before. Give a whole number, at least 0.
    changed : float, default 0.2
        Share of changed features. The share of features that differ between the groups control and
        treated. Give a number, at least 0, at most 1.
    fold_change : float, default 1.6
        Fold change. The size of that difference, up or down. Give a number, at least 1, at most
        100.
    biology : float, default 0.25
        Biological variation. Typical SD of ln intensity between specimens. Features vary together
        in modules. Give a number, at least 0, at most 3.
    drift : float, default 0.25
        Drift. Typical SD of the drift in ln intensity, where there is any. Give a number, at least
        0, at most 3.
    batch_effect : float, default 0.3
        Batch effect. Typical SD of the jump in ln intensity between batches, where there is any.
        Give a number, at least 0, at most 3.
    loading : float, default 0.06
        Sample amount. SD of the ln injected volume, which moves all features together. Give a
        number, at least 0, at most 3.
    n_hidden : int, default 2
        Hidden factors. Unrecorded technical factors that differ from one injection to the next.
        Give a whole number, at least 0, at most 50.
    hidden : float, default 0.05
        Size of hidden factors. Typical SD that each adds to ln intensity. Give a number, at least
        0, at most 3.
    noise : float, default 0.05
        Noise. Typical SD of the measurement noise that no method can remove. Give a number, at
        least 0, at most 3.
    cross_contribution : float, default 0.05
        Cross-contribution. The share of an internal standard's signal that comes from a changed
        feature near it. Give a number, at least 0, at most 1.
    missing : float, default 0.01
        Non-detects. The share of cells that fall below the detection limit and become missing
        values. Give a number, at least 0, at most 0.9.
    confounding : float, default 0
        Confounding. 0 randomizes the groups; 1 runs all controls first. Give a number, at least 0,
        at most 1.
    confounded_with : str, default "batch"
        Confounded with. What the groups follow. With batch, the samples are still shuffled inside
        each batch. Give one of batch, order.
    seed : int, default 0
        Random seed. The same settings and seed give the same study. Give a whole number, at least
        0, at most 4294967295.
    **unknown : Never
        Any other keyword raises an InputError, which suggests the nearest name.

    Returns
    -------
    Study
        `tables["truth"]` is the matrix free of all technical variation, and `tables["technical"]`
        has each injection's ln dilution and hidden factors. `features` has `trueEffect` (none,
        monotone, block or mixed) and `trueFoldChange` (treated over control).

    Examples
    --------
    >>> import peaknorm
    >>> peaknorm.simulate(n_features=200, seed=1)
    <Study: 200 features x 138 injections, intensity>
    """
