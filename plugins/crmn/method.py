"""Cross-contribution robust multiple standard normalization (Redestig et al. 2009)."""

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from peaknorm import Context, InputError, Study, UnsuitableError
from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Floats, State
from peaknorm.numerics.linear import least_squares, principal_axes, with_intercept
from peaknorm.numerics.summaries import count, mean, sd
from peaknorm.toolkit.standards import sound_injections


def fit(study: Study, context: Context, *, components: int | None) -> State:
    sound, is_standard = sound_injections(study, context), study.roles.standards
    y = study.values if sound.all() else study.values[:, sound]
    centre, spread = mean(y), np.nan_to_num(sd(y), nan=1.0)
    z = (y - centre[:, None]) / spread[:, None]
    design = with_intercept(study.roles.design.matrix[sound])

    # What the design explains in a standard has leaked in from the analytes. The rest is error.
    leak = least_squares(z[is_standard], design)
    error = z[is_standard] - leak @ design.T
    loadings, sizes, _ = principal_axes(np.nan_to_num(error))
    limit = min(int((sizes > 1e-8).sum()), y.shape[1] - design.shape[1] - 1)
    if limit < 1:
        raise UnsuitableError("The design leaves no variation in the standards to learn from.")
    if components is None:
        q2 = _q2(np.nan_to_num(error), min(limit, len(error) - 1, 10))
        components = int(np.argmax(q2)) + 1 if len(q2) else 1
        context.note(f"Cross-validation chose {counted(components, 'component')}.")
        context.record(q2=q2)
    elif components > limit:
        raise InputError(
            f"These standards and injections allow at most {counted(limit, 'component')}.",
            f"Give --components {limit} or fewer.",
        )
    loadings = loadings[:, :components]
    tz = least_squares(error.T, loadings)

    # With an intercept, since Tz is not centred over the measured values of every feature.
    terms = with_intercept(tz)
    response = least_squares(z, terms)
    context.set_aside(~is_standard & (count(y) < components + 3), "too few values")
    unexplained = np.nansum((z - response @ terms.T)[~is_standard] ** 2)
    context.record(
        components=components,
        r2=sizes[:components] ** 2 / (sizes**2).sum(),
        r2_analytes=1 - unexplained / np.nansum(z[~is_standard] ** 2),
        **_pillai(np.nan_to_num(z[is_standard]), np.nan_to_num(error), design.shape[1]),
    )
    return {
        "centre": centre[is_standard],
        "spread": spread[is_standard],
        "leak": leak,
        "loadings": loadings,
        "response": response[:, 1:] * spread[:, None],
    }


def apply(study: Study, state: State, context: Context) -> Floats:
    standards, ids = study.values[study.roles.standards], study.matrix.columns
    if len(incomplete := np.flatnonzero(np.isnan(standards).any(axis=0) & ~study.roles.failed)):
        context.warn(
            f"Standards are missing in {listed(map(quoted, ids[incomplete]))}: corrected from the "
            "remaining ones, or unchanged where there are none."
        )
    z = (standards - state["centre"][:, None]) / state["spread"][:, None]
    error = z - state["leak"] @ with_intercept(study.roles.design.matrix).T
    tz = least_squares(error.T, state["loadings"])
    names = [f"Tz{number + 1}" for number in range(tz.shape[1])]
    context.table("factors", pd.DataFrame(tz, index=ids, columns=names))
    return study.values - state["response"] @ tz.T


def _q2(error: Floats, most: int) -> Floats:
    """How well 1, 2, ... components predict each standard from the others, in unseen injections."""
    press = np.zeros(most)
    fold = np.arange(error.shape[1]) % min(error.shape[1], 50)
    for out in range(fold.max() + 1):
        axes, unseen = principal_axes(error[:, fold != out])[0], error[:, fold == out]
        for k in range(most):
            loadings = axes[:, : k + 1]
            leverage = np.minimum((loadings**2).sum(axis=1, keepdims=True), 1 - 1e-9)
            press[k] += (((unseen - loadings @ (loadings.T @ unseen)) / (1 - leverage)) ** 2).sum()
    return 1 - press / (error**2).sum()


def _pillai(z: Floats, error: Floats, terms: int) -> dict[str, float]:
    """A MANOVA of the standards on the design: a small p means cross-contribution."""
    standards, residual_df = len(z), z.shape[1] - terms
    if residual_df <= standards:
        return {}
    total = z @ z.T
    trace = float(np.trace((total - error @ error.T) @ np.linalg.pinv(total)))
    s = min(standards, terms)
    top, bottom = abs(standards - terms) + s, residual_df - standards + s
    f = bottom / top * trace / (s - trace)
    return {"pillai": trace, "pillai_p": float(fdtrc(s * top, s * bottom, f))}
