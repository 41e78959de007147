"""Descriptions of controls. The browser builds them; Python checks whatever comes back."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Control(ABC):
    """A named setting, labelled in words. A ``folded`` one sits under "More settings".

    One that matters ``only_if`` another control has a certain value is disabled otherwise.
    """

    name: str
    label: str
    default: Any
    _: KW_ONLY
    folded: bool = False
    only_if: tuple[str, Any] | None = None

    @abstractmethod
    def parse(self, value: object) -> Any:
        """Return a value from the page or from a link, or raise a ValueError with the rule."""

    def describe(self) -> dict[str, Any]:
        """Return what the browser needs to build it."""
        return asdict(self) | {"kind": type(self).__name__.lower()}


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
class Choice(Control):
    """One of a few values, each with the words to show for it."""

    options: Mapping[Any, str]

    def parse(self, value: object) -> Any:
        for option in self.options:
            if str(option) == str(value):
                return option
        raise ValueError(f"it must be one of {', '.join(map(str, self.options))}")

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"options": list(self.options.items())}
