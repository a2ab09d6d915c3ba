# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from collections.abc import Sequence
from typing import Never

from pandas import DataFrame

from peaknorm.api import implemented_by
from peaknorm.data.study import Study
from peaknorm.engine.executor import Progress
from peaknorm.evaluation.evaluate import Evaluation
from peaknorm.evaluation.evaluate import evaluate as implementation


@implemented_by(implementation)
def evaluate(
    before: Study,
    after: Study | DataFrame,
    /,
    *,
    second_platform: Study | DataFrame | None = None,
    assay: str | None = None,
    after_scale: str | None = None,
    not_used: str | Sequence[str] | None = None,
    positive_controls: str | int | Sequence[str | int] | None = None,
    true_fold_change: str | int | None = None,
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
) -> Evaluation:
    """Measure the noise that a correction removed and the biology that it kept.

    If the provenance of `after` holds the steps that made it, they are run again in the trials that
    `auto` uses.

    Parameters
    ----------
    before : Study
        The uncorrected study.
    after : Study | DataFrame
        The corrected study, from peaknorm or any other tool. A bare matrix will do, since the
        metadata of `before` serves.
    second_platform : Study | DataFrame, optional
        The same samples and compounds, under the same ids, as another instrument measured them.
    assay : str, optional
        Assay. Of merged assays or ion modes, the one to look at, such as pos.
    after_scale : str, optional
        Scale of the corrected table. Read from its provenance, or else recognised beside the
        uncorrected table. Autoscaled values are other, which leaves only the figures that have no
        unit. Give one of intensity, log2, ln, log10, other.
    not_used : str | Sequence[str], optional
        What another tool's correction did not use. Any of pools, replicates, design, standards,
        controls, batch and order. Without a provenance, whatever is not named here may have been
        fitted, and is not taken as evidence.
    positive_controls : str | int | Sequence[str | int], optional
        Positive control features. Features known to depend on the first design column: a feature
        column of 1 and 0, or their ids. Found if the column is named positiveControl.
    true_fold_change : str | int, optional
        True fold change column. The known ratio between the two groups of the first design column,
        1 for no change. Found if named trueFoldChange.
    not_biology : str | int | Sequence[str | int], optional
        Columns that are not biology. Technical columns of the sample table. Any other column may be
        taken for biology, whose differences the correction must keep.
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
    Evaluation
        It has a `verdict`, `metrics` and `tables`. `write(folder)` writes those and the report.

    Examples
    --------
    >>> import peaknorm
    >>> study = peaknorm.simulate(n_features=30)
    >>> peaknorm.evaluate(study, study.matrix * 2, design="class").verdict.level
    'caution'
    >>> corrected = peaknorm.normalize(study, "qc-loess")
    >>> peaknorm.evaluate(study, corrected, design="class").verdict.level
    'good'
    """
