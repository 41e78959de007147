"""How often AIC, BIC and FIA choose the wrong one of two models, as the sample grows."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.geometric_complexity import common
from frexplore.lessons.panels import trials_axis
from frexplore.lessons.wording import curve_code, program
from frexplore.plots import label_lines, look
from frexplore.widgets import Choice, Explorer, Panel, Progress, Seed, View

PAIRS = {
    "H2-H3": (fx.response("H2").curve(a=1.2, h=0.1), fx.response("H3").curve(a=0.3, h=0.14)),
    "BD-CM": (
        fx.response("BD").curve(a=0.8, h=0.15, c=0.6),
        fx.response("CM").curve(a=0.8, h=0.15, c=0.25),
    ),
    "H1-H2": (fx.response("H1").curve(a=0.4), fx.response("H2").curve(a=0.6, h=0.05)),
}
REPLICATES, EXPERIMENTS = [1, 2, 4, 8, 16, 32], 300
CRITERIA = ("aic", "bic", "fia")


def does_it_matter(pair: str, seed: int) -> Iterator[Progress | View]:
    curves, predator_levels = PAIRS[pair], 3 if pair == "BD-CM" else 1
    models = [curve.response.name for curve in curves]
    sizes = {
        model: common.complexity(model, fx.golden_design(5, predator_levels)).value
        for model in models
    }
    code = program(f"""
        models, rows = {models}, []
        sizes = {{m: fx.geometric_complexity(m, fx.golden_design(5, {predator_levels})).value for m in models}}
        for replicates in {REPLICATES}:
            design = fx.golden_design(5, {predator_levels}, replicates=replicates)
            for curve in {curve_code(curves[0])}, {curve_code(curves[1])}:
                study = fx.recover(curve, design, {EXPERIMENTS}, seed={seed}, models=models, level=None)
                right = fx.picks(study, sizes).loc[curve.response.name, {list(CRITERIA)}]
                rows.append({{"truth": curve.response.name, "trials": len(design), **(1 - right)}})
        table = pd.DataFrame(rows)
    """)
    rows = []
    for replicates in REPLICATES:
        design = fx.golden_design(5, predator_levels, replicates=replicates)
        for curve in curves:
            study = fx.recover(curve, design, EXPERIMENTS, seed, models=models, level=None)
            right = fx.picks(study, sizes).loc[curve.response.name, list(CRITERIA)]
            rows.append({"truth": curve.response.name, "trials": len(design), **(1 - right)})
        view = _view(pd.DataFrame(rows), sizes, code)
        yield Progress(len(rows) / (2 * len(REPLICATES)), "Simulating", view)
    yield view


def _view(table: pd.DataFrame, sizes: dict[str, float], code: str) -> View:
    fewest = int(table.trials.min())
    ticks = [fewest * replicates for replicates in REPLICATES]

    def panel(truth: str) -> Panel:
        def draw(ax: Axes) -> None:
            own = table[table.truth == truth]
            for criterion in CRITERIA:
                ax.plot(
                    own.trials,
                    100 * own[criterion],
                    marker=".",
                    lw=2,
                    label=criterion.upper(),
                    **look(criterion),
                )
            label_lines(ax)

        axes = trials_axis(ticks, 0.9 * fewest, 1.1 * ticks[-1]) | {
            "title": f"Simulated from {truth} (complexity {sizes[truth]:.1f})",
            "ylabel": "Wrong model chosen (%)",
            "ylim": (0, 100),
        }
        return Panel(axes, draw, margin=0.12)

    small = table[table.trials == fewest].set_index("truth")
    told = [
        f"when {truth} is true, AIC is wrong {row.aic:.0%} of the time and FIA {row.fia:.0%}"
        for truth, row in small.iterrows()
    ]
    notes = [
        f"Each point is {EXPERIMENTS} experiments. With equal numbers of parameters, AIC and BIC "
        "always agree. The complexities differ from those in part 2 because this design is "
        "smaller: five prey levels, from 3 to 21."
    ]
    return View(
        [panel(truth) for truth in sizes],
        f"With {fewest} trials: {'; '.join(told)}.",
        table,
        code,
        notes,
    )


explorer = Explorer(
    "does_it_matter",
    "Does it matter?",
    does_it_matter,
    [
        Choice("pair", "Two models", "H2-H3", {pair: pair.replace("-", " and ") for pair in PAIRS}),
        Seed(button="New experiments"),
    ],
    {pair.replace("-", " and "): {"pair": pair} for pair in PAIRS},
)
