"""The record of a student's work on one lesson, as a lab report carries it.

docs/marking.md gives the format. A record comes from a browser, so nothing in it is trusted.
"""

import base64
import json
import re
import unicodedata
from dataclasses import dataclass
from html import unescape
from typing import Any

FORMAT = 1
MOST_BYTES = 20_000_000
# A hand-in gains a heading as it is saved, and must still be read.
MOST_SAVED_BYTES = MOST_BYTES + 1000
NOT_A_REPORT = "It is not a lab report."
_OPENING = re.compile(r"<script[^<>]{0,200}\bid=[\"']?frexplore-record\b[^<>]{0,200}>", re.I)
_BEGIN, _END = "FREXPLORE-RECORD-BEGIN", "FREXPLORE-RECORD-END"
_MOST_FORMER_NAMES = 10


class NotARecord(ValueError):
    """Says why a file holds no record that can be read."""


@dataclass(frozen=True)
class Record:
    """``student`` is a random mark that the browser gave, and ``work`` what it saved, by key."""

    lesson: str
    student: str
    name: str
    made: str
    work: dict[str, Any]
    number: str = ""
    formerly: tuple[str, ...] = ()

    @classmethod
    def of(cls, data: object) -> "Record":
        if not isinstance(data, dict) or type(data.get("format")) is not int:
            raise NotARecord("Its data are damaged. Ask for it to be downloaded again.")
        if data["format"] > FORMAT:
            raise NotARecord("It was made by a newer frexplore. Upgrade to read it.")
        lesson, student, name, made, number = (
            _line(data.get(key)) for key in ("lesson", "student", "name", "made", "number")
        )
        if not re.fullmatch(r"[\w -]+", lesson) or not isinstance(data.get("work"), dict):
            raise NotARecord("Its data are damaged. Ask for it to be downloaded again.")
        former = data["formerly"] if isinstance(data.get("formerly"), list) else []
        formerly = tuple(filter(None, map(_line, former[:_MOST_FORMER_NAMES])))
        return cls(lesson, student, name, made, data["work"], number, formerly)

    @property
    def folded_name(self) -> str:
        return unicodedata.normalize("NFC", self.name).casefold()

    def is_among(self, own: list["Record"]) -> bool:
        """Whether this is by the student whose ``own`` records those are.

        A student is a name with a number or a browser, since two may share any one of these.
        """
        if self.folded_name not in (other.folded_name for other in own):
            return False
        if self.number and (numbers := {other.number for other in own if other.number}):
            return self.number in numbers
        return bool(self.student) and self.student in (other.student for other in own)

    def item(self, key: str) -> dict[str, Any]:
        """Return a saved item, or an empty one if it is missing or misshapen."""
        return item if isinstance(item := self.work.get(key), dict) else {}

    def under(self, start: str) -> dict[str, dict[str, Any]]:
        """Return the items whose keys start so, in order, by the rest of their keys."""
        keys = sorted(key for key in self.work if key.startswith(start) and self.item(key))
        return {key.removeprefix(start): self.item(key) for key in keys}


def text_of(item: dict[str, Any], key: str) -> str:
    """Return an item's text. JSON can hold half a character, which no file can."""
    value = item.get(key)
    return value.encode("utf-8", "replace").decode() if isinstance(value, str) else ""


def _line(value: object) -> str:
    return " ".join(text_of({"text": value}, "text")[:100].split())


def decoded(data: bytes) -> str:
    # An editor may have saved the report again, in one of Windows's encodings.
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace")
    # Only the bytes that are not UTF-8 are read otherwise, so that a stray one spoils no name.
    return re.sub(
        "[\udc80-\udcff]+",
        lambda stray: stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"),
        data.decode("utf-8-sig", "surrogateescape"),
    )


def read_report(data: bytes) -> Record:
    """Return the record inside a lab report's HTML."""
    if len(data) > MOST_SAVED_BYTES:
        raise NotARecord(f"It is over {MOST_BYTES // 10**6} MB, which no lab report should be.")
    html = decoded(data)
    opening = _OPENING.search(html)
    script = html[opening.end() :].partition("</script")[0].strip() if opening else ""
    try:
        found = json.loads(script)
    except (ValueError, RecursionError):
        found = _second_copy(html, had_script=bool(script))
    return Record.of(found)


def _second_copy(html: str, had_script: bool) -> object:
    """Read the copy that is visible text, however a course site has wrapped and escaped it."""
    text = re.sub(r"[\s\xad\u200b]+", "", unescape(re.sub(r"<[^<>]*>", "", html)))
    # A student may have typed the marker in an answer, and all answers come before the copy.
    _, begin, rest = text.rpartition(_BEGIN)
    if not begin and not had_script:
        if "Labreport:" not in text[:2000]:
            raise NotARecord(NOT_A_REPORT)
        raise NotARecord(
            "It is a report that holds no data: a course site may have cleaned it, or it may be "
            "from an earlier frexplore. Open it to mark it."
        )
    try:
        return json.loads(base64.b64decode(rest[: rest.index(_END)], validate=True))
    except (ValueError, RecursionError):
        raise NotARecord("It is cut short or damaged. Ask for it again.") from None
