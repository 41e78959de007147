"""One simulated experiment, fitted in four ways."""

import numpy as np

import frexplore as fx
from frexplore.lessons.cautions import cautions
from frexplore.lessons.prey_depletion import common
from frexplore.lessons.prey_depletion.common import LEVELS, METHODS, TRUTHS
from frexplore.lessons.wording import curve_code, program
from frexplore.widgets import Explorer, Panel, Seed, View


def four_methods(truth: str, time: float, replicates: int, seed: int) -> View:
    curve = TRUTHS[truth]
    design = fx.Design(LEVELS, time=time, replicates=replicates, replacement=False)
    trials = fx.simulate(curve, design, seed=seed)
    fits, refusals = {"exact": fx.fit(trials, truth)}, {}
    for method in list(METHODS)[1:]:
        try:
            fits[method] = fx.fit(trials, truth, depletion=method)
        except fx.DataError as refusal:
            refusals[method] = refusal
    ratios = common.fit_ratios(fits, curve.params)
    share = 100 * trials.eaten.sum() / trials.prey.sum()
    ignoring = common.ratios_of(ratios).get("ignore", np.nan)
    axes = {
        "title": "Simulated trials, and the fitted curves",
        "xlabel": "Prey at the start",
        "ylabel": "Prey eaten",
        "xlim": (0, 105),
        "ylim": (0, 105),
    }
    return View(
        [
            common.ratio_panel(ratios, METHODS, "Estimates (dots) and 95% intervals (bars)"),
            Panel(axes, lambda ax: common.draw_fits(ax, trials, fits, METHODS), ghosts=False),
        ],
        f"The predators ate {share:.0f}% of all the prey. The estimate of the attack rate is "
        f"{common.errors_by_method(ratios)}.",
        common.estimates_table(fits),
        program(f"""
            curve = {curve_code(curve)}
            design = fx.Design({LEVELS}, time={time!r}, replicates={replicates}, replacement=False)
            trials = fx.simulate(curve, design, seed={seed})
            fits = {{m: fx.fit(trials, {truth!r}, depletion=m) for m in {list(fits)}}}
            table = {common.ESTIMATES_CODE}
        """),
        [common.OWN_Q] if truth == "H3R" else [],
        warnings=cautions(fits, refusals, METHODS),
        measures={"share_eaten": round(share), "ignore_error": np.round(100 * (ignoring - 1))},
    )


explorer = Explorer(
    "four_methods",
    "One experiment, four methods",
    four_methods,
    [common.truth_control("H3"), common.DURATION, common.REPLICATES, Seed()],
    {
        "Type III": {},
        "Type II": {"truth": "H2", "time": 1},
        "Five times as many trials": {"replicates": 40},
        "Long trials": {"time": 4},
    },
    {
        "share_eaten": "the percentage of all the prey offered that is eaten",
        "ignore_error": "the percentage error in a from ignoring depletion; negative is too low",
    },
)
