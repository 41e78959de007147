"""What an instructor should know of a report before trusting its marks."""

from collections import defaultdict
from collections.abc import Iterator

from frexplore.classroom.gathering import Submission
from frexplore.classroom.senders import names_differ

LATE = "The course site marks it late"


def remarks_on(one: Submission) -> Iterator[str]:
    """Yield what the report, its sender and the reports that it replaces have to say."""
    record, sender = one.record, one.sender
    if sender.is_late:
        yield LATE
    # Under blind marking, Moodle calls everyone so.
    if sender.name != "Participant" and names_differ(record.name, sender.name):
        yield f"The report is named “{record.name}”, but the course site says “{sender.name}”"
    if record.formerly:
        yield f"This work was saved before under {', '.join(f'“{n}”' for n in record.formerly)}"
    answers = {
        repr(case.get("seed")): case.get("answer") for case in record.under("mystery/").values()
    }
    for older in one.replaced:
        if older.record.student != record.student:
            yield f"It replaces {older.file}, from another browser"
        if names_differ(older.record.name, record.name):
            yield f"It replaces {older.file}, named “{older.record.name}”"
        for case in older.record.under("mystery/").values():
            seed, answer = repr(case.get("seed")), case.get("answer")
            if answer is not None and answers.get(seed, answer) != answer:
                yield f"The mystery with seed {seed[:20]} has a different answer in {older.file}"


def likenesses(submissions: list[Submission]) -> dict[str, list[str]]:
    """Return, by file, what each report shares with other students' reports of its lesson."""
    sharing: dict[tuple[str, str, str], list[Submission]] = defaultdict(list)
    for one in submissions:
        record = one.record
        for what, value in [
            ("browser or loaded report", record.student),
            ("name", record.folded_name),
            ("student number", record.number),
        ]:
            if value:
                sharing[record.lesson, what, value].append(one)
    found: dict[str, list[str]] = defaultdict(list)
    for (_, what, _), group in sharing.items():
        for one in group:
            others = [other for other in group if other is not one]
            joint = [other.file for other in others if one.is_joint_with(other)]
            alike = [other.file for other in others if not one.is_joint_with(other)]
            for words, files in ("Joint report with", joint), (f"Same {what} as", alike):
                if files and (remark := f"{words} {', '.join(files)}") not in found[one.file]:
                    found[one.file].append(remark)
    return found
