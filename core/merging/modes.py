"""Tables of several ion modes or assays as one study: the features are stacked."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from peaknorm.data import assays, ids
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.merging import samples
from peaknorm.merging.samples import Key
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.roles import columns

_MOST_CONFLICTS = 0.1  # of the matched injections; a few may be slips in a sample table
Keys = Mapping[str, Sequence[Key]]


def merge_assays(given: Mapping[str, Study], settings: Mapping[str, Any], said: Messages) -> Study:
    parts, column = _each_assay(given, said), settings["match_samples_by"]
    keys = samples.keys_of(parts, column)
    for name, share in zip(list(parts)[1:], samples.shared_shares(parts, keys), strict=True):
        if not share:
            first = next(iter(parts))
            raise InputError(
                f"{first} and {name} have no study sample in common: their ids are like "
                f"{' and '.join(quoted(parts[n].matrix.columns[-1], 25) for n in (first, name))}.",
                "Name a column that says which sample each injection is, with --match-samples-by.",
            )
    new_ids, prefixed = _injection_ids(parts, keys), _feature_ids(parts, said)
    own = {name: assays.with_ids(s, new_ids[name], prefixed[name]) for name, s in parts.items()}
    _check_agreement(own, column, said)
    merged = assays.stack({name: part.derive(tables={}) for name, part in own.items()})
    origins = [(name, old) for name, study in parts.items() for old in study.matrix.index]
    merged.tables = {
        "feature_ids": pd.DataFrame(origins, merged.matrix.index, ["table", "id"], dtype=object),
        "injection_ids": pd.DataFrame(
            {name: {new: old for old, new in names.items()} for name, names in new_ids.items()},
            dtype=object,
        ).reindex(merged.matrix.columns),
        **_left_over(parts, keys, said),
    }
    for name, rows in (("feature_ids", "feature"), ("injection_ids", "sample")):
        merged.tables[name] = merged.tables[name].rename_axis(rows)
    stems = (str(name).rpartition(assays.AT) for name in merged.samples.columns)
    apart = dict.fromkeys(stem for stem, _, of in stems if of in parts and stem != assays.COLUMN)
    if apart:
        said.note_detail(
            f"Each assay keeps its own sample columns {listed(map(quoted, apart), 10)}."
        )
    return merged


def _each_assay(given: Mapping[str, Study], said: Messages) -> dict[str, Study]:
    """A table that holds merged assays already brings them under their names."""
    parts: list[tuple[str, Study]] = []
    for name, study in given.items():
        if earlier := assays.split(study):
            parts += earlier.items()
            continue
        if assays.COLUMN in study.features:
            heading = ids.made_unique([*study.features.columns, "originalAssay"])[-1]
            study = study.derive(features=study.features.rename(columns={assays.COLUMN: heading}))
            said.note_detail(f"Your feature column {assays.COLUMN} was renamed {heading}.")
        if re.fullmatch(r"study\d+", name):
            name = samples.ion_mode(study) or name
        # The name has to come back from a file as it is, and not as a number or a missing value.
        name = re.sub(r"[^\w.+-]+", "_", name)
        plain = name[:1].isalpha() and columns.labels(pd.Series([name])) == [name]
        parts.append((name if plain else f"assay{name}", study))
    names = ids.made_unique([name for name, _ in parts])
    said.note(f"The assays are {listed(names, 10)}.")
    return dict(zip(names, (study for _, study in parts), strict=True))


def _injection_ids(parts: Mapping[str, Study], keys: Keys) -> dict[str, dict[str, str]]:
    """A sample keeps its id if every assay has it and spells it alike, and else takes its key."""
    spellings: dict[Key, list[str]] = {}
    for name, study in parts.items():
        for key, own in zip(keys[name], study.matrix.columns, strict=True):
            spellings.setdefault(key, []).append(own)
    wanted = [own[0] if own == own[:1] * len(parts) else key.name for key, own in spellings.items()]
    merged = dict(zip(spellings, ids.made_unique(wanted), strict=True))
    return {
        name: {own: merged[key] for key, own in zip(keys[name], study.matrix.columns, strict=True)}
        for name, study in parts.items()
    }


def _feature_ids(parts: Mapping[str, Study], said: Messages) -> dict[str, dict[str, str]]:
    counts = Counter(name for study in parts.values() for name in study.matrix.index)
    clashing = [n for n, s in parts.items() if any(counts[one] > 1 for one in s.matrix.index)]
    pairs = [(name, own) for name in clashing for own in parts[name].matrix.index]
    others = [own for name, s in parts.items() if name not in clashing for own in s.matrix.index]
    unique = ids.made_unique([*others, *(f"{name}_{own}" for name, own in pairs)])[len(others) :]
    renamed: dict[str, dict[str, str]] = {name: {} for name in parts}
    for (name, own), new in zip(pairs, unique, strict=True):
        renamed[name][own] = new
    if pairs:
        said.note(f"Feature ids recur, so each starts with its assay, as in {quoted(unique[0])}.")
    return renamed


def _check_agreement(parts: Mapping[str, Study], column: str | None, said: Messages) -> None:
    """Ids such as inj001 may count places in the run, and so be other samples in each assay."""
    described = {name: _described(study) for name, study in parts.items()}
    (first, ours), *others = described.items()
    for name, theirs in others:
        both = ours.index.intersection(theirs.index)
        for what in ours.columns:
            left, right = ours.loc[both, what], theirs.loc[both, what]
            # Tables that code the groups in other words cannot be compared.
            if not set(ours[what].dropna()) & set(theirs[what].dropna()):
                continue
            differ = both[(left.notna() & right.notna() & (left != right)).to_numpy()]
            if not len(differ):
                continue
            cause = (
                f"{first} and {name} disagree on the {what} of {len(differ)} of {len(both)} "
                f"matched injections, such as {quoted(differ[0], 25)}."
            )
            if column is None and len(differ) > _MOST_CONFLICTS * len(both):
                raise InputError(
                    cause,
                    "Name a column that identifies the samples with --match-samples-by, or give "
                    "it `id` if the ids are right.",
                )
            said.warn(f"{cause} Check that they are the same samples.")


def _described(study: Study) -> pd.DataFrame:
    table = study.samples
    found = {"specimen": columns.find(table, "replicates", None, "sample"), "class": "class"}
    cells = {"sample type": samples.kinds(study)}
    for what, heading in found.items():
        labels = columns.labels(table[heading]) if heading in table else [None] * len(table)
        cells[what] = [label and label.casefold() for label in labels]
    return pd.DataFrame(cells, table.index, dtype=object)


def _left_over(parts: Mapping[str, Study], keys: Keys, said: Messages) -> dict[str, pd.DataFrame]:
    holders: dict[Key, list[str]] = {}
    for name, own in keys.items():
        for key in own:
            holders.setdefault(key, []).append(name)
    rows: dict[str, list[tuple[str, str, str]]] = {"unmatched": [], "ambiguous": []}
    lone = []
    for name, study in parts.items():
        injections = zip(study.matrix.columns, samples.study_samples(study), strict=True)
        for key, (own_id, is_sample) in zip(keys[name], injections, strict=True):
            if len(holders[key]) == len(parts):
                continue
            lone += [own_id] * int(is_sample)
            if is_sample and key.group.startswith("label"):
                rows["ambiguous"].append((own_id, name, f"several injections have the {key.group}"))
            else:
                rows["unmatched"].append((own_id, name, f"only in {', '.join(holders[key])}"))
    matched = sum(len(names) == len(parts) for names in holders.values())
    said.note(f"{counted(matched, 'injection')} matched in all assays.")
    fate = "kept, with missing values in the other assays, which later steps leave alone"
    if lone:
        said.warn(
            f"Not every assay has {counted(len(lone), 'study sample')} "
            f"({listed(map(quoted, lone), 3)}). They are {fate}. The tables `unmatched` and "
            "`ambiguous` list them."
        )
    if technical := sum(map(len, rows.values())) - len(lone):
        said.note(f"QCs and blanks that only some assays have ({technical}) are {fate}.")
    headings = ["sample", "table", "reason"]
    return {
        title: pd.DataFrame(own, columns=headings, dtype=object).set_index("sample")
        for title, own in rows.items()
    }
