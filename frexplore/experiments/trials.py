"""The record of a feeding experiment."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from frexplore._common import Array, check_choice, listing
from frexplore.experiments.checks import (
    DataError,
    Fault,
    check_protocol,
    conditions,
    numbers,
    refuse,
)

COLUMNS = ("prey", "predators", "time", "eaten")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Trials:
    """Feeding trials, one per row.

    Parameters
    ----------
    prey
        Prey offered at the start.
    eaten
        Prey lost to all the predators together. Where prey die or breed, it is the start minus
        the end, which may be negative.
    predators, time
        One value for all trials, or one per trial. Controls have no predators.
    replacement
        Whether eaten prey were replaced. There is no default: a wrong guess biases every estimate.
    predators_as
        ``"count"`` or ``"density"``.
    labels
        Further columns, for `where` and `groupby`.
    source, notes
        Where the data come from, and what a reader should know about them.
    rows
        The row numbers that messages use; by default 1, 2, 3 and so on. Subsets keep them.

    Examples
    --------
    >>> Trials(prey=[5, 10, 20, 40], eaten=[3, 6, 9, 11], time=24, replacement=False)
    <Trials: 4 trials at 4 prey levels from 5 to 40, prey not replaced>
    """

    prey: Array
    eaten: Array
    predators: Array
    time: Array
    replacement: bool
    predators_as: str
    labels: dict[str, Array]
    source: str
    notes: tuple[str, ...]
    rows: Array

    def __init__(
        self,
        prey: ArrayLike,
        eaten: ArrayLike,
        predators: ArrayLike = 1,
        time: ArrayLike = 1,
        *,
        replacement: bool,
        predators_as: str = "count",
        labels: Mapping[str, ArrayLike] | None = None,
        source: str = "",
        notes: Iterable[str] = (),
        rows: ArrayLike | None = None,
    ) -> None:
        check_protocol(replacement, predators_as)
        size = len(np.atleast_1d(prey if np.ndim(prey) else eaten))
        if size == 0:
            raise DataError("There are no trials. Give at least one value of prey and of eaten.")
        rows = np.arange(1, size + 1) if rows is None else np.array(rows, dtype=int)
        vars(self).update(
            prey=conditions("prey", prey, rows),
            eaten=numbers("eaten", eaten, rows),
            predators=conditions("predators", predators, rows),
            time=conditions("time", time, rows),
            replacement=bool(replacement),
            predators_as=predators_as,
            labels={k: _label(k, v, size) for k, v in ({} if labels is None else labels).items()},
            source=source,
            notes=tuple(notes),
            rows=rows,
        )
        refuse(self._faults(), rows, self.eaten, self.prey)

    def _faults(self) -> Iterable[Fault]:
        yield Fault(
            (self.prey == 0) & (self.eaten != 0),
            "No prey were offered, yet eaten is not 0",
            "Check those counts.",
        )
        if self.replacement:
            yield Fault(self.eaten < 0, "eaten is negative", "Check for a stray minus sign.")
        else:
            yield Fault(
                self.eaten > self.prey,
                "More prey were eaten than offered",
                "Check the counts, and that the two columns are not swapped. "
                "If eaten prey were replaced, set replacement=True.",
            )

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, keep: Any) -> "Trials":
        """Select trials by a mask, a slice or positions."""
        keep = np.atleast_1d(np.arange(len(self))[keep])
        return Trials(
            **{name: getattr(self, name)[keep] for name in COLUMNS},
            replacement=self.replacement,
            predators_as=self.predators_as,
            labels={name: column[keep] for name, column in self.labels.items()},
            source=self.source,
            notes=self.notes,
            rows=self.rows[keep],
        )

    def to_frame(self) -> pd.DataFrame:
        """Return prey, predators, time and eaten, then the labels."""
        return pd.DataFrame(self._columns())

    def where(self, **wanted: Any) -> "Trials":
        """Keep the trials whose columns have these values. A list allows any of its values."""
        keep = np.ones(len(self), dtype=bool)
        for name, values in wanted.items():
            column = self._column(name)
            for value in (choices := values if pd.api.types.is_list_like(values) else [values]):
                if not _matches(column, value).any():
                    present = listing(pd.unique(column)[:20].tolist())
                    raise DataError(f"No trial has {name} = {value!r}. Its values are {present}.")
            keep &= np.any([_matches(column, value) for value in choices], axis=0)
        if not keep.any():
            raise DataError(f"No trial meets all of {wanted}. Drop one of the conditions.")
        return self[keep]

    def groupby(self, *names: str) -> dict[Any, "Trials"]:
        """Split the trials by the values of one column, or by tuples of several."""
        columns = pd.DataFrame({name: self._column(name) for name in names})
        by = names[0] if len(names) == 1 else list(names)
        return {key: self[part.index.to_numpy()] for key, part in columns.groupby(by, dropna=False)}

    def _columns(self) -> dict[str, Array]:
        return {name: getattr(self, name) for name in COLUMNS} | self.labels

    def _column(self, name: str) -> Array:
        check_choice("column", name, self._columns())
        return self._columns()[name]

    def _summary(self) -> str:
        controls = int((self.predators == 0).sum())
        return (
            f"{len(self)} trials{f' ({controls} without predators)' if controls else ''} at "
            f"{len(np.unique(self.prey))} prey levels from {self.prey.min():g} to "
            f"{self.prey.max():g}, prey {'replaced' if self.replacement else 'not replaced'}"
        )

    def __repr__(self) -> str:
        return "\n".join(filter(None, [f"<Trials: {self._summary()}>", self.source, *self.notes]))

    def _repr_html_(self) -> str:
        lines = filter(None, [self._summary(), self.source, *self.notes])
        table = self.to_frame().set_index(pd.Index(self.rows, name="row")).to_html(max_rows=10)
        return "".join(f"<p>{escape(line)}</p>" for line in lines) + table


def _label(name: str, values: ArrayLike, size: int) -> Array:
    if name in COLUMNS:
        raise DataError(f"A label cannot be called {name!r}, which is taken. Rename it.")
    if np.ndim(values) and np.shape(values) != (size,):
        raise DataError(f"The label {name!r} has {np.size(values)} values for {size} trials.")
    return np.broadcast_to(np.array(values), size)


def _matches(column: Array, value: Any) -> Array:
    # Files differ on whether a year is a number or a word, so either spelling matches.
    return pd.Series(column).isin([value]).to_numpy() | (column.astype(str) == str(value))
