"""Workbooks and R data files, as rows of text."""

import bz2
import gzip
import io
import lzma
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from frexplore._common import listing, unknown
from frexplore.experiments.checks import DataError
from frexplore.reading import limits, workbooks
from frexplore.reading.cells import is_number
from frexplore.reading.names import name_lines
from frexplore.reading.questions import Ambiguity, warn
from frexplore.reading.text import Row

_PACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh9": bz2, b"\xfd7zXZ": lzma}
_EPOCHS = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}
R_MARKS = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\0\0")


@contextmanager
def _parsing(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # These are about styles and R classes, which do not touch the values.
            warnings.simplefilter("ignore")
            yield
    except DataError:
        raise
    except Exception as error:
        # A damaged file can fail anywhere inside a parser, with any kind of error.
        remedy = "Save it again, or as CSV."
        raise DataError(f"This cannot be read as {kind}; it may be damaged. {remedy}") from error


def unpacked(data: bytes) -> bytes:
    for mark, packer in _PACKERS.items():
        if data.startswith(mark):
            with _parsing("a compressed file"), packer.open(io.BytesIO(data)) as file:
                data = file.read(limits.MOST_UNPACKED + 1)
            limits.check_size(len(data), limits.MOST_UNPACKED, "bytes once unpacked")
            break
    return data


def _choose(names: Sequence[str], sheet: str | int | None, notes: list[str]) -> str:
    if not names:
        raise DataError("This file holds no table. Check that you chose the right one.")
    if sheet is None and len(names) > 1:
        raise Ambiguity("sheet", "This file holds several tables", names)
    by_key: dict[object, str] = {None: names[0], **dict(enumerate(names))}
    by_key |= {name.strip().casefold(): name for name in names} | {name: name for name in names}
    key = sheet if sheet in by_key else str(sheet).strip().casefold()
    if key not in by_key:
        raise DataError(unknown("sheet", sheet, names))
    if len(names) > 1:
        notes.append(f"Read the sheet “{by_key[key]}”, one of {len(names)}.")
    return by_key[key]


def _text(cell: object) -> str:
    if isinstance(cell, datetime) and cell.year in _EPOCHS:
        # A day or more in a cell formatted as a time comes back as a date in Excel's first year.
        cell = cell.replace(tzinfo=None) - _EPOCHS[cell.year]
    if isinstance(cell, timedelta) and cell >= timedelta():
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    text = str(cell).removesuffix(".0")
    # A fourth decimal stops a true 1.234 from looking like a thousand and more.
    return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text


def _has_numbers(page: workbooks.Page) -> bool:
    top = (row[: limits.MOST_COLUMNS] for row in islice(page.rows, 1000))
    return any(sum(is_number(str(cell)) for cell in row if cell is not None) > 1 for row in top)


def _are_densities(frame: pd.DataFrame) -> bool:
    """Whether numbered columns are named for the prey offered, which no count exceeds."""
    numbers = frame.select_dtypes("number")
    if numbers.shape[1] < 3 or (np.diff(numbers.columns) <= 0).any():
        return False
    return not (numbers > numbers.columns.to_numpy()).any(axis=None)


def frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    """Yield the header, then the rows counted from 1."""
    limits.check_size(len(frame), limits.MOST_ROWS, "rows")
    limits.check_size(frame.size, limits.MOST_CELLS, "cells")
    if any(frame.index.names) and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    # Columns that pandas has only numbered have no header, and the numbers are no trial.
    if not pd.api.types.is_integer_dtype(frame.columns) or _are_densities(frame):
        yield 0, list(map(str, frame.columns))
    for line, cells in enumerate(frame.astype(object).where(frame.notna(), None).to_numpy(), 1):
        yield line, list(map(_text, cells))


def workbook_rows(data: bytes, sheet: str | int | None, notes: list[str]) -> Iterator[Row]:
    with _parsing("a workbook"), workbooks.opened(data) as pages:
        used = list(pages)
        if sheet is None and len(pages) > 1:
            used = [name for name, page in pages.items() if _has_numbers(page())] or used
        if wordy := [f"“{name}”" for name in pages if name not in used]:
            notes.append(f"Passed over sheets that have no rows of numbers: {listing(wordy)}.")
        page = pages[_choose(used, sheet, notes)]()
        hidden = []
        for line, row in _unmerged(page):
            if line in page.hidden and any(row):
                hidden.append(line)
            yield line, row
    if hidden:
        warn(
            notes,
            f"Rows that are hidden in the workbook, by a filter or by hand, were read with the "
            f"rest: {name_lines(hidden)}. Leave them out if they should not count.",
        )


def _unmerged(page: workbooks.Page) -> Iterator[Row]:
    """Yield rows of text, in which a cell that is merged downwards speaks for every row it covers."""
    cells_seen = 0
    running: dict[int, tuple[int, str]] = {}
    for line, cells in enumerate(page.rows, 1):
        row = list(map(_text, cells))
        running = {place: one for place, one in running.items() if one[0] >= line}
        for place, last in page.merges.get(line, []):
            if place < len(row):
                running[place] = last, row[place]
        cells_seen += len(row) + len(running)
        limits.check_size(cells_seen, limits.MOST_CELLS, "cells")
        limits.check_size(line, workbooks.MOST_LINES, "rows, empty ones included")
        for place, (_, value) in running.items():
            row += [""] * (place + 1 - len(row))
            row[place] = value
        yield line, row


def r_rows(data: bytes, sheet: str | int | None, notes: list[str]) -> Iterator[Row]:
    import rdata

    constructors = dict(rdata.parser.DEFAULT_ALTREP_MAP)
    numbers_made = 0

    def bounded(expand: Any) -> Any:
        # R stores 1:n in a few bytes, however large n is.
        def checked(state: Any) -> Any:
            nonlocal numbers_made
            numbers_made += abs(state.value[0])
            limits.check_size(numbers_made, limits.MOST_CELLS, "cells")
            return expand(state)

        return checked

    constructors |= {name: bounded(f) for name, f in constructors.items() if b"compact" in name}
    with _parsing("R data"):
        parsed = rdata.parser.parse_data(data, altrep_constructor_dict=constructors)
        found = rdata.conversion.convert(parsed, default_encoding="utf-8")
    objects = found if isinstance(found, dict) else {"table": found}
    tables = {str(name): one for name, one in objects.items() if isinstance(one, pd.DataFrame)}
    return frame_rows(tables[_choose(list(tables), sheet, notes)])
