"""Which injections of several assays are the same sample."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from peaknorm.data import ids
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.messages import Messages
from peaknorm.numerics import Mask
from peaknorm.roles import columns, injection_types

BY_ID = "id"
_TAGS = {
    mode: re.compile(rf"(?i)(?<![a-z])(esi)?{word}(?![a-z])")
    for mode, word in (("pos", "pos(itive)?"), ("neg", "neg(ative)?"))
}
_TECHNICAL = re.compile("(?i)qc|pool|blank|blk")
_NEARLY_ALL = 0.8
_NO_LABELS = {"type_column": None, "qc_label": None, "blank_label": None}


class Key(NamedTuple):
    """The same for the same sample. `name` is its id in the merged study, if the ids differ."""

    name: str
    group: str = ""
    only_in: str = ""


def ion_mode(study: Study) -> str | None:
    """pos or neg, if nearly all ids say so. In fewer, the word may name a group of patients."""
    names = study.matrix.columns
    shares = {m: np.mean([bool(tag.search(n)) for n in names]) for m, tag in _TAGS.items()}
    mode = max(shares, key=shares.__getitem__)
    return mode if shares[mode] >= _NEARLY_ALL else None


def untagged(text: str, mode: str | None) -> str:
    """Without a raw file's extension, and without the last pos or neg."""
    text = ids.RESPELLINGS[1][0](text)
    if not mode or not (tags := list(_TAGS[mode].finditer(text))):
        return text
    before, after = text[: tags[-1].start()], text[tags[-1].end() :]
    bare = before + after.lstrip("_-. ") if after else before.rstrip("_-. ")
    return bare or text


def kinds(study: Study) -> list[str | None]:
    """pool, blank, sample or other, or None throughout if the study has no sample types."""
    name, pools, samples, blanks = injection_types.sample_types(
        study.samples, _NO_LABELS, Messages()
    )[:4]
    words = np.select([pools, blanks, samples], ["pool", "blank", "sample"], "other")
    return list(words.tolist()) if name else [None] * len(words)


def study_samples(study: Study) -> Mask:
    pairs = zip(kinds(study), study.matrix.columns, strict=True)
    return np.array([kind == "sample" if kind else not _TECHNICAL.search(n) for kind, n in pairs])


def keys_of(parts: Mapping[str, Study], column: str | None) -> dict[str, list[Key]]:
    """A key for each injection of each assay."""
    names = {name: _bare_ids(study) for name, study in parts.items()}
    if column in (None, BY_ID):
        return {name: list(map(Key, own)) for name, own in names.items()}
    labels = {name: _labels(name, study, str(column)) for name, study in parts.items()}
    repeated = {one for own in labels.values() for one, n in Counter(own).items() if n > 1}

    def key(assay: str, name: str, label: str | None, is_sample: bool) -> Key:
        if label is None:
            return Key(name, "no label", assay if is_sample else "")
        # A label that stands twice, as that of the QCs does, needs the id to tell which is which.
        return Key(name, f"label {label}") if label in repeated else Key(label)

    return {
        assay: [
            key(assay, *injection)
            for injection in zip(names[assay], labels[assay], study_samples(study), strict=True)
        ]
        for assay, study in parts.items()
    }


def shared_shares(parts: Mapping[str, Study], keys: Mapping[str, Sequence[Key]]) -> list[float]:
    """For each later table, the share of study samples that the first has too, of the smaller."""
    first, *others = (
        {key for key, counts in zip(keys[name], study_samples(study), strict=True) if counts}
        for name, study in parts.items()
    )
    return [len(first & own) / max(min(len(first), len(own)), 1) for own in others]


def _bare_ids(study: Study) -> list[str]:
    mode, names = ion_mode(study), list(study.matrix.columns)
    bare = [untagged(name, mode) for name in names]
    counts = Counter(bare)
    own = [short if counts[short] == 1 else name for short, name in zip(bare, names, strict=True)]
    return ids.made_unique(own)


def _labels(name: str, study: Study, column: str) -> list[str | None]:
    try:
        heading = columns.named(study.samples, column, "--match-samples-by", "sample")
    except InputError as error:
        raise InputError(f"{name}: {error.cause}", error.fix, error.detail) from None
    return columns.labels(study.samples[heading])
