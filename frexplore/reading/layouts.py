"""Rearranging replicates side by side, and "mean ± SE" cells, into a row and a column for each."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, product

import numpy as np

from frexplore.reading import cells, limits, names
from frexplore.reading.arguments import Given
from frexplore.reading.names import SPREADS, quoted
from frexplore.reading.questions import warn
from frexplore.reading.sheet import MARGIN_NOTE, Sheet

# The label that says which of several columns a trial came from.
REPLICATE = "replicate"
_OUTCOMES = ("eaten", "left")
_REPLICATE = re.compile(
    r"\b(?:r|reps?|repl\w*|repe\w*|trial|run|tank|jar|arena|dish|cage|beaker|vial|wdh)\b"
)
_PLUS_MINUS = r"(?:±|\+ ?/? ?[-−])"
_SPREAD = r"\b(?:(?P<se>s\.?e\.?m?|standard error)|s\.?d|st\.? ?dev|standard deviation)\b\.?"
_PAIR = re.compile(rf"([\d.,]+) ?(?:{_PLUS_MINUS} ?([^ ]+)|\({_PLUS_MINUS}? ?([\d.,]+)\))")


def rearrange(sheet: Sheet, given: Given, notes: list[str]) -> tuple[Sheet, Given]:
    """Return the sheet in the plain layout, and the options as they apply to that."""
    return _stack(*_split_means(sheet, given, notes), notes)


def _split_means(sheet: Sheet, given: Given, notes: list[str]) -> tuple[Sheet, Given]:
    columns, options = dict(sheet.columns), dict(given)
    chosen = {role: given.get(role) or [] for role in (*_OUTCOMES, *SPREADS)}
    # By the role of the means: each new column of errors, with its own role.
    errors: dict[str, list[tuple[str, str]]] = {}
    for name, column in sheet.columns.items():
        spread = re.search(_SPREAD, name.replace("_", " "), re.IGNORECASE)
        bare = re.sub(rf"(?i)(?:{_PLUS_MINUS} ?)?{_SPREAD}", "", name.replace("_", " "))
        bare = cells.tidy(re.sub(r"[(\[] *[)\]]| +(?=[)\]])", "", bare)) or "Mean"
        role = next((r for r in _OUTCOMES if name in chosen[r]), names.role_of(bare)[0])
        # Without the header's word for it, a number in brackets could be anything.
        has_pairs = any((m := _PAIR.fullmatch(cell)) and (m[2] or spread) for cell in column[:50])
        if role not in _OUTCOMES or not has_pairs:
            continue
        told = next((option for option in SPREADS if name in chosen[option]), "")
        kind = told or ("eaten_sd" if spread and not spread["se"] else "eaten_se")
        if not spread and not told:
            warn(
                notes,
                f"In “{name}”, what follows ± was taken as a standard error. If it is a standard "
                "deviation, name the same column for that too.",
            )
        del columns[name]
        bare = name if bare in columns or chosen[role] else bare
        error = f"{bare} {'SD' if kind == 'eaten_sd' else 'SE'}"
        matches = zip(map(_PAIR.fullmatch, column), column, strict=True)
        parts = [(m[1], m[2] or m[3]) if m else (cell, "") for m, cell in matches]
        columns[bare], columns[error] = np.array(parts, dtype=object).T
        errors.setdefault(role, []).append((error, kind))
    if errors:
        role = "eaten" if "eaten" in errors and not chosen["left"] else list(errors)[-1]
        used = errors.pop(role)
        options |= dict.fromkeys(SPREADS, False) | {used[0][1]: [error for error, _ in used]}
    return replace(sheet, columns=columns), options


def _by_stem(sheet: Sheet) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name in sheet.columns:
        text = names.words(re.sub(r"[()\[\]]", " ", name.replace("#", " ")))
        stem = cells.tidy(re.sub(r"\b\d+\b|\b(?:[a-f]|i{1,3}|iv|vi{0,3})$", "", text, count=1))
        found.setdefault(stem, []).append(name)
    return found


def families(sheet: Sheet) -> dict[str, list[str]]:
    """Return the numeric columns whose names differ only by a number or a letter, by their stem."""
    return {
        stem: members
        for stem, members in _by_stem(sheet).items()
        if len(members) > 1
        and stem != "column"
        and (stem or names.words(" ".join(members[:2])) in ("1 2", "a b", "i ii"))
        and not all(np.array_equal(sheet.columns[n], sheet.columns[members[0]]) for n in members)
        and all(sheet.share_numeric(name) >= 0.5 for name in members)
    }


def _is_sequence(stem: str) -> bool:
    return names.is_occasion(stem) or "instar" in stem or "stage" in stem


def name_levels(headers: Iterable[str]) -> bool:
    """Whether the numbers in some names are amounts, as in N5, N10, N20, and do not just count."""
    # A repeated name has been given its place, as in "N5 [3]".
    parts = [re.match(r"(\D*)(\d+(?:[.,]\d+)?)", re.sub(r" \[\d+\]$", "", n)) for n in headers]
    levels = np.unique([cells.parse(part[2], ".") for part in parts if part])
    stem = next((names.words(part[1]) for part in parts if part), "")
    # "D" may be a density as well as a day.
    is_series = stem != "d" and (_REPLICATE.search(stem) or _is_sequence(stem))
    return not is_series and bool((np.diff(levels) != 1).any())


def _side_by_side(sheet: Sheet, given: Given) -> tuple[str, list[str]]:
    """Return the columns that can only be replicates, with their role, or "" if they do not say."""
    roles = {n: names.role_of(n)[0] for n in sheet.numeric_columns() if n not in sheet.margin}
    offered = [name for name in roles if roles[name] == "prey"]

    def has_kinds(members: list[str]) -> bool:
        kinds = set(names.kinds(name for name in offered if name not in members)) - {""}
        return np.size(given["prey"]) > 1 if given["prey"] else len(kinds) > 1

    for role in _OUTCOMES:
        if members := given[role]:
            return role, [] if len(members) == 2 and has_kinds(members) else members
    found = families(sheet)
    has_sizes = given["replicates"] or any(map(names.names_replicates, roles))
    has_means = has_sizes and set(SPREADS) & set(roles.values())
    lone = [name for name in roles.keys() - chain(*found.values()) if roles[name] in _OUTCOMES]
    if any(has_means or not names.is_summary(name) for name in lone):
        return "", []
    for role, (stem, members) in product((*_OUTCOMES, ""), found.items()):
        # Columns called A and B may be anything, and two called "eaten" may be two counts.
        is_series = _REPLICATE.search(stem) if stem else offered or given["prey"]
        if role:
            is_series = names.role_of(stem)[0] == role and (is_series or len(members) > 2)
        is_vague = not role and stem.count(" ") > 1
        if is_series and not (is_vague or _is_sequence(stem) or has_kinds(members)):
            return role, members
    return "", []


def _stack(sheet: Sheet, given: Given, notes: list[str]) -> tuple[Sheet, Given]:
    role, members = _side_by_side(sheet, given)
    if len(members) < 2:
        return sheet, given
    limits.check_size(len(sheet.lines) * len(members), limits.MOST_ROWS, "trials")
    if members[-1] in sheet.margin:
        notes[:] = [note for note in notes if not note.startswith(MARGIN_NOTE)]
    notes.append(f"Read {quoted(members)} as replicates, each a trial of its own.")
    if not role:
        role = "eaten"
        warn(
            notes,
            f"The names {quoted(members)} do not say what was counted, and prey eaten was "
            "assumed. If they hold the survivors, name them all as that.",
        )
    table = np.column_stack([sheet.columns[name] for name in members])  # rows by replicates
    steps = np.diff(cells.numbers(table.ravel(), sheet.likely_decimal).reshape(table.shape))
    if steps.size >= 8 and (steps if role == "eaten" else -steps).min() >= 0 and steps.any():
        warn(
            notes,
            f"No row's loss falls from “{members[0]}” to “{members[-1]}”. If these are readings "
            "of one arena over time, name only the last column.",
        )
    stacked = sheet.take(np.repeat(np.arange(len(table)), len(members)))
    columns = {name: column for name, column in stacked.columns.items() if name not in members}
    for name in list(filter(names.is_summary, columns)):
        if names.role_of(name)[0] in (*_OUTCOMES, *SPREADS):
            notes.append(f"Passed over “{name}”, which only sums up the replicates.")
            del columns[name]
    # Each replicate may have its own survivors, prey offered and labels, which must stay with it.
    for stem, own in _by_stem(sheet).items():
        if stem != "column" and len(own) == len(members) and columns.keys() >= set(own):
            notes.append(f"Each replicate has its own column among {quoted(own)}.")
            columns = {name: column for name, column in columns.items() if name not in own[1:]}
            columns[own[0]] = np.column_stack([sheet.columns[name] for name in own]).ravel()
            given = {**given, "left": own[:1]} if given["left"] == own else given
    counts = f"{members[0]} to {members[-1]}"
    columns[counts] = table.ravel()
    columns.setdefault(REPLICATE, np.tile(np.array(members, dtype=object), len(table)))
    return replace(stacked, columns=columns), {**given, role: counts}
