# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from collections.abc import Sequence
from typing import Never

from pandas import DataFrame

from peaknorm.api import implemented_by
from peaknorm.planning.run_order import sequence as implementation


@implemented_by(implementation)
def sequence(
    samples: DataFrame,
    /,
    *,
    design: str | int | Sequence[str | int] | None = None,
    batch_size: int = 80,
    pool_every: int = 5,
    n_conditioning: int = 5,
    n_blanks: int = 2,
    replicates_within: int = 2,
    replicates_across: int = 2,
    seed: int = 0,
    **unknown: Never,
) -> DataFrame:
    """Plan a randomized, balanced run order, with QCs, blanks and replicates.

    Parameters
    ----------
    samples : DataFrame
        A row for each sample, indexed by id.
    design : str | int | Sequence[str | int], optional
        Columns to balance. Groups or quantities, such as class or age, to spread evenly over
        batches and order.
    batch_size : int, default 80
        Samples in a batch. The most study samples in one batch, not counting replicates, QCs and
        blanks. Give a whole number, at least 1.
    pool_every : int, default 5
        Samples between QCs. A QC opens and closes each batch, and comes after every so many
        samples. 0 gives no QCs. Give a whole number, at least 0.
    n_conditioning : int, default 5
        Conditioning injections. Injections of the pool that settle the column before each batch.
        Never used in a fit. Give a whole number, at least 0, at most 100.
    n_blanks : int, default 2
        Blanks in a batch. Half come before the conditioning, and half after the last QC, to show
        carry-over. Give a whole number, at least 0, at most 100.
    replicates_within : int, default 2
        Replicates within a batch. Samples of each batch that are injected again in the same batch.
        Give a whole number, at least 0.
    replicates_across : int, default 2
        Replicates across batches. Samples of each batch that are injected again in the next batch.
        Give a whole number, at least 0.
    seed : int, default 0
        Random seed. The same list and seed give the same order. Give a whole number, at least 0, at
        most 4294967295.
    **unknown : Never
        Any other keyword raises an InputError, which suggests the nearest name.

    Returns
    -------
    DataFrame
        A row for each injection. Once the run is measured, it serves as the study's sample table.

    Examples
    --------
    >>> import peaknorm
    >>> import pandas as pd
    >>> samples = pd.DataFrame({"class": ["case", "control"] * 2}, index=["a", "b", "c", "d"])
    >>> plan = peaknorm.sequence(samples, design="class", n_conditioning=0, replicates_within=0)
    >>> list(plan["sampleType"])
    ['blank', 'pool', 'sample', 'sample', 'sample', 'sample', 'pool', 'blank']
    """
