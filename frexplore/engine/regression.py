"""Coordinates for parameters that depend on covariates, or differ among animals.

Such a parameter has the predictor X β + u: its logarithm if it is positive, and otherwise itself.
The search moves along orthogonal columns, since a covariate and its square are nearly collinear.
"""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from frexplore._common import Array
from frexplore.engine.formulas import INTERCEPT, Formula
from frexplore.engine.model import Model
from frexplore.engine.space import Scales, Space
from frexplore.responses import Parameter

SPREAD = "(spread)"
# A spread is kept just above 0, where its slope vanishes and a climb could never leave.
_LEAST_SPREAD = 1e-4
_USUAL_SPREAD = 0.4

Key = tuple[str, str]


def is_logged(parameter: Parameter) -> bool:
    return parameter.lower >= 0


def to_predictor(parameter: Parameter, value: Any) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(value - parameter.lower) if is_logged(parameter) else np.asarray(value)


def from_predictor(parameter: Parameter, predictor: Any) -> Array:
    with np.errstate(over="ignore"):
        return parameter.lower + np.exp(predictor) if is_logged(parameter) else predictor


@dataclass(frozen=True, eq=False)
class Block:
    """One parameter's coordinates. ``columns`` of (trial, coordinate) turn them into predictors,
    and ``to_terms`` into the coefficients of its formula."""

    formula: Formula
    columns: Array
    to_terms: Array

    @classmethod
    def of(cls, formula: Formula) -> "Block":
        unit, triangle = np.linalg.qr(formula.matrix[formula.needed])
        # A step of 1 along a column then changes no trial's predictor by more than 1.
        to_terms = np.linalg.inv(triangle) / np.abs(unit).max(axis=0)
        return cls(formula, formula.matrix @ to_terms, to_terms)

    def nearest(self, predictors: Array) -> Array:
        """Return the coordinates that best give these predictors of (..., trial)."""
        return predictors @ np.linalg.pinv(self.columns).T


class RegressionSpace(Space):
    """A block of coordinates for each parameter with a formula, one for each that is shared, and
    last the spread of each that is ``random``.

    ``animal`` numbers each trial's predator. A control counts as an animal of its own.
    """

    has_terms = True

    def __init__(
        self,
        model: Model,
        scales: Scales,
        formulas: Mapping[str, Formula],
        random: Sequence[str] = (),
        animal: Array | None = None,
    ) -> None:
        self.blocks = {name: Block.of(formula) for name, formula in formulas.items()}
        self.random, self.animal = list(random), animal
        self.places: dict[str, slice] = {}
        predictors, coordinates = list[Parameter](), list[Parameter]()
        for one in model.free:
            own = [one]
            if one.name in formulas:
                scale: Any = "log" if is_logged(one) else "linear"
                one = replace(one, scale=scale, units=None, far=())
                own = [
                    Parameter(f"{one.name}:{place}", lower=-np.inf, scale="linear")
                    for place in range(len(formulas[one.name].names))
                ]
            self.places[one.name] = slice(len(coordinates), len(coordinates) + len(own))
            predictors.append(one)
            coordinates += own
        coordinates += [Parameter(f"{name}:{SPREAD}", scale="linear") for name in random]
        self._parameters = Space(model, scales, predictors)
        super().__init__(model, scales, coordinates)
        self.spreads = slice(len(coordinates) - len(random), len(coordinates))
        self.lower[self.spreads], self.upper[self.spreads] = _LEAST_SPREAD, 10
        self.starts = np.empty((0, len(coordinates)))
        # Quadrature nodes along each random effect.
        self.nodes = 0

    @property
    def parameters(self) -> Space:
        return self._parameters

    @property
    def formulas(self) -> dict[str, Formula]:
        return {name: block.formula for name, block in self.blocks.items()}

    @property
    def ranges(self) -> Array:
        keys = self.keys()
        return np.array([(0 if term in ("", SPREAD) else -np.inf, np.inf) for _, term in keys])

    @property
    def apart(self) -> Sequence[Array]:
        columns = [column for block in self.blocks.values() for column in block.columns.T]
        return columns if self.animal is None else [*columns, self.animal]

    @property
    def climbs(self) -> int:
        return len(self.starts)

    def changed(self, **attributes: Any) -> "RegressionSpace":
        other = copy(self)
        vars(other).update(attributes)
        return other

    def take(self, rows: Array) -> "RegressionSpace":
        blocks = {
            n: replace(block, columns=block.columns[rows]) for n, block in self.blocks.items()
        }
        return self.changed(
            blocks=blocks, animal=None if self.animal is None else self.animal[rows]
        )

    def isolating(self, name: str, term: int) -> tuple["RegressionSpace", Array]:
        """Turn a block so that its first coordinate alone gives one coefficient.

        Also return the matrix that takes points, from the right, into the new coordinates.
        """
        block, turn = self.blocks[name], np.eye(len(self.free))
        rotation = np.linalg.qr(block.to_terms[term][:, None], mode="complete")[0]
        turn[self.places[name], self.places[name]] = rotation
        turned = Block(block.formula, block.columns @ rotation, block.to_terms @ rotation)
        return self.changed(blocks=self.blocks | {name: turned}, starts=self.starts @ turn), turn

    def predictors(self, x: Array, rows: Array) -> Array:
        found = np.empty((*x.shape[:-1], len(rows), len(self.places)))
        for i, (name, place) in enumerate(self.places.items()):
            found[..., i] = (
                x[..., place] if name not in self.blocks else self._block_predictors(name, x, rows)
            )
        return found

    def _block_predictors(self, name: str, x: Array, rows: Any) -> Array:
        predictors = x[..., self.places[name]] @ self.blocks[name].columns[rows].T
        parameter = self.model.parameters[name]
        lowest = -np.inf if is_logged(parameter) else parameter.lower
        inside = (predictors >= lowest) & (predictors <= to_predictor(parameter, parameter.upper))
        return np.where(inside, predictors, np.nan)

    def chain(self, slopes: Array, rows: Array, first: int) -> Array:
        names = list(self.places)[first:]
        parts = [
            slopes[:, [i]] * self.blocks[name].columns[rows].T
            if name in self.blocks
            else slopes[:, [i]]
            for i, name in enumerate(names[: slopes.shape[1]])
        ]
        return np.concatenate([slopes[:, :0], *parts], axis=1)

    def averaging(self) -> Array:
        matrix = np.zeros((len(self.places), len(self.free)))
        for i, (name, place) in enumerate(self.places.items()):
            block = self.blocks.get(name)
            matrix[i, place] = block.formula.matrix.mean(axis=0) @ block.to_terms if block else 1
        return matrix

    def values(self, x: Array) -> dict[str, Array]:
        """Return the parameters' values in the average trial."""
        return self.parameters.estimates(x @ self.averaging().T)

    def keys(self) -> list[Key]:
        """Name what each coordinate stands for, as (parameter, term)."""
        noise, keys = self.model.noise.spread, []
        for name in self.places:
            shared = "" if noise and name == noise.name else INTERCEPT
            terms = self.blocks[name].formula.names if name in self.blocks else [shared]
            keys += [(name, term) for term in terms]
        return keys + [(name, SPREAD) for name in self.random]

    def estimates(self, x: Array) -> dict[Any, Array]:
        """Return the value of each of the `keys`. The noise's own parameter is not logged."""
        found, values = np.where(self.on_edge(x), 0.0, x), self.values(x)
        for (name, term), i in zip(self.keys(), range(len(self.free)), strict=True):
            if name not in self.blocks:
                found[..., i] = to_predictor(self.free[i], values[name]) if term else values[name]
        for name, block in self.blocks.items():
            found[..., self.places[name]] = x[..., self.places[name]] @ block.to_terms.T
        return dict(zip(self.keys(), np.moveaxis(found, -1, 0), strict=True))

    def jacobian(self, x: Array) -> Array:
        slopes = np.eye(len(self.free))
        for i, (name, term) in enumerate(self.keys()):
            if name not in self.blocks:
                height = self.value(i, x[i]) - self.free[i].lower
                is_log = term and is_logged(self.free[i])
                slopes[i, i] = self.slope(i, x[i]) / (max(height, 1e-300) if is_log else 1)
        for name, block in self.blocks.items():
            slopes[self.places[name], self.places[name]] = block.to_terms
        return slopes

    def cloud(self, pins: Mapping[int, float]) -> Array:
        x = self.starts.copy()
        x[:, list(pins)] = list(pins.values())
        return x

    def alike(self, values: Mapping[str, Array]) -> Array:
        """Return the points at which every trial has these values."""
        x = np.full((len(next(iter(values.values()))), len(self.free)), _USUAL_SPREAD)
        for name, place in self.places.items():
            if block := self.blocks.get(name):
                predictors = np.clip(
                    to_predictor(self.model.parameters[name], values[name]), -40, 40
                )
                x[:, place] = block.nearest(np.outer(predictors, np.ones(len(block.columns))))
            else:
                x[:, place.start] = self.coordinate(place.start, values[name])
        return x

    def as_start(self, x: Array) -> Array:
        """Bring points back from the plateaus of a logarithmic scale, which no climb can leave."""
        x = x.copy()
        for name, block in self.blocks.items():
            parameter = self.model.parameters[name]
            if is_logged(parameter):
                predictors = x[..., self.places[name]] @ block.columns.T
                if parameter.scale != "log":
                    size = self.scales.size(parameter, self.model.fixed)
                    predictors = np.maximum(predictors, np.log(0.3 * parameter.knee * size))
                middle = np.median(predictors, axis=-1, keepdims=True)
                x[..., self.places[name]] = block.nearest(
                    np.clip(predictors, middle - 5, middle + 5)
                )
        x[..., self.spreads] = np.maximum(x[..., self.spreads], 0.1)
        return x
