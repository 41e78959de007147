"""Checking what a caller gave for each role: a column, several, one number or False."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from frexplore.experiments.checks import DataError
from frexplore.reading import cells
from frexplore.reading.names import ROLES
from frexplore.reading.sheet import Sheet

# What the caller said, by the name of the role or option.
Given = Mapping[str, Any]
# The roles that one number can fill for all the rows.
CONSTANTS = ("prey", "predators", "time", "replicates")


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def columns_or_numbers(sheet: Sheet, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return each role's list of headers, or its one number for all rows, or False or None."""
    options = {role: _column_or_number(sheet, role, given.get(role)) for role in ROLES}
    if is_number(prey := options["prey"]) and not 0 < prey < np.inf:
        raise DataError(f"The prey offered cannot be {prey:g}. Give a number above 0, or a column.")
    return options


def _column_or_number(sheet: Sheet, role: str, value: Any) -> Any:
    if value is None or value is False:
        return value
    if is_number(value):
        return value if role in CONSTANTS else [sheet.find(str(value))]
    if isinstance(value, np.ndarray | pd.Series | pd.Index):
        if all(isinstance(one, str) for one in value):
            value = list(value)
        elif role in CONSTANTS and role != "prey" and len(value) == len(sheet.lines):
            return value
    if not isinstance(value, str | list | tuple):
        wanted = "the name of a column, or one number" if role in CONSTANTS else "a column's name"
        raise TypeError(
            f"{role} takes {wanted}, not {type(value).__name__}. Put the {ROLES[role]} "
            "in the table, or build Trials from arrays."
        )
    named = [value] if isinstance(value, str) else value
    is_one_text = len(named) == 1 and isinstance(named[0], str)
    if role in CONSTANTS and is_one_text and not sheet.has(named[0]) and cells.is_number(named[0]):
        return cells.parse(named[0], ".")
    return [sheet.find(name) for name in named] or None
