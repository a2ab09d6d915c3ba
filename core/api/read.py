# Made by `make pages` from schemas/ and tools/api/functions.yaml. Edit those, not this.
# mypy: disable-error-code="empty-body"

from collections.abc import Sequence
from os import PathLike
from typing import Never

from peaknorm.api import implemented_by
from peaknorm.data.study import Study
from peaknorm.io.reading import read as implementation


@implemented_by(implementation)
def read(
    path: str | PathLike[str],
    *,
    samples: str | PathLike[str] | None = None,
    features: str | PathLike[str] | None = None,
    provenance: str | PathLike[str] | None = None,
    scale: str | None = None,
    file_format: str | None = None,
    layout: str | None = None,
    header_row: int | None = None,
    id_column: str | None = None,
    value_columns: str | Sequence[str] | None = None,
    descriptor_columns: str | Sequence[str] | None = None,
    value_rows: str | Sequence[str] | None = None,
    descriptor_rows: str | Sequence[str] | None = None,
    injection_column: str | Sequence[str] | None = None,
    feature_column: str | Sequence[str] | None = None,
    sheet: str | None = None,
    quantity: str | None = None,
    missing_word: str | Sequence[str] | None = None,
    too_high_word: str | Sequence[str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **unknown: Never,
) -> Study:
    """Read a peak picker's export, a workbook, a plain table or a folder of tables.

    The format is recognised by its content, so the options are needed only where that leaves
    something open. A folder holds the three tables of Workflow4Metabolomics (W4M), as every command
    writes them.

    Parameters
    ----------
    path : str | PathLike[str]
        The file or the folder.
    samples : str | PathLike[str], optional
        The sample sheet, if it is a separate file, with a row for each injection.
    features : str | PathLike[str], optional
        The feature table, if it is a separate file.
    provenance : str | PathLike[str], optional
        The provenance.json of the step before, if `path` is not its folder.
    scale : str, optional
        Declare values that are already logged: log2, ln or log10.
    file_format : str, optional
        File format. The format is recognised from the file's content, unless you give one of table,
        mzmine, msdial, xcms, progenesis, compound-discoverer, skyline, long, masshunter,
        targetlynx, xcalibur, metabolon, biocrates, nightingale, lipidsearch, lipidview,
        metaboscape, asari, elmaven, openms, serrf, mztab-m, mwtab, maf, or a format that a plugin
        adds.
    layout : str, optional
        Layout of a plain table. Whether the rows are features or samples, if the ids and headings
        do not show it. Give one of features-in-rows, samples-in-rows.
    header_row : int, optional
        Header row of a plain table. The number of the row with the headings, as a spreadsheet shows
        it. Give a whole number, at least 1.
    id_column : str, optional
        Id column of a plain table. The name, number or letter of the column that names the rows.
    value_columns : str | Sequence[str], optional
        Columns of values in a plain table. The columns that hold intensities, as names, numbers,
        ranges such as F:AZ, or patterns such as Area*. The other columns are kept as descriptors
        (metadata).
    descriptor_columns : str | Sequence[str], optional
        Columns of descriptors in a plain table. Columns that are not intensities, such as a weight
        or a score, by name, number, range or pattern.
    value_rows : str | Sequence[str], optional
        Rows of values in a plain table. The rows that hold intensities, as ids, row numbers, ranges
        such as 5:40, or patterns. Other rows of numbers are left out.
    descriptor_rows : str | Sequence[str], optional
        Rows of descriptors in a plain table. Rows under the header that are not intensities, such
        as a weight or a limit, by id, number, range or pattern.
    injection_column : str | Sequence[str], optional
        Column of injections in a long table. A long table has a row for each injection and
        compound. Give the heading of the column that names the injections, if it is not a usual
        one. Several columns are joined into one name.
    feature_column : str | Sequence[str], optional
        Column of compounds in a long table. The heading of the column that names the compounds in a
        long table. Further columns, such as an adduct, tell apart the features of one compound.
    sheet : str, optional
        Sheet of a workbook. The name or number of the sheet that holds the peak table.
    quantity : str, optional
        Quantity to read. Which quantity to read if an export holds several, such as area and
        height. The choices are listed when the file is read.
    missing_word : str | Sequence[str], optional
        Further words for a missing value. Text or a code, such as -999, that stands in a cell with
        no measurement. NA, n.d., No Peak, BLQ and the like are already known.
    too_high_word : str | Sequence[str], optional
        Further words for a value above the upper limit. A cell with this text is read as a missing
        value, and its injection is listed in the feature column aboveLimit. ULOQ, saturated and the
        like are already known.
    decimal : str, optional
        Decimal mark. This is needed only if every number could be read both ways, as 1,234 can.
        Give one of point, comma.
    encoding : str, optional
        Text encoding. The encoding of a text file that is not Unicode, such as cp1250 or shift_jis.
        Without this, such a file is read as cp1252.
    **unknown : Never
        Any other keyword raises an InputError, which suggests the nearest name.

    Returns
    -------
    Study
        Its `notes` and `warnings` say what was detected. Read them before you go on.

    Examples
    --------
    >>> import peaknorm
    >>> from pathlib import Path
    >>> _ = Path("peaks.csv").write_text("compound,S1,S2,S3\\nalanine,10,12,11\\nserine,5,,6\\n")
    >>> peaknorm.read("peaks.csv", layout="features-in-rows")
    <Study: 2 features x 3 injections, intensity>
    """
