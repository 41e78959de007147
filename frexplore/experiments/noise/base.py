"""What every noise must offer.

Most see the data only as totals for each treatment, so a fit costs no more for having
more replicates, and a resample is just another set of totals.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from frexplore._common import Array
from frexplore.experiments.checks import Fault
from frexplore.experiments.depletion import Outcome
from frexplore.responses.parameters import Parameter

# Adds up a value per trial into a value per treatment, counting each trial by its weight.
Total = Callable[[Any], Array]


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
    title: str  # As a sentence names it.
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

    def loglik(self, link: Array, pooled: list[Array], spread: Any) -> Array:
        """Return the log-likelihood alone, which a noise with costly slopes can do more cheaply."""
        return self.terms(link, pooled, spread).loglik

    @abstractmethod
    def terms(self, link: Array, pooled: list[Array], spread: Any) -> Terms:
        """Score predictions against pooled data."""

    @abstractmethod
    def draw(self, outcome: Outcome, spread: Any, size: int, rng: np.random.Generator) -> Array:
        """Simulate the prey eaten in ``size`` experiments."""

    @abstractmethod
    def residuals(self, prey: Array, eaten: Array, outcome: Outcome, spread: Any) -> Array:
        """Return each trial's distance from its prediction, in standard deviations."""


def negative_eaten(eaten: Array) -> Fault:
    return Fault(
        eaten < 0,
        "eaten is negative",
        'Check for a stray minus sign. If prey bred during the trial, use background="logistic" '
        'with noise="lognormal_final".',
    )
