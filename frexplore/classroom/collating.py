"""A class's records as a gradebook, a page of answers and a file of disc counts."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from frexplore.classroom import marking
from frexplore.classroom.answers import Author, answers_page
from frexplore.classroom.gathering import Gathered, Submission
from frexplore.classroom.record import NOT_A_REPORT, Record
from frexplore.classroom.remarks import LATE, likenesses, remarks_on
from frexplore.classroom.senders import Sender
from frexplore.lessons.start_here.discs import PLAYERS
from frexplore.widgets import Lesson

FORGERY = (
    "Work kept in a browser can be forged. Mysteries are scored afresh from their seeds, but the "
    "rest is as each report gives it."
)


@dataclass(frozen=True)
class Entry:
    """A row of the gradebook. It has no ``record`` if none of the sender's files could be marked."""

    file: str
    sender: Sender
    record: Record | None
    attempts: list[marking.Attempt]
    discs: list[dict[str, Any]]
    remarks: list[str]

    @property
    def who(self) -> str:
        name = self.record.name if self.record else ""
        return name or self.sender.name or self.sender.number or f"(no name: {self.file})"


class Collation:
    """The records that were gathered, marked against the lessons as they were taught."""

    def __init__(self, gathered: Gathered, lessons: Mapping[str, Lesson]) -> None:
        self.lessons = lessons
        self.questions = {name: lesson.questions for name, lesson in lessons.items()}
        known = [one for one in gathered.latest if one.record.lesson in lessons]
        unknown = [
            (one.file, f"“{one.record.lesson}” is no lesson of frexplore's. Open it to mark it.")
            for one in gathered.latest
            if one.record.lesson not in lessons
        ]
        self.set_aside = gathered.set_aside + unknown
        failures: dict[str, dict[str, str]] = defaultdict(dict)
        for file, why in gathered.unread + unknown:
            if file in gathered.senders:
                failures[gathered.senders[file].key][file] = why
        shared = likenesses(known)
        self.entries = [
            self._entry(one, shared.get(one.file, []), failures[one.sender.key]) for one in known
        ]
        marked = {one.sender.key for one in known}
        missing = {one.key: (file, one) for file, one in gathered.senders.items()}
        self.unmarked = [
            _unmarked(file, sender, failures[key])
            for key, (file, sender) in missing.items()
            if key not in marked
        ]

    def _entry(self, one: Submission, shared: list[str], failures: dict[str, str]) -> Entry:
        attempts = list(marking.attempts(one.record, self.lessons[one.record.lesson]))
        remarks = [*shared, *remarks_on(one)]
        for place, attempt in enumerate(attempts, 1):
            remarks += [f"Mystery {place}: {note}" for note in attempt.notes]
        remarks += [
            f"Their file {file} could not be marked"
            for file, why in failures.items()
            if why != NOT_A_REPORT
        ]
        try:
            discs = marking.disc_counts(one.record)
        except ValueError:
            discs = []
            remarks.append("The game could not have given its disc counts")
        record = marking.reworded(one.record, self.questions[one.record.lesson])
        return Entry(one.file, one.sender, record, attempts, discs, remarks)

    def with_unasked_work(self) -> int:
        """Count the reports that were written for other questions, such as an earlier release's."""
        records = [one.record for one in self.entries if one.record]
        return sum(marking.has_unasked_work(one, self.questions[one.lesson]) for one in records)

    def gradebook(self) -> pd.DataFrame:
        """Return a row for each student and lesson."""
        return pd.DataFrame(map(self._row, self.entries + self.unmarked))

    def _row(self, one: Entry) -> dict[str, Any]:
        record = one.record or Record("", "", "", "", {})
        questions = self.questions.get(record.lesson) or next(iter(self.questions.values()))
        marks = marking.marks(record, questions, one.attempts)
        outcomes = Counter(attempt.outcome for attempt in one.attempts)
        later = {f"mysteries_{outcome}": outcomes[outcome] for outcome in ("abandoned", "lucky")}
        later |= marking.core_marks(record, questions)
        return {
            "student": one.who,
            "lesson": record.lesson,
            **(marks if one.record else dict.fromkeys(marks, "")),
            "made": record.made,
            "file": one.file,
            "remark": "; ".join(one.remarks),
            "student_number": record.number,
            "site_name": one.sender.name,
            "site_number": one.sender.number,
            **(later if one.record else dict.fromkeys(later, "")),
        }

    def discs(self) -> pd.DataFrame:
        """Return the disc counts as trials. Those of a joint report were played only once."""
        played = {
            (one.record.student or one.file, repr(one.discs)): one
            for one in self.entries
            if one.record
        }
        return pd.DataFrame(
            {
                "Student": one.who,
                "Series": f"{PLAYERS[row['player']].replace('you', 'student')} with {row['bites']} bites",
                "Prey": row["prey"],
                "Eaten": row["eaten"],
                "Time (s)": row["time"],
            }
            for one in played.values()
            for row in one.discs
        )

    def answers(self) -> str:
        """Return one printable page of what everyone wrote, question by question."""
        lessons = [
            (lesson, self.questions[name].rounds.values(), self._authors(name))
            for name, lesson in self.lessons.items()
        ]
        entries = self.entries + self.unmarked
        return answers_page(
            caution=FORGERY, lessons=lessons, entries=entries, set_aside=self.set_aside
        )

    def _authors(self, lesson: str) -> list[Author]:
        own = [
            (one, one.record) for one in self.entries if one.record and one.record.lesson == lesson
        ]
        namesakes = Counter(one.who for one, _ in own)
        authors = []
        for one, record in own:
            which = record.number or f"{one.sender.name} {one.sender.number}".strip() or one.file
            who = one.who if namesakes[one.who] == 1 else f"{one.who} ({which})"
            authors.append(Author(who, record, one.attempts))
        return authors


def _unmarked(file: str, sender: Sender, failures: dict[str, str]) -> Entry:
    """Return the row of a sender with nothing to mark, naming the file most like a report."""
    why = "The course site's receipt came with no file."
    if failures:
        file, why = min(failures.items(), key=lambda failure: failure[1] == NOT_A_REPORT)
    late = [LATE] if sender.is_late else []
    return Entry(file, sender, None, [], [], [*late, f"No readable data. {why}"])
