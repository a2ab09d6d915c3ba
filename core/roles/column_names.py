"""The headings under which programs and people give each role."""

import re

import pandas as pd

from peaknorm.roles import columns

# GNPS puts ATTRIBUTE_ before a heading, ISA-Tab wraps it, and R may add a dot.
_WRAPPING = re.compile("^(attribute|factorvalue|parametervalue|characteristics|comment)")
_RUN = "(injection|inj|run|acquisition|acq|analysis|analytical|measurement|ms|lcms|gcms)"
_MOMENT = "(time|datetime|dateandtime|timestamp|starttimestamp|date)"
# Tried after `columns.SPELLINGS`, in this order, and without case, spaces or punctuation.
_ALSO = {
    "type_column": (f"({_RUN}|file|sample)(type|role|kind)|typeofsample|samptype", "qc|role"),
    "batch": (
        f"{_RUN}?batch(id|no|nr|num|number|name|label|code)?",
        f"{_RUN}(day|block|plate)|plate(no|nr|num|number|name|barcode)",
    ),
    "order": (
        f"(sample)?{_RUN}(order|sequence|seq|index)(no|number|id)?|orderof(injection|analysis)"
        "|(injection|inj)(no|nr|num)|sequence(order|position|no|number)|run(no|nr|number)",
        f"({_RUN}|acquired){_MOMENT}|(datetime|date|time)acquired|acquired",
    ),
    "replicates": ("replicateof|tech(nical)?rep(licate)?(group|of)",),
    "standards": ("(is)?(istd|intstd|internalstd)(flag|id|name)?|internalstandards?(id|name)?",),
    "controls": ("isneg(ative)?control|neg(ative)?(controls|ctrl)|controlfeatures?",),
    "retention": (
        "(average|mean|median|row|apex)?(rt|retentiontime|rettime)(apex)?(in)?"
        "(s|sec|seconds|min|mins|minutes)?|(kovats|ret|retention)index",
    ),
}
# These words have other meanings too, so the cells must bear them out.
_VAGUE = re.compile(
    "type|qc|role|plate.*|order|(inj|injection|run)(no|nr|num)|runnumber|sequence.*"
)
_NEAR = {
    "type_column": "^(is)?(qc|pool|pooledqc)(sample|flag)?$",
    "batch": f"batch|plate|{_RUN}(day|date|set)",
    "order": f"order|{_RUN}.*(seq|time|date|pos)|^(sequence|seq|run|injection|datetime|timestamp)$",
    "replicates": "tech(nical)?rep|replicate(id|set)|duplicateof",
    "standards": "istd|intstd|standard|^is$",
    "controls": "neg.*(control|ctrl)|housekeep",
    "retention": "retention|^rt|elution",
}


def key(name: object) -> str:
    return _WRAPPING.sub("", columns.plain(name))


def candidates(table: pd.DataFrame, option: str) -> list[str]:
    """The columns that are not empty and have one of the role's names, the likeliest first."""
    keys = {name: key(name) for name in table.columns}
    bare = {name: columns.plain(name) for name in table.columns}
    usual = [columns.plain(spelling) for spelling in columns.SPELLINGS[option]]
    found = [name for name in bare if bare[name] in usual]
    found.sort(key=lambda name: (usual.index(bare[name]), name not in columns.SPELLINGS[option]))
    for pattern in (*usual, *_ALSO[option]):
        found += [name for name in keys if re.fullmatch(pattern, keys[name])]
    if option == "standards":
        found += [name for name in keys if keys[name] == "standard"]
    return [name for name in dict.fromkeys(found) if any(columns.labels(table[name]))]


def is_usual(name: str, option: str) -> bool:
    """Whether it is one of the few names that leave little doubt about what was meant."""
    return columns.plain(name) in map(columns.plain, columns.SPELLINGS[option])


def is_vague(table: pd.DataFrame, name: str, option: str) -> bool:
    """A reader copies `Plate` to `batch` and `Order` to `injectionOrder`, which proves nothing."""
    vague = [other for other in table.columns if _VAGUE.fullmatch(key(other))]
    if name in vague:
        return True
    originals = (other for other in vague if is_usual(other, option))
    return any(columns.labels(table[other]) == columns.labels(table[name]) for other in originals)


def resembling(table: pd.DataFrame, option: str) -> list[str]:
    """The columns whose names hint at the role, too weakly to be used unasked."""
    return [name for name in table.columns if re.search(_NEAR[option], key(name))]
