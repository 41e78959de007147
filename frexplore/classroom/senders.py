"""Whom a course site says a file is from, by the name that it gave the file or its folder."""

import re
import unicodedata
from dataclasses import dataclass, replace

# Dates have the shape of Canvas's two numbers: 10_2026, 2026_1001 and 20261001_101500.
_DATE = r"\d+_20[23]\d_|20[23]\d_[01]\d[0-3]\d_|20[23]\d[01]\d[0-3]\d_\d{4,6}_"
# The 2 of group_2_103_9003_.
_END_OF_NAME = r"\d\d?_\d{3,}_\d{3,}_"
_LATE = r"(?P<late>LATE_|late_)?"
_NAMINGS = [
    ("Moodle", r"(?P<name>.+?)(?:_(?P<number>\d+))?_assignsubmission_[a-z]+(?:_.*)?"),
    (
        "Blackboard",
        # The assignment and the username may both hold underscores. Only a receipt can part
        # them for sure, so the key is both.
        r"(?P<key>(?:.*(?: [^_]*|\d)|[^_]+)_(?P<number>.+?))_(?:attempt|intento|poging)"
        r"_\d{4}(?:-\d\d){5}(?:(?P<receipt>\.txt)|_.*)?",
    ),
    (
        "Brightspace",
        r"(?!20\d\d-(?:20)?\d\d )(?P<number>\d+)-\d+ - (?P<name>.+?) - (?:(?! - ).)*20\d\d.*",
    ),
    ("Canvas", rf"{_LATE}anon_(?P<number>[A-Za-z\d]{{5}})_(?:\d+_.+|(?:text|link)\.html)"),
    ("Canvas", r"(?P<name>[^\sA-Z]+?)_?(?P<number>\d+)_question_\d+_\d+_.+"),
    (
        "Canvas",
        rf"(?P<name>[^\sA-Z]+?)_{_LATE}(?!{_DATE}|{_END_OF_NAME})(?P<number>[1-9]\d*)_"
        r"(?:[1-9]\d{2,}_.+|(?<=\d{3}_)(?:text|link)\.html)",
    ),
]
# A downloaded report and a hand-in, in which the student chose the name.
_OURS = re.compile(r"lab-report-[a-z_]+-.*|[a-z_]+-[\w-]+-[\da-f]{12}\.html")
_RECEIPT = re.compile(r"\w+: *(?P<name>[^\r\n]+?)(?: \((?P<number>[^()\r\n]+)\))? *(?:[\r\n]|$)")
_LONGEST_NAME = 400


@dataclass(frozen=True)
class Sender:
    """A student or a group, as the site knows them. All of their files have one ``key``."""

    key: str = ""
    name: str = ""
    number: str = ""
    is_late: bool = False
    is_receipt: bool = False

    def named_by(self, receipt: str) -> "Sender":
        """Return the sender with the full name and username that open Blackboard's receipt."""
        if not (found := _RECEIPT.match(receipt[:_LONGEST_NAME])):
            return self
        return replace(self, name=found["name"], number=found["number"] or self.number)


def sender_of(path: str) -> Sender:
    """Return a file's sender, who has no key if no site named the file.

    The outermost name counts, since a student chose whatever is within it.
    """
    parts = re.split(r"[/\\]", unicodedata.normalize("NFC", path))
    found = [(part, sender) for part in parts if (sender := _named_in(part)).key]
    # Canvas names only files. A folder named so is an unpacked zip, or the instructor's own.
    found.sort(key=lambda pair: pair[1].key.startswith("Canvas") and "." not in pair[0])
    return found[0][1] if found else Sender()


def _named_in(part: str) -> Sender:
    if len(part) > _LONGEST_NAME or _OURS.fullmatch(part):
        return Sender()
    for site, naming in _NAMINGS:
        if found := re.fullmatch(naming, part):
            said = found.groupdict("")
            name, number = said.get("name", ""), said["number"]
            key = f"{site} {said.get('key') or number or name}"
            return Sender(key, name, number, bool(said.get("late")), bool(said.get("receipt")))
    return Sender()


def names_differ(one: str, other: str) -> bool:
    """Whether neither name is part of the other, whatever their order, accents and spaces."""
    return not (_is_within(one, other) or _is_within(other, one) or _covers(one, other))


def _words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return sorted(re.findall(r"[^\W_]+", bare), key=len, reverse=True)


def _is_within(part: str, whole: str) -> bool:
    rest = " ".join(_words(whole))
    for word in _words(part):
        if word not in rest:
            return False
        rest = rest.replace(word, " ", 1)
    return True


def _covers(name: str, joined: str) -> bool:
    """Canvas joins the words of a name, and may lack a middle one."""
    rest = "".join(_words(joined))
    for word in _words(name):
        rest = rest.replace(word, "", 1)
    return not rest
