"""Cycles, the regime map and noise, against `solve_ivp`. Run `python -m benchmarks.dynamics`."""

import statistics

import numpy as np
from scipy.integrate import solve_ivp

import frexplore as fx
from benchmarks.timing import cpu_seconds, header, report
from frexplore.dynamics import regime_map

RATES = {"r": 0.5, "e": 0.25, "m": 0.08}


def curve(n: float) -> fx.Curve:
    return fx.response("multi_prey").curve(a=0.02, h=2, n=n)


def by_solve_ivp(n: float, K: float, time: float = 1000) -> None:
    """One run, with the formula on plain floats. Telling bistability takes at least two."""

    def change(_: float, logs: np.ndarray) -> list[float]:
        prey, predators = np.exp(logs).tolist()
        x = 0.04 * prey
        rate = 0.02 * prey * (1 - x**n) / (1 - x ** (n + 1))
        return [0.5 * (1 - prey / K) - rate * predators / prey, 0.25 * rate - 0.08]

    solve_ivp(change, (0, time), [3, 2], rtol=1e-7, atol=1e-7)


def phase_plane(n: float, K: float) -> None:
    system = fx.RosenzweigMacArthur(curve(n), K=K, **RATES)
    system.cycles()
    system.trajectory((20, 8), 1000, tolerance=1e-7)


def main() -> None:
    rng = np.random.default_rng(0)
    settings = list(
        zip(rng.uniform(1, 20, 100).tolist(), rng.uniform(20, 250, 100).tolist(), strict=True)
    )
    phase_plane(5, 100)
    ours = [cpu_seconds(lambda s=s: phase_plane(*s), 1) for s in settings]
    theirs = [2 * cpu_seconds(lambda s=s: by_solve_ivp(*s), 1) for s in settings[:25]]
    curves = {n: curve(n) for n in np.linspace(1, 13, 100)}
    system = fx.RosenzweigMacArthur(curve(10), K=100, **RATES)
    header()
    report(
        "Phase plane, median of 100 settings",
        statistics.median(ours),
        statistics.median(theirs),
        0.05,
    )
    report("Phase plane, worst", max(ours), max(theirs), 0.2)
    mapped = cpu_seconds(lambda: regime_map(curves, np.linspace(2.5, 250, 100), **RATES), 3)
    report(
        "100 × 100 regime map (baseline scaled from 25 cells)",
        mapped,
        1e4 * statistics.mean(theirs),
        1,
    )
    noisy = cpu_seconds(lambda: system.with_noise(0.04, 10_000, 0))
    report(
        "10,000 time units with noise (baseline has none)",
        noisy,
        cpu_seconds(lambda: by_solve_ivp(10, 100, 10_000), 1),
        0.06,
    )


if __name__ == "__main__":
    main()
