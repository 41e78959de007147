"""The curves themselves, and the risk to each prey."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from frexplore._common import Array
from frexplore.lessons.panels import log_x
from frexplore.lessons.playground.drawing import MARGIN, upward
from frexplore.lessons.playground.models import Player
from frexplore.lessons.wording import short
from frexplore.plots import label_corner, label_lines, style
from frexplore.widgets import Panel

POINTS = 240


def tabulate(players: Sequence[Player], most: float, predators: int) -> pd.DataFrame:
    prey = np.linspace(most / POINTS, most, POINTS)
    columns = {"prey": prey}
    for one in players:
        rate = one.curve(prey, predators)
        columns |= {f"rate_{one.letter}": rate, f"risk_{one.letter}": rate / prey}
    return pd.DataFrame(columns)


def code(players: Sequence[Player], most: float, predators: int) -> list[str]:
    lines = [f"{one.letter} = {one.code}" for one in players]
    lines += [f"prey = np.linspace({most:g} / {POINTS}, {most:g}, {POINTS})"]
    lines += ['table = pd.DataFrame({"prey": prey})']
    for letter in (one.letter for one in players):
        lines += [f'table["rate_{letter}"] = {letter}(prey, predators={predators})']
        lines += [f'table["risk_{letter}"] = table.rate_{letter} / prey']
    return lines


def feeding_panel(players: Sequence[Player], table: pd.DataFrame) -> Panel:
    rates = [table[f"rate_{one.letter}"].to_numpy() for one in players]

    def draw(ax: Axes) -> None:
        for one, rate in zip(players, rates, strict=True):
            ax.plot(table.prey, rate, lw=2.5, label=one.letter, **one.look)
        label_lines(ax, 12)

    axes = {
        "title": "What each predator eats",
        "xlabel": "Prey density N",
        "xlim": (0, table.prey.iloc[-1]),
        "ylabel": "Prey eaten per unit of time, F",
    }
    return Panel(axes | upward("y", *rates), draw, MARGIN)


def risk_panel(players: Sequence[Player], most: float, predators: int, need: float) -> Panel:
    """The risk on a log scale of prey, with a dot where a predator first eats what it needs."""
    prey = np.geomspace(most / 1000, most, POINTS)
    rates = [one.curve(prey, predators) for one in players]

    def draw(ax: Axes) -> None:
        for one, rate in zip(players, rates, strict=True):
            ax.plot(prey, rate / prey, lw=2.5, label=one.letter, **one.look)
            first = np.flatnonzero((rate[:-1] < need) & (rate[1:] >= need))[:1]
            ax.plot(prey[first], (rate / prey)[first], "o", ms=9, color=one.look["color"])
        label_lines(ax, 12)
        label_corner(ax, {"dots: where a predator breaks even": style.GREY})

    ticks = [10.0**power for power in range(-3, 6) if prey[0] <= 10.0**power <= most]
    axes = log_x("Prey density N (log scale)", prey[0], most, ticks) | {
        "title": "The risk to each prey",
        "ylabel": "Risk from one predator, F / N",
    }
    return Panel(axes | upward("y", *(1.1 * rate / prey for rate in rates)), draw, MARGIN)


def sentence(players: Sequence[Player], table: pd.DataFrame, predators: int) -> str:
    prey = table.prey.to_numpy()
    parts = [_describe(one.letter, prey, table[f"rate_{one.letter}"].to_numpy()) for one in players]
    if any(one.model.predator_dependent for one in players):
        parts.append(f"The curves are drawn for P = {predators}.")
    return " ".join(parts)


def warnings(players: Sequence[Player], table: pd.DataFrame) -> list[str]:
    gaps = {one.letter: table.prey[table[f"rate_{one.letter}"].isna()] for one in players}
    return [
        f"{letter} is not drawn where its rate is negative or undefined, first at "
        f"{short(prey.iloc[0])} prey."
        for letter, prey in gaps.items()
        if len(prey)
    ]


def _describe(letter: str, prey: Array, rate: Array) -> str:
    """Say only what the plotted range shows, since a typed formula may do anything beyond it."""
    if np.isnan(rate).any():
        return f"{letter} has no possible feeding rate at some of these densities."
    if not rate.any():
        return f"{letter} eats nothing at these densities."
    feeding = f"{letter} eats {short(rate[-1])} at {short(prey[-1])} prey"
    if rate.max() > 1.02 * rate[-1]:
        feeding += f", down from {short(rate.max())} at about {short(prey[rate.argmax()], 2)}"
    risk = rate / prey
    if np.ptp(risk) <= 1e-6 * risk.max():
        where = "the same at every density"
    elif risk[0] >= (1 - 1e-9) * risk.max():
        where = "highest when prey are scarce"
    elif risk.argmax() == len(risk) - 1:
        where = "highest when prey are plentiful"
    else:
        where = f"highest at about {short(prey[risk.argmax()], 2)} prey"
    return f"{feeding}, and the risk to each prey is {where}."
