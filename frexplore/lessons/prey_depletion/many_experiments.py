"""A thousand experiments: each method's error, and how it grows as more prey are eaten."""

from collections.abc import Iterator
from functools import lru_cache

import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.prey_depletion import common, studies
from frexplore.lessons.prey_depletion.common import LEVELS, METHODS, TRUTHS
from frexplore.lessons.sharing import once
from frexplore.lessons.wording import curve_code, program
from frexplore.plots import label_lines, look, style
from frexplore.widgets import Explorer, Panel, Progress, Seed, View

DURATIONS = [0.1, 0.35, 0.7, 1.2, 1.8, 2.7, 4.0]
PER_DURATION = 200


def _design(time: float, replicates: int) -> fx.Design:
    return fx.Design(LEVELS, time=time, replicates=replicates, replacement=False)


def _percent_eaten(truth: str, time: float) -> float:
    eaten = fx.expected_eaten(TRUTHS[truth], LEVELS, time=time, replacement=False)
    return float(100 * eaten.sum() / sum(LEVELS))


@lru_cache(maxsize=64)
def _median_errors(truth: str, time: float, replicates: int, seed: int) -> dict[str, float]:
    """Return the percentage error in a of each method that could fit most experiments."""
    curve, errors = TRUTHS[truth], {}
    for method in METHODS:
        a = fx.recover(
            curve, _design(time, replicates), PER_DURATION, seed, depletion=method, level=None
        )["a"]
        if a.count() > len(a) / 2:
            errors[method] = 100 * (a.median() / curve.params["a"] - 1)
    return errors


def _run(
    truth: str, time: float, replicates: int, experiments: int, seed: int
) -> Iterator[tuple[pd.DataFrame, dict[float, dict[str, float]]]]:
    """Yield the study and the sweep of trial lengths, as they grow."""
    ways = {m: {"design": _design(time, replicates), "depletion": m} for m in METHODS}
    for study in studies.side_by_side(TRUTHS[truth], ways, experiments, seed, size=125):
        yield study, {}
    sweep = {}
    for duration in DURATIONS:
        sweep[_percent_eaten(truth, duration)] = _median_errors(truth, duration, replicates, seed)
        yield study, dict(sweep)


def many_experiments(
    truth: str, time: float, replicates: int, experiments: int, seed: int
) -> Iterator[Progress | View]:
    settings = truth, time, replicates, experiments, seed
    work = experiments + PER_DURATION * len(DURATIONS)
    for step in once(_run, *settings):
        if isinstance(step, Progress):
            yield step
            continue
        study, sweep = step
        done, view = study.experiment.nunique(), _view(study, sweep, *settings)
        doing = "Trying other trial lengths" if sweep else f"Fitted {done:,} experiments"
        # The last step is drawn once, as the result.
        if (share := (done + len(sweep) * PER_DURATION) / work) < 1:
            yield Progress(share, doing, view)
    yield view


def _view(
    study: pd.DataFrame,
    sweep: dict[float, dict[str, float]],
    truth: str,
    time: float,
    replicates: int,
    experiments: int,
    seed: int,
) -> View:
    curve, share = TRUTHS[truth], _percent_eaten(truth, time)
    ratios, count = common.study_ratios(study, curve.params), study.experiment.nunique()

    def growth(ax: Axes) -> None:
        ax.plot([0, 100], [0, 0], color=style.GREY, lw=1)
        ax.fill_betweenx([-100, 100], share - 1.5, share + 1.5, color=style.PALE)
        ax.text(min(max(share, 14), 86), -95, "your trials", ha="center", size=9, color=style.GREY)
        for method, name in METHODS.items():
            if points := [(x, errors[method]) for x, errors in sweep.items() if method in errors]:
                ax.plot(*zip(*points, strict=True), lw=2, marker=".", label=name, **look(method))
        label_lines(ax)

    axes = {
        "title": "Longer trials, with more prey eaten",
        "xlabel": "Share of all prey eaten (%)",
        "ylabel": "Typical error in the attack rate (%)",
        "xlim": (0, 100),
        "ylim": (-100, 100),
        "yticks": [-100, -50, 0, 50, 100],
    }
    notes, warnings = studies.notes_and_warnings(study, METHODS)
    caveats = []
    if any("frost" not in errors for errors in sweep.values()):
        caveats.append(
            "Frost's line stops early. In longer trials some arena usually has no survivors, and "
            "then this method cannot be used."
        )
    if truth == "H3R":
        notes.append(common.OWN_Q)
    return View(
        [
            common.ratio_panel(ratios, METHODS, f"{count:,} simulated experiments"),
            Panel(axes, growth, ghosts=False),
        ],
        f"The predators eat {share:.0f}% of the prey. The typical estimate of the attack rate is "
        f"{common.errors_by_method(ratios)}.",
        study,
        program(f"""
            curve = {curve_code(curve)}
            design = fx.Design({LEVELS}, time={time!r}, replicates={replicates}, replacement=False)
            table = pd.concat(
                fx.recover(curve, design, {experiments}, seed={seed}, depletion=m).assign(method=m)
                for m in {list(METHODS)}
            )
            # The second plot repeats this {PER_DURATION} times at each time in {DURATIONS}.
        """),
        notes,
        warnings=warnings,
        caveats=caveats,
    )


explorer = Explorer(
    "many_experiments",
    "A thousand experiments",
    many_experiments,
    [
        common.truth_control("H3"),
        common.DURATION,
        common.REPLICATES,
        common.experiments_control(1000),
        Seed(button="New experiments"),
    ],
    {
        "Type III": {},
        "Type II": {"truth": "H2"},
        "Generalised": {"truth": "H3R"},
        "Short trials": {"time": 0.1},
        "Five times as many trials": {"replicates": 40},
    },
)
