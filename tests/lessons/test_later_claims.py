"""Statements in the prose and coding tasks of lessons 3 to 6 that no explorer's sentence makes."""

import nbformat
import numpy as np
import pytest

import frexplore as fx
from frexplore.widgets.canvas import figure_of
from tests.lessons.catalogue import NOTEBOOKS, ROUNDS, view


def coding_task(number, *edit):
    """Run a notebook's coding task, as it stands or with one edit, and return its variables."""
    cells = nbformat.read(NOTEBOOKS[number], 4).cells
    (code,) = (c.source for c in cells if c.cell_type == "code" and c.metadata.get("tags"))
    assert not edit or edit[0] in code
    variables = {}
    exec(code.replace(*edit) if edit else code, variables)
    return variables


def test_n_needs_levels_near_the_bend():
    assert "n" in coding_task(3)["fit"].unidentified
    better = coding_task(3, "[1, 2, 4, 8], time=20", "[5, 15, 20, 25, 80], time=200")["fit"]
    assert fx.confint(better).upper["n"] < np.inf


def test_most_support_for_a_straight_start_is_a_tie():
    everything = fx.surveys.forage_summary()["groups"]["All"]
    assert everything["datasets"] == 2591
    assert everything["alone"]["H1"] < 2591 / 20


def test_the_dynamics_coding_task(capsys):
    coding_task(4)
    assert "bistable" in capsys.readouterr().out


def test_type_ii_in_disguise(capsys):
    coding_task(5)
    assert capsys.readouterr().out.split() == ["3.05", "3.05"]


def test_most_labs_are_not_too_high():
    for preset in "15 trials", "75 trials", "Not replaced":
        a = view("a_thousand", preset).table.a
        assert a.mean() > 0.4 > a.median()


def test_low_levels_tell_type_iii_from_type_ii():
    task = coding_task(6)
    wide, high = (
        fx.replicates_to_tell(task["curve"], "H2", design)
        for design in (task["design"], fx.Design([20, 40, 80], replacement=True))
    )
    assert high > 5 * wide


@pytest.mark.parametrize(
    ("name", "parameter", "band"),
    [("can_you_tell", "phi", 0.4945), ("would_you_notice", "n", 1.9207)],
)
def test_a_profile_is_drawn_against_its_own_parameter_under_the_right_band(name, parameter, band):
    shown = view(name, None)
    (ax,) = figure_of(shown.panels[1:2]).axes
    assert list(ax.lines[0].get_xdata()) == list(shown.table[parameter])
    assert ax.collections[0].get_paths()[0].vertices[:, 1].min() == pytest.approx(-band, abs=1e-4)


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_without_replacement_the_means_of_a_and_m_lean_up_and_that_of_h_does_not(seed):
    explorer = ROUNDS["a_thousand"].explorer
    means = explorer.view(replacement=False, seed=seed).table[["a", "h", "m"]].mean()
    assert means.a > 1.05 * 0.4
    assert means.m > 1.05 * 0.7
    assert means.h == pytest.approx(0.25, rel=0.03)
