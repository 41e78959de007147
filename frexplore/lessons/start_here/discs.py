"""Holling's disc experiment, with the student as the predator."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import indent
from typing import Any
from urllib.parse import urlencode

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.cautions import cautions
from frexplore.lessons.wording import program, short
from frexplore.plots import label_lines, look, style
from frexplore.tables import csv_text
from frexplore.widgets import Choice, Explorer, Hunt, Panel, Slider, View

SECONDS, PADS, FEWEST_LEVELS = 35, 48, 3
# Out of order, so that getting better with practice does not pass for an effect of density.
DENSITIES = (16, 4, 44, 8, 32)
PLAYERS = {"you": "you", "computer": "computer (simulated)"}
BITES = Slider("bites", "Bites to eat one tadpole", 6, 3, 12, 1)
GAME = Hunt(
    "trials",
    "Your trials",
    (),
    columns=[
        Choice("player", "Player", "you", PLAYERS),
        Slider("bites", "Bites per tadpole", 5, 1, 100, 1),
        Slider("prey", "Tadpoles hidden", 1, 1, PADS, 1),
        Slider("time", "Seconds", SECONDS, SECONDS, SECONDS, 1),
        Slider("eaten", "Caught", 0, 0, 200, 1),
        Slider("meals", "Meals finished", 0, 0, 200, 1),
        Slider("handling", "Seconds spent on those meals", 0, 0, SECONDS, 0.01),
    ],
    most=60,
    pads=(8, 6),
    densities=DENSITIES,
    seconds=SECONDS,
)


@dataclass(frozen=True)
class Series:
    """The trials of one player at one number of bites, and their fit if they allow one."""

    player: str
    bites: int
    rows: pd.DataFrame
    fit: fx.Fit | None

    @property
    def name(self) -> str:
        return f"{self.player},\n{self.bites} bites"

    @property
    def clocked(self) -> float | None:
        """The mean length of a finished meal."""
        meals = self.rows.meals.sum()
        return self.rows.handling.sum() / meals if meals else None

    @property
    def has_ceiling(self) -> bool:
        """Whether the counts determine both parameters."""
        return self.fit is not None and self.fit.params["h"] > 0 and not self.fit.unidentified


def series_of(table: pd.DataFrame) -> list[Series]:
    """Split trials into series, the most recently played last."""
    found = []
    for (player, bites), rows in table.groupby(["player", "bites"]):
        fit = None
        if rows.prey.nunique() >= FEWEST_LEVELS and rows.eaten.any():
            fit = fx.fit(fx.Trials(rows.prey, rows.eaten, time=SECONDS, replacement=True), "H2")
        found.append(Series(player, bites, rows, fit))
    return sorted(found, key=lambda series: series.rows.index[-1])


def discs(bites: int, trials: Sequence[Mapping[str, Any]]) -> View:
    table = pd.DataFrame(list(trials), columns=[column.name for column in GAME.columns])
    played = series_of(table)
    own = [series for series in played if series.player == played[-1].player]
    current = next((series for series in own if series.bites == bites), None)
    earlier = [series for series in played if series is not current][-1:]
    fitted = [series for series in own if series.has_ceiling]
    forecast = None
    if fitted and not (current and current.fit):
        basis = fitted[-1]
        assert basis.fit is not None
        earlier = [basis]
        params = basis.fit.params
        forecast = basis.fit.response.curve(a=params["a"], h=params["h"] * bites / basis.bites)

    sentence = _sentence(current, bites)
    if forecast:
        sentence = (
            f"A meal of {bites} bites should take {short(forecast.params['h'], 2)} seconds, so the "
            f"ceiling should move from {short(SECONDS / params['h'], 2)} to "
            f"{short(SECONDS / forecast.params['h'], 2)} catches in a trial. Play again to test this."
        )
    fits = {series.name: series.fit for series in [*earlier, current] if series and series.fit}
    return View(
        [_panel(current, earlier, forecast)],
        sentence,
        table if played else pd.DataFrame({"prey": sorted(DENSITIES)}),
        _code(table, current),
        warnings=cautions(fits),
        credit="The computer's trials are simulated." if "computer" in set(table.player) else "",
        onward=("Open these counts in “Your own data”", _link(table, played)) if played else None,
    )


def _panel(current: Series | None, earlier: list[Series], forecast: fx.Curve | None) -> Panel:
    blue, prey = look("H2")["color"], np.linspace(0, PADS, 97)
    shown = [(series, style.GREY, "s") for series in earlier]
    shown += [(current, blue, "o")] if current else []
    ceilings = [SECONDS / s.fit.params["h"] for s, *_ in shown if s.fit and s.has_ceiling]
    ceilings += [SECONDS / forecast.params["h"]] if forecast else []
    most = max([10, *(series.rows.eaten.max() for series, *_ in shown)])
    top = 5 * np.ceil(1.15 * min(max([most, *ceilings]), 2 * most) / 5)

    def curve(ax: Axes, one: fx.Curve, colour: str, line: str, label: str, ceiling: bool) -> None:
        ax.plot(prey, SECONDS * one(prey), line, color=colour, lw=2, label=label)
        if ceiling and (level := SECONDS / one.params["h"]) < 0.95 * top:
            # Named in the margin, where it can cover no point.
            name = f"ceiling {short(level, 2)}"
            ax.plot([0, PADS], [level] * 2, ":", color=colour, lw=1.2, label=name)

    def draw(ax: Axes) -> None:
        for series, colour, marker in shown:
            dots: dict[str, Any] = {"color": colour, "ms": 7, "alpha": 0.8, "clip_on": False}
            ax.plot(series.rows.prey, series.rows.eaten, marker, **dots)
            if series.fit:
                # Two ceilings are worth comparing only if the bites differ.
                is_rival = current and series is not current and series.bites == current.bites
                ceiling = series.has_ceiling and not is_rival
                curve(ax, series.fit.curve, colour, "-", series.name, ceiling)
            elif series is not current:
                # With no curve to carry the name, the dots must say whose they are.
                ax.lines[-1].set_label(series.name)
        if forecast:
            curve(ax, forecast, blue, "--", "forecast", True)
        for density in set(DENSITIES) - set(current.rows.prey if current else []):
            ax.plot([density] * 2, [0, 0.07 * top], color=style.PALE, lw=9, solid_capstyle="butt")
            ax.text(density, 0.015 * top, "?", ha="center", size=10, color=style.GREY)
        if not shown:
            words = "Each trial that you play\nadds a point here."
            ax.text(PADS / 2, top / 2, words, ha="center", size=12, color=style.GREY)
        label_lines(ax)

    is_simulated = bool(shown) and shown[-1][0].player == "computer"
    axes = {
        "title": "The computer's simulated catches" if is_simulated else "Your catches",
        "xlabel": "Tadpoles hidden in the pond",
        "ylabel": f"Caught in {SECONDS} seconds",
        "xlim": (0, PADS),
        "ylim": (0, top),
        "yticks": list(range(0, int(top) + 1, 5 if top < 45 else 20)),
    }
    return Panel(axes, draw, ghosts=False)


def _sentence(series: Series | None, bites: int) -> str:
    if series is None:
        return (
            f"Play {len(DENSITIES)} trials of {SECONDS} seconds each. Each tadpole takes {bites} "
            "bites to eat."
        )
    whose = "Your" if series.player == "you" else "The computer's"
    caught, count = series.rows.eaten.sum(), len(series.rows)
    if not caught:
        return (
            "You have caught nothing yet, because hidden prey are hard to find. Try a new pad "
            "with each press, or let the computer play."
        )
    if series.fit is None:
        return (
            f"{whose} catch so far is {caught} in {count} {'trial' if count == 1 else 'trials'}. A "
            f"curve will appear after trials with {FEWEST_LEVELS} different numbers of tadpoles."
        )
    clocked = "No meal was finished, so the game could not time one."
    if series.clocked:
        clocked = f"The game clocked {short(series.clocked, 2)} seconds for each meal."
    if not series.has_ceiling:
        return (
            f"{whose} {count} counts do not yet show the shape of the curve. This often "
            f"happens by chance, and more trials will help. {clocked}"
        )
    h = series.fit.params["h"]
    rough = (
        " The curve is rough until all five trials are played." if count < len(DENSITIES) else ""
    )
    return (
        f"{whose} counts give a curve that levels off at a ceiling of {short(SECONDS / h, 2)} "
        f"catches in {SECONDS} seconds, or one meal every {short(h, 2)} seconds. {clocked}{rough}"
    )


def _link(table: pd.DataFrame, played: Sequence[Series]) -> str:
    names = table.player.map(PLAYERS) + " with " + table.bites.astype(str) + " bites"
    sheet = {"Series": names, "Prey": table.prey, "Eaten": table.eaten, "Time (s)": table.time}
    answers = {"cells": csv_text(pd.DataFrame(sheet)), "replacement": "yes"}
    if len(played) > 1:
        # Series that differ must not be pooled, and one that is too short cannot be compared.
        if all(series.fit for series in played):
            answers["by"] = "Series"
        else:
            best = max(played, key=lambda series: len(series.rows))
            answers["only Series"] = names[best.rows.index[0]]
    query = urlencode({f"your_data.{key}": value for key, value in answers.items()})
    return f"07_your_data.ipynb?{query}#your_data"


def _code(table: pd.DataFrame, series: Series | None) -> str:
    if table.empty:
        return program(f'table = pd.DataFrame({{"prey": {sorted(DENSITIES)}}})')
    columns = "".join(f"{name!r}: {column.tolist()},\n" for name, column in table.items())
    lines = [f"table = pd.DataFrame({{\n{indent(columns, '    ')}}})"]
    if series and series.fit:
        lines += [
            f'rows = table[(table.player == "{series.player}") & (table.bites == {series.bites})]',
            f"trials = fx.Trials(rows.prey, rows.eaten, time={SECONDS}, replacement=True)",
            'fit = fx.fit(trials, "H2")',
        ]
    return program("\n".join(lines))


explorer = Explorer(
    "discs",
    "Be the predator",
    discs,
    [BITES, GAME],
    {"Soft prey": {"bites": 3}, "Tough prey": {"bites": 12}},
)
