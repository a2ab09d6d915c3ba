"""Names that W4M's tools, which are written in R, would misread."""

import re

import numpy as np
import pandas as pd

from peaknorm.data import above_limit, ids
from peaknorm.data.study import Study
from peaknorm.messages import Messages, counted, detail, listed, quoted

_UNSAFE = re.compile(r"""['"#\t\r\n]""")
_ZERO_PADDED = re.compile(r"0\d+")
_R_NUMBER = re.compile(r"(?i)[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d*)?|0x[\da-f]+|inf|nan)")
_R_LOGICAL = {"T", "F", "TRUE", "FALSE", "true", "false", "True", "False"}


def warn_of_unsafe(study: Study, messages: Messages) -> None:
    found: dict[str, None] = {}
    for table in (study.samples, study.features):
        names = ids.as_text(table.index)
        found |= dict.fromkeys(n for n in names if n == "NA" or _ZERO_PADDED.fullmatch(n))
        found |= dict.fromkeys(_respelt_by_r(names))
        cells = [cell for cell in table.to_numpy().ravel().tolist() if isinstance(cell, str)]
        texts = [*names, *ids.as_text(table.columns), *cells]
        found |= dict.fromkeys(filter(_UNSAFE.search, texts))
    if found:
        advice = (
            f"The tools of W4M (Workflow4Metabolomics) misread {counted(len(found), 'name')} here, "
            f"such as {listed(map(quoted, list(found)[:3]))}. To use them next, add --safe-names."
        )
        messages.warn(detail(advice))


def _respelt_by_r(names: list[str]) -> list[str]:
    """read.table converts a column of ids that are all numbers, so that 1.20 comes back as 1.2."""
    if set(names) <= _R_LOGICAL:
        return [name for name in names if name not in ("TRUE", "FALSE")]
    if not all(map(_R_NUMBER.fullmatch, names)):
        return []
    if all(re.fullmatch(r"-?\d{1,9}", name) for name in names):
        return [name for name in names if name != str(int(name))]
    return [name for name in names if name != _as_r_prints(name)]


def _as_r_prints(name: str) -> str | None:
    """With 15 digits, and with an exponent where that is shorter."""
    try:
        number = float(f"{float(name):.15g}")
    except ValueError:
        return None
    fixed = np.format_float_positional(number, trim="-")
    return min(fixed, np.format_float_scientific(number, trim="-"), key=len)


def made_safe(study: Study, messages: Messages) -> Study:
    """The study with R's spelling of its ids in every table, and no quote or # in any cell."""
    samples, new_samples = _safe_table(study.samples)
    features, new_features = _safe_table(above_limit.following(study.features, new_samples))
    matrix = pd.DataFrame(study.matrix.to_numpy(), features.index, samples.index, copy=False)
    tables = {}
    for name, table in study.tables.items():
        renames = {}
        for axis, index in (("index", table.index), ("columns", table.columns)):
            own = (new for new in (new_samples, new_features) if set(index) <= set(new))
            renames[axis] = next(own, new_features | new_samples)
        tables[name] = _without_marks(
            table.rename(index=renames["index"], columns=renames["columns"])
        )
    changed = sum(old != new for names in (new_samples, new_features) for old, new in names.items())
    if changed:
        messages.note_essential(
            f"Made {counted(changed, 'id')} safe for R. The column originalId has the old spelling."
        )
    return study.derive(matrix=matrix, samples=samples, features=features, tables=tables)


def _safe_table(table: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    old = ids.as_text(table.index)
    # Ids that are safe already go first, so that none of them has to make way.
    ranked = sorted(old, key=lambda name: ids.r_name(name) != name)
    prefix = "X" if set(old) <= _R_LOGICAL else ""
    spelt = ids.made_unique([ids.r_name(prefix + name) for name in ranked])
    new = dict(zip(ranked, spelt, strict=True))
    table = table.set_axis(ids.index_of([new[name] for name in old]))
    if list(table.index) != old:
        heading = ids.made_unique([*ids.as_text(table.columns), "originalId"])[-1]
        table = table.assign(**{heading: pd.Series(old, table.index, dtype=object)})
    return _without_marks(table), new


def _without_marks(table: pd.DataFrame) -> pd.DataFrame:
    def safe(cell: object) -> object:
        return _UNSAFE.sub("_", cell) if isinstance(cell, str) else cell

    table = table.copy()
    for position, kind in enumerate(table.dtypes):
        if kind.kind == "O":
            table.isetitem(position, table.iloc[:, position].astype(object).map(safe).array)
    return table.set_axis(ids.made_unique([str(safe(name)) for name in table.columns]), axis=1)
