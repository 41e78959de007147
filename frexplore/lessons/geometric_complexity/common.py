"""The models, designs and controls that this lesson's explorers share."""

from functools import lru_cache

import frexplore as fx
from frexplore.inference import Complexity
from frexplore.plots import style
from frexplore.responses import COMPARED
from frexplore.widgets import Choice

COLOURS = style.BLUE, style.ORANGE
DESIGNS = {"golden": fx.golden_design, "arithmetic": fx.arithmetic_design}
SPACING = Choice(
    "spacing",
    "Spacing of the levels",
    "golden",
    {"golden": "by a constant factor", "arithmetic": "in even steps"},
)


def size(model: str) -> int:
    return len(fx.response(model).parameters)


def model_choice(name: str, default: str, models: tuple[str, ...] = COMPARED) -> Choice:
    options = {m: f"{m} (k = {size(m)}): {fx.response(m).title}" for m in sorted(models, key=size)}
    return Choice(
        name,
        f"{name.capitalize()} model ({'blue' if name == 'first' else 'orange'})",
        default,
        options,
    )


@lru_cache(maxsize=2000)
def complexity(model: str, design: fx.Design) -> Complexity:
    return fx.geometric_complexity(model, design)
