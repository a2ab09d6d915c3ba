"""Units of amounts and concentrations: read, checked and converted."""

import re
from dataclasses import dataclass

from peaknorm import InputError
from peaknorm.messages import quoted

_PREFIXES = {"k": 1e3, "": 1, "d": 0.1, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
_SIMPLE = re.compile(r"([kdmunpf]?)(mol|g|L|l)( [A-Za-z ]+)?")
_MOLAR = re.compile(r"([munpf]?)M")
_CELLS = {"cell": 1, "cells": 1, "million cells": 1e6}
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]\s*$")


@dataclass(frozen=True)
class Unit:
    text: str
    factor: float  # to mol, g, L or cells
    of: str  # mol, g, L, cells, or such as 'g protein'
    per: str | None = None

    def over(self, size: "Unit") -> "Unit":
        return Unit(f"{self.text}/{size.text}", self.factor / size.factor, self.of, size.of)

    def same_kind(self, other: "Unit") -> bool:
        return (self.of, self.per) == (other.of, other.per)


def read(text: str) -> Unit | None:
    """Case counts, since mM is not mm. Micro is written u, which every tool can read."""
    text = " ".join(text.replace("\u00b5", "u").replace("\u03bc", "u").split())
    if molar := _MOLAR.fullmatch(text):
        return Unit(text, _PREFIXES[molar[1]], "mol", "L")
    parts = [_simple(part.strip()) for part in text.split("/")]
    if len(parts) == 2 and parts[0] and parts[1]:
        return parts[0].over(parts[1])
    return parts[0] if len(parts) == 1 else None


def _simple(text: str) -> Unit | None:
    if text in _CELLS:
        return Unit(text, _CELLS[text], "cells")
    if not (match := _SIMPLE.fullmatch(text)):
        return None
    base = "L" if match[2] == "l" else match[2]
    return Unit(text, _PREFIXES[match[1]], base + (match[3] or ""))


def given(text: str, flag: str, examples: str) -> Unit:
    if (unit := read(text)) is None:
        raise InputError(
            f"{flag} is {quoted(text)}, which is not a known unit.", f"Give {examples}."
        )
    return unit


def in_heading(column: str | None) -> Unit | None:
    """The unit of a column such as 'Weight (mg)'."""
    match = _IN_BRACKETS.search(column or "")
    return read(match[1]) if match else None


def check_heading(column: str | None, unit: Unit, flag: str) -> None:
    stated = in_heading(column)
    if stated and not (
        stated.of.split()[0] == unit.of.split()[0]
        and stated.per == unit.per
        and abs(stated.factor / unit.factor - 1) < 1e-9
    ):
        raise InputError(
            f"{flag} is {unit.text}, but the column {quoted(column)} says {stated.text}.",
            "Make them agree.",
        )


def of_amount(text: str, spike_volume: float | None) -> tuple[Unit, float]:
    """The unit of what was added to a sample, and what the known amounts are multiplied by."""
    examples = "an amount such as pmol or ng, or a concentration such as uM or ug/mL"
    unit = given(text, "--amount-unit", examples)
    if unit.of not in ("mol", "g"):
        raise InputError(
            f"--amount-unit is {unit.text}, which is not an amount.", f"Give {examples}."
        )
    if spike_volume is None:
        return unit, 1.0
    if unit.per != "L":
        raise InputError(
            f"--spike-volume needs the concentration of the mix, but --amount-unit is {unit.text}.",
            "Give a unit such as uM or ug/mL, or leave out --spike-volume.",
        )
    added = Unit("pmol", 1e-12, "mol") if unit.of == "mol" else Unit("ng", 1e-9, "g")
    return added, unit.factor * spike_volume * _PREFIXES["u"] / added.factor


def of_size(text: str | None, column: str | None) -> Unit:
    examples = "a unit of volume, weight or count, such as uL, mg or cells"
    unit = in_heading(column) if text is None else given(text, "--size-unit", examples)
    if unit is None or unit.per or unit.of == "mol":
        raise InputError(
            "The sample's volume or weight has no unit.", f"Give --size-unit {examples}."
        )
    check_heading(column, unit, "--size-unit")
    return unit


def converted(unit: Unit, wanted: str | None) -> tuple[Unit, float]:
    """The unit of the result, and the factor that leads to it."""
    if wanted is None:
        return unit, 1.0
    target = given(wanted, "--result-unit", "a unit such as uM, ng/mL or nmol/g")
    if not target.same_kind(unit):
        raise InputError(
            f"The result is in {unit.text}, which cannot be converted to {target.text}.",
            "Give a --result-unit of the same kind, or leave it out.",
        )
    return target, unit.factor / target.factor
