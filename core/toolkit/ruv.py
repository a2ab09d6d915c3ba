"""Unwanted variation as negative controls and replicates show it: the parts of the RUV family."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from peaknorm.messages import counted, listed, quoted
from peaknorm.numerics import Floats, Ints, Mask, State
from peaknorm.numerics.factors import gap_model, gaps_filled, leading_factors
from peaknorm.numerics.summaries import centred, count, mean
from peaknorm.numerics.within import within_batch_effects
from peaknorm.toolkit.factor_outputs import refuse_excess

if TYPE_CHECKING:
    from peaknorm.data.roles import Roles
    from peaknorm.data.study import Study
    from peaknorm.toolkit.context import Context

SCREE_SHARE, MOST_UNASKED, MOST_FROM_REPLICATES = 0.95, 10, 5
LEAST_CONTROL_LOADING = 0.4


def control_model(y: Floats, controls: Mask, learn_from: Mask | slice = slice(None)) -> State:
    """What `control_deviations` needs to read the controls of this study or a later one."""
    yc = y[controls][:, learn_from]
    centre = np.where(np.isnan(mean(yc)), mean(y[controls]), mean(yc))
    return {"controls": controls, "centre": centre, "gaps": gap_model(yc - centre[:, None])}


def control_deviations(y: Floats, model: State) -> Floats:
    """The centred controls. A missing one is predicted from the injection's other controls."""
    return gaps_filled(y[model["controls"]] - model["centre"][:, None], model["gaps"])


def warn_of_missing_controls(study: Study, controls: Mask, context: Context) -> None:
    """Name the injections without any control, and say if some values had to be predicted."""
    missing = np.isnan(study.values[controls])
    if (empty := missing.all(axis=0)).any():
        names = listed(map(quoted, study.matrix.columns[np.flatnonzero(empty)]))
        context.warn(f"No control was measured in {names}, so these are not corrected.")
    if missing[:, ~empty].any():
        context.note(
            "For the fit, missing values in the controls were predicted from the other controls."
        )


def control_axes(
    deviations: Floats,
    offset: Floats,
    components: int | None,
    context: Context,
    terms: int = 1,
) -> Floats:
    """V of the SVD Yc = U D V', so that W = Yc V. `offset` is the controls' level, or zeros.

    `terms` more columns will share the regression with W.
    """
    axes, sizes, _ = leading_factors(deviations + offset[:, None])
    limit = max(min(len(sizes), deviations.shape[1] - terms - 1), 0)
    refuse_excess(components, limit, f"{counted(len(deviations), 'control')} and these injections")
    squares = leading_factors(deviations)[1] ** 2
    shares = squares / squares.sum()
    context.record(control_variance_shares=shares[: 3 * MOST_UNASKED])
    if components is None:
        # Uncentred, the first factor is spent on the level.
        scree = int((shares.cumsum() < SCREE_SHARE).sum()) + 1 + int(offset.any())
        components = min(scree, (len(deviations) + 1) // 2, (limit + terms + 1) // 3)
        components = min(components, MOST_UNASKED, limit)
        context.note(f"The controls' variance suggests {counted(components, 'component')}.")
    context.record(components=components)
    return axes[:, :components]


def likeliest_ridge(y: Floats, w: Floats) -> float:
    """lambda = var(noise) / var(alpha), by De Livera's equation 4, where `w` is U D of `y`.

    With the variances profiled out, a zero slope of the likelihood is a fixed point in lambda.
    """
    squares = (w**2).sum(axis=0)
    unexplained = max(float((y**2).sum() - squares.sum()), 0.0)
    ridge = 0.0
    for _ in range(100 if len(squares) else 0):
        kept = squares / (squares + ridge)
        ridge = unexplained * kept.sum() / (len(w) * (kept**2).sum() - kept.sum() ** 2)
    return float(ridge)


def replicate_codes(roles: Roles, source: str) -> Ints:
    """The replicate sets that `source` names: specimens, QCs or both. -1 is in no set."""
    codes = np.where(roles.samples & (source != "pools"), roles.replicates, -1)
    if source == "specimens":
        return np.where(roles.pools, roles.replicates, codes)
    return np.where(roles.pools, roles.replicates.max() + 1, codes)


def replicate_loadings(y: Floats, codes: Ints, controls: Mask, most: int | None) -> Floats:
    """RUV-III's alpha (features x factors): up to `most` ways in which replicates differ."""
    repeated = (codes >= 0) & (np.bincount(codes + 1)[codes + 1] > 1)
    y, codes = y[:, repeated], codes[repeated]
    sets = [np.flatnonzero(codes == code) for code in np.unique(codes)]
    if not sets:
        return np.zeros((len(y), 0))
    residuals, own_df = np.empty(y.shape), np.zeros(len(y), np.int64)
    for at in sets:
        residuals[:, at] = np.nan_to_num(centred(y[:, at]))
        own_df += np.maximum(count(y[:, at]) - 1, 0)
    df = len(codes) - len(sets)
    unasked = most is None
    if most is None:
        # Nearly as many factors as replicates or controls would be mostly their own noise.
        most = min(MOST_FROM_REPLICATES, (df + 1) // 2, (int(controls.sum()) + 1) // 2)
    left, sizes, right = leading_factors(residuals, min(most, df, int(controls.sum())))
    if unasked:
        seen = _seen_by(left[controls] / np.sqrt(controls.mean()))
        left, sizes, right = left[:, :seen], sizes[:seen], right[:, :seen]
    alpha = left * sizes
    # Missing values counted as no difference. Where enough is measured, refit without them.
    refit = (own_df < df) & (own_df >= max(2 * len(sizes), df / 2))
    if refit.any():
        alpha[refit] = within_batch_effects(y[refit], right, sets)
    return alpha / np.sqrt(df)


def _seen_by(axes: Floats) -> int:
    """How many leading factors load on the controls, where 1 is as on the average feature.

    W is read from the controls, so a factor that barely moves them multiplies their noise.
    """
    for number in range(axes.shape[1], 0, -1):
        if np.linalg.svd(axes[:, :number], compute_uv=False)[-1] >= LEAST_CONTROL_LOADING:
            return number
    return 0


def replicate_factors(deviations: Floats, control_loadings: Floats) -> Floats:
    """RUV-III's W (injections x factors): the regression of the controls on their alpha."""
    return deviations.T @ np.linalg.pinv(control_loadings, rcond=1e-8).T


def controls_or_all(roles: Roles, context: Context) -> Mask:
    """The negative controls or, with a warning, every feature."""
    if roles.controls.any():
        return roles.controls
    context.warn(
        "No controls were given, so all features serve as controls. Biology that resembles the "
        "differences between replicates is removed with them; --controls prevents that."
    )
    return np.ones(len(roles.controls), bool)
