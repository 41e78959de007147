"""Names and marks that this lesson's explorers share."""

from matplotlib.axes import Axes

from frexplore.datasets.entries import entry
from frexplore.lessons.wording import short
from frexplore.plots import look
from frexplore.widgets import Slider

NAMES = {"H1": "type I", "H2": "type II", "BD": "BD", "CM": "CM", "G": "free φ"}
TWO_PREY_NAMES = {
    "two_prey_H1": "type I",
    "two_prey_H2": "separate",
    "two_prey_H2m": "shared",
    "two_prey_H2g": "free φ",
}
CLASSICS = {"CM": 0, "BD": 1}
PRESETS = {"Crowley–Martin": {"phi": 0}, "Beddington–DeAngelis": {"phi": 1}}


def described(dataset: str) -> str:
    """Return a dataset's id with its animals, where the sources name them."""
    known = entry(dataset)
    animals = " on ".join(filter(None, [known.predator, known.predator and known.prey]))
    return f"{dataset}: {animals}" if animals else dataset


def phi_slider(default: float) -> Slider:
    return Slider("phi", "Exclusion φ", default, -1, 2, 0.05)


def mark_classics(ax: Axes) -> None:
    """Mark CM and BD on a horizontal axis of phi."""
    place = ax.get_xaxis_transform()
    for name, phi in CLASSICS.items():
        ax.plot([phi, phi], [0, 0.92], lw=1.3, transform=place, **look(name))
        ax.text(phi, 0.94, name, ha="center", size=10, color=look(name)["color"], transform=place)


def interval_words(estimate: float, lower: float, upper: float, name: str = "φ") -> str:
    """Describe an estimate with its 68% interval, either side of which may be open."""
    low, value, high = (short(round(number, 2)) for number in (lower, estimate, upper))
    open_below, open_above = abs(lower) > 9000, abs(upper) > 9000
    if open_below and open_above:
        return f"{name} is not identified: the data set no useful limit on it"
    if open_below or open_above:
        side = f"below {high}" if open_below else f"above {low}"
        return f"{name} is not identified: any value {side} fits"
    return f"{name} is {value} (68% interval {low} to {high})"
