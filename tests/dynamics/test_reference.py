"""The multi-prey Rosenzweig-MacArthur model against the figures of validation/dynamics.py."""

import numpy as np
import pytest

import frexplore as fx
from tests.reference import figures

FIGURES = figures("dynamics")


def each(section):
    return pytest.mark.parametrize("case", FIGURES[section])


def system(**changes):
    p = FIGURES["defaults"] | changes
    curve = fx.response("multi_prey").curve(a=p["a"], h=p["h"], n=float(p["n"]))
    return fx.RosenzweigMacArthur(curve, r=p["r"], K=p["K"], e=p["e"], m=p["m"])


@each("regimes")
def test_regimes(case):
    ours = system(n=case["n"], K=case["K"])
    assert ours.regime() == case["regime"]
    if case["regime"] == "extinction":
        assert (ours.equilibrium(), ours.eigenvalues(), ours.cycles()) == (None, None, [])
        return
    assert ours.equilibrium() == pytest.approx(case["equilibrium"], 1e-7)
    real, imaginary = (np.array(case["eigenvalues"][part]) for part in ("real", "imaginary"))
    assert np.sort_complex(ours.eigenvalues()) == pytest.approx(real + 1j * imaginary, 1e-7)
    for cycle, theirs in zip(ours.cycles(), case["cycles"], strict=True):
        assert cycle.stable == theirs["stable"]
        expected = [theirs["period"], *theirs["prey"], *theirs["predators"]]
        assert [cycle.period, *cycle.prey, *cycle.predators] == pytest.approx(expected, 1e-4)


@each("boundaries")
@pytest.mark.slow
def test_boundaries(case):
    ours = system(n=case["n"]).boundaries()
    assert [ours.extinction, ours.oscillation] == pytest.approx(
        [case["extinction"], case["oscillation"]], 1e-7
    )
    hopf = case["hopf"] or 0
    assert (ours.hopf or 0) == pytest.approx(hopf, 1e-7 if hopf < 1e6 else 5e-4)
    assert (ours.fold or 0) == pytest.approx(case["fold"] or 0, 5e-3)


@each("culls")
def test_trajectories(case):
    path = system().trajectory(case["start"], case["times"])
    assert [*path.prey, *path.predators] == pytest.approx(case["prey"] + case["predators"], 1e-4)


@each("culls")
def test_figure_5(case):
    expected = float(case["return_time"])
    assert system().time_to_return(case["cull"]) == pytest.approx(expected, abs=0.2)


@each("noise")
def test_noise(case):
    options, duration = dict(case["options"]), 250_000
    run = system(K=case["K"]).with_noise(options.pop("sigma"), duration, 0, **options)
    # Four standard errors of the difference, to which our shorter run adds the most.
    errors = 4 * (1 + case["duration"] / duration) ** 0.5
    assert run.share_cycling == pytest.approx(case["share"], abs=errors * case["share_se"])
    cycling = run.epochs[run.epochs.cycling]
    assert (cycling.end - cycling.start).mean() == pytest.approx(
        case["length"], abs=errors * case["length_se"]
    )
