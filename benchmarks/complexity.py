"""Geometric complexity: speed, and with `--every-row CSV` agreement with each reference value.

Run `python -m benchmarks.complexity`.
"""

import statistics
import sys
import time

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.integrate import quad

import frexplore as fx
from benchmarks.timing import cpu_seconds, header, report
from frexplore.responses import COMPARED
from tests.reference import complexity_of, complexity_tolerance


def by_quadrature(design: fx.Design) -> float:
    """Type II by nested adaptive quadrature with exact derivatives: about the easiest case."""
    prey, predators, _ = design.columns().values()

    def across_levels(log_half: float) -> float:
        shape = predators * prey / (np.exp(log_half) + prey)
        change = shape * np.exp(log_half) / (np.exp(log_half) + prey)

        def volume(top: float) -> float:
            tangents = np.array([shape, top * change]) / np.sqrt(top * shape * len(prey))
            return np.sqrt(max(np.linalg.det(tangents @ tangents.T), 0))

        return quad(volume, 1 / shape[prey == prey.max()].min(), prey.max() / shape.max())[0]

    return np.log(quad(across_levels, -15, 20)[0])


def main_designs_seconds(workers: int) -> float:
    designs = [fx.golden_design(i, j) for i in range(5, 11) for j in range(1, 6)]
    start = time.perf_counter()
    Parallel(workers)(
        delayed(fx.geometric_complexity)(name, design) for name in COMPARED for design in designs
    )
    return time.perf_counter() - start


def speed() -> None:
    design = fx.golden_design(8, 3)
    baseline = cpu_seconds(lambda: by_quadrature(design))
    header()
    for ks, limit in ((1, 2), 0.03), ((3,), 0.1), ((4,), 1):
        names = [name for name in COMPARED if len(fx.response(name).parameters) in ks]
        times = [
            cpu_seconds(lambda name=name: fx.geometric_complexity(name, design), 2)
            for name in names
        ]
        report(
            f"Complexity, median for k = {' or '.join(map(str, ks))}",
            statistics.median(times),
            baseline,
            limit,
        )
    report(
        "40 models on 30 designs, wall time on two cores",
        main_designs_seconds(2),
        1200 * baseline,
        120,
    )


def every_row(path: str, share: float = 1) -> None:
    rows = pd.read_csv(path).sample(frac=share, random_state=0)
    found = Parallel(-1)(delayed(complexity_of)(row) for _, row in rows.iterrows())
    rows["gap"] = np.array([one.value for one in found]) - rows.G_recomputed.where(
        rows.identifiable == "yes"
    )
    rows["within"] = rows.gap.abs() <= [complexity_tolerance(row) for _, row in rows.iterrows()]
    rows["covered"] = rows.gap.abs() <= np.array(
        [one.error for one in found]
    ) + 2 * rows.G_recomputed_se.fillna(1e-4)
    agree = (np.isnan([one.value for one in found]) == (rows.identifiable == "no")).sum()
    print(f"Identifiability agrees in {agree} of {len(rows)} rows.")
    known = rows.dropna(subset="gap")
    kinds = [known.likelihood, known.k, known.model == "AAOR"]
    print(
        known.groupby(kinds).agg(
            rows=("gap", "size"),
            worst=("gap", lambda g: g.abs().max()),
            within=("within", "sum"),
            covered=("covered", "mean"),
        )
    )
    print(
        known[~known.within][
            ["model", "spacing", "series", "constraint", "predator_levels", "gap"]
        ].to_string()
    )


if __name__ == "__main__":
    if "--every-row" in sys.argv:
        every_row(sys.argv[2], *map(float, sys.argv[3:]))
    else:
        speed()
