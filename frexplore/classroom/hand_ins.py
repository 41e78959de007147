"""The folder in which handed-in reports are kept."""

import hashlib
import os
import re
import tempfile
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from frexplore.classroom.record import MOST_SAVED_BYTES, NotARecord, Record, read_report

MOST_TOTAL_BYTES, MOST_FILES = 2_000_000_000, 5000
# A report opens with this, so that nothing in it can run when the instructor opens it.
INERT = (
    b'<!DOCTYPE html><html lang="en"><head><meta http-equiv="Content-Security-Policy" '
    b"content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">"
)


class Full(Exception):
    """The folder has reached its limit."""


class HandIns:
    """Each report is a file of its own, named by its content, and is never replaced."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        earlier = list(self.folder.glob("*.html"))
        self.count, self.size = len(earlier), sum(path.stat().st_size for path in earlier)
        self._students: list[list[Record]] = []
        for path in earlier:
            with suppress(OSError, NotARecord), path.open("rb") as file:
                self._note(read_report(file.read(MOST_SAVED_BYTES + 1)))

    @property
    def students(self) -> int:
        """How many students have handed in, for any lesson."""
        return len(self._students)

    def names(self, lesson: str) -> list[str]:
        """Return the name of each student who has handed in for a lesson."""
        names = [
            own[0].name or "(no name)"
            for own in self._students
            if any(record.lesson == lesson for record in own)
        ]
        return sorted(names, key=str.casefold)

    def _note(self, record: Record) -> None:
        record = replace(record, work={})
        for own in self._students:
            if record.is_among(own):
                own.append(record)
                return
        self._students.append([record])

    def keep(self, report: bytes, record: Record) -> dict[str, str]:
        """Write a report through to the disk, and return its receipt."""
        code = hashlib.sha256(report).hexdigest()[:12]
        name = re.sub(r"\W+", "-", record.name).strip("-")[:40] or "unnamed"
        path = self.folder / f"{record.lesson[:40]}-{name}-{code}.html"
        if not path.exists():
            if self.count >= MOST_FILES or self.size + len(report) > MOST_TOTAL_BYTES:
                raise Full
            self._write(path, report if report.startswith(INERT) else INERT + report)
            self.count, self.size = self.count + 1, self.size + len(report)
            self._note(record)
        time = datetime.fromtimestamp(path.stat().st_mtime, UTC)
        return {"code": code, "time": time.isoformat(timespec="seconds")}

    def _write(self, path: Path, content: bytes) -> None:
        # A crash half way then leaves only a hidden file, which `collect` passes over.
        self.folder.mkdir(parents=True, exist_ok=True)
        handle, partial = tempfile.mkstemp(prefix=".", dir=self.folder)
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            os.replace(partial, path)
        finally:
            Path(partial).unlink(missing_ok=True)
