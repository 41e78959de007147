"""Fits of published data against R's bbmle and frair, and Rosenbaum & Rall's Tables 1-3."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import binom

import frexplore as fx
from tests import reference
from tests.oracles import eaten_by_ode, holling

pytestmark = pytest.mark.usefixtures("published")

FILE = "depletion_fits.csv"
# R's search stopped early on these limits. The last test here checks ours independently.
R_STOPPED_EARLY = {("s106", "q"), ("s113", "a"), ("s121", "q")}


@pytest.mark.parametrize("rows", reference.cases(FILE, "engine == 'bbmle'", "fit_id"))
def test_bbmle(rows):
    fit = reference.depletion_fit(rows.iloc[0])
    assert fit.loglik == pytest.approx(rows.loglik.iloc[0], abs=1e-3)
    if rows.note.fillna("").str.contains("edge").any():
        assert fit.params["h"] == 0
        assert any("edge" in problem for problem in fit.problems)
        return
    limits = fx.confint(fit)
    for row in rows.itertuples():
        name = reference.SYMBOLS.get(row.quantity, row.quantity)
        assert fit.params[name] == pytest.approx(row.estimate, rel=2e-3, abs=0)
        assert fit.se[name] == pytest.approx(row.se, rel=5e-3, abs=0)
        if not np.isnan(row.lower):
            assert limits.lower[name] == pytest.approx(row.lower, rel=0.01, abs=0)
        if not np.isnan(row.upper) and (row.fit_id, name) not in R_STOPPED_EARLY:
            assert limits.upper[name] == pytest.approx(row.upper, rel=0.01, abs=0)


@pytest.mark.parametrize("rows", reference.cases(FILE, "engine == 'paper'", "fit_id"))
def test_printed_tables(rows):
    fit = reference.depletion_fit(rows.iloc[0])
    if rows.note.str.contains("flat ridge").any():
        assert any("no controls" in problem and "flat ridge" in problem for problem in fit.problems)
        return
    for row in rows.itertuples():
        symbol = row.quantity.removeprefix("log_")
        ours = fit.params[reference.SYMBOLS.get(symbol, symbol)]
        ours = np.log(ours) if symbol != row.quantity else ours
        assert ours == pytest.approx(row.estimate, abs=max(0.02 * row.se, 0.0005))


@pytest.mark.parametrize("rows", reference.cases(FILE, "method == 'frair_boot'", "fit_id"))
def test_frair_bootstrap(rows):
    refits = fx.bootstrap(fx.fit(reference.depletion_trials(rows.iloc[0]), "H2"), 9999, seed=0)
    for row in rows.itertuples():
        limits = refits.intervals(method="bca" if row.interval == "bca95" else "percentile")
        # Theirs is one run of 999, in which a 2.5% point has an error of about 0.1 to 0.2 SD.
        assert list(limits.loc[row.quantity]) == pytest.approx(
            [row.lower, row.upper], abs=row.se / 2
        )


@pytest.mark.parametrize(
    "rows", reference.cases(FILE, "fit_id in ['s106', 's113', 's121']", "fit_id")
)
def test_limits_beyond_the_end_of_r_s_search(rows):
    fit = reference.depletion_fit(rows.iloc[0])
    trials, limits = fit.trials, fx.confint(fit)
    is_open = rows.fit_id.iloc[0] == "s113"
    held = {"a": 1e9} if is_open else {"q": limits.upper["q"]}
    start = fx.fit(trials, "H3R", background=fit.background, fixed=held).params
    free = [name for name in start if name not in held]

    def drop(logs):
        p = held | dict(zip(free, np.exp(logs), strict=True))
        rate = holling(p["a"], p["h"], p["q"])
        lost = eaten_by_ode(
            rate, trials.prey, trials.predators, trials.time[0], p.get("mortality", 0)
        )
        return fit.loglik - binom.logpmf(trials.eaten, trials.prey, lost / trials.prey).sum()

    least = minimize(
        drop, np.log([start[n] for n in free]), options={"gtol": 0.01, "eps": 1e-6}
    ).fun
    if is_open:
        assert least < 1
        assert limits.upper["a"] == np.inf
    else:
        assert least == pytest.approx(1.9207, abs=0.002)
