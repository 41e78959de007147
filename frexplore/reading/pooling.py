"""Several files as one set of trials. Each is read by itself, since each has its own habits."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from frexplore.experiments.checks import DataError
from frexplore.experiments.trials import Trials
from frexplore.reading import cells, durations, labels, limits, selection
from frexplore.reading.controls import marked_by
from frexplore.reading.interpretation import Reading, interpret
from frexplore.reading.names import ROLES, Roles, quoted
from frexplore.reading.questions import warn
from frexplore.reading.selection import Conditions, Lines
from frexplore.reading.sheet import Sheet, naming

FILE = "file"


def pool(
    sheets: Mapping[str, Sheet],
    *,
    skip: Lines = None,
    where: Conditions = None,
    where_not: Conditions = None,
    **options: Any,
) -> Reading:
    """Interpret the chosen rows of one file, or of several with each file's name as a label."""
    if len(sheets) == 1:
        (sheet,) = selection.select(sheets, skip, where, where_not).values()
        return interpret(sheet, **_applicable(options, sheet, list(sheets.values())))
    limits.check_size(sum(len(sheet.lines) for sheet in sheets.values()), limits.MOST_ROWS, "rows")
    labelled = {file: _labelled(sheet, file) for file, sheet in sheets.items()}
    chosen = selection.select(labelled, skip, where, where_not)
    used = {file: sheet for file, sheet in chosen.items() if len(sheet.lines)}
    readings = {}
    for file, sheet in used.items():
        own = _applicable(options, sheet, list(labelled.values()))
        if not isinstance(own.get("controls"), Mapping):
            # A file's name may be chosen to mark controls, but is not searched for such words.
            sheet = replace(sheet, columns={n: c for n, c in sheet.columns.items() if n != FILE})
        with naming(file):
            readings[file] = interpret(sheet, **own)
    notes = [f"Pooled {quoted(used)}, with the label “{FILE}” to tell them apart."]
    if unused := [file for file in chosen if file not in used]:
        notes.append(f"No row of {quoted(unused, 'or')} was chosen.")
    return _joined(readings, notes)


def _labelled(sheet: Sheet, file: str) -> Sheet:
    columns = {f"{n} (label)" if n.casefold() == FILE else n: c for n, c in sheet.columns.items()}
    return replace(sheet, columns=columns | {FILE: np.full(len(sheet.lines), file, dtype=object)})


def _applicable(options: Mapping[str, Any], sheet: Sheet, sheets: list[Sheet]) -> dict[str, Any]:
    """Drop the options that are about other files' columns, or about rows that were left out."""
    kept = dict(options)
    for role in ROLES:
        if isinstance(value := options.get(role), str | list | tuple):
            having = [all(map(one.has, np.ravel(value))) for one in (sheet, *sheets)]
            if any(having) and not having[0]:
                del kept[role]
    if isinstance(controls := options.get("controls"), Mapping):
        marks = [
            {n: v for n, v in controls.items() if one.has(n) and marked_by(one, n, v).any()}
            for one in (sheet, *sheets)
        ]
        if any(marks):
            kept["controls"] = marks[0] or None
    return kept


def _check_alike(readings: Mapping[str, Reading]) -> None:
    trials = {file: one.trials for file, one in readings.items()}
    apart, add = "Analyse them apart.", "Add that column, or give one duration for all."
    for what, remedy, having in [
        ("means", apart, [file for file in trials if trials[file].are_means]),
        ("two kinds of prey", apart, [file for file in trials if trials[file].prey_types > 1]),
        ("durations", add, [file for file in readings if "time" in readings[file].roles]),
    ]:
        if having and (lacking := [file for file in readings if file not in having]):
            raise DataError(
                f"There are {what} in {quoted(having)}, but not in {quoted(lacking)}. {remedy}"
            )


def _joined(readings: Mapping[str, Reading], notes: list[str]) -> Reading:
    _check_alike(readings)
    # The columns that were taken come first.
    firsts = tuple(one.trials.notes[0] for one in readings.values())
    notes = sorted(notes + _notes(readings), key=lambda note: not note.endswith(firsts))
    unit = next((one.time_unit for one in readings.values() if one.time_unit), "")
    parts: list[dict[str, Any]] = []
    roles: Roles = {}
    for file, one in readings.items():
        part = one.trials.measurements()
        if one.time_unit and one.time_unit != unit:
            part["time"] = part["time"] * durations.SECONDS[one.time_unit] / durations.SECONDS[unit]
            notes.append(f"{file}: Its durations were converted from {one.time_unit} to {unit}.")
        elif one.time_unit != unit:
            warn(notes, f"{file}: Its durations have no unit, and were taken as {unit}.")
        for other, earlier in zip(readings, parts, strict=False):
            if all(np.array_equal(part[role], earlier[role]) for role in ("prey", "eaten")):
                warn(notes, f"{file}: Its counts are those of {other}. Is it a copy?")
        parts.append(part)
        for role, columns in one.roles.items():
            roles[role] = list(dict.fromkeys([*roles.get(role, []), *columns]))
    values: Any = {role: np.concatenate([part[role] for part in parts]) for role in parts[0]}
    everything = [one.trials for one in readings.values()]
    files = [cells.Cell(file) for file, one in readings.items() for _ in one.trials.rows]
    tags = _labels(everything, notes) | {FILE: np.array(files, dtype=object)}
    groups = labels.possible_groups(tags, values, notes)
    trials = Trials(
        **values,
        replacement=everything[0].replacement,
        predators_as=everything[0].predators_as,
        labels=tags,
        groups=groups,
        notes=notes,
        rows=np.concatenate([one.rows for one in everything]),
    )
    dropped = pd.concat([one.dropped.assign(file=file) for file, one in readings.items()])
    return Reading(trials, roles, dropped.reset_index(drop=True), unit)


def _notes(readings: Mapping[str, Reading]) -> list[str]:
    """Give each note once, with the files that it is about unless that is all of them."""
    files: dict[str, list[str]] = {}
    for file, one in readings.items():
        for note in one.trials.notes:
            if not note.startswith(labels.GROUPS_NOTE):
                files.setdefault(note, []).append(file)
    return [
        note if len(about) == len(readings) else type(note)(f"{', '.join(about)}: {note}")
        for note, about in files.items()
    ]


def _labels(everything: list[Trials], notes: list[str]) -> dict[str, Any]:
    spelling: dict[str, str] = {}
    columns: dict[str, Any] = {}
    size, start = sum(map(len, everything)), 0
    for trials in everything:
        for name, column in trials.labels.items():
            title = spelling.setdefault(name.casefold(), name)
            joined = columns.setdefault(title, np.full(size, "", dtype=object))
            joined[start : start + len(trials)] = [_with_point(cell) for cell in column]
        start += len(trials)
    return {name: labels.tidy_label(name, column, notes) for name, column in columns.items()}


def _with_point(cell: cells.Cell) -> str:
    """Write a number the same way whatever its file's decimal mark, so that 2,5 groups with 2.5."""
    if {",", "."} & set(cell) and cell.decimal == "," and not np.isnan(cell.as_number()):
        return f"{cell.as_number():.15g}"
    return str(cell)
