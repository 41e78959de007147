"""Settling which column plays which role, and asking where that is not certain."""

import re

import numpy as np

from frexplore.experiments.checks import DataError
from frexplore.reading import cells, counts, durations, names
from frexplore.reading.arguments import Given, columns_or_numbers
from frexplore.reading.names import COUNTS, DOUBTFUL, HUNCH, ROLES, SPREADS, SURE, Guesses
from frexplore.reading.names import Roles as Roles
from frexplore.reading.names import quoted as quoted
from frexplore.reading.questions import Ambiguity
from frexplore.reading.sheet import Sheet
from frexplore.reading.weighing import choose

_SPREAD_WORDS = r"\b(?:standard|error|deviation|std?|(?:std?)?(?:err|dev)|s [ed])\b"
_BEFORE_AND_AFTER = [("in", "out"), ("before", "after"), ("pre", "post"), ("begin", "end")]


def assign(
    sheet: Sheet, given: Given, notes: list[str] | None = None, replacement: bool = False
) -> Roles:
    """Return each role's column, or its two for two kinds of prey.

    A role given as a number or as False has no column. Nor has the prey offered, if it is only
    known as the sum of those eaten and left.
    """
    given = columns_or_numbers(sheet, given)
    roles: Roles = {role: value for role, value in given.items() if isinstance(value, list)}
    taken = [name for columns in roles.values() for name in columns]
    if twice := [name for name in taken if taken.count(name) > 1]:
        raise DataError(f"The column “{twice[0]}” was chosen for two things. Choose another.")
    guesses = _guesses(sheet, [n for n in sheet.numeric_columns() if n not in taken], given)
    # A name is no candidate for a role that has been given.
    guesses = {n: guess for n, guess in guesses.items() if given.get(guess[0] or "") is None}
    notes = [] if notes is None else notes
    roles |= _two_kinds(sheet, guesses, roles) or choose(sheet, guesses, given, replacement, notes)
    guesses = {name: guess for name, guess in guesses.items() if [name] not in roles.values()}
    for role in *SPREADS, "replicates", "predators", "time":
        options = _best_named(sheet, guesses, role)
        if options and not (role == "eaten_sd" and "eaten_se" in roles):
            paired = _paired(roles.get("prey", []), options)
            if not paired and (len(options) > 1 or _is_doubtful(sheet, role, options[0])):
                other = [1] if role in ("predators", "time") else []
                doubt = f"{quoted(options, 'or')} may or may not be the {ROLES[role]}"
                raise Ambiguity(role, doubt, [*options, *other])
            roles[role] = paired or options
    _check_complete(sheet, roles, given)
    return roles


def _guesses(sheet: Sheet, free: list[str], given: Given) -> Guesses:
    """Return the role that each column's name suggests, in the light of the other names."""
    guesses: Guesses = {}
    outcomes = [name for name in sheet.columns if names.role_of(name)[0] in ("eaten", "left")]
    for name in free:
        role, sureness = names.role_of(name)
        # The spread of some other measurement, as in "weight SD", is not that of prey eaten.
        (kind,) = names.kinds([re.sub(_SPREAD_WORDS, "", names.words(name))])
        if role in SPREADS and kind and kind not in names.kinds(outcomes):
            continue
        # In the margin, only counts that fill their column can be a second table.
        if name in sheet.margin and role not in ("predators", "time"):
            is_note = counts.is_sparse(counts.sample(sheet, name)) or names.is_summary(name)
            if is_note or role not in COUNTS:
                continue
        is_idle_hunch = sureness == HUNCH and len(set(sheet.columns[name])) == 1
        guesses[name] = (None, 0) if is_idle_hunch else (role, sureness)
    if names.about_hosts(free):
        # A parasitised host may be alive, and a dead one never attacked.
        guesses |= {name: (None, 0) for name in guesses if names.says_only_alive_or_dead(name)}
    has_mean = any("mean" in names.words(name).split() for name in outcomes)
    has_spread = any(role in SPREADS for role, _ in guesses.values())
    if has_mean or has_spread or any(map(given.get, SPREADS)):
        sizes = [name for name in guesses if names.names_replicates(name)]
        others = [name for name in guesses if guesses[name][0] == "prey" and name not in sizes]
        if not others and not given.get("prey"):
            sizes = [name for name in sizes if name != "N"]
        guesses |= dict.fromkeys(sizes, ("replicates", SURE))
    return guesses if outcomes else guesses | _before_and_after(guesses)


def _before_and_after(guesses: Guesses) -> Guesses:
    """Find two names that differ only as "before" and "after" do."""
    by_words = {names.words(name): name for name in guesses if not names.is_measurement(name)}
    found: Guesses = {}
    for text, name in by_words.items():
        for first, second in _BEFORE_AND_AFTER:
            if (partner := re.sub(rf"\b{first}\b", second, text)) != text and partner in by_words:
                found |= {name: ("prey", SURE), by_words[partner]: ("left", SURE)}
    is_alone = all(name in found for name, (role, _) in guesses.items() if role == "prey")
    return found if is_alone else {}


def _best_named(sheet: Sheet, guesses: Guesses, role: str) -> list[str]:
    """Return the columns with the surest names for a role."""
    mine = {name: sureness for name, (guess, sureness) in guesses.items() if guess == role}
    best = [name for name in mine if mine[name] == max(mine.values())]
    # Columns that say the same thing are no choice at all.
    same = all(np.array_equal(sheet.columns[best[0]], sheet.columns[name]) for name in best)
    return best[:1] if same and len(set(names.kinds(best)) - {""}) < 2 else best


def _two_kinds(sheet: Sheet, guesses: Guesses, named: Roles) -> Roles:
    """Return the columns of two kinds of prey, if they were given or their names pair up."""
    guesses = {name: guess for name, guess in guesses.items() if name not in sheet.margin}
    offered = named.get("prey") or _best_named(sheet, guesses, "prey")
    pairs: Roles = {role: named[role] for role in ("eaten", "left") if role in named}
    for role in ("left",) if pairs else ("eaten", "left"):
        pairs.setdefault(role, _paired(offered, _best_named(sheet, guesses, role)))
    if len(named.get("prey", [])) > 1 or any(len(columns) > 1 for columns in pairs.values()):
        return {role: columns for role, columns in ({"prey": offered} | pairs).items() if columns}
    return {}


def _paired(offered: list[str], columns: list[str]) -> list[str]:
    """Put two columns in the order of the two kinds of prey offered, if they name the same kinds."""
    ours, theirs = names.kinds(offered), names.kinds(columns)
    if len(set(ours) - {""}) == len(ours) == 2 and sorted(ours) == sorted(theirs):
        return [columns[theirs.index(kind)] for kind in ours]
    return []


def _is_doubtful(sheet: Sheet, role: str, name: str) -> bool:
    values = {cell for cell in sheet.columns[name] if not cells.is_missing(cell)}
    if role == "time" and any(":" in cell for cell in values):
        # It may be the time of day.
        return "duration" not in name.casefold() and durations.header_unit(name) != "minutes"
    if role == "predators" and re.match(r"(?i)p ?\(", name):
        return True  # With a unit, P may be phosphorus.
    sureness = names.role_of(name)[1] if role != "replicates" else SURE
    return sureness == HUNCH or (
        sureness == DOUBTFUL and not (role == "predators" and values <= {"0", "1"})
    )


def _check_complete(sheet: Sheet, roles: Roles, given: Given) -> None:
    if roles.keys() & SPREADS and "replicates" not in roles and not given.get("replicates"):
        used = {*sheet.margin, *(name for columns in roles.values() for name in columns)}
        spare = [name for name in sheet.numeric_columns() if name not in used]
        lack = f"{names.took(roles)} {names.unrecognised(sheet.columns, 'replicates')}"
        raise Ambiguity("replicates", lack, spare) if spare else DataError(f"{lack}.")
    kinds = len(roles.get("prey", [""]))
    outcome = "left" if "left" in roles and "eaten" not in roles else "eaten"
    for role in outcome, *(role for role in roles if role != "left"):
        wanted = 1 if role in ("predators", "time", "replicates") else kinds
        if len(roles.get(role, [])) != wanted or wanted > 2:
            raise DataError(
                f"{names.took(roles)} Name one column for the {ROLES[role]} and one for the prey "
                "offered, or two of each count for two kinds of prey."
            )
