"""From a sheet's columns to trials, with an account of every choice and every row left out."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from frexplore._common import Array, check_choice, counted
from frexplore.experiments.checks import Caution, DataError, name_rows
from frexplore.experiments.trials import COLUMNS, Trials
from frexplore.reading import cells, doubts, durations, labels, layouts, repeats, rows, sideways
from frexplore.reading.arguments import CONSTANTS, Given, columns_or_numbers
from frexplore.reading.cells import Table
from frexplore.reading.controls import control_rows
from frexplore.reading.names import COUNTS, Roles, name_lines, quoted, took
from frexplore.reading.questions import MOST_SHOWN, Alternative, Ambiguity
from frexplore.reading.roles import assign
from frexplore.reading.sheet import Sheet

_EMPTY = "the row is empty"
_SKIPPED = "you asked"
_EARLIER = "the arena was read again later"
_FIRST_ROWS = 4


@dataclass(frozen=True)
class Reading:
    """Trials, the columns of each role, the rows ``dropped`` (line and reason), and any unit of time."""

    trials: Trials
    roles: Roles
    dropped: pd.DataFrame
    time_unit: str


def interpret(
    sheet: Sheet,
    *,
    replacement: bool,
    controls: Any = None,
    predators_as: str = "count",
    decimal: str | None = None,
    readings: str | None = None,
    **given: Any,
) -> Reading:
    """Do the work of `read_trials` on a sheet, and keep the account of it as data."""
    settings = given | {"controls": controls, "decimal": decimal, "readings": readings}
    settings |= {"replacement": replacement, "predators_as": predators_as}
    try:
        return _attempt(sheet, settings)
    except Ambiguity as doubt:
        tried = [_tried(sheet, settings, one) for one in doubt.alternatives[:MOST_SHOWN]]
        raise Ambiguity.among(doubt.doubt, tried + doubt.alternatives[MOST_SHOWN:]) from None


def _tried(sheet: Sheet, settings: Given, alternative: Alternative) -> Alternative:
    """Describe a reading by making it, with the first answer to any question that would follow."""
    settings = {**settings, **alternative.options}
    try:
        trials = _attempt(sheet, settings).trials
    except DataError as error:
        further = error.alternatives[0].options if isinstance(error, Ambiguity) else {}
        if any(settings.get(option) is None for option in further):
            return _tried(sheet, {**settings, **further}, alternative)
        when = f" {error.advice.when}, say so." if error.advice else ""
        return alternative._replace(account=[f"This would be refused. {error.plain}{when}"])
    by = layouts.REPLICATE if layouts.REPLICATE in trials.groups else ""
    return Alternative(alternative.options, [trials.notes[0], *_figures(trials)], by)


def _figures(trials: Trials) -> list[str]:
    """Give the first rows and the totals, by which a person knows their own data."""
    first = name_rows(trials.rows[:_FIRST_ROWS], trials.eaten, trials.prey)
    totals = f"{trials.eaten.sum():.8g} eaten of {trials.prey.sum():.8g} offered"
    totals += f", in {counted(len(trials), 'trial')}"
    if controls := int((trials.predators == 0).sum()):
        totals += f" ({controls} without predators)"
    if (trials.time != 1).any():
        ends = dict.fromkeys(f"{end:g}" for end in (trials.time.min(), trials.time.max()))
        totals += f" of duration {' to '.join(ends)}"
    return [f"Eaten in {first}.", f"In all, {totals}."]


def _attempt(sheet: Sheet, settings: Given) -> Reading:
    """Settle the columns and read them. Whatever then goes wrong says which they were."""
    given, notes = columns_or_numbers(sheet, settings), list(sheet.notes)
    if not any(map(given.get, COUNTS)):
        sideways.check(sheet)
    sheet, plain = layouts.rearrange(sheet, given, notes)
    roles = assign(sheet, plain, notes, settings["replacement"])
    notes.insert(0, took(roles, given["prey"]))
    try:
        return _read(sheet, roles, {**settings, **given}, notes)
    except Ambiguity:
        raise
    except DataError as error:
        slips = [note for note in notes if isinstance(note, rows.Slip)]
        told = " ".join([error.plain, *slips, notes[0]])
        raise DataError(told, error.rows, error.advice) from None


def _read(sheet: Sheet, roles: Roles, given: Given, notes: list[str]) -> Reading:
    replacement, controls, readings = given["replacement"], given["controls"], given["readings"]
    if "eaten" not in roles and replacement:
        raise DataError(
            f"{quoted(roles['left'])} counts survivors, which cannot give the number eaten if "
            "prey were replaced. Add a column of prey eaten, or check that they were."
        )
    texts = {name: sheet.columns[name] for columns in roles.values() for name in columns}
    others = {name: column for name, column in sheet.columns.items() if name not in texts}
    unit = ""
    for name in roles.get("time", []):
        texts[name], unit = durations.read(sheet, name, notes)
    mark = _decimal_mark(sheet, texts, given["decimal"])
    parsed = {name: cells.numbers(column, mark) for name, column in texts.items()}
    values, needed = _values(roles, parsed, given, notes)

    reasons = rows.unusable(sheet, needed, texts, parsed, others)
    is_control = control_rows(sheet, values, reasons == "", roles, others, controls, notes)
    rows.complete(values, is_control, notes)
    for role in roles.keys() & {"predators", "time", "replicates"}:
        column = {roles[role][0]: np.where(reasons == "", values[role], 0)}
        reasons += rows.unusable(sheet, roles[role], texts, column, {})
    usable = np.flatnonzero(reasons == "")
    if not len(usable):
        fault = f"No row can be used; on line {sheet.lines[0]}, for one, {reasons[0]}"
        raise DataError(f"{fault}. Fill in the counts, or name other columns.", sheet.lines)
    values, others = _take(values, usable), _take(others, usable)
    if (earlier := repeats.earlier_readings(values, others, readings, notes)).any():
        reasons[usable[earlier]] = _EARLIER
        values, others = _take(values, ~earlier), _take(others, ~earlier)
    doubts.check(sheet, roles, values, given)
    dropped = _dropped(sheet, reasons, notes)
    lines = sheet.lines[reasons == ""]
    notes += rows.flags(values, lines, replacement) + labels.discards(others, lines)
    tags = {name: labels.tidy_label(name, column, notes, mark) for name, column in others.items()}
    tags = {f"{name} (label)" if name in COLUMNS else name: tags[name] for name in tags}
    in_table = {name: column for name, column in tags.items() if name not in sheet.margin}
    groups = labels.possible_groups(in_table, values, notes)
    trials = Trials(
        **_measurements(values),
        replacement=replacement,
        predators_as=given["predators_as"],
        labels=tags,
        groups=groups,
        notes=notes,
        rows=lines,
    )
    return Reading(trials, roles, dropped, unit)


def _take(columns: Table, chosen: Array) -> dict[str, Array]:
    return {name: column[chosen] for name, column in columns.items()}


def _values(
    roles: Roles, parsed: dict[str, Array], given: Given, notes: list[str]
) -> tuple[dict[str, Array], list[str]]:
    """Return each role's numbers, and the columns that a row cannot do without."""
    tables = {role: np.column_stack([parsed[name] for name in roles[role]]) for role in roles}
    values = {role: table if roles[role][1:] else table[:, 0] for role, table in tables.items()}
    outcome = "eaten" if "eaten" in roles else "left"
    needed = [*roles.get("prey", []), *roles[outcome]]
    for role in CONSTANTS:
        if role not in roles and given.get(role) is not None and given[role] is not False:
            values[role] = np.full(len(values[outcome]), given[role], dtype=float)
    if "prey" not in values:
        values["prey"] = values["eaten"] + values["left"]
        needed += roles["left"]
    if values["prey"].ndim == 2:
        # With one kind alone on offer, people leave the other's count blank.
        absent = (values["prey"] == 0) & np.isnan(values[outcome])
        values[outcome][absent] = 0
        parsed |= dict(zip(roles[outcome], values[outcome].T, strict=True))
        if absent.any():
            notes.append("Where none of a kind was offered, a blank count was read as 0.")
    values.setdefault("eaten", values["prey"] - values[outcome])
    return values, needed


def _dropped(sheet: Sheet, reasons: Array, notes: list[str]) -> pd.DataFrame:
    """Tabulate the lines left out, and add a note for each reason."""
    out = reasons != ""
    entries = list(zip(sheet.lines[out].tolist(), reasons[out], strict=True))
    entries += [(line, _EMPTY) for line in sheet.empty_lines]
    entries += [(line, _SKIPPED) for line in sheet.skipped_lines]
    dropped = pd.DataFrame(sorted(entries), columns=["line", "reason"])
    for why, part in dropped.groupby("reason", sort=False):
        note = f"Left out, because {why}: {name_lines(part.line, most=len(part))}."
        notes.append(note if why in (_EMPTY, _SKIPPED, _EARLIER) else Caution(note))
    return dropped


def _decimal_mark(sheet: Sheet, texts: Table, decimal: str | None) -> str:
    if decimal is not None:
        check_choice("decimal mark", decimal, ".,")
        return decimal
    if len(sheet.decimal_marks) == 1:
        return sheet.likely_decimal
    for (name, column), mark in product(texts.items(), ",."):
        for cell in (cell for cell in pd.unique(column) if mark in cell):
            if cells.could_be_thousands(cell, mark) and not cells.decimal_marks([cell]):
                doubt = (
                    f"“{cell}” in “{name}” on line {sheet.lines[column == cell][0]} could be "
                    f"{cell.replace(mark, '')} or a number with decimals, depending on the decimal mark"
                )
                raise Ambiguity("decimal", doubt, [".", ","])
    return "."


def _measurements(values: dict[str, Array]) -> dict[str, Any]:
    if "replicates" in values and "eaten_se" not in values:
        spread = values.get("eaten_sd", np.full(values["eaten"].shape, np.nan))
        values["eaten_se"] = (spread.T / np.sqrt(np.maximum(values["replicates"], 1))).T
    return {role: values[role] for role in COLUMNS if role in values}
