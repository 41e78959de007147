"""Judging rows: which cannot be used, and which do not add up."""

import re

import numpy as np

from frexplore._common import Array, listing
from frexplore.experiments.checks import Caution, DataError, in_row, name_rows
from frexplore.reading import cells
from frexplore.reading.cells import Table
from frexplore.reading.controls import control_rows as control_rows
from frexplore.reading.names import COUNTS, ROLES, name_lines
from frexplore.reading.questions import warn
from frexplore.reading.sheet import Sheet

_SUMMARY = re.compile(r"(?i)(?:grand |sub)?(?:totals?|sum|mean|average|sd|sem?|median)\b:?")


class Slip(Caution):
    """A likely typing slip, which a refusal mentions too since it may be the cause."""


def unusable(sheet: Sheet, needed: list[str], texts: Table, parsed: Table, others: Table) -> Array:
    """Return why each row cannot be used, or "". A cell that looks like a mistyped number is an error."""
    reasons = _summaries(sheet, needed, parsed, others)
    numeric = np.sum([~np.isnan(parsed[name]) for name in needed], axis=0)
    for name in needed:
        bad = np.flatnonzero(np.isnan(parsed[name]) & (reasons == ""))
        if len(unsaved := bad[texts[name][bad] == cells.UNCALCULATED]):
            lines = sheet.lines[unsaved]
            fault = f"“{name}” holds formulas saved without their values, on {name_lines(lines)}"
            raise DataError(f"{fault}. Open the workbook in a spreadsheet and save it.", lines)
        # Replicates side by side share their line's other cells, so each line is named once.
        suspects = bad[(numeric[bad] > 0) | (len(needed) == 1)]
        written = zip(sheet.lines[suspects], texts[name][suspects], strict=True)
        if typos := {n: c for n, c in written if re.search(r"\d", c) and not cells.is_missing(c)}:
            where = name_rows(np.array(list(typos)), np.array(list(typos.values())))
            remedy = "Correct it, or leave that line out."
            raise DataError(f"“{name}” is not a number in {where}. {remedy}", typos)
        reasons[bad] = [
            f"“{name}” is missing" if cells.is_missing(cell) else f"“{name}” says “{cell[:30]}”"
            for cell in texts[name][bad]
        ]
    return reasons


def _summaries(sheet: Sheet, needed: list[str], parsed: Table, others: Table) -> Array:
    """Give a reason for each row that a word such as "total" marks as no trial."""
    reasons = np.full(len(sheet.lines), "", dtype=object)
    order = list(sheet.columns)
    for name, column in others.items():
        words = sorted(filter(_SUMMARY.fullmatch, set(column)))
        for word in words:
            rows = column == word
            # "Average" may be a size class, and "SE" a site, unless they are rare.
            is_plain = word.casefold().startswith(("mean", "tot", "grand", "sub"))
            if rows.sum() > 1 and not (is_plain and rows.mean() < 0.5):
                continue
            # To the right of the counts, the word may only label a sum in the margin.
            is_right = order.index(name) > max(map(order.index, needed))
            is_aside = name in sheet.margin or re.fullmatch(r"column \d+", name)
            if is_right and (is_aside or (column == "").mean() >= 0.5):
                labels = [c for n, c in others.items() if n != name]
                rows &= _unlike_trials(np.isin(column, words), [parsed[n] for n in needed], labels)
            reasons[rows] = f"it is a summary (“{word}”), and not a trial"
    return reasons


def _unlike_trials(suspects: Array, counts: list[Array], labels: list[Array]) -> Array:
    """Mark rows with a gap or a fraction where the others have none, or with the others' total."""
    unlike = np.zeros(len(suspects), dtype=bool)
    for column in counts:
        usual = column[~suspects & np.isfinite(column)]
        unlike |= np.isnan(column)
        if len(usual) > 2:
            unlike |= (column == usual.sum()) & (column > usual.max())
        if not (usual % 1).any():
            unlike |= column != np.round(column)
    for column in labels:
        if (column[~suspects] != "").all():
            unlike |= column == ""
    return unlike


def complete(values: dict[str, Array], is_control: Array, notes: list[str]) -> None:
    """Fill in the predators and durations that the file leaves unsaid."""
    if "predators" not in values:
        notes.append("No number of predators was given, so each trial was taken to have one.")
    if "time" not in values:
        notes.append("No duration was given, so the unit of time is one trial.")
    for role in "predators", "time":
        values.setdefault(role, np.ones(len(is_control)))
    values["predators"][is_control] = 0
    known = np.unique(values["time"][~np.isnan(values["time"])])
    if len(known) == 1 and (blank := np.isnan(values["time"]) & (values["predators"] == 0)).any():
        values["time"][blank] = known[0]
        notes.append(f"{blank.sum()} controls have no duration, so took the trials' {known[0]:g}.")


def _amount(counts: Array) -> str:
    """Write a row's count, or its two for two kinds of prey."""
    return " + ".join(f"{one:.10g}" for one in np.ravel(counts))


def _lost_points(values: Table, lines: Array) -> dict[int, str]:
    """Point out, by line, the whole numbers that are far too large for a column of decimals."""
    prey, found = values["prey"], dict[int, str]()
    for role in COUNTS:
        column = values.get(role, prey[:0])
        has_decimals = column % 1 > 0
        if column.shape != prey.shape or has_decimals.mean() < 0.5:
            continue
        # What became of the prey is judged by its own row's, and the prey by the other levels.
        usual = np.full(prey.shape, column[has_decimals].max()) if role == "prey" else prey
        is_large = ~has_decimals & (usual > 0) & (column > (3 if role == "prey" else 2) * usual)
        if is_large.sum() > max(1, len(lines) / 15) or (column > 2 * usual).mean() > 0.25:
            continue
        for place in zip(*np.nonzero(is_large), strict=True):
            line, value = int(lines[place[0]]), column[place]
            found[line] = Slip(
                f"Check line {line}: {value:.10g} as the {ROLES[role]} looks like a typing slip, "
                "a number that has lost its decimal point. It can swamp the fit, so correct it or "
                f"leave the line out (in the command, --skip {line})."
            )
    return found


def flags(values: Table, lines: Array, replacement: bool) -> list[str]:
    """Point out rows that do not add up, that may be a total, or in which the prey increased."""
    slips = _lost_points(values, lines)
    prey, eaten, found = values["prey"], values["eaten"], list(slips.values())
    if replacement:
        return found
    has_survivors = "left" in values and values["left"].shape == prey.shape
    left = values["left"] if has_survivors else prey - eaten
    # Means are rounded, so they add up only roughly.
    slack = 0.11 if "replicates" in values else 1e-6
    if (odd := in_row(np.abs(prey - eaten - left) > slack)).any():
        sums = [
            f"{line} ({_amount(e)} eaten and {_amount(s)} left of {_amount(p)})"
            for line, e, s, p in zip(lines[odd], eaten[odd], left[odd], prey[odd], strict=True)
        ]
        warn(
            found,
            f"The counts do not add up on {'line' if len(sums) == 1 else 'lines'} "
            f"{listing(sums)}. The number eaten was used; please check.",
        )
    if len(prey) > 3 and all(np.array_equal(2 * c[-1], c.sum(axis=0)) for c in (prey, eaten)):
        warn(found, f"Check line {lines[-1]}: it equals the sum of the others, and may be a total.")
    if (gained := in_row(eaten < 0) & ~np.isin(lines, list(slips))).any():
        warn(
            found,
            "Prey increased: more were left than offered in "
            f"{name_rows(lines[gained], (prey - eaten)[gained], prey[gained])}. These rows "
            "are kept as they are, since growth or an error of measurement can do that. If "
            "the prey were counted one by one, correct them or leave them out.",
        )
    return found
