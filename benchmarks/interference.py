"""The interference fits and survey. Run `python -m benchmarks.interference` with the data."""

import time

import numpy as np
from scipy.optimize import minimize
from scipy.special import xlogy

import frexplore as fx
from benchmarks.timing import cpu_seconds, header, report
from frexplore.surveys.phi import PHI_MODELS


def by_scipy(trials: fx.Trials) -> None:
    """The same five models from one start each, and a 20-point profile, by Nelder-Mead."""

    def cost(log_a: float, log_h: float = -np.inf, log_c: float = -np.inf, phi: float = 1) -> float:
        a, h, c = np.exp([log_a, log_h, log_c])
        load, rivals = a * h * trials.prey, c * (trials.predators - 1)
        mean = (
            a
            * trials.prey
            * trials.predators
            * trials.time
            / (1 + load + rivals + (1 - phi) * load * rivals)
        )
        return np.inf if (mean <= 0).any() else (mean - xlogy(trials.eaten, mean)).sum()

    for start in [-3], [-3, 0], [-3, 0, 0, 0.5]:
        minimize(lambda x: cost(*x), start, method="Nelder-Mead")
    for phi in [0, 1, *np.linspace(0.2, 0.8, 20)]:
        minimize(lambda x, phi=phi: cost(*x, phi), [-3, 0, 0], method="Nelder-Mead")


def survey_seconds(name: str, workers: int, **options: int) -> float:
    start = time.perf_counter()
    fx.surveys.survey(name, workers=workers, progress=False, **options)
    return time.perf_counter() - start


def main() -> None:
    wasps = fx.datasets.load("Chong_2006")

    def ours() -> None:
        fits = [fx.fit(wasps, model) for model in PHI_MODELS]
        fx.confint(fits[-1], 0.68, parameters=["phi"])

    header()
    report(
        "Five fits and the φ profile, Chong_2006",
        cpu_seconds(ours),
        cpu_seconds(lambda: by_scipy(wasps)),
        0.15,
    )
    two, one = (survey_seconds("interference", workers) for workers in (2, 1))
    report("Interference survey, wall time on two cores (baseline: one)", two, one, 180)


if __name__ == "__main__":
    main()
