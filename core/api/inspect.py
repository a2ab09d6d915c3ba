# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from collections.abc import Sequence
from typing import Never

from peaknorm.api import implemented_by
from peaknorm.data.study import Study
from peaknorm.inspection.facts import Inspection
from peaknorm.inspection.facts import inspect as implementation


@implemented_by(implementation)
def inspect(
    study: Study,
    /,
    *,
    assay: str | None = None,
    confirmatory: bool = False,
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
    **unknown: Never,
) -> Inspection:
    """Show what a study holds, what is wrong with its design, and which methods suit it.

    Parameters
    ----------
    study : Study
        The study, as from `read`. It is not changed.
    assay : str, optional
        Assay. If the study holds merged assays or ion modes, the one to look at, such as pos.
    confirmatory : bool, default False
        Confirmatory study. Choose this if the study tests a stated hypothesis, or is a large
        cohort. The advice may then include methods that use the groups. Otherwise it keeps to
        conservative methods.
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
    **unknown : Never
        Any other keyword raises an InputError, which suggests the nearest name.

    Returns
    -------
    Inspection
        Print it to read the findings. It also has `facts`, each feature's `effects`, and
        `to_json()`.

    Examples
    --------
    >>> import peaknorm
    >>> found = peaknorm.inspect(peaknorm.simulate(), design="class")
    >>> found.effects[["effect", "size"]].shape
    (80, 2)
    """
