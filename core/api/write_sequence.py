# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from collections.abc import Sequence
from os import PathLike
from typing import Never

from peaknorm.api import implemented_by
from peaknorm.messages import Messages
from peaknorm.planning.run_sheet import write_sequence as implementation


@implemented_by(implementation)
def write_sequence(
    samples: str | PathLike[str],
    out: str | PathLike[str],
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
) -> Messages:
    """Plan a run order as `sequence` does, from file to file.

    Parameters
    ----------
    samples : str | PathLike[str]
        A table with a header, a row for each sample, and the ids in its first column.
    out : str | PathLike[str]
        The file to write: comma-separated if it ends in .csv, and otherwise by tabs.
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
    Messages
        The `notes` and `warnings` of reading and planning.

    Examples
    --------
    >>> import peaknorm
    >>> from pathlib import Path
    >>> _ = Path("list.csv").write_text("id,class\\na,case\\nb,case\\nc,control\\nd,control\\n")
    >>> said = peaknorm.write_sequence("list.csv", "run.csv", design="class")
    >>> "injectionOrder" in Path("run.csv").read_text()
    True
    """
