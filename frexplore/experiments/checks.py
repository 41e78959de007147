"""Turning bad data into a message with the rows, the values and the remedy."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from frexplore._common import Array, check_choice, listing
from frexplore.responses.formula import PREDATORS_AS

ROWS_SHOWN = 10


class DataError(ValueError):
    """Data that cannot be used as they stand. ``rows`` holds every row at fault, counted from 1."""

    def __init__(self, message: str, rows: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.rows = tuple(int(row) for row in rows)


class Fault(NamedTuple):
    """Which trials break a rule, what is wrong with them, and what to do."""

    broken: Array
    what: str
    remedy: str


def name_rows(rows: Array, *columns: Array) -> str:
    """List rows, each with its values, without letting the list swamp the sentence.

    >>> name_rows(np.array([2, 5]), np.array([12, 7]), np.array([10, 5]))
    'rows 2 (12 of 10) and 5 (7 of 5)'
    """
    named = []
    for row, *values in zip(rows[:ROWS_SHOWN], *columns, strict=False):
        shown = " of ".join(f"{v:.10g}" if isinstance(v, float) else str(v) for v in values)
        named.append(f"{row} ({shown})" if shown else str(row))
    if len(rows) > ROWS_SHOWN:
        named.append(f"{len(rows) - ROWS_SHOWN} more")
    return f"{'row' if len(rows) == 1 else 'rows'} {listing(named)}"


def refuse(faults: Iterable[Fault], rows: Array, *columns: Array) -> None:
    """Raise a DataError for the first fault that any trial has, showing these columns."""
    for broken, what, remedy in faults:
        if broken.any():
            where = name_rows(rows[broken], *(column[broken] for column in columns))
            raise DataError(f"{what} in {where}. {remedy}", rows[broken])


def numbers(name: str, values: ArrayLike, rows: Array | None = None) -> Array:
    """Return one finite number per row as a read-only array. A single value serves every row."""
    given = np.atleast_1d(np.asarray(values))
    if given.ndim != 1:
        raise DataError(f"{name} must be one number per trial, not a table of shape {given.shape}.")
    if rows is None:
        rows = np.arange(1, len(given) + 1)
    if np.ndim(values) and len(given) != len(rows):
        raise DataError(
            f"{name} has {len(given)} values but there are {len(rows)} trials. "
            "Give one value per trial, or a single number for all of them."
        )
    given = np.broadcast_to(given, rows.shape)
    if given.dtype.kind in "iuf":
        column = given.astype(float)
    else:
        column = np.array([_number_or_nan(value) for value in given.tolist()], dtype=float)
    remedy = "Enter the number or leave the trial out: a missing value is not a zero."
    missing = Fault(~np.isfinite(column), f"{name} is missing or not a number", remedy)
    refuse([missing], rows, given)
    column.flags.writeable = False
    return column


def _number_or_nan(value: object) -> float:
    try:
        return float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return np.nan


def conditions(name: str, values: ArrayLike, rows: Array | None = None) -> Array:
    """Return `numbers` that set up a trial: prey and predators from 0, a time above 0."""
    column = numbers(name, values, rows)
    if name == "time":
        fault = Fault(column <= 0, "time is zero or negative", "Give the trial's duration.")
    else:
        fault = Fault(column < 0, f"{name} is negative", "Check for a stray minus sign.")
    refuse([fault], np.arange(1, len(column) + 1) if rows is None else rows, column)
    return column


def check_protocol(replacement: object, predators_as: str) -> None:
    """Check the two facts about an experiment that no column holds."""
    if not isinstance(replacement, bool | np.bool_):
        raise DataError(
            f"replacement must be True or False, not {replacement!r}: "
            "True if eaten prey were replaced during the trial, False if their number ran down."
        )
    check_choice("kind of predator number", predators_as, PREDATORS_AS)
