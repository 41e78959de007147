"""What an explorer's function returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes


@dataclass(frozen=True)
class Panel:
    """One plot.

    ``axes`` holds keywords for ``Axes.set``, both limits among them. The axes are drawn only when
    these change; ``draw`` adds everything else, afresh for each frame. ``margin`` is the share of
    the width kept on the right for direct labels.
    """

    axes: dict[str, Any]
    draw: Callable[[Axes], object]
    margin: float = 0.2


@dataclass(frozen=True)
class View:
    """All that an explorer shows for one choice of settings.

    Attributes
    ----------
    sentence
        What the picture shows, with its numbers. It is also the images' alt text.
    table
        The numbers, for download.
    code
        Library calls that leave those numbers in a variable called ``table``.
    notes
        Warnings and credits.
    """

    panels: Sequence[Panel]
    sentence: str
    table: pd.DataFrame
    code: str
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Progress:
    """A report from a long job: the share done, what it is doing, and any view so far."""

    done: float
    doing: str
    view: View | None = None


@dataclass(frozen=True)
class Offer:
    """Stands in for a view until the student agrees to a slow step, such as a download."""

    sentence: str
    button: str
    action: Callable[[], object]
