"""The likelihood of predators that differ, by adaptive Gauss-Hermite quadrature.

A random parameter's predictor gains σ z for each animal, where z is standard normal. An animal's
likelihood is an integral over its z, whose nodes are centred on its mode and scaled by the
curvature there.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from frexplore._common import Array
from frexplore.engine.likelihood import Likelihood, Linearised
from frexplore.engine.regression import RegressionSpace
from frexplore.engine.space import Space
from frexplore.experiments.trials import Trials

# By the number of random effects: the nodes along each, to be tried until the next agrees.
NODES = {1: (11, 25, 61), 2: (7, 13, 25), 3: (5, 9, 13)}
_LONGEST_STEP = 1.5
_NUMBERS_AT_ONCE = 1 << 14


class Modes(NamedTuple):
    """By (point, animal): the most probable z, the log density there, its slope and curvature."""

    z: Array
    height: Array
    slope: Array
    curvature: Array


@cache
def _rule(nodes: int, dimensions: int) -> tuple[Array, Array]:
    """Return standard normal nodes, and the logs of their weights over that density."""
    along, weights = np.polynomial.hermite_e.hermegauss(nodes)
    index = np.array(list(product(range(nodes), repeat=dimensions)))
    logs = np.log(weights / weights.sum()) + along**2 / 2
    return along[index], logs[index].sum(axis=1)


class AnimalLikelihood(Likelihood):
    """A Likelihood with each animal's effects integrated out. ``weights`` count whole animals."""

    space: RegressionSpace

    def __init__(
        self,
        space: RegressionSpace,
        trials: Trials,
        eaten: Array | None = None,
        weights: Array | None = None,
    ) -> None:
        super().__init__(space, trials, eaten)
        assert space.animal is not None
        self._first, self._animal = np.unique(
            space.animal[self.treatments.rows], return_index=True, return_inverse=True
        )[1:]
        self._random = [list(space.places).index(name) for name in space.random]
        self._weights = np.ones((self.size, len(self._first)))
        if weights is not None:
            self._weights, self.size = weights[:, self.treatments.rows[self._first]], len(weights)
        # Nodes beyond a wall simply have no weight.
        self.wall = None

    def table(self, x: Array) -> Array:
        return self._table_by_pairs(x)

    def _chunks(self, count: int, cost: int = 1) -> Iterator[slice]:
        return super()._chunks(count, 8 * cost)

    def _outcomes(self, members: Array) -> Array:
        """Resamples share one set of outcomes."""
        return members % self.treatments.members

    def _by_animal(self, values: Array) -> Array:
        return np.add.reduceat(values, self._first, axis=-1)

    def _shifted(self, x: Array, z: Array) -> Array:
        """Return the predictors for z of (..., point, animal, effect), with those axes as one."""
        fixed = self._predictors(x)
        shifted = np.broadcast_to(fixed, (*z.shape[:-3], *fixed.shape)).copy()
        shifted[..., self._random] += (z * x[:, None, self.space.spreads])[..., self._animal, :]
        return shifted.reshape(-1, *fixed.shape[1:])

    def _examine(self, x: Array, members: Array, z: Array) -> Modes:
        terms, slopes, _ = self._linearise(self._shifted(x, z), self._outcomes(members))
        slopes = slopes[:, self._random] * x[:, self.space.spreads, None]
        height = self._by_animal(terms.loglik) - (z**2).sum(axis=-1) / 2
        slope = self._by_animal(slopes * terms.slope[:, None]).transpose(0, 2, 1) - z
        bend = self._by_animal(slopes[:, None] * (slopes * terms.curvature[:, None])[:, :, None])
        curvature = bend.transpose(0, 3, 1, 2) + np.eye(z.shape[-1])
        is_sound = np.isfinite(height + slope.sum(axis=-1) + curvature.sum(axis=(-2, -1)))
        return Modes(
            z,
            np.where(is_sound, height, -np.inf),
            np.where(is_sound[..., None], slope, 0),
            # The relative part keeps the matrix regular where the identity is lost in rounding.
            np.where(is_sound[..., None, None], curvature, 0) * (1 + 1e-12 * np.eye(z.shape[-1]))
            + np.eye(z.shape[-1]) * ~is_sound[..., None, None],
        )

    @np.errstate(all="ignore")
    def modes(self, x: Array, members: Array) -> Modes:
        """Find every animal's mode by Newton's steps, each shortened until it gains."""
        best = self._examine(x, members, np.zeros((len(x), len(self._first), len(self._random))))
        share = np.ones(best.height.shape)
        for _ in range(60):
            step = np.linalg.solve(best.curvature, best.slope[..., None])[..., 0]
            if not (((step * best.slope).sum(axis=-1) > 1e-7) & (share > 1e-4)).any():
                break
            length = np.abs(step * x[:, None, self.space.spreads]).max(axis=-1)
            step *= (share * np.minimum(1, _LONGEST_STEP / np.maximum(length, 1e-300)))[..., None]
            tried = self._examine(x, members, best.z + step)
            better = tried.height >= best.height
            for old, new in zip(best, tried, strict=True):
                old[better] = new[better]
            share = np.where(better, np.minimum(2 * share, 1), share / 4)
        return best

    def _nodes(self, modes: Modes) -> Iterator[tuple[Array, Array]]:
        """Yield, a few at a time, z of (node, point, animal, effect) and the logs of their weights."""
        standard, logs = _rule(self.space.nodes, len(self._random))
        root = np.linalg.inv(np.linalg.cholesky(modes.curvature))
        volume = np.log(np.diagonal(root, axis1=-2, axis2=-1)).sum(axis=-1)
        size = max(1, _NUMBERS_AT_ONCE // (len(modes.z) * self.treatments.cells))
        for start in range(0, len(logs), size):
            part = slice(start, start + size)
            z = modes.z + np.einsum("ne,paef->npaf", standard[part], root)
            yield z, logs[part, None, None] + volume - (z**2).sum(axis=-1) / 2

    def _heights(self, loglik: Array, logs: Array) -> Array:
        heights = self._by_animal(loglik).reshape(logs.shape) + logs
        return np.where(np.isnan(heights), -np.inf, heights)

    def _loglik(self, x: Array, members: Array) -> Array:
        heights = [
            self._heights(
                self._by_cell(self._shifted(x, z), np.tile(self._outcomes(members), len(z))), logs
            )
            for z, logs in self._nodes(self.modes(x, members))
        ]
        return (logsumexp(np.concatenate(heights), axis=0) * self._weights[members]).sum(axis=-1)

    def _local(self, x: Array, members: Array) -> tuple[Array, Array, Array]:
        """The gradient is the mean, given each animal's counts, of the gradient at its nodes."""
        modes, weights = self.modes(x, members), self._weights[members]
        # Heights are taken from the mode's, so that their exponentials stay in range.
        total, by_cell, by_spread = np.zeros(weights.shape), 0.0, 0.0
        for z, logs in self._nodes(modes):
            linearised = self._linearise(
                self._shifted(x, z), np.tile(self._outcomes(members), len(z))
            )
            mass = np.exp(self._heights(linearised.terms.loglik, logs) - modes.height)
            scores = _scores(linearised).reshape(len(z), len(x), -1, self.treatments.cells)
            scores = np.where(np.isfinite(scores), scores, 0) * mass[:, :, None, self._animal]
            total += mass.sum(axis=0)
            by_cell = by_cell + scores.sum(axis=0)
            own = self._by_animal(scores[:, :, self._random])
            by_spread = by_spread + (own * z.transpose(0, 1, 3, 2)).sum(axis=0)
        scale = (weights / total)[:, None]
        fixed = self.space.chain(by_cell * scale[..., self._animal], self.treatments.rows, 0)
        gradient = np.hstack([fixed.sum(axis=-1), (by_spread * scale).sum(axis=-1)])
        loglik = (weights * (modes.height + np.log(total))).sum(axis=-1)
        return loglik, gradient, self._information(x, members, modes)

    def _information(self, x: Array, members: Array, modes: Modes) -> Array:
        """Return the information of the linear mixed model that matches at the modes."""
        weights, spread = self._weights[members], x[:, self.space.spreads]
        at_modes = self._linearise(self._shifted(x, modes.z), self._outcomes(members))
        terms, counted = at_modes.terms, weights[:, self._animal]
        weighted = terms._replace(
            curvature=terms.curvature * counted, spread_curvature=terms.spread_curvature * counted
        )
        information = self._by_coordinate(at_modes._replace(terms=weighted))[1]
        # What each animal's own effects absorb is lost to the coefficients.
        pull = at_modes.link_slopes[:, self._random] * spread[..., None] * terms.curvature[:, None]
        jacobian = self.space.chain(at_modes.link_slopes, self.treatments.rows, 0)
        shared = self._by_animal(jacobian[:, :, None] * pull[:, None]).transpose(0, 3, 1, 2)
        unsure, k = np.linalg.inv(modes.curvature), jacobian.shape[1]
        absorbed = shared @ unsure * weights[..., None, None]
        information[:, :k, :k] -= np.einsum("pake,pale->pkl", absorbed, shared, optimize=True)
        known = (np.eye(len(self._random)) - unsure) ** 2 * weights[..., None, None]
        own = self.space.spreads
        information[:, own, own] = 2 * known.sum(axis=1) / (spread[:, None] * spread[..., None])
        return information


def _scores(linearised: Linearised) -> Array:
    """Return each cell's slope in each predictor, as (point, predictor, cell)."""
    terms, link_slopes, spread_slopes = linearised
    scores = link_slopes * terms.slope[:, None]
    if spread_slopes is None:
        return scores
    return np.concatenate([scores, spread_slopes * terms.spread_slope[:, None]], axis=1)


def likelihood_of(
    space: Space, trials: Trials, eaten: Array | None = None, weights: Array | None = None
) -> Likelihood:
    """Return the likelihood that a space calls for."""
    if isinstance(space, RegressionSpace) and space.random:
        return AnimalLikelihood(space, trials, eaten, weights)
    return Likelihood(space, trials, eaten, weights)
