"""A typed formula in an analysis, on the command line and on the page."""

import numpy as np
import pytest

import frexplore as fx
from frexplore.analysis import exports
from frexplore.analysis.choices import choose, typed_models
from frexplore.cli import main
from frexplore.lessons.your_data.bench import work
from frexplore.widgets.workbench import Upload

DOME = "b*N*exp(-q*N)"
CSV = "prey,eaten\n5,2\n5,3\n10,4\n10,6\n20,7\n20,9\n40,10\n40,12\n80,13\n80,11\n"


@pytest.fixture(scope="module")
def domed():
    prey = np.tile([5, 10, 20, 40, 80, 120], 6)
    eaten = np.random.default_rng(0).poisson(3 * prey * np.exp(-0.03 * prey))
    labels = {"site": np.repeat(["x", "y"], 18), "warmth": np.repeat([1, 2, 3], 12)}
    return fx.Trials(prey, eaten, replacement=True, labels=labels)


def test_the_verdict_and_groups_follow_a_formula_that_wins(domed):
    analysis = fx.analyse(domed, ["H2", "H3", "H3R"], formulas=DOME, by="site", wide=False)
    assert analysis.best.response.name == DOME
    assert analysis.form.kind == "dome"
    assert "S-shaped" not in analysis.verdict
    assert 0.025 < analysis.estimates.lower["q"] < analysis.estimates.upper["q"] < 0.035
    assert set(analysis.groups.tests.shared) == {"all", "b"}
    assert f"the feeding rate {DOME}" in exports.methods(analysis, "1")


def test_a_trend_uses_a_model_that_has_a_or_h(domed):
    analysis = fx.analyse(domed, "H2", formulas=DOME, covariate="warmth", wide=False)
    assert analysis.trend.fit.response.name == "H2"


def test_a_formula_that_cannot_serve_is_left_out_with_a_warning(domed):
    analysis = fx.analyse(domed, "H1", formulas="q*N", by="site", wide=False)
    assert "q*N was not fitted" in analysis.warnings[0]
    frogs = fx.datasets.load("reedfrog")
    choices = choose(frogs, None, None, "logistic")
    assert not typed_models(["a*N/(K + N)"], choices, is_split=False)
    assert "both use K" in choices.warnings[-1]


def test_the_command_ranks_formulas_and_points_at_mistakes(tmp_path, capsys):
    (file := tmp_path / "trials.csv").write_text(CSV)
    command = ["fit", str(file), "--replacement", "--models", "H1", "--formula", "top*N/(K+N)"]
    assert main([*command, "--formula", "a*sqrt(N)"]) == 0
    assert "ranks first of 3 models" in capsys.readouterr().out
    assert main([*command, "--formula", "2*aN"]) == 1
    assert "  2*aN\n    ^^" in capsys.readouterr().err


def test_the_page_marks_a_mistake_and_scripts_a_formula(monkeypatch):
    upload, answers = Upload("", CSV.encode(), "pasted"), {"replacement": "yes"}
    (form,) = work(upload, answers | {"formula": "2*aN"})
    assert "2*▸aN◂" in repr(form)
    written = []
    script = exports.script
    monkeypatch.setattr(exports, "script", lambda *given: written.append(script(*given)) or "")
    list(work(upload, answers | {"formula": "a*sqrt(N)"}))
    assert "formulas=['a*sqrt(N)']" in written[0]
