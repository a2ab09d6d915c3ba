"""RUV-random for clustering (De Livera et al. 2015): k-means stands in for the unknown groups."""

import numpy as np
import pandas as pd

from peaknorm import Context, InputError, Study
from peaknorm.numerics import Floats, Ints
from peaknorm.numerics.factors import leading_factors, ridge_regression
from peaknorm.toolkit import ruv
from peaknorm.toolkit.controls import choose_controls
from peaknorm.toolkit.factor_outputs import remove, set_aside_sparse

from .kmeans import best_clusters, centres, settled_clusters


def normalize(
    study: Study,
    context: Context,
    *,
    clusters: int,
    components: int | None,
    ridge: float | None,
    iterations: int,
    update_every: int,
    empirical_controls: str,
    control_share: float,
    min_correlation: float | None,
) -> Floats:
    injections = study.values.shape[1]
    if clusters > injections // 2:
        raise InputError(
            f"{injections} injections allow at most {injections // 2} clusters.",
            "Give fewer --clusters, or use ruv-random.",
        )
    controls = choose_controls(study, context, empirical_controls, control_share, min_correlation)
    if controls.all():
        raise InputError("Every feature is a control.", "Leave some features to cluster by.")
    ruv.warn_of_missing_controls(study, controls, context)

    # The start is RUV-random itself.
    model = ruv.control_model(study.values, controls)
    deviations = ruv.control_deviations(study.values, model)
    yc = deviations + model["centre"][:, None]
    w = yc.T @ ruv.control_axes(deviations, model["centre"], components, context, clusters)
    penalty = ruv.likeliest_ridge(yc, w) if ridge is None else ridge
    alpha = ridge_regression(study.values, w, penalty)
    missing = np.isnan(study.values)
    y = np.where(missing, alpha @ w.T, study.values)
    y[controls] = yc
    missing[controls] = False

    labels = best_clusters((y - alpha @ w.T)[~controls], clusters, context.rng())
    for turn in range(1, iterations + 1):
        w_alpha = alpha @ w.T
        adjusted = (y - w_alpha)[~controls]
        labels = settled_clusters(adjusted, labels)
        x_beta = np.zeros(y.shape)
        x_beta[~controls] = centres(adjusted, labels)[:, labels]
        np.copyto(y, x_beta + w_alpha, where=missing)
        rest = y - x_beta
        if update_every and turn % update_every == 0:
            _, sizes, right = leading_factors(rest, w.shape[1])
            w = right * sizes
            penalty = ruv.likeliest_ridge(rest, w) if ridge is None else ridge
        alpha = ridge_regression(rest, w, penalty)

    _report(study, context, labels, penalty)
    set_aside_sparse(study, context, w.shape[1], clusters)
    return remove(study, context, w, alpha @ w.T)


def _report(study: Study, context: Context, labels: Ints, ridge: float) -> None:
    numbers = pd.factorize(labels)[0] + 1
    context.table("membership", pd.DataFrame({"cluster": numbers}, index=study.matrix.columns))
    context.record(ridge=ridge, cluster_sizes=np.bincount(numbers)[1:])
    context.warn(
        "This sharpens whatever clusters k-means found, real or not. Compare it with ruv-random, "
        "look at the table 'removed', and do not test the result for differences."
    )
