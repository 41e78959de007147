"""What a class has done so far, as its browsers tell the server. It holds no names and no writing."""

import time
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

import frexplore as fx
from frexplore.classroom.marking import disc_counts
from frexplore.classroom.record import Record
from frexplore.lessons.start_here.discs import DENSITIES, FEWEST_LEVELS, PADS, SECONDS
from frexplore.widgets import Lesson

MOST_RECORDS = 3000
_MOST_SERIES = 3
_PREY = np.linspace(0, PADS, 25)

Counts = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Presence:
    """One browser in one lesson: the share done of each part, its choices, and its disc counts."""

    done: dict[str, float]
    choices: dict[str, str]
    discs: list[dict[str, Any]]


class Room:
    """Browsers repeat their news now and then, so the room fills again after a restart."""

    def __init__(self, lessons: Mapping[str, Lesson]) -> None:
        self.titles = {name: lesson.title for name, lesson in lessons.items()}
        self._questions = {name: lesson.usable_questions for name, lesson in lessons.items()}
        self._present: dict[str, dict[str, Presence]] = {name: {} for name in lessons}

    def hear(self, record: Record) -> None:
        """Keep what the lesson's own questions allow of a browser's record, or raise a ValueError."""
        if (present := self._present.get(record.lesson)) is None or not record.student:
            raise ValueError("This server does not follow that lesson.")
        if record.student not in present and sum(map(len, self._present.values())) >= MOST_RECORDS:
            raise ValueError(f"The board is full, at {MOST_RECORDS:,} students and lessons.")
        rounds, shares = self._questions[record.lesson].rounds, record.item("progress")
        done = {
            name: float(share)
            for name in [*rounds, "mystery"]
            if isinstance(share := shares.get(name), int | float) and 0 <= share <= 1
        }
        choices = {
            name: choice
            for name, one in rounds.items()
            if (choice := record.item(f"prediction/{name}").get("choice")) in one.choices
        }
        discs = disc_counts(record)
        if done.get("discs") == 1:
            done["discs"] = len({row["prey"] for row in discs} & set(DENSITIES)) / len(DENSITIES)
        present[record.student] = Presence(done, choices, discs)

    def board(self) -> dict[str, Any]:
        """Return all that the board may show."""
        lessons = [self._lesson(name) for name, present in self._present.items() if present]
        return {"lessons": lessons, "discs": self._discs()}

    def _lesson(self, name: str) -> dict[str, Any]:
        present, questions = list(self._present[name].values()), self._questions[name]
        titles = {part: one.explorer.title for part, one in questions.rounds.items()}
        parts = []
        for part, title in (titles | ({"mystery": "Mystery"} if questions.mystery else {})).items():
            shares, asked = [one.done.get(part, 0) for one in present], questions.rounds.get(part)
            chosen = [one.choices.get(part) for one in present]
            parts.append(
                {
                    "name": f"{name}/{part}",
                    "title": title,
                    "optional": bool(asked and asked.optional),
                    "started": sum(share > 0 for share in shares),
                    "finished": shares.count(1),
                    "question": asked.question if asked else "",
                    "votes": [
                        [text, chosen.count(text)] for text in (asked.choices if asked else [])
                    ],
                }
            )
        return {"title": self.titles[name], "students": len(present), "parts": parts}

    def _discs(self) -> list[dict[str, Any]]:
        """Return the commonest ways of playing, each with its fit, since bites change the ceiling."""
        series: dict[tuple[str, int], dict[str, Counts]] = {}
        for student, one in self._present.get("start_here", {}).items():
            for row in one.discs:
                own = series.setdefault((row["player"], row["bites"]), {})
                own[student] = (*own.get(student, ()), (row["prey"], row["eaten"]))
        order = sorted(series, key=lambda key: (key[0] != "you", -len(series[key]), key[1]))
        shown = []
        for player, bites in order[:_MOST_SERIES]:
            each = series[player, bites].values()
            points = tuple(sorted(point for counts in each for point in counts))
            who = "students" if player == "you" else "the computer (simulated)"
            shown.append(
                {
                    "name": f"{bites} bites, {who}",
                    "points": points,
                    "fit": _fitted(points),
                    "own": [fit["curve"] for counts in each if (fit := _fitted(counts))],
                }
            )
        return shown


@lru_cache(maxsize=1024)
def _fitted(counts: Counts) -> dict[str, Any] | None:
    prey, eaten = np.transpose(counts)
    if len(set(prey)) < FEWEST_LEVELS or not eaten.any():
        return None
    fit = fx.fit(fx.Trials(prey, eaten, time=SECONDS, replacement=True), "H2")
    a, h = fit.params["a"], fit.params["h"]
    is_settled = h > 0 and not fit.unidentified
    return {
        "curve": np.column_stack([_PREY, fit.predict(_PREY)]).round(2).tolist(),
        "words": f"a = {a:.2g} per second, h = {h:.2g} s"
        if is_settled
        else "a and h not yet settled",
    }


class RateLimit:
    """Allows each sender so many events a minute."""

    def __init__(self, most: int) -> None:
        self.most, self._recent = most, dict[str, deque[float]]()

    def allows(self, sender: str) -> bool:
        now = time.monotonic()
        if len(self._recent) > MOST_RECORDS:
            self._recent = {k: v for k, v in self._recent.items() if v[-1] > now - 60}
        recent = self._recent.setdefault(sender, deque(maxlen=self.most))
        if len(recent) == self.most and recent[0] > now - 60:
            return False
        recent.append(now)
        return True
