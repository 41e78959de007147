"""Prey that die or breed on their own, fitted with and without controls."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.prey_depletion import common, studies
from frexplore.lessons.prey_depletion.common import (
    LEVELS,
    TREATMENTS_OF_BACKGROUND,
    TRUTHS,
    error_words,
)
from frexplore.lessons.sharing import once
from frexplore.lessons.wording import curve_code, program
from frexplore.plots import label_lines, plot_trials, style
from frexplore.widgets import Choice, Explorer, Panel, Progress, Seed, Slider, View

_BATCH = 50
CURVE = TRUTHS["H2"]


def background(
    kind: str, rate: float, K: int, replicates: int, experiments: int, seed: int
) -> Iterator[Progress | View]:
    own: dict[str, Any] = {"mortality": rate} if kind == "mortality" else {"r": rate, "K": K}
    truth = own if kind == "mortality" else own | {"noise": "lognormal_final"}
    # Controls take half of the arenas, so that all three analyses cost the same.
    plain = fx.Design(LEVELS, replicates=replicates, replacement=False)
    controlled = fx.Design(LEVELS, [0, 1], replicates=replicates // 2, replacement=False)
    ways: dict[str, dict[str, Any]] = {
        "background ignored": {"design": plain, "truth": truth},
        "no controls": {"design": plain, "truth": truth, "background": kind},
        "exact": {"design": controlled, "truth": truth, "background": kind},
    }
    example = _example_panel(fx.simulate(CURVE, controlled, seed, **truth), own)
    code = program(f"""
        curve = {curve_code(CURVE)}
        truth = {truth}
        plain = fx.Design({LEVELS}, replicates={replicates}, replacement=False)
        controlled = fx.Design({LEVELS}, [0, 1], replicates={replicates // 2}, replacement=False)
        ways = {{"left out": (plain, None), "no controls": (plain, {kind!r}),
                "with controls": (controlled, {kind!r})}}
        table = pd.concat(
            fx.recover(curve, design, {experiments}, seed={seed}, truth=truth, background=b)
            .assign(method=m)
            for m, (design, b) in ways.items()
        )
    """)
    for study in once(studies.side_by_side, CURVE, ways, experiments, seed, _BATCH):
        if isinstance(study, Progress):
            yield study
            continue
        view, done = _view(study, example, kind, code), study.experiment.nunique()
        yield Progress(done / experiments, f"Fitted {done:,} experiments", view)
    yield view


def _example_panel(trials: fx.Trials, own: dict[str, Any]) -> Panel:
    def draw(ax: Axes) -> None:
        prey = np.linspace(0, 105, 50)
        ax.plot([0, 105], [0, 0], color=style.GREY, lw=0.8)
        for predators, label, colour in (
            (1, "with a\npredator", style.INK),
            (0, "× controls", style.GOLD),
        ):
            plot_trials(trials.where(predators=predators), ax, colour, sized=True)
            lost = fx.expected_eaten(CURVE, prey, predators, replacement=False, **own)
            ax.plot(prey, lost, color=colour, lw=2, label=label)
        label_lines(ax)

    axes = {
        "title": "One simulated experiment",
        "xlabel": "Prey at the start",
        "ylabel": "Prey lost in a day (below 0: gained)",
        "xlim": (0, 105),
        "ylim": (-50, 100),
    }
    return Panel(axes, draw)


def _view(study: pd.DataFrame, example: Panel, kind: str, code: str) -> View:
    ratios = common.study_ratios(study, CURVE.params)
    a, h = common.ratios_of(ratios), common.ratios_of(ratios, "h")

    notes, warnings = studies.notes_and_warnings(study, TREATMENTS_OF_BACKGROUND)
    notes.append("Each dot is the median estimate, and each bar holds 95% of the experiments.")
    if kind == "logistic":
        notes.append(
            "When births are left out, the error in the handling time depends on the carrying "
            "capacity. Rosenbaum and Rall found no overall bias in it, but a wide scatter."
        )
    title = f"{study.experiment.nunique():,} simulated experiments"
    return View(
        [common.ratio_panel(ratios, TREATMENTS_OF_BACKGROUND, title), example],
        f"When the prey's own {'deaths' if kind == 'mortality' else 'births'} are left out, the "
        f"attack rate is typically {error_words(a['background ignored'])} and the handling time is "
        f"{error_words(h['background ignored'])}. With controls, the attack rate is typically "
        f"{error_words(a['exact'])}.",
        study.assign(method=study.method.map(TREATMENTS_OF_BACKGROUND)),
        code,
        notes,
        warnings=warnings,
        measures={"h_error": np.round(100 * (h["background ignored"] - 1))},
    )


explorer = Explorer(
    "background",
    "Prey that die or breed",
    background,
    [
        Choice(
            "kind",
            "With no predator, the prey",
            "mortality",
            {"mortality": "die", "logistic": "breed"},
        ),
        Slider("rate", "How fast they die or breed", 0.4, 0, 1, 0.05, unit="per day"),
        Slider(
            "K",
            "Carrying capacity K",
            80,
            30,
            120,
            5,
            only_if=("kind", "logistic"),
        ),
        replace(common.REPLICATES, folded=True),
        replace(common.experiments_control(100), folded=True),
        Seed(button="New experiments"),
    ],
    {
        "Dying prey": {},
        "Hardy prey": {"rate": 0.05},
        "Breeding prey": {"kind": "logistic", "rate": 0.6},
    },
    {"h_error": "the typical percentage error in h when deaths or births are left out"},
)
