"""Which kind of model, among eight, each criterion picks, as the experiment grows."""

from collections.abc import Iterator
from functools import lru_cache

import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons import panels
from frexplore.lessons.small_samples import common
from frexplore.lessons.small_samples.common import EIGHT, KIND_LABELS, KIND_OF, KINDS
from frexplore.lessons.wording import curve_code, program
from frexplore.plots import label_lines, look
from frexplore.widgets import Choice, Explorer, Panel, Progress, Seed, View

TRUTHS = {
    "AA": common.TRUTH,
    # With c = 1 this would be AG exactly, and picking AG would be no mistake.
    "BD": fx.response("BD").curve(a=0.4, h=0.25, c=0.5),
    "CM": fx.response("CM").curve(a=0.4, h=0.25, c=0.2),
    "H2": fx.response("H2").curve(a=0.4, h=0.25),
}
CRABS = {
    "AA": "interfere, with m = 0.7",
    "H2": "do not interfere",
    "BD": "quarrel while searching",
    "CM": "quarrel even while eating",
}
REPLICATES, EXPERIMENTS = [1, 2, 5, 10, 20], 200


@lru_cache(maxsize=40)
def _study(truth: str, replicates: int, seed: int) -> tuple[pd.DataFrame, pd.Series]:
    """Return the share of picks by model and criterion, and the status of every fit."""
    design = common.design(replicates)
    study = fx.recover(TRUTHS[truth], design, EXPERIMENTS, seed, models=EIGHT, level=None)
    return fx.picks(study), study.status


def who_wins(truth: str, criterion: str, seed: int) -> Iterator[Progress | View]:
    shares, statuses = {}, []
    for done, replicates in enumerate(REPLICATES):
        yield Progress(done / len(REPLICATES), "Each lab is fitting eight models")
        picks, status = _study(truth, replicates, seed)
        shares[len(common.design(replicates))] = picks
        statuses.append(status)
    table = pd.concat(shares, names=["trials"])
    by_model, right = 100 * table[criterion].unstack(), KIND_OF[truth]
    wins = by_model.T.groupby(KIND_OF).sum().T[list(KINDS)]
    smallest, largest = wins.iloc[0], wins.iloc[-1]

    def draw(ax: Axes) -> None:
        for kind, label in KIND_LABELS.items():
            words, width = (f"{label}\n(correct)", 3.5) if kind == right else (label, 1.8)
            ax.plot(wins.index, wins[kind], lw=width, label=words, **look(kind))
        label_lines(ax)

    ylabel = "Labs that choose it (%)"
    axes = {"title": "What simulated labs choose", "ylabel": ylabel, "ylim": (0, 102)}
    rival = smallest.drop(right).idxmax()
    yield View(
        [
            Panel(axes | panels.trials_axis(list(shares), 15, 300), draw, 0.24, ghosts=False),
            panels.bar_panel(smallest.to_dict(), KIND_LABELS, "Labs with only 15 trials", ylabel),
        ],
        f"The right kind of model is {KINDS[right]}. It is chosen by {smallest[right]:.0f}% of labs "
        f"with 15 trials, and by {largest[right]:.0f}% of labs with 300. With 15 trials, "
        f"{smallest[rival]:.0f}% wrongly choose {KINDS[rival]}.",
        table.reset_index(),
        program(f"""
            curve, shares = {curve_code(TRUTHS[truth])}, {{}}
            for n in {REPLICATES}:
                design = {common.design_code("n")}
                study = fx.recover(curve, design, {EXPERIMENTS}, seed={seed}, models={EIGHT}, level=None)
                shares[len(design)] = fx.picks(study)
            table = pd.concat(shares, names=["trials"]).reset_index()
        """),
        [
            f"At each size, {EXPERIMENTS} labs are simulated.",
            common.score_note(criterion),
            *common.doubts(pd.concat(statuses)),
        ],
        measures={"right_at_300": round(largest[right])},
    )


explorer = Explorer(
    "who_wins",
    "Which model wins?",
    who_wins,
    [
        Choice("truth", "In truth, the crabs", "AA", CRABS),
        common.CRITERION,
        Seed(button="Run again"),
    ],
    {"Crabs that interfere": {}, "Crabs that do not": {"truth": "H2"}},
    {"right_at_300": "the share of 300-trial experiments that pick the true kind of model (%)"},
)
