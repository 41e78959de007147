"""What an explorer's function returns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from frexplore.widgets.controls import Slider
from frexplore.widgets.film import Film


class Refusal(ValueError):
    """Settings that make no sense together, and a sentence that says why."""


@dataclass(frozen=True)
class Handle:
    """A point to drag, or to move with the arrow keys. ``move`` turns a new place into settings."""

    label: str
    x: float
    y: float
    move: Callable[[float, float], dict[str, Any]]


@dataclass(frozen=True)
class Action:
    """A button that works out new settings. It stands below the control that it is ``beside``."""

    button: str
    beside: str
    settings: Callable[[], dict[str, Any]]


@dataclass(frozen=True)
class Panel:
    """One plot.

    ``axes`` holds keywords for ``Axes.set``, both limits among them. The axes are drawn only when
    these change; ``draw`` adds everything else, afresh for each frame. ``margin`` is the share of
    the width kept on the right for direct labels. ``click`` turns a click at (x, y) into new
    settings; a control must offer the same settings to those who cannot click. ``tracks`` are
    the lines to follow while the view's film plays, as (x reading, y reading, colour).

    Pointing at the plot reads off its lines and axes, unless ``read`` gives other words for (x, y).
    After a preset or a click its curves stay behind faintly, unless ``ghosts`` is False.
    """

    axes: dict[str, Any]
    draw: Callable[[Axes], object]
    margin: float = 0.2
    click: Callable[[float, float], dict[str, Any]] | None = None
    tracks: Sequence[tuple[str, str, str]] = ()
    handles: Sequence[Handle] = ()
    read: Callable[[float, float], str] | None = None
    ghosts: bool = True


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
        Routine explanations. They are folded away, with the credit.
    warnings
        Reasons to doubt what is shown that should change a conclusion. They stand out in red.
    caveats
        Limits that a student should know of, and that leave the conclusion standing.
    formula
        Equations, one to a line, such as ``F = <a> * <prey:N>^{1 + <q>}``. ``<a>`` is a control,
        ``<prey:N>`` one with another symbol, and ``<h=2>`` a symbol with its value. There are also
        ``_{below}`` and ``frac{over}{under}``. Each is shown in symbols and then in numbers.
    measures
        Values for the explorer's ``measures``, by which goals are judged.
    credit
        Whose data these are. It is shown, and printed on downloaded figures.
    table_button
        The words for a button that downloads the table, where that is the point of the explorer.
    offer
        Something more that a button would bring.
    film
        Something to play.
    onward
        The words of a link to another lesson, and its address from this one.
    findings
        Further results, a sentence or two each, which the lab report keeps with the sentence.
    sliders
        For each `Numbers` control, its sliders. Their defaults are the values in use.
    actions
        Buttons that change the settings.
    later
        The slow part of a view that is otherwise quick. Once the controls rest it is run, and
        yields Progress and then the whole View. Until then, what it last added stays on, faded.
    """

    panels: Sequence[Panel]
    sentence: str
    table: pd.DataFrame
    code: str
    notes: Sequence[str] = ()
    credit: str = ""
    offer: "Offer | None" = None
    table_button: str = ""
    film: Film | None = None
    onward: tuple[str, str] | None = None
    warnings: Sequence[str] = ()
    formula: str = ""
    measures: Mapping[str, Any] = field(default_factory=dict)
    findings: Sequence[str] = ()
    sliders: Mapping[str, Sequence[Slider]] = field(default_factory=dict)
    actions: Sequence[Action] = ()
    later: "Callable[[], Iterator[Progress | View]] | None" = None
    caveats: Sequence[str] = ()


@dataclass(frozen=True)
class Progress:
    """A report from a long job: the share done, what it is doing, and any view so far."""

    done: float
    doing: str
    view: View | None = None


@dataclass(frozen=True)
class Offer:
    """A step that waits for a button, such as a download. It may stand in for a whole view."""

    sentence: str
    button: str
    action: Callable[[], object]
