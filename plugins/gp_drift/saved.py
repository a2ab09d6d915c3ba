"""What a saved model holds, as named arrays."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from peaknorm.numerics import Floats, State

from .fitting import Estimates
from .model import FIRST_GUESS, JUMP, POOL, SAMPLE, WALK
from .technical import Technical


@dataclass(frozen=True)
class Model:
    design_centre: Floats
    design_spread: Floats
    anchor: int
    own_pools: bool
    estimates: Estimates
    technical: Technical

    def state(self) -> State:
        arrays = vars(self) | vars(self.estimates) | vars(self.technical)
        del arrays["estimates"], arrays["technical"]
        return {name: np.asarray(value) for name, value in arrays.items()}

    @classmethod
    def of(cls, state: State) -> Self:
        return cls(
            state["design_centre"],
            state["design_spread"],
            int(state["anchor"]),
            bool(state["own_pools"]),
            Estimates(*(state[field.name] for field in fields(Estimates))),
            Technical(*(state[field.name] for field in fields(Technical))),
        )


def upgrade(state: State, version: int) -> State:
    """From state version 1, whose terms were the QCs' offset and then the design.

    Its levels, effects and technical factors are kept. Its variances only start the later fit.
    """
    level, effects = state["drift.together.level"], state["drift.together.effects"]
    noise, has_pools = state["drift.alone.noise"], state["drift.alone.counts"][POOL] > 0
    variances = np.outer(FIRST_GUESS, noise[SAMPLE])
    variances[WALK], variances[JUMP] = state["drift.alone.rate"], state["drift.alone.jump"]
    anchor_level = np.where(has_pools, level + effects[0], np.nan)
    estimates = Estimates(level, anchor_level, effects[1:], noise[[SAMPLE, POOL, POOL]], variances)

    reader, loadings = state["technical.reader"], state["technical.loadings"].T
    weights = state["technical.standard_weights"]
    recovery = weights * (1 + (reader * loadings).sum(axis=1)) - reader @ (loadings.T @ weights)
    technical = Technical(
        centre=state["technical.centres"][SAMPLE],
        protected=effects[1:].T,
        limits=state["technical.limits"],
        reader=np.column_stack([reader, recovery]),
        loadings=np.column_stack([loadings, state["technical.recovery_slopes"]]),
        strength=np.ones(()),
    )
    design = state["design_centre"], state["design_spread"]
    return Model(*design, POOL if has_pools.any() else SAMPLE, False, estimates, technical).state()
