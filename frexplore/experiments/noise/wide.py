"""Counts that vary more than the Poisson or binomial allows, as when predators differ.

``dispersion`` is 0 for those two, so a fit can land on them exactly. For the negative binomial
the variance is μ + dispersion μ² (R's size is 1 / dispersion). For the beta-binomial it is the
binomial's times 1 + (N - 1) dispersion.
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import gammaln

from frexplore._common import Array
from frexplore.experiments.checks import Fault
from frexplore.experiments.depletion import Outcome
from frexplore.experiments.noise.base import Terms, Total
from frexplore.experiments.noise.counts import Binomial, Counts, Poisson
from frexplore.responses.parameters import Parameter, Units

_DISPERSION = Parameter(
    "dispersion",
    "overdispersion",
    scale="sinh",
    units=Units(),
    starts=(0.1, 0.1),
    knee=0.01,
    special=(0,),
    on_edge="The trials vary no more than counting implies: use the default noise.",
)


def _stirling(inverse: Array) -> Array:
    """Return the tail of Stirling's series for ln Γ, given 1 over its argument."""
    square = inverse * inverse
    return inverse * (1 / 12 - square * (1 / 360 - square / 1260))


def _rising(count: Array, step: Array) -> Array:
    """Return the sum of ln(1 + j step) for j below count, accurately however small the step."""
    size = 1 / np.maximum(step, 1e-100)
    direct = gammaln(count + size) - gammaln(size) - count * np.log(size)
    if size.max(initial=0) < 50:
        return direct
    series = (size + count - 0.5) * np.log1p(count / size) - count
    series += _stirling(1 / (size + count)) - _stirling(1 / size)
    return np.where(size < 50, direct, series)


class Wide(Counts):
    """Widens a ``plain`` noise. It scores each distinct outcome, since totals no longer say all."""

    plain: Counts
    pools = False

    def faults(self, prey: Array, eaten: Array) -> Iterator[Fault]:
        return self.plain.faults(prey, eaten)

    def link(self, outcome: Outcome) -> Array:
        return self.plain.link(outcome)

    @abstractmethod
    def log_chance(self, link: Array, prey: Array, eaten: Array, spread: Any) -> Array:
        """Return the log of an outcome's probability, less any term that is constant."""

    @abstractmethod
    def information(self, link: Array, prey: Array, eaten: Array, spread: Any) -> Array:
        """Return a positive curvature in the link."""

    def pool(self, prey: Array, eaten: Array, total: Total, treatment: Array) -> list[Array]:
        trials, constant = total(1.0), self.plain.pool(prey, eaten, total, treatment)[-1]
        return [
            trials,
            *(total(column) / np.maximum(trials, 1e-300) for column in (prey, eaten)),
            constant,
        ]

    def loglik(self, link: Array, pooled: list[Array], spread: Any) -> Array:
        trials, prey, eaten, constant = pooled
        return constant + trials * self.log_chance(link, prey, eaten, spread)

    def terms(self, link: Array, pooled: list[Array], spread: Any) -> Terms:
        trials, prey, eaten, constant = pooled
        step = 1e-4 * (np.maximum(spread, 0) + 1 / (1 + prey + eaten))
        # One call for each stencil, since small arrays cost by the call and not by the number.
        leading = (-1, *[1] * np.broadcast(link, step).ndim)
        spreads = spread + np.arange(3).reshape(leading) * step
        here, wider, widest = self.log_chance(link, prey, eaten, spreads)
        links = link + np.reshape([1e-4, -1e-4], leading)
        above, below = self.log_chance(links, prey, eaten, spread)
        # One-sided in the dispersion, which may be 0.
        score = (4 * wider - widest - 3 * here) / (2 * step)
        return Terms(
            constant + trials * here,
            trials * (above - below) / 2e-4,
            trials * self.information(link, prey, eaten, spread),
            trials * score,
            trials * score**2,
        )


class NegativeBinomial(Wide):
    name, title = "negative_binomial", "negative binomial"
    plain, spread = Poisson(), _DISPERSION

    def log_chance(self, link: Array, prey: Array, eaten: Array, spread: Any) -> Array:
        spread = np.maximum(spread, 1e-100)
        return (
            _rising(eaten, spread)
            + eaten * link
            - (eaten + 1 / spread) * np.log1p(spread * np.exp(link))
        )

    def information(self, link: Array, prey: Array, eaten: Array, spread: Any) -> Array:
        mean = np.exp(link)
        return mean / (1 + spread * mean) * (1 + spread * eaten) / (1 + spread * mean)

    def draw(self, outcome: Outcome, spread: Any, size: int, rng: np.random.Generator) -> Array:
        shape, n = (size, *outcome.prey.shape), 1 / np.maximum(spread, 1e-9)
        return rng.negative_binomial(n, n / (n + outcome.eaten), shape).astype(float)

    def variance(self, outcome: Outcome, spread: Any) -> Array:
        return outcome.eaten * (1 + spread * outcome.eaten)


class BetaBinomial(Wide):
    name, title = "beta_binomial", "beta-binomial"
    plain, spread = Binomial(), replace(_DISPERSION, upper=0.99)

    def log_chance(self, link: Array, prey: Array, eaten: Array, spread: Any) -> Array:
        depth, odds = np.minimum(np.exp(link), 200), spread / (1 - spread)
        share, left = -np.expm1(-depth), prey - eaten
        clumping = (
            _rising(eaten, odds / share) + _rising(left, odds * np.exp(depth)) - _rising(prey, odds)
        )
        return eaten * np.log(share) - left * depth + clumping

    def information(self, link: Array, prey: Array, eaten: Array, spread: Any) -> Array:
        plain = self.plain.terms(np.minimum(link, 5), [eaten, prey - eaten, 0 * eaten], None)
        return plain.curvature / (1 + np.maximum(prey - 1, 0) * spread)

    def draw(self, outcome: Outcome, spread: Any, size: int, rng: np.random.Generator) -> Array:
        share = np.clip(outcome.eaten / np.maximum(outcome.prey, 1), 1e-300, 1 - 1e-16)
        sameness, offered = (
            1 / np.maximum(spread, 1e-9) - 1,
            np.round(outcome.prey).astype(np.int64),
        )
        # One experiment at a time, so that the numbers do not depend on how they are batched.
        draws = [
            rng.binomial(offered, rng.beta(share * sameness, (1 - share) * sameness))
            for _ in range(size)
        ]
        return np.array(draws, dtype=float)

    def variance(self, outcome: Outcome, spread: Any) -> Array:
        return self.plain.variance(outcome, None) * (1 + (outcome.prey - 1) * spread)
