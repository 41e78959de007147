"""Descriptions of controls. The browser builds them; Python checks whatever comes back."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any, ClassVar


@dataclass(frozen=True)
class Control(ABC):
    """A named setting, labelled in words. A ``folded`` one sits under "More settings".

    Naming a ``group`` gives a folded one a fold of that name instead. One that matters ``only_if``
    another control has a certain value is disabled otherwise, or is hidden if it ``hides``.
    Changing it puts the controls that it ``clears`` back to their defaults.
    One that ``is_work`` holds what a student has done. The browser keeps it, the lab report lists
    it, and links, presets and Reset leave it alone.
    """

    name: str
    label: str
    default: Any
    _: KW_ONLY
    folded: bool = False
    only_if: tuple[str, Any] | None = None
    group: str = ""
    hides: bool = False
    clears: tuple[str, ...] = ()
    is_work: ClassVar[bool] = False

    @abstractmethod
    def parse(self, value: object) -> Any:
        """Return a value from the page or from a link, or raise a ValueError with the rule."""

    def nearest(self, value: Any) -> Any:
        """Return the value that the control would take if dragged there."""
        return value

    def describe(self) -> dict[str, Any]:
        """Return what the browser needs to build it."""
        return asdict(self) | {"kind": type(self).__name__.lower(), "is_work": self.is_work}


@dataclass(frozen=True)
class Slider(Control):
    """A number within limits, on a logarithmic slider unless it has a ``step``.

    A step that is an int makes the value an int.
    """

    low: float
    high: float
    step: float | None = None
    unit: str = ""

    def parse(self, value: object) -> float:
        try:
            number = float(str(value))
        except ValueError:
            number = math.nan
        whole = isinstance(self.step, int)
        if not self.low <= number <= self.high or (whole and not number.is_integer()):
            kind = "a whole number" if whole else "a number"
            raise ValueError(f"it must be {kind} from {self.low:g} to {self.high:g}")
        return int(number) if whole else number

    def nearest(self, value: float) -> float:
        inside = min(max(float(value), self.low), self.high)
        if self.step:
            inside = round(self.low + self.step * round((inside - self.low) / self.step), 9)
        else:
            inside = float(f"{inside:.3g}")
        return self.parse(min(max(inside, self.low), self.high))


@dataclass(frozen=True)
class Seed(Slider):
    """The seed of a simulation, with a button that moves on to the next."""

    name: str = "seed"
    label: str = "Random seed"
    default: int = 1
    low: float = 0
    high: float = 999_999
    step: int = 1
    button: str = "New experiment"


@dataclass(frozen=True)
class Repeats(Slider):
    """A button that adds a ``step`` to a count. Other settings, but not a seed, clear the count."""

    button: str = "Run more"


@dataclass(frozen=True)
class Choice(Control):
    """One of a few values, each with the words to show for it."""

    options: Mapping[Any, str]

    def parse(self, value: object) -> Any:
        for option in self.options:
            # A link has JavaScript's spelling of true and false.
            if str(option) == (str(value).title() if isinstance(option, bool) else str(value)):
                return option
        raise ValueError(f"it must be one of {', '.join(map(str, self.options))}")

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"options": list(self.options.items())}


@dataclass(frozen=True)
class Gallery(Choice):
    """A choice among small pictures: lines through evenly spaced heights from 0 to 1, or symbols."""

    pictures: Mapping[Any, Sequence[float] | str]


@dataclass(frozen=True)
class Text(Control):
    """A line of at ``most`` so many characters, with a ``hint`` below it."""

    most: int = 200
    hint: str = ""

    def parse(self, value: object) -> str:
        if not isinstance(value, str) or len(value) > self.most:
            raise ValueError(f"it must be text of at most {self.most} characters")
        return value


@dataclass(frozen=True)
class Numbers(Control):
    """Numbers whose names depend on other settings. Each View supplies their ``sliders``.

    The value is text such as ``a:1,h:0.1``, so that it fits in a link like any other.
    """

    MOST_CHARACTERS: ClassVar[int] = 600

    @staticmethod
    def pack(numbers: Mapping[str, float]) -> str:
        return ",".join(f"{name}:{number:.6g}" for name, number in numbers.items())

    @staticmethod
    def unpack(text: str) -> dict[str, float]:
        pairs = (part.split(":") for part in text.split(",") if part)
        return {name.strip(): float(number) for name, number in pairs}

    def parse(self, value: object) -> str:
        if isinstance(value, str) and len(value) <= self.MOST_CHARACTERS:
            with suppress(ValueError):
                if all(map(math.isfinite, self.unpack(value).values())):
                    return value
        raise ValueError("it must be names and numbers, as in a:1,h:0.1")


@dataclass(frozen=True)
class File(Control):
    """A file of the visitor's own, as (name, contents in base 64). No link or browser keeps it."""

    most_bytes: int = 2_000_000
    is_work = True

    def parse(self, value: object) -> tuple[str, ...]:
        match value:
            case []:
                return ()
            case [str(name), str(contents)] if len(contents) <= 4 * (self.most_bytes + 2) / 3:
                return name, contents
        raise ValueError(f"it must be a file of at most {self.most_bytes / 1e6:g} MB")


@dataclass(frozen=True)
class Record(Control):
    """Rows that a student gathers, each a dict with a value for every one of the ``columns``."""

    columns: Sequence[Control]
    most: int
    is_work = True

    def parse(self, value: object) -> tuple[dict[str, Any], ...]:
        if not isinstance(value, list | tuple) or len(value) > self.most:
            raise ValueError(f"it must be a list of at most {self.most} rows")
        return tuple(self._parse_row(number, row) for number, row in enumerate(value, 1))

    def _parse_row(self, number: int, row: object) -> dict[str, Any]:
        parsed = {}
        for column in self.columns:
            try:
                parsed[column.name] = column.parse(
                    row.get(column.name) if isinstance(row, dict) else None
                )
            except ValueError as rule:
                raise ValueError(f"for “{column.label}” in row {number}, {rule}") from None
        return parsed

    def describe(self) -> dict[str, Any]:
        columns = [column.describe() for column in self.columns]
        return super().describe() | {"columns": columns}


@dataclass(frozen=True)
class Pile(Record):
    """The settings that a student has tried, up to the ``most`` recent. Its columns are controls."""


@dataclass(frozen=True)
class Hunt(Record):
    """A game of searching under ``pads`` (across, down), which adds a row for each trial.

    A trial lasts ``seconds`` and hides one of the ``densities``. A find takes as many presses to
    deal with as the explorer's setting ``bites``. The columns are those that
    ``frontend/src/animals/trial.ts`` writes.
    """

    pads: tuple[int, int]
    densities: Sequence[int]
    seconds: int
