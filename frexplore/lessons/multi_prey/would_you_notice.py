"""Would you have noticed? Five models by BIC, what type II makes of the data, and n's profile."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.lessons import panels
from frexplore.lessons.multi_prey import common
from frexplore.lessons.multi_prey.common import BEND, NAMES
from frexplore.lessons.wording import credit_for, curve_code, program, short
from frexplore.plots import label_lines, look, plot_trials, style
from frexplore.widgets import Choice, Explorer, Offer, Panel, Progress, Seed, Slider, View

SOURCES = {
    "simulated": "simulated trials",
    "forage:426": "dragonfly larvae eating water fleas",
    "forage:650": "backswimmers eating water fleas",
    "forage:2540": "ladybirds eating aphids",
    "forage:2968": "backswimmers eating mosquito larvae",
}
DAYS = 10
SIMULATED = ("source", "simulated")
GRID = np.round(np.geomspace(1, 64, 19), 2)
ALONG_N = panels.log_x("Room for prey, n (1 is type II)", 1, 64, [1, 2, 4, 8, 16, 32, 64])


def would_you_notice(
    source: str, n: int, middle: float, replicates: int, seed: int
) -> Iterator[Progress | View | Offer]:
    if source == "simulated":
        truth, levels = (
            common.predator(n),
            np.round(middle * np.geomspace(0.3, 1 / 0.3, 7), 1).tolist(),
        )
        trials = fx.simulate(
            truth, fx.Design(levels, time=DAYS, replicates=replicates, replacement=True), seed
        )
        code = f"""
            curve = {curve_code(truth)}
            design = fx.Design({levels}, time={DAYS}, replicates={replicates}, replacement=True)
            trials = fx.simulate(curve, design, seed={seed})"""
    elif fx.datasets.is_available(source):
        yield Progress(0, "Reading FoRAGE, which takes half a minute the first time")
        trials, code = (
            fx.datasets.load(source),
            f"\n            trials = fx.datasets.load({source!r})",
        )
    else:
        yield panels.download_offer(source, "the FoRAGE database", "1 MB, for non-commercial use")
        return
    # The paper's type III cannot dip below type II.
    fits = {
        m: fx.fit(trials, m, bounds={"q": (0, None)} if "q" in fx.response(m).parameters else None)
        for m in NAMES
    }
    ranking, multi, plain = fx.compare(fits, criterion="bic"), fits["multi_prey"], fits["H2"]
    table = fx.profile(multi, "n", GRID)
    is_real = source != "simulated"
    best, *tied = (common.inline(model) for model in ranking.index[ranking.delta < 2])
    tie = f", tied with {listing(tied)}" if tied else ""
    sentence = f"The best model is {best}{tie}. The room n could be {_interval(multi)}"
    attack_ratio = None
    if is_real:
        # Each of these datasets is overdispersed, which makes the plain interval too narrow.
        loose = fx.fit(trials, "multi_prey", noise="beta_binomial")
        code += '\n            loose = fx.fit(trials, "multi_prey", noise="beta_binomial")'
        sentence += f". If we allow for the extra scatter, n could be {_interval(loose)}."
    else:
        a, h = (plain.params[name] / truth.params[name] for name in "ah")
        if plain.unidentified or not (0.01 < a < 100 and 0.01 < h < 100):
            sentence += ". These trials cannot measure both parameters of type II."
        else:
            attack_ratio = float(f"{a:.2g}")
            sentence += (
                f". A type II fit gives {short(a, 2)} times the true attack rate, and "
                f"{short(h, 2)} times the true handling time."
            )
    warnings, caveats = common.doubts(fits, ranking.index[0], NAMES)
    yield View(
        [
            _fits_panel(trials, plain, multi, is_real),
            panels.profile_panel(table, "multi_prey", "n", 0.95, ALONG_N),
            panels.support_panel(ranking.delta[list(NAMES)].to_dict(), NAMES, "BIC"),
        ],
        sentence,
        table,
        program(f"""{code}
            table = fx.profile(fx.fit(trials, "multi_prey"), "n", np.round(np.geomspace(1, 64, 19), 2))
            type_ii = fx.fit(trials, "H2")
            with_q = fx.compare(trials, ["H3R", "multi_prey_hill"], "bic", bounds={{"q": (0, None)}})
        """),
        credit=credit_for(trials) if is_real else "",
        warnings=warnings,
        caveats=caveats,
        measures={"best": ranking.index[0], "attack_ratio": attack_ratio},
    )


def _interval(fit: fx.Fit) -> str:
    lower, upper = fx.confint(fit, parameters=["n"]).iloc[0]
    if upper < np.inf:
        return f"from {short(lower, 2)} to {short(upper, 2)}"
    return f"{short(lower, 2)} or more"


def _fits_panel(trials: fx.Trials, plain: fx.Fit, multi: fx.Fit, is_real: bool) -> Panel:
    right, top = 1.05 * trials.prey.max(), 1.15 * trials.eaten.max() if is_real else 40
    prey = np.linspace(0, right, 120)

    def draw(ax: Axes) -> None:
        if not is_real and right > BEND:
            ax.plot([BEND] * 2, [0, 35], ":", color=style.GREY, lw=1)
            side = "left" if right > 2 * BEND else "right"
            ax.text(BEND, 36, "the bend", ha=side, size=9, color=style.GREY)
        plot_trials(trials, ax)
        tested = np.linspace(trials.prey.min(), trials.prey.max(), 120)
        for fit in plain, multi:
            name = fit.response.name
            ax.plot(prey, fit.predict(prey), ":", color=look(name)["color"], label=NAMES[name])
            ax.plot(tested, fit.predict(tested), lw=2, **look(name))
        label_lines(ax)

    axes: dict[str, Any] = {
        "title": f"{'Real' if is_real else 'Simulated'} trials, and two fitted curves",
        "xlabel": "Prey offered",
        "ylabel": "Prey eaten",
        "xlim": (0, right),
        "ylim": (0, top),
    }
    return Panel(axes, draw, ghosts=False)


explorer = Explorer(
    "would_you_notice",
    "Would you have noticed?",
    would_you_notice,
    [
        Choice("source", "Data", "simulated", SOURCES),
        Slider("n", "True room for prey, n", 5, 1, 30, 1, only_if=SIMULATED),
        Slider(
            "middle",
            "Middle prey density",
            20,
            2,
            140,
            unit=f"the bend is at {BEND:g}",
            only_if=SIMULATED,
        ),
        Slider("replicates", "Trials at each density", 30, 2, 40, 2, only_if=SIMULATED),
        Seed(only_if=SIMULATED),
    ],
    {
        "Around the bend": {},
        "Only low densities": {"middle": 3},
        "Only high densities": {"middle": 120},
        "Real dragonflies": {"source": "forage:426"},
    },
    {
        "best": "the model with the lowest BIC, such as H2 or multi_prey",
        "attack_ratio": "type II's attack rate over the true one, for simulated data",
    },
)
