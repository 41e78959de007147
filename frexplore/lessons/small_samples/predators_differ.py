"""Overdispersion: how often 95% intervals hold the truth, under a narrow and a wide noise model."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.cautions import cautions
from frexplore.lessons.small_samples import common
from frexplore.lessons.wording import curve_code, program, short
from frexplore.plots import plot_residuals, style
from frexplore.widgets import Explorer, Panel, Progress, Seed, Slider, View

TRUTH = fx.response("H2").curve(a=1, h=0.03)
EXPERIMENTS = 400
NOISES = {True: ("poisson", "negative_binomial"), False: ("binomial", "beta_binomial")}


def predators_differ(
    variation: int, replicates: int, replacement: bool, seed: int
) -> Iterator[Progress | View]:
    design = fx.Design(common.PREY, replicates=replicates, replacement=replacement)
    narrow, wide = NOISES[replacement]
    truth: dict[str, Any] = (
        {"noise": wide, "dispersion": round((variation / 100) ** 2, 4)} if variation else {}
    )
    fit, studies = fx.fit(fx.simulate(TRUTH, design, seed, **truth), "H2"), {}
    for done, noise in enumerate((narrow, wide)):
        yield Progress(done / 2, f"Fitting {EXPERIMENTS} experiments")
        studies[noise] = fx.recover(TRUTH, design, EXPERIMENTS, seed, truth=truth, noise=noise)
    covered = {noise: 100 * fx.summarise(study, TRUTH).coverage for noise, study in studies.items()}

    def coverage(ax: Axes) -> None:
        ax.plot([-0.5, 1.5], [95, 95], ":", color=style.INK)
        ax.text(1.53, 95, "the promised\n95%", va="center", size=9)
        for place, (shares, colour) in enumerate(
            zip(covered.values(), (style.ORANGE, style.BLUE), strict=True)
        ):
            for left, (name, share) in zip(
                (place - 0.36, place + 0.02), shares.items(), strict=True
            ):
                ax.fill_between([left, left + 0.34], share, color=colour, lw=0)
                ax.text(
                    left + 0.17,
                    5,
                    f"{name}\n{share:.0f}%",
                    color="white",
                    ha="center",
                    size=10,
                    weight="bold",
                )

    words = [
        noise.replace("a_", "a-").replace("_", " ").replace("poisson", "Poisson")
        for noise in studies
    ]
    bars = {
        "title": "How many intervals hold the truth?",
        "ylabel": f"Share of {EXPERIMENTS} simulated labs (%)",
        "xlim": (-0.5, 1.5),
        "ylim": (0, 102),
        "xticks": [0, 1],
        "xticklabels": [
            f"{kind}\n({w})" for w, kind in zip(words, ("Narrow", "Wide"), strict=True)
        ],
    }
    dots = {
        "title": "One lab: 95% of dots should be in the band",
        "xlabel": "Prey offered",
        "ylabel": "Residual (standard deviations)",
        "xlim": (0, 67),
        "ylim": (-8, 8),
    }

    def read(x: float, _: float) -> str:
        place = int(x > 0.5)
        shares = covered[(narrow, wide)[place]]
        return f"{words[place]}: a {shares['a']:.0f}%, h {shares['h']:.0f}%"

    caveats = [f"For the one lab shown: {caution}" for caution in cautions({narrow: fit})]
    if not replacement:
        caveats.append("With no replacement, the slider sets how much the share eaten varies.")
    statuses = pd.concat(studies).status
    yield View(
        [
            Panel(bars, coverage, read=read, ghosts=False),
            Panel(dots, lambda ax: plot_residuals(fit, ax), 0.05, ghosts=False),
        ],
        f"With the narrow noise model, the 95% interval for h holds the truth in "
        f"{covered[narrow]['h']:.0f}% of labs. With the wide one it does so in "
        f"{covered[wide]['h']:.0f}%. The one lab shown has a dispersion of "
        f"{short(fit.dispersion, 2)}.",
        pd.concat(studies, names=["noise"]).reset_index("noise"),
        program(f"""
            curve, truth = {curve_code(TRUTH)}, {truth}
            design = fx.Design({common.PREY}, replicates={replicates}, replacement={replacement})
            table = pd.concat(
                fx.recover(curve, design, {EXPERIMENTS}, seed={seed}, truth=truth, noise=noise).assign(noise=noise)
                for noise in {list(studies)}
            )
        """),
        common.doubts(statuses, "fits behind the bars"),
        caveats=caveats,
        measures={"coverage": round(covered[narrow]["h"]), "problems": len(fit.problems)},
    )


explorer = Explorer(
    "predators_differ",
    "When predators differ",
    predators_differ,
    [
        Slider("variation", "Variation in appetite", 40, 0, 60, 5, unit="%"),
        Slider("replicates", "Trials at each prey density", 8, 2, 32, 2),
        common.REPLACEMENT,
        Seed(button="Run again"),
    ],
    {
        "Crabs that differ": {},
        "Identical crabs": {"variation": 0},
        "Four times the trials": {"replicates": 32},
        "Mussels not replaced": {"replacement": False},
    },
    {
        "coverage": "the share of narrow intervals for h that hold the truth (%)",
        "problems": "the number of doubts about the one experiment that is shown",
    },
)
