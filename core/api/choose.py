# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from collections.abc import Sequence
from typing import Never

from peaknorm.api import implemented_by
from peaknorm.data.study import Study
from peaknorm.engine.executor import Progress
from peaknorm.selection.auto import Choice
from peaknorm.selection.auto import choose as implementation


@implemented_by(implementation)
def choose(
    study: Study,
    /,
    *,
    candidates: str | Sequence[str] | None = None,
    skip: str | Sequence[str] | None = None,
    not_biology: str | int | Sequence[str | int] | None = None,
    type_column: str | int | None = None,
    qc_label: str | Sequence[str] | None = None,
    blank_label: str | Sequence[str] | None = None,
    keep_failed_pools: bool = False,
    dilution_column: str | int | None = None,
    batch: str | int | None = None,
    order: str | int | None = None,
    design: str | int | Sequence[str | int] | None = None,
    categorical: str | int | Sequence[str | int] | None = None,
    replicates: str | int | None = None,
    standards: str | int | Sequence[str | int] | None = None,
    controls: str | int | Sequence[str | int] | None = None,
    retention: str | int | None = None,
    scale: str | None = None,
    negatives: str = "refuse",
    seed: int = 0,
    subject: str | int | None = None,
    time: str | int | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    **unknown: Never,
) -> Choice:
    """Do what `auto` does, and also give the recipe and the report.

    Parameters
    ----------
    study : Study
        The study, as from `read`. It is not changed.
    candidates : str | Sequence[str], optional
        More methods to try. A method's id, or a chain of ids joined by +, to try beside the short
        list.
    skip : str | Sequence[str], optional
        Methods to leave out. A method's id. Chains that hold it are left out too.
    not_biology : str | int | Sequence[str | int], optional
        Columns that are not biology. Technical columns of the sample table. Any other column that
        follows the batches or the run order may be taken for biology, and protected.
    type_column : str | int, optional
        Sample type column. Says which injections are QCs, blanks and samples. Found if named
        sampleType or the like; none turns that off.
    qc_label : str | Sequence[str], optional
        Label of the pools. How the sample type column names pooled QCs, if not pool or QC.
    blank_label : str | Sequence[str], optional
        Label of the blanks. How the sample type column names blanks, if not blank.
    keep_failed_pools : bool, default False
        Fit on failed pools too. Without this, a pool whose whole signal is over 3-fold off its
        neighbours is named and left out of the fit.
    dilution_column : str | int, optional
        Dilution column. The amount or dilution factor of each QC in a dilution series. Found if
        named dilution; none turns that off.
    batch : str | int, optional
        Batch column. The batch or plate of each injection. Found if named batch or the like; none
        turns that off.
    order : str | int, optional
        Injection order column. A number, or a date and time. Found if named injectionOrder or the
        like; none turns that off.
    design : str | int | Sequence[str | int], optional
        Biological design columns. The groups or quantities under study, such as class or age. Never
        guessed.
    categorical : str | int | Sequence[str | int], optional
        Design columns whose numbers are group codes. Without this, a design column of numbers is
        taken as a quantity.
    replicates : str | int, optional
        Replicate column. Injections of one material share a value here. Found if named specimen;
        none turns that off.
    standards : str | int | Sequence[str | int], optional
        Internal standards. A feature column of 1 and 0 or of each feature's standard, or the ids of
        the standards. Found if the column is named internalStandard or ISTD; none turns that off.
    controls : str | int | Sequence[str | int], optional
        Negative control features. Features that the biology does not affect: a feature column of 1
        and 0, or their ids. Found if the column is named control; none turns that off.
    retention : str | int, optional
        Retention column. Retention index or time of each feature. Found if named retentionIndex or
        rt; none turns that off.
    scale : str, optional
        Scale of the input. Declare values that are already logged; they come back on that scale.
        Intensities are assumed, unless the provenance of an earlier step says otherwise. Give one
        of intensity, log2, ln, log10.
    negatives : str, default "refuse"
        Negative intensities. Refuse them, or set them to zero (not detected), as after a blank
        subtraction. Give one of refuse, zero.
    seed : int, default 0
        Random seed. The same input and seed give the same output. Give a whole number, at least 0,
        at most 4294967295.
    subject : str | int, optional
        Subject column. The person, animal or pair that each sample is from, if there are several
        samples of each. Tests and trials then allow for that. Never guessed.
    time : str | int, optional
        Time point column. The visit or time point of each sample, not when it was injected. It
        becomes part of the design. Never guessed.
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
    Choice
        It has the corrected study as `result`, its `recipe` and its `verdict`. `write(folder)`
        writes what the command `peaknorm auto` writes.

    Examples
    --------
    >>> import peaknorm
    >>> study = peaknorm.simulate(n_features=30, n_batches=2, samples_per_batch=20)
    >>> choice = peaknorm.choose(study, design="class")
    >>> peaknorm.run_recipe(choice.recipe, study).matrix.equals(choice.result.matrix)
    True
    """
