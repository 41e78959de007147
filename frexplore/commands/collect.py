"""`frexplore collect`: from a class's reports to a gradebook."""

import argparse
from pathlib import Path
from typing import Any

from frexplore._common import counted
from frexplore.commands.common import add_lessons_option, printable
from frexplore.tables import csv_text


def add(commands: Any) -> None:
    parser = commands.add_parser("collect", help="collate a class's lab reports")
    parser.add_argument("source", metavar="FOLDER_OR_ZIP", type=Path, help="the reports")
    parser.add_argument(
        "--csv",
        type=Path,
        metavar="FILE",
        help="the gradebook (default: gradebook.csv); its answers and disc counts go beside it",
    )
    add_lessons_option(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from frexplore.classroom.collating import FORGERY, Collation
    from frexplore.classroom.course import course
    from frexplore.classroom.gathering import gather

    book = arguments.csv or Path("gradebook.csv")
    if book.suffix.lower() != ".csv" or not book.parent.is_dir():
        raise ValueError(f"Cannot write {book}. Name a .csv file in a folder that exists.")
    collation = Collation(gather(arguments.source), course(arguments.lessons))
    for file, why in collation.set_aside:
        print(printable(f"Set aside {file}. {why}"))
    if not collation.entries and not collation.unmarked:
        raise ValueError(f"{arguments.source} holds no lab report that can be marked.")
    discs = collation.discs()
    # The byte-order mark is how Excel knows that a file is UTF-8.
    files = {
        book: csv_text(collation.gradebook()).encode("utf-8-sig", "replace"),
        book.with_name(f"{book.stem}-answers.html"): collation.answers().encode("utf-8", "replace"),
    }
    if len(discs):
        files[book.with_name(f"{book.stem}-discs.csv")] = csv_text(discs).encode(
            "utf-8-sig", "replace"
        )
    if not arguments.csv and book.exists() and book.read_bytes() != files[book]:
        raise ValueError(
            f"{book} exists and may hold your marks. Rename it, or name a file with --csv."
        )
    for path, content in files.items():
        path.write_bytes(content)
        print(f"Wrote {path}.")
    if count := collation.with_unasked_work():
        print(
            f"Work on tasks that these lessons do not ask is not counted, in {counted(count, 'report')}. "
            "To count it, give --lessons the folder of notebooks that was taught."
        )
    if collation.unmarked:
        print(
            f"Marks are blank for {counted(len(collation.unmarked), 'student')} with no readable data."
        )
    print(
        f"Marked {counted(len(collation.entries), 'report')}, and set aside "
        f"{counted(len(collation.set_aside), 'file')}. {FORGERY}"
    )
