"""Finding the header among a file's first rows, and making sure that one table lies under it."""

import re
from itertools import chain, dropwhile, groupby, islice, takewhile
from operator import not_

import numpy as np

from frexplore._common import Array
from frexplore.experiments.checks import DataError, name_rows
from frexplore.reading import cells, limits, names
from frexplore.reading.text import Row

_UNIT = re.compile(r"(?i)[(\[/%]|^\W*\w{1,3}\W*$|\b(?:per|ind|count|number|hour|day|min)")


def find(rows: list[Row]) -> tuple[int, bool]:
    """Return where the table starts, and whether it starts with a header."""
    # The axes are the rows, and the columns.
    numbers = np.zeros((len(rows), max(len(row) for _, row in rows)), dtype=bool)
    for place, (_, row) in enumerate(rows):
        numbers[place, : len(row)] = _numeric(row)
    top = enumerate(rows[: limits.HEADER_WITHIN])
    merits = [_merit(row, numbers[place + 1 :]) for place, (_, row) in top]
    if any(merits):
        return merits.index(max(merits)), True
    if width := next((len(row) for _, row in rows if sum(_numeric(row)) > 1), 0):
        # The first trial may lack a count, and must then be listed like any other that does.
        starts = (p for p, (_, row) in enumerate(rows) if len(row) >= width and any(_numeric(row)))
        return next(starts), False
    raise DataError(
        f"No header was found; line {rows[0][0]} begins “{rows[0][1][0][:40]}”. Put a name "
        "above each column, such as prey and eaten, with commas, semicolons or tabs between them."
    )


def _numeric(row: list[str]) -> list[bool]:
    return [cells.is_number(cell.strip()) for cell in row]


def _merit(row: list[str], numbers_below: Array) -> tuple[int, ...]:
    """Say how like a header a row is, or give () if it is none. It has words above the numbers."""
    row = [cells.tidy(cell) for cell in row]
    is_numeric = 2 * numbers_below.sum(axis=0) >= max(len(numbers_below), 1)
    heads = [cell for cell, numeric in zip(row, is_numeric, strict=False) if cell and numeric]
    words = [cell for cell in heads if not cells.is_number(cell) and not cells.is_missing(cell)]
    # What follows a gap may be a note in the margin, which says nothing about the row.
    block = list(takewhile(bool, dropwhile(not_, row)))
    judged = block if len(block) > 1 else list(filter(None, row))
    numbers = list(filter(cells.is_number, judged))
    numbers_replicates = len(numbers) > 1 and numbers == [str(n + 1) for n in range(len(numbers))]
    is_title = len(judged) < (1 if len(is_numeric) == 1 and words else 2)
    if is_title or (heads and not words):
        return ()
    needed = 1 if numbers_replicates or 2 * len(numbers) < len(judged) else 2
    if numbers and len(set(words) & set(judged)) < needed:
        return ()
    # Among names, "Na" is one more. Known names only break a tie, as with a row of units.
    named = words if numbers and not numbers_replicates else heads
    roles = {names.role_of(cell)[0] for cell in judged if len(cell.split()) < 4} & set(names.COUNTS)
    # A title is wordy. A header is terse and stands right above the numbers, or names both counts.
    is_terse = all(len(cell.split()) <= 2 and not _UNIT.search(cell) for cell in judged)
    is_last = is_terse and bool(numbers_below[:1].any())
    return len(named), len(roles) > 1, is_last, len(roles), len(set(row) - {""})


def joined(titles: list[str], body: list[Row], notes: list[str]) -> tuple[list[str], list[Row]]:
    """Put tables that stand side by side, under the same names, one below the other."""
    runs = groupby(range(len(titles)), key=lambda place: bool(titles[place].strip()))
    spans = [list(places) for is_titled, places in runs if is_titled]
    heads = {tuple(cells.tidy(titles[place]).casefold() for place in span) for span in spans}
    if len(spans) < 2 or len(spans[0]) < 2 or len(heads) > 1:
        return titles, body
    tables = [
        [(line, [str(n), *own]) for line, row in body if any(own := row[span[0] : span[-1] + 1])]
        for n, span in enumerate(spans, 1)
    ]
    if 2 * min(map(len, tables)) <= len(tables[0]):
        return titles, body  # A short one may only sum up the first, and is asked about.
    notes.append(f"Read {len(tables)} tables side by side as one, with the label “table”.")
    return ["table", *(titles[place] for place in spans[0])], list(chain(*tables))


def check_one_table(above: list[Row], header: list[str], body: list[Row]) -> None:
    """Refuse tables that are stacked under different headers."""
    numeric = [line for line, row in above if sum(map(cells.is_number, row)) > max(1, len(row) / 2)]
    # This quick test spares the rows with numbers the slow one.
    wordy = (one for one in body if not re.search(r"(?<![^\t])[-\d.]", "\t".join(one[1])))
    others = []
    for line, row in islice(wordy, 1000):
        roles = {names.role_of(cell)[0] for cell in row[: len(header) or None]}
        if row != header and "prey" in roles and roles & {"eaten", "left"}:
            others.append(line)
    if lines := (numeric[:1] if len(numeric) > 1 else []) + others:
        raise DataError(
            f"There seems to be a second table, on line {lines[0]}. Put all trials under one "
            "header, with a column that says which group each is in.",
            lines,
        )


def aligned(
    header: list[str], room: int, body: list[Row], splits_numbers: bool, notes: list[str]
) -> list[str]:
    """Deal with rows of text that are longer than the header, which had ``room`` for so many cells."""
    longer = [len(row) > len(header) for _, row in body]
    if np.mean(longer) > 0.5 and _has_row_numbers(header, room, body):
        notes.append(
            "The header is one name short, so the first column was taken for R's row numbers."
        )
        return ["row", *header]
    # A spreadsheet pads the header to the width of its margin. Beyond that, a spare number may
    # mean that a separator inside a cell has pushed the row sideways.
    last = len(header) - 1
    usual = next((_numeric(row) for _, row in body if len(row) == len(header)), [])
    has_decimals = any(re.search(r"\d[.,]\d", row[last]) for _, row in body if len(row) > last)

    def has_slipped(row: list[str]) -> bool:
        if not cells.is_number(spare := row[last + 1].strip()):
            return False
        has_stray_word = any(
            is_numeric and not cells.is_number(cell) and not cells.is_missing(cell)
            for is_numeric, cell in zip(usual, map(str.strip, row), strict=False)
        )
        return has_stray_word or (splits_numbers and (has_decimals or "." not in spare))

    if slipped := {n: row[last + 1] for n, row in body if len(row) > room and has_slipped(row)}:
        where = name_rows(np.array(list(slipped)), np.array(list(slipped.values())))
        raise DataError(
            f"There are more cells than the header's {len(header)} in {where}. Name every column, "
            "even one of notes, and put quotation marks round any cell that holds the separator.",
            slipped,
        )
    return header


def _has_row_numbers(header: list[str], room: int, body: list[Row]) -> bool:
    """Whether the extra cells are row numbers, which make each row exactly one cell longer."""
    firsts = [row[0].strip() for _, row in body]
    if firsts[0] != "1" or not all(map(str.isdecimal, firsts)):
        return False
    has_notes = names.is_bookkeeping(header[0]) or any(
        len(row) > len(header) + 1 for _, row in body
    )
    return all(np.diff(list(map(float, firsts))) > 0) and not (room > len(header) and has_notes)


def margin(titles: list[str], table: Array) -> list[int]:
    """Return the columns of notes beside the table: sparse, and nameless or beyond an empty one."""
    found: list[int] = []
    roles: set[str | None] = set()
    is_beyond_gap = False
    for place, title in enumerate(titles):
        is_past_table = len(roles & set(names.COUNTS)) > 1 or not any(titles[place:])
        if is_past_table and (is_beyond_gap or not title):
            filled = (table[:, place] != "").mean()
            is_beyond_gap |= not title and not filled
            adds_nothing = names.role_of(title)[0] in roles if title else bool(roles)
            # What follows the first column of a second table belongs to that table.
            if filled <= 0.5 or (is_beyond_gap and (adds_nothing or titles[found[-1]])):
                found.append(place)
        if role := names.role_of(title)[0]:
            roles.add(role)
    return found
