"""The effects of a design on each feature, and their agreement with reference effects."""

from dataclasses import dataclass

import numpy as np

from peaknorm.numerics import Floats, Mask
from peaknorm.numerics.linear_tests import benjamini_hochberg, linear_tests
from peaknorm.numerics.summaries import ratio


@dataclass(frozen=True)
class Test:
    effects: Floats  # features x tested terms, in natural logs
    p: Floats

    @property
    def q(self) -> Floats:
        return benjamini_hochberg(self.p)


def joint_test(logs: Floats, terms: Floats, tested: Mask, absorbed: int = 0) -> Test:
    """The effects and the F test of some `terms` (injections x terms), given the others."""
    # Centring batches leaves only rounding error of a term that is constant inside them.
    terms = terms * (terms.std(axis=0) > 1e-12)
    tests = linear_tests(logs, terms[:, tested], terms[:, ~tested], absorbed)
    # A feature that one group lacks altogether has no complete set of contrasts.
    undetermined = np.isnan(tests.beta).any(axis=1, keepdims=True)
    return Test(np.where(undetermined, np.nan, tests.beta), tests.f_p)


def ranks(values: Floats) -> Floats:
    """1 for the smallest. Ties share their mean rank, and missing values come last."""
    filled = np.where(np.isnan(values), np.inf, values)
    _, place, sizes = np.unique(filled, return_inverse=True, return_counts=True)
    return (np.cumsum(sizes) - (sizes - 1) / 2)[place]


def largest(effects: Floats) -> Floats:
    """Each feature's effect that is furthest from zero."""
    return effects[np.arange(len(effects)), np.nan_to_num(np.abs(effects)).argmax(axis=1)]


def recovery(effects: Floats, reference: Floats) -> Floats:
    """The slope of each feature's effects on its `reference` effects: 1 if fully recovered."""
    return ratio((effects * reference).sum(axis=1), (reference**2).sum(axis=1))


def concordance(x: Floats, y: Floats) -> float:
    """Lin's coefficient. Unlike a correlation, it falls when one side is shrunk or shifted."""
    both = ~np.isnan(x) & ~np.isnan(y)
    if both.sum() < 3:
        return np.nan
    x, y = x[both], y[both]
    covariance = np.mean((x - x.mean()) * (y - y.mean()))
    return float(ratio(2 * covariance, x.var() + y.var() + (x.mean() - y.mean()) ** 2))
