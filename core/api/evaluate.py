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
        Assay. If the study holds merged assays or ion modes, the one to look at, such as pos.
    after_scale : str, optional
        Scale of the corrected table. Without this, the scale is read from the provenance, or else
        recognised by comparison with the uncorrected table. Choose other for autoscaled values.
        Only the metrics that have no unit are then given. Give one of intensity, log2, ln, log10,
        other.
    not_used : str | Sequence[str], optional
        What another tool's correction did not use. Any of pools (the pooled QCs), replicates,
        design, standards, controls, batch and order. Without a provenance, the correction may have
        been fitted to whatever is not named here, so that does not count as evidence.
    positive_controls : str | int | Sequence[str | int], optional
        Positive control features. Features that are known to depend on the first design column.
        Give their ids, or a feature column of 1 and 0. A column named positiveControl is found by
        itself.
    true_fold_change : str | int, optional
        True fold change column. The known ratio between the two groups of the first design column,
        where 1 means no change. A column named trueFoldChange is found by itself.
    not_biology : str | int | Sequence[str | int], optional
        Columns that are not biology. Name the technical columns of the sample table, such as the
        operator. Any other column may be taken for biology, whose differences the correction must
        keep.
    type_column : str | int, optional
        Sample type column. The column that says which injections are pooled QCs, blanks and
        samples. Without this, a column named sampleType or the like is used. Give none to use no
        column.
    qc_label : str | Sequence[str], optional
        Label of the QCs. How the sample type column names pooled QCs, if not as pool or QC.
    blank_label : str | Sequence[str], optional
        Label of the blanks. How the sample type column names blanks, if not as blank.
    keep_failed_pools : bool, default False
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
    design : str | int | Sequence[str | int], optional
        Biological design columns. The groups or quantities under study, such as class or age. These
        columns are never guessed.
    categorical : str | int | Sequence[str | int], optional
        Design columns whose numbers are group codes. Without this, a design column of numbers is
        taken as a quantity.
    replicates : str | int, optional
        Replicate column. Repeat injections of one specimen, a replicate group, have the same value
        in this column. Without this, a column named specimen is used. Give none to use no column.
    standards : str | int | Sequence[str | int], optional
        Internal standards. Give the ids of the internal standards, or a feature column that marks
        them with 1 and 0, or one that names each feature's internal standard. Without this, a
        column named internalStandard or ISTD is used. Give none to use no column.
    controls : str | int | Sequence[str | int], optional
        Negative control features. Features that the biology does not affect. Give their ids, or a
        feature column of 1 and 0. Without this, a column named control is used. Give none to use no
        column.
    retention : str | int, optional
        Retention column. The retention index or time of each feature. Without this, a column named
        retentionIndex or rt is used. Give none to use no column.
    scale : str, optional
        Scale of the input. If the values are already logarithms, choose which. The result is on the
        same scale. Intensities are assumed, unless the provenance of an earlier step says
        otherwise. Give one of intensity, log2, ln, log10.
    negatives : str, default "refuse"
        Negative intensities. Negative values, such as a blank subtraction can leave, are either
        refused or set to zero, which means not detected. Give one of refuse, zero.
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
