"""Leaving rows out, by line or by what they hold, before any of them is checked."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from frexplore._common import Array, listing, unknown
from frexplore.experiments.checks import DataError
from frexplore.reading import cells, names
from frexplore.reading.questions import warn
from frexplore.reading.sheet import Sheet

Conditions: TypeAlias = Mapping[str, Any] | None
Lines: TypeAlias = int | str | Iterable[int | str] | None


def parse_conditions(texts: Iterable[str]) -> dict[str, dict[str, list[str]]]:
    """Turn typed conditions into the options ``where`` and ``where_not``.

    >>> parse_conditions(["site=A", "site = B", "hours!=12"])
    {'where': {'site': ['A', 'B']}, 'where_not': {'hours': ['12']}}
    """
    options: dict[str, dict[str, list[str]]] = {}
    for text in texts:
        if not (match := re.fullmatch(r"([^=]*[^=!<>])(!=|==?)(.*)", text.strip())):
            raise DataError(f"“{text[:80]}” needs the form COLUMN=VALUE or COLUMN!=VALUE.")
        conditions = options.setdefault("where_not" if match[2] == "!=" else "where", {})
        conditions.setdefault(match[1].strip(), []).append(match[3].strip())
    return options


def select(
    sheets: Mapping[str, Sheet], skip: Lines, where: Conditions, where_not: Conditions
) -> dict[str, Sheet]:
    """Return each file's chosen rows. A condition need only be met in one of the files."""
    for option, conditions in ("where", where), ("where_not", where_not):
        if not isinstance(conditions, Mapping | None):
            raise TypeError(
                f"{option} takes a dictionary from columns to values, such as "
                f'{{"Site": ["A", "B"]}}, not {type(conditions).__name__}.'
            )
    skipped = _skipped(sheets, skip)
    keep = {file: ~rows for file, rows in skipped.items()}
    said, notes = [], list[str]()
    for conditions, is_wanted in (where, True), (where_not, False):
        for name, wanted in (conditions or {}).items():
            values = list(wanted) if pd.api.types.is_list_like(wanted) else [wanted]
            for file, rows in _meeting(sheets, name, values, is_wanted, notes).items():
                keep[file] &= rows == is_wanted
            said.append(f"“{name}” {'is' if is_wanted else 'is not'} {listing(values, 'or')}")
    if not any(rows.any() for rows in keep.values()):
        raise DataError("No row meets all the conditions. Drop one, or leave out fewer lines.")
    chosen = {}
    for file, sheet in sheets.items():
        used = f"Used the {keep[file].sum()} of {len(sheet.lines)} rows in which {listing(said)}."
        told = (*sheet.notes, *notes, used) if said else sheet.notes
        lines = tuple(sheet.lines[skipped[file]].tolist())
        chosen[file] = replace(sheet.take(keep[file]), notes=told, skipped_lines=lines)
    return chosen


def _meeting(
    sheets: Mapping[str, Sheet], name: str, values: list[Any], must_occur: bool, notes: list[str]
) -> dict[str, Array]:
    headers = {file: _header(sheet, name) for file, sheet in sheets.items()}
    if not any(headers.values()):
        raise DataError(unknown("column", name, [c for s in sheets.values() for c in s.columns]))
    columns = {
        file: sheet.columns.get(headers[file], np.full(len(sheet.lines), "", dtype=object))
        for file, sheet in sheets.items()
    }
    met = {file: np.zeros(len(column), dtype=bool) for file, column in columns.items()}
    for value in values:
        found = {
            file: cells.matching(name, column, value, sheets[file].likely_decimal)
            for file, column in columns.items()
        }
        if not any(rows.any() for rows in found.values()):
            cells_held = pd.unique(np.concatenate(list(columns.values())))[:20]
            present = listing(cell[:40] or "blank" for cell in cells_held)
            absence = f"No trial has {name} = {value!r}. Its values are {present}."
            if must_occur:
                raise DataError(absence)
            warn(notes, absence)
        met = {file: met[file] | found[file] for file in met}
    return met


def _header(sheet: Sheet, name: str) -> str:
    """Return the column of this name, or else the only one named like this role, or ""."""
    if sheet.has(name):
        return sheet.find(name)
    alike = [column for column in sheet.columns if names.role_of(column)[0] == name]
    return alike[0] if len(alike) == 1 else ""


def _skipped(sheets: Mapping[str, Sheet], skip: Lines) -> dict[str, Array]:
    marked = {file: np.zeros(len(sheet.lines), dtype=bool) for file, sheet in sheets.items()}
    entries = skip if isinstance(skip, Iterable) and not isinstance(skip, str) else [skip]
    text = ",".join(str(entry) for entry in entries if entry is not None)
    file = next(iter(sheets)) if len(sheets) == 1 else None
    for item in filter(None, map(str.strip, re.split(r"[,;]|(?<=\d) +(?=\d)", text))):
        if not (match := re.fullmatch(r"(?:(.+):)? *(\d{1,9})(?: ?[-–] ?(\d{1,9}))?", item)):
            raise DataError(f"“{item[:40]}” is not a line. Give numbers, such as 5, 9 or 12-14.")
        if match[1]:
            file = match[1].strip()
        if file is None:
            raise DataError(f"Say which file's line is meant, as in {next(iter(sheets))}:{item}.")
        if file not in sheets:
            raise DataError(unknown("file", file, sheets))
        lines = sheets[file].lines
        rows = (lines >= int(match[2])) & (lines <= int(match[3] or match[2]))
        if not rows.any():
            asked = f"{match[2]}-{match[3]}" if match[3] else match[2]
            where = f" of {file}" if len(sheets) > 1 else ""
            raise DataError(
                f"There is no trial to leave out on line {asked}{where}. The rows are on lines "
                f"{lines[0]} to {lines[-1]}, counted from the top of the file."
            )
        marked[file] |= rows
    return marked
