"""How often AIC and FIA choose the true one of two models, in experiments of different kinds."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.lessons.cautions import cautions
from frexplore.lessons.geometric_complexity import common
from frexplore.lessons.wording import MODEL_NAMES, curve_code, program
from frexplore.plots import look, plot_trials, style
from frexplore.widgets import Choice, Explorer, Panel, Progress, Seed, Slider, View

PAIRS = {
    "H2-H3": (fx.response("H2").curve(a=1.2, h=0.1), fx.response("H3").curve(a=0.3, h=0.14)),
    "BD-CM": (
        fx.response("BD").curve(a=0.8, h=0.15, c=0.6),
        fx.response("CM").curve(a=0.8, h=0.15, c=0.25),
    ),
    "H1-H2": (fx.response("H1").curve(a=0.4), fx.response("H2").curve(a=0.6, h=0.05)),
}
LEVELS = {"middling": [3, 4, 7, 13, 21], "high": [20, 30, 40, 50, 60], "wide": [1, 2, 5, 10, 40]}
EXPERIMENTS = 500
STREAM = 8  # Of random numbers for the single experiment. With this one it opens on a close call.
CRITERIA = ["aic", "bic", "fia"]
RULES = {"aic": style.GREY, "fia": style.PURPLE}
DOUBTS = {
    "edge": "ended at the edge of a parameter's range",
    "flat": "left a parameter undetermined",
    "not converged": "did not settle",
    "failed": "failed",
    "refused": "had nothing to fit",
}


def does_it_matter(
    pair: str, seed: int, replicates: int = 1, levels: str = "middling"
) -> Iterator[Progress | View]:
    curves, predators = PAIRS[pair], [1, 2, 3] if pair == "BD-CM" else [1]
    models = [curve.response.name for curve in curves]
    design = fx.Design(LEVELS[levels], predators, replicates=replicates, replacement=True)
    sizes = {model: common.complexity(model, design).value for model in models}
    rows: list[pd.Series] = []
    endings = Counter[str]()
    for curve in curves:
        yield Progress(len(rows) / len(curves), "Simulating experiments")
        study = fx.recover(curve, design, EXPERIMENTS, seed, models=models, level=None)
        rows.append(fx.picks(study, sizes).loc[curve.response.name, CRITERIA])
        endings.update(study.status)
    table = pd.DataFrame(rows)
    right = (100 * table[list(RULES)]).round()
    # FIA moves wins in one direction only, so what it gains or loses is what it changed.
    changed = (table.fia - table.aic).abs().mean()
    example, doubts = _example(curves, design, seed)
    yield View(
        [_successes(right), example],
        f"With {len(design)} trials, the two rules choose different models in {changed:.0%} of the "
        f"experiments. The shortest bar shows a rule that is right {right.min().min():.0f}% of the "
        "time.",
        table.rename_axis("truth").reset_index(),
        program(f"""
            models, rows = {models}, []
            design = fx.Design({LEVELS[levels]}, {predators}, replicates={replicates}, replacement=True)
            sizes = {{model: fx.geometric_complexity(model, design).value for model in models}}
            for curve in {curve_code(curves[0])}, {curve_code(curves[1])}:
                study = fx.recover(curve, design, {EXPERIMENTS}, seed={seed}, models=models, level=None)
                rows.append(fx.picks(study, sizes).loc[curve.response.name, {CRITERIA}])
            table = pd.DataFrame(rows)  # How often each rule chooses the true model.
        """),
        [
            f"Each pair of bars comes from {EXPERIMENTS} experiments, with prey replaced. An exact "
            f"tie goes to {common.name(models[0])}. The table also has BIC, a rule like AIC.",
            *_endings(endings),
        ],
        caveats=[" ".join(["These notes concern the single experiment.", *doubts])] * bool(doubts),
        measures={"trials": len(design), "least_right": float(right.min().min())},
    )


def _endings(endings: Counter[str]) -> list[str]:
    found = [f"{endings[status]:,} {words}" for status, words in DOUBTS.items() if endings[status]]
    if not found:
        return []
    return [f"Of {endings.total():,} fits, {listing(found)}. All are counted."]


def _successes(right: pd.DataFrame) -> Panel:
    def draw(ax: Axes) -> None:
        for side, (rule, colour) in zip((-0.2, 0.2), RULES.items(), strict=True):
            for place, height in enumerate(right[rule]):
                x, words = place + side, f"{rule.upper()}\n{height:.0f}%"
                ax.fill_between([x - 0.17, x + 0.17], height, color=colour, lw=0.8)
                ax.text(x, height + 2, words, color=colour, ha="center", size=10)

    def read(x: float, _: float) -> str:
        row = right.iloc[int(x > 0.5)]
        return "\n".join(f"{rule.upper()} is right in {row[rule]:.0f}%" for rule in RULES)

    axes = {
        "title": "How often each rule is right",
        "xlabel": "The model that the simulated predator follows",
        "ylabel": "Experiments with the right choice (%)",
        "xlim": (-0.6, 1.6),
        "ylim": (0, 118),
        "xticks": [0, 1],
        "xticklabels": [common.title(model) for model in right.index],
        "yticks": [0, 25, 50, 75, 100],
    }
    return Panel(axes, draw, 0.04, read=read, ghosts=False)


def _brief(model: str) -> str:
    """Return a name that fits beside a plot."""
    return MODEL_NAMES.get(model, model)


def _example(
    curves: tuple[fx.Curve, fx.Curve], design: fx.Design, seed: int
) -> tuple[Panel, list[str]]:
    """Return one experiment with both fits and both choices, and any doubts about the fits."""
    truth = curves[seed % 2]
    trials = fx.simulate(truth, design, np.random.default_rng([seed, STREAM]))
    fits = {curve.response.name: fx.fit(trials, curve.response.name) for curve in curves}
    scores = fx.compare(fits, criterion="fia").loc[list(fits)].round(6)
    choices = {
        f"{rule.upper()} chooses {common.name(scores[rule].idxmin())}": colour
        for rule, colour in RULES.items()
    }
    lone = trials.where(predators=1)
    prey, top = np.linspace(0, 1.05 * max(design.prey), 80), 48 if "H1" in fits else 22

    def draw(ax: Axes) -> None:
        plot_trials(lone, ax, style.INK)
        for model, fit in fits.items():
            ax.plot(prey, fit.predict(prey, 1), lw=2, label=_brief(model), **look(model))
        style.label_lines(ax, size=9)
        style.label_corner(ax, choices, "left")

    axes = {
        "title": f"One simulated experiment ({_brief(truth.response.name)} is true)",
        "xlabel": "Prey in a tank with one predator",
        "ylabel": "Prey eaten in a trial",
        "xlim": (0, prey[-1]),
        "ylim": (0, top),
        "yticks": list(range(0, top, 5)),
    }
    names = {model: common.title(model) for model in fits}
    return Panel(axes, draw, 0.2, ghosts=False), cautions(fits, names=names)


explorer = Explorer(
    "does_it_matter",
    "When does it change a decision?",
    does_it_matter,
    [
        Slider("replicates", "Trials at each prey level", 1, 1, 32, 1),
        Choice(
            "levels",
            "Prey levels",
            "middling",
            {name: listing(map(str, prey)) for name, prey in LEVELS.items()},
        ),
        Seed(button="New experiments"),
        Choice(
            "pair",
            "The two models",
            "H2-H3",
            {pair: listing(map(common.name, pair.split("-"))) for pair in PAIRS},
            folded=True,
        ),
    ],
    {"Five trials": {}, "A hundred trials": {"replicates": 20}},
    {
        "trials": "the number of trials in each experiment",
        "least_right": "the lowest rate of right choices, over both rules and both truths (%)",
    },
)
