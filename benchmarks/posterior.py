"""The posterior beside emcee, which is given the same batched likelihood and a start at the peak.

Run `python -m benchmarks.posterior`, after `pip install -e ".[benchmark]"`.
"""

from functools import partial
from time import process_time
from typing import Any

import emcee
import numpy as np
from scipy import stats

import frexplore as fx
from benchmarks.timing import cpu_seconds, header, report

DRAWS, WALKERS, BURN_IN = 2000, 64, 200
TWO = {"a": stats.lognorm(2), "h": stats.lognorm(2, scale=0.1)}
FOUR = TWO | {"q": stats.norm(0, 1), "dispersion": stats.beta(1, 10)}


def by_emcee(fit: fx.Fit, priors: dict[str, Any]) -> np.ndarray:
    """Run until the chains hold as many effective draws as `posterior` gives."""
    space, likelihood = fit.space, fit.estimation.likelihood

    def log_density(x: np.ndarray) -> np.ndarray:
        inside = ((x > space.lower) & (x < space.upper)).all(axis=1)
        x = np.clip(x, space.lower, space.upper)
        density = likelihood.at(x, np.zeros(len(x), int))
        for i, name in enumerate(space.names):
            density += priors[name].logpdf(space.value(i, x[:, i])) + np.log(
                space.slope(i, x[:, i])
            )
        return np.where(inside, density, -np.inf)

    sampler = emcee.EnsembleSampler(WALKERS, fit.k, log_density, vectorize=True)
    start = fit.table.x + np.random.default_rng(0).uniform(0, 0.01, (WALKERS, fit.k))
    sampler.run_mcmc(emcee.State(start, random_state=np.random.RandomState(0).get_state()), BURN_IN)
    while True:
        sampler.run_mcmc(None, 200)
        chain = sampler.get_chain(discard=BURN_IN, flat=True)
        if len(chain) / sampler.get_autocorr_time(discard=BURN_IN, tol=0).max() >= DRAWS:
            return np.column_stack(list(space.values(chain).values()))


def main() -> None:
    design = fx.Design([2, 4, 8, 16, 32, 64], replicates=8, replacement=False)
    curve = fx.response("H2").curve(a=1.5, h=0.05)
    wide = fx.simulate(curve, design, 0, noise="beta_binomial", dispersion=0.05)
    cases = {
        "Two parameters": (fx.fit(fx.simulate(curve, design, 0), "H2"), TWO, 0.2),
        "Four parameters": (fx.fit(wide, "H3R", noise="beta_binomial"), FOUR, 1.5),
    }
    header()
    gaps = []
    for name, (fit, priors, limit) in cases.items():
        ours, start = partial(fx.posterior, fit, priors, DRAWS, seed=0), process_time()
        theirs = by_emcee(fit, priors)
        baseline = process_time() - start
        report(name, cpu_seconds(ours, 3), baseline, limit)
        limits = np.quantile(theirs, [0.025, 0.975], axis=0).T
        gaps.append(
            (np.abs(ours().intervals().to_numpy() - limits).T / np.ptp(limits, axis=1)).max()
        )
    print(
        f"\nThe two samplers' 95% limits differ by at most {max(gaps):.1%} of an interval's width."
    )


if __name__ == "__main__":
    main()
