"""The geometric complexity of the models on show, under the experiment's design."""

import math
from collections.abc import Sequence
from functools import lru_cache

from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.inference.comparison import parametric_complexity
from frexplore.inference.complexity.measure import Complexity
from frexplore.lessons.playground.drawing import REFUSED, Part, excuse
from frexplore.lessons.playground.models import Player
from frexplore.lessons.wording import MODEL_NAMES, short
from frexplore.plots import label_corner, style
from frexplore.widgets import Panel

TITLE = "How flexible is each model?"
_YARDSTICKS = ("H1", "H2", "H3")


@lru_cache(64)
def measure(model: fx.Response, design: fx.Design) -> Complexity:
    """It belongs to the model and not to its values, so a parameter's slider never repeats it."""
    try:
        return fx.geometric_complexity(model, design)
    except REFUSED as error:
        return Complexity(model.name, len(model.parameters), math.nan, math.nan, (str(error),))


def charge(complexity: Complexity, design: fx.Design) -> float:
    """Return all that FIA charges, since the geometric part alone compares only at one k."""
    return complexity.value + float(parametric_complexity(complexity.k, len(design)))


def part(players: Sequence[Player], design: fx.Design) -> Part:
    found = {one.letter: measure(one.model, design) for one in players}
    known = {letter: one for letter, one in found.items() if math.isfinite(one.value)}
    words = ["Flexibility:"]
    for letter, one in found.items():
        score = f"scores {charge(one, design):.2f}" if letter in known else "has no score"
        words += [f"{letter} {score}.", *one.problems]
    if not known:
        reason = " ".join(dict.fromkeys(why for one in found.values() for why in one.problems))
        return Part(excuse(TITLE, reason), " ".join(words))
    if len(known) == 2:
        words.append(_comparison(known["A"], known["B"], design))
    yardsticks = {MODEL_NAMES[name]: measure(fx.response(name), design) for name in _YARDSTICKS}
    bars = known | {name: one for name, one in yardsticks.items() if math.isfinite(one.value)}
    colours = {one.letter: one.look["color"] for one in players}
    values = [charge(one, design) for one in bars.values()]

    def draw(ax: Axes) -> None:
        ax.bar(range(len(bars)), values, 0.65, color=[colours.get(n, "#b9c2c7") for n in bars])
        for place, value in enumerate(values):
            words = f"{value:.2f}".replace("-", "−")
            ax.text(place, max(value, 0) + 0.05, words, ha="center", va="bottom", color=style.INK)
        label_corner(ax, {"a taller bar can fit more results": style.GREY})

    axes = {
        "title": TITLE,
        "ylabel": "Flexibility (the charge in FIA)",
        "xlim": (-0.6, len(bars) - 0.4),
        "ylim": (min(0, math.floor(min(values))), math.ceil(1.25 * max(*values, 0) + 0.5)),
        "xticks": list(range(len(bars))),
        "xticklabels": list(bars),
    }
    code = [f"complexity_{x} = fx.geometric_complexity({x}.response, design)" for x in known]
    parts = [f"{short(round(one.value, 2))} for {letter}" for letter, one in known.items()]
    note = (
        "Flexibility is a charge for the number of parameters plus the geometric complexity, which "
        f"is {listing(parts)}."
    )
    return Part(Panel(axes, draw, 0.04), " ".join(words), code, notes=[note])


def _comparison(first: Complexity, second: Complexity, design: fx.Design) -> str:
    gap = charge(first, design) - charge(second, design)
    if abs(gap) <= first.error + second.error:
        return "In this design they are equally flexible, as far as the calculation can tell."
    if gap * (first.k - second.k) < 0:
        return (
            "The model with more parameters scores lower. Trust this little: the score is an "
            "approximation that needs many trials."
        )
    return f"In this design {'A' if gap > 0 else 'B'} is the more flexible."
