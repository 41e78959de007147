"""The population dynamics that each curve implies."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.playground.drawing import MARGIN, REFUSED, Part, excuse, reason
from frexplore.lessons.playground.models import Player
from frexplore.lessons.wording import keywords, short
from frexplore.plots import label_lines
from frexplore.widgets import Panel

TITLE = "The prey population over time"
_OUTCOMES = {
    "extinction": "the predators cannot live in balance with their prey",
    "monotonic_damping": "the populations settle",
    "damped_oscillation": "the populations settle after some waves",
    "limit_cycle": "the equilibrium is unstable and the populations cycle",
    "bistable": "the populations settle or cycle, depending on where they start",
}
_CROWDED = (
    "depends on the number of predators, and this analysis holds only for curves that depend on "
    "prey alone"
)


def part(players: Sequence[Player], rates: Mapping[str, float]) -> Part:
    # About a dozen cycles, whose period is near 2π / √(r m).
    span = float(f"{100 / math.sqrt(rates['r'] * rates['m']):.2g}")
    words, code, regimes = [], [], {}
    paths: list[tuple[Player, pd.DataFrame]] = []
    for one in players:
        if one.model.predator_dependent:
            words.append(f"{one.letter} {_CROWDED}.")
            continue
        try:
            system = fx.RosenzweigMacArthur(one.curve, **rates)
            regime = system.regime()
            prey, predators = system.equilibrium() or (rates["K"] / 4, 1)
            start = float(f"{2 * prey:.3g}"), float(f"{predators:.3g}")
            paths.append((one, system.trajectory(start, np.linspace(0, span, 900), 1e-7)))
        except REFUSED as error:
            words.append(f"{one.letter} cannot be followed. {reason(error, one)}")
            continue
        regimes[one.letter] = regime
        words.append(f"With {one.letter}, {_OUTCOMES[regime]}.")
        code += [
            f"system_{one.letter} = fx.RosenzweigMacArthur({one.letter}, {keywords(rates)})",
            f"path_{one.letter} = system_{one.letter}.trajectory({start}, {span:g})",
        ]
    need = short(rates["m"] / rates["e"])
    opening = (
        f"Populations: With a death rate of {rates['m']:g}, a predator breaks even at a feeding "
        f"rate of {need}."
    )
    sentence = " ".join([opening, *words])
    if not paths:
        return Part(excuse(TITLE, " ".join(words)), sentence)

    def draw(ax: Axes) -> None:
        for one, path in paths:
            ax.plot(path.time, path.prey, lw=1.8, label=one.letter, color=one.look["color"])
        label_lines(ax, 12)

    top = 1.05 * max(rates["K"], *(path.prey.max() for _, path in paths))
    axes = {"title": TITLE, "xlabel": "Time", "xlim": (0, span), "ylabel": "Prey density"}
    cycling = sum(regime == "limit_cycle" for regime in regimes.values())
    panel = Panel(axes | {"ylim": (0, top)}, draw, MARGIN, ghosts=False)
    return Part(panel, sentence, code, measures={"cycling": cycling})
