"""Fits, bootstraps and simulation studies, against what one would write with SciPy.

Run `python -m benchmarks.engine`. It needs the gammarus data (`frexplore fetch gammarus`).
"""

import tracemalloc
from collections.abc import Callable

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import minimize
from scipy.special import wrightomega, xlogy

import frexplore as fx
from benchmarks.timing import cpu_seconds, duration, header, report


def scipy_fit(
    trials: fx.Trials, predict: Callable[..., np.ndarray], start: list[float]
) -> np.ndarray:
    """One binomial fit by `minimize`, which is given a good start and spared standard errors."""

    def cost(x: np.ndarray) -> float:
        share = np.clip(predict(trials, *x) / trials.prey, 1e-12, 1 - 1e-12)
        return -(xlogy(trials.eaten, share) + xlogy(trials.prey - trials.eaten, 1 - share)).sum()

    return minimize(cost, start, method="BFGS").x


def rogers(trials: fx.Trials, log_a: float, log_h: float) -> np.ndarray:
    a, h = np.exp([log_a, log_h])
    exponent = np.log(a * h * trials.prey) + a * (h * trials.prey - trials.time)
    return trials.prey - wrightomega(exponent) / (a * h)


def by_ode(trials: fx.Trials, log_a: float, log_h: float, q: float) -> np.ndarray:
    a, h = np.exp([log_a, log_h])
    levels, level = np.unique(trials.prey, return_inverse=True)
    logs = odeint(lambda u, _: -1 / (np.exp(-q * u) / a + h * np.exp(u)), np.log(levels), [0, 1])[1]
    return trials.prey - np.exp(logs)[level]


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    gammarus, rng = fx.datasets.load("gammarus"), np.random.default_rng(0)
    fit = fx.fit(gammarus, "H2")
    best = list(np.log(list(fit.params.values())))
    resamples = [gammarus[rng.integers(0, 224, 224)] for _ in range(999)]
    curve, truth = fx.response("H3R").curve(a=0.3, h=0.05, q=0.5), [np.log(0.3), np.log(0.05), 0.5]

    def design(replicates: int) -> fx.Design:
        return fx.Design(np.arange(1, 49), replicates=replicates, replacement=False)

    big = fx.simulate(curve, design(20), 0)
    sample = [fx.simulate(curve, design(20), rng) for _ in range(50)]
    header()
    report(
        "One type II fit, 224 trials",
        cpu_seconds(lambda: fx.fit(gammarus, "H2"), 21),
        cpu_seconds(lambda: scipy_fit(gammarus, rogers, [0, -2]), 21),
        limit=0.01,
    )
    report(
        "999 bootstrap refits of it",
        cpu_seconds(lambda: fx.bootstrap(fit, 999, seed=0), 11),
        cpu_seconds(lambda: [scipy_fit(one, rogers, best) for one in resamples], 1),
        limit=0.1,
        ratio=100,
    )
    report(
        "One H3R fit, 960 trials",
        cpu_seconds(lambda: fx.fit(big, "H3R"), 21),
        cpu_seconds(lambda: scipy_fit(big, by_ode, truth)),
        limit=0.03,
    )
    report(
        "1,000 such experiments, refitted",
        cpu_seconds(lambda: fx.recover(curve, design(20), 1000, seed=0), 3),
        20 * cpu_seconds(lambda: [scipy_fit(one, by_ode, truth) for one in sample], 1),
        limit=2,
    )

    fits = {n: fx.fit(fx.simulate(curve, design(20 * n), 0), "H2") for n in (1, 10)}
    growing: dict[str, Callable[[int], object]] = {
        "Trials in a fit (from 960)": lambda n: fx.fit(fits[n].trials, "H3R"),
        "Trials in a bootstrap (from 960)": lambda n: fx.bootstrap(fits[n], 999, seed=0),
        "Resamples (from 9,999)": lambda n: fx.bootstrap(fit, 9999 * n, seed=0),
        "Experiments (from 1,000)": lambda n: fx.recover(curve, design(20), 1000 * n, seed=0),
    }
    print(
        "\n| Ten times the… | Time | Growth (target: 12× at most) | Peak memory "
        "|\n|---|---|---|---|"
    )
    for name, work in growing.items():
        runs = [lambda n=n, work=work: work(n) for n in (1, 10)]
        small, large = (cpu_seconds(run, 3) for run in runs)
        memory = " → ".join(f"{peak_megabytes(run):.0f}" for run in runs)
        print(
            f"| {name} | {duration(small)} → {duration(large)} | {large / small:.1f}× | {memory} "
            "MB |"
        )


if __name__ == "__main__":
    main()
