"""What the text in a cell means: a number, a missing value, or a word."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import product

import numpy as np
import pandas as pd

from frexplore._common import Array
from frexplore.experiments.checks import DataError, name_rows

# Columns by their names.
Table = Mapping[str, Array]

_MISSING = re.compile(
    r"[-–—.?*_/]*|#?n[/.]?[ad]\.?|<na>|na[nt]|null|\\n|missing|no data|-99+(\.0+)?|"
    # A spreadsheet's errors, in any language.
    r"#\D[^ ]*[!?]|#n[/.]?\w|err:\d+",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?", re.IGNORECASE)
_THOUSANDS = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+(?:[^\d\{mark}]\d+)?")
    for mark in ".,"
}
_LOOKALIKES = {ord("−"): "-"} | {wide: chr(wide - 0xFEE0) for wide in range(0xFF0B, 0xFF1A)}
# Stands for a formula that was saved without its value. Like any spreadsheet error, it is missing.
UNCALCULATED = "#UNCALCULATED!"
CLOCK = re.compile(
    r"(?:(?P<days>\d{1,3}) days?,? )?(?P<first>\d{1,4}):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?"
)
TIME_UNITS = {
    "seconds": r"s|secs?|seconds?",
    "minutes": r"mins?|minutes?",
    "hours": r"h|hrs?|hours?",
    "days": r"d|days?",
}


def tidy(cell: str) -> str:
    # macOS may store an accent apart from its letter, which looks the same but compares unequal.
    return " ".join(unicodedata.normalize("NFC", cell).replace("\u200b", "").split())


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def _bare(cell: str) -> str:
    """Strip what spreadsheets put in and around a number."""
    cell = cell.translate(_LOOKALIKES).removeprefix("'").removeprefix("=").strip('"')
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", cell)


@lru_cache(maxsize=1024)
def is_number(cell: str) -> bool:
    return len(cell) < 40 and bool(_NUMBER.fullmatch(_bare(cell)))


def time_unit(words: Iterable[str]) -> str:
    """Return the unit of time that one of some words names, or ""."""
    pairs = product(map(str.casefold, words), TIME_UNITS.items())
    return next((unit for word, (unit, pattern) in pairs if re.fullmatch(pattern, word)), "")


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that some cell uses in a way that can only be decimal."""
    found = set()
    for cell in map(_bare, filter(is_number, cells)):
        marks = re.findall("[.,]", cell)
        ends_once = marks and marks.count(marks[-1]) == 1
        if ends_once and (len(marks) > 1 or not _THOUSANDS[marks[-1]].fullmatch(cell)):
            found.add(marks[-1])
    return found


def could_be_thousands(cell: str, mark: str) -> bool:
    return bool(_THOUSANDS[mark].fullmatch(_bare(cell)))


def parse(cell: str, decimal: str) -> float:
    """Return a cell's number, or NaN."""
    if is_missing(cell) or not is_number(cell):
        return np.nan
    cell, grouping = _bare(cell), "," if decimal == "." else "."
    if _THOUSANDS[grouping].fullmatch(cell):
        cell = cell.replace(grouping, "")
    try:
        # A lone mark that cannot be grouping thousands is decimal, whichever it is.
        return float(cell.replace(",", "."))
    except ValueError:
        return np.nan


def numbers(cells: Array, decimal: str) -> Array:
    codes, distinct = pd.factorize(cells)
    return np.array([parse(cell, decimal) for cell in distinct], dtype=float)[codes]


def folds_case(name: str, distinct: Array) -> bool:
    """Whether case is a slip. In a genotype, or an individual's name, it may be the whole difference."""
    return len(distinct) <= 48 and "geno" not in name.casefold()


def matching(name: str, column: Array, value: object, decimal: str) -> Array:
    """Mark the cells that hold a value. Numbers compare as numbers, so 36 finds "36.0" and "36 h"."""
    codes, distinct = pd.factorize(column)
    wanted = tidy(str(value))
    found = np.array([cell == wanted for cell in distinct], dtype=bool)
    if folds_case(name, distinct) or not found.any():
        found |= [cell.casefold() == wanted.casefold() for cell in distinct]
    if not wanted:
        found |= [is_missing(cell) for cell in distinct]
    if is_number(wanted):
        number = parse(wanted, decimal if "," in wanted else ".")
        unit = re.compile(rf"(?i) ?(?:{'|'.join(TIME_UNITS.values())})$")
        found |= [parse(unit.sub("", cell), decimal) == number for cell in distinct]
    return np.asarray(found[codes])


def clock_seconds(clock: re.Match[str]) -> float:
    """Return the seconds in a match of CLOCK, whose first part is taken as hours."""
    days, hours, minutes, seconds = (int(part or 0) for part in clock.groups())
    return ((days * 24 + hours) * 60 + minutes) * 60 + seconds


def without_unit(cells: Array, lines: Array) -> tuple[Array, str]:
    """Take a unit of time off cells such as "24 h" or "1:30" (hours). All must have the same one."""
    codes, distinct = pd.factorize(cells)
    distinct = [
        f"{clock_seconds(clock) / 3600:.9f} h" if (clock := CLOCK.fullmatch(cell)) else cell
        for cell in distinct
    ]
    parts = [re.fullmatch(r"([\d.,]+) ?([A-Za-z]+)\.?", cell) for cell in distinct]
    units = np.array([time_unit([part[2]]) if part else "" for part in parts])
    if len(named := set(units.tolist()) - {""}) > 1:
        first = np.unique(units[codes], return_index=True)[1]
        where = name_rows(lines[first], cells[first])
        raise DataError(f"The durations mix units, as in {where}. Use one unit.", lines[first])
    bare = np.where(units == "", distinct, [part[1] if part else "" for part in parts])
    return np.array(bare, dtype=object)[codes], next(iter(named), "")


class Cell(str):
    """A label's text as a file had it, which a formula may take as a number."""

    decimal = "."

    def as_number(self) -> float:
        return parse(str(self), self.decimal)


class CommaCell(Cell):
    decimal = ","
