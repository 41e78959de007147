"""The models, designs and controls that this lesson's explorers share."""

from functools import lru_cache
from typing import Any

import frexplore as fx
from frexplore._common import counted
from frexplore.inference import Complexity
from frexplore.plots import style
from frexplore.responses import COMPARED
from frexplore.widgets import Choice

COLOURS = style.BLUE, style.GREEN
LOOKS: list[dict[str, Any]] = [
    {"color": COLOURS[0], "linestyle": "-"},
    {"color": COLOURS[1], "linestyle": "--"},
]
DESIGNS = {"golden": fx.golden_design, "arithmetic": fx.arithmetic_design}
SPACING = Choice(
    "spacing",
    "Spacing of the levels",
    "golden",
    {"golden": "closer together at the low end", "arithmetic": "in even steps"},
    folded=True,
)


def size(model: str) -> int:
    return len(fx.response(model).parameters)


def title(model: str) -> str:
    return fx.response(model).title


def name(model: str) -> str:
    """Return a model's title as it is written in the middle of a sentence."""
    return title(model).replace("Type", "type")


def model_choice(
    name: str, default: str, models: tuple[str, ...] = COMPARED, folded: bool = False
) -> Choice:
    options = {m: f"{title(m)} ({counted(size(m), 'parameter')})" for m in sorted(models, key=size)}
    return Choice(name, f"{name.capitalize()} model", default, options, folded=folded)


@lru_cache(maxsize=2000)
def complexity(model: str, design: fx.Design) -> Complexity:
    return fx.geometric_complexity(model, design)
