"""Multi-prey fits and the FoRAGE survey. Run `python -m benchmarks.forage` with the data.

`--full` also times the survey with 100 resamples. `--compare OURS THEIRS` sets a survey's CSV
beside the authors' results, dataset by dataset.
"""

import sys

import numpy as np
import pandas as pd
from scipy.integrate import odeint
from scipy.optimize import minimize
from scipy.special import xlogy

import frexplore as fx
from benchmarks.interference import survey_seconds
from benchmarks.timing import cpu_seconds, header, report
from frexplore.surveys.forage import MODELS, supported

PREFIXES = dict(zip(MODELS, ("type1", "type2", "type3", "multi", "general"), strict=True))


def by_scipy(trials: fx.Trials) -> None:
    """The multi-prey model alone, from one start, with an ODE solver."""
    levels, level = np.unique(trials.prey, return_inverse=True)

    def cost(x: np.ndarray) -> float:
        a, h, extra = np.exp(x)

        def change(logs: np.ndarray, _: float) -> np.ndarray:
            load = a * h * np.exp(logs)
            return -a * (1 - load ** (1 + extra)) / (1 - load ** (2 + extra))

        left = np.exp(odeint(change, np.log(levels), [0, trials.time[0]])[1])[level] / trials.prey
        return -(xlogy(trials.eaten, 1 - left) + xlogy(trials.prey - trials.eaten, left)).sum()

    minimize(cost, [-1, -2.5, 0], method="Nelder-Mead")


def speed(full: bool) -> None:
    trials = fx.datasets.load("forage:426")
    baseline = cpu_seconds(lambda: by_scipy(trials))
    header()
    report(
        "Five fits to forage:426",
        cpu_seconds(lambda: fx.compare(trials, MODELS, penalty=True)),
        baseline,
        0.25,
    )
    for resamples, limit in [(0, 300), (100, 2700)][: 1 + full]:
        seconds = survey_seconds("forage", 2, resamples=resamples)
        report(
            f"FoRAGE with {resamples} resamples, wall time on two cores",
            seconds,
            baseline * 2591 * max(resamples, 1),
            limit,
        )


def compare(ours_path: str, theirs_path: str) -> None:
    ours, theirs = pd.read_csv(ours_path), pd.read_csv(theirs_path)
    theirs.index = "forage:" + theirs.dataset_id.astype(str)
    print("| Model | Agree | Ours lower | Ours higher |\n|---|---|---|---|")
    for model, prefix in PREFIXES.items():
        own = ours[ours.model == model].set_index("dataset").loc[theirs.index]
        error = np.hypot(
            own.bic_se, (theirs[f"{prefix}_bic_q84"] - theirs[f"{prefix}_bic_q16"]) / 20
        )
        gap = (own.bic - theirs[f"{prefix}_bic_mean"]) / (4 * error + 0.01)
        print(f"| {model} | {(gap.abs() <= 1).sum()} | {(gap < -1).sum()} | {(gap > 1).sum()} |")
    support = supported(ours).loc[theirs.index]
    linear = support.H1 | support.multi_prey, theirs.supported.str.contains("type1|multi")
    print(
        f"Linear: ours {linear[0].sum()}, theirs {linear[1].sum()}, same verdict "
        f"{(linear[0] == linear[1]).sum()} of {len(theirs)}."
    )


if __name__ == "__main__":
    if "--compare" in sys.argv:
        compare(*sys.argv[2:])
    else:
        speed("--full" in sys.argv)
