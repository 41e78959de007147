"""Trials that a model must predict alike, pooled so that each is predicted once."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from frexplore._common import Array, Values
from frexplore.experiments.depletion import Feeding
from frexplore.experiments.noise import Noise
from frexplore.experiments.trials import Trials


def distinct(columns: list[Array]) -> tuple[Array, Array]:
    """Return the first row of each distinct combination of values, and each row's combination."""
    order = np.lexsort(columns)
    table = np.array(columns)[:, order]
    is_new = np.append(True, (table[:, 1:] != table[:, :-1]).any(axis=0))
    group = np.empty(len(order), dtype=int)
    group[order] = np.cumsum(is_new) - 1
    return order[is_new], group


class Treatments:
    """The distinct arenas of a design, and the outcomes in them of each member of a batch.

    ``eaten`` and ``weights`` have a row for each member, or one for all. Trials that differ in a
    column of ``apart`` are not pooled, and the treatments are sorted by the last of those.

    Attributes
    ----------
    rows
        The first trial of each treatment.
    cells
        How many outcomes are scored: one for each treatment and kind of prey.
    pooled
        What the noise needs to know of them, as arrays of (member, cell).
    """

    def __init__(
        self,
        feeding: Feeding,
        noise: Noise,
        trials: Trials,
        eaten: Array,
        weights: Array,
        apart: Sequence[Array] = (),
    ) -> None:
        self._feeding, self._noise, kinds = feeding, noise, trials.prey_types
        self.members = max(len(eaten), len(weights))
        columns = [*np.atleast_2d(trials.prey.T), trials.predators, trials.time]
        if feeding.uses_outcome or not noise.pools:
            by_trial = eaten.reshape(len(eaten), len(trials), kinds).swapaxes(1, 2)
            columns += list(by_trial.reshape(-1, len(trials)))
        self.rows, treatment = distinct([*columns, *apart])
        self.cells = kinds * len(self.rows)
        # With two kinds of prey, whatever belongs to a whole arena gains a last axis of length 1.
        self._by_kind = (...,) if kinds == 1 else (..., None)
        self.prey = trials.prey[self.rows]
        self.predators = trials.predators[self.rows][self._by_kind]
        self._time = trials.time[self.rows][self._by_kind]
        self._seen = feeding.seen(self.prey, eaten[:, self.rows])
        cell = (kinds * treatment[:, None] + np.arange(kinds)).ravel()
        if weights.size > 1 and kinds > 1:
            weights = np.repeat(weights, kinds, axis=1)
        self.pooled = self._pool(trials.prey.ravel(), eaten.reshape(len(eaten), -1), weights, cell)

    def _pool(self, prey: Array, eaten: Array, weights: Array, cell: Array) -> list[Array]:
        order = np.argsort(cell, kind="stable")
        starts = np.searchsorted(cell[order], np.arange(self.cells))
        belongs = cell[:, None] == np.arange(self.cells) if self.cells <= 32 else None

        def total(values: Any) -> Array:
            if belongs is not None and weights.size > 1 and np.size(values) <= len(cell):
                # Resamples of a small design, the commonest big batch, are one matrix product.
                return weights @ (np.reshape(values, (-1, 1)) * belongs)
            weighted = np.broadcast_to(values * weights, (self.members, len(cell)))
            return np.add.reduceat(weighted[:, order], starts, axis=1)

        return self._noise.pool(prey, eaten, total, cell)

    @property
    def differ_by_member(self) -> bool:
        """Whether one set of values predicts different outcomes for different members."""
        return self._seen is not None and len(self._seen) > 1

    def by_kind(self, values: Values) -> dict[str, Array]:
        """Shape values by treatment so that they broadcast against the prey."""
        return {name: value[self._by_kind] for name, value in values.items()}

    def by_cell(self, values: Array, axis: int = -1) -> Array:
        """Repeat values by treatment for each kind of prey. One shared value is left alone."""
        kinds = self.cells // len(self.rows)
        return np.repeat(values, kinds, axis) if kinds > 1 and values.shape[axis] > 1 else values

    def link(self, values: Values, members: Array, is_rough: bool = False) -> Array:
        """Predict values of (variant, point, treatment) as (variant, point, cell), for the noise."""
        seen = (
            self._seen[members] if self._seen is not None and self.differ_by_member else self._seen
        )
        outcome = self._feeding.outcome(
            self.by_kind(values), self.prey, self.predators, self._time, seen, is_rough
        )
        link = self._noise.link(outcome)
        return link.reshape(*link.shape[:2], -1)
