"""Variance stabilizing normalization (Huber et al. 2002): an affine calibration, then arsinh."""

import numpy as np
import pandas as pd

from peaknorm import Context, Study, UnsuitableError
from peaknorm.messages import counted
from peaknorm.numerics import Floats, Ints, Mask, State, blocks
from peaknorm.numerics.summaries import count, mean, median, sd
from peaknorm.toolkit.per_sample import require_features, warn_extreme, warn_unchanged

from .likelihood import fit_each, fit_together, transformed

FEWEST_FEATURES, FEW_FEATURES = 10, 40
ROUNDS, STRATA = 7, 5


def fit(study: Study, context: Context, *, keep: float) -> State:
    """Each feature's mean on the arsinh scale, and the noise about it, by trimmed likelihood."""
    require_features(study, FEWEST_FEATURES)
    profile = median(study.values)
    y = study.values / _rough_scale(study.values, profile)
    y = y[:, count(y[count(y) > 1], axis=0) >= FEWEST_FEATURES]
    usable = count(y) > 1
    if not (count(y[usable], axis=0) >= FEWEST_FEATURES).any():
        raise UnsuitableError(
            f"vsn needs two or more injections that share {FEWEST_FEATURES} features.",
            "Give the whole peak table.",
        )
    if usable.sum() < FEW_FEATURES:
        context.warn(f"With only {usable.sum()} features, the injections' offsets are uncertain.")
    # With purely proportional noise b would grow without end, and with constant noise shrink.
    low, weak, high = np.nanpercentile(y, [1, 10, 99])
    bounds = (-np.log(high), -np.log(low / 10))
    theta, trusted = _start(y.shape[1], -np.log(weak)), usable
    for turn in range(1, ROUNDS + 1):
        fitted = count(y[trusted], axis=0) >= FEWEST_FEATURES // 2
        theta[:, fitted], variance = fit_together(
            y[np.ix_(trusted, fitted)], theta[:, fitted], bounds
        )
        h = transformed(y, theta)
        steadiest = _steadiest(h, usable, keep)
        if turn == ROUNDS or (steadiest == trusted).all():
            break
        trusted = steadiest
    ln_b = theta[1].mean()
    bend = float(np.exp(-ln_b) * median(profile))
    context.record(bend=bend, sd=np.sqrt(variance), trusted_features=trusted.sum())
    return {
        "profile": profile,
        "mu": np.where(trusted, mean(h), np.nan),
        "variance": np.array(variance),
        "start": np.array([np.median(theta[0]), ln_b]),
    }


def apply(study: Study, state: State, context: Context) -> Floats:
    """Calibrate each injection against the fitted means, and undo the log but not the bend."""
    trusted, unit = ~np.isnan(state["mu"]), median(state["profile"])
    sound = count(study.values[trusted], axis=0) >= FEWEST_FEATURES // 2
    warn_unchanged(study, context, ~sound)
    c, ln_b = state["start"]

    def calibrate(injections: Ints) -> tuple[Floats, Floats]:
        raw = study.values[:, injections]
        scale = _rough_scale(raw, state["profile"])
        y, start = raw / scale, _start(len(injections), ln_b, c)
        theta = fit_each(y[trusted], start, state["mu"][trusted], float(state["variance"]))
        factors = scale / unit * np.exp(ln_b - theta[1])
        result = np.exp(transformed(y, theta) - ln_b) * unit / 2
        return result, np.column_stack([-theta[0] * scale, factors])

    chosen = np.flatnonzero(sound)
    parts = [chosen[part] for part in blocks(len(chosen), 64)]
    result, lines = study.values.copy(), np.tile([0.0, 1.0], (len(sound), 1))
    for injections, found in zip(parts, context.map(calibrate, parts, "Calibrating"), strict=True):
        result[:, injections], lines[injections] = found
    context.table("calibration", pd.DataFrame(lines, study.matrix.columns, ["offset", "factor"]))
    warn_extreme(study, context, lines[:, 1])
    _warn_distorted(state, context)
    return result


def _warn_distorted(state: State, context: Context) -> None:
    """Near the bend or the offset, a ratio in the result is no longer the ratio measured."""
    (c, ln_b), y = state["start"], state["profile"] / median(state["profile"])
    slope = y / np.hypot(y + c, np.exp(-ln_b))  # d ln y' / d ln y
    for features, how in ((slope < 0.5, "halved"), (slope > 2, "doubled")):
        context.flag(features, f"log fold changes more than {how}")
        if features.any():
            context.warn(
                f"The log fold changes of {counted(int(features.sum()), 'weak feature')} are more "
                f"than {how}. Take their size from another method."
            )


def _rough_scale(y: Floats, profile: Floats) -> Floats:
    """What to divide each injection by, so that the fit starts close and has no units."""
    return median(y / profile[:, None], axis=0) * median(profile)


def _start(injections: int, ln_b: float, c: float = 0.0) -> Floats:
    return np.repeat([[c], [ln_b]], injections, axis=1)


def _steadiest(h: Floats, usable: Mask, keep: float) -> Mask:
    """The share `keep` that varies least, in each stratum of intensity so that none is lost."""
    rows = np.flatnonzero(usable)
    noise, chosen = sd(h), np.zeros(len(h), bool)
    for stratum in np.array_split(rows[np.argsort(mean(h)[rows], kind="stable")], STRATA):
        by_noise = stratum[np.argsort(noise[stratum], kind="stable")]
        chosen[by_noise[: max(round(keep * len(stratum)), 2)]] = True
    return chosen
