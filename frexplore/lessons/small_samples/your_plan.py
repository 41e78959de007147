"""Plan an experiment: levels, spacing and replicates against precision, and a sheet to fill in."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.lessons.small_samples import common
from frexplore.lessons.wording import curve_code, program
from frexplore.plots import label_lines, style
from frexplore.widgets import Choice, Explorer, Panel, Refusal, Seed, Slider, View

SPACINGS: dict[str, Any] = {"geometric": np.geomspace, "even": np.linspace}
MOST_REPLICATES = 40


def your_plan(
    levels: int,
    lowest: int,
    highest: int,
    spacing: str,
    replicates: int,
    replacement: bool,
    a: float,
    h: float,
    time: float,
    inflation: float,
    wanted: int,
    seed: int,
) -> View:
    if lowest >= highest:
        raise Refusal("The lowest prey level must be below the highest. Move one of the two.")
    prey = np.unique(SPACINGS[spacing](lowest, highest, levels).round()).astype(int).tolist()
    curve, design = (
        fx.response("H2").curve(a=a, h=h),
        fx.Design(prey, time=time, replicates=replicates, replacement=replacement),
    )
    errors = 100 * fx.precision(curve, design, inflation)["relative"]
    needed = fx.replicates_for_precision(curve, design, wanted / 100, inflation).max()
    grid = np.linspace(0, 1.05 * highest, 80)
    eaten, at_levels = (
        fx.expected_eaten(curve, n, time=time, replacement=replacement) for n in (grid, prey)
    )

    def placed(ax: Axes) -> None:
        ax.plot(grid, eaten, color=style.BLUE, lw=2.5)
        ax.vlines(prey, 0, at_levels, color=style.GREY, lw=1)
        ax.plot(prey, at_levels, "o", color=style.INK)

    def precision(ax: Axes) -> None:
        counts = np.arange(1, MOST_REPLICATES + 1)
        for (name, error), colour, dashes in zip(
            errors.items(), (style.ORANGE, style.BLUE), ("-", "--"), strict=True
        ):
            ax.plot(
                counts,
                min(error, 1e6) * np.sqrt(replicates / counts),
                dashes,
                color=colour,
                lw=2,
                label=common.NAMES[name],
            )
            ax.plot(
                replicates, min(error, 60), "o" if error <= 60 else "^", color=colour, clip_on=False
            )
        ax.plot([0, MOST_REPLICATES], [wanted] * 2, ":", color=style.GREY, label="wanted")
        label_lines(ax)

    said = {
        name: f"{error:.0f}%" if error < 1000 else "over 1,000%" for name, error in errors.items()
    }
    advice = (
        f"To bring both to {wanted}% you need {needed:,.0f} trials at each level."
        if needed <= 1000
        else "No practical number of trials is enough, so move the levels."
    )
    return View(
        [
            Panel(
                {
                    "title": "Your levels, on your guessed curve",
                    "xlabel": "Prey offered",
                    "ylabel": "Prey eaten",
                    "xlim": (0, grid[-1]),
                    "ylim": (0, 1.15 * eaten.max()),
                },
                placed,
                0.05,
            ),
            Panel(
                {
                    "title": "The precision to expect",
                    "xlabel": "Trials at each level",
                    "ylabel": "Standard error (% of the value)",
                    "xlim": (0, MOST_REPLICATES),
                    "ylim": (0, 60),
                },
                precision,
                0.24,
            ),
        ],
        f"With {len(design)} trials and {replicates * sum(prey):,} prey, expect standard errors "
        f"of {said['a']} for the attack rate and {said['h']} for the handling time. {advice}",
        design.data_sheet(seed),
        program(f"""
            curve = {curve_code(curve)}
            design = fx.Design({prey}, time={time!r}, replicates={replicates}, replacement={replacement})
            errors = fx.precision(curve, design, inflation={inflation!r})
            table = design.data_sheet(seed={seed})
        """),
        caveats=[
            f"Your levels are {listing(list(map(str, prey)))} prey. A very small experiment will do "
            "worse than this forecast."
        ],
        table_button="Download my data sheet",
        measures={
            "trials": len(design),
            "prey_used": replicates * sum(prey),
            "worst_error": float(errors.max().round()),
        },
    )


explorer = Explorer(
    "your_plan",
    "Plan your experiment",
    your_plan,
    [
        Slider("levels", "Number of prey levels", 6, 2, 12, 1),
        Slider("lowest", "Lowest level", 2, 1, 50, 1, unit="prey"),
        Slider("highest", "Highest level", 120, 10, 400, 5, unit="prey"),
        Choice(
            "spacing",
            "The levels rise",
            "geometric",
            {"geometric": "by a constant factor", "even": "in even steps"},
        ),
        Slider("replicates", "Trials at each level", 5, 1, MOST_REPLICATES, 1),
        common.REPLACEMENT,
        Slider("a", "Your guess at the attack rate a", 1, 0.01, 10, unit="per day", folded=True),
        Slider("h", "Your guess at the handling time h", 0.08, 0.002, 2, unit="days", folded=True),
        Slider("time", "Trial length", 1, 0.02, 20, unit="days", folded=True),
        Slider("inflation", "Dispersion (1 if predators are alike)", 1, 1, 6, 0.5, folded=True),
        Slider("wanted", "Wanted standard error", 10, 2, 40, 1, unit="%", folded=True),
        Seed(label="Order of trials", button="Shuffle", folded=True),
    ],
    {
        "Wide range": {},
        "Even steps": {"spacing": "even"},
        "Few prey only": {"highest": 10},
        "Many prey only": {"lowest": 50},
        "Predators that differ": {"inflation": 3},
    },
    {
        "trials": "the number of trials",
        "prey_used": "the prey offered at the start, over all the trials",
        "worst_error": "the larger of the standard errors of a and h (% of the value)",
    },
)
