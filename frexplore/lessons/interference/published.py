"""Phi across the published experiments (the paper's Figs. 2 and 3), from our own refits."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.datasets.entries import entry
from frexplore.inference.result import Problem
from frexplore.lessons import panels
from frexplore.lessons.cautions import PLAIN
from frexplore.lessons.interference import common
from frexplore.lessons.wording import program
from frexplore.plots import look, style
from frexplore.surveys import phi, shipped
from frexplore.widgets import Choice, Explorer, Panel, Progress, View

KNOWN = fx.datasets.catalogue().query("collection in ['interference', 'two-prey']")
LOW, HIGH = -2, 3
# These are limits of the published data, and not faults found in a fit.
LIMITS = {"from means", "no SE", "capped"}
DRAWS = 9  # Enough to draw a curve through means; the estimates shown come from the full survey.


@cache
def _general_fits(collection: str) -> pd.DataFrame:
    fits = shipped(collection).query("model in ['G', 'two_prey_H2g']").set_index("dataset")
    fits["known"] = ~fits.unidentified.fillna("").str.contains("phi")
    fits["tags"] = [text.split(", ") if text else [] for text in fits.problems.fillna("")]
    fits["flagged"] = [bool(set(tags) - LIMITS) for tags in fits.tags]
    behind = phi.standings(shipped(collection))
    fits["clear"] = behind.iloc[:, :-1].min(axis=1) - behind.iloc[:, -1] > 2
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
        common.interval_words(
            one[name],
            one[f"{name}_lower"],
            one[f"{name}_upper"],
            symbol,
            name not in str(one.unidentified).split(),
            phi.LEVEL,
        )
        for name, symbol in symbols.items()
    ]
    species = entry(dataset).summary
    title = f"Which model wins in {len(fits)} experiments?"
    view = View(
        [
            _estimates_panel(fits, dataset, is_pair),
            panels.bar_panel(wins, names, title, "Experiments won (%), scored as in the paper"),
        ],
        f"In the circled experiment, {common.named(dataset)}, {', and '.join(findings)}. "
        f"{_spread(fits, is_pair)} The model “fitted φ” wins {counts['general model first']} of "
        f"all {len(fits)} ({wins[one.model]:.0f}%).",
        results,
        program(f"""
            from frexplore.surveys import shipped

            table = shipped({about.collection!r})  # made by: frexplore survey {about.collection}
        """),
        credit=f"{dataset}: {about.citation}. {species}. Collection: Stouffer & Novak (2021).",
        notes=[
            f"The circled experiment has {about.trials} trials, and the model "
            f"“{names[behind.loc[dataset].idxmin()]}” wins it.",
            "A fit fails our checks if, for example, it cannot measure φ, or the counts scatter "
            "more than the model allows, or it implies a negative time spent quarrelling.",
        ],
    )
    view = _with_doubts(view, fits, dataset, ())
    if not fx.datasets.is_available(dataset):
        yield replace(
            view,
            offer=replace(
                panels.download_offer(dataset, common.named(dataset)),
                button="Download this experiment's data and show its fit",
            ),
        )
        return
    yield Progress(0.3, f"Fitting {dataset}", view)
    trials = fx.datasets.load(dataset)
    fit = fx.fit(trials, one.model, resamples=DRAWS, keep_mean=False)
    fitted = panels.fit_panel(trials, fit, f"{common.named(dataset)}, with φ fitted")
    view = replace(view, panels=[*view.panels, replace(fitted, ghosts=False)])
    yield _with_doubts(view, fits, dataset, fit.problems)


def _spread(fits: pd.DataFrame, is_pair: bool) -> str:
    known = fits[fits.known]
    if is_pair:
        return f"Both values of φ can be measured in {len(known)} experiments."
    near = known.phi.between(0.75, 1.25).sum()
    return f"Of the {len(known)} experiments that measure φ, {near} put it from 0.75 to 1.25."


def _with_doubts(view: View, fits: pd.DataFrame, dataset: str, problems: Iterable[Problem]) -> View:
    """Add doubts about the whole survey, and about one experiment's stored fit and fresh one."""
    doubts = {
        tag: PLAIN.get(tag, f"The fit fails the check “{tag}”.") for tag in fits.tags[dataset]
    }
    doubts |= {problem.tag: PLAIN.get(problem.tag, problem.plain) for problem in problems}
    faults = [words for tag, words in doubts.items() if tag not in LIMITS]
    faults = common.explained(faults) if "phi" in fits else faults
    survey = (
        f"Real data are untidy. The model “fitted φ” wins {fits.clear.sum()} experiments by a clear "
        f"margin, but {(fits.clear & fits.flagged).sum()} of those fits fail at least one check."
    )
    return replace(
        view,
        warnings=[f"{common.named(dataset)}: {' '.join(faults)}"] if faults else [],
        caveats=[survey, *(words for tag, words in doubts.items() if tag in LIMITS)],
    )


def _estimates_panel(fits: pd.DataFrame, chosen: str, is_pair: bool) -> Panel:
    ticks = list(range(LOW, HIGH + 1))
    x = fits["phi_ij" if is_pair else "phi"].clip(LOW, HIGH)
    y = fits.phi_ji.clip(LOW, HIGH) if is_pair else pd.Series(np.arange(len(fits)), fits.index)
    axes = {
        "title": "Each dot is an experiment: click one",
        "xlim": (LOW - 0.1, HIGH + 0.1),
        "xticks": ticks,
        "xticklabels": ["≤ −2", "−1", "0", "1", "2", "≥ 3"],
    }
    if is_pair:
        axes |= {
            "xlabel": "φij (lines are the paper's 68% intervals)",
            "ylabel": "φji",
            "ylim": axes["xlim"],
            "yticks": ticks,
        }
    else:
        axes |= {
            "xlabel": "φ (lines are 68% intervals, as in the paper)",
            "ylabel": "Experiments, in order of their φ",
            "ylim": (-2, 1.35 * len(fits)),
            "yticks": [],
        }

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
        kinds = [
            ("passes checks", ~fits.flagged, look("G")["color"], look("G")["color"]),
            ("fails a check", fits.flagged & fits.known, style.INK, style.INK),
            ("cannot measure φ", ~fits.known, style.GREY, "white"),
        ]
        for place, (label, rows, colour, face) in enumerate(kinds):
            ax.plot(x[rows], y[rows], "o", color=colour, mfc=face, ms=3.5 + 2 * is_pair)
            key = f"{'○' if face == 'white' else '●'} {label}"
            ax.text(0.02, 0.88 - 0.055 * place, key, color=colour, size=9, transform=ax.transAxes)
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

    def nearest(across: float, up: float) -> str:
        height = HIGH - LOW if is_pair else len(fits)
        return str(np.hypot((x - across) / (HIGH - LOW), (y - up) / height).idxmin())

    return Panel(
        axes,
        draw,
        margin=0.04,
        click=lambda across, up: {"dataset": nearest(across, up)},
        read=lambda across, up: common.described(nearest(across, up)),
        ghosts=False,
    )


explorer = Explorer(
    "published_phi",
    "What real animals do",
    published,
    [
        Choice(
            "dataset",
            "Experiment",
            "Chong_2006",
            {
                name: common.described(name) + (" (two prey)" if kind == "two-prey" else "")
                for name, kind in KNOWN.collection.items()
            },
        )
    ],
    {
        "Wasps": {},
        "Goldfish": {"dataset": "Chant_1966"},
        "Wolves": {"dataset": "Vucetich_2002_w14"},
        "Damselflies with two prey": {"dataset": "Colton_1987_1"},
    },
)
