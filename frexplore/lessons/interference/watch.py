"""Crabs on a mussel bed, whose quarrels do or do not interrupt their meals."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons import watching
from frexplore.lessons.interference import common
from frexplore.lessons.staging import stage
from frexplore.plots import label_lines, look, style
from frexplore.widgets import Explorer, Film, Panel, Slider, View

DAYS, SECONDS, MOST_PREY = 6, 36, 200
A, H, QUARREL = 0.2, 0.25, 0.2
LEVELS = [5, 10, 20, 35, 50, 75, 100, 130, 165, 200]
TALLY = {"caught": "caught", "quarrels": "quarrels", "interruptions": "of them mid-meal"}


def watch_rivals(phi: float, prey: int, predators: int, c: float, seed: int, runs: int) -> View:
    curve = fx.response("G").curve(a=A, h=H, c=c, phi=phi)
    options = {"predators": predators, "time": DAYS, "replacement": True, "quarrel": QUARREL}
    study = watching.Study(curve, prey, seed, LEVELS, runs, options)
    trial = study.watched

    def draw(ax: Axes) -> None:
        density = np.linspace(0, MOST_PREY + 6, 104)
        ax.plot(density, curve(density), ":", color=style.GREY, label="a crab\nalone")
        for name, classic in common.CLASSICS.items():
            if classic != phi and predators > 1:
                other = fx.response("G").curve(**curve.params | {"phi": classic})
                label = f"meals\n{common.MEALS[name]}"
                ax.plot(density, other(density, predators), lw=1.2, label=label, **look(name))
        ax.plot(density, curve(density, predators), lw=1.8, label="these\ncrabs", **look("G"))
        study.draw(ax, predators * DAYS, look("G")["color"])
        key = "The lines are long-run averages.\nThe ring is the trial that you watch."
        key += "\nThe dots are the other trials." if runs else ""
        ax.text(0.03, 0.99, key, size=10, color=style.GREY, va="top", transform=ax.transAxes)
        label_lines(ax)

    axes = {
        "title": "What each simulated crab catches",
        "xlabel": "Mussels on the bed",
        "ylabel": "Mussels caught per crab per day",
        "xlim": (0, MOST_PREY + 6),
        "ylim": (0, 5),
    }
    totals = trial.history.iloc[-1]
    sentence = (
        f"A crab alone has nobody to quarrel with. It averages {curve(prey):.1f} mussels a day."
    )
    if predators > 1:
        sentence = (
            f"Over the whole film, quarrels took {trial.time_budget['interfering']:.0%} of the crabs' time, and "
            f"{totals.interruptions:.0f} of {totals.quarrels:.0f} quarrels interrupted a meal. On "
            f"average, each of these crabs catches {curve(prey, predators):.1f} mussels a day. A "
            f"crab alone would catch {curve(prey):.1f}."
        )
    scene = stage(trial, "A mussel bed", "crab", 1.9, SECONDS, TALLY)
    return View(
        [Panel(axes, draw, margin=0.16)],
        sentence + watching.verdict(study),
        watching.table(study),
        watching.code(study),
        [watching.TICKS, "Each mussel is replaced as soon as it is caught."],
        film=Film(DAYS, "day", SECONDS, [scene]),
    )


explorer = Explorer(
    "watch_rivals",
    "Watch the crabs meet",
    watch_rivals,
    [
        Slider("predators", "Crabs", 4, 1, 8, 1),
        Slider("prey", "Mussels", 20, 5, MOST_PREY, 1),
        # Above 1 the rules of the arena would need a negative rate of quarrels during meals.
        Slider("phi", "Safety of a meal (1 is fully safe)", 1, -1, 1, 0.05),
        Slider("c", "How quarrelsome the crabs are", 0.25, 0.05, 2, 0.05, folded=True),
        *(replace(control, folded=True) for control in watching.CONTROLS),
    ],
    {"One crab alone": {"predators": 1}} | common.PRESETS,
)
