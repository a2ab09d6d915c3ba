"""Choose each role's column: the one given, or else the first whose name and cells both fit."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from peaknorm.data.roles import Roles
from peaknorm.data.study import Study
from peaknorm.errors import InputError
from peaknorm.messages import Messages, quoted
from peaknorm.roles import column_names, columns, doubts, injection_types, marked_features, sequence

_OF_SAMPLES = {
    "type_column": "the sample type",
    "batch": "the batch",
    "order": "the injection order",
    "replicates": "the replicate group",
}
_OF_FEATURES = {
    "standards": "the internal standards",
    "controls": "the negative controls",
    "retention": "the retention time",
}


class Guesser:
    def __init__(self, study: Study, settings: Mapping[str, Any]) -> None:
        self._study, self._settings = study, settings

    def column(self, option: str, roles: Roles, messages: Messages) -> str | None:
        """`roles` are those found so far. A column that is passed over gets one warning."""
        table, given = self._table(option), self._settings[option]
        if given not in (None, []):
            return columns.find(table, option, given, _kind(option))
        taken = self._given_for_other_roles(option)
        names = [name for name in column_names.candidates(table, option) if name not in taken]
        if option == "type_column":
            names.sort(key=lambda name: not self._marks_qcs_or_blanks(name))
        doubted = {}
        for name in names:
            doubted[name] = self._doubt(option, name, roles)
            if not doubted[name]:
                return name
        flag, what = columns.flag(option), (_OF_SAMPLES | _OF_FEATURES)[option]
        if option == "type_column":
            # A `Type` that marks nothing would change nothing. It is read as any other column.
            names = [name for name in names if self._marks_qcs_or_blanks(name)]
        if names:
            messages.warn(
                f"The column {quoted(names[0])} is not taken as {what}: {doubted[names[0]]}. "
                f"To use it anyway, give {flag} {quoted(names[0])}."
            )
        elif option != "type_column" and (near := self._near_miss(option, taken)):
            messages.warn(
                f"The column {quoted(near)} may give {what}, but is not used. If it does, give "
                f"{flag} {quoted(near)}. If not, give {flag} none."
            )
        return None

    def warn_of_unused_qcs(self, used: str | None, messages: Messages) -> None:
        """For a study in which no QC was found."""
        if self._settings["type_column"] is not None or self._settings["qc_label"]:
            return
        table = self._study.samples
        tried = column_names.candidates(table, "type_column") if used is None else [used]
        if name := injection_types.column_with_pools(table.drop(columns=tried)):
            messages.warn(
                f"The column {quoted(name)} seems to mark QCs, but they are taken as study "
                f"samples. If they are QCs, give --type-column {quoted(name)}."
            )
            return
        for name in column_names.resembling(table, "type_column"):
            cells = set(filter(None, columns.labels(table[name])))
            if yes := sorted(filter(marked_features.is_yes, cells)):
                messages.warn(
                    f"The column {quoted(name)} may mark QCs, but they are taken as study samples. "
                    f"If they are QCs, give --type-column {quoted(name)} "
                    f"--qc-label {quoted(yes[0])}."
                )
                return

    def _table(self, option: str) -> pd.DataFrame:
        return self._study.samples if option in _OF_SAMPLES else self._study.features

    def _given_for_other_roles(self, option: str) -> set[str]:
        table = self._table(option)
        rivals = _OF_SAMPLES if option in _OF_SAMPLES else _OF_FEATURES
        taken = self._named(table, [self._settings[rival] for rival in rivals])
        if option in ("batch", "order"):
            # Only a column that is called batch or injectionOrder is both that and in the design.
            design = self._named(table, [self._settings["design"], self._settings["categorical"]])
            taken |= {
                name
                for name in design
                if column_names.is_vague(table, name, option)
                or not column_names.is_usual(name, option)
            }
        # The reader's copy of a column goes with it.
        copies = (name for name in ("batch", "injectionOrder") if name in table)
        return taken | {
            copy
            for copy in copies
            for name in taken
            if column_names.is_usual(name, option) and table[copy].equals(table[name])
        }

    @staticmethod
    def _named(table: pd.DataFrame, values: list[Any]) -> set[str]:
        names = set()
        for value in filter(None, values):
            for given in value if isinstance(value, list) else [value]:
                with suppress(InputError):
                    names.add(columns.named(table, given, "", ""))
        return names

    def _marks_qcs_or_blanks(self, name: str) -> bool:
        cells = columns.labels(self._study.samples[name])
        if self._given_labels():
            return bool(self._given_labels() & {cell.casefold() for cell in set(cells) if cell})
        return bool(injection_types.hints_at_qc_or_blank(cells).any())

    def _given_labels(self) -> set[str]:
        labels = (*(self._settings["qc_label"] or ()), *(self._settings["blank_label"] or ()))
        return {label.strip().casefold() for label in labels if not columns.is_off(label)}

    def _doubt(self, option: str, name: str, roles: Roles) -> str:
        study, table = self._study, self._table(option)
        checks: dict[str, Callable[[], str]] = {
            "type_column": lambda: "" if self._given_labels() else doubts.of_types(study, name),
            "batch": lambda: doubts.of_batches(table, name, roles),
            "order": lambda: doubts.of_order(table, name, roles),
            "replicates": lambda: "",  # each of its groups is checked once they are known
            "standards": lambda: doubts.of_marks(study, name, option),
            "controls": lambda: doubts.of_marks(study, name, option),
            "retention": lambda: doubts.of_retention(study, name),
        }
        doubt = checks[option]()
        if doubt or column_names.is_usual(name, option):
            return doubt
        # A fault under a usual name is refused. Under another, it only spoils the guess.
        return self._fault(option, name, roles)

    def _fault(self, option: str, name: str, roles: Roles) -> str:
        table = self._table(option)
        try:
            if option == "batch":
                sequence.batches(table, name, roles.blanks, Messages())
            elif option == "order":
                sequence.run_order(table, name, roles.batch, roles.blanks, Messages())
            elif option == "retention":
                columns.numeric_column(table, name)
            elif option in _OF_FEATURES:
                marked_features.marked(table, option, [name], Messages())
        except InputError as error:
            return "it" + error.cause.partition(quoted(name))[2].rstrip(".")
        return ""

    def _near_miss(self, option: str, taken: set[str]) -> str | None:
        """An unused column whose name hints at the role, and whose cells would do for it."""
        table = self._table(option)
        others = (role for role in _OF_SAMPLES if option in _OF_SAMPLES and role != option)
        taken = taken.union(*(column_names.candidates(table, role)[:1] for role in others))
        for name in column_names.resembling(table, option):
            if name not in taken and _would_do(table, name, option):
                return name
        return None


def _kind(option: str) -> str:
    return "sample" if option in _OF_SAMPLES else "feature"


def _would_do(table: pd.DataFrame, name: str, option: str) -> bool:
    cells = [cell for cell in columns.labels(table[name]) if cell is not None]
    distinct = len(set(cells))
    if option == "standards" and marked_features.named_in(table, name) is not None:
        return True
    if option in ("standards", "controls"):
        return bool(cells) and all(map(marked_features.is_flag, cells))
    if option == "batch":
        return 2 <= distinct <= len(cells) / 2
    if option == "replicates":
        # Labels such as 1, 2, 3 number the repeats, and do not say which belong together.
        return len(cells) / 4 <= distinct < len(cells) and distinct > 4
    ordinal = columns.numbers(cells) is not None or all(map(sequence.is_date, cells))
    return ordinal and distinct > max(3, len(table) / 4)
