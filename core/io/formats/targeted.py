"""What targeted exports call their quantities, and what they know of injections and compounds."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from peaknorm.errors import InputError
from peaknorm.io.cells.sheet import Sheet
from peaknorm.io.formats.run_times import time_columns
from peaknorm.io.headings import key, keys
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Ints

# Each column is a heading and its cells. Headings may repeat.
Described = list[tuple[str, list[str]]]
NOTHING = frozenset({"", "NA", "N/A", "#N/A", "(No IS)"})


# The quantities, in the order of preference: what the instrument measured comes first.
SIGNALS = keys(
    "area peakArea analytePeakArea featureArea totalArea rawArea areaCounts intensity "
    "peakIntensity featureIntensity rawIntensity abundance rawAbundance resp response "
    "peakHeight analytePeakHeight featureHeight"
)
CONCENTRATIONS = keys(
    "finalConc calculatedConcentration calcConc calculatedAmt calcAmt concentration conc "
    "featureConc amount"
)
QUANTITIES = (
    *SIGNALS,
    "height",
    *CONCENTRATIONS,
    *keys("areaRatio responseRatio istdRespRatio areaNormalized normalizedArea value"),
)
RETENTION = keys("retentionTime rt rtApex actualRt featureRt analyteRetentionTime")

TYPES = keys("sampleType qcType injectionType type")
BATCHES = keys("batch batchId batchName")
ORDERS = keys("injectionOrder runOrder analysisOrder batchOrder")
TIMES = keys(
    "acquisitionDateTime acqDateTime acquiredTime acquisitionTimeStamp timeStamp dateTime "
    "acquisitionTime acqTime acquisitionDate acqDate sampleAcquisitionDate"
)
_DATES = keys("acqDate acquisitionDate")
_CLOCKS = keys("acqTime acquisitionTime")
# Vendors' words for a type, and the codes of midar and mzQuality. Other labels are kept.
_TYPE_OF = {
    label: ours
    for ours, labels in {
        "sample": "unknown unknownSample analyte spl",
        "pool": "qualityControl qcSample bqc sqc",
        "blank": "solvent doubleBlank matrixBlank blankSample sblk pblk ublk mblk proc",
        "standard": "standard cal acal calibration calStd stdBracket stdBracketSample stdUpdate",
        "conditioning": "eqc",
    }.items()
    for label in keys(labels)
}

_STANDARD_NAMES = keys(
    "isName istdName isPeakName compoundIs istdFeatureId internalStandardName internalStandard istd"
)
_STANDARD_FLAGS = keys("is isIstd istdFlag isInternalStandard internalStandard istd")
KINDS = keys("componentType compoundType standardType type")
_STANDARD_KINDS = keys("istd internalStandard internalStandards")
_FLAG_OF = {"true": "1", "yes": "1", "1": "1", "false": "0", "no": "0", "0": "0", "": "0"}
_CONCENTRATION_FACTS = {
    "unit": keys("unit units concUnits finalUnits analyteUnits"),
    "lod": keys("lod"),
    "lloq": keys("lloq loq"),
    "uloq": keys("uloq"),
}
_UNIT = re.compile(r"(?i)\s*[(\[]\s*(counts?|cps|a\.?u\.?|min|[munpµμ]M|[^()\[\]]+/\w+)\s*[)\]]$")
ABOUT_INJECTIONS = frozenset((*TYPES, *BATCHES, *ORDERS, *TIMES))


def stem(heading: str) -> str:
    """The key of a heading without its unit. `Area %` and `Area/Height` are not `Area`."""
    return key(_UNIT.sub("", heading).replace("%", "percent").replace("#", "number"))


def chosen_quantity(sheet: Sheet, headings: Sequence[str], offered: Iterable[str] = ()) -> str:
    """The heading that --quantity names, which may be any, or else the first usual one."""
    usual = sorted(
        (heading for heading in headings if stem(heading) in QUANTITIES),
        key=lambda heading: QUANTITIES.index(stem(heading)),
    )
    asked = sheet.context.options.get("quantity") or ""
    named = [heading for heading in headings if asked and heading.casefold() == asked.casefold()]
    named = named or [heading for heading in headings if asked and stem(heading) == stem(asked)]
    choices = list(dict.fromkeys([*named, *usual, *offered]))
    if not choices:
        raise InputError(
            f"{sheet.name} has no column with a usual name for a quantity.",
            "Name the column of values with --quantity.",
            f"Its columns: {listed(filter(None, headings), 30)}.",
        )
    if not asked and len(rivals := [h for h in usual if stem(h) == stem(usual[0])]) > 1:
        named = rivals
    if len(named) > 1:
        raise InputError(
            f"{sheet.name} has {len(named)} columns headed like {quoted(named[0], 25)}.",
            "Give --quantity the whole heading of one, or remove the others.",
        )
    if named and key(named[0]) != key(asked):
        sheet.context.chose_quantity = True
        sheet.note(f"The quantity read is {named[0]}.")
        return named[0]
    return sheet.choose(choices)


def median_retention(cells: Sequence[str], feature: Ints) -> list[str]:
    """Each feature's median retention time. Some programs write 0 where they found no peak."""
    text = pd.Series([cell.replace(",", ".") for cell in cells], dtype=object)
    times = pd.to_numeric(text, errors="coerce").astype(float)
    medians = times.where(np.isfinite(times) & (times > 0)).groupby(feature).median()
    return ["" if np.isnan(time) else f"{time:.6g}" for time in medians]


def _take(columns: Described, spellings: Sequence[str]) -> list[str] | None:
    """Remove the first column that has one of these headings and any content, and return it."""
    for spelling in spellings:
        for place, (heading, cells) in enumerate(columns):
            if stem(heading) == spelling and not NOTHING.issuperset(cells):
                del columns[place]
                return ["" if cell in NOTHING else cell for cell in cells]
    return None


def named_injection_columns(sheet: Sheet, columns: Described) -> Described:
    """The type, batch, time and order under our names, followed by the other columns."""
    rest, ours = list(columns), {}
    if types := _take(rest, TYPES):
        ours["sampleType"] = _types(sheet, types, _take(list(rest), ["level"]))
        if ours["sampleType"] != types:
            rest.append(("exportedType", types))
    if batches := _take(rest, BATCHES):
        ours["batch"] = batches
    dates, clocks = _take(list(rest), _DATES), _take(list(rest), _CLOCKS)
    if dates and clocks:
        _take(rest, _DATES)
        _take(rest, _CLOCKS)
        ours |= time_columns(sheet, list(map(_date_and_clock, dates, clocks)))
    elif times := _take(rest, TIMES):
        ours |= time_columns(sheet, times)
    if order := _take(rest, ORDERS):
        ours["injectionOrder"] = order
    elif any(key(heading) in ("order", "injorder", "acquisitionorder") for heading, _ in rest):
        ours.pop("injectionOrder", None)
    return [*ours.items(), *rest]


def _date_and_clock(date: str, clock: str) -> str:
    # A workbook gives a date the time of midnight.
    return f"{date.removesuffix(' 00:00:00')} {clock}".strip()


def _types(sheet: Sheet, labels: list[str], levels: list[str] | None) -> list[str]:
    types = [_TYPE_OF.get(key(label), label) for label in labels]
    is_qc = [key(label) in ("pool", "qc") for label in types]
    qc_levels = {level for level, qc in zip(levels or (), is_qc, strict=False) if qc and level}
    if len(qc_levels) < 2:
        return types
    # Controls spiked at several levels are not one pooled QC, and would pass for drift.
    sheet.warn(
        f"The QCs in {sheet.name} have several levels ({listed(sorted(qc_levels))}), so they were "
        "marked as standards. To use one as the pooled QC, give --type-column Level --qc-label."
    )
    return ["standard" if qc else label for label, qc in zip(types, is_qc, strict=True)]


def named_feature_columns(
    sheet: Sheet, names: Sequence[str], columns: Described, quantity: str
) -> Described:
    """Internal standards, the unit and the limits under our names, followed by the others."""
    rest = list(columns)
    ours = _standards(sheet, names, rest)
    # Limits and units are those of the concentration, and must not be held against an area.
    applies = stem(quantity) in (*CONCENTRATIONS, "value") or stem(quantity) not in QUANTITIES
    for name, spellings in _CONCENTRATION_FACTS.items():
        if cells := _take(rest, spellings):
            ours[name if applies else f"concentration{name.title()}"] = cells
    if precursors := _take(rest, ["precursorion"]):
        ours["mz"] = precursors
    if "unit" not in ours and (unit := _UNIT.search(quantity)):
        ours["unit"] = [unit[1]] * len(names)
    return [*ours.items(), *rest]


def _standards(sheet: Sheet, names: Sequence[str], rest: Described) -> dict[str, list[str]]:
    """Takes the columns that it uses out of `rest`."""
    found, marks = {}, []
    for heading, cells in list(rest):
        words = ["" if cell in NOTHING else cell.lower() for cell in cells]
        if stem(heading) in _STANDARD_FLAGS and set(words) <= set(_FLAG_OF):
            rest.remove((heading, cells))
            marks.append([_FLAG_OF[word] == "1" for word in words])
        elif stem(heading) in KINDS and set(map(key, cells)) & set(_STANDARD_KINDS):
            marks.append([key(cell) in _STANDARD_KINDS for cell in cells])
    if standards := _take(rest, _STANDARD_NAMES):
        absent = set(standards) - {"", *names}
        if used := set(standards) & set(names):
            found["standard"] = [name if name in used else "" for name in standards]
            marks.append([name in used for name in names])
        if absent:
            found["standardName"] = standards
            sheet.note(
                f"{sheet.name} names {counted(len(absent), 'internal standard')} for which it has "
                "no values as a compound; the names are kept in standardName."
            )
    if np.any(marks):
        found["internalStandard"] = [str(int(mark)) for mark in np.any(marks, axis=0)]
    return found
