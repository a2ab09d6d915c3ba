"""Find the columns of the sample table that could be biology, whatever their names."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from peaknorm.data.roles import Roles
from peaknorm.numerics import Floats, Mask
from peaknorm.roles import columns, injection_types

Kind = Literal["groups", "number", "ids"]

MOST_GROUPS = 12
"""A column with more labels than this holds ids."""
_FEWEST_SAMPLES = 4
_COMMON_LABELS = 500
_MOSTLY_UNIQUE = 0.9  # distinct labels per sample
_COPY_OF_ORDER = 0.98  # rank correlation


def _any_of(words: str) -> re.Pattern[str]:
    """Whole words of a heading, also where a usual ending is written without a break."""
    ending = "(s|id|no|nr|num|number|name|code|pos|position|date|time|day)?"
    return re.compile(rf"\b({'|'.join(words.split())}){ending}\b")


_SUBJECTS = (
    "subject patient participant donor individual person volunteer animal mouse rat cage litter "
    "family pair"
)
_QUANTITIES = "age dose dosage bmi weight height"
_IDS = _any_of(f"{_SUBJECTS} specimen replicate id")
_NUMBERS = _any_of(f"{_QUANTITIES} concentration score time day week month year hour")
_BIOLOGICAL = _any_of(
    f"{_SUBJECTS} {_QUANTITIES} class treatment condition diagnosis disease genotype phenotype "
    "strain species sex gender diet tissue organ leaf tumou?r visit timepoint birth outcome"
)
_GROUPS = _any_of("group cohort case status")
_TECHNICAL = _any_of(
    "batch plate well vial position tray rack slot col column operator analyst technician "
    "instrument machine detector voltage polarity acquisition acquired acq analytical order "
    "worklist file barcode extraction prep preparation derivati[sz]ation date timestamp "
    "inj(ection)?.?vol(ume)? detectorvoltage extractionbatch"
)
# An injection may also be a treatment, and a row may be in a field.
_MOSTLY_TECHNICAL = _any_of("injection inj run analysis sequence row path lot")


@dataclass(frozen=True)
class Variable:
    """A column that could be biology."""

    name: str
    kind: Kind
    values: Floats  # for each injection, a number or a label's code; NaN unless a study sample's
    declared: bool  # named by --design
    numeric: bool  # its cells are numbers, so as groups or ids it must be named in --categorical

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.values)

    @property
    def terms(self) -> int:
        """How many terms it adds to a linear model."""
        return 1 if self.kind == "number" else len(np.unique(self.values[self.known])) - 1

    def determines(self, other: "Variable") -> bool:
        """Whether each of its labels has one value of the other, which it then protects too."""
        if other is self or self.kind == "number" or (other.known & ~self.known).any():
            return False
        values = np.nan_to_num(other.values[self.known], nan=np.inf)
        return bool(pd.Series(values).groupby(self.values[self.known]).nunique().max() == 1)


def could_be_biology(
    table: pd.DataFrame, chosen: Mapping[str, Any], not_biology: Collection[str] = ()
) -> list[str]:
    """The columns whose names and roles do not rule that out, with the design first."""
    design = list(chosen.get("design") or ())
    taken = {*design, *not_biology, *map(chosen.get, ("batch", "order"))}
    if (types := chosen.get("type_column")) in table and not _tells_samples_apart(table[types]):
        taken.add(types)
    return design + [name for name in table if name not in taken and not _technical_name(name)]


def _tells_samples_apart(types: pd.Series) -> bool:
    """A sample type column may hold `case` and `control` beside `QC`."""
    labels = columns.coded(columns.labels(types))[1]
    plain = injection_types.names_a_study_sample(labels)
    technical = injection_types.names_a_type(labels) | injection_types.names_a_reference(labels)
    return bool((~technical & ~plain).sum() + plain.any() > 1)


def possible_biology(
    table: pd.DataFrame, roles: Roles, chosen: Mapping[str, Any], not_biology: Collection[str] = ()
) -> list[Variable]:
    """The design columns, and then every other column that is not evidently technical.

    `chosen` holds the column of each role option, as `Resolver.chosen` does.
    """
    names = could_be_biology(table, chosen, not_biology)
    found = (_variable(table[name], name, roles, chosen) for name in names)
    return [variable for variable in found if variable is not None]


def _words(name: object) -> str:
    """'injectionVolume_2' as 'injection volume'."""
    return " ".join(re.findall("[A-Z]+(?![a-z])|[A-Z]?[a-z]+", str(name))).lower()


def _technical_name(name: object) -> bool:
    return bool(_TECHNICAL.search(_words(name)) and not _BIOLOGICAL.search(_words(name)))


def _variable(
    column: pd.Series, name: str, roles: Roles, chosen: Mapping[str, Any]
) -> Variable | None:
    declared = name in (chosen.get("design") or ())
    cells, numeric = _read(column)
    values = np.where(roles.samples & ~roles.references, cells, np.nan)
    present = values[~np.isnan(values)]
    levels = len(np.unique(present))
    if levels < 2 or len(present) < _FEWEST_SAMPLES:
        return None
    if declared:
        quantity = numeric and levels > 2 and name not in (chosen.get("categorical") or ())
        kind: Kind = "number" if quantity else "groups" if levels <= MOST_GROUPS else "ids"
    elif name in (chosen.get("replicates"), chosen.get("subject")):
        kind = "ids"
    else:
        kind = _kind(_words(name), values[np.argsort(roles.order)], levels, numeric)
    if not declared:
        if kind != "number" and levels > _MOSTLY_UNIQUE * len(present):
            return None
        if name != chosen.get("replicates") and _is_technical(_words(name), cells, kind, roles):
            return None
    return Variable(name, kind, values, declared, numeric)


def _is_technical(words: str, cells: Floats, kind: Kind, roles: Roles) -> bool:
    if _BIOLOGICAL.search(words) or _GROUPS.search(words):
        return False
    only_samples = roles.pools.any() and np.isnan(cells[roles.pools]).all()
    if _MOSTLY_TECHNICAL.search(words) and not (only_samples and kind == "groups"):
        return True
    # A time course may have been injected in order.
    return not (only_samples and _NUMBERS.search(words)) and _describes_run(cells, kind, roles)


def _read(column: pd.Series) -> tuple[Floats, bool]:
    """The cells as numbers if they are, or else as codes. A label such as QC counts as empty."""
    codes, distinct = pd.factorize(column.to_numpy(object))
    values = np.array(pd.to_numeric(pd.Series(distinct, dtype=object), errors="coerce"), float)
    words = np.flatnonzero(~np.isfinite(values))
    # Among thousands of ids, the words for a QC or for no value are the common ones.
    sizes = np.bincount(codes + 1)[1:]
    common = words[np.argsort(-sizes[words], kind="stable")[:_COMMON_LABELS]]
    labels = columns.labels(pd.Series(distinct[common], dtype=object))
    empty = injection_types.names_a_type(labels) | injection_types.names_a_reference(labels)
    empty |= np.array([label is None for label in labels], bool)
    numeric = bool(empty.sum() == len(words))
    if not numeric:
        values = np.arange(len(distinct), dtype=float)
        # Labels that differ only in the spaces around them are one.
        values[common] = common[[labels.index(label) for label in labels]]
    values[common[empty]] = np.nan
    return np.append(values, np.nan)[codes], numeric


def _kind(words: str, in_run_order: Floats, levels: int, numeric: bool) -> Kind:
    values = in_run_order[~np.isnan(in_run_order)]
    if numeric and _NUMBERS.search(words) and levels > MOST_GROUPS // 2:
        return "number"
    if _IDS.fullmatch(words) or (_IDS.search(words) and levels > MOST_GROUPS // 2):
        return "ids"
    if levels <= MOST_GROUPS and 2 * levels <= len(values):
        return "groups"
    if not numeric:
        return "ids"
    # Many numbers that each come several times in a row stand for subjects.
    repeats = np.mean(values[1:] == values[:-1])
    chance = np.sum((np.unique(values, return_counts=True)[1] / len(values)) ** 2)
    return "ids" if repeats - chance > 1 / 3 else "number"


def _describes_run(cells: Floats, kind: Kind, roles: Roles) -> bool:
    """Whether the values themselves show that a column is about injections, not samples."""
    # Every QC is the same material, so what changes from one QC to the next is not biology.
    qcs = cells[roles.pools if roles.pools.any() else roles.blanks]
    filled = qcs[~np.isnan(qcs)]
    own = roles.samples & ~np.isnan(cells)
    if 2 * len(filled) > len(qcs):
        shared = filled if kind == "number" else filled[np.isin(filled, cells[own])]
        if len(np.unique(shared)) > 1:
            return True
    if kind != "number":
        return False
    values = cells[own]
    whole = not (values % 1).any()
    if whole and len(np.unique(values)) == len(values) and np.ptp(values) < 2 * len(cells):
        return True  # a running number
    if "order" not in roles.found or (len(qcs) and not len(filled) and not whole):
        return False
    ranks = pd.DataFrame({"value": values, "order": roles.order[own]})
    ranks = ranks.groupby(roles.batch[own]).rank(pct=True)
    varies = ranks["value"].nunique() > MOST_GROUPS // 2
    return bool(varies and ranks["value"].corr(ranks["order"]) > _COPY_OF_ORDER)
