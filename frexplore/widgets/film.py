"""Moving pictures. The kernel computes one whole, and the browser plays it unaided."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Columns = Mapping[str, ArrayLike]


@dataclass(frozen=True)
class Stage:
    """Animals on a floor that is 1 high and ``width`` wide.

    Attributes
    ----------
    cast
        Which pair of drawings in ``frontend/src/animals/drawings.ts`` to use.
    actors
        For each, the columns ``time``, ``x``, ``y``, ``pose`` and ``load``. It moves straight from
        row to row. A pose is a place in ``shares``: on the move, busy with its load, or bothered.
    room
        The load that fills an actor.
    targets
        The columns ``x``, ``y``, ``since`` and ``until``.
    time, counts, shares
        Moments, the numbers that hold from each on, and the time spent in each pose up to each.
    """

    title: str
    cast: str
    width: float
    actors: Sequence[Columns]
    room: int
    targets: Columns
    time: ArrayLike
    counts: Columns
    shares: Columns


@dataclass(frozen=True)
class Film:
    """What to play, for a ``duration`` in ``unit``s that takes ``seconds`` at normal speed.

    It has stages, or ``readings``: columns, ``time`` among them, that panels' ``tracks`` name.
    They are also put into words, unless their names start with an underscore.
    """

    duration: float
    unit: str
    seconds: float
    stages: Sequence[Stage] = ()
    readings: Columns = field(default_factory=dict)

    def describe(self) -> dict[str, Any]:
        """Return it as the browser reads it."""
        return _plain(self)


def _plain(value: Any) -> Any:
    if isinstance(value, Film | Stage):
        return _plain(vars(value))
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    # More digits would only lengthen the message.
    return np.round(np.asarray(value), 4).tolist() if np.ndim(value) else value
