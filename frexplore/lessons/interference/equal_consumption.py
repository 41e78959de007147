"""Two labs fit type II to the same crab, alone and in a crowd. Also the paper's Fig. 1a."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.cautions import cautions
from frexplore.lessons.interference import common
from frexplore.lessons.wording import curve_code, program, short
from frexplore.plots import label_lines, look, plot_level, style
from frexplore.responses import largest_phi
from frexplore.widgets import Choice, Explorer, Panel, Seed, Slider, View

A, H, MOST_CRABS, MOST_PREY = 0.8, 0.25, 9, 100
DAYS, REPLICATES, SEED = 28, 5, 20
LEVELS = np.array([0.01, 0.03, 0.08, 0.2, 0.4, 0.7, 1])  # As shares of the highest density.
COLOURS = {"lone lab": style.BLUE, "crowded lab": style.PURPLE}


def equal_consumption(
    phi: float,
    c: float,
    total: float,
    predators: int = MOST_CRABS,
    seed: int = SEED,
    beside: str = "reports",
) -> View:
    curve = fx.response("G").curve(a=A, h=H, c=c, phi=phi)
    most = min(MOST_PREY, 1 / (A * H * (phi - 1))) if phi > 1 else MOST_PREY
    prey, crabs = np.round(most * LEVELS, 2).tolist(), [1, predators]
    design = fx.Design(prey, crabs, DAYS, REPLICATES, replacement=True)
    trials = fx.simulate(curve, design, seed)
    labs = dict(zip(COLOURS, (trials[trials.predators == number] for number in crabs), strict=True))
    fits = {lab: fx.fit(own, "H2") for lab, own in labs.items()}
    table = pd.DataFrame([fit.params for fit in fits.values()], index=list(fits))
    lone, crowded = (fit.params for fit in fits.values())

    def counts(ax: Axes) -> None:
        density = np.linspace(0, 1.03 * most, 120)
        for (lab, own), number in zip(labs.items(), crabs, strict=True):
            rates, colour = own.eaten / (number * DAYS), COLOURS[lab]
            ax.plot(own.prey, rates, "o", color=colour, ms=5, mew=0, alpha=0.55)
            label = lab.replace(" ", "\n")
            ax.plot(density, fits[lab].curve(density), color=colour, lw=2, label=label)
        key = "Each dot is one tank.\nEach line is a lab's type II fit."
        ax.text(0.03, 0.99, key, size=10, color=style.GREY, va="top", transform=ax.transAxes)
        label_lines(ax)

    axes = {
        "title": "The two labs' simulated counts",
        "xlabel": "Mussels per square metre",
        "ylabel": "Mussels eaten per crab per day",
        "xlim": (0, 1.03 * most),
        "ylim": (0, 5.5),
    }
    second = _reports_panel(table) if beside == "reports" else _map_panel(curve, total)
    sentence = (
        f"The crowded lab's attack rate is {crowded['a'] / lone['a']:.2f} times the lone lab's. "
        f"Its handling time is {crowded['h']:.2f} days, and the lone lab's is {lone['h']:.2f}."
    )
    if lone["h"] > H / 10:
        sentence += f" That is {crowded['h'] / lone['h']:.1f} times as long."
    limit = f"A φ of {phi:g} is impossible with over {short(most)} mussels, so the labs stop there."
    rivals = f"<c> * <predators:Q={predators - 1}>"
    return View(
        [Panel(axes, counts, margin=0.17), second],
        sentence,
        table,
        program(f"""
            curve = {curve_code(curve)}
            design = fx.Design({prey}, {crabs}, {DAYS}, {REPLICATES}, replacement=True)
            trials = fx.simulate(curve, design, seed={seed})
            fits = [fx.fit(trials[trials.predators == crabs], "H2") for crabs in {crabs}]
            table = pd.DataFrame([fit.params for fit in fits], index={list(fits)})
        """),
        [f"Each lab runs {len(trials) // 2} tanks for {DAYS} days, and replaces the mussels."],
        warnings=cautions(fits),
        caveats=[limit] if most < MOST_PREY else [],
        formula=f"h_{{crowded}} = <h={H}> * (1 + (1 − <phi>) * {rivals})",
    )


def _reports_panel(table: pd.DataFrame) -> Panel:
    def draw(ax: Axes) -> None:
        for place, (lab, h) in enumerate(table.h.items()):
            top = min(h, 2.4)
            ax.fill_between([place - 0.3, place + 0.3], 0, top, color=COLOURS[str(lab)], lw=0)
            ax.text(place, max(top, H) + 0.05, f"{h:.2f} days", ha="center")
        ax.plot(
            [-0.6, 1.6], [H, H], "--", color=style.INK, lw=1.2, label="the true\nhandling\ntime"
        )
        label_lines(ax)

    axes = {
        "title": "The handling time that each lab reports",
        "ylabel": "Fitted handling time (days)",
        "xlim": (-0.6, 1.6),
        "ylim": (0, 2.6),
        "xticks": [0, 1],
        "xticklabels": list(table.index),
    }
    return Panel(axes, draw, margin=0.17, ghosts=False)


def _map_panel(curve: fx.Curve, total: float) -> Panel:
    """Lines through the tanks in which all the crabs together eat at the same rate."""
    prey, crabs = np.linspace(0.1, 30, 120), np.linspace(1, MOST_CRABS, 81)

    def draw(ax: Axes) -> None:
        for name, phi in (common.CLASSICS | {"G": curve.params["phi"]}).items():
            one = fx.response("G").curve(**curve.params | {"phi": phi})
            eaten = crabs[:, None] * one(prey, crabs[:, None])
            eaten = np.where(phi <= largest_phi(A, H, prey), eaten, np.nan)
            line = {"label": "your φ", "lw": 3.5, "alpha": 0.6} if name == "G" else {"lw": 1.6}
            plot_level(prey, crabs, eaten, total, ax, **{"label": f"φ = {phi}"} | line | look(name))
        label_lines(ax)

    axes = {
        "title": f"Tanks that lose {total:g} mussels a day",
        "xlabel": "Mussels per square metre",
        "ylabel": "Crabs in the tank",
        "xlim": (0, prey[-1]),
        "ylim": (1, MOST_CRABS),
    }
    return Panel(axes, draw)


_SECOND = {"reports": "the two handling times", "map": "tanks that lose mussels equally fast"}
explorer = Explorer(
    "equal_consumption",
    "Two labs, one species",
    equal_consumption,
    [
        common.phi_slider(0),
        Slider("predators", "Crabs per tank in the crowded lab", MOST_CRABS, 2, MOST_CRABS, 1),
        Seed(default=SEED, button="Repeat both experiments"),
        Slider("c", "Interference strength c", 0.5, 0.05, 0.5, 0.05, "per rival", folded=True),
        Choice("beside", "Second plot", "reports", _SECOND, folded=True),
        Slider(
            "total",
            "Mussels eaten by all the crabs",
            4,
            0.5,
            6,
            0.1,
            unit="per day",
            folded=True,
            only_if=("beside", "map"),
        ),
    ],
    common.PRESETS,
)
