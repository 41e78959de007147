"""A fit's coefficients as people report them: ratios, changes per unit and scaling exponents."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from frexplore._common import Array, listing
from frexplore.engine.formulas import Formula
from frexplore.engine.regression import is_logged
from frexplore.inference.estimates import Estimates

# A term with so few values over a column's whole range is a staircase, as I(x > 15) is.
_MOST_STEPS = 10


def typical(formula: Formula) -> dict[str, Any]:
    """Return the first level of each of a formula's groups, and the median of its other columns."""
    return {
        name: column.sort_values().tolist()[0] if name in formula.groups else float(column.median())
        for name, column in formula.table.items()
    }


def effects(table: Estimates, spreads: Mapping[str, float], animals: int) -> Iterator[str]:
    """Say how each parameter changes with each column of its formula, and among animals.

    Where columns interact, each combination of groups gets its own sentence, and other numbers
    are held at their medians.
    """
    for name, formula in table.space.formulas.items():
        terms = [
            {column for factor in term.factors for column in formula.columns_of(factor)}
            for term in formula.spec.terms
        ]
        for column in formula.table:
            together = set().union(*(term for term in terms if column in term)) - {column}
            partners = [other for other in formula.table if other in together]
            groups = [other for other in partners if other in formula.groups]
            combinations = formula.table[groups].drop_duplicates().sort_values(groups)
            for levels in combinations.to_dict("records") if groups else [{}]:
                base = typical(formula) | levels
                where = [f"{other} is {_shown(base[other])}" for other in partners]
                ending = f", where {listing(where)}." if where else "."
                yield from (
                    said + ending for said in _Effect(table, name, column, base).sentences()
                )
    for name, spread in spreads.items():
        within = f"{1.96 * spread:.3g}"
        if is_logged(table.space.model.parameters[name]):
            within = f"a factor of {np.exp(1.96 * spread):.3g}"
        yield (
            f"{name} has a spread of {spread:.3g} among {animals} animals, so 95% of them lie "
            f"within {within} of the typical one."
        )


def _shown(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class _Effect:
    """Contrasts in one parameter between values of one column, with the others held at ``base``."""

    table: Estimates
    name: str
    column: str
    base: dict[str, Any]

    def sentences(self) -> list[str]:
        parameter = self.table.space.model.parameters[self.name]
        formula, logged = self.table.space.formulas[self.name], is_logged(parameter)
        subject = f"{self.name} − {parameter.lower:g}" if parameter.lower > 0 else self.name
        own, is_group = formula.table[self.column], self.column in formula.groups
        levels = own.drop_duplicates().sort_values().tolist()
        grid: Any = levels if is_group else np.linspace(own.min(), own.max(), 201)
        matrix = formula.at(self.base | {self.column: grid})
        if is_group:
            return self._between(subject, [_shown(level) for level in levels], matrix, logged)
        if 1 < len(np.unique(matrix, axis=0)) <= _MOST_STEPS:
            matrix = formula.at(self.base | {self.column: levels})
            starts = [0, *np.flatnonzero(np.diff(matrix, axis=0).any(axis=1)) + 1]
            ranges = [
                " to ".join(dict.fromkeys(map(_shown, run[[0, -1]])))
                for run in np.split(np.array(levels, float), starts[1:])
            ]
            return self._between(subject, ranges, matrix[starts], logged)
        rows = self.table.contrasts(self.name, matrix)
        if np.isnan(self.table.wald(rows[::50] - rows[0])).any():
            return [f"How {subject} changes with {self.column} is not determined"]
        return [f"{subject} {self._trend(grid, rows, logged)}"]

    def _between(self, subject: str, levels: list[str], matrix: Array, logged: bool) -> list[str]:
        """Compare each level with the reference, which is the one that uses fewest coefficients."""
        rows = self.table.contrasts(self.name, matrix)
        first = int(np.count_nonzero(matrix, axis=1).argmin())
        return [
            f"{subject} for {self.column} {level} "
            f"{self._against(row - rows[first], logged)} that for {levels[first]}"
            for place, (level, row) in enumerate(zip(levels, rows, strict=True))
            if place != first and (row != rows[first]).any()
        ]

    def _limits(self, contrast: Array, form: str, convert: Any = lambda value: value) -> str:
        with np.errstate(over="ignore"):
            middle, low, high = map(form.format, convert(self.table.wald(contrast)))
        return f"{middle} ({low} to {high})"

    def _against(self, contrast: Array, logged: bool) -> str:
        if np.isnan(self.table.wald(contrast)).any():
            return "cannot be measured against"
        if logged:
            return f"is {self._limits(contrast, '{:.3g}', np.exp)} times"
        return f"differs by {self._limits(contrast, '{:+.3g}')} from"

    def _trend(self, grid: Array, rows: Array, logged: bool) -> str:
        column, change = self.column, rows[-1] - rows[0]
        if _is_straight(grid, rows):
            slope = change / (grid[-1] - grid[0])
            size = self._limits(slope, "{:+.3g}")
            if logged:
                size = self._limits(slope, "{:+.3g}%", lambda value: 100 * np.expm1(value))
            return f"changes by {size} for each unit of {column}"
        if grid[0] > 0 and _is_straight(np.log(grid), rows):
            slope = change / np.log(grid[-1] / grid[0])
            if logged:
                return f"scales as {column} to the power {self._limits(slope, '{:.3g}')}"
            return f"changes by {self._limits(slope * np.log(2), '{:+.3g}')} as {column} doubles"
        heights = self.table.wald(rows)[0]
        for place, word, sign in (heights.argmax(), "highest", 1), (heights.argmin(), "lowest", -1):
            if 0 < place < len(grid) - 1:
                least_drops = self.table.wald(sign * (rows[place] - rows[[0, -1]]))[1]
                doubt = "" if (least_drops > 0).all() else ", but not clearly so"
                return f"follows a curve in {column}, and is {word} near {grid[place]:.3g}{doubt}"
        size = self._limits(change, "{:+.3g}")
        if logged:
            size = f"a factor of {self._limits(change, '{:.3g}', np.exp)}"
        return (
            f"follows a curve in {column}, changing by {size} from {grid[0]:.4g} to {grid[-1]:.4g}"
        )


def _is_straight(along: Array, rows: Array) -> bool:
    line = rows[0] + np.outer((along - along[0]) / (along[-1] - along[0]), rows[-1] - rows[0])
    return bool(
        (np.abs(rows - line) <= 1e-7 * np.ptp(rows, axis=0) + 1e-12 * np.abs(rows[0])).all()
    )
