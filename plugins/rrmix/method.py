"""RRmix (Salerno et al. 2017): hidden factors, and a mixture of changed and unchanged features."""

import numpy as np
import pandas as pd

from peaknorm import Context, Study, UnsuitableError
from peaknorm.messages import counted, quoted
from peaknorm.numerics import Floats
from peaknorm.numerics.linear import least_squares, with_intercept
from peaknorm.numerics.summaries import centred, count, mean
from peaknorm.toolkit.factor_outputs import refuse_excess, remove
from peaknorm.toolkit.residual_factors import design_residuals, residual_factors
from peaknorm.toolkit.statistics import OPTIMISTIC

from .ecm import MOST_ITERATIONS, Mixture

_FEWEST_FEATURES, _MOST_UNASKED = 10, 5


def normalize(
    study: Study,
    context: Context,
    *,
    components: int | None,
    changed_share: float,
    tolerance: float,
) -> Floats:
    design = study.roles.design
    known, column = design.known, design.coding[0]
    terms = design.matrix[known][:, design.tested]
    width = sum(term is not None for term in column["terms"])
    # A quantity is fitted per SD, so that the start suits it whatever its units.
    unit = np.ones(width) if "levels" in column else terms[:, :width].std(axis=0)
    origin = 0 if "levels" in column else terms[:, :width].mean(axis=0)
    treatment, covariates = (terms[:, :width] - origin) / unit, centred(terms[:, width:].T).T
    x = with_intercept(terms)
    if not width or np.linalg.matrix_rank(x) < x.shape[1]:
        raise UnsuitableError(
            "The design's terms cannot be told apart in the samples that have them all."
        )
    context.note(f"The treatment is {quoted(column['column'])}; any other column is a covariate.")

    y = study.values[:, known]
    usable = count(y) >= x.shape[1] + 2
    usable &= (design_residuals(y, x) ** 2).sum(axis=1) > 1e-16
    context.set_aside(~usable, "too few values, or no noise, beside the design")
    y = y[usable]
    if len(y) < _FEWEST_FEATURES:
        raise UnsuitableError(
            f"rrmix learns its priors from the features, and needs {_FEWEST_FEATURES}; "
            f"{len(y)} can be fitted."
        )
    refuse_excess(components, min(len(x) - x.shape[1], len(y)) - 1, "These features and samples")
    # What all features do together is the model's mu, and needs no factor.
    residuals = centred(design_residuals(y, x).T).T if components is None else None
    if residuals is not None:
        components = min(
            residual_factors(residuals, x, context, None, 20, 0.1).shape[1], _MOST_UNASKED
        )
    assert components is not None

    model = Mixture(y, treatment, covariates, components, changed_share)
    if not model.fit(tolerance):
        context.warn(f"The fit had not converged after {MOST_ITERATIONS} iterations.")
    context.record(
        components=components,
        iterations=model.iterations,
        changed_share=model.p,
        mean_effect=model.psi / unit,
    )
    names = np.array(design.names)[design.tested][:width]
    _write_statistics(study, context, usable, model, names, unit)

    # Each injection's level and factors; every feature follows the level alike.
    scores, w = with_intercept(model.scores()), np.zeros((len(known), components + 1))
    w[known] = np.column_stack([model.mu - model.mu.mean(), model.loadings])
    if not known.all():
        level = mean(y - scores @ w[known].T)
        weight = 1 / np.sqrt(model.variance)[:, None]
        others = (study.values[usable][:, ~known] - level[:, None]) * weight
        w[~known] = least_squares(others.T, scores * weight)
    removed = np.zeros(study.values.shape)
    removed[usable] = scores @ w.T
    labels = ["level", *(f"W{number + 1}" for number in range(components))]
    return remove(study, context, w, removed, names=labels)


def _write_statistics(
    study: Study,
    context: Context,
    usable: np.ndarray,
    model: Mixture,
    names: np.ndarray,
    unit: Floats,
) -> None:
    effects = model.effects() / unit
    table = {"posterior": model.posterior}
    table |= {f"beta ({name})": effects[:, term] for term, name in enumerate(names)}
    table["residualVariance"] = model.variance
    ids = study.matrix.index
    context.table("statistics", pd.DataFrame(table, index=ids[usable]).reindex(ids))
    likely = counted(int((model.posterior > 0.9).sum()), "feature")
    context.note(f"{likely} changed with a posterior probability over 0.9.")
    context.warn(OPTIMISTIC)
