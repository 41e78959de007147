"""The log-likelihood of a batch of datasets that share one design."""

from collections.abc import Iterator
from copy import copy
from typing import Any

import numpy as np

from frexplore._common import Array
from frexplore.experiments.noise import Terms
from frexplore.experiments.trials import Trials
from frexplore.inference.model import distinct
from frexplore.inference.space import Space
from frexplore.responses.formula import crowding

_NUDGE = 1e-7
_NEAR_WALL = 0.02
# Arrays of about this many numbers stay in the processor's cache, and bound the memory used.
_CHUNK = 1 << 15


class Likelihood:
    """Scores points of a Space against the *members* of a batch.

    A member is the trials themselves, a simulated experiment (a row of ``eaten``) or a resample
    (a row of ``weights``). Methods take the points and, for each, the member that it belongs to.
    """

    cushion = 6e-4  # How hard points are pushed back from a wall; see `_link`.

    def __init__(
        self, space: Space, trials: Trials, eaten: Array | None = None, weights: Array | None = None
    ) -> None:
        self.space, self.model = space, space.model
        eaten = trials.eaten[None] if eaten is None else eaten
        weights = np.ones((1, 1)) if weights is None else weights
        # At a steady density the rate soars near a wall, which keeps fits away by itself.
        self._slack = None if self.model.feeding.is_steady else self.model.feeding.response.slack
        self.size = max(len(eaten), len(weights))
        frost = self.model.feeding.depletion == "frost"
        # Frost's prediction uses the outcome, and some noises need it, so that only trials that
        # ended alike can then be pooled.
        endings = eaten.reshape(len(eaten), len(trials), -1).swapaxes(1, 2).reshape(-1, len(trials))
        conditions = [*np.atleast_2d(trials.prey.T), trials.predators, trials.time]
        first, treatment = distinct(
            conditions + (list(endings) if frost or not self.model.noise.pools else [])
        )
        self.seen = -np.log1p(-eaten[:, first] / trials.prey[first]) if frost else None
        # With two kinds of prey, predictions have an extra last axis, and each kind is scored
        # apart.
        kinds = trials.prey_types
        self._per_arena = (..., *[None] * (kinds - 1))
        self.treatments = [
            trials.prey[first],
            *(c[first][self._per_arena] for c in conditions[-2:]),
        ]
        treatment = (kinds * treatment[:, None] + np.arange(kinds)).ravel()
        weights = np.repeat(weights, kinds, axis=1) if weights.size > 1 and kinds > 1 else weights
        self._cells = kinds * len(first)
        order = np.argsort(treatment, kind="stable")
        starts = np.searchsorted(treatment[order], np.arange(self._cells))
        belongs = treatment[:, None] == np.arange(self._cells) if self._cells <= 32 else None

        def total(values: Any) -> Array:
            if belongs is not None and weights.size > 1 and np.size(values) <= len(treatment):
                # Resamples of a small design, the commonest big batch, are one matrix product.
                return weights @ (np.reshape(values, (-1, 1)) * belongs)
            weighted = np.broadcast_to(values * weights, (self.size, len(treatment)))
            return np.add.reduceat(weighted[:, order], starts, axis=1)

        self.pooled = self.model.noise.pool(
            trials.prey.ravel(), eaten.reshape(len(eaten), -1), total, treatment
        )

    def _link(self, x: Array, members: Array) -> tuple[Array, Any]:
        """Predict points of shape (variant, point, coordinate); also return the noise's spread."""
        values = {name: value[..., None] for name, value in self.space.values(x).items()}
        seen = self.seen if self.seen is None or len(self.seen) == 1 else self.seen[members]
        prey, predators, time = self.treatments
        noise = self.model.noise
        shaped = {name: value[self._per_arena] for name, value in values.items()}
        outcome = self.model.feeding.outcome(shaped, prey, predators, time, seen)
        link = noise.link(outcome).reshape(*x.shape[:2], -1)
        if self._slack:
            # The best fit can lie against the wall where a denominator reaches 0. One more term,
            # which is nothing until the wall is near, lets a climb slide along it.
            crowd = crowding(predators, self.model.feeding.predators_as)
            slack = self._slack(prey, **self.model.feeding.response.arguments(shaped | crowd))
            least = slack.reshape(*x.shape[:2], -1).min(axis=-1, keepdims=True)
            link = np.concatenate([link, np.minimum(np.log(least / _NEAR_WALL), 0)], axis=-1)
        return link, values[noise.spread.name][0] if noise.spread else None

    def _terms(self, link: Array, spread: Any, members: Any) -> Terms:
        pooled = [part[members] for part in self.pooled]
        terms = self.model.noise.terms(link[..., : self._cells], pooled, spread)
        if link.shape[-1] == self._cells:
            return terms
        nearness = np.broadcast_to(link[..., -1:], (*terms.loglik.shape[:-1], 1))
        cushion = (
            -self.cushion * nearness**2 / 2,
            -self.cushion * nearness,
            np.full(nearness.shape, self.cushion),
        )
        loglik, slope, curvature = (
            np.concatenate(pair, axis=-1) for pair in zip(terms, cushion, strict=False)
        )
        return terms._replace(loglik=loglik, slope=slope, curvature=curvature)

    def _penalty(self, x: Array) -> Any:
        return self.model.penalty(self.space.values(x)) if self.model.penalised else 0

    def with_cushion(self, cushion: float) -> "Likelihood":
        other = copy(self)
        other.cushion = cushion
        return other

    @np.errstate(all="ignore")
    def near_wall(self, x: Array, members: Array) -> Array:
        """Mark the points at which the cushion is felt."""
        if not self._slack:
            return np.zeros(len(x), dtype=bool)
        return self.with_cushion(0).at(x, members) > self.at(x, members)

    def _chunks(self, count: int, cost: int = 1) -> Iterator[slice]:
        size = max(1, _CHUNK // (cost * self._cells))
        return (slice(start, start + size) for start in range(0, count, size))

    @np.errstate(all="ignore")
    def at(self, x: Array, members: Array) -> Array:
        """Return the log-likelihood at each point, or -inf where the data would be impossible."""
        loglik = np.empty(len(x))
        for part in self._chunks(len(x)):
            link, spread = self._link(x[None, part], members[part])
            loglik[part] = _summed(self._terms(link[0], spread, members[part]).loglik)
        return loglik - self._penalty(x)

    @np.errstate(all="ignore")
    def table(self, x: Array) -> Array:
        """Return the log-likelihood of every member (rows) at every point (columns)."""
        members = np.arange(self.size)
        if self.size == 1 or (self.seen is not None and len(self.seen) > 1):
            pairs = self.at(np.tile(x, (self.size, 1)), np.repeat(members, len(x)))
            return pairs.reshape(self.size, len(x))
        link, spread = self._link(x[None], members)
        loglik = np.empty((self.size, len(x)))
        for part in self._chunks(self.size, len(x)):
            loglik[part] = _summed(self._terms(link[0], spread, (part, None)).loglik)
        return loglik - self._penalty(x)

    @np.errstate(all="ignore")
    def local(self, x: Array, members: Array) -> tuple[Array, Array, Array]:
        """Return the log-likelihood, its gradient, and the Gauss-Newton information matrix."""
        count, k = x.shape
        loglik, gradient, information = np.empty(count), np.zeros(x.shape), np.zeros((count, k, k))
        spread_is_free = self.model.noise.spread in self.space.free
        shaping = k - spread_is_free
        nudged = np.eye(shaping + 1, k, -1)[:, None]
        # Near 0, a tiny value may be multiplied by a huge one, so the nudge shrinks with it.
        nudge = _NUDGE * np.clip(np.abs(x), 0.01, 1)
        for part in self._chunks(count, 2):
            link, spread = self._link(x[part] + nudged * nudge[part], members[part])
            terms = self._terms(link[0], spread, members[part])
            loglik[part] = _summed(terms.loglik)
            jacobian = (link[1:] - link[0]) / nudge[part].T[:shaping, :, None]
            # A jump this steep is an arena that has just emptied, and not a slope.
            jacobian = np.where(
                np.abs(jacobian) < np.maximum(np.abs(link[0]), 1) / _NUDGE, jacobian, 0
            ).transpose(1, 0, 2)
            gradient[part, :shaping] = (jacobian @ terms.slope[..., None])[..., 0]
            weighted = jacobian * terms.curvature[:, None]
            information[part, :shaping, :shaping] = weighted @ jacobian.transpose(0, 2, 1)
            if spread_is_free:
                stretch = self.space.slope(k - 1, x[part, -1])
                gradient[part, -1] = terms.spread_slope.sum(axis=-1) * stretch
                information[part, -1, -1] = terms.spread_curvature.sum(axis=-1) * stretch**2
        if self.model.penalised:
            penalty = self._penalty(x + _NUDGE * np.eye(k + 1, k, -1)[:, None])
            loglik -= penalty[0]
            gradient -= (penalty[1:] - penalty[0]).T / _NUDGE
        usable = np.isfinite(information).all(axis=(1, 2)) & np.isfinite(gradient).all(axis=1)
        return np.where(usable, loglik, -np.inf), gradient, information


def _summed(terms: Array) -> Array:
    loglik = terms.sum(axis=-1)
    return np.where(loglik > -1e100, loglik, -np.inf)
