"""The coordinates in which the optimiser moves, set by the data's own scales."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from frexplore._common import Array, Values
from frexplore.experiments.trials import Trials
from frexplore.inference.model import Model, distinct
from frexplore.responses import CATALOGUE, Parameter

# How far a coordinate may go when nothing else limits it.
_REACH = {"log": 200.0, "sinh": 40.0, "linear": 50.0}
# A sinh coordinate is linear below this share of the parameter's natural size.
_LINEAR_BELOW = 0.1


@dataclass(frozen=True)
class Scales:
    """The highest feeding rate, a middling prey density and a middling duration."""

    rate: float
    prey: float
    time: float

    @classmethod
    def of(cls, trials: Trials) -> "Scales":
        fed = trials.predators > 0
        prey, time = trials.prey[fed], trials.time[fed]
        rates = np.abs(trials.eaten[fed]) / (trials.predators[fed] * time)
        level = distinct([prey])[1]
        rate = (np.bincount(level, rates) / np.bincount(level)).max()
        return cls(rate or 1 / time.max(), np.exp(np.log(prey).mean()), float(np.median(time)))

    def size(self, parameter: Parameter, values: Values) -> Array:
        """Return the parameter's natural size, which may depend on an exponent in ``values``."""
        units = parameter.units
        if units is None:
            return np.asarray(1.0)
        power = units.prey - np.asarray(values.get(units.exponent, 0.0))
        return self.rate**units.rate * self.prey**power * self.time**units.time


class Space:
    """Maps a model's free parameters to coordinates in which a step of 1 is a large change."""

    def __init__(self, model: Model, scales: Scales) -> None:
        self.model, self.scales, self.free = model, scales, model.free
        self.names = [p.name for p in self.free]
        self._unit = [float(scales.size(p, model.fixed)) for p in self.free]
        self.limits = np.array([model.limits(name) for name in self.names]).reshape(-1, 2)
        ends = np.array([self.coordinate(i, pair) for i, pair in enumerate(self.limits)])
        reach = np.array([_REACH[p.scale] for p in self.free])
        lower, upper = ends.reshape(-1, 2).T
        # Whether each end of the box is a value that the parameter can really take.
        self.closed = np.isfinite(lower), np.isfinite(upper)
        self.lower = np.where(self.closed[0], lower, np.minimum(upper, 0) - reach)
        self.upper = np.where(self.closed[1], upper, np.maximum(lower, 0) + reach)

    def _origin(self, index: int) -> float:
        lower = self.free[index].lower
        return lower if np.isfinite(lower) and lower > 0 else 0.0

    def coordinate(self, index: int, value: Array | float) -> Array:
        """Convert values of one parameter to its coordinate."""
        relative = (np.asarray(value) - self._origin(index)) / self._unit[index]
        match self.free[index].scale:
            case "log":
                with np.errstate(divide="ignore"):
                    return np.log(relative)
            case "sinh":
                return np.arcsinh(relative / _LINEAR_BELOW)
        return relative

    def value(self, index: int, x: Array) -> Array:
        """Convert coordinates of one parameter to its values."""
        match self.free[index].scale:
            case "log":
                x = np.exp(x)
            case "sinh":
                x = np.sinh(x) * _LINEAR_BELOW
        return self._origin(index) + self._unit[index] * x

    def values(self, x: Array) -> dict[str, Array]:
        """Convert points, with coordinates along the last axis, to the values of all parameters."""
        free = {name: self.value(i, x[..., i]) for i, name in enumerate(self.names)}
        return {
            name: free[name] if name in free else np.full(x.shape[:-1], self.model.fixed[name])
            for name in self.model.parameters
        }

    def estimates(self, x: Array) -> dict[str, Array]:
        """Return `values`, with those on a limit given as exactly that limit."""
        values = self.values(x)
        for i, name in enumerate(self.names):
            for end, closed, limit in zip(
                (self.lower, self.upper), self.closed, self.limits[i], strict=True
            ):
                values[name] = np.where(closed[i] & (x[..., i] == end[i]), limit, values[name])
        return values

    def on_edge(self, x: Array) -> Array:
        """Mark the coordinates that sit on a limit of their parameter."""
        return (self.closed[0] & (x <= self.lower)) | (self.closed[1] & (x >= self.upper))

    def ran_off(self, x: Array) -> Array:
        """Mark the coordinates that went as far as the search goes without meeting a limit."""
        return ((x <= self.lower) | (x >= self.upper)) & ~self.on_edge(x)

    @property
    def is_familiar(self) -> bool:
        """Whether the parameters' units are known, and not just guessed from their names."""
        response = self.model.feeding.response
        return CATALOGUE.get(response.name) is response

    def cloud(self, pins: Mapping[int, float]) -> Array:
        """Scatter plausible starting points, with some coordinates pinned."""
        loose = [i for i in range(len(self.free)) if i not in pins]
        count = min(6 << len(loose), 192) if self.is_familiar else 192 * len(loose)
        count = count if loose else 1
        draws = _even_draws(count, 4 * len(loose)).reshape(count, len(loose), 4)
        x = np.empty((count, len(self.free)))
        x[:, list(pins)] = list(pins.values())
        values = dict(self.model.fixed) | {self.names[i]: self.value(i, x[:, i]) for i in pins}
        # Exponents come first, since the size of an attack rate depends on them.
        for i in sorted(loose, key=lambda i: self.free[i].scale != "linear"):
            start = self._start(self.free[i], draws[:, loose.index(i)], values) + self._origin(i)
            x[:, i] = np.clip(self.coordinate(i, start), self.lower[i], self.upper[i])
            values[self.names[i]] = self.value(i, x[:, i])
        return x

    def _start(self, parameter: Parameter, draws: Array, values: Values) -> Array:
        place, rate_power, prey_power, kind = draws.T
        low, high = parameter.starts
        if parameter.scale == "linear":
            return low + place * (high - low)
        size = self.scales.size(parameter, values)
        if not self.is_familiar and parameter.name in self.model.feeding.response.parameters:
            # In someone else's formula a symbol may have any units, so try the likely ones.
            guess = self.scales.rate ** (np.floor(3 * rate_power) - 1) * self.scales.prey ** (
                np.floor(4 * prey_power) - 2
            )
            size = np.where(kind < (0.6 if parameter.units else 0.2), size, guess)
        sign = np.where((parameter.lower < 0) & (kind * 16 % 1 < 0.5), -1, 1)
        return sign * size * low * (high / low) ** place


@cache
def _even_draws(count: int, dimensions: int) -> Array:
    """Return a fixed Latin hypercube, so that a fit never depends on luck."""
    ranks = np.tile(np.arange(count), (dimensions, 1))
    return (np.random.default_rng(0).permuted(ranks, axis=1).T + 0.5) / count
