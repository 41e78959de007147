"""Types, wording and the display of results, which every layer shares."""

from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from html import escape
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]
Values = Mapping[str, Any]
Seed = int | np.random.Generator | None
# A heading, a table and some sentences, any of which may be empty.
Part = tuple[str, pd.DataFrame | None, Iterable[str]]


class Displayed:
    """A result whose text and HTML are both made from its ``_parts``."""

    def _parts(self) -> Iterable[Part]:
        raise NotImplementedError

    def __repr__(self) -> str:
        parts = (
            "\n".join(filter(None, [heading, _shown(table, "to_string"), *sentences]))
            for heading, table, sentences in self._parts()
        )
        return "\n\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        html = ""
        for heading, table, sentences in self._parts():
            html += f"<p><b>{escape(heading)}</b></p>" if heading else ""
            html += _shown(table, "to_html") + "".join(f"<p>{escape(s)}</p>" for s in sentences)
        # Jupyter would otherwise typeset whatever lies between two dollar signs in a label.
        return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _shown(table: pd.DataFrame | None, method: str) -> str:
    """Write a table to four figures. Its index is shown only if it has a name."""
    if table is None or table.empty:
        return ""
    write = getattr(table.rename_axis([None] * table.index.nlevels), method)
    return write(index=any(table.index.names), float_format="{:.4g}".format)


def listing(words: Iterable[object], last: str = "and") -> str:
    """Join words as a sentence would.

    >>> listing(["a", "h", "q"])
    'a, h and q'
    """
    *head, tail = [str(word) for word in words] or [""]
    return f"{', '.join(head)} {last} {tail}" if head else tail


def counted(number: int, noun: str) -> str:
    """Return "1 report" or "2 reports"."""
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def as_names(given: str | Iterable[str] | None) -> tuple[str, ...]:
    """Read one name, several or none.

    >>> as_names("sex"), as_names(["a", "h"]), as_names(None)
    (('sex',), ('a', 'h'), ())
    """
    if given is None:
        return ()
    return (given,) if isinstance(given, str) else tuple(given)


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that a name is not known, which one is nearest, and what the choices are."""
    by_folded = {choice.casefold(): choice for choice in known}
    nearest = get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=0.5)
    hint = f" Did you mean {by_folded[nearest[0]]!r}?" if nearest else ""
    choices = (
        f" Choose from {listing(by_folded.values(), 'or')}." if 0 < len(by_folded) < 20 else ""
    )
    return f"There is no {kind} called {name!r}.{hint}{choices}"


def column_for(parameter: str, taken: Collection[str]) -> str:
    """Name a parameter's column in a table that has columns of its own.

    >>> column_for("a", ["k", "aic"]), column_for("k", ["k", "aic"])
    ('a', 'parameter_k')
    """
    return f"parameter_{parameter}" if parameter in taken else parameter


def check_choice(kind: str, name: object, known: Iterable[str]) -> None:
    """Raise a ValueError unless the name is one of those known."""
    known = list(known)
    if name not in known:
        raise ValueError(unknown(kind, name, known))


def check_count(what: str, value: object) -> None:
    """Raise a ValueError unless the value is a whole number of at least 1."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise ValueError(f"{what} must be a whole number of at least 1, not {value!r}.")
