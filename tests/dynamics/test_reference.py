"""The multi-prey Rosenzweig-MacArthur model against tightly converged reference values."""

import json

import numpy as np
import pytest

import frexplore as fx
from tests.reference import ABSENT, SHARED

PATH = SHARED / "reference" / "dynamics.json"
REFERENCE = json.loads(PATH.read_text()) if PATH.exists() else None


def each(section):
    return pytest.mark.parametrize(
        "case",
        REFERENCE[section]
        if REFERENCE
        else [pytest.param(None, marks=pytest.mark.skip(reason=ABSENT))],
    )


def system(**changes):
    p = REFERENCE["base_params"] | changes
    curve = fx.response("multi_prey").curve(a=p["a"], h=p["h"], n=float(p["n"]))
    return fx.RosenzweigMacArthur(curve, r=p["r"], K=p["K"], e=p["e"], m=p["m"])


@each("cases")
def test_cases(case):
    ours = system(**case["params"])
    assert ours.regime() == ("bistable" if case.get("bistable") else case["regime"])
    if case["regime"] == "extinction":
        assert (ours.equilibrium(), ours.eigenvalues(), ours.cycles()) == (None, None, [])
        return
    assert ours.equilibrium() == pytest.approx((case["N_star"], case["P_star"]), 1e-7)
    assert np.sort_complex(ours.eigenvalues()) == pytest.approx(
        np.sort_complex([complex(*z) for z in case["eigenvalues"]]), 1e-7
    )
    for cycle, theirs in zip(ours.cycles(), case["cycles"], strict=True):
        assert cycle.stable == theirs["stable"]
        expected = [theirs[name] for name in ("period", "N_min", "N_max", "P_min", "P_max")]
        assert [cycle.period, *cycle.prey, *cycle.predators] == pytest.approx(expected, 1e-4)


@each("boundaries")
def test_boundaries(case):
    ours = system(n=case["n"]).boundaries()
    assert [ours.extinction, ours.oscillation] == pytest.approx(
        [case["K_extinction"], case["K_node_focus"]], 1e-7
    )
    assert (ours.hopf or 0) == pytest.approx(
        case["K_hopf"] or 0, 1e-7 if (case["K_hopf"] or 0) < 1e6 else 5e-4
    )
    assert (ours.fold or 0) == pytest.approx(case["K_fold"] or 0, 5e-3)


@each("trajectories")
def test_trajectories(case):
    path = system(**case["params"]).trajectory(case["start"], case["t"])
    assert [*path.prey, *path.predators] == pytest.approx([*case["N"], *case["P"]], 1e-4)


@each("fig5")
def test_figure_5(case):
    expected = case["last_time_N_off_by_1_percent"] if case["fate"] == "equilibrium" else np.inf
    assert system().time_to_return(case["drop_in_P"]) == pytest.approx(expected, abs=0.2)


@each("stochastic")
def test_noise(case):
    if case["noise"] != "opposite":
        case = REFERENCE["stochastic"][0]
    run = system(K=case["K"], n=case["n"]).with_noise(
        case["sigma"], 250_000, 0, enter_above=50, leave_below=30, window=50
    )
    # A quarter of the reference's length doubles the standard error.
    assert run.share_cycling == pytest.approx(
        case["fraction_cycle"], abs=4 * 5**0.5 * case["fraction_cycle_se"]
    )
    cycling = run.epochs[run.epochs.cycling]
    assert (cycling.end - cycling.start).mean() == pytest.approx(
        case["cycle_epoch_mean"], abs=4 * 5**0.5 * case["cycle_epoch_se"]
    )
