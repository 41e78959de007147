"""The mystery: a new predator's attack rate, from forty arenas that cannot be restocked."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import frexplore as fx
from frexplore.lessons.cautions import cautions
from frexplore.lessons.mysteries import Move, code_for, gathered, ruling
from frexplore.lessons.wording import MODEL_NAMES, how_far, keywords, short
from frexplore.plots import label_lines, look, plot_trials, style
from frexplore.widgets import Case, Choice, Mystery, Panel, Slider, Verdict, View

ARENAS, TOLERANCE, MOST_PREY = 40, 0.2, 200
# The standard of evidence, which the brief states.
FEWEST_CONTROLS, FEWEST_LEVELS, WIDEST = 4, 3, 2
FADED = "#b4bcc1"
SHAPES = {name: MODEL_NAMES[name] for name in ("H2", "H3")}
METHODS: dict[str, dict[str, Any]] = {
    "ignore": {"depletion": "ignore"},
    "exact": {},
    "deaths": {"background": "mortality"},
    "births": {"background": "logistic"},
}
ANALYSES = {
    "ignore": "ignore depletion",
    "exact": "exact method",
    "deaths": "exact, with prey deaths",
    "births": "exact, with prey births",
}


def truth_of(case: Case) -> tuple[fx.Curve, dict[str, Any]]:
    """Return the predator, and the prey's own rates as options of `fx.simulate`."""
    rng = np.random.default_rng(case.seed)
    a, h = float(np.exp(rng.uniform(np.log(0.3), np.log(0.8)))), rng.uniform(0.02, 0.04)
    rate = rng.uniform(0.25, 0.4)
    if case.edition == 1:
        return fx.response("H2").curve(a=a, h=h), {"mortality": rate}
    # The type III predator searches as well as the type II when it has 20 prey. It spares scarce
    # prey, so a high death rate would drown its attack rate.
    shape, a, mortality = [("H2", a, rate - 0.05), ("H3", a / 20, rate / 3)][rng.integers(2)]
    fates = [{}, {"mortality": mortality}, {"r": rate, "K": rng.uniform(250, 300)}]
    return fx.response(shape).curve(a=a, h=h), fates[rng.choice(3, p=[0.2, 0.4, 0.4])]


def evidence(case: Case) -> pd.DataFrame:
    curve, own = truth_of(case)
    noise = "lognormal_final" if "r" in own else None

    def run(move: Move, rng: np.random.Generator) -> pd.DataFrame:
        design = fx.Design(
            [move["prey"]], [move["predators"]], move["time"], move["arenas"], replacement=False
        )
        return fx.simulate(curve, design, rng, noise=noise, **own).to_frame()

    return gathered(case, run)


def _trials(table: pd.DataFrame) -> fx.Trials:
    return fx.Trials(table.prey, table.eaten, table.predators, table.time, replacement=False)


def _options(table: pd.DataFrame, method: str) -> dict[str, Any]:
    """Breeding prey are measured as densities, and those need another noise than counts do."""
    return METHODS[method] | ({"noise": "lognormal_final"} if (table.eaten % 1).any() else {})


def _fit(table: pd.DataFrame, shape: str, method: str) -> fx.Fit:
    if method == "births" and _method_for(table) == "deaths":
        # The search would spend seconds in making births imitate deaths.
        raise fx.DataError("Your controls only lost prey, so there are no births to fit")
    return fx.fit(_trials(table), shape, **_options(table, method))


def _levels(table: pd.DataFrame) -> int:
    return table.prey[table.predators > 0].nunique()


def _method_for(table: pd.DataFrame) -> str:
    """Return the analysis that the controls call for."""
    lost = table.eaten[table.predators == 0]
    return "births" if (lost < 0).any() else "deaths" if lost.any() else "exact"


def _better_shape(table: pd.DataFrame, method: str) -> fx.Fit:
    return max((_fit(table, shape, method) for shape in SHAPES), key=lambda fit: fit.loglik)


def _interval(fit: fx.Fit) -> tuple[float, float] | None:
    """Return the 95% interval of the attack rate, if the data give one."""
    if "a" in fit.unidentified or not np.isfinite(fit.se["a"]):
        return None
    lower, upper = fx.confint(fit, method="wald").loc["a"]
    return (lower, upper) if upper < 1000 else None


def show(case: Case, time: float, method: str, shape: str, **_: Any) -> View:
    table = evidence(case) if case.moves else pd.DataFrame({"arenas left": [ARENAS]})
    fit, warnings, code = None, [], []
    sentence = "A fit needs arenas with a predator at two or more numbers of prey."
    if case.moves and _levels(table) > 1:
        try:
            fit = _fit(table, shape, method)
        except fx.DataError as refusal:
            warnings = cautions({}, {method: refusal})
            sentence = "This analysis cannot be used on these counts. Try another analysis."
        else:
            warnings, sentence = cautions({method: fit}), _estimates(fit)
            code = [
                "trials = fx.Trials(table.prey, table.eaten, table.predators, table.time, "
                "replacement=False)",
                f"fit = fx.fit(trials, {shape!r}, {keywords(_options(table, method))})",
            ]
    if case.moves and (table.predators == 0).any() and not fit:
        sentence = f"{_controls(table)} {sentence}"
    notes = [
        "The curves are drawn for the length of trial that is set now. Trials of other lengths "
        "are drawn pale, but the fit uses them all.",
        "Prey that breed are measured from a sample, so their numbers need not be whole. A "
        "log-likelihood can then be above 0, and higher is still better.",
    ]
    panel = _panel(case, table, time, fit, "background" in METHODS[method])
    return View([panel], sentence, table, code_for(table, *code), notes, warnings=warnings)


def _panel(case: Case, table: pd.DataFrame, time: float, fit: fx.Fit | None, own: bool) -> Panel:
    top = MOST_PREY + 10
    lowest = min(table.eaten.min(), 0) if case.moves else 0

    def draw(ax: Axes) -> None:
        prey = np.linspace(0, top, 43)
        ax.plot([0, 180, np.nan, 0, top], [0, 180, np.nan, 0, 0], color=style.PALE, lw=1.5)
        ax.text(150, 165, "all the prey lost", size=9, color=style.GREY, ha="right")
        key = "● with a predator     × control, with no predator"
        ax.text(0.03, 0.99, key, size=10, color=style.GREY, va="top", transform=ax.transAxes)
        if case.moves:
            trials = _trials(table)
            for predators, colour in (1, style.INK), (0, style.GOLD):
                these = trials.predators == predators
                for rows, shade in (trials.time != time, FADED), (trials.time == time, colour):
                    if (rows & these).any():
                        plot_trials(trials[rows & these], ax, shade)
        if fit:
            ax.plot(prey, fit.predict(prey, 1, time), lw=2, label="your fit", **look("H2"))
            if own:
                alone = fit.predict(prey, 0, time)
                ax.plot(prey, alone, color=style.GOLD, lw=2, label="your fit for\ncontrols")
        if case.answer is not None:
            curve, rates = truth_of(case)
            for predators, dash, label in (1, "--", "truth"), (0, ":", "truth for\ncontrols"):
                lost = fx.expected_eaten(curve, prey, predators, time, replacement=False, **rates)
                ax.plot(prey, lost, dash, color=style.VIOLET, lw=2, label=label)
        label_lines(ax)

    axes = {
        "title": "Your simulated arenas",
        "xlabel": "Prey at the start",
        "ylabel": "Prey lost (below 0: prey gained)" if lowest else "Prey lost during the trial",
        "xlim": (0, top),
        "ylim": (50 * np.floor(lowest / 50) - 10, top),
    }
    return Panel(axes, draw)


def _controls(table: pd.DataFrame) -> str:
    controls = table[table.predators == 0]
    start, end = controls.prey.sum(), (controls.prey - controls.eaten).sum()
    return f"In all, your controls began with {start:,.0f} prey and ended with {end:,.0f}."


def _estimates(fit: fx.Fit) -> str:
    loglik = short(round(fit.loglik, 1), 6)
    score = f"Its score of fit, the log-likelihood, is {loglik}. Higher is better, even above 0."
    if not (interval := _interval(fit)):
        return f"This fit cannot yet tell what the attack rate is. {score}"
    return (
        f"This fit gives an attack rate of {short(fit.params['a'])}, with a 95% interval from "
        f"{short(interval[0])} to {short(interval[1])}. {score}"
    )


def missing(case: Case) -> str:
    table = evidence(case)
    if (controls := (table.predators == 0).sum()) < FEWEST_CONTROLS:
        return (
            f"You need {FEWEST_CONTROLS} control arenas to show what the prey do with no predator, "
            f"and you ran {controls or 'none'}."
        )
    if _levels(table) < FEWEST_LEVELS:
        return (
            f"You need arenas with a predator at {FEWEST_LEVELS} different numbers of prey to show "
            f"the shape of the curve, and you used {_levels(table) or 'none'}."
        )
    method = _method_for(table)
    advice = f"Your controls call for the analysis “{ANALYSES[method]}”."
    try:
        fit = _better_shape(table, method)
    except fx.DataError:
        return f"{advice} It cannot be used on your counts."
    if not (interval := _interval(fit)):
        return f"{advice} With your arenas it cannot tell what the attack rate is."
    lower, upper = interval
    found = (
        f"{advice} Its better fit is {SHAPES[fit.response.name]}, with a 95% interval from "
        f"{short(lower)} to {short(upper)}."
    )
    if upper > WIDEST * lower:
        return f"{found} The upper end is more than twice the lower end, which is too wide."
    return "" if lower <= case.answer <= upper else f"{found} Your answer is outside it."


def judge(case: Case) -> Verdict:
    curve, own = truth_of(case)
    ratio = case.answer / curve.params["a"]
    truth = f"The attack rate is {short(curve.params['a'])}"
    if case.edition == 1:
        truth += " per day"
    else:
        truth = f"The predator is {SHAPES[curve.response.name]}. {truth}"
    if "mortality" in own:
        fate = f"also die on their own, at a rate of {short(own['mortality'], 2)} per day"
    elif "r" in own:
        fate = f"breed, at a rate of {short(own['r'], 2)} per day"
    else:
        fate = "neither die on their own nor breed"
    truth += f", so your answer is {how_far(ratio)}. The prey {fate}."
    return ruling(case, abs(ratio - 1) <= TOLERANCE, truth, missing)


def play(seed: int, moves: Sequence[Mapping[str, Any]], method: str, shape: str = "") -> Case:
    """Buy these moves and copy this analysis's estimate, for one shape or else for the better."""
    case = Case(seed, moves)
    table = evidence(case)
    try:
        fit = _fit(table, shape, method) if shape else _better_shape(table, method)
    except fx.DataError:
        fit = _fit(table, shape or "H2", "exact")
    return replace(case, answer=ESTIMATE.nearest(fit.params["a"]))


def _move(prey: int, predators: int, arenas: int, time: int = 3) -> dict[str, Any]:
    return {"prey": prey, "time": time, "predators": predators, "arenas": arenas}


WITH_CONTROLS = [
    *(_move(prey, 0, 4) for prey in (50, 200)),
    *(_move(prey, 1, arenas) for prey, arenas in ((20, 12), (50, 12), (200, 8))),
]
WITHOUT = [_move(prey, 1, 8) for prey in (10, 25, 50, 100, 200)]
AT_THE_ENDS = [_move(200, 0, 4), _move(2, 1, 16), _move(200, 1, 10), _move(200, 1, 10, time=7)]
ESTIMATE = Slider(
    "a", "What is this predator's attack rate a?", 1, 0.001, 100, unit="as your fit gives it"
)


def informed(seed: int) -> Case:
    """Let the controls choose the analysis, and the likelihood choose the shape."""
    return play(seed, WITH_CONTROLS, _method_for(evidence(Case(seed, WITH_CONTROLS))))


mystery = Mystery(
    "Forty arenas",
    [
        Slider("prey", "Prey at the start", 20, 2, MOST_PREY, 1),
        Slider("time", "Length of the trial", 3, 3, 7, 1, unit="days"),
        Choice("predators", "In each arena", 1, {1: "one predator", 0: "no predator (control)"}),
        Slider("arenas", "Number of arenas like this", 4, 1, 20, 1),
    ],
    "Run these arenas",
    ARENAS,
    "arenas",
    ESTIMATE,
    show,
    judge,
    informed=informed,
    naive=lambda seed: play(seed, WITHOUT, "ignore", "H2"),
    cost="arenas",
    tools=[
        Choice("method", "Analysis", "ignore", ANALYSES),
        Choice("shape", "Shape of the curve", "H2", SHAPES),
    ],
    half_informed={
        "sliders at their ends": lambda seed: play(seed, AT_THE_ENDS, "deaths"),
        "controls run but not used": lambda seed: play(seed, WITH_CONTROLS, "exact"),
        "always type II with deaths": lambda seed: play(seed, WITH_CONTROLS, "deaths", "H2"),
        "always type II with births": lambda seed: play(seed, WITH_CONTROLS, "births", "H2"),
    },
)
