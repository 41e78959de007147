"""Fits, intervals and seeded resamples, by whichever frexplore is imported.

`results.json` is this module's output at the released commit, 06d36a5.
"""

import json

import numpy as np
import pandas as pd
from scipy.special import wrightomega

import frexplore as fx


def experiment(animals=12, predators=1):
    """Rogers' equation, with two sexes, a trend in warmth, and animals that differ."""
    rng, animal = np.random.default_rng(0), np.repeat(np.arange(animals), 5)
    prey, warmth = np.tile([4, 8, 16, 32, 64], animals), 10.0 + 2 * animal
    effort = np.resize(predators, animals)[animal] ** 0.4
    a = (0.6 + 0.4 * (animal % 2)) * np.exp(0.02 * warmth + rng.normal(0, 0.3, animals)[animal])
    left = wrightomega(np.log(a * 0.06 * prey) + a * (0.06 * prey - effort)) / (a * 0.06)
    labels = {"sex": np.array(["f", "m"])[animal % 2], "warmth": warmth, "ID": animal}
    eaten, predators = rng.binomial(prey, 1 - left / prey), np.resize(predators, animals)[animal]
    return fx.Trials(prey, eaten, predators, replacement=False, labels=labels)


def of_fit(fit):
    scores = [fit.loglik, fit.aicc, fit.bic, fit.dispersion]
    tables = [fit.to_frame(), fit.coefficients, fit.covariance]
    return [*tables, list(fit.params.values()), list(fit.se.values()), scores, fit.predict()[:4]]


def with_intervals(fit, **covariates):
    refits = fx.bootstrap(fit, 99, seed=1)
    return [
        *of_fit(fit),
        *(fx.confint(fit, 0.9, method) for method in ("profile", "wald")),
        *(refits.intervals(method=method) for method in ("percentile", "bca")),
        refits.estimates[:3],
        refits.bias_corrected(),
        refits.band([5, 50], **covariates),
    ]


def groups(**options):
    found = fx.compare_groups(experiment(), "sex", **options)
    return [found.differences, found.tests]


def analysis(**options):
    found = fx.analyse(experiment(), ["H2", "H3R"], **options)
    return [*found.tables().values(), found.band([5, 50])]


def two_step():
    found = fx.two_step_interference(experiment(predators=[1, 2, 4, 8]))
    return [[found.m, found.se, found.h], found.attack_rates]


def means():
    trials = fx.Trials([4, 8, 16, 32], [2, 3.5, 5, 6], eaten_se=0.4, replicates=6, replacement=True)
    return with_intervals(fx.fit(trials, "H2", resamples=60))


def animals():
    fit = fx.fit(experiment(), "H2", terms={"a": "sex"}, animal="ID", random="a")
    return [*of_fit(fit), fit.animals, fx.simulate(fit, seed=0).eaten]


FROGS = fx.datasets.load("reedfrog")
STRAIGHT = fx.Trials([5, 10, 20, 40] * 2, [1, 3, 7, 16, 1, 2, 8, 17], replacement=False)
TERMS = {"a": "sex + warmth"}
CASES = {
    "plain": lambda: with_intervals(fx.fit(FROGS, "H2")),
    "wide": lambda: with_intervals(fx.fit(FROGS, "H3R", noise="beta_binomial", fixed={"q": 0.2})),
    "edge": lambda: with_intervals(fx.fit(STRAIGHT, "H2")),
    "terms": lambda: with_intervals(fx.fit(experiment(), "H2", terms=TERMS), sex="f", warmth=20),
    "means": means,
    "animals": animals,
    "groups": groups,
    "bounded groups": lambda: groups(model="H3R", bounds={"q": (0, None)}),
    "analysis of groups": lambda: analysis(by="sex", animal="ID"),
    "analysis of a trend": lambda: analysis(covariate="warmth"),
    "two step": two_step,
}


def numbers(case):
    """Return a case's numbers, as one flat list for each of its tables."""
    tables = [pd.DataFrame(one).select_dtypes("number") for one in CASES[case]()]
    return [[float(f"{value:.8g}") for value in one.to_numpy().ravel()] for one in tables]


if __name__ == "__main__":
    lines = (f"{json.dumps(case)}: {json.dumps(numbers(case))}" for case in CASES)
    print("{\n" + ",\n".join(lines) + "\n}")
