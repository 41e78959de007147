"""The coordinates in which the optimiser moves, set by the data's own scales."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from frexplore._common import Array, Values
from frexplore.engine.formulas import Formula
from frexplore.engine.model import Model
from frexplore.engine.treatments import distinct
from frexplore.experiments.trials import Trials
from frexplore.responses import Parameter

NUDGE = 1e-7
# How far a coordinate may go when nothing else limits it.
_FURTHEST = {"log": 200.0, "sinh": 40.0, "linear": 50.0}


# Powers of (feeding rate, prey density), the commonest ones repeated.
_LIKELY_UNITS = np.array(
    4 * [(0, 0), (1, 0), (0, 1)]
    + 3 * [(1, -1), (0, -1), (-1, 0)]
    + [(1, -2), (-1, 1), (0, -2), (0, 2)]
)


def nudges(x: Array) -> Array:
    """Return the steps by which derivatives are taken."""
    # Near 0, a tiny value may be multiplied by a huge one, so the step shrinks with it.
    return NUDGE * np.clip(np.abs(x), 0.01, 1)


@dataclass(frozen=True)
class Scales:
    """The highest feeding rate, and a middling prey density, duration and number of predators."""

    rate: float
    prey: float
    time: float
    predators: float

    @classmethod
    def of(cls, trials: Trials) -> "Scales":
        fed = (trials.prey.T > 0) & (trials.predators > 0)
        prey, eaten, predators, time = (
            np.broadcast_to(column.T, fed.shape)[fed]
            for column in (trials.prey, trials.eaten, trials.predators, trials.time)
        )
        level = distinct([prey])[1]
        rate = (np.bincount(level, np.abs(eaten) / (predators * time)) / np.bincount(level)).max()
        return cls(rate or 1 / time.max(), *np.exp(np.log([prey, time, predators]).mean(axis=1)))

    def size(self, parameter: Parameter, values: Values) -> Array:
        """Return the parameter's natural size, which may depend on exponents in ``values``."""
        size, units = np.asarray(1.0), parameter.units
        if units is None:
            return size
        for scale, value in vars(self).items():
            size = size * value ** getattr(units, scale)
        for exponent, scale, sign in units.exponents:
            size = size * getattr(self, scale) ** (sign * np.asarray(values.get(exponent, 0.0)))
        return size


class Space:
    """Maps a model's free parameters to coordinates in which a step of 1 is a large change.

    Here each parameter has one coordinate, which is its *predictor* in every trial.
    """

    has_terms = False
    random: Sequence[str] = ()
    animal: Array | None = None

    def __init__(self, model: Model, scales: Scales, free: list[Parameter] | None = None) -> None:
        self.model, self.scales, self.free = model, scales, model.free if free is None else free
        self.names = [p.name for p in self.free]
        self._unit = [float(scales.size(p, model.fixed)) for p in self.free]
        self.limits = np.reshape(
            [model.bounds.get(p.name, (p.lower, p.upper)) for p in self.free], (-1, 2)
        )
        ends = np.array([self.coordinate(i, pair) for i, pair in enumerate(self.limits)])
        furthest = np.array(
            [
                abs(self.coordinate(i, p.far[-1])) if p.far else _FURTHEST[p.scale]
                for i, p in enumerate(self.free)
            ]
        )
        lower, upper = ends.reshape(-1, 2).T
        # Whether each end of the box is a value that the parameter can really take.
        self.closed = np.isfinite(lower), np.isfinite(upper)
        self.lower = np.where(self.closed[0], lower, np.minimum(upper - 1, -furthest))
        self.upper = np.where(self.closed[1], upper, np.maximum(lower + 1, furthest))

    @property
    def parameters(self) -> "Space":
        """The space whose coordinates are the predictors."""
        return self

    @property
    def formulas(self) -> dict[str, Formula]:
        """The formula of each parameter that has terms or differs among animals."""
        return {}

    @property
    def ranges(self) -> Array:
        """The lowest and highest value of each estimate."""
        return self.limits

    def keys(self) -> list[Any]:
        """Name the estimate that each coordinate stands for."""
        return self.names

    def jacobian(self, x: Array) -> Array:
        """Return the slopes of the `estimates` (rows) in the coordinates."""
        return np.diag([self.slope(i, at) for i, at in enumerate(x)])

    def averaging(self) -> Array:
        """Return the matrix that takes a point to the predictors of the average trial."""
        return np.eye(len(self.free))

    @property
    def apart(self) -> Sequence[Array]:
        """The columns in which trials must agree if they are to have the same predictors."""
        return ()

    def as_start(self, x: Array) -> Array:
        """Return a start for other data, given the peak for these."""
        return x

    def predictors(self, x: Array, rows: Array) -> Array:
        """Convert points to (..., row, predictor). Where all rows are alike, one stands for them."""
        return x[..., None, :]

    def chain(self, slopes: Array, rows: Array, first: int) -> Array:
        """Convert slopes of (point, predictor from the ``first``, row) to slopes by coordinate."""
        return slopes

    def by_row(self, x: Array, rows: Array) -> dict[str, Array]:
        """Return each parameter's value in some trials, along a last axis."""
        return self.parameters.values(self.predictors(x, rows))

    def take(self, rows: Array) -> "Space":
        """Return the same coordinates for some of the trials."""
        return self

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
                return np.arcsinh(relative / self.free[index].knee)
        return relative

    def value(self, index: int, x: Array) -> Array:
        """Convert coordinates of one parameter to its values."""
        match self.free[index].scale:
            case "log":
                x = np.exp(x)
            case "sinh":
                x = np.sinh(x) * self.free[index].knee
        return self._origin(index) + self._unit[index] * x

    def slope(self, index: int, x: Array) -> Array:
        """Return the rate at which one parameter changes with its coordinate."""
        return (self.value(index, x + 1e-4) - self.value(index, x - 1e-4)) / 2e-4

    def values(self, x: Array) -> dict[str, Array]:
        """Convert points, with coordinates along the last axis, to the values of all parameters."""
        free = {name: self.value(i, x[..., i]) for i, name in enumerate(self.names)}
        return {
            name: free[name] if name in free else np.full(x.shape[:-1], self.model.fixed[name])
            for name in self.model.parameters
        }

    def estimates(self, x: Array) -> dict[Any, Array]:
        """Return `values`, with those on a limit given as exactly that limit."""
        values: dict[Any, Array] = self.values(x)
        for i, name in enumerate(self.names):
            for end, closed, limit in zip(
                (self.lower, self.upper), self.closed, self.limits[i], strict=True
            ):
                values[name] = np.where(closed[i] & (x[..., i] == end[i]), limit, values[name])
        return values

    def on_edge(self, x: Array) -> Array:
        """Mark the coordinates that sit on a limit of their parameter."""
        return (self.closed[0] & (x <= self.lower)) | (self.closed[1] & (x >= self.upper))

    def pins(self, values: Values) -> dict[int, float] | None:
        """Convert the values of free parameters to coordinates, or None if they are not allowed."""
        pins = {}
        for name, value in values.items():
            if name in self.names:
                i = self.names.index(name)
                if not self.limits[i, 0] <= value <= self.limits[i, 1]:
                    return None
                pins[i] = float(self.coordinate(i, value))
        return pins or None

    def ran_off(self, x: Array) -> Array:
        """Mark the coordinates that went as far as the search goes without meeting a limit."""
        return ((x <= self.lower) | (x >= self.upper)) & ~self.on_edge(x)

    @property
    def is_familiar(self) -> bool:
        """Whether the parameters' units are known, and not just guessed from their names."""
        return self.model.feeding.response.is_published

    @property
    def climbs(self) -> int:
        """How many of the cloud's best points to climb from."""
        return 2 if self.is_familiar else 12

    def cloud(self, pins: Mapping[int, float]) -> Array:
        """Scatter plausible starting points, with some coordinates pinned."""
        loose = [i for i in range(len(self.free)) if i not in pins]
        count = min(6 << len(loose), 192) if self.is_familiar else min(32 * 4 ** len(loose), 3072)
        count = count if loose else 1
        draws = _even_draws(count, 3 * len(loose)).reshape(count, len(loose), 3)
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
        place, units, kind = draws.T
        low, high = parameter.starts
        if parameter.scale == "linear":
            return low + place * (high - low)
        size = self.scales.size(parameter, values)
        if not self.is_familiar and parameter.name in self.model.feeding.response.parameters:
            # In someone else's formula a symbol may have any units, so try the likely ones.
            powers = _LIKELY_UNITS[(units * len(_LIKELY_UNITS)).astype(int)]
            guess = self.scales.rate ** powers[:, 0] * self.scales.prey ** powers[:, 1]
            size = np.where(kind < (0.6 if parameter.units else 0), size, guess)
        sign = np.where((parameter.lower < 0) & (kind * 16 % 1 < 0.5), -1, 1)
        return sign * size * low * (high / low) ** place


@cache
def _even_draws(count: int, dimensions: int) -> Array:
    """Return a fixed Latin hypercube, so that a fit never depends on luck."""
    ranks = np.tile(np.arange(count), (dimensions, 1))
    return (np.random.default_rng(0).permuted(ranks, axis=1).T + 0.5) / count
