"""RRmix's model and its fit by expectation and conditional maximization.

For each feature, y = mu + covariates gamma + a + b * treatment (psi + beta) + loadings F + noise.
b is 1 with probability p. The hidden terms (a, beta, F) are normal with mean 0.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from peaknorm.numerics import Floats, Mask
from peaknorm.numerics.factors import leading_factors
from peaknorm.numerics.linear import gram_stack, least_squares, with_intercept
from peaknorm.numerics.summaries import centred, mean
from peaknorm.toolkit.residual_factors import design_residuals

from .variances import moderated_variances

MOST_ITERATIONS = 500
_TINY = 1e-12


@dataclass(frozen=True)
class _Hidden:
    """The posterior of each feature's (a, beta, F), given that it is changed or that it is not."""

    means: Floats
    covariances: Floats
    evidence: Floats  # the log likelihood, less what both cases share

    def second_moments(self) -> Floats:
        return self.covariances + self.means[:, :, None] * self.means[:, None, :]


class Mixture:
    def __init__(
        self, y: Floats, treatment: Floats, covariates: Floats, factors: int, p: float
    ) -> None:
        self.y, self.present = y, ~np.isnan(y)
        self.treatment, self.covariates = treatment, covariates
        self._beta = slice(1, 1 + treatment.shape[1])
        self._f = slice(self._beta.stop, None)
        self._x = with_intercept(np.column_stack([treatment, covariates]))
        self._df = self.present.sum(axis=1) - self._x.shape[1]

        # The start, from least squares without factors.
        self.p, self.var_a, self.var_beta, self.iterations = p, 1.0, 0.1, 0
        self.mu = np.nan_to_num(mean(centred(y), axis=0)) + mean(y).mean()
        plain = least_squares(centred(y), self._x)
        self.gamma = plain[:, self._f]
        self.psi = np.array([_farther_tail(effects, p) for effects in plain[:, self._beta].T])
        self.variance = self._variances(y)
        _, sizes, right = leading_factors(design_residuals(y, self._x), factors)
        strength = sizes**2 / len(y)
        # A factor weaker than the mean noise starts small, and not at the root of a negative.
        strength = np.maximum(strength - self.variance.mean(), 0.01 * strength)
        self.loadings = np.zeros((y.shape[1], factors))
        self.loadings[:, : len(sizes)] = right * np.sqrt(strength)

    def fit(self, tolerance: float) -> bool:
        """Whether the expected log likelihood came to change by less than this share of itself."""
        before = np.inf
        while self.iterations < MOST_ITERATIONS:
            if self.iterations:
                factors = self._cases[1].means[:, self._f] @ self.loadings.T
                self.variance = self._variances(self.y - factors)
            self.iterations += 1
            self._expect()
            self._maximize()
            now = self._expected_likelihood()
            if abs(now - before) <= tolerance * abs(before) < np.inf:
                return True
            before = now
        return False

    def scores(self) -> Floats:
        """The posterior mean of each feature's F."""
        return self._mixed_means()[:, self._f]

    def effects(self) -> Floats:
        """Each feature's effect of the treatment, if it is changed."""
        return self.psi + self._cases[1].means[:, self._beta]

    def _variances(self, y: Floats) -> Floats:
        squares = (design_residuals(y, self._x) ** 2).sum(axis=1)
        return moderated_variances(squares, self._df)

    def _terms(self) -> Floats:
        return with_intercept(np.column_stack([self.treatment, self.loadings]))

    def _prior_variances(self, changed: int) -> Floats:
        sizes = [1, self.treatment.shape[1], self.loadings.shape[1]]
        return np.repeat([self.var_a, self.var_beta * changed, 1.0], sizes)

    def _targets(self, changed: float | Floats) -> Floats:
        """What the hidden terms and the noise have to explain, with 0 where missing."""
        fixed = self.mu + self.gamma @ self.covariates.T + changed * (self.treatment @ self.psi)
        return np.where(self.present, self.y - fixed, 0)

    def _weights(self) -> tuple[Floats, Floats]:
        return 1 - self.posterior, self.posterior

    def _mixed_means(self) -> Floats:
        null, changed = self._cases
        return null.means + self.posterior[:, None] * (changed.means - null.means)

    def _expect(self) -> None:
        terms = self._terms()
        grams = gram_stack(self.present, terms) / self.variance[:, None, None]
        cases = []
        for changed in (0, 1):
            sds, target = np.sqrt(self._prior_variances(changed)), self._targets(changed)
            precisions = np.eye(len(sds)) + grams * np.outer(sds, sds)
            covariances = np.linalg.inv(precisions)
            sides = target @ terms * sds / self.variance[:, None]
            standard = np.einsum("gij,gj->gi", covariances, sides)
            misfit = _squares(target - (standard * sds) @ terms.T, self.present) / self.variance
            evidence = -(np.linalg.slogdet(precisions)[1] + misfit + (standard**2).sum(axis=1)) / 2
            cases.append(_Hidden(standard * sds, covariances * np.outer(sds, sds), evidence))
        self._cases = cases
        odds = np.log(self.p / (1 - self.p)) + cases[1].evidence - cases[0].evidence
        self.posterior = expit(odds)

    def _maximize(self) -> None:
        b, changed, f = self.posterior, self._cases[1], self._f
        precision = self.present / self.variance[:, None]

        def residuals() -> Floats:
            return self._targets(b[:, None]) - self._mixed_means() @ self._terms().T

        self.mu = self.mu + (precision * residuals()).sum(axis=0) / (precision.sum(axis=0) + _TINY)

        null_moments, changed_moments = (case.second_moments() for case in self._cases)
        moments = null_moments + b[:, None, None] * (changed_moments - null_moments)
        self.var_a = max(float(moments[:, 0, 0].mean()), _TINY)
        spread = np.diagonal(moments, axis1=1, axis2=2)[:, self._beta].sum(axis=0).mean()
        self.var_beta = max(float(spread / (b.sum() + _TINY)), _TINY)

        # Each injection's loadings are a weighted regression on the features' F.
        totals = np.tensordot(precision.T, moments[:, f], 1)
        sides = -np.einsum("ifj,ij->if", totals[:, :, : f.start], with_intercept(self.treatment))
        for case, weight in enumerate(self._weights()):
            scores = self._cases[case].means[:, f] * weight[:, None]
            sides += (precision * self._targets(case)).T @ scores
        grams = totals[:, :, f] + _TINY * np.eye(sides.shape[1])
        self.loadings = np.linalg.solve(grams, sides[:, :, None])[:, :, 0]

        self.p = float(np.clip(b.mean(), _TINY, 1 - _TINY))
        misses = self._targets(1) - changed.means @ self._terms().T
        gram = self.treatment.T * (b @ precision) @ self.treatment
        self.psi = self.psi + np.linalg.pinv(gram) @ (b @ (precision * misses) @ self.treatment)
        if self.covariates.size:
            misses = np.where(self.present, residuals(), np.nan)
            self.gamma = self.gamma + least_squares(misses, self.covariates)

    def _expected_likelihood(self) -> float:
        terms = self._terms()
        grams = gram_stack(self.present, terms)
        total = -self.present.sum(axis=1) @ np.log(self.variance) / 2
        for changed, (case, weight) in enumerate(zip(self._cases, self._weights(), strict=True)):
            misfit = _squares(self._targets(changed) - case.means @ terms.T, self.present)
            misfit += (grams * case.covariances).sum(axis=(1, 2))
            prior = self._prior_variances(changed)
            sizes = np.diagonal(case.second_moments(), axis1=1, axis2=2)[:, prior > 0]
            surprise = (sizes / prior[prior > 0] + np.log(prior[prior > 0])).sum(axis=1)
            chance = self.p if changed else 1 - self.p
            total += weight @ (np.log(chance) - (misfit / self.variance + surprise) / 2)
        return float(total)


def _squares(values: Floats, present: Mask) -> Floats:
    return (values**2 * present).sum(axis=1)


def _farther_tail(effects: Floats, share: float) -> float:
    """How far the highest or the lowest `share` of effects lies from the rest: the greater."""
    ordered = np.sort(effects)
    size = int(np.clip(round(share * len(effects)), 1, len(effects) - 1))
    up = ordered[-size:].mean() - ordered[:-size].mean()
    down = ordered[:size].mean() - ordered[size:].mean()
    return float(up if up > -down else down)
