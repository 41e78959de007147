"""Recognising a table with the prey densities along its top, which must be rearranged."""

import re

import numpy as np

from frexplore._common import Array
from frexplore.experiments.checks import DataError
from frexplore.reading import cells, counts, layouts, names
from frexplore.reading.sheet import Sheet

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")


def check(sheet: Sheet) -> None:
    """Refuse a sheet that has a column for each density, and none of the prey offered."""
    headings = _in_header(sheet) if sheet.has_header else _in_first_row(sheet)
    if headings:
        raise DataError(
            f"The prey densities seem to run along the top, as in {names.quoted(headings[:4])}. Give "
            "each trial a row of its own, with one column of prey offered and one of prey eaten. Or "
            "transpose the table, so that a column “density” has the replicates beside it as “rep1”, "
            "“rep2” and so on. If these are not densities, name the prey offered."
        )


def _in_header(sheet: Sheet) -> list[str]:
    """Find names that differ only by a density, such as N5, N10 and N20."""
    by_stem: dict[str, list[str]] = {}
    table = {name: counts.sample(sheet, name) for name in sheet.numeric_columns()}
    for name in filter(_NUMBER.search, table):
        by_stem.setdefault(names.words(_NUMBER.sub(" ", name)), []).append(name)
    for members in by_stem.values():
        if len(members) >= 3 and layouts.name_levels(members):
            largest = np.fmax.reduce([table[name] for name in members])
            if not any(_may_count_prey(n, table[n], largest) for n in table.keys() - members):
                return members
    return []


def _may_count_prey(name: str, values: Array, eaten: Array) -> bool:
    """Whether a column gives the table another reading, in which its headings are no densities."""
    is_other = names.is_bookkeeping(name) or names.is_measurement(name) or counts.is_serial(values)
    is_named = names.role_of(name)[0] in names.COUNTS
    return is_named or (not is_other and counts.bounds(values, eaten))


def _in_first_row(sheet: Sheet) -> list[str]:
    """Find densities that were taken for a trial, since a header is expected to be words."""
    columns = [column for name, column in sheet.columns.items() if name not in sheet.margin]
    start = next((place for place, one in enumerate(columns) if cells.is_number(one[0])), 0)
    labels, trials = columns[:start], [one for one in columns[start:] if one[0]]
    if len(trials) < 2 or len(sheet.lines) < 2:
        return []
    # The axes are the table's columns, and its rows.
    table = np.array([cells.numbers(one[:300], sheet.likely_decimal) for one in trials])
    levels, below = table[:, 0], table[:, 1:]
    is_ordered = (np.diff(levels) >= 0).all() or (np.diff(levels) <= 0).all()
    is_bound = len(set(levels)) >= 3 and (below > levels[:, None]).mean() <= 0.05
    # The first row may itself be called the prey offered, or have a label above numbered trials.
    calls_prey = any(_names_prey(one[0]) and not _names_prey(one[1]) for one in labels)
    has_label = any(not cells.is_missing(one[0]) and cells.is_number(one[1]) for one in labels)
    is_sideways = calls_prey or (is_ordered and (is_bound or has_label))
    return [one[0] for one in trials] if is_sideways else []


def _names_prey(cell: str) -> bool:
    return len(cell.split()) <= 4 and names.role_of(cell)[0] == "prey"
