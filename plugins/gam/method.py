"""Metanorm's GAMs (Vynck et al. 2025): an outlier-resistant curve through each batch's logs."""

from functools import partial

import numpy as np

from peaknorm import Context, Study, UnsuitableError
from peaknorm.numerics import Floats, Mask, State
from peaknorm.numerics.summaries import MAD_TO_SD, count, mad, mean, sd
from peaknorm.roles import Roles
from peaknorm.toolkit.drift import fit_drift

from .basis import Basis, ThinPlate
from .likelihoods import gaussian_fit, student_t_fit

NAMES = {"all": "QCs and samples", "pools": "QCs", "samples": "samples"}
# Metanorm multiplies R's mad(), which is already on the scale of an SD, by 1.4826 once more.
BIWEIGHT_LIMIT = 4.6851 * MAD_TO_SD
# A curve with as many coefficients as values could pass through them all and leave no biology.
SPARE_VALUES = 2


def fit(study: Study, context: Context, *, reference: str) -> State:
    level = mean(study.values[:, _fitted(study.roles, reference)])
    context.set_aside(np.isnan(level), f"not measured in any of the {NAMES[reference]}")
    return {"level": level}


def apply(
    study: Study,
    state: State,
    context: Context,
    *,
    variant: str,
    reference: str,
    basis_size: int,
    extrapolate: bool,
) -> Floats:
    roles = study.roles
    drift = fit_drift(
        study.values,
        roles.order,
        roles.batches(),
        _fitted(roles, reference),
        partial(gam, variant=variant, basis_size=basis_size),
        context,
        logged=True,
        robust=False,
        extrapolate=extrapolate,
    )
    drift.report(context, roles.batch_names, NAMES[reference])
    context.set_aside(count(drift.curves) == 0, f"not measured in any of the {NAMES[reference]}")
    corrected = np.subtract(study.values, drift.curves, out=drift.curves)
    corrected += state["level"][:, None]
    return corrected


def gam(x: Floats, y: Floats, at: Floats, variant: str, basis_size: int) -> Floats:
    """Smooth each row of `y` over the rising `x`, and read it at that row of `at`.

    A row may have missing values, but needs 5 values.
    """
    centre, spread = mean(y)[:, None], np.maximum(sd(y), 1e-9)[:, None]
    measured = (~np.isnan(y)).astype(float)
    # On a grid, the search takes the same steps whatever the units of the table.
    z = np.round(np.nan_to_num((y - centre) / spread) * 2**24) / 2**24
    places = np.unique(at)
    spline, sizes = ThinPlate(x), np.minimum(basis_size, count(y) - SPARE_VALUES)
    curves = np.empty((len(y), len(places)))
    for size in np.unique(sizes):
        rows = sizes == size
        basis, at_places = spline.basis(size, places)
        coefficients = (student_t_fit if variant == "tgam" else biweight_fit)(
            basis, z[rows], measured[rows]
        )
        curves[rows] = coefficients @ at_places.T
    return centre + spread * np.take_along_axis(curves, np.searchsorted(places, at), axis=1)


def biweight_fit(basis: Basis, y: Floats, measured: Floats) -> Floats:
    """rGAM: a Gaussian fit, then another with Tukey's biweights of its residuals."""
    first = gaussian_fit(basis, y, measured)
    residuals = np.where(measured > 0, y - first @ basis.columns.T, np.nan)
    limit = np.maximum(BIWEIGHT_LIMIT * mad(residuals), 1e-12)[:, None]
    weights = np.where(np.abs(residuals) < limit, (1 - (residuals / limit) ** 2) ** 2, 0)
    too_few = (weights > 0).sum(axis=1) < basis.size
    weights[too_few] = measured[too_few]
    return gaussian_fit(basis, y, weights)


def _fitted(roles: Roles, reference: str) -> Mask:
    """The injections that shape the curve. A failed QC or a dilution series is never among them."""
    masks = {"all": roles.pools | roles.samples, "pools": roles.pools, "samples": roles.samples}
    if not masks[reference].any():
        raise UnsuitableError(f"gam fits its curve to the {NAMES[reference]}, and there are none.")
    return masks[reference]
