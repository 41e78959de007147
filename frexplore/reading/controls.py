"""Finding the rows that had no predator."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from frexplore._common import Array, listing
from frexplore.experiments.checks import Caution, DataError
from frexplore.reading import cells, names
from frexplore.reading.cells import Table
from frexplore.reading.counts import both_kinds
from frexplore.reading.names import Roles, quoted
from frexplore.reading.questions import Ambiguity, warn
from frexplore.reading.sheet import Sheet

_MOST_CODES = 12
_NO_PREDATOR = re.compile(
    r"^(?:(?:no|without|zero) ?(?:pred(?:ator)?s?|fish)|pred\w* (?:free|absent))(?: \d+)?$"
)
_CONTROL = re.compile(r"\b(?:controls?|ctrl|ctl|blank)\b")
_ABSENT = re.compile(r"^(?:none|no|n|absent|false)$")
_ABOUT_PREDATORS = re.compile(r"^(?:pred|consumer|fish)\w*(?: pres\w+| species| type)?$")
_ONLY_ABOUT_CONTROLS = re.compile(
    r"(?:is )?(?:[ck]ontrol+[es]?|ctrl|ctl|blank)(?: (?:code|flag|id|type|status|group|jar))?"
)
# A quick test that spares most cells the slower ones.
_MAY_MARK = re.compile(r"(?i)^n$|no|con|ct|pred|blank|abs|false")
_YES = ("yes", "y", "true", "1", "x")
_NO = ("no", "n", "false", "0", "")


def control_rows(
    sheet: Sheet,
    values: dict[str, Array],
    usable: Array,
    roles: Roles,
    others: Table,
    controls: Any,
    notes: list[str],
) -> Array:
    """Mark the controls: as ``controls`` names them, or else as the labels suggest."""
    if isinstance(controls, Mapping):
        return _as_asked(sheet, controls, notes)
    if not isinstance(controls, int | np.bool_ | None):
        wanted = 'True, False or a column with its value, such as {"Tank": "empty"}'
        raise TypeError(f"controls takes {wanted}, not {controls!r:.60}.")
    marked = np.zeros(len(usable), dtype=bool)
    # Where a number of predators is given, it settles the matter, unless it is the same throughout.
    counts = values.get("predators", np.ones(len(usable)))
    rows = usable & (np.isnan(counts) if (counts == 0).any() else True)
    if rows.any():
        prey, eaten = both_kinds(values["prey"])[rows], both_kinds(values["eaten"])[rows]
        share_lost = eaten / np.maximum(prey, 1e-300)
        labels = {name: column[rows] for name, column in others.items()}
        labels = {n: c for n, c in labels.items() if not _is_outcome(n, c, eaten, share_lost)}
        for name in roles.get("predators", []):
            labels["predators"] = sheet.columns[name][rows]
        marked[rows] = find_controls(labels, share_lost, controls, notes)
    if zeros := int((usable & (counts == 0)).sum()):
        notes.append(f"The {zeros} rows with no predators are controls.")
    return marked


def _as_asked(sheet: Sheet, controls: Mapping[str, Any], notes: list[str]) -> Array:
    marked = np.zeros(len(sheet.lines), dtype=bool)
    for name, wanted in controls.items():
        if not (rows := marked_by(sheet, name, wanted)).any():
            present = listing(pd.unique(sheet.columns[sheet.find(name)])[:12])
            raise DataError(f"No row has {wanted!r} in “{name}”. Choose among {present}.")
        marked |= rows
    notes.append(f"{marked.sum()} rows were taken as controls, as you asked.")
    return marked


def marked_by(sheet: Sheet, name: str, wanted: Any) -> Array:
    """Mark the rows that have a value, or one of several, in a column."""
    column = sheet.columns[sheet.find(name)]
    found = [cells.matching(name, column, one, sheet.likely_decimal) for one in np.ravel(wanted)]
    return np.asarray(np.any(found, axis=0))


def _is_outcome(name: str, column: Array, eaten: Array, share_lost: Array) -> bool:
    """Whether a label measures feeding again, so that its zeros say nothing about predators."""
    numbers = pd.Series(cells.numbers(column[:2000], "."))
    is_code = _CONTROL.search(names.words(name)) and numbers.nunique() < 3
    if names.role_of(name)[0] in ("eaten", "left") and not is_code:
        return bool(numbers.count())
    if numbers.nunique() < 3 or any(_MAY_MARK.search(c) for c in set(column[:2000])):
        return False
    with np.errstate(all="ignore"):
        return any(numbers.corr(pd.Series(one[:2000])) > 0.9 for one in (eaten, share_lost))


def find_controls(labels: Table, share_lost: Array, controls: Any, notes: list[str]) -> Array:
    """Mark the rows that a word or a code says had no predator.

    "Control" may also name a treatment with predators, so it is believed only if few prey were
    lost.
    """
    marked = np.zeros(len(share_lost), dtype=bool)
    if controls is False:
        return marked
    unmarking = []
    for name, column in labels.items():
        codes, distinct = pd.factorize(column)
        sure, likely = _marks(name, distinct, bool(controls), notes)
        is_coded = len(distinct) == 2 and _ONLY_ABOUT_CONTROLS.fullmatch(names.words(name))
        if is_coded and not sure.any():
            likely = _control_code(distinct, codes, share_lost, likely)
        rows = (sure | likely)[codes] & ~marked
        if not rows.any():
            unmarking.append(name)
            continue
        values = distinct[sure | likely]
        lost = share_lost[rows].mean()
        account = f"The {rows.sum()} rows with {quoted(values[:4], 'or')} in “{name}”"
        change = f"lost {lost:.1%} of their prey" if lost >= 0 else f"gained {-lost:.1%} in prey"
        if controls is None:
            is_believed = _lost_few(lost, share_lost[~rows & ~marked], sure[codes][rows].all())
            counts = _predator_counts(labels, rows, name)
            # A bare code does not say which way round it is meant.
            is_bare = is_coded and not sure.any() and values[0].casefold() not in _YES
            if not is_believed or (is_bare and (counts or values[0].casefold() in _NO)):
                codings = [{name: str(value)} for value in [*values[:1], *distinct[~likely]]]
                answers = [*codings, False] if is_coded and not sure.any() else [True, False]
                either = "They may be controls with no predator, or a treatment with one"
                counted = [("predators", count) for count in counts]
                raise Ambiguity("controls", f"{account} {change}. {either}", answers, counted)
        notes.append(f"{account} were taken as controls, with no predator. They {change}.")
        marked |= rows
    for name in unmarking:
        notes += _idle_groups(name, labels[name][~marked], share_lost[~marked])
    if controls and not marked.any():
        warn(notes, "You said that “control” marks the controls, but no row has that word.")
    return marked


def _marks(name: str, distinct: Array, is_confirmed: bool, notes: list[str]) -> tuple[Array, Array]:
    """Mark the values of a column that surely mean no predator, and those that are likely to."""
    title = names.words(name)
    said = [names.words(v) if len(v) < 30 and _MAY_MARK.search(v) else "" for v in distinct]

    def where(test: Any) -> Array:
        return np.array([bool(text and test(text)) for text in said])

    sure = where(_NO_PREDATOR.search)
    if _ABOUT_PREDATORS.search(title):
        sure |= where(_ABSENT.search) | where(_CONTROL.search)
    if not names.is_remark(name):
        likely = where(_CONTROL.search)
    else:
        # In a remark the word must stand alone, unless we were told that it marks controls.
        mentions = np.array([bool(_CONTROL.search(value.casefold())) for value in distinct])
        likely = mentions if is_confirmed else where(_CONTROL.fullmatch)
        if len(doubtful := distinct[mentions & ~sure & ~likely]):
            warn(
                notes,
                f"Check the rows with “{doubtful[0][:60]}” in “{name}”. A remark that "
                "mentions a control does not make one, so they are fitted as trials unless "
                "you mark them as controls.",
            )
    if _CONTROL.search(title):
        likely |= [value.casefold() in _YES for value in distinct]
    return sure, likely


def _control_code(distinct: Array, codes: Array, share_lost: Array, likely: Array) -> Array:
    """Of two codes, mark the one whose rows lost less. A plain yes or no keeps its meaning."""
    if likely.any() and not all(map(cells.is_number, distinct)):
        return likely
    losses = [share_lost[codes == code].mean() for code in (0, 1)]
    return np.asarray(np.arange(2) == np.argmin(losses))


def _lost_few(lost: float, others: Array, is_sure: bool) -> bool:
    usual = others.mean() if len(others) else 0
    return bool(lost < (max(0.15, usual / 2) if is_sure else min(0.15, usual / 4)))


def _predator_counts(labels: Table, rows: Array, marker: str) -> list[str]:
    """Return the other columns that are 0 in just these rows, and so may count the predators."""
    zero = [name for name in labels if set(labels[name][rows]) <= {"0", "0.0", "0,0"}]
    return [n for n in zero if n != marker and (cells.numbers(labels[n][~rows], ".") > 0).all()]


def _idle_groups(name: str, column: Array, share_lost: Array) -> list[str]:
    """Point out groups that may be controls under a name or a code that we do not know."""
    if names.is_bookkeeping(name) or not 0 < len(set(column)) <= _MOST_CODES:
        return []
    groups = pd.Series(share_lost).groupby(column).agg(["mean", "size"])
    is_idle = (groups["mean"] < 0.02) & (share_lost.mean() >= 0.15)
    if len(groups) == 2 and groups["mean"].max() >= 0.15:
        is_idle |= groups["mean"] < min(0.05, groups["mean"].max() / 6)
    return [
        Caution(
            f"Check the rows with “{value}” in “{name}”: they lost almost no prey. They are "
            "fitted as trials unless you mark them as controls"
            + (", or name that column as the number of predators." if value == "0" else ".")
        )
        for value in groups.index[is_idle & (groups["size"] > 1)]
        if not cells.is_number(value) or value == "0" or len(groups) == 2
    ]
