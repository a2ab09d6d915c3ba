"""Read the authors' files. R's data files are parsed in Python, and nothing in them is run."""

import io
import warnings
from typing import Any

import pandas as pd
import rdata

from studies.repositories import Snapshot


def csv(source: Snapshot, path: str, **options: Any) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(source.read(path)), **options)


def sheet(source: Snapshot, path: str, name: str | int = 0, **options: Any) -> pd.DataFrame:
    with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it skips
        return pd.read_excel(io.BytesIO(source.read(path)), sheet_name=name, **options)


def rda(source: Snapshot, path: str) -> dict[str, Any]:
    return _converted(_parsed(source, path))


def expression_matrix(source: Snapshot, path: str) -> Any:
    """The matrix of a file that holds one Biobase ExpressionSet.

    It lies in an environment without a hash table, which rdata converts as if it were empty.
    """
    slots = _parsed(source, path).object.value[0].attributes
    while slots.value[0].info.type is not rdata.parser.RObjectType.ENV:
        slots = slots.value[1]
    return _converted(slots.value[0].value.frame)["exprs"]


def _parsed(source: Snapshot, path: str) -> Any:
    with warnings.catch_warnings(action="ignore"):  # that it has no file name to go by
        return rdata.parser.parse_data(source.read(path))


def _converted(parsed: Any) -> Any:
    with warnings.catch_warnings(action="ignore"):  # of R classes that become plain objects
        return rdata.conversion.convert(parsed)
