"""Types I, II and III, beside the risk that each prey runs."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.wording import MODEL_NAMES, curve_code, program, short
from frexplore.plots import label_lines, look, style
from frexplore.widgets import Explorer, Panel, Slider, View

MOST_PREY, TOP_RATE = 60, 20
TYPES = {
    "H1": {"a": 0.3, "h": 0, "q": 0},
    "H2": {"a": 0.8, "h": 0.08, "q": 0},
    "H3": {"a": 0.04, "h": 0.065, "q": 1},
}


def shapes(a: float, h: float, q: float) -> View:
    model = fx.response("H3R")
    curve = model.curve(a=a, h=h, q=q)
    prey = np.linspace(0.1, MOST_PREY, 600)
    table = pd.DataFrame({"prey": prey, "rate": curve(prey), "risk": curve(prey) / prey})

    def draw(ax: Axes, per: float | np.ndarray, ceiling: bool = False) -> None:
        for name, params in TYPES.items():
            typical = model.curve(**params)(prey) / per
            ax.plot(prey, typical, lw=1.5, label=MODEL_NAMES[name], zorder=3, **look(name))
        ax.plot(prey, table.rate / per, color=style.INK, lw=5, alpha=0.45, label="yours")
        if ceiling and h * TOP_RATE > 1:
            ax.plot([0, MOST_PREY], [1 / h] * 2, ":", color=style.GREY, lw=1, label="ceiling")
        label_lines(ax)

    along = {"xlim": (0, MOST_PREY), "xlabel": "Prey density N (prey in the tank)"}
    rate = {
        "title": "How much the predator eats",
        "ylabel": "Prey eaten per day",
        "ylim": (0, TOP_RATE),
        "yticks": [0, 5, 10, 15, 20],
    }
    risk = {
        "title": "How much danger each prey is in",
        "ylabel": "Risk to each prey (per day)",
        "ylim": (0, 1),
    }
    return View(
        [
            Panel(along | rate, lambda ax: draw(ax, 1, ceiling=True)),
            Panel(along | risk, lambda ax: draw(ax, prey)),
        ],
        _sentence(table, h, q),
        table,
        program(f"""
            curve = {curve_code(curve)}
            prey = np.linspace(0.1, {MOST_PREY}, 600)
            table = pd.DataFrame({{"prey": prey, "rate": curve(prey), "risk": curve(prey) / prey}})
        """),
        formula="F = frac{<a> * N^{1+<q>}}{1 + <a> * <h> * N^{1+<q>}}",
        measures={"riskiest": table.prey[table.risk.idxmax()], "rate_at_60": table.rate.iloc[-1]},
    )


def _sentence(table: pd.DataFrame, h: float, q: float) -> str:
    top, peak = table.rate.iloc[-1], table.prey[table.risk.idxmax()]
    feeding = f"Among {MOST_PREY} prey, your predator eats {short(top)} a day"
    feeding += " (off the top of the plot)" if top > TOP_RATE else ""
    feeding += f". Its ceiling is 1/h = {short(1 / h)}." if h else ". It has no ceiling."
    if q == 0:
        risk = "is highest when prey are scarcest" if h else "is the same at every density"
    elif peak == MOST_PREY:
        risk = "keeps rising as prey become more common"
    else:
        risk = f"peaks at about {short(peak, 2)} prey"
    return f"{feeding} The risk to each prey {risk}."


explorer = Explorer(
    "shapes",
    "Three shapes of feeding",
    shapes,
    [
        Slider("a", "Attack rate a", 0.8, 0.002, 1, unit="per day if q = 0"),
        Slider("h", "Handling time h", 0.16, 0, 0.3, 0.005, unit="days"),
        Slider("q", "Attack exponent q", 0, 0, 2, 0.05),
    ],
    {
        "Type I": TYPES["H1"],
        "Type II": TYPES["H2"],
        "Type III": TYPES["H3"],
        "Slow eater": {"a": 0.8, "h": 0.16},
        "Slightly S-shaped": {"a": 0.45, "h": 0.08, "q": 0.2},
        "Poor searcher": {"a": 0.4, "h": 0.08},
    },
    {
        "riskiest": "the prey density at which each prey is in most danger",
        "rate_at_60": "the prey eaten in a day, among 60",
    },
)
