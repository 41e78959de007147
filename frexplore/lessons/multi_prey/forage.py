"""What FoRAGE says (the paper's Fig. 2), from our own survey's counts and histograms."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from frexplore.lessons.multi_prey.common import NAMES, inline
from frexplore.lessons.wording import program, short
from frexplore.plots import look, style
from frexplore.surveys import forage_summary
from frexplore.widgets import Choice, Explorer, Panel, View

GROUPS = {
    "All": "all predators",
    "Insect": "insects",
    "Arachnid": "spiders and mites",
    "Crustacean": "crustaceans",
    "Fish": "fish",
}
EXPONENTS = {"n": "room for prey, n", "hill": "strength of the S shape (1 is none)"}

_summary = cache(forage_summary)


def forage(group: str, exponent: str) -> View:
    summary = _summary()
    own = summary["groups"][group]
    line, total = own[exponent]["regression"], own["datasets"]
    table = pd.DataFrame({"alone": own["alone"], "tied": own["tied"]}).reset_index(names="model")
    symbol = "n" if exponent == "n" else "1 + q"
    columns, rows, counts = np.array(own[exponent]["histogram"]).T
    x, y = (np.array(summary["edges"][axis]) for axis in ("log10_ratio", "log2_value"))

    def support(ax: Axes) -> None:
        for place, (model, alone, tied) in enumerate(table.to_numpy()):
            low, high, colour = (
                100 * alone / total,
                100 * (alone + tied) / total,
                look(model)["color"],
            )
            ax.fill_between([place - 0.3, place + 0.3], 0, low, color=colour, lw=0)
            ax.fill_between([place - 0.3, place + 0.3], low, high, color=colour, alpha=0.3, lw=0)
            ax.text(place, high + 2, f"{high:.0f}%", ha="center", size=10)
        ax.text(
            4.5,
            92,
            "dark: clearly best\npale: tied for best",
            ha="right",
            va="top",
            size=9,
            color=style.GREY,
        )

    def cloud(ax: Axes) -> None:
        ax.scatter(
            (x[columns] + x[columns + 1]) / 2,
            y[rows],
            s=3 * counts,
            color=style.BLUE,
            alpha=0.45,
            lw=0,
        )
        span = x[[columns.min(), columns.max() + 1]]
        ax.text(12, 6.3, "a larger dot is more datasets", ha="right", size=9, color=style.GREY)
        ax.plot(span, line["intercept"] + line["slope"] * span, color=style.INK, lw=2)

    def read_bar(place: float, _: float) -> str:
        model, alone, tied = table.iloc[min(max(round(place), 0), len(table) - 1)]
        return f"{inline(model)}: clearly best in {alone:,}, tied for best in {tied:,}"

    def read_cloud(log_ratio: float, log_value: float) -> str:
        return f"predator {short(10**log_ratio, 2)} times as heavy\n{symbol} = {short(2**log_value, 2)}"

    bars: dict[str, Any] = {
        "title": f"Which model fits {total:,} real datasets best?",
        "ylabel": "Datasets in which it is best, by BIC (%)",
        "ylim": (0, 100),
        "xlim": (-0.6, 4.6),
        "xticks": list(range(5)),
        "xticklabels": list(NAMES.values()),
    }
    points = {
        "title": f"Do larger predators have a larger {symbol}?",
        "xlabel": "Predator's mass ÷ prey's mass",
        "ylabel": f"Estimate of {symbol}",
        "xlim": (-3, 12),
        "ylim": (-0.4, 6.5),
        "xticks": [-3, 0, 3, 6, 9],
        "xticklabels": ["0.001", "1", "1,000", "10⁶", "10⁹"],
        "yticks": list(range(7)),
        "yticklabels": [*(str(2**i) for i in range(6)), "64+"],
    }
    return View(
        [
            Panel(bars, support, margin=0.03, read=read_bar, ghosts=False),
            Panel(points, cloud, margin=0.05, read=read_cloud),
        ],
        f"For {GROUPS[group]}, type I or multi-prey is best or tied in {own['linear'] / total:.0%} "
        f"of datasets. Multi-prey is clearly best in {own['alone']['multi_prey'] / total:.0%}. Body "
        f"size explains {line['r_squared']:.0%} of the differences among the estimates of {symbol}.",
        table,
        program(f"""
            # Made by: frexplore survey forage --summary forage.json
            own = fx.surveys.forage_summary()["groups"][{group!r}]
            table = pd.DataFrame({{"alone": own["alone"], "tied": own["tied"]}}).reset_index(names="model")
            regression = own[{exponent!r}]["regression"]
        """),
        [
            "A model ties for best if its BIC is within 2 of the best, so the bars add up to more "
            "than 100%.",
            f"Along the black line, a predator ten times as heavy has {short(2 ** line['slope'])} "
            f"times the {symbol}.",
        ],
        f"{summary['source']}.",
        caveats=[
            "Real trials often scatter more than these fits assume, so some clear wins may really "
            "be ties. The survey also includes fits that are in doubt. For example, "
            f"{counts[rows == 0].sum() / counts.sum():.0%} of the estimates of {symbol} are at or "
            "near 1, the lowest value allowed."
        ],
    )


explorer = Explorer(
    "forage",
    "What do real predators do?",
    forage,
    [
        Choice("group", "Predators", "All", GROUPS),
        Choice("exponent", "Compare body size with", "n", EXPONENTS),
    ],
    {
        "All predators": {},
        "Only insects": {"group": "Insect"},
        "Only fish": {"group": "Fish"},
        "Body size and the S shape": {"exponent": "hill"},
    },
)
