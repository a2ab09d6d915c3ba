"""gp-drift: drift and batch levels by a Gaussian process, then technical factors.

model.py states the model, fitting.py estimates it with the smoother of kalman.py, drift.py lets
the features help each other, and technical.py corrects each injection.
"""

from dataclasses import replace

import numpy as np

from peaknorm import Context, Study, UnsuitableError
from peaknorm.numerics import Floats, Ints, State
from peaknorm.numerics.safeguards import some
from peaknorm.numerics.summaries import mean
from peaknorm.roles.materials import qc_materials, reference_materials

from . import outputs
from .drift import trace
from .model import POOL, SAMPLE, Run
from .saved import Model
from .technical import Technical

LEAST_INJECTIONS = 6
NEGLIGIBLE = 0.1
"""A feature is left alone if its correction has less variance than this share of its noise."""


def fit(study: Study, context: Context, technical_factors: bool, qcs_only: bool) -> State:
    roles = study.roles
    if (count := (roles.samples | roles.pools).sum()) < LEAST_INJECTIONS:
        raise UnsuitableError(
            f"gp-drift needs at least {LEAST_INJECTIONS} samples or QCs; this study has {count}."
        )
    design = roles.design.matrix[roles.samples if roles.samples.any() else roles.pools]
    centre, spread = design.mean(axis=0), np.where(np.ptp(design, axis=0), design.std(axis=0), 1)
    values, run, _ = _arranged(study, centre, spread, _has_own_pools(study), qcs_only)
    drift = trace(values, run, context)
    technical = Technical.none(len(values), len(centre))
    if technical_factors and not qcs_only:
        technical = Technical.learn(values, drift, roles.standards, context)
    return Model(centre, spread, run.anchor, run.own_pools, drift.estimates, technical).state()


def apply(study: Study, state: State, context: Context, qcs_only: bool) -> Floats:
    model = Model.of(state)
    values, run, sequence = _arranged(
        study, model.design_centre, model.design_spread, model.own_pools, qcs_only
    )
    drift = trace(values, replace(run, anchor=model.anchor), context, model.estimates)
    noise = drift.estimates.noise[POOL if (run.kind == POOL).any() else SAMPLE]
    noise = np.minimum(noise, drift.estimates.noise[SAMPLE])
    result, stable = np.empty(values.shape), np.empty(len(values), bool)
    for rows, technical in model.technical.parts(values, drift):
        correction = drift.curves[rows] + technical
        stable[rows] = mean(correction**2) < NEGLIGIBLE * noise[rows]
        result[rows, sequence] = values[rows] - correction * ~stable[rows, None]
    outputs.write(study, context, sequence, drift, stable, model.technical)
    return result


def _has_own_pools(study: Study) -> bool:
    """Only a reference material can show it: samples that part from the pool may be biology."""
    roles = study.roles
    if not (reference_materials(roles) >= 0).any():
        return False
    found = qc_materials(study.values[some(len(study.matrix))], roles, ["QC"] * len(roles.pools))
    return found.shown_by_reference


def _arranged(
    study: Study, centre: Floats, spread: Floats, own_pools: bool, qcs_only: bool
) -> tuple[Floats, Run, Ints]:
    """Batch after batch, even where batches took turns on the instrument."""
    sequence = np.argsort(study.roles.batch, kind="stable")
    values = study.values[:, sequence] if (np.diff(sequence) < 0).any() else study.values
    roles = study.roles.take(np.arange(0), sequence)
    design = (roles.design.matrix - centre) / spread
    return values, Run.of(roles, design, own_pools, qcs_only), sequence
