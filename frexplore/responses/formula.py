"""A formula for the feeding rate, and the curve that it draws for given parameter values."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frexplore._arguments import ArgumentError, checked
from frexplore._common import Array, Values, check_choice, listing
from frexplore.responses.parameters import LETTERS, NOTATION, Parameter
from frexplore.responses.typed import TypedFormula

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

    `response` looks up the published ones. One of your own works wherever a name does. Its
    attribute ``parameters`` is a dictionary of each one's meaning and range, by symbol.

    Parameters
    ----------
    name : str
        What tables and plots call it.
    formula : callable
        A function of numpy arrays. Its first argument is the prey density. Arguments called
        ``predators`` (or ``P``) and ``rivals`` receive those numbers; the rest are parameters.
        They are positive, except that h, c, m and n may be 0, q may be as low as -1, and phi is
        unlimited. No letter is taken to mean anything; ``parameters`` can say what one does.
    ranges : dict, optional
        Other legal (lower, upper) ranges, by parameter. None leaves a side unlimited.
    title, latex, source : str, optional
        A longer name, the formula for display, and where it was published.
    parameters : list of frexplore.responses.Parameter, optional
        Full descriptions of any parameters, in place of those inferred from their names.
    nested : list of dict, optional
        Sets of parameter values that give simpler models, whose fits serve as starts. By
        default, each special value of each parameter.
    impossible : tuple, optional
        A function of (curve, prey, predators) that marks the arenas in which the curve, though it
        gives a feeding rate, implies something impossible; and a phrase for what that is.
    exposure : callable, optional
        A shortcut for depletion: a function of (prey, depth) and the formula's other
        arguments that gives the predator-time needed to leave exp(-depth) of the prey.
    slack : callable, optional
        For a formula whose denominator can reach 0: a function with the formula's arguments that
        is 0 there and about 1 far away. It helps fits that lie against that wall.

    Raises
    ------
    ValueError
        If the formula has no parameters, does not start with the prey, or fails on arrays.

    Examples
    --------
    >>> import numpy as np
    >>> import frexplore as fx
    >>> ivlev = fx.Response("Ivlev", lambda prey, top, d: top * -np.expm1(-d * prey))
    >>> round(float(ivlev.curve(top=10, d=0.1)(10)), 3)  # 10 (1 − 1/e)
    6.321
    """

    prey_types = 1
    notation: Mapping[str, Parameter] = LETTERS
    # For a published model, the function that finds it by name.
    lookup: Callable[[str], "Response"] | None = None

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
        nested: Iterable[Values] | None = None,
        impossible: tuple[Callable[..., Array], str] | None = None,
        exposure: Callable[..., Array] | None = None,
        slack: Callable[..., Array] | None = None,
    ) -> None:
        if not callable(formula):
            raise TypeError(
                f"The formula must be a function, not {formula!r}. Write, for example, "
                'Response("mine", lambda prey, a, h: a * prey / (1 + a * h * prey)).'
            )
        self.name, self.title, self.latex, self.source = name, title or name, latex, source
        self.formula = formula
        first, *self._arguments = list(inspect.signature(formula).parameters) or [""]
        if first in NOTATION or {"N", "prey"} & set(self._arguments):
            raise ValueError(
                f"The formula of {name} starts with {first!r}. Put the prey density first, as in "
                "lambda prey, a, h: ..."
            )
        known = dict(self.notation) | {parameter.name: parameter for parameter in parameters}
        self.parameters = {
            symbol: known.get(symbol, Parameter(symbol))
            for symbol in self._arguments
            if symbol not in CROWDING
        }
        for symbol, limits in (ranges or {}).items():
            check_choice(f"parameter of {name}", symbol, self.parameters)
            self.parameters[symbol] = _with_range(self.parameters[symbol], limits)
        simpler = ({name: value} for name, p in self.parameters.items() for value in p.special)
        self.nested, self.impossible = list(simpler if nested is None else nested), impossible
        self.exposure, self.slack = exposure, slack
        self._check_takes_arrays()

    @staticmethod
    def parse(text: str, name: str | None = None) -> "Response":
        """Read a formula from text, without running it as Python.

        Parameters
        ----------
        text : str
            Arithmetic in N (prey), P (predators) and one to six parameters, with ``exp``, ``log``,
            ``sqrt``, ``tanh``, ``atan``, ``min`` and ``max``. Every product needs its ``*``.
            ``e^x`` means ``exp(x)``.
        name : str, optional
            What tables and plots call it; by default, the text.

        Returns
        -------
        Response
            A model that pickles, and that equals any other with the same text and name.

        Raises
        ------
        FormulaError
            For a mistake, whose place it marks.

        Examples
        --------
        >>> import frexplore as fx
        >>> disc = fx.Response.parse("a*N / (1 + a*h*N)")
        >>> float(disc.curve(a=1, h=0.5)(2))
        1.0
        """
        return ParsedResponse(text, name)

    @property
    def is_published(self) -> bool:
        """Whether it is one of the models that `response` looks up."""
        return self.lookup is not None

    @property
    def predator_dependent(self) -> bool:
        """Whether a predator's rate depends on how many predators there are."""
        return any(symbol in CROWDING for symbol in self._arguments)

    def arguments(self, values: Values) -> dict[str, Any]:
        """Pick the formula's arguments from ``values``: the parameters, predators and rivals."""
        return {symbol: values[CROWDING.get(symbol, symbol)] for symbol in self._arguments}

    def arenas(self, prey: ArrayLike, *others: ArrayLike) -> tuple[Array, ...]:
        """Broadcast ``prey`` against ``others``, which have one value per arena."""
        columns = [np.asarray(column, dtype=float) for column in (prey, *others)]
        try:
            return np.broadcast_arrays(*columns)
        except ValueError:
            sizes = listing(len(column) for column in columns if column.ndim)
            raise ValueError(
                f"Prey, predators and time must be single numbers or equally long, not {sizes} "
                "long."
            ) from None

    def rate(self, prey: Array, values: Values) -> Array:
        """Evaluate the formula on ``prey`` and ``values`` that broadcast together, with no checks."""
        return self.formula(prey, **self.arguments(values))

    @checked
    def curve(self, **params: Any) -> "Curve":
        """Give every parameter a value.

        Parameters
        ----------
        **params : float
            A legal value for each, by name, as in ``curve(a=1, h=0.1)``. Add
            ``predators_as="density"`` if each of P predators meets P rivals, and not P − 1.

        Returns
        -------
        Curve
            The feeding rate as a function of prey and predators.
        """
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
        probe = np.array([[0.5, 1.0], [2.0, 3.0]])
        values = dict.fromkeys([*self.parameters, *CROWDING], probe[:, :1])
        try:
            with np.errstate(all="ignore"):
                np.broadcast_to(self.rate(probe, values), probe.shape)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"The formula of {self.name} must work on whole arrays ({error}). "
                "Use np.exp, np.minimum and np.where in place of math.exp, min and if."
            ) from error

    def __reduce_ex__(self, protocol: Any) -> Any:
        # A published model is stored by name, since its formula cannot be pickled.
        return (self.lookup, (self.name,)) if self.lookup else super().__reduce_ex__(protocol)

    def __repr__(self) -> str:
        return f"<Response {self.name}({', '.join(self.parameters)}): {self.title}>"


class NotatedResponse(Response):
    """A response whose symbols mean what they do in frexplore's notation."""

    notation = NOTATION


class ParsedResponse(Response):
    """A response that its ``text`` and name define wholly, so it is stored and compared by them."""

    def __init__(self, text: str, name: str | None = None) -> None:
        formula = TypedFormula(text)
        self.text = formula.text
        super().__init__(name or self.text, formula, latex=formula.latex)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return Response.parse, (self.text, self.name)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ParsedResponse):
            return NotImplemented
        return (self.text, self.name) == (other.text, other.name)

    def __hash__(self) -> int:
        return hash((self.text, self.name))


def prey_first(formula: Callable[..., Any], like: Callable[..., Any], skip: int = 0) -> Any:
    """Declare that a formula takes prey, then the arguments of ``like`` after its first few."""
    prey = inspect.Parameter("prey", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    rest = list(inspect.signature(like).parameters.values())[skip:]
    formula.__signature__ = inspect.Signature([prey, *rest])  # type: ignore[attr-defined]
    return formula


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
    """A response with values for its parameters, from `Response.curve` or `Fit.curve`.

    Call it as ``curve(prey, predators=1)`` for the prey that one predator eats per unit of time.
    The arguments broadcast together, with two kinds of prey along the last axis. Where the formula
    turns negative or infinite, the rate is NaN.

    Attributes
    ----------
    response : Response
        The model.
    params : dict
        Its parameters' values, by name.
    predators_as : {"count", "density"}
        Whether each of P predators meets P − 1 rivals, or P.

    Examples
    --------
    >>> import frexplore as fx
    >>> fx.response("H2").curve(a=1, h=0.01)([25, 100, 400])
    array([20., 50., 80.])
    """

    response: Response
    params: dict[str, float]
    predators_as: str = "count"

    def __post_init__(self) -> None:
        if not isinstance(self.response, Response):
            raise ArgumentError(
                f"A Curve holds a Response, not {self.response!r}. Make one with, for example, "
                'response("H2").curve(a=1, h=0.1).'
            )

    def __call__(self, prey: ArrayLike, predators: ArrayLike = 1) -> Array:
        density, number = self.response.arenas(prey, predators)
        if (density < 0).any() or (number < 0).any():
            raise ValueError(
                f"Prey and predators cannot be negative; got {min(density.min(), number.min()):g}."
            )
        values = self.params | crowding(number, self.predators_as)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            rate = self.response.rate(density, values)
        rate = np.where((rate >= 0) & (rate < np.inf), rate, np.nan)
        return np.where(density == 0, 0.0, rate)[()]

    def __repr__(self) -> str:
        values = ", ".join(f"{symbol}={value:.4g}" for symbol, value in self.params.items())
        return f"<Curve {self.response.name}({values})>"
