"""Finding each student's latest report among the files that were handed in."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from frexplore.classroom.record import NotARecord, Record, decoded, read_report
from frexplore.classroom.senders import Sender, names_differ, sender_of
from frexplore.classroom.unpacking import files_in

MOST_FILES = 20_000


@dataclass(frozen=True)
class Submission:
    """A report, whom a course site says it is from, and that student's older ones."""

    file: str
    record: Record
    sender: Sender
    replaced: tuple["Submission", ...] = ()

    def is_among(self, own: list["Submission"]) -> bool:
        """Whether this is by the student whose ``own`` reports those are."""
        if not self.sender.key:
            return self.record.is_among([other.record for other in own])
        if self.sender.key != own[0].sender.key:
            return False
        # A group's folder may hold a report from each member.
        mine, theirs = self.record, own[0].record
        if mine.student and mine.student == theirs.student:
            return True
        if mine.number and theirs.number:
            return mine.number == theirs.number
        return not names_differ(mine.name, theirs.name)

    def is_joint_with(self, other: "Submission") -> bool:
        mine, theirs = self.record, other.record
        is_copy = (mine.lesson, mine.student, mine.work) == (
            theirs.lesson,
            theirs.student,
            theirs.work,
        )
        return is_copy and self.sender.key != other.sender.key


@dataclass
class Gathered:
    """The latest report of each student and lesson, and why other files were set aside.

    ``senders`` has every file that a course site named, whether or not it could be read.
    """

    latest: list[Submission] = field(default_factory=list)
    unread: list[tuple[str, str]] = field(default_factory=list)
    senders: dict[str, Sender] = field(default_factory=dict)

    @property
    def records(self) -> dict[str, Record]:
        return {one.file: one.record for one in self.latest}

    @property
    def set_aside(self) -> list[tuple[str, str]]:
        duplicates = []
        for one in self.latest:
            for older in one.replaced:
                is_copy = older.record.work == one.record.work
                why = "It is a duplicate of" if is_copy else "It is a duplicate, and older than"
                duplicates.append((older.file, f"{why} {one.file}."))
        return self.unread + duplicates


def gather(source: Path) -> Gathered:
    """Read every report. No file can stop the rest."""
    if not source.exists():
        raise ValueError(f"There is no folder or file called {source}. Check the name.")
    found, read, receipts = Gathered(), [], {}
    for count, (name, content) in enumerate(files_in(source)):
        if count == MOST_FILES:
            found.unread.append((name, f"Only the first {MOST_FILES:,} files were read."))
            break
        if (sender := sender_of(name)).key:
            found.senders[name] = sender
        if isinstance(content, str):
            found.unread.append((name, content))
        elif sender.is_receipt:
            receipts[sender.key] = decoded(content)
        else:
            try:
                read.append((name, _without_pictures(read_report(content))))
            except NotARecord as error:
                found.unread.append((name, str(error)))
    for name, sender in found.senders.items():
        found.senders[name] = sender.named_by(receipts.get(sender.key, ""))
    found.latest = _latest(
        [Submission(name, record, found.senders.get(name, Sender())) for name, record in read]
    )
    return found


def _without_pictures(record: Record) -> Record:
    """Pictures are most of a record's size, and are not marked."""
    work = {k: v for k, v in record.work.items() if not k.startswith(("figure/", "result/"))}
    return replace(record, work=work)


def _latest(submissions: list[Submission]) -> list[Submission]:
    students: dict[str, list[list[Submission]]] = defaultdict(list)
    # The site's files go first, so that a hand-in can join the one student that it matches.
    for one in sorted(submissions, key=lambda one: (one.sender.key, one.record.made), reverse=True):
        known = students[one.record.lesson]
        matches = [own for own in known if one.is_among(own)]
        if len({own[0].sender.key for own in matches}) == 1:
            matches[0].append(one)
        else:
            known.append([one])
    latest = []
    for known in students.values():
        for own in known:
            newest, *older = sorted(own, key=lambda one: one.record.made, reverse=True)
            sender = newest.sender if newest.sender.key else own[0].sender
            latest.append(replace(newest, sender=sender, replaced=tuple(older)))
    return sorted(latest, key=lambda one: (one.record.folded_name, one.file))
