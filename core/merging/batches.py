"""Tables of several batches as one study: the injections are stacked."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.data import assays, ids, scales
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.merging import annotations, features, runs
from peaknorm.merging.features import Matching
from peaknorm.messages import Messages, counted, listed, percent, quoted
from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.summaries import median

_FAR_APART = 5  # fold


def merge_batches(
    parts: Mapping[str, Study], matching: Matching, settings: Mapping[str, Any], messages: Messages
) -> Study:
    messages.extend(matching.messages)
    listing = _listing(parts, matching)
    kept = listing[listing["everywhere"]] if settings["keep"] == "shared" else listing
    _tell(listing, len(parts), settings["keep"], messages)
    heads = kept.drop_duplicates("code")
    clash = heads["feature"].duplicated()
    wanted = heads["feature"].where(~clash, heads["feature"] + "_" + heads["table"])
    index = ids.index_of(ids.made_unique(wanted.tolist()))
    kept = kept.assign(row=pd.Index(heads["code"]).get_indexer(kept["code"]))
    renamed, own = runs.injection_ids(parts, messages), {}
    for name, study in parts.items():
        mine = kept[kept["table"] == name]
        new = dict(zip(mine["feature"], index[mine["row"].to_numpy()], strict=True))
        part = _without_lost_standards(study.select(features=list(new)), study)
        own[name] = assays.with_ids(part, renamed[name], new)
        if matching.rt is not None and len(own) > 1:
            own[name].features[str(features.column(study, "rt"))] = mine["aligned"].to_numpy()
    samples, batches = runs.stacked_samples(own, messages)
    values = np.concatenate([part.matrix.reindex(index).to_numpy() for part in own.values()], 1)
    about = annotations.joined({n: p.features for n, p in own.items()}, batches, index, messages)
    first = next(iter(parts.values()))
    matrix = pd.DataFrame(values, index, samples.index, copy=False)
    _refuse_copies(matrix, renamed)
    _warn_of_levels(matrix, own, first.scale, messages)
    tables = {
        "feature_ids": _origins(kept["row"].to_numpy(), kept, index.rename("feature"), parts),
        "injection_ids": _injection_origins(parts, samples.index),
        **_left_over(listing),
    }
    return first.derive(
        matrix=matrix,
        samples=samples,
        features=about,
        tables=tables,
        provenance=assays.stacked_steps({n: p.provenance for n, p in parts.items()}, "part"),
    )


def shared_share(parts: Mapping[str, Study], matching: Matching) -> float:
    """The least share of features that a table has in common with the first, of the smaller."""
    own = np.split(matching.codes, np.cumsum([len(s.matrix) for s in parts.values()])[:-1])
    return min(
        min(np.isin(codes, own[0]).sum(), np.isin(own[0], codes).sum())
        / min(len(codes), len(own[0]))
        for codes in own[1:]
    )


def _listing(parts: Mapping[str, Study], matching: Matching) -> pd.DataFrame:
    """A row for each feature of each table. A doubtful one has a `code` of its own."""
    studies = parts.values()
    table = pd.DataFrame(
        {
            "table": np.repeat(np.array(list(parts), object), [len(s.matrix) for s in studies]),
            "feature": [name for study in studies for name in study.matrix.index],
            "mz": np.concatenate([features.numbers(study, "mz") for study in studies]),
            "rt": np.concatenate([features.numbers(study, "rt") for study in studies]),
            "aligned": np.nan if matching.rt is None else matching.rt,
            "group": matching.codes,
            "reason": matching.doubts,
        }
    )
    table["code"] = np.where(table["reason"] != "", -1 - np.arange(len(table)), matching.codes)
    table["everywhere"] = table.groupby("code")["code"].transform("size") == len(parts)
    return table


def _tell(listing: pd.DataFrame, tables: int, keep: str, messages: Messages) -> None:
    matched, doubtful = int(listing["everywhere"].sum()), int((listing["reason"] != "").sum())
    if not matched and keep == "shared":
        raise InputError(
            f"No feature was found in all {tables} tables ({doubtful} were ambiguous).",
            "Check --match-by and the tolerances. For ion modes, give --kind assays.",
        )
    said = f"{counted(matched // tables, 'feature')} matched in every table"
    if matched == len(listing):
        messages.note(f"{said}, and none is left over.")
        return
    fate = (
        "They were left out, since a feature that a table lacks was not measured there; --keep all "
        "keeps them."
        if keep == "shared"
        else "They have missing values where a table lacks them (see the column "
        f"{annotations.NOT_MEASURED}). That is not 'not detected': do not impute them as low."
    )
    messages.warn(
        f"{said}, which is {percent(matched / len(listing))} of their rows. Of the other rows, the "
        f"table `unmatched` lists {len(listing) - matched - doubtful}, and `ambiguous` {doubtful}. "
        f"{fate}"
    )


def _without_lost_standards(part: Study, whole: Study) -> Study:
    """The id of a standard that was left out may be another feature's in the merged table."""
    if "standard" in part.features:
        lost = whole.matrix.index.difference(part.matrix.index)
        cells = part.features["standard"].astype(object)
        part.features["standard"] = cells.mask(cells.astype(str).isin(lost))
    return part


def _left_over(listing: pd.DataFrame) -> dict[str, pd.DataFrame]:
    rest = listing[~listing["everywhere"]].set_index("feature")
    doubtful, lone = rest[rest["reason"] != ""], rest[rest["reason"] == ""]
    doubtful = doubtful.assign(group=pd.factorize(doubtful["group"])[0] + 1)
    holders: dict[int, list[str]] = {}
    for code, table in zip(lone["code"], lone["table"], strict=True):
        holders.setdefault(code, []).append(table)
    lone = lone.assign(reason=[f"only in {', '.join(holders[code])}" for code in lone["code"]])
    about = ["table", "mz", "rt", "reason"]
    return {
        "unmatched": lone[about],
        "ambiguous": doubtful[["group", *about]].sort_values("group", kind="stable"),
    }


def _origins(
    rows: Ints, kept: pd.DataFrame, index: pd.Index, parts: Mapping[str, Study]
) -> pd.DataFrame:
    names = pd.Index(list(parts), dtype=object)
    cells = np.full((len(index), len(names)), None, object)
    cells[rows, names.get_indexer(pd.Index(kept["table"]))] = kept["feature"].to_numpy(object)
    return pd.DataFrame(cells, index, names, dtype=object)


def _injection_origins(parts: Mapping[str, Study], index: pd.Index) -> pd.DataFrame:
    rows = [(name, own) for name, study in parts.items() for own in study.matrix.columns]
    return pd.DataFrame(rows, index.rename("sample"), ["table", "id"], dtype=object)


def _refuse_copies(matrix: pd.DataFrame, renamed: Mapping[str, Mapping[str, str]]) -> None:
    """The same id with the same values is one injection, which would count twice."""
    seen: dict[tuple[str, bytes], str] = {}
    for table, names in renamed.items():
        for old, new in names.items():
            values = np.nan_to_num(matrix[new].to_numpy())
            earlier = seen.setdefault((old, values.tobytes()), table)
            if earlier != table and len(np.unique(values)) > 2:
                raise InputError(
                    f"The injection {quoted(old)} has the same values in {earlier} and in {table}.",
                    "Give each injection once.",
                )


def _warn_of_levels(
    matrix: pd.DataFrame, parts: Mapping[str, Study], scale: str, messages: Messages
) -> None:
    """Areas beside heights, or another unit, look like a very large batch effect."""
    if scale == "other":
        return

    def levels(part: Study) -> Floats:
        values = matrix[part.matrix.columns].to_numpy()
        usable = scales.detected(values, scale) & ((values > 0) | (scale != "intensity"))
        return median(scales.convert(np.where(usable, values, np.nan), scale, "ln"))

    (first, reference), *others = ((name, levels(part)) for name, part in parts.items())
    apart = [name for name, own in others if abs(median(own - reference)) > np.log(_FAR_APART)]
    if apart:
        messages.warn(
            f"The values of {listed(apart)} are over {_FAR_APART}-fold higher or lower than those "
            f"of {first}. Check that all tables hold the same quantity, such as area, in the same "
            "unit."
        )
