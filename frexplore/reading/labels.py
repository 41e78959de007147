"""The columns that describe trials: tidying them, and finding groups and remarks among them."""

import re
import shlex
from collections.abc import Mapping

import numpy as np
import pandas as pd

from frexplore._common import Array
from frexplore.experiments.checks import Caution
from frexplore.reading import cells, layouts, names
from frexplore.reading.controls import find_controls as find_controls
from frexplore.reading.names import quoted

MOST_GROUPS = 12
GROUPS_NOTE = "Possible groups:"
_DISCARD = re.compile(
    r"(?<!not )(?<!n't )\b(?:discard\w*|exclu(?:de|ded|re|e|ir|ido)|omit(?:ted)?|ignore|disregard|"
    r"invalid|unusable|not (?:valid|usable)|do(?: not|n['’]?t) (?:use|include|count|analy[sz]e)|"
    r"(?:leave|left|throw|thrown?) out|(?:drop|remove|delete)(?: this| trial| row| rep| from|$)|"
    r"redo|void|bad (?:trial|data|run)|verw[eo]rfen|descart\w+)\b",
    re.IGNORECASE,
)
# The names of columns that mark rows to leave out or to keep, in several languages.
_FLAG = re.compile(
    r"exclu|esclu|omit|discard|descart|scart|remov|delet|drop|reject|ignor|outlier|suspect|flag|"
    r"\b(?:in)?valid|\b(?:bad|keep|use|usable|include|skip|qc|dead|died)\b|aus(?:ge)?schl|"
    r"entfern|verw[eo]rf|l[öo]sch|gültig|supprim|retir|rejet|[eé]limin|borrar|verwijder"
)


def tidy_label(name: str, column: Array, notes: list[str], decimal: str = ".") -> Array:
    """Spell each value one way, and every missing one as ""."""
    codes, distinct = pd.factorize(column)
    folds = cells.folds_case(name, distinct)
    spelling: dict[str, str] = {}
    # A sign may be a treatment, as in + and -.
    signs = {"-"} if "+" in distinct else set()
    tidied = [
        ""
        if cells.is_missing(v) and v not in signs
        else spelling.setdefault(v.casefold() if folds else v, v)
        for v in distinct
    ]
    if merged := [
        f"“{old}” as “{new}”"
        for old, new in zip(distinct, tidied, strict=True)
        if new and new != old
    ]:
        notes.append(f"In “{name}”, read {', '.join(merged[:6])}.")
    kind = cells.Cell if decimal == "." else cells.CommaCell
    return np.array([kind(value) for value in tidied], dtype=object)[codes]


def group_columns(labels: Mapping[str, Array], design: Array) -> list[str]:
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
        if is_numeric:
            is_outcome = re.search(
                r"prop|percent|%|consum|eaten|handling|attack|rate\b", names.words(name)
            )
            if len(values) > 6 or (column == "").mean() > 0.1 or is_outcome:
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


def possible_groups(
    labels: Mapping[str, Array], values: Mapping[str, Array], notes: list[str]
) -> list[str]:
    """Return the labels that look like treatments among the trials with predators, and say so."""
    fed = values["predators"] > 0
    treatments = np.column_stack([values["prey"], values["predators"]])[fed]
    design = np.unique(treatments, axis=0, return_inverse=True)[1].ravel()
    groups = group_columns({name: column[fed] for name, column in labels.items()}, design)
    if groups:
        notes.append(
            f"{GROUPS_NOTE} {quoted(groups)}. A fit pools them unless you choose one or compare "
            "them."
        )
    return groups


def discards(labels: Mapping[str, Array], lines: Array) -> list[str]:
    """Point out remarks, and whole columns, that ask for rows to be left out."""
    found: list[str] = []
    for name, column in labels.items():
        codes, distinct = pd.factorize(column)
        asks = np.array([bool(_DISCARD.search(value)) for value in distinct])
        if not names.is_remark(name):
            # "Predators excluded" is a treatment.
            asks &= [
                not (ask and re.search(r"(?i)\w (?:exclu|omit)", v))
                for ask, v in zip(asks, distinct, strict=True)
            ]
        if asks.any():
            found.append(
                Caution(
                    f"Check {names.name_lines(lines[asks[codes]])}: “{name}” says "
                    f"{quoted([value[:60] for value in distinct[asks][:3]])}. A remark removes "
                    "nothing, so such rows are fitted unless you leave them out by line."
                )
            )
        elif marks := _flagged(name, column):
            conditions = " ".join(f"--where {shlex.quote(f'{name}!={mark}')}" for mark in marks)
            found.append(
                Caution(
                    f"Check {names.name_lines(lines[np.isin(column, marks)])}: “{name}” marks them "
                    f"with {quoted(marks, 'or')}, perhaps for removal. They are fitted unless you "
                    f"leave them out (in the command, {conditions})."
                )
            )
    return found
