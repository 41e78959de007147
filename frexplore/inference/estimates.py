"""The table of estimates behind every fit: their covariance, what is estimable, and Wald limits.

A *contrast* is a weight for each estimate, and several of them are the rows of an array.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from frexplore._common import Array
from frexplore.engine import Optimum
from frexplore.engine.space import Space

# The largest share of a contrast that may lie along flat directions.
_FLAT_SHARE = 0.01


def tails(level: float) -> Array:
    """Return the two probabilities that enclose a central interval."""
    if not 0 < level < 1:
        raise ValueError(f"level must lie between 0 and 1, as 0.95 does, not {level!r}.")
    return np.array([1 - level, 1 + level]) / 2


def estimate_index(keys: Iterable[Any]) -> pd.Index:
    """Label rows by parameter, or by (parameter, term)."""
    keys = list(keys)
    if any(isinstance(key, tuple) for key in keys):
        return pd.MultiIndex.from_tuples(keys, names=["parameter", "term"])
    return pd.Index(keys, name="parameter")


def is_estimable(directions: Array, flat_axes: Array) -> Array:
    """Mark the combinations of coordinates that have next to no part along any flat direction."""
    # Scaled first, since the slopes of a parameter that ran off would overflow when squared.
    scaled = directions / np.maximum(np.abs(directions).max(-1, keepdims=True, initial=0), 1e-300)
    along, whole = (np.linalg.norm(one, axis=-1) for one in (scaled @ flat_axes, scaled))
    return along <= _FLAT_SHARE * whole


@dataclass(frozen=True, eq=False)
class Estimates:
    """The free parameters at a peak, or with terms their coefficients, in the order of ``keys``."""

    space: Space
    optimum: Optimum
    flat_axes: Array

    @cached_property
    def keys(self) -> list[Any]:
        return self.space.keys()

    @property
    def x(self) -> Array:
        """The coordinates of the peak."""
        return self.optimum.peak.x

    @cached_property
    def values(self) -> Array:
        found = self.space.estimates(self.x)
        return np.array([found[key] for key in self.keys])

    @cached_property
    def jacobian(self) -> Array:
        return self.space.jacobian(self.x).reshape(len(self.x), len(self.x))

    @cached_property
    def estimable(self) -> Array:
        return is_estimable(self.jacobian, self.flat_axes)

    @cached_property
    def covariance(self) -> pd.DataFrame:
        """NaN for an estimate that is on an edge, or not estimable."""
        known = np.where(self.estimable & ~self.space.on_edge(self.x), 1, np.nan)
        slopes, index = self.jacobian * known[:, None], estimate_index(self.keys)
        with np.errstate(over="ignore", invalid="ignore"):
            return pd.DataFrame(slopes @ self.optimum.covariance @ slopes.T, index, index)

    def contrasts(self, name: str, rows: Array) -> Array:
        """Turn rows of one parameter's model matrix into contrasts."""
        own = [i for i, key in enumerate(self.keys) if key[0] == name][: rows.shape[-1]]
        return rows @ np.eye(len(self.keys))[own]

    @np.errstate(over="ignore", invalid="ignore")
    def wald(self, contrasts: Array, level: float = 0.95) -> Array:
        """Return (estimate, lower, upper) along a first axis. What is not estimable has no limits."""
        directions = contrasts @ self.jacobian
        variance = np.einsum("...j,jk,...k", directions, self.optimum.covariance, directions)
        known = is_estimable(directions, self.flat_axes)
        error = np.where(known, np.sqrt(np.maximum(variance, 0)), np.nan)
        margin = self._critical_value(contrasts, level) * error
        # An estimate on an edge may be infinite, and must not spoil contrasts that leave it out.
        estimate = np.where(contrasts != 0, contrasts * self.values, 0).sum(axis=-1)
        return np.array([estimate, estimate - margin, estimate + margin])

    def _critical_value(self, contrasts: Array, level: float) -> Array:
        """Return the normal quantile, or Student's for a contrast that rests on comparing animals.

        This is the between-within rule. With G animals and p coefficients that are constant within
        each, t has G − p degrees of freedom. Maximum likelihood divides the variance among animals
        by G and not by G − p, which is undone too.
        """
        tail = tails(level)[1]
        critical = np.full(contrasts.shape[:-1], ndtri(tail))
        for between, animals in self._between_animals:
            df = max(animals - between.shape[1], 1)
            adjusted = stdtrit(df, tail) * np.sqrt(animals / df)
            is_within = is_estimable(contrasts @ self.jacobian, between)
            critical = np.where(is_within, critical, np.maximum(critical, adjusted))
        return critical

    @cached_property
    def _between_animals(self) -> list[tuple[Array, int]]:
        """For each random parameter, the directions that move whole animals, and how many there are."""
        found = []
        for name in self.space.random:
            formula, animal = self.space.formulas[name], np.asarray(self.space.animal)
            rows = self.contrasts(name, formula.matrix[formula.needed]) @ self.jacobian
            own, animal = rows.any(axis=0), animal[formula.needed]
            means = pd.DataFrame(rows).groupby(animal).transform("mean").to_numpy()
            strength, axes = np.linalg.eigh(((rows - means).T @ (rows - means))[np.ix_(own, own)])
            between = np.eye(len(self.keys))[:, own] @ axes[:, strength < 1e-9]
            found.append((between, len(np.unique(animal))))
        return found
