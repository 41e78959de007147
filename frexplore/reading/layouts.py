"""Rearranging replicates side by side, and "mean ± SE" cells, into a row and a column for each."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from frexplore.experiments.checks import Caution
from frexplore.reading import cells, limits, names
from frexplore.reading.names import quoted
from frexplore.reading.questions import Ambiguity
from frexplore.reading.sheet import Sheet

Given = Mapping[str, Any]
# The label that says which of several columns a trial came from.
REPLICATE = "replicate"
_OUTCOMES = ("eaten", "left")
_REPLICATE = re.compile(
    r"\b(?:r|reps?|repl\w*|repe\w*|trial|run|tank|jar|arena|dish|cage|beaker|vial|wdh)\b"
)
_OCCASION = re.compile(r"\b(?:t|d|h|hrs?|hours?|days?|min\w*|time|week|instar|stage|count|check)\b")
_PLUS_MINUS = r"(?:±|\+ ?/? ?[-−])"
_SPREAD = r"\b(?:(?P<se>s\.?e\.?m?|standard error)|s\.?d|st\.? ?dev|standard deviation)\b\.?"
_PAIR = re.compile(rf"([\d.,]+) ?(?:{_PLUS_MINUS} ?([^ ]+)|\({_PLUS_MINUS}? ?([\d.,]+)\))")


def rearrange(sheet: Sheet, given: Given) -> tuple[Sheet, Given]:
    """Return the sheet in the plain layout, and the options as they apply to that."""
    return _stack(*_split_means(sheet, given))


def _named(sheet: Sheet, value: Any) -> list[str]:
    if isinstance(value, str):
        value = [value]
    return [sheet.find(name) for name in value] if isinstance(value, list | tuple) else []


def _split_means(sheet: Sheet, given: Given) -> tuple[Sheet, Given]:
    columns, options, notes = dict(sheet.columns), dict(given), list(sheet.notes)
    chosen = {role: _named(sheet, given.get(role)) for role in (*_OUTCOMES, "eaten_se", "eaten_sd")}
    split: dict[str, dict[str, tuple[str, str]]] = {}
    for name, column in sheet.columns.items():
        spread = re.search(_SPREAD, name.replace("_", " "), re.IGNORECASE)
        # Without the header's word for it, a number in brackets could be anything.
        if not any((m := _PAIR.fullmatch(c)) and (m[2] or spread) for c in column[:50]):
            continue
        bare = re.sub(rf"(?i)(?:{_PLUS_MINUS} ?)?{_SPREAD}", "", name.replace("_", " "))
        bare = cells.tidy(re.sub(r"[(\[] *[)\]]| +(?=[)\]])", "", bare)) or "Mean"
        role = next((r for r in _OUTCOMES if name in chosen[r]), names.role_of(bare)[0])
        if role not in _OUTCOMES:
            continue
        is_sd = name in chosen["eaten_sd"] or bool(
            spread and not spread["se"] and name not in chosen["eaten_se"]
        )
        if not spread and name not in chosen["eaten_se"] + chosen["eaten_sd"]:
            notes.append(
                Caution(
                    f"In “{name}”, what follows ± was taken as a standard error. If it is a "
                    "standard deviation, name the same column for that too."
                )
            )
        pairs = [_PAIR.fullmatch(cell) for cell in column]
        del columns[name]
        bare = name if bare in columns else bare
        error = f"{bare} {'SD' if is_sd else 'SE'}"
        columns[bare] = np.array(
            [p[1] if p else c for p, c in zip(pairs, column, strict=True)], object
        )
        columns[error] = np.array([(p[2] or p[3]) if p else "" for p in pairs], object)
        split.setdefault(role, {})[name] = bare, error
    if not split:
        return sheet, given
    role = "eaten" if "eaten" in split and not chosen["left"] else list(split)[-1]
    for other in split.keys() - {role}:
        for _, error in split[other].values():
            del columns[error]
    for option in "eaten_se", "eaten_sd":
        if split[role].keys() & chosen[option]:
            options[option] = None
    if chosen[role] and split[role].keys() >= set(chosen[role]):
        means, errors = zip(*(split[role][name] for name in chosen[role]), strict=True)
        options |= {role: means, "eaten_sd" if errors[0].endswith("SD") else "eaten_se": errors}
    return replace(sheet, columns=columns, notes=tuple(notes)), options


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


def name_levels(headers: Iterable[str]) -> bool:
    """Whether the numbers in some names are amounts, as in N5, N10, N20, and do not just count."""
    # A repeated name has been given its place, as in "N5 [3]".
    parts = [re.match(r"(\D*)(\d+(?:[.,]\d+)?)", re.sub(r" \[\d+\]$", "", n)) for n in headers]
    levels = np.unique([cells.parse(part[2], ".") for part in parts if part])
    stem = next((names.words(part[1]) for part in parts if part), "")
    # "D" may be a density as well as a day.
    is_series = stem != "d" and (_REPLICATE.search(stem) or _OCCASION.search(stem))
    return not is_series and bool((np.diff(levels) != 1).any())


def _side_by_side(sheet: Sheet, given: Given) -> tuple[str, list[str]]:
    """Return the role of the columns that are replicates, or "" if they do not say; and their names."""
    if np.size(given.get("prey", [])) > 1:
        return "", []
    roles = {n: names.role_of(n)[0] for n in sheet.columns if n not in sheet.margin}
    for role in _OUTCOMES:
        if members := _named(sheet, given.get(role)):
            offered = [n for n in roles if roles[n] == "prey" and sheet.share_numeric(n) >= 0.5]
            kinds = set(names.kinds(offered))
            has_two_kinds = (
                not given.get("prey") and len(members) == len(offered) == len(kinds) == 2
            )
            return role, [] if has_two_kinds or len(members) == 1 else members
    found = families(sheet)
    in_families = {name for members in found.values() for name in members}
    for stem, members in found.items():
        counted = names.role_of(stem)[0] or ""
        is_replicate = not stem or bool(_REPLICATE.search(stem))
        is_count = counted in _OUTCOMES or (is_replicate and len(stem.split()) < 3)
        # Survivors that stand side by side too only repeat what the prey eaten say.
        rest = {
            name: role
            for name, role in roles.items()
            if name not in members
            and not (counted == "eaten" and role == "left" and name in in_families)
            and sheet.share_numeric(name) >= 0.5
        }
        if not is_count or _OCCASION.search(stem) or _reads_without(rest, given):
            continue
        if not stem and "prey" not in rest.values() and not given.get("prey"):
            continue  # Columns called A and B may be anything.
        if not is_replicate and len(members) == 2:
            raise Ambiguity(
                counted,
                f"{quoted(members)} may be replicates side by side, or only one may be the "
                f"{names.ROLES[counted]}",
                [*members, members],
            )
        return (counted if counted in _OUTCOMES else ""), members
    return "", []


def _reads_without(roles: Mapping[str, str | None], given: Given) -> bool:
    """Whether the other columns already hold counts, complete means, or two kinds of prey."""
    has_counts = any(
        role in _OUTCOMES and not names.is_summary(name) for name, role in roles.items()
    )
    has_spread = bool({"eaten_se", "eaten_sd"} & set(roles.values()))
    has_sizes = bool(given.get("replicates")) or any(map(names.names_replicates, roles))
    kinds = set(names.kinds(name for name in roles if roles[name] == "prey")) - {""}
    return has_counts or (has_spread and has_sizes) or len(kinds) > 1


def _stack(sheet: Sheet, given: Given) -> tuple[Sheet, Given]:
    role, members = _side_by_side(sheet, given)
    if not members:
        return sheet, given
    limits.check_size(len(sheet.lines) * len(members), limits.MOST_ROWS, "trials")
    notes = [*sheet.notes, f"Read {quoted(members)} as replicates, each a trial of its own."]
    if not role:
        role = "eaten"
        notes.append(
            Caution(
                f"The names {quoted(members)} do not say what was counted, and prey eaten was "
                "assumed. If they hold the survivors, name them all as that."
            )
        )
    table = np.column_stack([sheet.columns[name] for name in members])  # rows by replicates
    steps = np.diff(cells.numbers(table.ravel(), sheet.likely_decimal).reshape(table.shape))
    if steps.size >= 8 and (steps if role == "eaten" else -steps).min() >= 0 and steps.any():
        notes.append(
            Caution(
                f"No row's loss falls from “{members[0]}” to “{members[-1]}”. If these are "
                "readings of one arena over time, name only the last column."
            )
        )
    summaries = [
        name
        for name in sheet.columns
        if name not in members
        and names.is_summary(name)
        and names.role_of(name)[0] in (*_OUTCOMES, "eaten_se", "eaten_sd")
    ]
    if summaries:
        notes.append(f"Passed over {quoted(summaries)}, which only sum up the replicates.")
    stacked = sheet.take(np.repeat(np.arange(len(table)), len(members)))
    columns = {n: c for n, c in stacked.columns.items() if n not in members + summaries}
    # Each replicate may have its own survivors, prey offered and labels, which must stay with it.
    for stem, own in _by_stem(sheet).items():
        if stem != "column" and len(own) == len(members) and columns.keys() >= set(own):
            columns[own[0]] = np.column_stack([sheet.columns[name] for name in own]).ravel()
            columns = {name: column for name, column in columns.items() if name not in own[1:]}
            notes.append(f"Each replicate has its own column among {quoted(own)}.")
    counts = f"{members[0]} to {members[-1]}"
    columns[counts] = table.ravel()
    columns.setdefault(REPLICATE, np.tile(np.array(members, dtype=object), len(table)))
    return replace(stacked, columns=columns, notes=tuple(notes)), {**given, role: counts}
