"""The same eight models, and m, against sample size in the published collection."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.lessons.panels import trials_axis
from frexplore.lessons.small_samples import common
from frexplore.lessons.small_samples.common import EIGHT, KIND_LABELS, KIND_OF, KINDS
from frexplore.lessons.wording import program
from frexplore.plots import label_corner, look, style
from frexplore.widgets import Choice, Explorer, Panel, Slider, View

TOP = 3
COLOURS = {"smaller": style.ORANGE, "larger": style.BLUE}
# The survey's other tags only qualify "from means".
DOUBTS = {
    "from means": "had to rebuild single trials from published means",
    "overdispersed": "have more scatter than the fit allows for",
    "flat|edge": "could not pin a parameter down",
}


def in_print(criterion: str, split: int, studies: str = "all") -> View:
    table = fx.surveys.shipped("interference").query("model in @EIGHT").fillna({"problems": ""})
    table["rank"] = table.groupby("dataset")[criterion].rank(method="first")
    winners = table[table["rank"] == 1]
    winners, public = winners.assign(kind=winners.model.map(KIND_OF)), len(winners)
    if studies == "unwarned":
        winners = winners[winners.problems == ""]
    with_m = table[(table.model == "AA") & table.dataset.isin(winners.dataset)]
    groups = {"smaller": winners[winners.n < split], "larger": winners[winners.n >= split]}
    ratio = [
        f"{(group.kind == 'AG').sum()} of the {len(group)} {size} studies "
        f"({(group.kind == 'AG').mean():.0%})"
        for size, group in groups.items()
    ]
    m = {size: with_m.m[with_m.dataset.isin(g.dataset)].median() for size, g in groups.items()}
    columns = ["dataset", "model", "n", criterion, "rank", "m", "problems"]
    return View(
        [_winners_panel(groups, split), _interference_panel(with_m, split)],
        f"Ratio dependence wins in {listing(ratio)}. The median estimate of m is "
        f"{m['smaller']:.2f} in the smaller studies and {m['larger']:.2f} in the larger ones.",
        table[columns],
        program(f"""
            fits = fx.surveys.shipped("interference")
            fits = fits.query("model in {EIGHT}")
            fits["rank"] = fits.groupby("dataset")[{criterion!r}].rank(method="first")
            table = fits[{columns}]
        """),
        [common.score_note(criterion)],
        credit=f"frexplore's fits to {public} public datasets compiled by Novak & Stouffer "
        "(2021), doi:10.1111/ele.13660.",
        caveats=_caveats(winners),
    )


def _caveats(winners: pd.DataFrame) -> list[str]:
    counts = {words: winners.problems.str.contains(tags).sum() for tags, words in DOUBTS.items()}
    if said := [f"{count} {words}" for words, count in counts.items() if count]:
        return [f"Real data bring doubts. Of the {len(winners)} winning fits, {listing(said)}."]
    return [f"Only {len(winners)} studies are left, which is too few for a firm conclusion."]


def _winners_panel(groups: dict[str, pd.DataFrame], split: int) -> Panel:
    kinds = list(KINDS)
    wins = {size: g.kind.value_counts().reindex(kinds, fill_value=0) for size, g in groups.items()}
    key = {
        f"{len(groups['smaller'])} smaller studies (under {split} trials)": COLOURS["smaller"],
        f"{len(groups['larger'])} larger studies": COLOURS["larger"],
    }

    def draw(ax: Axes) -> None:
        label_corner(ax, key, "left")
        for side, (size, colour) in enumerate(COLOURS.items()):
            shares = 100 * wins[size] / wins[size].sum()
            ax.bar(np.arange(3) + 0.36 * side - 0.18, shares, 0.34, color=colour)

    def read(x: float, _: float) -> str:
        kind = kinds[min(max(round(x), 0), 2)]
        smaller, larger = wins["smaller"][kind], wins["larger"][kind]
        return f"{KINDS[kind]} wins in {smaller} smaller and {larger} larger studies"

    axes = {
        "title": "What wins in published studies",
        "ylabel": "Studies in which it wins (%)",
        "ylim": (0, 115),
        "yticks": [0, 25, 50, 75, 100],
        "xlim": (-0.6, 2.6),
        "xticks": [0, 1, 2],
        "xticklabels": list(KIND_LABELS.values()),
    }
    return Panel(axes, draw, 0.04, read=read, ghosts=False)


def _interference_panel(fits: pd.DataFrame, split: int) -> Panel:
    height, colour = fits.m.clip(upper=0.98 * TOP), look("AA")["color"]

    def draw(ax: Axes) -> None:
        ax.plot([5, 1000], [1, 1], ":", color=style.GREY)
        ax.plot([split] * 2, [-0.2, TOP], color=style.GREY, lw=1)
        ax.text(1080, 1, "ratio\ndependence", va="center", size=9, color=style.GREY)
        for rows, fill in (fits.problems != "", "none"), (fits.problems == "", colour):
            ax.plot(fits.n[rows], height[rows], "o", ms=5, mew=1, color=colour, mfc=fill)
        label_corner(ax, {"hollow: a fit": colour, "with a doubt": colour})

    def read(x: float, y: float) -> str:
        nearest = fits.loc[np.hypot(np.log10(fits.n / x), height - y).idxmin()]
        words = f"{nearest.dataset}: {nearest.n:g} trials, m = {nearest.m:.2f}"
        return f"{words} ({nearest.problems})" if nearest.problems else words

    axes = {
        "title": "Each dot is one published study",
        "ylabel": f"Estimate of m (shown up to {TOP})",
        "ylim": (-0.2, TOP),
    }
    return Panel(axes | trials_axis([10, 100, 1000], 5, 1000), draw, read=read, ghosts=False)


explorer = Explorer(
    "in_print",
    "The published record",
    in_print,
    [
        Slider("split", "A study is large from", 80, 30, 200, 10, unit="trials"),
        Choice(
            "studies", "Studies to count", "all", {"all": "all", "unwarned": "those with no doubts"}
        ),
        replace(common.CRITERION, folded=True),
    ],
    {"All studies": {}, "Studies with no doubts": {"studies": "unwarned"}},
)
