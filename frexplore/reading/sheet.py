"""From any source to a table of tidy text with a header."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd

from frexplore._common import Array, check_choice, unknown
from frexplore.experiments.checks import Caution, DataError
from frexplore.reading import binary, cells, header, limits, names, text, workbooks
from frexplore.reading.questions import Ambiguity

Source: TypeAlias = str | bytes | os.PathLike[str] | IO[Any] | pd.DataFrame
Sources: TypeAlias = Source | Iterable[Source] | Mapping[str, Source]
SheetChoice: TypeAlias = str | int | Mapping[str, str | int] | None
MARGIN_NOTE = "Took what is beside the table for notes in the margin"


@dataclass(frozen=True)
class Sheet:
    """Columns of text by header, and the line of the file that each row came from."""

    columns: dict[str, Array]
    lines: Array
    notes: tuple[str, ...]
    empty_lines: tuple[int, ...]
    # True for a workbook, R or pandas, whose numbers say nothing of their owner's decimal mark.
    typed: bool
    has_header: bool = True
    # The columns that are only notes beside the table.
    margin: tuple[str, ...] = ()
    skipped_lines: tuple[int, ...] = ()
    # By header, what a row of units beneath it says.
    units: Mapping[str, str] = field(default_factory=dict)

    def _meant(self, name: object) -> list[str]:
        wanted = cells.tidy(str(name))
        if wanted in self.columns:
            return [wanted]
        if not self.has_header and wanted.isdecimal():
            wanted = f"column {wanted}"
        return [column for column in self.columns if column.casefold() == wanted.casefold()]

    def has(self, name: object) -> bool:
        return len(self._meant(name)) == 1

    def find(self, name: object) -> str:
        """Return the header that a name means, whatever its case and spaces."""
        if not self.has(name):
            raise DataError(unknown("column", name, self.columns))
        return self._meant(name)[0]

    def take(self, rows: Array) -> "Sheet":
        """Select rows by a mask or by positions."""
        columns = {name: column[rows] for name, column in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows])

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The marks that some cell uses in a way that can only be decimal."""
        if self.typed:
            return set()
        table = (column for name, column in self.columns.items() if name not in self.margin)
        return cells.decimal_marks(cell for column in table for cell in pd.unique(column)[:300])

    @property
    def likely_decimal(self) -> str:
        return "," if self.decimal_marks == {","} else "."

    def numeric_columns(self) -> list[str]:
        return [name for name in self.columns if self.share_numeric(name) >= 0.5]

    def share_numeric(self, name: str) -> float:
        """Return the share of a column's filled cells that start like a number; 1 if none is filled."""
        column = self.columns[name]
        sample = Counter(column[:: len(column) // 300 + 1])
        filled = {cell: count for cell, count in sample.items() if not cells.is_missing(cell)}
        numeric = sum(n for cell, n in filled.items() if re.match(r"[-−+'=\".,]*\d", cell))
        return numeric / sum(filled.values()) if filled else 1.0


@contextmanager
def naming(file: str) -> Iterator[None]:
    """Put a file's name in front of any complaint about it."""
    try:
        yield
    except Ambiguity as doubt:
        raise Ambiguity.among(f"{file}: {doubt.doubt}", doubt.alternatives) from None
    except DataError as error:
        raise DataError(f"{file}: {error.plain}", error.rows, error.advice) from None


def read_sheets(
    sources: Sources, sheet: SheetChoice = None, encoding: str | None = None
) -> dict[str, Sheet]:
    """Read one source, a list of them or a mapping from names to them, into sheets by name."""
    if isinstance(sources, Mapping):
        named = {str(name): source for name, source in sources.items()}
    elif isinstance(sources, Iterable) and not _is_one_source(sources):
        named = _by_name(list(sources))
    else:
        named = _by_name([sources])
    if not named:
        raise DataError("There are no files to read. Give at least one.")
    if isinstance(sheet, Mapping):
        for name in sheet:
            check_choice("file", name, named)
    sheets = {}
    for name, source in named.items():
        choice = sheet.get(name) if isinstance(sheet, Mapping) else sheet
        with naming(name) if len(named) > 1 else nullcontext():
            sheets[name] = read_sheet(source, choice, encoding)
    return sheets


def _is_one_source(source: object) -> bool:
    return isinstance(source, str | bytes) or hasattr(source, "read") or hasattr(source, "shape")


def _by_name(sources: list[Any]) -> dict[str, Source]:
    paths = [Path(one if _is_path(one) else f"file {n}") for n, one in enumerate(sources, 1)]
    for titles in [path.name for path in paths], [path.as_posix() for path in paths]:
        if len(set(titles)) == len(titles):
            return dict(zip(titles, sources, strict=True))
    twice = next(path for path in paths if paths.count(path) > 1)
    raise DataError(f"The file {twice} is given twice. Give each file once.")


def _is_path(source: object) -> bool:
    if isinstance(source, str):
        return not re.search(r"[\r\n]|^\s*$", source)
    return isinstance(source, os.PathLike)


def read_sheet(
    source: Source, sheet: str | int | None = None, encoding: str | None = None
) -> Sheet:
    """Read a path, pasted text (a string of several lines), bytes, an open file or a DataFrame."""
    if pd.api.types.is_list_like(sheet):
        raise TypeError(
            f"sheet takes one name or position, not {sheet!r}. To pool sheets, give the file under "
            'several names: read_trials({"A": path, "B": path}, sheet={"A": "May", "B": "June"}).'
        )
    notes: list[str] = []
    if isinstance(source, pd.DataFrame):
        return _tabulate(binary.frame_rows(source), notes, typed=True)
    content = _content(source)
    if isinstance(content, bytes):
        content = binary.unpacked(content)
        if content.startswith((workbooks.ZIP_MARK, workbooks.XLS_MARK)):
            return _tabulate(binary.workbook_rows(content, sheet, notes), notes, typed=True)
        if content.startswith(binary.R_MARKS):
            return _tabulate(binary.r_rows(content, sheet, notes), notes, typed=True)
        limits.check_size(len(content), limits.MOST_BYTES, "bytes")
        content = text.decode(content, encoding, notes)
    return _tabulate(text.rows(content), notes, False, text.splits_numbers(content))


def _content(source: Any) -> str | bytes:
    content: str | bytes
    if _is_path(source):
        try:
            with Path(source).expanduser().open("rb") as file:
                content = file.read(limits.MOST_BYTES + 1)
        except OSError as error:
            fault = f"Cannot open {str(source)[:200]} ({error.strerror})"
            raise type(error)(f"{fault}. Check the name and the folder.") from None
    elif isinstance(source, str | bytes):
        content = source
    elif hasattr(source, "read"):
        content = source.read(limits.MOST_BYTES + 1)
    else:
        raise TypeError(
            f"Expected a path, text, a file or a DataFrame, not {type(source).__name__}. Put "
            "columns or rows of numbers in a pandas.DataFrame first."
        )
    limits.check_size(len(content), limits.MOST_BYTES, "bytes")
    return content


def _tabulate(
    rows: Iterable[text.Row], notes: list[str], typed: bool, splits_numbers: bool = False
) -> Sheet:
    kept: list[text.Row] = []
    empty: list[int] = []
    # How many cells the first rows had, with their empty ones.
    room: list[int] = []
    width = 0
    for line, row in rows:
        if not "".join(row).strip():
            if len(empty) < limits.MOST_ROWS:
                empty.append(line)
            continue
        if len(kept) < limits.HEADER_WITHIN:
            room.append(len(row))
        while not row[-1].strip():
            row.pop()
        kept.append((line, row))
        width = max(width, len(row))
        if len(kept) > limits.MOST_ROWS + limits.HEADER_WITHIN or width > limits.MOST_COLUMNS:
            break
    if not kept:
        raise DataError("The file is empty. It needs a header, and then a row for each trial.")
    limits.check_size(width, limits.MOST_COLUMNS, "columns")
    top, has_header = header.find(kept[: 2 * limits.HEADER_WITHIN])
    first_line = kept[top][0]
    titles, body = (kept[top][1], kept[top + 1 :]) if has_header else ([], kept[top:])
    limits.check_size(len(body) * width, limits.MOST_CELLS, "cells")
    if not body:
        raise DataError("There is a header but no rows. Add a row for each trial.")
    header.check_one_table(kept[:top], titles, body)
    if top:
        start = "header is" if has_header else "table starts"
        notes.append(f"The {start} on line {first_line}. What is above it was passed over.")
    if not has_header:
        notes.append("There is no header, so the columns go by their place: “column 1” and so on.")
    elif not typed:
        titles = header.aligned(titles, room[top], body, splits_numbers, notes)
    titles, body = header.joined(titles, body, notes)
    limits.check_size(len(body), limits.MOST_ROWS, "rows")
    lines = np.array([line for line, _ in body])
    columns, margin = _columns(titles, body)
    if margin:
        scribbled = np.any([columns[name] != "" for name in margin], axis=0)
        where = f": {names.name_lines(lines[scribbled])}" if scribbled.any() else ""
        note = f"{MARGIN_NOTE}{where}."
        # Numbers there may belong to a row that has slipped sideways.
        has_numbers = any(cells.is_number(cell) for cell in set(columns[margin[0]]))
        check = "Check that no row has slipped, and that it is not a second table of trials."
        notes.append(Caution(f"{note} {check}") if has_numbers else note)
    below = tuple(line for line in empty if line > first_line)
    sheet = Sheet(columns, lines, tuple(notes), below, typed, has_header, tuple(margin))
    return _without_units(sheet)


def _without_units(sheet: Sheet) -> Sheet:
    """Set aside a first row that has no numbers, and gives the unit of the durations."""
    first = {name: column[0] for name, column in sheet.columns.items()}
    times = [cell for name, cell in first.items() if names.role_of(name)[0] == "time"]
    has_unit = cells.time_unit(cell.strip("()[].") for cell in times)
    if not has_unit or len(sheet.lines) < 2 or any(map(cells.is_number, first.values())):
        return sheet
    notes = (*sheet.notes, f"Took line {sheet.lines[0]} for the units of the columns.")
    return replace(sheet.take(np.arange(1, len(sheet.lines))), notes=notes, units=first)


def _columns(titles: list[str], body: list[text.Row]) -> tuple[dict[str, Array], list[str]]:
    """Return the tidied columns, each with a name of its own, and the names of those in the margin."""
    width = max(len(titles), *(len(row) for _, row in body))
    titles = [cells.tidy(title) for title in titles] + [""] * (width - len(titles))
    table = np.full((len(body), width), "", dtype=object)
    for place, (_, row) in enumerate(body):
        table[place, : len(row)] = row
    beside = header.margin(titles, table)
    columns: dict[str, Array] = {}
    margin = []
    for place, title in enumerate(titles):
        codes, distinct = pd.factorize(table[:, place])
        column = np.array([cells.tidy(cell) for cell in distinct], dtype=object)[codes]
        if title or any(column):
            name = title or f"column {place + 1}"
            name = f"{name} [{place + 1}]" if name in columns else name
            columns[name] = column
            if place in beside and not names.is_remark(name):
                margin.append(name)
    return columns, margin
