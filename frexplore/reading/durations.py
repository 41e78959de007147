"""Durations written with a unit, or like a clock."""

import re

import numpy as np

from frexplore._common import Array
from frexplore.reading import cells
from frexplore.reading.sheet import Sheet

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}


def header_unit(name: str) -> str:
    """Return the unit of time that a header names, or ""."""
    if re.search(r"(?i)(?<![:\w])mm?:ss", name):
        return "minutes"
    return cells.time_unit(re.findall("[A-Za-z]+", name))


def read(sheet: Sheet, name: str, notes: list[str]) -> tuple[Array, str]:
    """Return a column of durations as bare numbers, and their unit if it is known."""
    column, lines = sheet.columns[name], sheet.lines
    unit = header_unit(name) or header_unit(sheet.units.get(name, ""))
    clocks = {cell: match for cell in set(column) if (match := cells.CLOCK.fullmatch(cell))}
    if not clocks:
        bare, written = cells.without_unit(column, lines)
        return bare, written or unit
    amounts = {}
    if unit in ("minutes", "seconds"):
        # A spreadsheet stores a typed 10:30 as 10:30:00, whatever the header says.
        is_shifted = sheet.typed and all(one["third"] in (None, "00") for one in clocks.values())
        is_shifted &= not any(int(one["first"]) == 0 for one in clocks.values())
        for cell, match in clocks.items():
            seconds = cells.clock_seconds(match) / (60 if is_shifted or not match["third"] else 1)
            amounts[cell] = f"{seconds / SECONDS[unit]:.9f} {unit}"
    rewritten = np.array([amounts.get(cell, cell) for cell in column], dtype=object)
    bare, unit = cells.without_unit(rewritten, lines)
    first = next(place for place, cell in enumerate(column) if cell in clocks)
    notes.append(f"In “{name}”, read {column[first]} as {float(bare[first]):g} {unit}, and so on.")
    return bare, unit
