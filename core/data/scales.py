"""Intensities and their logs: which cells are measurements, and moving between scales."""

import math

import numpy as np

from peaknorm.errors import InputError
from peaknorm.messages import quoted
from peaknorm.numerics import Floats, Mask

LN_OF_BASE = {"log2": math.log(2), "ln": 1.0, "log10": math.log(10)}
SCALES = ("intensity", *LN_OF_BASE, "other")


def checked(scale: str | None) -> str | None:
    if scale is not None and scale not in SCALES:
        raise InputError(f"{quoted(scale)} is not a scale.", "Give intensity, log2, ln or log10.")
    return scale


def detected(values: Floats, scale: str) -> Mask:
    """A zero means not detected, except where values run through zero as logs or scores can."""
    if scale == "other" or (scale != "intensity" and (values < 0).any()):
        return ~np.isnan(values)
    return ~np.isnan(values) & (values != 0)


def convert(values: Floats, source: str, target: str) -> Floats:
    """Move values from one scale to another, in place."""
    if source == target:
        return values
    if source == "intensity":
        np.log(values, out=values)
    elif source != "ln":
        values *= LN_OF_BASE[source]
    if target == "intensity":
        np.exp(values, out=values)
    elif target != "ln":
        values /= LN_OF_BASE[target]
    return values
