"""Telling what a column is from the names that ecologists give them."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from frexplore._common import listing
from frexplore.reading.questions import Ambiguity as Ambiguity

ROLES = {
    "prey": "prey offered",
    "eaten": "prey eaten",
    "left": "survivors",
    "predators": "number of predators",
    "time": "duration",
    "eaten_se": "standard error of the mean",
    "eaten_sd": "standard deviation",
    "replicates": "trials behind each mean",
}
Roles = dict[str, list[str]]
# By header, the role that it suggests and how surely.
Guesses = dict[str, tuple[str | None, int]]
SPREADS = ("eaten_se", "eaten_sd")
COUNTS = ("prey", "eaten", "left")
# A doubtful column is asked about. So is a hunch, but only if its values vary.
SURE, LIKELY, DOUBTFUL, HUNCH = 4, 3, 2, 1


def quoted(columns: Any, last: str = "and") -> str:
    return listing([f"“{name}”" for name in columns], last)


def took(roles: Roles, prey: object = None) -> str:
    """Say what each column was taken to be. ``prey`` is any one number offered in every row."""
    parts = [f"{quoted(roles[role])} as the {ROLES[role]}" for role in ROLES if role in roles]
    if prey and "prey" not in roles:
        parts.insert(0, f"{prey:g} as the prey offered in every row")
    return f"Took {listing(parts)}."


def unrecognised(headers: Iterable[str], role: str) -> str:
    instead = "survivors, or several replicates," if role == "eaten" else "one number for all rows"
    among = quoted(list(headers)[:25])
    return f"No column was recognised as the {ROLES[role]} among {among} ({instead} would do too)"


def name_lines(lines: Iterable[int], most: int = 50) -> str:
    """List lines of a file, without letting the list swamp the sentence."""
    distinct = list(dict.fromkeys(lines))
    shown: list[object] = list(distinct[:most])
    if len(distinct) > most:
        shown.append(f"{len(distinct) - most} more")
    return f"{'line' if len(distinct) == 1 else 'lines'} {listing(shown)}"


_EATEN = (
    r"eaten|consum(?:ed|ption)|\bkills?\b|killed|predated|preyed|(?<!re)captured|caught|"
    r"parasiti[sz]ed|attacked|ingested"
)
_LEFT = r"surviv\w*|alive|remain\w*|\bleft(?:over)?\b|final|\bn?end\b|\blive\b"
_FOUND = r"recovered|recaptured|retrieved"
_OUTCOME = f"{_EATEN}|{_LEFT}|{_FOUND}"
_OFFERED = (
    r"offered|initial|\bn?init\b|start(?:ing)?\b|provided|supplied|presented|stocked|given|added|"
    r"available|densit\w+|\bn?dens\b|abundance"
)
_NOT = r"\b(?:un|non|not) ?"
_COUNT = r"(?:n|no|nr|num|number|count|total)(?: of)? ?"
_PREDATOR = r"(?:pred(?:ator)?|consumer|parasitoid)"
_OF_TRIAL = r"(?:trial|exposure|feeding|foraging|total|exp|experiment|experimental)"
_UNIT = r"(?: (?:in )?(?:h|hrs?|hours|d|days|mins?|minutes|s|secs?|seconds))"
_NOT_A_COUNT = re.compile(
    r"%|prop(?:ortion)?\b|^prop|percent|\bpct|\bperc\b|frac|\brate|\bratio\b|mass|weight|\bsize|length|time|date|handling|"
    r"per capita|per pred|\blog|^ln\b|^p ?(?:consumed|eaten|killed)|temp|volume|\bage\b|predicted|expected|fitted"
)
# The first pattern that a name matches gives its role.
_PATTERNS: list[tuple[str | None, int, str | re.Pattern[str]]] = [
    ("eaten_se", SURE, r"\b(?:se|sem|s e|std ?err\w*|standard error)\b"),
    ("eaten_sd", SURE, r"\b(?:sd|s d|st ?d? ?dev|std|standard deviation)\b"),
    ("time", SURE, rf"^(?:{_OF_TRIAL} ?)?(?:time|duration|hours|hrs|days|minutes|mins){_UNIT}?$"),
    ("time", SURE, r"^(?:exposure|trial length)$"),
    ("time", SURE, r"^(?:time exposed|duration of (?:trial|exp\w*)|incubation (?:time|period))\b"),
    ("time", DOUBTFUL, r"^t$"),
    ("time", HUNCH, r"\b(?:duration|hours|elapsed)\b"),
    (None, 0, _NOT_A_COUNT),
    # Prey that were found again may have been attacked all the same, as hosts are.
    ("eaten", LIKELY, rf"{_NOT}(?:{_FOUND})"),
    ("left", SURE, rf"{_NOT}(?:{_EATEN})"),
    ("eaten", SURE, rf"{_NOT}(?:surviv|alive)"),
    # These count some other loss, or only say whether any were eaten.
    ("eaten", LIKELY, rf"(?:{_EATEN}).*\b(?:controls?|host feeding|0 1|y n|yes no)\b"),
    ("eaten", SURE, _EATEN + r"|^n ?[ea](?: \d| [a-z])?$"),
    # "Predator no." may count them or identify one.
    ("predators", DOUBTFUL, rf"^{_PREDATOR}(?: (?:n|no|nr|number|pres\w+))?$"),
    ("predators", SURE, rf"^(?:{_COUNT}{_PREDATOR}s?|{_PREDATOR}s|p|p 0)(?: per \w+)?$"),
    ("predators", SURE, rf"^{_PREDATOR}s? ?(?:{_COUNT}|density|dens|abundance)(?: per \w+)?$"),
    (None, 0, rf"\b{_PREDATOR}"),
    ("left", SURE, _LEFT + r"|^n ?[tf]$"),
    ("left", LIKELY, _FOUND),
    ("prey", SURE, _OFFERED + r"|^n 0\b"),
    ("prey", SURE, rf"^{_COUNT}(?:prey|hosts?)(?: \w+)?$|^(?:prey|hosts?) ?{_COUNT}$"),
    ("eaten", LIKELY, r"\b(?:n?dead|deaths|died|lost|removed|taken)\b|^(?:mean|average|avg)$"),
    ("prey", LIKELY, r"^(?:prey|hosts?|resources?)(?: \w+)?$|^[nr](?: \d)?$"),
    ("predators", HUNCH, r"^(?:n|no|num|number) of (?!rep|trial|obs|day)\w+$"),
]
# What a bracket may hold that changes the meaning, as a unit does not.
_TELLING = re.compile(rf"(?i)%|prop|percent|^.(?:se|sem|sd).$|{_OUTCOME}|initial|offered|start")
_BRACKET = re.compile(r"[(\[].*?[)\]]")
_REPLICATES = re.compile(rf"^(?:n|(?:{_COUNT})?(?:reps?|replicates?|trials|obs)|sample size)$")
_FILLER = re.compile(
    rf"(?:{_NOT})?(?:{_OUTCOME})|{_OFFERED}|"
    r"\b(?:n ?e|n 0|n?prey|n|no|num|number|of|mean|se|sem|sd|dead|r)\b"
)
_BOOKKEEPING = re.compile(
    r"\b(?:reps?|replicat\w*|trial|date|day|notes?|comments?|remarks?|id|plate|dish|tank|arena|jar|well|measurement|individual|row|column|unnamed)\b|(?:tank|trial)id"
)
_SUMMARY = re.compile(r"\b(?:mean|average|avg|total|sum|median|se|sem|sd|stdev)\b")
_OCCASION = re.compile(
    r"\b(?:[tdh]|hrs?|hours?|days?|min\w*|time\w*|week|count|check|reading|census|observation)\b"
)
_HOSTS = re.compile(
    r"\b(?:n?hosts?|wirt|h[oô]tes?\b|hu?[oé]spede?)|par[aá]s[ií]t|wasp|stung|mumm|\bn?para?\b"
)
_HOSTS_NOTE = (
    "The columns speak of hosts. If a parasitised host stayed and could be attacked again, that is "
    "a third case. A wasp that avoids used hosts is the ordinary case of depletion: not replaced."
)
_PER = {
    "predators": r"(?:per|/)[ _.]?(?:pred|capita|ind|consumer)",
    "time": r"(?:per|/)[ _.]?(?:d|day|h|hr|hour|min|minute)\b",
}


def words(name: str) -> str:
    """Split a header into plain lower-case words, less any units in brackets.

    >>> words("PreyDensity (per L)"), words("num.killed"), words("N₀")
    ('prey density', 'num killed', 'n 0')
    """
    name = unicodedata.normalize("NFKC", name[:200]).replace("#", " n ")
    name = re.sub(r"(?i)^n0(?=\d$)", "N0 ", name)  # N01 is N0 for the first kind of prey.
    outside = _BRACKET.sub(lambda part: part[0] if _TELLING.search(part[0]) else " ", name)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", outside)
    return " ".join(re.findall(r"[^\W_]+|%", spaced.casefold()))


def role_of(name: str) -> tuple[str | None, int]:
    """Return the role that a header suggests, and how surely."""
    text = words(name)
    matching = ((role, sureness) for role, sureness, one in _PATTERNS if re.search(one, text))
    return next(matching, (None, 0))


def names_replicates(name: str) -> bool:
    return bool(_REPLICATES.search(words(name)))


def is_bookkeeping(name: str) -> bool:
    """Whether a column identifies a trial, and so is not a treatment."""
    return bool(_BOOKKEEPING.search(words(name)))


def is_summary(name: str) -> bool:
    return bool(_SUMMARY.search(words(name)))


def is_occasion(name: str) -> bool:
    """Whether a column may say when an arena was read."""
    return bool(_OCCASION.search(words(name)))


def rate_per(name: str) -> str:
    """Return "predators" or "time" if a name says that it has been divided by that, or else ""."""
    return next((role for role, per in _PER.items() if re.search(per, name.casefold())), "")


def about_hosts(headers: Iterable[str]) -> str:
    """Return what the question about replacement should add if the columns speak of parasitism."""
    return _HOSTS_NOTE if any(_HOSTS.search(words(name)) for name in headers) else ""


def says_only_alive_or_dead(name: str) -> bool:
    return role_of(name)[0] in ("eaten", "left") and not re.search(
        rf"{_EATEN}|^n ?[ea]\b", words(name)
    )


def is_remark(name: str) -> bool:
    return bool(re.search("note|comment|remark", name.casefold()))


def is_measurement(name: str) -> bool:
    """Whether a column holds something other than a count, such as a mass or a date."""
    return bool(_NOT_A_COUNT.search(words(name)))


def kinds(names: Iterable[str]) -> list[str]:
    """Return what is left of each name without its role: which kind of prey it is about."""
    return [
        " ".join(_FILLER.sub(" ", words(re.sub("[()]", " ", name))).split()).removeprefix("n ")
        for name in names
    ]
