"""A survey's record of finished datasets, from which it resumes."""

import json
import os
from pathlib import Path
from typing import Any

Rows = list[dict[str, Any]]


class Journal:
    """A line of JSON with the settings, then one for each finished dataset."""

    def __init__(self, path: Path, settings: dict[str, Any]) -> None:
        self.path = path
        self.finished: dict[str, Rows] = {}
        content = path.read_bytes() if path.exists() else b""
        # A line that was cut short by a crash is simply done again.
        whole = content[: content.rfind(b"\n") + 1]
        try:
            earlier, *records = [json.loads(line) for line in whole.splitlines()] or [settings]
            self.finished = dict(records)
        except (ValueError, TypeError) as error:
            raise ValueError(
                f"{path} is not a survey's journal. Move it out of the way."
            ) from error
        if earlier != settings:
            raise ValueError(
                f"{path} holds an unfinished survey with other settings, {earlier}. Repeat those "
                "to resume it, or choose another output file, or delete it to start again."
            )
        with path.open("ab") as file:
            file.truncate(len(whole))
        if not whole:
            self._append(settings)

    def add(self, dataset: str, rows: Rows) -> None:
        self._append([dataset, rows])
        self.finished[dataset] = rows

    def _append(self, record: object) -> None:
        with self.path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(record) + "\n")
            file.flush()
            os.fsync(file.fileno())
