# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from collections.abc import Iterable, Mapping, Sequence
from typing import Never

from peaknorm.api import implemented_by
from peaknorm.data.study import Study
from peaknorm.merging.merge import merge as implementation


@implemented_by(implementation)
def merge(
    studies: Study | Iterable[Study] | Mapping[str, Study],
    /,
    *more: Study,
    kind: str | None = None,
    names: str | Sequence[str] | None = None,
    match_by: str | None = None,
    mz_ppm: float = 10,
    mz_da: float | None = None,
    rt_tolerance: float | None = None,
    keep: str = "shared",
    match_samples_by: str | None = None,
    scale: str | None = None,
    **unknown: Never,
) -> Study:
    """Join the tables of several batches, or of several ion modes or assays, as one study.

    Parameters
    ----------
    studies : Study | Iterable[Study] | Mapping[str, Study]
        A list of studies, a dict by the name of each batch or assay, or the first study. Give
        batches in the order in which they were run.
    *more : Study
        The other studies, if they are given one by one.
    kind : str, optional
        What the tables are. This is needed only if it is not clear from the samples and features
        that the tables share. Give one of batches, assays.
    names : str | Sequence[str], optional
        Names of the batches or assays. One for each table, in their order, such as pos and neg.
        Without this they are named after their files or sheets. A table that has batch names of its
        own keeps them.
    match_by : str, optional
        Match the features of batches by. Without this, features are matched by id if the ids are
        names or come from one peak picking, and otherwise by m/z and retention time. Give one of
        id, name, mz-rt.
    mz_ppm : float, default 10
        m/z tolerance in ppm. How far the m/z of one feature may differ between two batches. Give a
        number, above 0, at most 10000.
    mz_da : float, optional
        m/z tolerance in Da. If given, it is used instead of the tolerance in ppm. Give a number,
        above 0.
    rt_tolerance : float, optional
        Retention time tolerance. How far the retention time of one feature may differ between
        batches, in the first table's unit, after a systematic shift is removed. Without this, it is
        four times the scatter of the peaks whose mass is unique, kept between 0.2% and 2% of the
        run's length. Give a number, above 0.
    keep : str, default "shared"
        Features of batches to keep. Keep the features that every table has (shared), or all of
        them. With all, a feature has missing values in a batch whose table lacks it, although it
        may well have been in those samples. Give one of shared, all.
    match_samples_by : str, optional
        Column that matches the samples of assays. The name of a sample column that every table has.
        Without this, samples are matched by id, even if the ids differ by pos and neg.
    scale : str, optional
        Scale of the tables. If the values are already logarithms, and no provenance says so, choose
        which. Give one of intensity, log2, ln, log10.
    **unknown : Never
        Any other keyword raises an InputError, which suggests the nearest name.

    Returns
    -------
    Study
        Its `tables` have what was `unmatched` or `ambiguous`, and the original `feature_ids` and
        `injection_ids`.

    Examples
    --------
    >>> import peaknorm
    >>> study = peaknorm.simulate()
    >>> is_late = study.samples["batch"] == "B3"
    >>> peaknorm.merge([study.select(~is_late), study.select(is_late)]).matrix.shape
    (80, 138)
    """
