"""The log-likelihood of a batch of datasets that share one design."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from frexplore._common import Array
from frexplore.experiments.noise import Terms
from frexplore.experiments.trials import Trials
from frexplore.inference.model import distinct
from frexplore.inference.space import Space

_NUDGE = 1e-7
# Arrays of about this many numbers stay in the processor's cache, and bound the memory used.
_CHUNK = 1 << 15


class Likelihood:
    """Scores points of a Space against the *members* of a batch.

    A member is the trials themselves, a simulated experiment (a row of ``eaten``) or a resample
    (a row of ``weights``). Methods take the points and, for each, the member that it belongs to.
    """

    def __init__(
        self, space: Space, trials: Trials, eaten: Array | None = None, weights: Array | None = None
    ) -> None:
        self.space, self.model = space, space.model
        eaten = trials.eaten[None] if eaten is None else eaten
        weights = np.ones((1, 1)) if weights is None else weights
        self.size = max(len(eaten), len(weights))
        columns = [trials.prey, trials.predators, trials.time]
        frost = self.model.feeding.depletion == "frost"
        # Frost's prediction uses the outcome, so only trials that ended alike can share one.
        first, treatment = distinct(columns + (list(eaten) if frost else []))
        self.treatments = [column[first] for column in columns]
        self.seen = -np.log1p(-eaten[:, first] / trials.prey[first]) if frost else None
        order = np.argsort(treatment, kind="stable")
        starts = np.searchsorted(treatment[order], np.arange(len(first)))

        belongs = treatment[:, None] == np.arange(len(first)) if len(first) <= 32 else None

        def total(values: Any) -> Array:
            if belongs is not None and weights.size > 1 and np.size(values) <= len(trials):
                # Resamples of a small design, the commonest big batch, are one matrix product.
                return weights @ (np.reshape(values, (-1, 1)) * belongs)
            weighted = np.broadcast_to(values * weights, (self.size, len(trials)))
            return np.add.reduceat(weighted[:, order], starts, axis=1)

        self.pooled = self.model.noise.pool(trials.prey, eaten, total, treatment)

    def _link(self, x: Array, members: Array) -> tuple[Array, Any]:
        """Predict points of shape (variant, point, coordinate); also return the noise's spread."""
        values = {name: value[..., None] for name, value in self.space.values(x).items()}
        seen = self.seen if self.seen is None or len(self.seen) == 1 else self.seen[members]
        prey, predators, time = self.treatments
        noise = self.model.noise
        link = noise.link(self.model.feeding.outcome(values, prey, predators, time, seen))
        return link, values[noise.spread.name][0] if noise.spread else None

    def _terms(self, link: Array, spread: Any, members: Array) -> Terms:
        return self.model.noise.terms(link, [part[members] for part in self.pooled], spread)

    def _chunks(self, count: int, cost: int = 1) -> Iterator[slice]:
        size = max(1, _CHUNK // (cost * len(self.treatments[0])))
        return (slice(start, start + size) for start in range(0, count, size))

    @np.errstate(all="ignore")
    def at(self, x: Array, members: Array) -> Array:
        """Return the log-likelihood at each point, or -inf where the data would be impossible."""
        loglik = np.empty(len(x))
        for part in self._chunks(len(x)):
            link, spread = self._link(x[None, part], members[part])
            loglik[part] = _summed(self._terms(link[0], spread, members[part]).loglik)
        return loglik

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
            pooled = [column[part, None] for column in self.pooled]
            loglik[part] = _summed(self.model.noise.terms(link[0], pooled, spread).loglik)
        return loglik

    @np.errstate(all="ignore")
    def local(self, x: Array, members: Array) -> tuple[Array, Array, Array]:
        """Return the log-likelihood, its gradient, and the Gauss-Newton information matrix."""
        count, k = x.shape
        loglik, gradient, information = np.empty(count), np.zeros(x.shape), np.zeros((count, k, k))
        spread_is_free = self.model.noise.spread in self.space.free
        shaping = k - spread_is_free
        nudges = _NUDGE * np.eye(shaping + 1, k, -1)[:, None]
        for part in self._chunks(count, 2):
            link, spread = self._link(x[part] + nudges, members[part])
            terms = self._terms(link[0], spread, members[part])
            loglik[part] = _summed(terms.loglik)
            jacobian = (link[1:] - link[0]) / _NUDGE
            # A jump this steep is an arena that has just emptied, and not a slope.
            jacobian = np.where(np.abs(jacobian) < 1 / _NUDGE, jacobian, 0).transpose(1, 0, 2)
            gradient[part, :shaping] = (jacobian @ terms.slope[..., None])[..., 0]
            weighted = jacobian * terms.curvature[:, None]
            information[part, :shaping, :shaping] = weighted @ jacobian.transpose(0, 2, 1)
            if spread_is_free:
                gradient[part, -1] = terms.spread_slope.sum(axis=-1)
                information[part, -1, -1] = terms.spread_curvature.sum(axis=-1)
        usable = np.isfinite(information).all(axis=(1, 2)) & np.isfinite(gradient).all(axis=1)
        return np.where(usable, loglik, -np.inf), gradient, information


def _summed(terms: Array) -> Array:
    loglik = terms.sum(axis=-1)
    return np.where(loglik > -1e100, loglik, -np.inf)
