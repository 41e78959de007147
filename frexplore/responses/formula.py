"""A formula for the feeding rate, and the curve that it draws for given parameter values."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frexplore._common import Array, Values, check_choice, listing
from frexplore.responses.parameters import NOTATION, Parameter

Range = tuple[float | None, float | None]

# Arguments that describe the arena, and so are never fitted.
CROWDING = {"predators": "predators", "P": "predators", "rivals": "rivals"}
PREDATORS_AS = ("count", "density")


def crowding(predators: ArrayLike, predators_as: str) -> dict[str, Array]:
    """Return the predators and the rivals that each one meets: P − 1 of a count, P of a density."""
    number = np.asarray(predators, dtype=float)
    rivals = np.maximum(number - 1, 0) if predators_as == "count" else number
    return {"predators": number, "rivals": rivals}


class Response:
    """A functional response: the prey that one predator eats per unit of time.

    Parameters
    ----------
    name
        What tables and plots call it.
    formula
        A function of numpy arrays. Its first argument is the prey density. Arguments called
        ``predators`` (or ``P``) and ``rivals`` receive those numbers; the rest are parameters.
        Symbols of frexplore's notation keep their usual range, and others are positive.
    ranges
        Other legal ranges, by parameter. None leaves a side unlimited.
    title, latex, source
        A longer name, the formula for display, and where it was published.
    parameters
        Full descriptions of any parameters, in place of those inferred from their names.

    Examples
    --------
    >>> ivlev = Response("Ivlev", lambda prey, top, d: top * -np.expm1(-d * prey))
    >>> round(float(ivlev.curve(top=10, d=0.1)(10)), 3)
    6.321
    """

    def __init__(
        self,
        name: str,
        formula: Callable[..., Any],
        ranges: Mapping[str, Range] | None = None,
        *,
        title: str = "",
        latex: str = "",
        source: str = "",
        parameters: Iterable[Parameter] = (),
    ) -> None:
        if not callable(formula):
            raise TypeError(
                f"The formula must be a function, not {formula!r}. Write, for example, "
                'Response("mine", lambda prey, a, h: a * prey / (1 + a * h * prey)).'
            )
        self.name, self.title, self.latex, self.source = name, title or name, latex, source
        self.formula = formula
        self._arguments = list(inspect.signature(formula).parameters)[1:]
        known = NOTATION | {parameter.name: parameter for parameter in parameters}
        self.parameters = {
            symbol: known.get(symbol, Parameter(symbol))
            for symbol in self._arguments
            if symbol not in CROWDING
        }
        for symbol, limits in (ranges or {}).items():
            check_choice(f"parameter of {name}", symbol, self.parameters)
            self.parameters[symbol] = _with_range(self.parameters[symbol], limits)
        self._check_takes_arrays()

    @property
    def predator_dependent(self) -> bool:
        """Whether a predator's rate depends on how many predators there are."""
        return any(symbol in CROWDING for symbol in self._arguments)

    def arguments(self, values: Values) -> dict[str, Any]:
        """Pick what the formula takes from parameter values and `crowding`."""
        return {symbol: values[CROWDING.get(symbol, symbol)] for symbol in self._arguments}

    def rate(self, prey: Array, values: Values) -> Array:
        """Evaluate the formula on arrays that broadcast together, with no checks."""
        return self.formula(prey, **self.arguments(values))

    def curve(self, **params: Any) -> "Curve":
        """Give every parameter a value, and optionally say ``predators_as="density"``."""
        predators_as = params.pop("predators_as", "count")
        check_choice("kind of predator number", predators_as, PREDATORS_AS)
        for symbol in params:
            check_choice(f"parameter of {self.name}", symbol, self.parameters)
        if missing := [symbol for symbol in self.parameters if symbol not in params]:
            raise ValueError(f"{self.name} also needs a value for {listing(missing)}.")
        checked = {symbol: p.check(params[symbol]) for symbol, p in self.parameters.items()}
        return Curve(self, checked, predators_as)

    def _check_takes_arrays(self) -> None:
        if not self.parameters:
            raise ValueError(
                f"{self.name} has no parameters. List them after the prey density, "
                "as in lambda prey, a: a * prey."
            )
        probe = np.array([0.5, 2.0])
        values = dict.fromkeys([*self.parameters, *CROWDING], probe)
        try:
            with np.errstate(all="ignore"):
                np.broadcast_to(self.rate(probe, values), probe.shape)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"The formula of {self.name} must work on whole arrays ({error}). "
                "Use np.exp, np.minimum and np.where in place of math.exp, min and if."
            ) from error

    def __repr__(self) -> str:
        return f"<Response {self.name}({', '.join(self.parameters)}): {self.title}>"


def _with_range(parameter: Parameter, limits: Range) -> Parameter:
    lower = -math.inf if limits[0] is None else float(limits[0])
    upper = math.inf if limits[1] is None else float(limits[1])
    if not lower < upper:
        raise ValueError(f"The range {limits} of {parameter.name} must run from low to high.")
    scale = parameter.scale
    if scale == "log" and lower != 0:
        scale = "sinh"
    return replace(parameter, lower=lower, upper=upper, scale=scale)


@dataclass(frozen=True)
class Curve:
    """A response with values for its parameters. Call it for the rate per predator."""

    response: Response
    params: dict[str, float]
    predators_as: str = "count"

    def __call__(self, prey: ArrayLike, predators: ArrayLike = 1) -> Array:
        density, number = np.broadcast_arrays(
            np.asarray(prey, dtype=float), np.asarray(predators, dtype=float)
        )
        if (density < 0).any() or (number < 0).any():
            raise ValueError(
                f"Prey and predators cannot be negative; got {min(density.min(), number.min()):g}."
            )
        values = self.params | crowding(number, self.predators_as)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return np.where(density == 0, 0.0, self.response.rate(density, values))[()]

    def __repr__(self) -> str:
        values = ", ".join(f"{symbol}={value:.4g}" for symbol, value in self.params.items())
        return f"<Curve {self.response.name}({values})>"
