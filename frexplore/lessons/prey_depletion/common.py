"""The simulated predators and the ways of fitting them that this lesson's explorers share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore._common import listing
from frexplore.lessons.cautions import cautions as cautions
from frexplore.lessons.wording import MODEL_NAMES, how_far
from frexplore.plots import label_lines, look, plot_ratios, plot_trials, style
from frexplore.widgets import Choice, Panel, Slider

METHODS = {"exact": "exact", "rogers": "Rogers", "frost": "Frost", "ignore": "ignore"}
TREATMENTS_OF_BACKGROUND = {
    "background ignored": "left out",
    "no controls": "no controls",
    "exact": "with controls",
}
PARAMETERS = {"a": "Attack rate a", "h": "Handling time h", "q": "Attack exponent, plus 1"}
OWN_Q = (
    "Each fit finds its own attack exponent q, and q sets the unit of the attack rate. So judge "
    "the two together."
)

LEVELS = [10, 15, 20, 30, 40, 60, 80, 100]
TRUTHS = {
    "H2": fx.response("H2").curve(a=1.2, h=0.025),
    "H3": fx.response("H3").curve(a=0.05, h=0.025),
    "H3R": fx.response("H3R").curve(a=0.25, h=0.025, q=0.5),
}

DURATION = Slider("time", "Length of a trial", 1.5, 0.1, 4, 0.1, unit="days")
REPLICATES = Slider("replicates", "Trials at each number of prey", 8, 2, 40, 2)


def truth_control(default: str) -> Choice:
    return Choice(
        "truth", "The simulated predator", default, {name: MODEL_NAMES[name] for name in TRUTHS}
    )


def experiments_control(default: int) -> Choice:
    return Choice("experiments", "Experiments to run", default, {100: "100", 1000: "1,000"})


def _relative(name: str, values: Any, yardstick: Mapping[str, float]) -> Any:
    # q may be 0 or negative, so it is compared as the Hill exponent.
    shift = name == "q"
    with np.errstate(divide="ignore", invalid="ignore"):
        return (np.asarray(values, dtype=float) + shift) / (yardstick[name] + shift)


_COLUMNS = ["method", "parameter", "ratio", "lower", "upper"]


def fit_ratios(fits: Mapping[str, fx.Fit], yardstick: Mapping[str, float]) -> pd.DataFrame:
    """Divide each fit's estimates and Wald limits by the yardstick."""
    rows = [
        (method, name, *_relative(name, [fit.params[name], *limits], yardstick))
        for method, fit in fits.items()
        for name, *limits in fx.confint(fit, method="wald").itertuples()
        if name in yardstick
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def study_ratios(study: pd.DataFrame, truth: Mapping[str, float]) -> pd.DataFrame:
    """Divide the median and the middle 95% of each method's estimates by the truth."""
    rows = [
        (method, name, *_relative(name, fits[name].quantile([0.5, 0.025, 0.975]), truth))
        for method, fits in study.groupby("method")
        for name in truth
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def ratios_of(ratios: pd.DataFrame, parameter: str = "a") -> dict[str, float]:
    """Return one parameter's ratio for each method that has one."""
    rows = ratios[ratios.parameter == parameter].dropna(subset="ratio")
    return dict(zip(rows.method, rows.ratio, strict=True))


def error_words(ratio: float) -> str:
    return how_far(ratio).replace("within", "right to within")


def errors_by_method(ratios: pd.DataFrame) -> str:
    """Say how far each method's attack rate is from the truth."""
    found = ratios_of(ratios)
    return listing(f"{error_words(found[m])} by “{METHODS[m]}”" for m in METHODS if m in found)


def ratio_panel(
    ratios: pd.DataFrame,
    methods: Mapping[str, str],
    title: str,
    against: str = "the truth",
    headings: Mapping[str, str] = PARAMETERS,
) -> Panel:
    shown = {name: text for name, text in headings.items() if name in set(ratios.parameter)}
    axes = {
        "title": title,
        "xlabel": f"Estimate ÷ {against} (1 means equal)",
        "xscale": "log",
        "xlim": (0.18, 3.3),
        "xticks": [0.25, 0.5, 1, 2, 3],
        "xticklabels": ["¼", "½", "1", "2", "3"],
        # Rows move when a parameter is added, and new limits keep old ghosts out of them.
        "ylim": (0, max(len(shown), 1)),
        "yticks": [],
    }
    return Panel(
        axes,
        lambda ax: plot_ratios(ratios, ax, methods, shown),
        margin=0.25,
        read=lambda ratio, _: f"{ratio:.2f} times {against}",
    )


def draw_fits(
    ax: Axes,
    trials: fx.Trials,
    fits: Mapping[str, fx.Fit],
    names: Mapping[str, str],
    sized: bool = False,
) -> None:
    """Draw trials, each fit's prediction for a typical one, and the exact fit's for controls."""
    fed = trials[trials.predators > 0]
    prey = np.linspace(0, ax.get_xlim()[1], 50)
    plot_trials(fed, ax, sized=sized)
    if len(fed) < len(trials):
        controls = trials[trials.predators == 0]
        plot_trials(controls, ax, style.GOLD, sized=sized)
        lost = fits["exact"].predict(prey, 0, np.median(controls.time))
        ax.plot(prey, lost, color=style.GOLD, lw=2, label="× controls")
    for method, fit in fits.items():
        eaten = fit.predict(prey, fed.predators[0], np.median(fed.time))
        ax.plot(prey, eaten, lw=2, label=names[method], **look(method))
    label_lines(ax)


def estimates_table(fits: Mapping[str, fx.Fit]) -> pd.DataFrame:
    return pd.concat({m: fit.to_frame() for m, fit in fits.items()}, names=["method"]).reset_index()


ESTIMATES_CODE = (
    'pd.concat({m: f.to_frame() for m, f in fits.items()}, names=["method"]).reset_index()'
)
