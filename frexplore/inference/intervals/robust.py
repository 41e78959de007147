"""Cluster-robust intervals and bands, which hold their level when trials scatter more than the model says.

Each is the likelihood's own, stretched by how much more the jackknife's variance is than the
model's, and never shrunk.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from frexplore._common import Array, Values
from frexplore.engine.covariates import animals_of
from frexplore.engine.likelihood import by_trial
from frexplore.experiments import Trials
from frexplore.inference.intervals.jackknife import (
    degrees_of_freedom,
    inverse_information,
    jackknife,
)
from frexplore.inference.intervals.profiles import profile_limits, walk_limits
from frexplore.inference.result import Fit

# Stands for 0 and infinity in formulas. A result this far from its estimate is open.
_VAST = 1e30


class Interval(NamedTuple):
    """An estimate, its 95% limits, and the quantile of Student's t that they were made with."""

    estimate: float
    lower: float
    upper: float
    t: float


def units_of(trials: Trials, animal: Sequence[str]) -> Array:
    """Number the things that are independent: animals, or else trials."""
    return animals_of(trials, animal)[0] if animal else np.arange(len(trials))


@dataclass(frozen=True, eq=False)
class Calibration:
    """A fit, and the independent ``unit`` of each of its trials; None to trust its noise.

    ``widening`` multiplies the variances, for doubt about parameters that the fit held fixed.
    """

    fit: Fit
    unit: Array | None
    widening: float = 1.0

    @cached_property
    def _covariances(self) -> tuple[Array, Array]:
        """The model's and the jackknife's, for every coordinate but the noise's own."""
        estimation = self.fit.estimation
        scores, roots = by_trial(estimation.space, estimation.trials, self.fit.table.x)
        model = inverse_information(roots)
        if self.unit is None:
            return model, model
        # On an edge the scores do not sum to 0, and what is left over is no scatter.
        weights = (roots**2) / np.maximum((roots**2).sum(axis=0), 1e-300)
        scores = scores - weights * scores.sum(axis=0)
        return model, jackknife(scores, roots, np.repeat(self.unit, estimation.trials.prey_types))

    @cached_property
    def df(self) -> float:
        """The degrees of freedom of the jackknife. Controls say nothing of the predators."""
        if self.unit is None:
            return np.inf
        fed = self.fit.estimation.trials.predators > 0
        return degrees_of_freedom(self.unit[fed], len(self._covariances[0]))

    # The name under which it was released.
    spare = property(lambda self: self.df)

    @property
    def t(self) -> float:
        # The model's variance is a floor, which steadies the jackknife's about as twice the units would.
        return float(stdtrit(2 * self.df, 0.975))

    def _variances(self, directions: Array) -> tuple[Array, Array]:
        """Return the model's variance along each row, and the calibrated one."""
        model, jack = ((directions @ one * directions).sum(axis=1) for one in self._covariances)
        return model, np.maximum(model, jack) * self.widening

    def _critical_value(self, directions: Array) -> Array:
        model, calibrated = self._variances(directions)
        return self.t * np.sqrt(calibrated / model)

    def design_effects(self, directions: Array | None = None) -> Array:
        """Return the factors by which the variance exceeds the model's, along its principal axes.

        With ``directions``, which are rows of coordinates, only what they span is considered.
        """
        model, jack = self._covariances
        if directions is not None:
            rows = directions[:, : len(model)]
            model, jack = rows @ model @ rows.T, rows @ jack @ rows.T
        return np.maximum(np.linalg.eigvals(np.linalg.solve(model, jack)).real, 1)

    @np.errstate(all="ignore")
    def delta(self, quantities: Callable[[Values], Array]) -> tuple[Array, Array]:
        """Return some functions of the estimates, and their standard errors by the delta method.

        ``quantities`` takes an array of variants for each estimate, and returns (variant, ...).
        """
        fit, size, step = self.fit, len(self._covariances[0]), 1e-4
        found = quantities(fit.space.estimates(fit.table.x + step * np.eye(size + 1, fit.k, -1)))
        slopes = np.nan_to_num((found[1:] - found[0]).reshape(size, -1).T / step)
        return found[0], np.sqrt(self._variances(slopes)[1]).reshape(found[0].shape)

    def limits(self, names: Sequence[str]) -> dict[str, Interval]:
        """Return the profile intervals of parameters that have one value in all the trials."""
        fit, space = self.fit, self.fit.space
        places, size = [space.names.index(name) for name in names], len(self._covariances[0])
        z = [self._critical_value(np.eye(size)[[i]])[0] if i < size else self.t for i in places]
        # A search for other ridges costs a whole fit, which is cheap only for the plain ones.
        thorough = not fit.background and not space.has_terms and fit.k <= 3
        found = walk_limits(
            fit.estimation.likelihood,
            fit.table.x,
            fit.table.optimum.covariance,
            places,
            z,
            thorough,
        )
        # A walk that found no end leaves its side open.
        found = np.where(np.isnan(found), space.limits[places], found)
        return {
            name: Interval(fit.params[name], lower, upper, self.t)
            for name, (lower, upper) in zip(names, found.tolist(), strict=True)
        }

    def coefficient(self, name: str, term: str) -> tuple[Interval, float]:
        """Return a coefficient's profile interval, and the p-value for 0 that agrees with it."""
        fit = self.fit
        place, size = fit.table.keys.index((name, term)), len(self._covariances[0])
        row, estimate = fit.table.jacobian[place], fit.estimates[name, term]
        if not fit.table.estimable[place]:
            return Interval(estimate, -np.inf, np.inf, self.t), 1.0
        z = self._critical_value(row[None, :size])[0]
        lower, upper = profile_limits(fit, [place], z, thorough=False)[0]
        lower, upper = (-np.inf, np.inf) if np.isnan([lower, upper]).any() else (lower, upper)
        side = abs((lower if estimate > 0 else upper) - estimate)
        p_value = 2 * stdtr(2 * self.df, -self.t * abs(estimate) / max(side, 1e-300))
        return Interval(estimate, lower, upper, self.t), float(p_value)

    @np.errstate(all="ignore")
    def derived(self, formula: Callable[..., Any], parts: Mapping[str, Interval]) -> Interval:
        """Combine limits into those of a positive quantity, on a log scale (Zou & Donner 2008).

        A side is open if a parameter's limit leaves it so.
        """

        def log_at(**changes: float) -> float:
            values = {name: one.estimate for name, one in parts.items()} | changes
            finite = {n: np.float64(min(v, _VAST) or 1 / _VAST) for n, v in values.items()}
            return float(np.clip(np.log(formula(**finite)), -300, 300))

        estimate = float(formula(**{name: np.float64(one.estimate) for name, one in parts.items()}))
        moves = np.array(
            [[log_at(**{n: one.lower}), log_at(**{n: one.upper})] for n, one in parts.items()]
        )
        moves -= log_at()
        places = [self.fit.space.names.index(name) for name in parts]
        correlations, limits = [], []
        for whole in self._covariances:
            covariance = whole[np.ix_(places, places)]
            signs = np.sign(moves[:, 1] - moves[:, 0]) / np.sqrt(np.diag(covariance))
            correlations.append(np.nan_to_num(covariance * np.outer(signs, signs)))
        if np.isinf(np.log(estimate)) or set(parts) & set(self.fit.unidentified):
            # Such an estimate is no centre to measure from, so take the worst case.
            correlations = [np.ones((len(parts), len(parts)))]
        for sign in -1, 1:
            side = np.maximum((sign * moves).max(axis=1), 0)
            far = log_at() + sign * np.sqrt(max(0, *(side @ one @ side for one in correlations)))
            is_open = any(
                sign * move > 0 and (limit in (0, np.inf, -1))
                for one, pair in zip(parts.values(), moves, strict=True)
                for limit, move in zip(one[1:3], pair, strict=True)
            )
            limits.append(float(np.exp(sign * np.inf if is_open else far)))
        return Interval(estimate, min(limits[0], estimate), max(limits[1], estimate), self.t)

    def band(
        self, prey: ArrayLike, predators: float | None = None, time: float | None = None
    ) -> pd.DataFrame:
        """Return the prey eaten at each density with 95% limits, by the delta method."""
        fit, densities = self.fit, np.atleast_1d(np.asarray(prey, dtype=float))

        def predicted(estimates: Values) -> Array:
            params = {name: one[:, None] for name, one in estimates.items()}
            return fit.predict_with(params, densities, predators, time)

        eaten, error = self.delta(predicted)
        lower, upper = eaten - self.t * error, eaten + self.t * error
        if fit.background != "logistic":
            lower = np.maximum(lower, 0)
        if not fit.trials.replacement:
            upper = np.minimum(upper, densities)
        return pd.DataFrame({"prey": densities, "eaten": eaten, "lower": lower, "upper": upper})
