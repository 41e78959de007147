"""Adaptive importance sampling of a positive function over all of a space of a few dimensions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.special import chdtri, gamma, ndtri

from frexplore._common import Array

# By dimension: components, rounds of adaptation, points per round, points per final set.
_BUDGETS = {
    1: (4, 2, 256, 512),
    2: (12, 4, 1024, 1024),
    3: (24, 6, 4096, 4096),
    4: (32, 8, 4096, 8192),
}
_DEGREES = 3


@cache
def _shifted_lattice(dimensions: int, size: int, number: int) -> tuple[Array, Array]:
    """Return evenly spread points, at one of many random shifts: a uniform and a Student-t vector each."""
    root = 2.0
    for _ in range(60):
        root = (1 + root) ** (1 / (dimensions + 2))
    steps = np.append(1 / size, root ** -np.arange(1, dimensions + 2))
    cube = (
        np.random.default_rng(number).random(dimensions + 2) + np.arange(size)[:, None] * steps
    ) % 1
    return cube[:, 0], ndtri(cube[:, 2:]) / np.sqrt(chdtri(_DEGREES, cube[:, 1:2]) / _DEGREES)


@dataclass(frozen=True)
class Mixture:
    """Student-t components, whose heavy tails keep the weights of far points finite."""

    shares: Array
    means: Array
    covariances: Array

    @cached_property
    def _roots(self) -> Array:
        return np.linalg.cholesky(self.covariances)

    @cached_property
    def _whitening(self) -> tuple[Array, Array, Array]:
        inverse, d = np.linalg.inv(self._roots), self.means.shape[1]
        height = gamma((_DEGREES + d) / 2) / gamma(_DEGREES / 2) / (_DEGREES * np.pi) ** (d / 2)
        heights = height * self.shares * np.diagonal(inverse, axis1=1, axis2=2).prod(axis=1)
        return (
            inverse.reshape(-1, d),
            (inverse @ self.means[..., None]).reshape(-1, 1),
            heights[:, None],
        )

    def parts(self, x: Array) -> tuple[Array, Array]:
        """Return each component's density at each point, and 1 / (1 + squared distance / 3)."""
        inverse, centres, heights = self._whitening
        white = (inverse @ x.T - centres).reshape(len(heights), -1, len(x))
        nearness = _DEGREES / (_DEGREES + np.einsum("kdn,kdn->kn", white, white))
        return heights * nearness ** ((_DEGREES + x.shape[1]) / 2), nearness

    def density(self, x: Array) -> Array:
        return np.concatenate(
            [self.parts(x[i : i + 512])[0].sum(axis=0) for i in range(0, len(x), 512)] or [[]]
        )

    def draw(self, size: int, number: int) -> Array:
        uniform, t = _shifted_lattice(self.means.shape[1], size, number)
        picked = np.minimum(np.searchsorted(np.cumsum(self.shares), uniform), len(self.shares) - 1)
        return self.means[picked] + np.einsum("nij,nj->ni", self._roots[picked], t)


def _fitted(points: Array, count: int, rng: np.random.Generator) -> Mixture:
    """Fit components to points by a few steps of expectation-maximisation."""
    d = points.shape[1]
    overall = np.atleast_2d(np.cov(points.T)) + 1e-6 * np.eye(d)
    mixture = Mixture(
        np.full(count, 1 / count),
        rng.choice(points, count),
        np.tile(overall / count, (count, 1, 1)),
    )
    # Resampling repeats points, and a repeat tells no more about a component's shape.
    points, repeats = np.unique(points, axis=0, return_counts=True)
    for _ in range(6):
        density, nearness = mixture.parts(points)
        belonging = repeats * density / density.sum(axis=0)
        mass, pull = belonging.sum(axis=1), belonging * nearness * (_DEGREES + d) / _DEGREES
        means = pull @ points / pull.sum(axis=1, keepdims=True)
        offsets = points - means[:, None]
        scatter = (offsets * pull[..., None]).transpose(0, 2, 1) @ offsets / mass[:, None, None]
        evidence = (mass**2 / (belonging**2).sum(axis=1))[:, None, None]
        blended = (evidence * scatter + mixture.covariances) / (evidence + 1)
        mixture = Mixture(mass / mass.sum(), means, blended + 1e-9 * np.eye(d))
    return mixture


def _adapt(function: Callable[[Array], Array], wide: Mixture, seed: int) -> Mixture:
    count, rounds, size, _ = _BUDGETS[min(wide.means.shape[1], 4)]
    rng, proposals = np.random.default_rng(seed), [wide]
    points, values, coverage = np.empty((0, wide.means.shape[1])), np.empty(0), np.empty(0)
    for number in range(rounds):
        new = proposals[-1].draw(size, 100 * seed + 50 + number)
        found = function(new)
        new, found = new[found > 0], found[found > 0]
        coverage = np.append(
            coverage + proposals[-1].density(points), sum(p.density(new) for p in proposals)
        )
        points, values = np.vstack([points, new]), np.append(values, found)
        if len(points) <= count:
            proposals.append(wide)
            continue
        weights = values / coverage
        weights = np.minimum(weights / np.partition(weights, -count)[-count], 1)
        # Heavy points mark where the proposal is thinnest, so they count extra.
        weights *= 1 + weights * weights.sum() / (weights**2).sum()
        chosen = np.searchsorted(
            np.cumsum(weights) / weights.sum(), (np.arange(1500) + rng.random()) / 1500
        )
        fit = _fitted(points[np.minimum(chosen, len(points) - 1)], count, rng)
        # Volume lies on ridges that run outwards, which a stretched copy of the fit explores.
        proposals.append(
            Mixture(
                np.concatenate([0.736 * fit.shares, 0.184 * fit.shares, 0.08 * wide.shares]),
                np.concatenate([fit.means, 2 * fit.means, wide.means]),
                np.concatenate([fit.covariances, 6 * fit.covariances, wide.covariances]),
            )
        )
    return proposals[-1]


def integrate(
    function: Callable[[Array], Array], wide: Mixture, seed: int
) -> tuple[float, float, float]:
    """Return the integral, its relative standard error, and the largest share that one point carries.

    The estimate uses only fresh points, drawn once the proposal is frozen.
    """
    proposal, size = _adapt(function, wide, seed), _BUDGETS[min(wide.means.shape[1], 4)][3]
    means, heaviest = [], 0.0
    for first in range(0, 32, 8):
        points = np.vstack(
            [proposal.draw(size, 100 * seed + number) for number in range(first, first + 8)]
        )
        weights = function(points)
        weights[weights > 0] /= proposal.density(points[weights > 0])
        means += weights.reshape(8, size).mean(axis=1).tolist()
        heaviest = max(heaviest, weights.max())
        if not (total := float(np.mean(means))):
            return 0.0, np.nan, np.nan
        if (error := float(np.std(means, ddof=1) / np.sqrt(len(means)) / total)) < 0.008:
            break
    return total, error, heaviest / (total * size * len(means))
