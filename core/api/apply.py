# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from collections.abc import Sequence
from os import PathLike
from typing import Never

from peaknorm.api import implemented_by
from peaknorm.data.model import Model
from peaknorm.data.study import Study
from peaknorm.engine.executor import Progress
from peaknorm.engine.saved_model import apply as implementation


@implemented_by(implementation)
def apply(
    model: Model | str | PathLike[str],
    study: Study,
    /,
    *,
    type_column: str | int | None = None,
    qc_label: str | Sequence[str] | None = None,
    blank_label: str | Sequence[str] | None = None,
    keep_failed_pools: bool | None = None,
    dilution_column: str | int | None = None,
    batch: str | int | None = None,
    order: str | int | None = None,
    replicates: str | int | None = None,
    scale: str | None = None,
    negatives: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **unknown: Never,
) -> Study:
    """Normalize later samples with a saved model.

    Features are matched by id. The options name this study's columns and scale, where they differ
    from those of the study that the model was fitted on.

    Parameters
    ----------
    model : Model | str | PathLike[str]
        The `model` of a result, or the file that it was saved to.
    study : Study
        The later samples. They are not changed.
    type_column : str | int, optional
        Sample type column. The column that says which injections are pooled QCs, blanks and
        samples. Without this, a column named sampleType or the like is used. Give none to use no
        column.
    qc_label : str | Sequence[str], optional
        Label of the QCs. How the sample type column names pooled QCs, if not as pool or QC.
    blank_label : str | Sequence[str], optional
        Label of the blanks. How the sample type column names blanks, if not as blank.
    keep_failed_pools : bool, optional
        Fit on failed QCs too. Without this, a QC whose whole signal is over 3-fold higher or lower
        than that of its neighbours is named in a warning and left out of the fit.
    dilution_column : str | int, optional
        Dilution column. The amount or dilution factor of each QC in a dilution series. Without
        this, a column named dilution is used. Give none to use no column.
    batch : str | int, optional
        Batch column. The batch or plate of each injection. Without this, a column named batch or
        the like is used. Give none to use no column.
    order : str | int, optional
        Injection order column. Each injection's place in the run, as a number or as a date and
        time. Without this, a column named injectionOrder or the like is used. Give none to use no
        column.
    replicates : str | int, optional
        Replicate column. Repeat injections of one specimen, a replicate group, have the same value
        in this column. Without this, a column named specimen is used. Give none to use no column.
    scale : str, optional
        Scale of the input. If the values are already logarithms, choose which. The result is on the
        same scale. Intensities are assumed, unless the provenance of an earlier step says
        otherwise. Give one of intensity, log2, ln, log10.
    negatives : str, optional
        Negative intensities. Negative values, such as a blank subtraction can leave, are either
        refused or set to zero, which means not detected. Give one of refuse, zero.
    jobs : int, optional
        The number of cores to use. By default, all that were granted.
    progress : Progress, optional
        A function that is called with a label, the pieces done and their total.
    scheduler : str, optional
        The address of a Dask cluster that is to do the work.
    **unknown : Never
        Any other keyword raises an InputError, which suggests the nearest name.

    Returns
    -------
    Study
        The later samples, on the level of the first study.

    Examples
    --------
    >>> import peaknorm
    >>> study = peaknorm.simulate()
    >>> is_late = study.samples["batch"] == "B3"
    >>> peaknorm.normalize(study.select(~is_late), "qc-ratio").model.save("model.json")
    >>> peaknorm.apply("model.json", study.select(is_late)).matrix.shape
    (80, 46)
    """
