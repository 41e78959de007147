"""Experiments whose truth is known, and the claims that an analysis of each should or should not make.

The outcomes come from Rogers' equation or SciPy's solver, and not from the library.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import lambertw

import frexplore as fx

LEVELS = np.array([2.0, 4, 8, 16, 32, 64])
A, H = 1.5, 0.05

Claims = dict[str, Callable[[fx.Analysis], bool]]
# Trials, the options of `analyse`, and claims to count.
Experiment = tuple[fx.Trials, dict, Claims]
Truth = Callable[[np.random.Generator], Experiment]


def share_eaten(prey: np.ndarray, a: np.ndarray, h: np.ndarray, q: float = 0) -> np.ndarray:
    if q == 0:
        return 1 - lambertw(a * h * prey * np.exp(-a * (1 - h * prey))).real / (a * h * prey)
    return share_by_solver(prey, lambda n: a * n ** (1 + q) / (1 + a * h * n ** (1 + q)))


def share_by_solver(prey: np.ndarray, rate: Callable) -> np.ndarray:
    return 1 - solve_ivp(lambda _, n: -rate(n), (0, 1), prey, rtol=1e-8).y[:, -1] / prey


def counts(rng, prey, a=A, h=H, predators=1, spread=0.0, q=0, **labels) -> fx.Trials:
    """Run trials in which prey are not replaced, and animals differ by a log SD of ``spread``."""
    a, h = (one * rng.lognormal(0, spread, len(prey)) for one in (a, h))
    share = share_eaten(prey, a * predators, h / predators, q)
    eaten = rng.binomial(prey.astype(int), np.clip(share, 0, 1))
    return fx.Trials(prey, eaten, predators, replacement=False, labels=labels)


def densities(rng, rows: int, are_distinct: bool = False, top: float = 64) -> np.ndarray:
    if are_distinct:
        return rng.choice(np.arange(2.0, 2 * top), rows, replace=False)
    return np.resize(2.0 ** np.arange(1, np.log2(top) + 1), rows)


def covers(table, name: str, truth: float) -> bool:
    return name in table.index and bool(table.lower[name] <= truth <= table.upper[name])


def kind(analysis: fx.Analysis, topic: str) -> str:
    return {one.topic: one.kind for one in analysis.findings}.get(topic, "")


def says(topic: str, *kinds: str) -> Callable[[fx.Analysis], bool]:
    return lambda analysis: kind(analysis, topic) in kinds


def type_ii_claims(a: float = A, h: float = H) -> Claims:
    return {
        "false shape": says("shape", "S-shaped", "slowing"),
        "covers a": lambda found: (
            found.best.response.name == "H2" and covers(found.estimates, "a", a)
        ),
        "covers h": lambda found: covers(found.estimates, "h", h),
    }


def plain(rng, rows=48, spread=0.0, are_distinct=False) -> Experiment:
    return counts(rng, densities(rng, rows, are_distinct), spread=spread), {}, type_ii_claims()


def replaced(rng) -> Experiment:
    prey = densities(rng, 48)
    eaten = rng.poisson(A * prey / (1 + A * H * prey) * rng.gamma(4, 1 / 4, len(prey)))
    return fx.Trials(prey, eaten, replacement=True), {}, type_ii_claims()


def s_shaped(rng) -> Experiment:
    trials = counts(rng, densities(rng, 48), a=0.1, q=1, spread=0.2)
    return trials, {}, {"S-shaped": says("shape", "S-shaped")}


def amounts(rng, cv=0.7) -> Experiment:
    prey = 1.37 * densities(rng, 48)
    eaten = A * prey / (1 + A * H * prey) * rng.gamma(cv**-2, cv**2, len(prey))
    return fx.Trials(prey, eaten, replacement=True), {}, type_ii_claims()


def grazed(rng) -> Experiment:
    prey = 1.37 * densities(rng, 48)
    eaten = prey * share_eaten(prey, 1, H) * rng.gamma(100, 0.01, len(prey))
    return fx.Trials(prey, np.minimum(eaten, prey), replacement=False), {}, type_ii_claims(a=1)


def means(rng) -> Experiment:
    eaten = counts(rng, np.repeat(LEVELS, 8), spread=0.2).eaten.reshape(-1, 8)
    error = eaten.std(axis=1, ddof=1) / np.sqrt(8)
    trials = fx.Trials(LEVELS, eaten.mean(axis=1), eaten_se=error, replicates=8, replacement=False)
    return trials, {}, type_ii_claims()


def reused(rng) -> Experiment:
    """Each animal meets every density, and has a mass that makes no difference."""
    animal = np.repeat(np.arange(15), len(LEVELS))
    a, h, mass = (size * rng.lognormal(0, 0.4, 15)[animal] for size in (A, H, 1))
    trials = counts(rng, np.tile(LEVELS, 15), a, h, ID=animal, mass=mass)
    claims = {"false trend": lambda found: found.trend.p_value < 0.05}
    return trials, {"animal": "ID", "covariate": "mass"}, claims


def three_groups(rng) -> Experiment:
    trials = counts(rng, densities(rng, 90), spread=0.3, site=np.repeat(["x", "y", "z"], 30))
    return trials, {"by": "site"}, false_differences()


def false_differences() -> Claims:
    def rejects(place: int, found: fx.Analysis) -> bool:
        return found.groups.tests.p_value[place] < 0.05

    return {f"false difference: {n}": partial(rejects, i) for i, n in enumerate(["all", "a", "h"])}


def crossed(rng, interaction=1.0) -> Experiment:
    """Males attack twice as fast. Habitat matters only through an ``interaction``."""
    is_male, in_weeds = np.repeat([0, 1], 48), np.tile(np.repeat([0, 1], 24), 2)
    h = H * interaction ** (is_male * in_weeds)
    trials = counts(
        rng, densities(rng, 96), 2.0**is_male, h, spread=0.2, sex=is_male, habitat=in_weeds
    )

    def rejects(place: int, found: fx.Analysis) -> bool:
        return found.groups.factors.p_value[place] < 0.05

    claims = {n: partial(rejects, i) for i, n in enumerate(["sex", "habitat", "interaction"])}
    return trials, {"by": ["sex", "habitat"]}, claims


def sexes_differ_by_mass(rng) -> Experiment:
    sex = np.repeat(["f", "m"], 36)
    mass = rng.normal(np.where(sex == "m", 4, 2.5), 0.6)
    h = H * np.exp(-0.3 * (mass - mass.mean()))
    trials = counts(rng, densities(rng, 72), h=h, spread=0.2, sex=sex, mass=mass)

    def covers_h(found: fx.Analysis) -> bool:
        return covers(found.groups.estimates.query("group == 'f'").set_index("parameter"), "h", H)

    return trials, {"by": "sex", "covariate": "mass"}, false_differences() | {"covers h": covers_h}


def warmed(rng, pace: Callable, spread=0.2) -> tuple[fx.Trials, dict]:
    """Speed up both searching and handling by a function of temperature."""
    heat = np.repeat([10.0, 15, 20, 25, 30], 18)
    trials = counts(
        rng, densities(rng, 90), A * pace(heat), H / pace(heat), spread=spread, heat=heat
    )
    return trials, {"covariate": "heat"}


def steady_trend(rng, slope=0.04) -> Experiment:
    def covers_slope(name: str, truth: float, found: fx.Analysis) -> bool:
        return covers(found.trend.table.set_index("parameter"), name, truth)

    claims = {
        "a trend": lambda found: found.trend.p_value < 0.05,
        "covers a's slope": partial(covers_slope, "a", slope),
        "covers h's slope": partial(covers_slope, "h", -slope),
    }
    return *warmed(rng, lambda heat: np.exp(slope * (heat - 20))), claims


def hump(rng) -> Experiment:
    claims = {
        "covers the peak": lambda found: bool(
            found.trend.turn and found.trend.turn.lower <= 21 <= found.trend.turn.upper
        ),
        "false shape": says("shape", "S-shaped", "slowing"),
    }
    return *warmed(rng, lambda heat: np.exp(-(((heat - 21) / 10) ** 2))), claims


def plateau(rng) -> Experiment:
    return *warmed(rng, lambda heat: np.minimum(1, np.exp(0.12 * (heat - 20)))), {}


def rivals(rng, c=0.0, phi=1.0) -> Experiment:
    """The model of Stouffer & Novak (2021), in which a negative ``c`` is help."""
    prey, predators = 2 * densities(rng, 54), np.repeat([1.0, 2, 4], 18)
    a, h = 0.8 / (1 + c * (predators - 1)), 0.1 * (1 + (1 - phi) * c * (predators - 1))
    rate = a * 16 / (1 + a * h * 16)

    def covers_effect(found: fx.Analysis) -> bool:
        ratio = found.interference.ratio
        return ratio.lower <= rate[-1] / rate[0] <= ratio.upper

    claims = {
        "covers the effect": covers_effect,
        "false shape": says("shape", "S-shaped", "slowing"),
    }
    return counts(rng, prey, a, h, predators, spread=0.15), {}, claims


def dome(rng, replacement=True, are_distinct=False) -> Experiment:
    def rate(prey):
        return 1.5 * prey / (1 + 0.02 * prey + 0.0015 * prey**2)

    prey = densities(rng, 48, are_distinct, top=128 if are_distinct else 256)
    share = share_by_solver(prey, rate)
    eaten = rng.poisson(rate(prey)) if replacement else rng.binomial(prey.astype(int), share)
    claims = {"false shape": says("shape", "S-shaped", "slowing", "saturating")}
    return fx.Trials(prey, eaten, replacement=replacement), {}, claims


def step(rng, are_distinct=False) -> Experiment:
    """Feeding reaches one ceiling, and then at high density jumps to another."""
    prey = densities(rng, 56, are_distinct, top=128)
    rate = 4 * prey / (1 + 0.5 * prey) + 16 / (1 + (np.median(prey) * 1.5 / prey) ** 8)
    return fx.Trials(prey, rng.poisson(rate), replacement=True), {}, {}


def slip(rng, truth: Truth, wrong: Callable) -> Experiment:
    """Make one outcome ``wrong``, among the trials with 32 prey or more."""
    trials, options, _ = truth(rng)
    place, eaten = rng.choice(np.flatnonzero(trials.prey >= 32)), trials.eaten.copy()
    eaten[place] = wrong(trials.prey[place], eaten[place])

    def names_it(found: fx.Analysis) -> bool:
        return f"row {place + 1} " in " ".join([found.verdict, *found.warnings])

    return trials.changed(eaten=eaten), options, {"names the row": names_it}


def all_but_one(prey: float, eaten: float) -> float:
    return prey - 1


def tenfold(prey: float, eaten: float) -> float:
    return 10 * eaten


def idle(rng, truth: Truth) -> Experiment:
    trials, options, _ = truth(rng)
    return trials.changed(eaten=trials.eaten * (rng.random(len(trials)) > 0.3)), options, {}


CLEAN: dict[str, Truth] = {
    "48 counts": plain,
    "18 counts, animals differ": partial(plain, rows=18, spread=0.3),
    "48 counts, animals differ": partial(plain, spread=0.3),
    "480 counts, animals differ": partial(plain, rows=480, spread=0.3),
    "Each row its own density": partial(plain, spread=0.3, are_distinct=True),
    "Replaced prey, negative binomial": replaced,
    "Type III": s_shaped,
    "Amounts, CV 0.7": amounts,
    "Amounts that run down, CV 0.1": grazed,
    "Means": means,
    "Three equal groups": three_groups,
    "Crossed factors, of which sex matters": crossed,
    "Sexes that differ only by mass": sexes_differ_by_mass,
    "No trend": partial(steady_trend, slope=0),
    "No trend, reused animals": reused,
    "A steady trend": steady_trend,
    "Predators that ignore each other": rivals,
}
FAULTS: dict[str, Truth] = {
    "Dome, prey replaced": dome,
    "Dome, prey depleted": partial(dome, replacement=False),
    "Dome, each row its own density": partial(dome, are_distinct=True),
    "Two ceilings": step,
    "Two ceilings, each row its own density": partial(step, are_distinct=True),
    "Hump": hump,
    "A trend that levels off": plateau,
    "Interference, Beddington–DeAngelis": partial(rivals, c=0.6),
    "Interference, Crowley–Martin": partial(rivals, c=0.3, phi=0),
    "Predators that help": partial(rivals, c=-0.17, phi=0),
    "Interaction": partial(crossed, interaction=2.5),
    "Slip: nearly all eaten": partial(slip, truth=plain, wrong=all_but_one),
    "Slip: ten times an amount": partial(slip, truth=partial(amounts, cv=0.3), wrong=tenfold),
    "30% do not feed, counts": partial(idle, truth=partial(plain, spread=0.2)),
    "30% do not feed, amounts": partial(idle, truth=amounts),
}
