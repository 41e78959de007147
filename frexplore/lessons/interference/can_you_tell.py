"""Can an experiment tell? Five fits and the profile of phi, once or 200 times over."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.inference import recover_in_batches
from frexplore.lessons import panels
from frexplore.lessons.cautions import cautions
from frexplore.lessons.interference import common
from frexplore.lessons.interference.common import HIGH, LOW, NAMES
from frexplore.lessons.wording import credit_for, curve_code, program, short
from frexplore.plots import look, style
from frexplore.responses import largest_phi
from frexplore.widgets import Choice, Explorer, Offer, Panel, Progress, Seed, Slider, View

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
    warnings: Sequence[str] = ()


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
        fit = fx.fit(trials, "G")
        doubts = common.explained(cautions({"G": fit}))
        experiment = Experiment(trials, fit.curve, trials, code, credit_for(trials), doubts)
    else:
        yield panels.download_offer(source, common.named(source))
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
    ranking, general = fx.compare(fits, criterion="aicc"), fits["G"]
    lower, upper = fx.confint(general, common.LEVEL, parameters=["phi"]).iloc[0]
    grid = common.profile_grid(lower, upper)
    table = fx.profile(general, "phi", grid)
    identified = "phi" not in general.unidentified
    verdict = common.interval_words(general.params["phi"], lower, upper, identified=identified)
    truth = None if experiment.credit else experiment.curve.params["phi"]
    others = {name: fit for name, fit in fits.items() if name != "G"}
    return View(
        [
            common.profile_panel(table, truth),
            _trials_panel(experiment, fits),
            panels.support_panel(ranking.delta[list(NAMES)].to_dict(), NAMES),
        ],
        f"In these {len(trials)} {'real' if experiment.credit else 'simulated'} trials, {verdict}. "
        f"The model “{NAMES[ranking.index[0]]}” has the most support.",
        table,
        program(f"""{experiment.code}
            ranking = fx.compare(trials, {list(NAMES)}, criterion="aicc")
            table = fx.profile(fx.fit(trials, "G"), "phi", {grid.tolist()})
        """),
        credit=experiment.credit,
        warnings=common.explained(cautions({"G": general})),
        caveats=cautions(others, names=NAMES),
        measures={"trials": len(trials), "free_wins": np.nan},
    )


def _trials_panel(experiment: Experiment, fits: dict[str, fx.Fit]) -> Panel:
    """The counts with the fitted phi's curves, and for simulated ones the better classic's too."""
    trials = experiment.trials
    if experiment.credit:
        panel = panels.fit_panel(trials, fits["G"], "Real counts, with φ fitted")
        return replace(panel, ghosts=False)
    classic = min(common.CLASSICS, key=lambda name: fits[name].aicc)
    panel = panels.fit_panel(
        trials, fits["G"], f"Simulated: fitted φ, and {NAMES[classic]} (dotted)"
    )

    def draw(ax: Axes) -> None:
        panel.draw(ax)
        prey = np.linspace(0, trials.prey.max(), 41)
        for predators in np.unique(trials.predators):
            ax.plot(prey, fits[classic].predict(prey, predators, 1), ":", color=style.INK, lw=1.2)

    return replace(panel, draw=draw, margin=0.18, ghosts=False)


def _repeated(experiment: Experiment, study: pd.DataFrame, repeats: int, seed: int) -> View:
    truth, count = experiment.curve.params["phi"], study.experiment.nunique()
    scores = study.pivot(index="experiment", columns="model", values="aicc").dropna()
    wins = {name: 100 * (scores.idxmin(axis=1) == name).sum() / count for name in NAMES}
    general = study[study.model == "G"]
    lost = general.unidentified.str.contains("phi").sum()
    trials = experiment.trials
    most_prey = trials.prey[trials.predators > trials.predators.min()].max()
    negative = general.phi > largest_phi(general.a, general.h, most_prey)
    doubtful = ((general.status != "ok") | negative).sum()

    # The end bars gather whatever lies beyond the plot.
    heights, edges = np.histogram(general.phi.dropna().clip(LOW, HIGH), 20, (LOW, HIGH))

    def draw(ax: Axes) -> None:
        ax.stairs(100 * heights / count, edges, fill=True, color=look("G")["color"], alpha=0.7)
        common.mark_classics(ax)
        ax.plot(np.clip(truth, LOW, HIGH), 2, "^", color=style.INK, markersize=9, clip_on=False)

    def read(across: float, _: float) -> str:
        place = np.searchsorted(edges[1:-1], across, side="right")
        bar = f"{short(round(edges[place], 1))} to {short(round(edges[place + 1], 1))}"
        return f"φ from {bar}: {heights[place]} of {count} experiments"

    axes = {
        "title": "Estimates of φ (▲ is the truth)",
        "xlabel": "φ (the end bars include all values beyond)",
        "ylabel": "Experiments (%)",
        "xlim": (LOW, HIGH),
        "ylim": (0, 110),
        "xticks": [-2, -1, 0, 1, 2],
    }
    title = f"Winners of {count} simulated experiments"
    warnings = [f"The fit to the real counts is in doubt. {one}" for one in experiment.warnings]
    notes, caveats = [], []
    if experiment.credit:
        notes.append("Each repeat is simulated from the fit to the real counts, with their design.")
    if doubtful:
        caveats.append(
            f"{doubtful} of the {count} fits of φ fail at least one check. The number that imply a "
            f"negative time spent quarrelling is {negative.sum()}."
        )
    if failed := count - len(scores):
        warnings.append(f"{failed} experiments have no winner, as some model could not be fitted.")
    return View(
        [
            panels.bar_panel(wins, NAMES, title, "Experiments won, by AICc (%)"),
            Panel(axes, draw, margin=0.05, read=read, ghosts=False),
        ],
        f"The true φ is {short(truth, 2)}. The model “fitted φ” wins {wins['G']:.0f}% of {count} "
        f"simulated experiments, each with {len(trials)} trials. In {lost} of the experiments, φ "
        "cannot be measured.",
        study,
        program(f"""{experiment.code}
            table = fx.recover(curve, design, {repeats}, seed={seed}, models={list(NAMES)})
        """),
        notes,
        experiment.credit,
        warnings=warnings,
        caveats=caveats,
        measures={"trials": len(trials), "free_wins": wins["G"] if count == repeats else np.nan},
    )


explorer = Explorer(
    "can_you_tell",
    "Can your experiment tell?",
    can_you_tell,
    [
        Choice("source", "Data", "simulated", SOURCES),
        Choice("repeats", "Run the experiment", 1, {1: "once", 200: "200 times"}),
        Slider("phi", "True safety of a meal φ", 0.5, -1, 1.1, 0.05, only_if=SIMULATED),
        Slider("most_prey", "Highest prey density", 24, 4, 48, 4, only_if=SIMULATED),
        Slider("replicates", "Repeats of each kind of trial", 5, 1, 40, 1, only_if=SIMULATED),
        Seed(folded=True),
        Slider("most_predators", "Predators in the largest crowd", 8, 2, 12, 1, only_if=SIMULATED),
    ],
    {
        "A typical study": {},
        "200 typical studies": {"repeats": 200},
        "200 studies with scarce prey": {"repeats": 200, "most_prey": 4},
        "200 very large studies": {"repeats": 200, "replicates": 40},
        "Real wasps": {"source": "Chong_2006"},
    },
    {
        "trials": "the number of trials in one experiment",
        "free_wins": "the percentage of 200 simulated experiments that the fitted φ wins",
    },
)
