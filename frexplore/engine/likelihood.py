"""The log-likelihood of a batch of datasets that share one design."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from frexplore._common import Array
from frexplore.engine.penalties import SizePenalty, WallPenalty
from frexplore.engine.space import NUDGE, Space, nudges
from frexplore.engine.treatments import Treatments
from frexplore.experiments.noise import Terms
from frexplore.experiments.trials import Trials

# Arrays of about this many numbers stay in the processor's cache, and bound the memory used.
_CHUNK = 1 << 15


class Linearised(NamedTuple):
    """Each cell's terms, and how its link and any free spread change with each predictor.

    Those are arrays of (point, predictor, cell). The spread's predictor is the last.
    """

    terms: Terms
    link_slopes: Array
    spread_slopes: Array | None


class Likelihood:
    """Scores points of a Space against the *members* of a batch.

    A member is the trials themselves, a simulated experiment (a row of ``eaten``) or a resample
    (a row of ``weights``). Methods take the points and, for each, the member that it belongs to.
    """

    def __init__(
        self,
        space: Space,
        trials: Trials,
        eaten: Array | None = None,
        weights: Array | None = None,
        apart: Sequence[Array] = (),
    ) -> None:
        self.space, self.model = space, space.model
        feeding = self.model.feeding
        eaten = trials.eaten[None] if eaten is None else eaten
        weights = np.ones((1, 1)) if weights is None else weights
        self.treatments = Treatments(
            feeding, self.model.noise, trials, eaten, weights, [*space.apart, *apart]
        )
        self.size = self.treatments.members
        self._cell_rows = np.repeat(self.treatments.rows, trials.prey_types)
        # At a steady density the rate soars near a wall, which keeps fits away by itself.
        has_wall = feeding.response.slack and not feeding.is_steady
        self.wall = WallPenalty(space, self.treatments) if has_wall else None

    def with_wall(self, stiffness: float) -> Self:
        """Return the same likelihood with a harder or softer push away from any wall."""
        other = copy(self)
        other.wall = self.wall and replace(self.wall, stiffness=stiffness)
        return other

    def _penalties(self) -> Iterator[SizePenalty | WallPenalty]:
        if self.model.penalised:
            yield SizePenalty(self.space)
        if self.wall:
            yield self.wall

    def _chunks(self, count: int, cost: int = 1) -> Iterator[slice]:
        size = max(1, _CHUNK // (cost * self.treatments.cells))
        return (slice(start, start + size) for start in range(0, count, size))

    @np.errstate(all="ignore")
    def at(self, x: Array, members: Array) -> Array:
        """Return the log-likelihood at each point, or -inf where the data would be impossible."""
        loglik = np.empty(len(x))
        for part in self._chunks(len(x)):
            loglik[part] = self._loglik(x[part], members[part])
        return _or_impossible(loglik - sum(penalty.at(x) for penalty in self._penalties()))

    @np.errstate(all="ignore")
    def table(self, x: Array) -> Array:
        """Return the log-likelihood of every member (rows) at every start (columns), to rank them."""
        if self.treatments.differ_by_member:
            return self._table_by_pairs(x)
        loglik = np.empty((self.size, len(x)))
        for points in self._chunks(len(x)):
            link, spread = self._predict(self._predictors(x[points])[None], np.zeros(1, int), True)
            for part in self._chunks(self.size, link.shape[1]):
                by_cell = self.model.noise.loglik(link[0], self._pooled((part, None)), spread)
                loglik[part, points] = by_cell.sum(axis=-1)
        return _or_impossible(loglik - sum(penalty.at(x) for penalty in self._penalties()))

    def _table_by_pairs(self, x: Array) -> Array:
        pairs = self.at(np.tile(x, (self.size, 1)), np.repeat(np.arange(self.size), len(x)))
        return pairs.reshape(self.size, len(x))

    @np.errstate(all="ignore")
    def local(self, x: Array, members: Array) -> tuple[Array, Array, Array]:
        """Return the log-likelihood, its gradient, and the Gauss-Newton information matrix."""
        count, k = x.shape
        loglik, gradient, information = np.empty(count), np.empty(x.shape), np.empty((count, k, k))
        for part in self._chunks(count, 2):
            loglik[part], gradient[part], information[part] = self._local(x[part], members[part])
        for penalty in self._penalties():
            value, slope, curvature = penalty.local(x)
            loglik, gradient, information = (
                loglik - value,
                gradient - slope,
                information + curvature,
            )
        usable = np.isfinite(information).all(axis=(1, 2)) & np.isfinite(gradient).all(axis=1)
        return np.where(usable, _or_impossible(loglik), -np.inf), gradient, information

    def gradient(self, x: Array, members: Array) -> Array:
        """Return the gradient alone, without keeping a matrix for every point."""
        size = max(1, _CHUNK // x.shape[1] ** 2)
        parts = [slice(start, start + size) for start in range(0, len(x), size)]
        return np.concatenate([x[:0], *(self.local(x[part], members[part])[1] for part in parts)])

    def _predictors(self, x: Array) -> Array:
        return self.space.predictors(x, self.treatments.rows)

    def _predict(
        self, predictors: Array, members: Array, is_rough: bool = False
    ) -> tuple[Array, Any]:
        """Return the link and any spread, for (variant, point, treatment or 1, predictor)."""
        values, spread = self.space.parameters.values(predictors), self.model.noise.spread
        link = self.treatments.link(values, members, is_rough)
        return link, self.treatments.by_cell(values[spread.name][0]) if spread else None

    def _pooled(self, members: Any) -> list[Array]:
        return [part[members] for part in self.treatments.pooled]

    def _by_cell(self, predictors: Array, members: Array) -> Array:
        link, spread = self._predict(predictors[None], members)
        return self.model.noise.loglik(link[0], self._pooled(members), spread)

    def _loglik(self, x: Array, members: Array) -> Array:
        return self._by_cell(self._predictors(x), members).sum(axis=-1)

    def _linearise(self, predictors: Array, members: Array) -> Linearised:
        """Differentiate by each parameter's predictor, however many coordinates lie behind it."""
        count, spread = predictors.shape[-1], self.model.noise.spread
        spread_is_free = spread is not None and spread.name not in self.model.fixed
        shaping, nudge = count - spread_is_free, nudges(predictors)
        variants = predictors + np.eye(shaping + 1, count, -1)[:, None, None] * nudge
        link, width = self._predict(variants, members)
        slopes = (link[1:] - link[0]) / self.treatments.by_cell(nudge.transpose(2, 0, 1)[:shaping])
        # A jump this steep is an arena that has just emptied, and not a slope.
        slopes = np.where(np.abs(slopes) < np.maximum(np.abs(link[0]), 1) / NUDGE, slopes, 0)
        stretch = None
        if spread_is_free:
            stretch = self.space.parameters.slope(
                shaping, self.treatments.by_cell(predictors[:, None, :, -1])
            )
            stretch = np.broadcast_to(stretch, (len(predictors), 1, self.treatments.cells))
        terms = self.model.noise.terms(link[0], self._pooled(members), width)
        return Linearised(terms, slopes.transpose(1, 0, 2), stretch)

    def _local(self, x: Array, members: Array) -> tuple[Array, Array, Array]:
        linearised = self._linearise(self._predictors(x), members)
        return linearised.terms.loglik.sum(axis=-1), *self._by_coordinate(linearised)

    def _by_coordinate(self, linearised: Linearised) -> tuple[Array, Array]:
        """Apply the chain rule, and add up over the cells the gradient and the information."""
        terms, link_slopes, spread_slopes = linearised
        blocks = [(link_slopes, 0, terms.slope, terms.curvature)]
        if spread_slopes is not None:
            blocks.append((spread_slopes, -1, terms.spread_slope, terms.spread_curvature))
        count, k, start = len(link_slopes), len(self.space.free), 0
        gradient, information = np.zeros((count, k)), np.zeros((count, k, k))
        for slopes, first, slope, curvature in blocks:
            jacobian = self.space.chain(slopes, self._cell_rows, first)
            own = slice(start, start := start + jacobian.shape[1])
            gradient[:, own] = (jacobian @ slope[..., None])[..., 0]
            information[:, own, own] = (jacobian * curvature[:, None]) @ jacobian.transpose(0, 2, 1)
        return gradient, information


def _or_impossible(loglik: Array) -> Array:
    return np.where(loglik > -1e100, loglik, -np.inf)


@np.errstate(all="ignore")
def by_trial(space: Space, trials: Trials, x: Array) -> tuple[Array, Array]:
    """Return each outcome's score at a point, and the root of its information.

    Both are arrays of (outcome, coordinate), and leave out the noise's own parameter.
    """
    likelihood = Likelihood(space, trials, apart=[np.arange(len(trials))])
    terms, slopes, _ = likelihood._linearise(likelihood._predictors(x[None]), np.zeros(1, int))
    jacobian = space.chain(slopes, likelihood._cell_rows, 0)[0].T
    scores, roots = jacobian * terms.slope.T, jacobian * np.sqrt(np.abs(terms.curvature.T))
    return np.nan_to_num(scores, posinf=0, neginf=0), np.nan_to_num(roots, posinf=0, neginf=0)
