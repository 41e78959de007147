"""One predator and two kinds of prey (the paper's Fig. 1b), and what ends up in its diet."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.wording import curve_code, program
from frexplore.plots import label_corner, label_lines, look, plot_level, style
from frexplore.widgets import Choice, Explorer, Panel, Slider, View

AXIS = np.linspace(0, 6, 61)
PLANE = np.stack(np.meshgrid(AXIS, AXIS), axis=-1)


def two_prey(
    phi_ij: float, phi_ji: float, total: int, h_j: float, beside: str = "preference"
) -> View:
    def general(phi_ij: float, phi_ji: float) -> fx.Curve:
        return fx.response("two_prey_H2g").curve(
            a_i=0.5, a_j=0.5, h_i=0.5, h_j=h_j, phi_ij=phi_ij, phi_ji=phi_ji
        )

    curve = general(phi_ij, phi_ji)
    lines: list[tuple[fx.Curve, dict[str, Any]]] = [
        (general(1, 1), {"label": "shared", "lw": 1.6} | look("two_prey_H2m")),
        (general(0, 0), {"label": "separate", "lw": 1.6} | look("two_prey_H2")),
        (curve, {"label": "yours", "lw": 3.5, "alpha": 0.7} | look("two_prey_H2g")),
    ]
    share = np.linspace(0, 1, 101)
    mixtures = total * np.column_stack([share, 1 - share])
    rates = curve(mixtures)
    table = pd.DataFrame({"share_i": share, "rate_i": rates[:, 0], "rate_j": rates[:, 1]})

    def possible(one: fx.Curve, prey: np.ndarray) -> np.ndarray:
        rate = one(prey)
        return np.where(((rate > 0) | (prey == 0)).all(axis=-1, keepdims=True), rate, np.nan)

    def preference(one: fx.Curve) -> np.ndarray:
        """Return i's share of the diet, corrected for what is on offer (Manly's index)."""
        risk = possible(one, mixtures[1:-1]) / mixtures[1:-1]
        return np.pad(risk[:, 0] / risk.sum(axis=1), 1, constant_values=np.nan)

    def read_plane(i: float, j: float) -> str:
        eaten = possible(curve, np.maximum([i, j], 0)).sum()
        words = "impossible" if np.isnan(eaten) else f"{eaten:.2f} a day"
        return f"{i:.1f} of i and {j:.1f} of j: {words} at your φ"

    def contours(ax: Axes) -> None:
        for one, line in lines:
            plot_level(AXIS, AXIS, possible(one, PLANE).sum(axis=-1), 1, ax, **line)
        label_corner(ax, {line["label"]: line["color"] for _, line in lines})

    def diet(ax: Axes) -> None:
        ax.plot([25, 25], [0, 100], ":", color=style.GREY, lw=1)
        for one, line in lines:
            eaten = possible(one, mixtures)
            ax.plot(100 * share, 100 * eaten[:, 0] / eaten.sum(axis=1), **line)
        label_lines(ax)

    def liking(ax: Axes) -> None:
        for one, line in lines:
            ax.plot(100 * share, preference(one), **line)
        label_lines(ax)

    plane = {
        "title": "Mixtures that give one meal a day",
        "xlabel": "Density of prey i",
        "ylabel": "Density of prey j",
        "xlim": (0, 6),
        "ylim": (0, 6),
    }
    shares = {
        "title": "What is eaten, and what is on offer",
        "xlabel": "Prey i on offer (%)",
        "ylabel": "Prey i in the diet (%)",
        "xlim": (0, 100),
        "xticks": [0, 25, 50, 75, 100],
        "ylim": (0, 100),
    }
    allowed = ~np.isnan(possible(curve, mixtures)).any(axis=1)
    likings = shares | {
        "title": "Preference (0.5 means no preference)",
        "ylabel": "Preference for prey i",
        "ylim": (0, 1),
    }
    diet_share, (rare, abundant) = rates[25, 0] / rates[25].sum(), preference(curve)[[25, 75]]
    if allowed[25]:
        sentence = (
            f"When prey i is 25% of the {total} prey on offer, it is {diet_share:.0%} of the diet."
        )
        if allowed[75]:
            sentence += (
                f" The preference for i is {rare:.2f} when i is 25% of the prey, and "
                f"{abundant:.2f} when it is 75%."
            )
    else:
        sentence = f"When prey i is 25% of the {total} prey on offer, this predator is impossible."
    gaps = (
        "This predator is impossible in some mixtures, where its line is missing. There, one prey "
        "would block more searching time than the predator has. Lower the larger φ."
    )
    # The formula's numbers are those of the mixture in the sentence.
    x, y = f"<x={0.5 * 0.5 * total / 4:.3g}>", f"<y={0.5 * h_j * 3 * total / 4:.3g}>"
    choices = {
        "preference": Panel(likings, liking),
        "mixtures": Panel(plane, contours, margin=0.08, read=read_plane),
    }
    return View(
        [choices[beside], Panel(shares, diet)],
        sentence,
        table,
        program(f"""
            curve = {curve_code(curve)}
            share = np.linspace(0, 1, 101)
            rates = curve({total} * np.column_stack([share, 1 - share]))
            table = pd.DataFrame({{"share_i": share, "rate_i": rates[:, 0], "rate_j": rates[:, 1]}})
        """),
        warnings=[] if allowed.all() else [gaps],
        formula=f"F_{{i}} = frac{{<a=0.5> * <N={total / 4:g}> * (1 + (1 − <phi_ij:φij>) * {y})}}"
        f"{{1 + {x} + {y} + (1 − <phi_ij:φij> * <phi_ji:φji>) * {x} * {y}}}",
        measures={
            "diet_share": diet_share,
            "preference_rise": abundant - rare if allowed.all() else np.nan,
        },
    )


explorer = Explorer(
    "two_prey",
    "Two kinds of prey",
    two_prey,
    [
        Slider("phi_ij", "How far handling j blocks the search for i, φij", 0, -0.5, 1.5, 0.05),
        Slider("phi_ji", "How far handling i blocks the search for j, φji", 0, -0.5, 1.5, 0.05),
        Slider("total", "Total prey, i and j", 20, 2, 40, 1),
        Choice(
            "beside",
            "First plot",
            "preference",
            {"preference": "preference", "mixtures": "mixtures that give one meal a day"},
        ),
        Slider(
            "h_j",
            "Handling time of j (that of i is 0.5)",
            0.5,
            0.1,
            0.65,
            0.05,
            unit="days",
            folded=True,
        ),
    ],
    {
        "Shared handling": {"phi_ij": 1, "phi_ji": 1},
        "Separate handling": {"phi_ij": 0, "phi_ji": 0},
        "Only j blocks i": {"phi_ij": 1, "phi_ji": 0},
        "A predator that switches": {"phi_ij": 1.1, "phi_ji": 1.1},
    },
    {
        "diet_share": "prey i's share of the diet when it is a quarter of what is on offer",
        "preference_rise": "the change in preference for i from 25% to 75% on offer, if no "
        "mixture is impossible",
    },
)
