"""The same eight models, and m, against sample size in the published collection."""

import numpy as np
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.panels import trials_axis
from frexplore.lessons.small_samples import common
from frexplore.lessons.small_samples.common import EIGHT
from frexplore.lessons.wording import program
from frexplore.plots import label_corner, look, style
from frexplore.widgets import Explorer, Panel, Slider, View

TOP = 3


def in_print(criterion: str, split: int) -> View:
    table = fx.surveys.shipped("interference").query("model in @EIGHT")
    table["rank"] = table.groupby("dataset")[criterion].rank(method="first")
    ranks = table.pivot(index="dataset", columns="model", values="rank")[EIGHT]
    studies = table[table.model == "AA"].set_index("dataset").reindex(ranks.index)
    is_small = studies.n < split
    sizes = {"smaller": is_small, "larger": ~is_small}
    counts = {size: (ranks[rows] == 1).sum() for size, rows in sizes.items()}

    def winners(ax: Axes) -> None:
        colours = {"smaller": style.ORANGE, "larger": style.BLUE}
        label_corner(ax, {f"{sizes[s].sum()} {s} studies": c for s, c in colours.items()}, "left")
        for side, (size, colour) in enumerate(colours.items()):
            shares = 100 * counts[size] / sizes[size].sum()
            ax.vlines(np.arange(8) + 0.36 * side - 0.18, 0, shares, color=colour, lw=12)

    def interference(ax: Axes) -> None:
        ax.plot([5, 1000], [1, 1], ":", color=style.GREY)
        ax.plot([split] * 2, [-0.2, TOP], color=style.GREY, lw=1)
        ax.text(1080, 1, "ratio\ndependent", va="center", size=9, color=style.GREY)
        ax.plot(
            studies.n,
            studies.m.clip(-0.15, 0.98 * TOP),
            "o",
            ms=5,
            alpha=0.7,
            mew=0,
            color=look("AA")["color"],
        )

    def in_each(values: dict[str, str]) -> str:
        return f"{values['smaller']} of the smaller studies and {values['larger']} of the larger"

    full = {s: f"{c[['BD', 'CM', 'AA']].sum() / c.sum():.0%}" for s, c in counts.items()}
    m = {size: f"{studies.m[rows].median():.2f}" for size, rows in sizes.items()}
    bars = {
        "title": f"Published: first by {common.CRITERIA[criterion]}",
        "ylabel": "Studies won (%)",
        "ylim": (0, 62),
        "xlim": (-0.6, 7.6),
        "xticks": list(range(8)),
        "xticklabels": EIGHT,
    }
    dots = {
        "title": "Interference against sample size",
        "ylabel": f"Estimated m (capped at {TOP})",
        "ylim": (-0.2, TOP),
    }
    return View(
        [
            Panel(bars, winners, 0.04),
            Panel(dots | trials_axis([10, 100, 1000], 5, 1000), interference),
        ],
        f"A three-parameter model (BD, CM or AA) comes first in {in_each(full)}. The median m is "
        f"{m['smaller']} in the smaller and {m['larger']} in the larger.",
        table[["dataset", "model", "n", criterion, "rank", "m"]],
        program(f"""
            fits = fx.surveys.shipped("interference")
            fits = fits.query("model in {EIGHT}")
            fits["rank"] = fits.groupby("dataset")[{criterion!r}].rank(method="first")
            table = fits[["dataset", "model", "n", {criterion!r}, "rank", "m"]]
        """),
        [
            f"Among these public studies the median has {studies.n.median():g} trials. The table "
            "of numbers gives every model's rank in every study."
        ],
        credit=f"frexplore's fits to {len(ranks)} public datasets compiled by Novak & Stouffer "
        "(2021), doi:10.1111/ele.13660.",
    )


explorer = Explorer(
    "in_print",
    "The published record",
    in_print,
    [common.CRITERION, Slider("split", "Split the studies at", 80, 30, 200, 10, unit="trials")],
    {"By AIC": {}, "By AICc": {"criterion": "aicc"}, "By BIC": {"criterion": "bic"}},
)
