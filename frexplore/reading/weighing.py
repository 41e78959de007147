"""Which columns count the prey: list the readings, weigh names and arithmetic, and ask if it is close.

A reading is a column of prey offered with one of prey eaten or left. Its weight is that of their
names, plus a bonus if a third column completes the sum, less a penalty for each part that does not
behave like a count. One is taken in silence only if it has a clear lead and leaves no doubt.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from frexplore._common import Array
from frexplore.experiments.checks import Caution, DataError
from frexplore.reading import counts, layouts, names
from frexplore.reading.arguments import Given, is_number
from frexplore.reading.cells import Table
from frexplore.reading.names import COUNTS, LIKELY, SURE, Guesses, Roles, quoted
from frexplore.reading.questions import MOST_SHOWN, Alternative, Ambiguity
from frexplore.reading.sheet import Sheet

# Survivors weigh less than prey eaten, because prey can go missing in other ways. So a sure name
# leads a weak one clearly, a sum outranks a weak name, and a weak name does not lead no name.
_NAMES = {
    "prey": {SURE: 6, LIKELY: 3},
    "eaten": {SURE: 6, LIKELY: 2},
    "left": {SURE: 4, LIKELY: 2},
}
_GIVEN, _SUM, _FLAW, _CLEAR_LEAD = 20, 4, -3, 3
_MOST_TRIED = 12


@dataclass(frozen=True, eq=False)
class _Part:
    """What could fill a role: a column, replicates side by side, or none for a known number."""

    role: str
    columns: list[str]
    values: Array
    weight: int
    is_named: bool = True


@dataclass(frozen=True, eq=False)
class _Reading:
    """``outcome`` gives the number eaten, and ``rest`` holds any survivors that confirm it."""

    prey: _Part
    outcome: _Part
    weight: int
    rest: _Part | None = None
    adds_up: bool = False

    @property
    def parts(self) -> list[_Part]:
        return [part for part in (self.prey, self.outcome, self.rest) if part]

    @property
    def eaten(self) -> Array:
        is_eaten = self.outcome.role == "eaten"
        return self.outcome.values if is_eaten else self.prey.values - self.outcome.values

    @property
    def is_sound(self) -> bool:
        """Whether the counts are possible, and nothing speaks against either column."""
        is_flawed = self.weight < self.prey.weight + max(self.outcome.weight, 0)
        is_possible = counts.bounds(self.prey.values, self.outcome.values)
        return is_possible and not is_flawed and self.prey.weight >= 0


def choose(
    sheet: Sheet, guesses: Guesses, given: Given, replacement: bool, notes: list[str]
) -> Roles:
    """Return the columns of one kind of prey. ``given`` has lists of headers, numbers and False."""
    table = {name: counts.sample(sheet, name) for name in sheet.numeric_columns()}
    parts = {role: _parts(sheet, table, role, guesses, given) for role in COUNTS}
    if replacement or not sheet.has_header:
        parts["left"] = [part for part in parts["left"] if part.is_named]
    found = [one for prey in parts["prey"] for one in _readings(prey, parts, sheet)]
    if not replacement and not any(one.prey.is_named or one.adds_up for one in found):
        found = [*_summed(parts), *([] if given["eaten"] and given["left"] else found)]
    if not found:
        lacking = "eaten" if any(part.is_named for part in parts["prey"]) else "prey"
        raise DataError(f"{names.unrecognised(sheet.columns, lacking)}. Add one, or name it.")
    best, *others = _ranked(found)
    sound = [one for one in others if one.is_sound]
    has_prey = best.prey.is_named or best.adds_up
    if sheet.has_header and not (has_prey and best.outcome.is_named):
        doubt = names.unrecognised(sheet.columns, "eaten" if has_prey else "prey")
        if shares := [name for name in table if re.search("(?i)%|prop|percent", name)]:
            doubt += f". To use {quoted(shares, 'or')}, first turn it into a number of prey"
        # Replaced prey can be eaten in any number, so their counts rule no column out.
        same_prey = [one for one in others if one.prey is best.prey and replacement and has_prey]
        raise _question(doubt, [best, *(same_prey or sound or others)])
    objections = {one: why for one in sound if (why := _objection(best, one, replacement))}
    close = [one for one in others if best.weight - one.weight < _CLEAR_LEAD]
    if rivals := [*objections, *close]:
        doubt = objections.get(rivals[0], "Neither the names nor the sums settle the columns")
        # Once there is a question, the rivals' own rivals belong in it.
        more = [one for one in sound if rivals[-1].weight - one.weight < _CLEAR_LEAD]
        raise _question(doubt, [best, *dict.fromkeys(rivals + more)])
    notes += _grounds(best)
    return {part.role: part.columns for part in best.parts if part.columns}


def _parts(sheet: Sheet, table: Table, role: str, guesses: Guesses, given: Given) -> list[_Part]:
    """Return what could fill a role, weighed by its name and by its own values."""
    if is_number(value := given[role]):
        rows = counts.sample(sheet, next(iter(sheet.columns)))
        return [_Part(role, [], np.full_like(rows, value), _GIVEN)]
    if value:
        return [_Part(role, value, counts.sample(sheet, value[0]), _GIVEN)]
    if value is False or (role == "eaten" and given.get("left")):
        return []
    parts = []
    for name, (guess, sureness) in guesses.items():
        if guess == role:
            weight = _named_weight(name, role, sureness, table)
            parts.append(_Part(role, [name], table[name], weight))
        elif guess in (None, "prey") or (guess not in COUNTS and sureness < LIKELY):
            is_other = names.is_measurement(name) or counts.is_serial(table[name])
            is_other |= sheet.has_header and names.is_bookkeeping(name)
            is_other |= role == "prey" and not counts.has_levels(table[name])
            parts.append(_Part(role, [name], table[name], _FLAW if is_other else 0, False))
    singles = {part.columns[0]: part for part in parts if role != "prey"}
    for members in layouts.families(sheet).values():
        if first := singles.get(members[0]):
            largest = np.fmax.reduce([table[name] for name in members])
            weight = first.weight if first.is_named else first.weight + 1
            parts.append(_Part(role, members, largest, weight, first.is_named))
    return sorted(parts, key=lambda part: -part.weight)[:_MOST_TRIED]


def _named_weight(name: str, role: str, sureness: int, table: Table) -> int:
    values, weight = table[name], _NAMES[role][sureness]
    if names.words(name) == "prey":
        return weight + 1  # Enough to be a rival to "Fish density".
    if role != "prey" and sureness < SURE and counts.is_code(values):
        return 0  # "Dead" may say whether the predator died.
    is_rate = role != "prey" and bool(names.rate_per(name))
    if not counts.is_whole(values):
        is_rate |= any(counts.is_scaled(values, other) for other in table.values())
    return weight + _FLAW if is_rate or counts.is_sparse(values) else weight


def _readings(prey: _Part, parts: Mapping[str, list[_Part]], sheet: Sheet) -> Iterator[_Reading]:
    """Yield the readings with this prey offered. Columns that agree make one reading, not two."""
    taken = set(prey.columns)
    free = {role: [p for p in parts[role] if taken.isdisjoint(p.columns)] for role in COUNTS}
    paired: list[_Part] = []
    for eaten, left in product(free["eaten"], free["left"]):
        are_two = eaten.columns != left.columns and len(eaten.columns + left.columns) == 2
        is_one_table = len({name in sheet.margin for name in eaten.columns + left.columns}) == 1
        if not (are_two and is_one_table) or min(eaten.weight, left.weight) == _FLAW:
            continue
        adds_up = counts.adds_up(prey.values, eaten.values, left.values)
        # Where both names are sure, prey that went missing do not make the survivors a rival.
        are_sure = eaten.weight >= _NAMES["eaten"][SURE] and left.weight >= _NAMES["left"][SURE]
        agrees = are_sure and counts.roughly_adds_up(prey.values, eaten.values, left.values)
        agrees &= prey.is_named or counts.bounds(prey.values, np.fmax(eaten.values, left.values))
        if adds_up or agrees or eaten.weight == left.weight == _GIVEN:
            paired += eaten, left
            weight = prey.weight + max(eaten.weight, left.weight) + (_SUM if adds_up else 0)
            outcome, rest = (left, None) if left.is_named and not eaten.is_named else (eaten, left)
            yield _Reading(prey, outcome, weight, rest, adds_up)
    singles = [part for part in free["eaten"] + free["left"] if part not in paired]
    for outcome in [part for part in free["eaten"] if part.weight == _GIVEN] or singles:
        is_unlike = not outcome.is_named and counts.is_setting(outcome.values, prey.values)
        if not (prey.is_named and outcome.is_named):
            is_unlike |= not counts.bounds(prey.values, outcome.values)
        yield _Reading(prey, outcome, prey.weight + outcome.weight + _FLAW * is_unlike)


def _summed(parts: Mapping[str, list[_Part]]) -> Iterator[_Reading]:
    """Yield the readings in which the prey offered are only known as those eaten plus those left."""
    eaten, left = ([p for p in parts[role] if p.is_named and p.weight > 0] for role in COUNTS[1:])
    # In tables side by side, the second column of prey eaten goes with the second of survivors.
    pairs = zip(eaten, left, strict=True) if len(eaten) == len(left) else product(eaten, left)
    for lost, rest in pairs:
        # Any column that could be the prey offered is a rival to the sum.
        prey = _Part("prey", [], lost.values + rest.values, _CLEAR_LEAD - 1)
        yield _Reading(prey, lost, prey.weight + max(lost.weight, rest.weight), rest)


def _ranked(readings: list[_Reading]) -> list[_Reading]:
    """Put the weightiest first. Readings that give the same trials are no choice at all."""
    distinct: dict[tuple[bytes, int], _Reading] = {}
    for one in sorted(readings, key=lambda one: (-one.weight, not one.is_sound)):
        trials = np.nan_to_num([one.prey.values, one.eaten]).tobytes()
        distinct.setdefault((trials, len(one.outcome.columns)), one)
    return list(distinct.values())


def _objection(best: _Reading, other: _Reading, replacement: bool) -> str:
    """Say why the arithmetic makes another reading a rival, however far behind its names are."""
    ours, theirs = quoted(best.outcome.columns), quoted(other.outcome.columns)
    is_larger = other.prey is best.prey and np.nansum(other.eaten) > np.nansum(best.eaten)
    is_weak = best.outcome.weight < _NAMES["eaten"][SURE] or counts.is_code(best.outcome.values)
    if is_larger and other.outcome.role == "eaten" and is_weak:
        return f"{theirs} counts more prey than were eaten according to {ours}"
    if best.adds_up:
        return ""
    # Arenas of several sizes hide the proportion, but not the "per" in a name.
    is_per_area = other.prey is not best.prey and re.search(r"\bper\b|/", quoted(best.prey.columns))
    if (is_per_area or counts.is_scaled(best.prey.values, other.prey.values)) and counts.is_whole(
        other.eaten
    ):
        return f"{quoted(best.prey.columns)} may be {quoted(other.prey.columns)} in another unit"
    if counts.is_scaled(best.eaten, other.eaten):
        return f"{ours} may be a rate, worked out from {theirs}"
    is_possible = replacement or counts.bounds(best.prey.values, best.eaten.clip(0))
    return "" if is_possible else f"{ours} is often more than the prey offered"


def _question(doubt: str, readings: list[_Reading]) -> Ambiguity:
    """Offer the likeliest readings, each by the columns that cannot be left to a guess."""
    shown = sorted(readings[:MOST_SHOWN], key=lambda one: (not one.is_sound, one.outcome.role))
    settled = [p for p in shown[0].parts if p.is_named and all(p in o.parts[:2] for o in shown)]
    alternatives = []
    for one in shown:
        if one.prey.columns or one.prey.weight == _GIVEN:
            parts = [part for part in one.parts[:2] if part not in settled]
        else:
            parts = [part for part in one.parts[1:] if part.weight != _GIVEN]
        named = {part.role: part.columns for part in parts}
        alternatives.append(Alternative({role: c if c[1:] else c[0] for role, c in named.items()}))
    return Ambiguity.among(doubt, alternatives)


def _grounds(reading: _Reading) -> Iterator[str]:
    """Say what a reading rests on, where that is more than its names."""
    prey, outcome, rest = reading.prey, reading.outcome, reading.rest
    if rest and not prey.columns and prey.weight != _GIVEN:
        yield Caution(
            f"No column gives the prey offered, so it was taken as {quoted(outcome.columns)} "
            f"plus {quoted(rest.columns)}. If any went missing, give the number offered."
        )
    if not outcome.is_named:
        yield Caution(
            f"With no header to go by, {quoted(outcome.columns)} was assumed to be the prey "
            "eaten. If it holds the survivors, name it as that."
        )
