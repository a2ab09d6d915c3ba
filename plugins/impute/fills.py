"""Each way to fill: what it learns from a table of intensities, and its estimate of every cell."""

from dataclasses import dataclass

import numpy as np

from peaknorm import Context
from peaknorm.numerics import Floats, State
from peaknorm.numerics.summaries import constant, mean, median, ratio, sd

from . import censored, low_rank
from .neighbours import from_neighbours

_ROUNDS = 5


@dataclass(frozen=True)
class Filler:
    context: Context
    neighbours: int
    among: str

    def fit(self, fill: str, y: Floats) -> State:
        if fill == "half-minimum":
            return {"value": np.fmin.reduce(y, axis=1) / 2}
        if fill in ("median", "mean"):
            return {"value": median(y) if fill == "median" else mean(y)}
        logs = np.log(y)
        if fill == "qrilc":
            return censored.quantile_regression(logs)
        if fill == "knn":
            return (state := _standardization(logs)) | {"scores": _scores(y, state)}
        # Each round fits the table as the last one filled it. Leaving censored values out
        # would bias their feature's mean and loadings.
        filled = logs
        for _ in range(_ROUNDS):
            state = _standardization(filled)
            guessed = np.nan_to_num(_scores(np.exp(filled), state))
            state |= low_rank.fit(_scores(y, state), guessed, self.context.rng(0))
            predicted = _predicted(y, state)
            state |= censored.tobit(logs, predicted)
            state["censored"] = censored.is_censored(logs, predicted, state)
            filled = np.where(np.isnan(logs), _by_kind(predicted, state), logs)
        return state

    def estimates(self, fill: str, y: Floats, state: State) -> Floats:
        """Of every missing cell. NaN where knn finds no neighbour."""
        if fill == "qrilc":
            return np.exp(censored.drawn_below(state, self.context.rng(1).random(y.shape)))
        if fill == "low-rank":
            return np.exp(_by_kind(_predicted(y, state), state))
        if fill != "knn":
            return np.broadcast_to(state["value"][:, None], y.shape)
        own, fitted, missing = _scores(y, state), state["scores"], np.isnan(y)
        k, context = self.neighbours, self.context
        if self.among == "injections":
            scores = from_neighbours(own.T, fitted.T, fitted.T, missing.T, k, context).T
        else:
            scores = from_neighbours(fitted, fitted, own, missing, k, context)
        return np.exp(_logs(np.where(state["sd"][:, None] > 0, scores, 0), state))


def _standardization(logs: Floats) -> State:
    return {"mean": mean(logs), "sd": np.where(constant(logs), 0, np.nan_to_num(sd(logs)))}


def _predicted(y: Floats, state: State) -> Floats:
    return _logs(low_rank.predictions(_scores(y, state), state), state)


def _by_kind(predicted: Floats, state: State) -> Floats:
    expected = state["intercept"][:, None] + state["slope"][:, None] * predicted
    below = censored.moments_below(expected, state["spread"], state["limit"])[0]
    return np.where(state["censored"][:, None], below, predicted)


def _scores(y: Floats, state: State) -> Floats:
    return ratio(np.log(y) - state["mean"][:, None], state["sd"][:, None])


def _logs(scores: Floats, state: State) -> Floats:
    return state["mean"][:, None] + state["sd"][:, None] * scores
