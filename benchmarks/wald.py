"""How often the 95% Wald limits of a fit with random effects miss a true difference of 0.

Run `python -m benchmarks.wald [EXPERIMENTS]`.
"""

import sys

import numpy as np

import frexplore as fx

LEVELS = [2, 4, 8, 16, 32, 64]


def misses(animals: int, experiments: int) -> dict[str, int]:
    """Compare two equal species, whose animals differ in ln a by a standard deviation of 0.5."""
    design, counts = fx.Design(LEVELS, replacement=False), {"normal": 0, "t": 0}
    number = np.repeat(np.arange(animals), len(LEVELS))
    labels = {"ID": number, "species": np.where(number % 2, "B", "A")}
    for seed in range(experiments):
        rng = np.random.default_rng(seed)
        curves = [fx.response("H2").curve(a=a, h=0.05) for a in rng.lognormal(0, 0.5, animals)]
        eaten = np.concatenate([fx.simulate(curve, design, rng).eaten for curve in curves])
        trials = fx.Trials(LEVELS * animals, eaten, replacement=False, labels=labels)
        fit = fx.fit(trials, "H2", terms={"a": "species"}, animal="ID", random="a")
        estimate, se = fit.coefficients.loc["a", "species[T.B]"]
        lower, upper = fx.confint(fit, method="wald").loc["a", "species[T.B]"]
        counts["normal"] += int(abs(estimate) > 1.96 * se)
        counts["t"] += int(not lower <= 0 <= upper)
    return counts


def main(experiments: int = 400) -> None:
    print("| Animals | With 1.96 | With Student's t |\n|---|---|---|")
    for animals in 8, 16:
        shares = [f"{count / experiments:.1%}" for count in misses(animals, experiments).values()]
        print(f"| {animals} | {' | '.join(shares)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
