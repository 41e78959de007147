"""Can an experiment tell? Five fits and the profile of phi, once or 200 times over."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.inference import recover_in_batches
from frexplore.lessons import panels
from frexplore.lessons.interference import common
from frexplore.lessons.interference.common import NAMES
from frexplore.lessons.wording import credit_for, curve_code, program, short
from frexplore.plots import look, style
from frexplore.widgets import Choice, Explorer, Offer, Panel, Progress, Seed, Slider, View

LOW, HIGH = -2, 2
SIMULATED = ("source", "simulated")
_KNOWN = fx.datasets.catalogue("interference")
SOURCES = {"simulated": "simulated, as set below"} | {
    name: common.described(name) for name in _KNOWN.index[_KNOWN.form == "raw"]
}


@dataclass(frozen=True)
class Experiment:
    """Trials, the curve and design by which to repeat them, and the code that makes all three."""

    trials: fx.Trials
    curve: fx.Curve
    design: fx.Design | fx.Trials
    code: str
    credit: str = ""


def can_you_tell(
    source: str,
    repeats: int,
    phi: float,
    most_prey: int,
    replicates: int,
    most_predators: int,
    seed: int,
) -> Iterator[Progress | View | Offer]:
    if source == "simulated":
        curve = fx.response("G").curve(a=0.8, h=0.25, c=0.5, phi=phi)
        prey = [most_prey / 8, most_prey / 4, most_prey / 2, float(most_prey)]
        predators = sorted({1, 2, most_predators // 2, most_predators})
        design = fx.Design(prey, predators, replicates=replicates, replacement=True)
        code = f"""
            curve = {curve_code(curve)}
            design = fx.Design({prey}, {predators}, replicates={replicates}, replacement=True)
            trials = fx.simulate(curve, design, seed={seed})"""
        experiment = Experiment(fx.simulate(curve, design, seed), curve, design, code)
    elif fx.datasets.is_available(source):
        trials = fx.datasets.load(source)
        code = f"""
            trials = design = fx.datasets.load({source!r})
            curve = fx.fit(trials, "G").curve"""
        credit = credit_for(trials)
        experiment = Experiment(trials, fx.fit(trials, "G").curve, trials, code, credit)
    else:
        yield panels.download_offer(source, source)
        return
    if repeats == 1:
        yield _once(experiment)
        return
    batches = []
    for batch in recover_in_batches(
        experiment.curve, experiment.design, repeats, seed, size=50, level=None, models=list(NAMES)
    ):
        batches.append(batch)
        view, done = (
            _repeated(experiment, pd.concat(batches), repeats, seed),
            batch.experiment.max() + 1,
        )
        yield Progress(done / repeats, f"Fitted {done} experiments", view)
    yield view


def _once(experiment: Experiment) -> View:
    trials = experiment.trials
    fits = {name: fx.fit(trials, name) for name in NAMES}
    ranking, general = fx.compare(fits, criterion="aic"), fits["G"]
    lower, upper = fx.confint(general, 0.68, parameters=["phi"]).iloc[0]
    # Extra points inside the interval, so that a narrow peak is drawn in full.
    width = upper - lower
    near = np.linspace(lower - width, upper + width, 9).clip(LOW, HIGH) if width < 1 else [LOW]
    grid = np.unique(np.round([*np.linspace(LOW, HIGH, 41), *near], 3))
    table = fx.profile(general, "phi", grid)

    def marks(ax: Axes) -> None:
        common.mark_classics(ax)
        if not experiment.credit:
            ax.plot(experiment.curve.params["phi"], -5.8, "^", color=style.INK, markersize=9)
            ax.text(
                experiment.curve.params["phi"],
                -5.5,
                "truth",
                ha="center",
                size=9,
                bbox={"color": "white", "pad": 0.5},
            )

    axes = {
        "xlabel": "φ",
        "xlim": (LOW, HIGH),
        "ylim": (-6, 0.8),
        "xticks": [-2, -1, 0, 1, 2],
    }
    close = [NAMES[name] for name in ranking.index[1:] if ranking.delta[name] < 2]
    verdict = common.interval_words(general.params["phi"], lower, upper)
    notes = [
        f"The curve leaves the band only beyond the plot, at φ = {short(end, 2)}. An interval this "
        "wide says very little."
        for end in (lower, upper)
        if not LOW <= end <= HIGH and "not identified" not in verdict
    ]
    if any(problem.tag == "negative rate" for problem in general.problems):
        notes.append("The best φ implies a negative rate of interference in some trials.")
    if "phi" in general.unidentified and "not identified" not in verdict:
        notes.append(
            "Do not trust this interval: another parameter has run off to 0 or infinity, so φ is "
            "not identified."
        )
    return View(
        [
            panels.ranking_panel(ranking.delta[list(NAMES)].to_dict(), NAMES),
            panels.profile_panel(table, "G", "phi", 0.68, axes, marks),
        ],
        f"In these {len(trials)} {'real' if experiment.credit else 'simulated'} trials, "
        f"{NAMES[ranking.index[0]]} has the lowest AIC, with {listing(close) or 'no other model'} "
        f"within 2 of it. {verdict}.",
        table,
        program(f"""{experiment.code}
            ranking = fx.compare(trials, {list(NAMES)}, criterion="aic")
            table = fx.profile(fx.fit(trials, "G"), "phi", {grid.tolist()})
        """),
        notes,
        experiment.credit,
    )


def _repeated(experiment: Experiment, study: pd.DataFrame, repeats: int, seed: int) -> View:
    truth, count = experiment.curve.params["phi"], study.experiment.nunique()
    aic = study.pivot(index="experiment", columns="model", values="aic").dropna()
    wins = {name: 100 * (aic.idxmin(axis=1) == name).sum() / count for name in NAMES}
    general = study[study.model == "G"]
    lost = general.unidentified.str.contains("phi").sum()

    def draw(ax: Axes) -> None:
        # The end bars gather whatever lies beyond the plot.
        heights, edges = np.histogram(general.phi.dropna().clip(LOW, HIGH), 20, (LOW, HIGH))
        ax.stairs(100 * heights / count, edges, fill=True, color=look("G")["color"], alpha=0.7)
        common.mark_classics(ax)
        ax.plot(np.clip(truth, LOW, HIGH), 2, "^", color=style.INK, markersize=9, clip_on=False)

    axes = {
        "title": "Estimates of φ (▲ is the truth)",
        "xlabel": "φ; the end bars include all beyond",
        "ylabel": "Experiments (%)",
        "xlim": (LOW, HIGH),
        "ylim": (0, 110),
        "xticks": [-2, -1, 0, 1, 2],
    }
    low, high = general.phi.quantile([0.16, 0.84])
    title = f"Winners of {count} simulated experiments"
    notes = ["Each repeat is simulated from this dataset's own fit and design."] * bool(
        experiment.credit
    )
    if failed := count - len(aic):
        notes.append(
            f"{failed} experiments could not be fitted by every model, and have no winner."
        )
    return View(
        [panels.bar_panel(wins, NAMES, title, "Lowest AIC (%)"), Panel(axes, draw, margin=0.05)],
        f"With a true φ of {short(truth, 2)}, the free-φ model wins {wins['G']:.0f}% of {count} "
        f"experiments. Two thirds of the estimates lie from {short(low, 2)} to {short(high, 2)}, "
        f"and φ is not identified in {lost} of them.",
        study,
        program(f"""{experiment.code}
            table = fx.recover(curve, design, {repeats}, seed={seed}, models={list(NAMES)})
        """),
        notes,
        experiment.credit,
    )


explorer = Explorer(
    "can_you_tell",
    "Can your experiment tell?",
    can_you_tell,
    [
        Choice("source", "Data", "simulated", SOURCES),
        Choice("repeats", "Run the experiment", 1, {1: "once", 200: "200 times"}),
        Slider("phi", "True φ", 0.5, -1, 1.1, 0.05, only_if=SIMULATED),
        Slider("most_prey", "Highest prey density", 24, 4, 48, 4, only_if=SIMULATED),
        Slider("replicates", "Trials per treatment", 5, 1, 40, 1, only_if=SIMULATED),
        Seed(),
        Slider("most_predators", "Most predators", 8, 2, 12, 1, folded=True, only_if=SIMULATED),
    ],
    {
        "Typical study": {},
        "Typical × 200": {"repeats": 200},
        "Scarce prey × 200": {"repeats": 200, "most_prey": 4},
        "Eightfold × 200": {"repeats": 200, "replicates": 40},
        "Real wasps": {"source": "Chong_2006"},
    },
)
