"""The steps that all methods with a drift curve share: the study's level, and the division."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from peaknorm.numerics import Floats, Mask, State
from peaknorm.numerics.summaries import count, median
from peaknorm.toolkit.drift import FEWEST_FOR_CURVE, Drift, Screen, Smoother, fit_drift

if TYPE_CHECKING:
    from peaknorm.data.roles import Roles
    from peaknorm.toolkit.context import Context


class References:
    """The QCs, or the samples, as the injections that show a study's drift."""

    def __init__(self, roles: Roles, context: Context, name: str = "pools") -> None:
        self.roles, self.context, self.name = roles, context, name
        self.mask: Mask = roles.pools if name == "pools" else roles.samples
        self._in_words = "QCs" if name == "pools" else name

    def level(self, values: Floats, average: Callable[[Floats], Floats] = median) -> State:
        """What each feature reads in all the references: the state of a saved model."""
        levels = average(values[:, self.mask])
        self._set_aside(np.isnan(levels))
        return {"level": levels}

    def drift(
        self,
        values: Floats,
        smoother: Smoother,
        *,
        robust: bool,
        extrapolate: bool = False,
        logged: bool = False,
        fewest: int = FEWEST_FOR_CURVE,
        order: Floats | None = None,
        screen: Screen | None = None,
    ) -> Drift:
        """`fit_drift` through these references, in the study's batches."""
        return fit_drift(
            values,
            self.roles.order if order is None else order,
            self.roles.batches(),
            self.mask,
            smoother,
            self.context,
            logged=logged,
            robust=robust,
            extrapolate=extrapolate,
            fewest=fewest,
            screen=screen,
        )

    def remove(self, values: Floats, drift: Drift, level: Floats, how: str = "divide") -> Floats:
        """Report the fit, and `divide` intensities by it, `subtract` it, or `shift` logs by it.

        To spare a matrix, the result may take the place of the curves.
        """
        drift.report(self.context, self.roles.batch_names, self._in_words)
        self._set_aside(count(drift.curves) == 0)
        if how == "divide":
            result = np.divide(values, drift.curves, out=drift.curves)
            result *= level[:, None]
            return result
        result = np.subtract(values, drift.curves, out=drift.curves if how == "shift" else None)
        result += level[:, None]
        if how == "subtract":
            negative = np.fmin.reduce(result, axis=1) <= 0
            self.context.flag(negative, "divided, since subtracting gave negative intensities")
            result[negative] = values[negative] / drift.curves[negative] * level[negative, None]
        return result

    def _set_aside(self, where: Mask) -> None:
        self.context.set_aside(where, f"not measured in any of the {self._in_words}")
