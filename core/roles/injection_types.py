"""Tell QCs, blanks and study samples apart by their labels."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from peaknorm.errors import InputError
from peaknorm.messages import Messages, counted, listed, quoted
from peaknorm.numerics import Mask
from peaknorm.roles import columns

# Labels are compared without case, spaces or punctuation. These three mean the same in any column.
POOL = re.compile(
    r"(sampletype)?((qc|pool|pooled|qualitycontrol|(pool|pooled)(qc|qualitycontrol)|qcpool(ed)?)"
    r"(s|samples?)?|(study|sample)pool(qc)?|studyreference|(batch|intrastudy|study)qc|[bp]qc|spqc)"
)
BLANK = re.compile(r".*blank(?!et).*|[a-z]?blk\d*|(solvent|process|extraction|matrix)blk\d*")
DILUTED = re.compile(
    r"[dr]qc\d*|(qc|pool)dil(ution|uted)?\d*|dil(ution|uted)?(qc|pool|series)\d*|serialdilution"
    r"|linearity(reference|qc)?|responsecurve|responseqc"
)
# Corrected like any injection, but neither a QC nor part of the study's biology.
OTHER = re.compile(
    rf"{DILUTED.pattern}|(pool|qc)\d+|standard|std|(calibra|systemsuit).*|sst"
    r"|(qc|pool|column)?(conditioning|equilibration).*|(cond|eq|equil)qc\d*|qc(cond|eq|equil)\d*"
    r"|[elmh]qc|(low|mid|medium|high|lloq|uloq)qc|qc(low|mid|medium|high|l\d|level\d+)"
    r"|(qc|pool)(msms|ms2|dda)|(msms|ms2|dda)(qc|pool)"
)
# Instruments write these as sample types. In another column, they may name a biological group.
_BLANK_TYPE = re.compile(rf"{BLANK.pattern}|solvent|zero(sample)?")
_OTHER_TYPE = re.compile(
    rf"{OTHER.pattern}|(cal|std|standard)(s|l?\d+|level\d+|mix|curve)?|(cal|chk|check)(std|standard)"
    r"|std(bracket|clear|update)|(tune|response)check|matrixspike(dup)?|identificationonly"
    r"|methodreference|wash|dummy"
)
_NUMBERED = re.compile(r"qc\d+")
_LIKE_POOL = re.compile(".*(qc|pool).*")
_STUDY_SAMPLE = re.compile(r"(sampletype)?(study)?samples?|unknown|unk|analyte|spl|subject")
# A second material that is injected throughout. A bare "reference" may also be a group of samples.
REFERENCE = re.compile(
    r"(ltr|ltrqc|tqc|nist.*|(srm|crm)(1950.*|\d{3,}[a-z]?)|(longterm|external|technical)"
    r"(qc|ref|reference)(qc|sample|material|plasma|serum|urine)?|"
    r"(standard|certified)?(ref|reference)(qc|material|plasma|serum|urine))\d?"
)
REFERENCE_TYPE = re.compile(rf"{REFERENCE.pattern}|(srm|crm|ref|reference|referencesample)\d?")


def sample_types(
    table: pd.DataFrame, settings: Mapping[str, Any], messages: Messages
) -> tuple[str | None, Mask, Mask, Mask]:
    """The type column, and which injections are QCs, study samples and blanks."""
    name = columns.find(table, "type_column", settings["type_column"], "sample")
    return name, *types_in(table, name, settings, messages)


def types_in(
    table: pd.DataFrame, name: str | None, settings: Mapping[str, Any], messages: Messages
) -> tuple[Mask, Mask, Mask]:
    """Which injections the column marks as QCs, study samples and blanks."""
    if name is None:
        for option in ("qc_label", "blank_label"):
            if settings[option] and not columns.is_off(settings[option][0]):
                raise InputError(
                    f"{columns.flag(option)} is given, but no sample type column was found.",
                    "Name it with --type-column.",
                )
        nobody = np.zeros(len(table), bool)
        return nobody, ~nobody, nobody
    cells = columns.labels(table[name])
    pools = _labelled(cells, settings["qc_label"], POOL, name, "--qc-label")
    if not settings["qc_label"]:
        pools |= _matching(cells, re.compile("pool1"))
    blanks = _labelled(cells, settings["blank_label"], _BLANK_TYPE, name, "--blank-label")
    if settings["qc_label"] and settings["blank_label"] and (pools & blanks).any():
        raise InputError(
            "--qc-label and --blank-label name the same type.", "Give each its own label."
        )
    if settings["qc_label"]:
        blanks &= ~pools
    pools &= ~blanks
    others = (_matching(cells, _OTHER_TYPE) | _matching(cells, POOL)) & ~pools & ~blanks
    samples = ~(pools | blanks | others)
    kinds = {"pooled QC": pools, "sample": samples, "blank": blanks, "other injection": others}
    counts = [counted(int(mask.sum()), kind) for kind, mask in kinds.items() if mask.any()]
    messages.note_role(
        "qc",
        name,
        ", ".join(counts),
        f"Sample types from the column {quoted(name)}: {', '.join(counts)}.",
    )
    doubtful = _matching(cells, _LIKE_POOL) & samples
    if pools.any():
        doubtful &= ~_matching(cells, REFERENCE_TYPE)
    if not pools.any() and len(set(np.array(cells, object)[_matching(cells, _NUMBERED)])) > 2:
        messages.warn(
            f"The column {quoted(name)} numbers its QCs, as if they were different materials, so "
            "they are not used. If they are one pool, give them one label."
        )
    if doubtful.any() and not settings["qc_label"]:
        names = sorted({str(cells[place]) for place in np.flatnonzero(doubtful)})
        messages.warn(
            f"Injections of type {listed(map(quoted, names))} are taken as study samples. "
            "If they are the pooled QCs, name them with --qc-label."
        )
    return pools, samples, blanks


def names_a_type(cells: Sequence[str | None]) -> Mask:
    """The cells that are a usual word for a QC, a blank or another technical injection."""
    return _matching(cells, POOL) | _matching(cells, BLANK) | _matching(cells, OTHER)


def names_a_qc(cells: Sequence[str | None]) -> Mask:
    return _matching(cells, POOL)


def hints_at_qc_or_blank(cells: Sequence[str | None]) -> Mask:
    patterns = (POOL, _LIKE_POOL, BLANK, REFERENCE)
    return np.logical_or.reduce([_matching(cells, pattern) for pattern in patterns])


def names_a_study_sample(cells: Sequence[str | None]) -> Mask:
    """The cells that are an instrument's or a program's word for a study sample."""
    return _matching(cells, _STUDY_SAMPLE)


def names_a_dilution(cells: Sequence[str | None]) -> Mask:
    return _matching(cells, DILUTED)


def names_a_reference(cells: Sequence[str | None], as_type: bool = False) -> Mask:
    """The cells that name a reference material. More words do so in the sample type column."""
    return _matching(cells, REFERENCE_TYPE if as_type else REFERENCE)


def _matching(cells: Sequence[str | None], pattern: re.Pattern[str]) -> Mask:
    hits = {cell for cell in set(cells) if cell and pattern.fullmatch(columns.plain(cell))}
    return np.array([cell in hits for cell in cells], bool)


def _labelled(
    cells: Sequence[str | None],
    given: list[str] | None,
    usual: re.Pattern[str],
    name: str,
    flag: str,
) -> Mask:
    if not given:
        return _matching(cells, usual)
    present = sorted({cell for cell in cells if cell is not None})
    if len(given) == 1 and columns.is_off(given[0]) and given[0] not in present:
        return np.zeros(len(cells), bool)
    for label in given:
        if label.strip().casefold() not in {cell.casefold() for cell in present}:
            raise InputError(
                f"No injection has {quoted(label)} in the column {quoted(name)}.",
                f"Give {flag} one of {listed(map(quoted, present))}.",
            )
    wanted = {label.strip().casefold() for label in given}
    return np.array([cell is not None and cell.casefold() in wanted for cell in cells], bool)


def column_with_pools(table: pd.DataFrame) -> str | None:
    """A column that seems to mark QCs. It is suggested in a refusal, never used unasked."""
    marked = (name for name in table if _matching(columns.labels(table[name]), POOL).any())
    return next((str(name) for name in marked), None)
