"""The curve as n grows (the paper's Fig. 1), beside what the predators are holding."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.multi_prey.common import BEND, A, H, predator
from frexplore.lessons.wording import program
from frexplore.plots import label_lines, look, style
from frexplore.widgets import Explorer, Panel, Slider, View

MOST_PREY, MOST_N = 60, 16  # The slider's last step stands for no limit.


def straightening(n: int, prey: int) -> View:
    unlimited = n == MOST_N
    curve = predator(np.inf if unlimited else n)
    density = np.linspace(0, MOST_PREY, 121)
    table = pd.DataFrame({"prey": density, "rate": curve(density)})
    # With no limit, shares are those of a capacity too large to matter.
    shares = fx.holding(predator(2000 if unlimited else n), prey)

    def curves(ax: Axes) -> None:
        others = {
            "H1": ("type I", A * density),
            "rectilinear": ("unlimited\nroom", predator(np.inf)(density)),
            "H2": ("room for 1\n(type II)", predator(1)(density)),
        }
        for name, (label, rate) in others.items():
            ax.plot(density, rate, lw=1.5, label=label, **look(name))
        ax.plot(
            density,
            table.rate,
            lw=4,
            alpha=0.7,
            label="your fish" if unlimited else f"room for {n}",
            **look("multi_prey"),
        )
        ax.plot([BEND, BEND], [0, 1 / H], color=style.GREY, lw=0.8)
        ax.text(BEND + 1, 0.08, "the bend", size=10, color=style.GREY)
        ax.plot(prey, curve(prey), "o", color=style.INK)
        label_lines(ax)

    def held(ax: Axes) -> None:
        shown = 100 * shares.to_numpy()[:MOST_N]
        ax.stairs(
            shown,
            np.arange(len(shown) + 1) - 0.5,
            fill=True,
            color=look("multi_prey")["color"],
            alpha=0.6,
        )
        if not unlimited:
            ax.fill_between([n - 0.5, n + 0.5], shown[-1], color=style.INK, lw=0)
            ax.text(np.clip(n, 1, MOST_N - 1), shown[-1] + 2, "full", ha="center", size=10)
        elif prey >= BEND:
            ax.text(7.5, 50, "the gut fills for ever", ha="center", size=10, color=style.GREY)

    def read_held(x: float, _: float) -> str:
        count = min(max(round(x), 0), MOST_N - 1)
        return f"{shares.get(count, 0):.0%} of the fish hold {count} prey"

    rates = {
        "title": "How room changes the functional response",
        "xlabel": "Prey density N",
        "ylabel": "Prey eaten per day",
        "xlim": (0, MOST_PREY),
        "ylim": (0, 3),
    }
    queue = {
        "title": "How full the fish are, at the black dot",
        "xlabel": "Prey in the gut",
        "ylabel": "Share of the fish (%)",
        "xticks": [0, 5, 10, 15],
        "xlim": (-0.5, MOST_N - 0.5),
        "ylim": (0, 105),
    }
    if unlimited and prey >= BEND:
        state = "the fish catch prey at least as fast as they can digest them"
    else:
        state = (
            f"{1 - shares.iloc[0]:.0%} of the fish are digesting, and {shares.iloc[-1]:.0%} are "
            "too full to search"
        )
    gain = round(float(curve(prey) - predator(1)(prey)), 2)
    beside = f"{gain:.2f} more than" if gain >= 0.005 else "the same as"
    return View(
        [
            Panel(rates, curves, margin=0.22),
            Panel(queue, held, margin=0.04, read=read_held, ghosts=False),
        ],
        f"Among {prey} prey, {state}. Each fish eats {curve(prey):.2f} prey a day. That is "
        f"{curve(prey) * H:.0%} of its ceiling, and {beside} a type II fish eats.",
        table,
        program(f"""
            curve = fx.response("multi_prey").curve(a={A}, h={H}, n={"np.inf" if unlimited else n})
            prey = np.linspace(0, {MOST_PREY}, 121)
            table = pd.DataFrame({{"prey": prey, "rate": curve(prey)}})
            # For a finite n, the second plot is fx.holding(curve, {prey}).
        """),
        formula=_formula(n, prey),
        measures={"gain": gain},
    )


def _formula(n: int, prey: int) -> str:
    """Write the paper's equation 4, which unlike its equation 5 is not 0/0 at the bend."""
    x, h = f"<x={A * H * prey:.3g}>", f"<h={H}>"
    load = f"x = <a={A}> * {h} * <prey:N>"
    if n == MOST_N:
        return f"{load}\nF = frac{{min({x}, 1)}}{{{h}}}"
    last = f"{x}^{{<n>}}"
    busy = {1: last, 2: f"{x} + {last}"}.get(n, f"{x} + … + {last}")
    return f"{load}\nF = frac{{1}}{{{h}}} * frac{{{busy}}}{{1 + {busy}}}"


explorer = Explorer(
    "straightening",
    "What is more room worth?",
    straightening,
    [
        Slider("n", "Room in the gut, n", 5, 1, MOST_N, 1, unit=f"{MOST_N} means unlimited"),
        Slider("prey", "Prey density N", 12, 1, MOST_PREY, 1),
    ],
    {
        "Room for one": {"n": 1},
        "Room for five": {},
        "Unlimited room": {"n": MOST_N},
        "At the bend": {"prey": 20},
        "Plenty of prey": {"prey": 50},
    },
    {"gain": "prey eaten per day beyond what type II eats at the same density"},
)
