"""The posterior, against algebra, quadrature and simulation-based calibration."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats
from scipy.special import softmax, wrightomega

import frexplore as fx
from frexplore.inference.intervals import bayesian

PRIORS = {"a": stats.lognorm(2), "h": stats.lognorm(2, scale=0.1)}
SHARES = [0.025, 0.25, 0.5, 0.75, 0.975]
# Prey levels, replicates, a and h.
EXPERIMENTS = {
    "good": ([2, 4, 8, 16, 32, 64], 8, 1.5, 0.05),
    "no ceiling": ([2, 4, 6, 8], 3, 0.7, 0.001),
    "all ceiling": ([40, 80, 160], 3, 30, 0.2),
}


def share_eaten(prey, a, h):
    left = wrightomega(np.log(a * h * prey) + a * (h * prey - 1)) / (a * h)
    return np.clip(1 - left / prey, 1e-300, 1 - 1e-16)


def fitted(name, model="H2", **options):
    levels, replicates, a, h = EXPERIMENTS[name]
    prey = np.repeat(levels, replicates)
    eaten = np.random.default_rng(1).binomial(prey, share_eaten(prey, a, h))
    labels = {"sex": np.resize(["f", "m"], len(prey)), "ID": np.arange(len(prey)) % 8}
    return fx.fit(fx.Trials(prey, eaten, replacement=False, labels=labels), model, **options)


def assert_matches(draws, cdf):
    """Allow four standard errors of sampling at each quantile."""
    shares = np.array(SHARES)
    errors = np.sqrt(shares * (1 - shares) / len(draws))
    assert (np.abs(cdf(np.quantile(draws, shares)) - shares) < 4 * errors).all()


def tags(belief):
    return [problem.tag for problem in belief.problems]


@pytest.mark.parametrize("bounds", [(0, np.inf), (0.95, 1.2)])
def test_a_gamma_prior_on_a_poisson_rate_is_conjugate(bounds):
    fit = fx.fit(fx.Trials([50, 50], [45, 55], replacement=True), "H1", bounds={"a": bounds})
    belief, exact = fx.posterior(fit, {"a": stats.gamma(2, scale=1 / 4)}, seed=0), stats.gamma(102)
    low, high = exact.cdf(104 * np.array(bounds))
    assert_matches(belief.estimates.a, lambda a: (exact.cdf(104 * a) - low) / (high - low))


@pytest.mark.parametrize("name", EXPERIMENTS)
@pytest.mark.parametrize(
    "h_prior", [PRIORS["h"], stats.halfcauchy(scale=0.1)], ids=["log", "heavy"]
)
def test_against_quadrature(name, h_prior):
    fit, priors = fitted(name), PRIORS | {"h": h_prior}
    belief, logs = fx.posterior(fit, priors, seed=0), np.linspace(-13, 9, 1101)
    a, h = np.exp(logs)[:, None], np.exp(logs)
    density = priors["a"].logpdf(a) + priors["h"].logpdf(h) + np.log(a * h)
    for prey in np.unique(fit.trials.prey):
        eaten, share = fit.trials.eaten[fit.trials.prey == prey], share_eaten(prey, a, h)
        density += eaten.sum() * np.log(share) + (prey - eaten).sum() * np.log1p(-share)
    for axis, parameter in enumerate("ha"):
        mass = softmax(density).sum(axis=axis)
        middles = np.cumsum(mass) - mass / 2
        assert_matches(
            np.log(belief.estimates[parameter]), lambda x, y=middles: np.interp(x, logs, y)
        )
    assert "sampler" not in tags(belief)


def test_terms_take_priors_on_their_coefficients():
    trials = fx.Trials(10, [20, 24, 9, 7], replacement=True, labels={"x": [10, 10, 12, 12]})
    priors = {("a", "Intercept"): stats.norm(0, 3), ("a", "x"): stats.norm(0, 0.2)}
    belief = fx.posterior(fx.fit(trials, "H1", terms={"a": "x"}), priors, seed=0)
    grids = np.linspace(-4, 12, 801), np.linspace(-1.2, 0.5, 801)
    b0, b1 = grids[0][:, None], grids[1]
    density = stats.norm.logpdf(b0, 0, 3) + stats.norm.logpdf(b1, 0, 0.2)
    for x, total in (10, 44), (12, 16):
        density += stats.poisson.logpmf(total, 20 * np.exp(b0 + b1 * x))
    for axis, key in enumerate(priors):
        mass = softmax(density).sum(axis=1 - axis)
        middles, grid = np.cumsum(mass) - mass / 2, grids[axis]
        assert_matches(belief.estimates[key], lambda x, g=grid, y=middles: np.interp(x, g, y))
    assert belief.at(x=11).a.median() * 10 == pytest.approx(belief.band([10], x=11).eaten[0])
    for options in {}, {"parameter": "a"}:
        assert fx.plot(belief, Figure().subplots(), **options).collections


@pytest.mark.parametrize(
    ("model", "experiments"), [("H2", 30), pytest.param("H3R", 60, marks=pytest.mark.slow)]
)
def test_simulation_based_calibration(model, experiments):
    """Truths drawn from the priors rank uniformly among their posteriors' draws (Talts et al. 2018)."""
    priors, noise = {"a": stats.lognorm(0.7), "h": stats.lognorm(1, scale=0.05)}, "binomial"
    if model == "H3R":
        priors |= {"q": stats.uniform(0, 1), "dispersion": stats.beta(2, 20)}
        noise = "beta_binomial"
    rng, ranks = np.random.default_rng(0), []
    design = fx.Design([3, 8, 20, 50], replicates=3, replacement=False)
    for _ in range(experiments):
        truth = {name: prior.rvs(random_state=rng) for name, prior in priors.items()}
        curve = fx.response(model).curve(**{n: v for n, v in truth.items() if n != "dispersion"})
        trials = fx.simulate(curve, design, rng, noise=noise, dispersion=truth.get("dispersion"))
        draws = fx.posterior(fx.fit(trials, model, noise=noise), priors, 400, rng).estimates
        ranks.append([(draws[name] < value).mean() for name, value in truth.items()])
    for column in np.transpose(ranks):
        assert stats.kstest(column, "uniform").pvalue > 0.005
        # Draws that were too narrow, or too wide, would show in the distance from the middle.
        assert stats.kstest(2 * np.abs(column - 0.5), "uniform").pvalue > 0.005


@pytest.mark.parametrize(
    ("name", "said"),
    [("good", []), ("no ceiling", ["lower 95% limit of h"]), ("all ceiling", ["95% limit of a"])],
)
def test_a_limit_that_the_data_leave_open_is_called_the_priors(name, said):
    problems = fx.posterior(fitted(name), PRIORS, seed=0).problems
    assert len(problems) == len(said)
    assert all(words in problem for words, problem in zip(said, problems, strict=True))


def test_a_prior_in_the_wrong_unit_and_a_stuck_sampler_are_reported(monkeypatch):
    assert "conflict" in tags(
        fx.posterior(fitted("good"), PRIORS | {"h": stats.uniform(1, 9)}, seed=0)
    )
    monkeypatch.setattr(bayesian, "_MOST_MOVES", 1)
    monkeypatch.setattr(bayesian, "_independent", lambda scores, rng: (scores, 0 * scores[:, 0]))
    assert "sampler" in tags(fx.posterior(fitted("good"), PRIORS, seed=0))


def test_limits_bands_and_the_plot_come_from_the_draws():
    fit = fitted("all ceiling", "H3R", fixed={"q": 0})
    belief = pickle.loads(pickle.dumps(fx.posterior(fit, PRIORS, 401, seed=3)))
    assert belief.estimates.equals(fx.posterior(fit, PRIORS, 401, seed=3).estimates)
    a, h, _ = belief.estimates.to_numpy().T
    limits = belief.intervals(0.9, derived={"top": lambda h: 1 / h})
    assert list(limits.loc["top"]) == pytest.approx(np.quantile(1 / h, [0.05, 0.95]), rel=0.01)
    # Limits are order statistics: the 10th from each end of 401.
    expected = np.sort(10 * share_eaten(10, a, h))[[200, 9, -10]]
    assert list(belief.band([10]).iloc[0, 1:]) == pytest.approx(expected)
    prey, eaten = fx.plot(belief, Figure().subplots()).lines[-1].get_xydata()[1]
    assert eaten == pytest.approx(np.median(prey * share_eaten(prey, a, h)))
    assert "401 draws" in repr(belief)


@pytest.mark.parametrize(
    ("options", "priors", "message"),
    [
        ({}, {"a": PRIORS["a"]}, "no prior for 'h'"),
        ({}, PRIORS | {"H": PRIORS["h"]}, "Did you mean 'h'"),
        ({}, PRIORS | {"h": 0.1}, "is 0.1. Give a continuous"),
        ({}, PRIORS | {"h": stats.lognorm}, "with its arguments"),
        ({}, PRIORS | {"h": stats.poisson(2)}, "Give a continuous"),
        ({}, PRIORS | {"h": stats.uniform(-2, 1)}, "no weight between 0 and inf"),
        ({"terms": {"a": "sex"}}, PRIORS, r"no estimate in this fit called 'a'.*sex\[T.m\]"),
        ({"animal": "ID", "random": "a"}, PRIORS, "random effects"),
        ({"model": "H3R", "penalty": True}, PRIORS, "a penalty"),
    ],
)
def test_each_mistake_has_its_own_message(options, priors, message):
    with pytest.raises(ValueError, match=message):
        fx.posterior(fitted("good", **options), priors)


def test_means_are_refused():
    means = fx.Trials([5, 10, 20], [2, 3, 4], eaten_se=0.3, replicates=5, replacement=True)
    with pytest.raises(ValueError, match="does not support means"):
        fx.posterior(fx.fit(means, "H2", resamples=5), PRIORS)


def test_a_prior_that_drags_the_draws_or_is_mostly_cut_off_is_reported():
    prey = np.repeat([4, 8, 16, 32, 64, 128], 6)
    eaten = np.random.default_rng(0).poisson(prey / (1 + 0.05 * prey))
    fit = fx.fit(fx.Trials(prey, eaten, replacement=True), "H2")
    per_day = {"a": stats.lognorm(0.3, scale=24), "h": stats.lognorm(2, scale=0.1)}
    assert "conflict" in tags(fx.posterior(fit, per_day, seed=0))
    for prior, said in (stats.norm(-3, 2), ["cut off"]), (stats.norm(0, 2), []):
        assert list(tags(fx.posterior(fit, {"a": stats.lognorm(2), "h": prior}, seed=0))) == said
