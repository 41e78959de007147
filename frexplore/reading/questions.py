"""How the reader voices a doubt: a warning if it can go on, and otherwise a question."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from frexplore._common import listing
from frexplore.experiments.checks import Caution, DataError

# The readings that one question describes.
MOST_SHOWN = 6


def warn(notes: list[str], text: str) -> None:
    notes.append(Caution(text))


class Alternative(NamedTuple):
    """One reading: the ``options`` that choose it, and sentences on the trials that it gives.

    ``by`` is a label to compare by, if the reading would otherwise pool treatments.
    """

    options: Mapping[str, Any]
    account: Sequence[str] = ()
    by: str = ""


def _as_arguments(alternative: Alternative) -> str:
    return " and ".join(f"{name}={value!r}" for name, value in alternative.options.items())


class Ambiguity(DataError):
    """A file with several readings. ``option`` settles it, and ``choices`` are its likely values.

    ``others`` are the (option, value) pairs that would settle it another way; ``ways`` lists all.
    ``alternatives`` are the readings themselves, since one may take several options to choose.
    """

    def __init__(
        self,
        option: str,
        doubt: str,
        choices: Sequence[object] = (),
        others: Sequence[tuple[str, object]] = (),
        alternatives: Sequence[Alternative] = (),
    ) -> None:
        self.option, self.doubt, self.choices = option, doubt, list(choices)
        self.others = list(others)
        self.ways = [(option, choice) for choice in self.choices[:12]] + self.others[:12]
        self.alternatives = list(alternatives) or [Alternative(dict([way])) for way in self.ways]
        super().__init__(self.worded(_as_arguments))

    @classmethod
    def among(cls, doubt: str, alternatives: Sequence[Alternative]) -> "Ambiguity":
        """Ask which of some readings is meant."""
        pairs = [pair for one in alternatives for pair in one.options.items()]
        ways = [pair for place, pair in enumerate(pairs) if pair not in pairs[:place]]
        option = ways[0][0]
        choices = [value for name, value in ways if name == option]
        return cls(option, doubt, choices, [way for way in ways if way[0] != option], alternatives)

    def worded(self, spell: Callable[[Alternative], str]) -> str:
        """Write the question, with each reading's options as ``spell`` puts them."""
        tried = [one for one in self.alternatives if one.account]
        described = ["\n  ".join([f"With {spell(one)}:", *one.account]) for one in tried]
        request = f"Say which with {listing(map(spell, self.alternatives), 'or')}."
        return ("\n\n" if described else " ").join([f"{self.doubt}.", *described, request])

    def __reduce__(self) -> tuple[object, ...]:
        return Ambiguity, (self.option, self.doubt, self.choices, self.others, self.alternatives)
