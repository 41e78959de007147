"""The columns that describe trials: tidying them, and finding groups and remarks among them."""

import re
import shlex

import numpy as np
import pandas as pd

from frexplore._common import Array
from frexplore.reading import cells, layouts, names
from frexplore.reading.cells import Table
from frexplore.reading.controls import find_controls as find_controls
from frexplore.reading.names import quoted
from frexplore.reading.questions import warn

MOST_GROUPS = 12
GROUPS_NOTE = "Possible groups:"
_DISCARD = re.compile(
    r"(?<!not )(?<!n't )\b(?:discard\w*|exclu(?:de|ded|re|e|ir|ido)|omit(?:ted)?|ignore|disregard|"
    r"invalid|unusable|not (?:valid|usable)|do(?: not|n['’]?t) (?:use|include|count|analy[sz]e)|"
    r"(?:leave|left|throw|thrown?) out|(?:drop|remove|delete)(?: this| trial| row| rep| from|$)|"
    r"redo|void|bad (?:trial|data|run)|verw[eo]rfen|descart\w+)\b",
    re.IGNORECASE,
)
_OUTCOME = re.compile(r"prop|percent|%|consum|eaten|handling|attack|rate\b")
# The names of columns that mark rows to leave out or to keep, in several languages.
_FLAG = re.compile(
    r"exclu|esclu|omit|discard|descart|scart|remov|delet|drop|reject|ignor|outlier|suspect|flag|"
    r"\b(?:in)?valid|\b(?:bad|keep|use|usable|include|skip|qc|problem|dead|died)\b|aus(?:ge)?schl|"
    r"entfern|verw[eo]rf|l[öo]sch|gültig|supprim|retir|rejet|[eé]limin|borrar|verwijder"
)


def tidy_label(name: str, column: Array, notes: list[str], decimal: str = ".") -> Array:
    """Spell each value one way, and every missing one as ""."""
    codes, distinct = pd.factorize(column)
    folds = cells.folds_case(name, distinct)
    spelling: dict[str, str] = {}
    # A sign may be a treatment, as in + and -.
    signs = {"-"} if "+" in distinct else set()
    kept = [value if value in signs or not cells.is_missing(value) else "" for value in distinct]
    tidied = [spelling.setdefault(value.casefold() if folds else value, value) for value in kept]
    merged = [f"“{old}” as “{new}”" for old, new in zip(kept, tidied, strict=True) if new != old]
    if merged:
        notes.append(f"In “{name}”, read {', '.join(merged[:6])}.")
    kind = cells.Cell if decimal == "." else cells.CommaCell
    return np.array([kind(value) for value in tidied], dtype=object)[codes]


def group_columns(labels: Table, design: Array) -> list[str]:
    """Return the columns that split the trials into a few groups. ``design`` numbers the treatments."""
    found = []
    for name, column in labels.items():
        values = [value for value in pd.unique(column) if value]
        if not 2 <= len(values) <= min(MOST_GROUPS, len(column) / 2) or _flagged(name, column):
            continue
        is_numeric = all(map(cells.is_number, values))
        # Columns side by side, such as eaten_18 and eaten_23, may be treatments.
        are_levels = name == layouts.REPLICATE and not is_numeric and layouts.name_levels(values)
        if names.is_bookkeeping(name) and not are_levels:
            continue
        is_measured = len(values) > 6 or (column == "").mean() > 0.1
        if is_numeric and (is_measured or _OUTCOME.search(names.words(name))):
            continue
        is_confounded = design.any() and pd.Series(design).groupby(column).nunique().max() == 1
        if not (is_confounded and _restates_density(name, is_numeric and len(values) > 2)):
            found.append(name)
    return found


def _restates_density(name: str, is_scale: bool) -> bool:
    """Whether a column that changes with the density only names it, and is no second treatment."""
    if re.search(r"instar|stage|stadi|size|\bage\b|temp", names.words(name)):
        return False
    return is_scale or names.role_of(name) == ("prey", names.SURE)


def _flagged(name: str, column: Array) -> list[str]:
    """Return the values, if any, with which a column of yes and no singles out rows to leave out."""
    if not _FLAG.search(names.words(name)):
        return []
    tally = pd.Series(column).value_counts()
    # An even split is a treatment, such as "shell removed".
    is_uneven = 3 * tally.iloc[0] >= 2 * len(column) or re.search("(?i)exclu|omit|discard", name)
    return list(tally.index[1:]) if len(set(tally.index) - {""}) <= 2 and is_uneven else []


def possible_groups(labels: Table, values: Table, notes: list[str]) -> list[str]:
    """Return the labels that look like treatments among the trials with predators, and say so."""
    fed = values["predators"] > 0
    treatments = np.column_stack([values["prey"], values["predators"]])[fed]
    design = np.unique(treatments, axis=0, return_inverse=True)[1].ravel()
    groups = group_columns({name: column[fed] for name, column in labels.items()}, design)
    if groups:
        pooled = "A fit pools them unless you choose one or compare them."
        notes.append(f"{GROUPS_NOTE} {quoted(groups)}. {pooled}")
    return groups


def discards(labels: Table, lines: Array) -> list[str]:
    """Point out remarks, and whole columns, that ask for rows to be left out."""
    found: list[str] = []
    for name, column in labels.items():
        remarks = list(filter(_DISCARD.search, pd.unique(column)))
        if not names.is_remark(name):
            # "Predators excluded" is a treatment.
            remarks = [one for one in remarks if not re.search(r"(?i)\w (?:exclu|omit)", one)]
        if marks := remarks or _flagged(name, column):
            marked = lines[pd.Series(column).isin(marks)]
            flags = [f"--where {shlex.quote(f'{name}!={mark}')}" for mark in marks]
            how = "by line" if remarks else f"(in the command, {' '.join(flags)})"
            warn(
                found,
                f"Check {names.name_lines(marked)}: “{name}” says {quoted(m[:60] for m in marks[:3])}, "
                f"perhaps to have them removed. Such rows are fitted unless you leave them out {how}.",
            )
    return found
