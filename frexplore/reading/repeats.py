"""Noticing when rows are cumulative readings of one arena, and not trials of their own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import ndtr

from frexplore._common import Array, check_choice
from frexplore.experiments.checks import DataError
from frexplore.reading import cells, names
from frexplore.reading.cells import Table
from frexplore.reading.counts import both_kinds
from frexplore.reading.names import quoted
from frexplore.reading.questions import Ambiguity, warn

READINGS = ("last", "independent")
# Columns that change from one reading of an arena to the next.
_PER_READING = re.compile(r"\b(?:date|clock|row|line|column|unnamed|obs|observer)\b|^(?:id|no|x)$")
_MOST_LABELS, _MOST_CLOCKS, _MANY_RISES = 6, 4, 12


@dataclass(frozen=True)
class _Series:
    """Rows that share an arena's name in some ``columns``, or with none, that follow each other.

    ``is_named`` is False if there is no name, or one that may only number a replicate.
    ``rises_steadily`` is True if the loss rises many times, and falls no more than miscounts would.
    ``chance_falls`` is about how often the loss would fall if each row were a fresh trial.
    """

    columns: Sequence[str]
    is_earlier: Array
    rises_steadily: bool
    share_falling: float
    is_named: bool
    chance_falls: float

    @property
    def is_cumulative(self) -> bool:
        # An arena with a name of its own is allowed a miscount.
        return self.share_falling <= (0.15 if self.is_named else 0)

    @property
    def is_plain(self) -> bool:
        """Whether the losses never fall, over more steps than chance would easily allow."""
        return not self.share_falling and self.is_earlier.sum() >= 8

    @property
    def clue(self) -> str:
        return quoted(self.columns) if self.columns else "the order of the rows"


def earlier_readings(values: Table, labels: Table, readings: str | None, notes: list[str]) -> Array:
    """Mark the rows that a later reading of the same arena replaces, if ``readings`` is "last"."""
    none = np.zeros(len(values["time"]), dtype=bool)
    if readings is not None:
        check_choice("choice of readings", readings, READINGS)
    if readings == "independent":
        return none
    found = _candidates(values, labels)
    best = max(found, key=lambda s: (s.is_cumulative, s.is_named, -s.share_falling), default=None)
    if readings == "last":
        if best:
            notes.append(f"Kept the last reading of each arena, going by {best.clue}.")
            return best.is_earlier
        if np.ptp(values["time"]):
            raise DataError(
                "The last readings cannot be told, because no column names an arena that was read "
                "at several times. Add one, or select the rows of the last time."
            )
    if not best or not best.is_cumulative or best.is_earlier.sum() < 3:
        return none
    doubt = (
        f"The {len(none)} rows look like cumulative readings of {(~best.is_earlier).sum()} arenas, "
        f"going by {best.clue}: the prey lost keep rising with time"
    )
    # Fresh trials of very different durations rise in order too, so they earn only a warning.
    if best.is_named or (not best.columns and best.is_plain and best.chance_falls >= 2):
        either = "Either only the last of each counts, or all are independent trials"
        raise Ambiguity("readings", f"{doubt}. {either}", READINGS)
    warn(
        notes,
        f"{doubt}. They are fitted as separate trials. For “readings”, choose “last” to keep one "
        "for each arena, or “independent” if each row had fresh prey.",
    )
    return none


def _candidates(values: Table, labels: Table) -> Iterator[_Series]:
    clocks = {"": values["time"]} if np.ptp(values["time"]) else _clocks(labels)
    for clock_name, clock in clocks.items():
        codes = {
            name: pd.factorize(labels[name])[0]
            for name in sorted(labels, key=lambda name: not names.is_bookkeeping(name))
            if name != clock_name and (labels[name] != "").mean() > 0.9
        }
        usable = [name for name in codes if 0 < codes[name].max() < len(clock) - 1][:_MOST_LABELS]
        sets = [columns for size in (1, 2, 3) for columns in combinations(usable, size)]
        found = [_series(one, [codes[n] for n in one], clock, values) for one in sets]
        for series in filter(None, found if any(found) else [_in_runs(clock, values, labels)]):
            # A day may as well be the date of a fresh trial, so more evidence is needed; and
            # more still for a name that says nothing of time.
            is_plain = series.is_plain and names.is_occasion(clock_name)
            if not clock_name or is_plain or (series.is_named and series.rises_steadily):
                yield series


def _clocks(labels: Table) -> dict[str, Array]:
    """Return the labels that could give the time of each reading, the likeliest first."""
    found = {}
    for name in sorted(labels, key=lambda name: not names.is_occasion(name)):
        is_other = names.is_measurement(name) or names.is_bookkeeping(name)
        if names.is_occasion(name) or not is_other:
            clock = cells.numbers(labels[name], ".")
            if not np.isnan(clock).any() and 1 < len(np.unique(clock)) < len(clock):
                found[name] = clock
    return dict(list(found.items())[:_MOST_CLOCKS])


def _in_runs(clock: Array, values: Table, labels: Table) -> _Series | None:
    """Take each run of rows with one treatment and a rising time for an arena."""
    treatment = np.column_stack([values["prey"], values["predators"]])
    continues = (np.diff(clock) > 0) & (np.diff(treatment, axis=0) == 0).all(axis=1)
    for name, column in labels.items():
        if not _varies_by_reading(name):
            # People often label only the first row of a run.
            continues &= (column[1:] == column[:-1]) | (column[1:] == "")
    run = np.append(0, np.cumsum(~continues))
    # Durations that merely differ make a few runs by chance, but leave most rows alone.
    lengths = np.bincount(run)[np.unique(run[values["predators"] > 0])]
    if not len(lengths) or (lengths > 1).mean() < 0.8:
        return None
    return _series((), [run], clock, values)


def _varies_by_reading(name: str) -> bool:
    is_about_reading = names.is_occasion(name) or _PER_READING.search(names.words(name))
    is_outcome = names.role_of(name)[0] in ("eaten", "left")
    return bool(is_about_reading) or names.is_remark(name) or is_outcome


def _series(
    columns: Sequence[str], codes: list[Array], clock: Array, values: Table
) -> _Series | None:
    prey, eaten = both_kinds(values["prey"]), both_kinds(values["eaten"])
    design = [prey, values["predators"]]
    order = np.lexsort([clock, *design, *codes])

    def same_as_next(keys: list[Array]) -> Array:
        return np.asarray(np.all([np.diff(key[order]) == 0 for key in keys], axis=0))

    continues = same_as_next(codes + design)
    fed = continues & (values["predators"][order][1:] > 0)
    gains = np.diff(eaten[order])[fed]
    if (continues & same_as_next([clock])).any() or not (gains > 0).any():
        return None
    is_earlier = np.zeros(len(clock), dtype=bool)
    is_earlier[order[:-1][continues]] = True
    if is_earlier.mean() < 0.2:
        return None  # A few rows may share a name by chance.
    has_one_design = np.array_equal(continues, same_as_next(codes))
    is_identity = any(map(names.is_bookkeeping, columns)) or (~is_earlier).sum() > len(set(prey))
    # The difference of two counts has about their sum for its variance.
    spread = np.sqrt(np.abs(eaten[order][1:] + eaten[order][:-1])[fed] + 1e-12)
    return _Series(
        columns,
        is_earlier,
        rises_steadily=bool((gains > 0).sum() >= max(_MANY_RISES, 10 * (gains < 0).sum())),
        share_falling=float((gains < 0).mean()),
        is_named=bool(columns and has_one_design and is_identity),
        chance_falls=float(ndtr(-(gains + 0.5) / spread).sum()),
    )
