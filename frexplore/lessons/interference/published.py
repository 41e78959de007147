"""Phi across the published experiments (the paper's Figs. 2 and 3), from our own refits."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.datasets.entries import entry
from frexplore.lessons import panels
from frexplore.lessons.interference import common
from frexplore.lessons.wording import program
from frexplore.plots import look, style
from frexplore.surveys import phi, shipped
from frexplore.widgets import Choice, Explorer, Panel, Progress, View

KNOWN = fx.datasets.catalogue().query("collection in ['interference', 'two-prey']")
LOW, HIGH = -2, 3
DRAWS = 9  # Enough to draw a curve through means; the estimates shown come from the full survey.


@cache
def _general_fits(collection: str) -> pd.DataFrame:
    fits = shipped(collection).query("model in ['G', 'two_prey_H2g']").set_index("dataset")
    fits["known"] = ~fits.unidentified.fillna("").str.contains("phi")
    return fits.sort_values("phi" if "phi" in fits else "phi_ij")


def published(dataset: str) -> Iterator[Progress | View]:
    about = KNOWN.loc[dataset]
    results, fits = shipped(about.collection), _general_fits(about.collection)
    one, counts, behind = fits.loc[dataset], phi.headlines(results), phi.standings(results)
    is_pair = about.collection == "two-prey"
    names = common.TWO_PREY_NAMES if is_pair else common.NAMES
    wins = {model: 100 * (behind.idxmin(axis=1) == model).mean() for model in names}
    symbols = {"phi_ij": "φij", "phi_ji": "φji"} if is_pair else {"phi": "φ"}
    findings = [
        common.interval_words(one[name], one[f"{name}_lower"], one[f"{name}_upper"], symbol)
        for name, symbol in symbols.items()
    ]
    notes = [
        "Click a point to choose that experiment. Hollow points are those where φ is not "
        "identified; points on the border lie beyond it."
    ]
    general = behind.columns[-1]
    clear = (behind.drop(columns=general).min(axis=1) - behind[general] > 2).sum()
    notes.append(
        f"In {clear} experiments, free φ leads by more than 2 AIC units. Its other wins are close "
        "to ties."
    )
    if about.form == "means":
        notes.append(
            "This study gives only means, so its estimates are medians over redrawn trials."
        )
    if not one.known and "not identified" not in " ".join(findings):
        notes.append("Do not trust this interval: in this experiment φ is not identified.")
    species = entry(dataset).summary
    view = View(
        [
            _estimates_panel(fits, dataset, is_pair),
            panels.bar_panel(
                wins, names, f"Winners of {len(fits)} real experiments", "Lowest AIC (%)"
            ),
        ],
        f"The free-φ model has the lowest AIC in {counts['general model first']} of {len(fits)} "
        f"experiments, and φ is not identified in {counts['phi not identified']}. In {dataset}, "
        f"with {about.trials} trials, {names[behind.loc[dataset].idxmin()]} wins and "
        f"{' and '.join(findings)}.",
        results,
        program(f"""
            from frexplore.surveys import shipped

            table = shipped({about.collection!r})  # made by: frexplore survey {about.collection}
        """),
        notes,
        f"{dataset}: {about.citation}. {species}. Collection: Stouffer & Novak (2021).",
    )
    if not fx.datasets.is_available(dataset):
        yield replace(
            view,
            offer=replace(
                panels.download_offer(dataset, dataset),
                button="Download this experiment's data and show its fit",
            ),
        )
        return
    yield Progress(0.3, f"Fitting {dataset}", view)
    trials = fx.datasets.load(dataset)
    fit = fx.fit(trials, one.model, resamples=DRAWS)
    key = ["In the third plot, P is the predators and T the length of a trial."] * (not is_pair)
    fitted = panels.fit_panel(trials, fit, f"{dataset}, with free φ")
    yield replace(view, panels=[*view.panels, fitted], notes=[*notes, *key])


def _estimates_panel(fits: pd.DataFrame, chosen: str, is_pair: bool) -> Panel:
    ticks = list(range(LOW, HIGH + 1))
    x = fits["phi_ij" if is_pair else "phi"].clip(LOW, HIGH)
    y = fits.phi_ji.clip(LOW, HIGH) if is_pair else pd.Series(np.arange(len(fits)), fits.index)
    axes = {
        "title": f"φ in {len(fits)} real experiments",
        "xlim": (LOW - 0.1, HIGH + 0.1),
        "xticks": ticks,
    }
    if is_pair:
        axes |= {
            "xlabel": "φij, with 68% intervals",
            "ylabel": "φji",
            "ylim": axes["xlim"],
            "yticks": ticks,
        }
    else:
        axes |= {"xlabel": "φ, with 68% intervals", "ylim": (-2, 1.11 * len(fits)), "yticks": []}

    def draw(ax: Axes) -> None:
        bars: dict[str, Any] = {"color": style.GREY, "lw": 0.8, "alpha": 0.5}
        if is_pair:
            ax.hlines(
                y, fits.phi_ij_lower.clip(LOW, HIGH), fits.phi_ij_upper.clip(LOW, HIGH), **bars
            )
            ax.vlines(
                x, fits.phi_ji_lower.clip(LOW, HIGH), fits.phi_ji_upper.clip(LOW, HIGH), **bars
            )
            for model, value, rise in ("two_prey_H2", 0, -0.45), ("two_prey_H2m", 1, 0.3):
                colour = look(model)["color"]
                ax.plot(value, value, "+", color=colour, markersize=16, markeredgewidth=2, zorder=4)
                ax.text(
                    value + 2.4 * rise,
                    value + rise,
                    common.TWO_PREY_NAMES[model],
                    color=colour,
                    size=10,
                    ha="center",
                )
        else:
            ax.hlines(y, fits.phi_lower.clip(LOW, HIGH), fits.phi_upper.clip(LOW, HIGH), **bars)
            common.mark_classics(ax)
        for rows, face in (fits.known, look("G")["color"]), (~fits.known, "white"):
            ax.plot(
                x[rows],
                y[rows],
                "o",
                color=look("G")["color"],
                markerfacecolor=face,
                markersize=3.5 + 2 * is_pair,
            )
        ax.plot(
            x[chosen],
            y[chosen],
            "o",
            color=style.INK,
            markerfacecolor="none",
            markersize=12,
            markeredgewidth=2,
            zorder=5,
        )

    def click(across: float, up: float) -> dict[str, str]:
        height = HIGH - LOW if is_pair else len(fits)
        return {"dataset": np.hypot((x - across) / (HIGH - LOW), (y - up) / height).idxmin()}

    return Panel(axes, draw, margin=0.04, click=click)


explorer = Explorer(
    "published_phi",
    "φ in the published experiments",
    published,
    [
        Choice(
            "dataset",
            "Experiment",
            "Chong_2006",
            {
                name: common.described(name) + " (two prey)" * (kind == "two-prey")
                for name, kind in KNOWN.collection.items()
            },
        )
    ],
    {
        "Wasps": {},
        "Goldfish": {"dataset": "Chant_1966"},
        "Wolves": {"dataset": "Vucetich_2002_w14"},
        "Two prey: damselflies": {"dataset": "Colton_1987_1"},
    },
)
