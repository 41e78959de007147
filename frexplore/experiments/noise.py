"""How real trials scatter around their expected outcome. `noises` says which to use.

Most see the data only as totals for each treatment, so a fit costs no more for having
more replicates, and a resample is just another set of totals.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln

from frexplore._common import Array
from frexplore.experiments.checks import Fault
from frexplore.experiments.depletion import Outcome
from frexplore.responses.parameters import Parameter, Units

# Adds up a value per trial into a value per treatment, counting each trial by its weight.
Total = Callable[[Any], Array]

_HUGE = 1e300


class Terms(NamedTuple):
    """Each treatment's log-likelihood, and its slope and curvature in the link and the spread."""

    loglik: Array
    slope: Array
    curvature: Array
    spread_slope: Any = 0.0
    spread_curvature: Any = 0.0


class Noise(ABC):
    """A likelihood for the outcome of a trial."""

    name: str
    describes: str  # Likelihoods are comparable only if they describe the same thing.
    spread: Parameter | None = None
    pools = True  # Whether trials of one treatment can be reduced to totals.

    @abstractmethod
    def faults(self, prey: Array, eaten: Array) -> Iterator[Fault]:
        """Mark the trials that this noise could not have produced."""

    @abstractmethod
    def pool(self, prey: Array, eaten: Array, total: Total, treatment: Array) -> list[Array]:
        """Reduce the trials to what `terms` needs."""

    @abstractmethod
    def link(self, outcome: Outcome) -> Array:
        """Express the outcome on a scale where the log-likelihood is concave."""

    @abstractmethod
    def terms(self, link: Array, pooled: list[Array], spread: Any) -> Terms:
        """Score predictions against pooled data."""

    @abstractmethod
    def draw(self, outcome: Outcome, spread: Any, size: int, rng: np.random.Generator) -> Array:
        """Simulate the prey eaten in ``size`` experiments."""

    @abstractmethod
    def residuals(self, prey: Array, eaten: Array, outcome: Outcome, spread: Any) -> Array:
        """Return each trial's distance from its prediction, in standard deviations."""


def _is_fraction(values: Array) -> Array:
    return np.abs(values - np.round(values)) > 1e-9


def _negative(eaten: Array) -> Fault:
    return Fault(
        eaten < 0,
        "eaten is negative",
        'Check for a stray minus sign. If prey bred during the trial, use background="logistic" '
        'with noise="lognormal_final".',
    )


_FOR_DENSITIES = (
    'Counts must be whole numbers. For densities, use noise="lognormal_eaten" or '
    '"lognormal_final"; for averages, enter the single trials.'
)


class Poisson(Noise):
    name, describes = "poisson", "the probability of the counts"

    def faults(self, prey: Array, eaten: Array) -> Iterator[Fault]:
        yield _negative(eaten)
        yield Fault(_is_fraction(eaten), "eaten is a fractional count", _FOR_DENSITIES)

    def pool(self, prey: Array, eaten: Array, total: Total, treatment: Array) -> list[Array]:
        return [total(1.0), total(eaten), total(-gammaln(eaten + 1))]

    def link(self, outcome: Outcome) -> Array:
        return np.log(np.clip(outcome.eaten, 1 / _HUGE, _HUGE))

    def terms(self, link: Array, pooled: list[Array], spread: Any) -> Terms:
        trials, eaten, constant = pooled
        expected = trials * np.exp(link)
        return Terms(constant + eaten * link - expected, eaten - expected, expected)

    def draw(self, outcome: Outcome, spread: Any, size: int, rng: np.random.Generator) -> Array:
        return rng.poisson(outcome.eaten, (size, *outcome.prey.shape)).astype(float)

    def variance(self, outcome: Outcome, spread: Any) -> Array:
        return outcome.eaten

    def residuals(self, prey: Array, eaten: Array, outcome: Outcome, spread: Any) -> Array:
        return (eaten - outcome.eaten) / np.sqrt(self.variance(outcome, spread))


class Binomial(Poisson):
    name = "binomial"

    def faults(self, prey: Array, eaten: Array) -> Iterator[Fault]:
        yield from super().faults(prey, eaten)
        yield Fault(_is_fraction(prey), "prey is a fractional count", _FOR_DENSITIES)
        yield Fault(
            eaten > prey,
            "More prey were eaten than offered",
            'Binomial noise rules that out. For replaced prey, use noise="poisson".',
        )

    def pool(self, prey: Array, eaten: Array, total: Total, treatment: Array) -> list[Array]:
        left = np.round(prey - eaten)
        ways = gammaln(prey + 1) - gammaln(eaten + 1) - gammaln(left + 1)
        return [total(eaten), total(left), total(ways)]

    def link(self, outcome: Outcome) -> Array:
        return np.log(np.clip(outcome.depth, 1 / _HUGE, _HUGE))

    def terms(self, link: Array, pooled: list[Array], spread: Any) -> Terms:
        eaten, left, constant = pooled
        depth = np.exp(link)
        share = -np.expm1(-depth)
        pull, push = depth * (1 - share) / share, left * depth
        curvature = push + eaten * pull * (pull + depth - 1)
        return Terms(constant + eaten * np.log(share) - push, eaten * pull - push, curvature)

    def draw(self, outcome: Outcome, spread: Any, size: int, rng: np.random.Generator) -> Array:
        share = np.minimum(outcome.eaten / np.maximum(outcome.prey, 1), 1)
        offered = np.round(outcome.prey).astype(np.int64)
        return rng.binomial(offered, share, (size, *offered.shape)).astype(float)

    def variance(self, outcome: Outcome, spread: Any) -> Array:
        return outcome.eaten * np.exp(-outcome.depth)


class LognormalEaten(Noise):
    """Normal errors on ln(eaten). As in R, the density is that of the logs, with no Jacobian."""

    name, describes = "lognormal_eaten", "the density of ln(prey eaten)"
    spread = Parameter("sigma", "scatter", units=Units(), starts=(0.3, 0.3))

    def faults(self, prey: Array, eaten: Array) -> Iterator[Fault]:
        yield _negative(eaten)
        yield Fault(
            eaten == 0,
            "Nothing was eaten, and 0 has no logarithm,",
            'Use noise="lognormal_final", or the default noise if these are counts.',
        )

    def observed(self, prey: Array, eaten: Array) -> Array:
        return np.log(eaten)

    def residuals(self, prey: Array, eaten: Array, outcome: Outcome, spread: Any) -> Array:
        return (self.observed(prey, eaten) - self.link(outcome)) / spread

    def pool(self, prey: Array, eaten: Array, total: Total, treatment: Array) -> list[Array]:
        logs, trials = self.observed(prey, eaten), total(1.0)
        mean = total(logs) / np.maximum(trials, 1)
        return [trials, mean, total((logs - mean[:, treatment]) ** 2)]

    def link(self, outcome: Outcome) -> Array:
        return np.log(outcome.eaten)

    def terms(self, link: Array, pooled: list[Array], spread: Any) -> Terms:
        trials, mean, within = pooled
        error, weight = np.where(trials > 0, mean - link, 0), trials / spread**2
        squares = within / spread**2 + weight * error**2
        loglik = -squares / 2 - trials * np.log(spread * np.sqrt(2 * np.pi))
        return Terms(
            loglik,
            weight * error,
            weight,
            (squares - trials) / spread,
            (squares + trials) / spread**2,
        )

    def draw(self, outcome: Outcome, spread: Any, size: int, rng: np.random.Generator) -> Array:
        return outcome.eaten * rng.lognormal(0, spread, (size, *outcome.prey.shape))


class LognormalFinal(LognormalEaten):
    """Normal errors on ln(prey left)."""

    name, describes = "lognormal_final", "the density of ln(prey left)"

    def faults(self, prey: Array, eaten: Array) -> Iterator[Fault]:
        yield Fault(
            eaten >= prey,
            "No prey were left, and 0 has no logarithm,",
            'Use noise="lognormal_eaten", or noise="binomial" if these are counts.',
        )

    def observed(self, prey: Array, eaten: Array) -> Array:
        return np.log1p(-eaten / prey)

    def link(self, outcome: Outcome) -> Array:
        return -outcome.depth

    def draw(self, outcome: Outcome, spread: Any, size: int, rng: np.random.Generator) -> Array:
        error = rng.normal(0, spread, (size, *outcome.prey.shape))
        return -outcome.prey * np.expm1(error - outcome.depth)


class Normal(LognormalEaten):
    """Normal errors of one size on the prey eaten, which is least squares."""

    name, describes = "normal", "the density of prey eaten"
    spread = Parameter(
        "sigma", "scatter", units=Units(rate=1, time=1, predators=1), starts=(0.3, 0.3)
    )

    def faults(self, prey: Array, eaten: Array) -> Iterator[Fault]:
        return iter(())

    def observed(self, prey: Array, eaten: Array) -> Array:
        return eaten

    def link(self, outcome: Outcome) -> Array:
        return outcome.eaten

    def draw(self, outcome: Outcome, spread: Any, size: int, rng: np.random.Generator) -> Array:
        return rng.normal(outcome.eaten, spread, (size, *outcome.prey.shape)) * (outcome.prey > 0)
