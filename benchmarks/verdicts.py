"""Whether `analyse` tells the truth as often as it claims. Run `python -m benchmarks.verdicts`.

The trials come from Rogers' equation or a general solver, and not from the library.
"""

import argparse
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from typing import NamedTuple

import numpy as np

import frexplore as fx
from benchmarks.truths import CLEAN, FAULTS, LEVELS, A, H, Truth, share_eaten


class Case(NamedTuple):
    """Two groups, each of some animals. A reused animal meets every density once."""

    trials: int
    reused: bool
    spread: float
    h_factor: float = 1.0


def experiment(case: Case, seed: int, a: float = A, q: float = 0) -> fx.Trials:
    rng, each = np.random.default_rng([seed, case.trials, case.reused]), case.trials // 2
    prey, group = np.tile(np.resize(LEVELS, each), 2), np.repeat([0, 1], each)
    animal = np.arange(2 * each) // (len(LEVELS) if case.reused else 1)
    own_a, own_h = (rng.lognormal(0, case.spread, animal.max() + 1)[animal] for _ in "ah")
    share = share_eaten(prey, a * own_a, H * own_h * case.h_factor**group, q)
    eaten = rng.binomial(prey.astype(int), np.clip(share, 0, 1))
    return fx.Trials(prey, eaten, replacement=False, labels={"group": group, "animal": animal})


@cache
def average(spread: float) -> tuple[float, float]:
    """Return the a and h of the whole population's curve, which is not its median animal's."""
    if not spread:
        return A, H
    params = fx.fit(experiment(Case(120_000, False, spread), 0), "H2", noise="beta_binomial").params
    return params["a"], params["h"]


def outcomes(case: Case, seed: int) -> dict[str, list[bool]]:
    """Analyse one experiment, and say which of its claims were made, or were true."""
    trials = experiment(case, seed)
    analysis = fx.analyse(trials, by="group", animal=["animal"] * case.reused)
    assert analysis.groups
    assert analysis.form
    rejected = analysis.groups.tests.set_index("shared").p_value < 0.05
    found = {f"rejects: {name}": [rejected[name]] for name in ("all", "a", "h")}
    found["S shape"] = [analysis.form.kind == "S-shaped"]
    found["too small"] = [any("too small" in warning for warning in analysis.warnings)]
    if case.h_factor == 1:
        # An interval misses by definition if it belongs to another model, whose a has other units.
        is_type_2 = next(iter(analysis.groups.fits.values())).response.name == "H2"
        table = analysis.groups.estimates
        for heading, (a, h) in {"covers": average(case.spread), "covers median": (A, H)}.items():
            for name, truth in {"a": a, "h": h, "a/h": a / h}.items():
                own = table[table.parameter == name]
                is_inside = (own.lower <= truth) & (truth <= own.upper)
                found[f"{heading}: {name}"] = list(is_inside & (is_type_2 or name == "h"))
    return found


def rates(case: Case, experiments: int) -> dict[str, float]:
    gathered = defaultdict(list)
    for seed in range(experiments):
        for name, values in outcomes(case, seed).items():
            gathered[name] += values
    return {name: float(np.mean(values)) for name, values in gathered.items()}


def alarms(analysis: fx.Analysis) -> set[str]:
    """Name everything that the analysis says is amiss, or that departs from a plain response."""
    raised = {one.topic for one in analysis.checks}
    raised |= {"rows"} if analysis.without else set()
    kinds = {one.kind for one in analysis.findings if one.topic != "groups"}
    return raised | (kinds & {"dome", "hump", "dip", "curved", "interfere", "help"})


def shares(truth: Truth, experiments: int) -> dict[str, float]:
    """Return how often each alarm was raised, and each of the truth's own claims held."""
    counts: Counter[str] = Counter()
    for seed in range(experiments):
        trials, options, claims = truth(np.random.default_rng(seed))
        analysis = fx.analyse(trials, **options)
        raised = alarms(analysis)
        counts.update({"any alarm": bool(raised), **dict.fromkeys(raised, 1)})
        counts.update({name: int(holds(analysis)) for name, holds in claims.items()})
    return {name: count / experiments for name, count in counts.items()}


def report_truths(truths: dict[str, Truth], count: int) -> None:
    print("| Truth | Share of experiments |\n|---|---|")
    with ProcessPoolExecutor() as pool:
        found = pool.map(shares, truths.values(), [count] * len(truths))
        for name, row in zip(truths, found, strict=True):
            cells = ", ".join(f"{what} {share:.0%}" for what, share in row.items())
            print(f"| {name} | {cells} |", flush=True)


def report_two_groups(count: int) -> None:
    cases = [Case(96, False, 0)]
    cases += [Case(trials, False, 0.4) for trials in (20, 96, 200)]
    cases += [Case(trials, True, 0.4) for trials in (36, 96)]
    cases += [Case(96, reused, 0.4, 2) for reused in (False, True)]
    with ProcessPoolExecutor() as pool:
        found = pool.map(rates, cases, [count] * len(cases))
        for place, (case, row) in enumerate(zip(cases, found, strict=True)):
            if not place:
                names = list(row)
                print("| Trials | Animals | Log SD | h differs |", " | ".join(names), "|")
                print("|---" * (4 + len(names)) + "|")
            cells = [f"{row[name]:.0%}" if name in row else "" for name in names]
            animals, differs = "reused" if case.reused else "new", "2×" * (case.h_factor > 1)
            print(
                f"| {case.trials} | {animals} | {case.spread} | {differs} |",
                " | ".join(cells),
                "|",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--experiments", type=int, default=100)
    parser.add_argument("--only", choices=["clean", "faults", "groups"])
    arguments = parser.parse_args()
    reports = {
        "clean": partial(report_truths, CLEAN),
        "faults": partial(report_truths, FAULTS),
        "groups": report_two_groups,
    }
    for name in [arguments.only] if arguments.only else reports:
        reports[name](arguments.experiments)
        print()


if __name__ == "__main__":
    main()
