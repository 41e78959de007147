"""A Wilkinson formula for one parameter, and the matrix that it makes of some trials."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from frexplore._common import Array, listing, unknown
from frexplore.engine.notation import evaluate, names_in, parse, restored
from frexplore.experiments.checks import DataError, Fault, name_rows, refuse
from frexplore.experiments.trials import Trials

INTERCEPT = "Intercept"
# Joins the names, and the values, of columns that are crossed into one.
CROSSED = " × "


@dataclass(frozen=True, eq=False)
class Formula:
    """A formula that has met its trials, and so knows their levels and can read new values.

    Attributes
    ----------
    names
        Those of its coefficients.
    table
        The columns that it uses, in the trials that need them. Groups are categorical.
    matrix
        Its values by (trial, coefficient). A trial that is not ``needed`` has the others' mean.
    spec
        formulaic's record of it.
    """

    text: str
    names: list[str]
    table: pd.DataFrame
    needed: Array
    matrix: Array
    spec: Any

    @classmethod
    def of(cls, text: str, trials: Trials, needed: Array) -> "Formula":
        columns = {"prey": trials.prey, "predators": trials.predators, "time": trials.time}
        columns |= trials.labels
        parsed, rows = parse(text, columns), trials.rows[needed]
        table = pd.DataFrame(
            {
                name: _covariate(name, columns[name][needed], rows)
                for name in _used(parsed, columns)
            },
            index=range(len(rows)),
        )
        built = evaluate(text, parsed, table)
        names = [restored(name) for name in built.model_spec.column_names]
        values = np.asarray(built, dtype=float)
        if not names:
            raise ValueError(f'The formula {text!r} has no terms. For one shared value, write "1".')
        for name, column in zip(names, values.T, strict=True):
            remedy = "A logarithm needs values above 0, and nothing can be divided by 0."
            refuse([Fault(~np.isfinite(column), f"{name} is undefined", remedy)], rows, column)
        _check_distinct(text, names, values, table)
        matrix = np.tile(values.mean(axis=0), (len(trials), 1))
        matrix[needed] = values
        return cls(text, names, table, needed, matrix, built.model_spec)

    @property
    def groups(self) -> list[str]:
        """The columns whose values it takes as the names of groups."""
        wrapped = {
            name for factor in self.spec.factor_contrasts for name in self.columns_of(factor)
        }
        texts = self.table.select_dtypes("category")
        return [name for name in self.table if name in wrapped or name in texts]

    def columns_of(self, factor: Any) -> list[str]:
        """Return the columns behind one of the things that a term multiplies."""
        return names_in(factor, self.table)

    def at(self, covariates: Mapping[str, Any]) -> Array:
        """Return the matrix for other values of its columns, which broadcast together."""
        covariates = dict(covariates)
        for name in self.table:
            if name not in covariates and covariates.keys() >= set(parts := name.split(CROSSED)):
                covariates[name] = np.vectorize(level_name)(*(covariates[part] for part in parts))
        if missing := [name for name in self.table if name not in covariates]:
            example = self.table[missing[0]].tolist()[0]
            raise ValueError(
                f"This fit depends on {listing(missing)}. Say which to use, as in "
                f"{missing[0]}={example!r}."
            )
        given = np.broadcast_arrays(*(np.asarray(covariates[n], dtype=object) for n in self.table))
        shape = given[0].shape if given else ()
        table = pd.DataFrame(
            {name: self._like(name, v.ravel()) for name, v in zip(self.table, given, strict=True)},
            index=range(int(np.prod(shape))),
        )
        built = evaluate(self.text, self.spec, table)
        if not np.isfinite(values := np.asarray(built, dtype=float)).all():
            raise ValueError(f"{self.text} is undefined at {table.iloc[0].to_dict()} or near it.")
        return values.reshape(*shape, -1)

    def _like(self, name: str, values: Array) -> Any:
        """Read new values of a column as its own were read."""
        own = self.table[name]
        is_text = isinstance(own.dtype, pd.CategoricalDtype)
        if is_text or name in self.groups:
            levels = {_spelled(level): level for level in own.unique()}
            for value in values:
                if _spelled(value) not in levels:
                    raise ValueError(unknown(f"value of {name}", _spelled(value), levels))
            return pd.Series([levels[_spelled(value)] for value in values], dtype=own.dtype)
        numbers = pd.to_numeric(pd.Series(values), errors="coerce").astype(float)
        if len(bad := values[~np.isfinite(numbers)]):
            raise ValueError(f"{name} must be a number, not {bad[0]!r}.")
        return numbers


def level_name(*values: object) -> str:
    """Name the group that has these values of some crossed columns."""
    return CROSSED.join(map(_spelled, values))


def _spelled(value: object) -> str:
    """Spell a level so that 20, 20.0 and "20" agree."""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _used(parsed: Any, columns: Mapping[str, Array]) -> list[str]:
    names = (name for term in parsed for one in term.factors for name in names_in(one, columns))
    return list(dict.fromkeys(names))


def is_blank(values: Array) -> Array:
    """Mark the cells of a label that hold nothing."""
    codes, levels = pd.factorize(values)
    # The code of a missing value is -1, which picks the last entry.
    return np.array([*(not str(level).strip() for level in levels), True])[codes]


def _covariate(name: str, values: Array, rows: Array) -> Any:
    """Return numbers as numbers, and anything else as groups in alphabetical order."""
    remedy = "Fill it in, or leave those trials out: a missing value is not a group or a zero."
    refuse([Fault(is_blank(values), f"{name} is missing", remedy)], rows)
    if values.dtype.kind in "iuf":
        return values
    codes, levels = pd.factorize(values)
    numbers = np.array([number_in(level) for level in levels])[codes]
    if not (is_text := np.isnan(numbers)).any():
        return numbers.astype(int) if (numbers % 1 == 0).all() else numbers
    if len(set(numbers[~is_text])) > max(2, len(set(values[is_text]))):
        raise DataError(
            f"{name} holds numbers, except in {name_rows(rows[is_text], values[is_text])}. Enter "
            "numbers there, or leave those trials out.",
            rows[is_text],
        )
    words = [_spelled(level) for level in levels]
    order = sorted(set(words), key=lambda word: (word.casefold(), word))
    return pd.Categorical.from_codes(np.array([order.index(word) for word in words])[codes], order)


def number_in(cell: Any) -> float:
    """Return a cell's number, or NaN. Text is a name, unless it was read from a file."""
    if hasattr(cell, "as_number"):
        return cell.as_number()
    is_number = isinstance(cell, int | float | np.number) and not isinstance(cell, bool)
    return float(cell) if is_number else np.nan


def _check_distinct(text: str, names: list[str], values: Array, table: pd.DataFrame) -> None:
    for name, column in table.items():
        if column.nunique() == 1:
            raise DataError(
                f"{name} is {column.tolist()[0]!r} in every trial, so its effect cannot be told "
                f"apart from the rest. Drop it from {text!r}."
            )
    scaled = values / np.maximum(np.linalg.norm(values, axis=0), 1e-300)
    fresh = np.zeros(len(names))
    fresh[: len(values)] = np.abs(np.diag(np.linalg.qr(scaled, mode="r")))
    for place in np.flatnonzero(fresh < 1e-10)[:1]:
        weights = np.linalg.lstsq(scaled[:, :place], scaled[:, place])[0]
        others = [name for name, weight in zip(names, weights, strict=False) if abs(weight) > 1e-6]
        reason = f"it follows exactly from {listing(others[:8])}" if others else "no trial has it"
        raise DataError(
            f"In {text!r}, the term {names[place]} cannot be told apart from the others: {reason}. "
            "Drop a term, or add trials with the missing combinations."
        )
