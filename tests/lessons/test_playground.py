from base64 import b64encode

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.stats import poisson

import frexplore as fx
from frexplore.lessons.playground import experiment, models
from frexplore.lessons.playground.controls import VIEWS
from frexplore.lessons.playground.page import explorer
from frexplore.lessons.playground.typesetting import equation
from frexplore.widgets import ExplorerWidget, Numbers, Refusal
from tests.lessons.catalogue import settings_of, view
from tests.lessons.checks import check_sensible

TWINS = "Twins with different fates"
TABLE = "offered,eaten\n5,3\n5,4\n10,6\n10,5\n20,9\n20,8\n40,11\n40,12\n"


def test_the_twins_pass_for_each_other_and_yet_one_cycles_while_the_other_settles():
    settings, shown = settings_of("playground", TWINS), view("playground", TWINS)
    first = models.player("A", settings["model"], "", settings["values"]).curve
    second = models.player("B", settings["second"], "", settings["second_values"]).curve
    assert shown.measures["told_apart"] < 55
    # By Pinsker's inequality, no test on ten times the trials is right three times in four.
    one, other = (50 * curve([2, 4, 8, 15, 30, 60]) for curve in (first, second))
    divergence = (one * np.log(one / other) - one + other).sum()
    assert (1 + np.sqrt(divergence / 2)) / 2 < 0.75

    r, K, e, m = (settings[name] for name in "rKem")

    def swing(curve):
        def change(_, logs):
            prey, predators = np.exp(logs)
            rate = curve(prey)
            return r * (1 - prey / K) - rate * predators / prey, e * rate - m

        run = solve_ivp(change, (0, 900), [0, 0], t_eval=np.arange(700, 900), rtol=1e-6, max_step=1)
        return np.exp(np.ptp(run.y[0]))

    assert swing(first) > 100
    assert swing(second) < 1.01
    assert "With A, the equilibrium is unstable" in shown.findings[-1]
    assert "With B, the populations settle" in shown.findings[-1]
    # The key says that B's risk rises at the equilibrium.
    rest, _ = fx.RosenzweigMacArthur(second, r, K, e, m).equilibrium()
    assert second(1.01 * rest) > 1.01 * second(rest)
    # The task names all that the preset changes in a closed fold.
    assert {c.name for c in explorer.controls if c.folded} & set(explorer.presets[TWINS]) == {"m"}


def test_the_chance_of_telling_two_curves_apart_is_that_of_an_exact_sum():
    first, second = (models.player("A", "H1", "", f"a:{a}") for a in (0.2, 0.3))
    design, counts = fx.Design([10], replicates=3, replacement=True), np.arange(60)
    exact = np.maximum(poisson.pmf(counts, 6), poisson.pmf(counts, 9)).sum() / 2
    assert experiment.chance_of_telling(first, second, design) == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize("name", models.MODELS)
def test_every_model_is_typeset_with_a_slider_for_each_parameter(name):
    player = models.player("A", name, "", "")
    typeset = equation(player, "values")
    assert "\\" not in typeset
    assert typeset.count("{") == typeset.count("}")
    for slider in models.sliders(player.curve):
        assert slider.low <= slider.default <= slider.high
        assert f"<values-{slider.name}:" in typeset
    assert np.isfinite(models.sketch(player.model)).all()


def test_one_press_matches_a_model_to_itself_written_another_way():
    widget = ExplorerWidget(explorer)
    widget.set(second="typed", second_formula="top*N/(half + N)")
    widget.receive({"type": "act", "button": "Match B to A"})
    assert Numbers.unpack(widget.settings["second_values"]) == pytest.approx(
        {"top": 10, "half": 10}, rel=1e-3
    )
    assert not widget.job
    assert "equally flexible" in widget.shown["findings"][1]


def test_the_curves_come_first_and_need_no_fit(monkeypatch):
    monkeypatch.delattr(fx, "geometric_complexity")
    monkeypatch.setattr(fx, "fit", None)
    quick = explorer.function(**explorer.read({})[0])
    assert len(quick.panels) == 1
    assert quick.later


@pytest.mark.parametrize("show", VIEWS)
def test_every_verdict_is_given_whichever_plots_are_shown(show):
    shown = view("playground", {"show": show})
    check_sensible(shown)
    assert len(shown.panels) == (5 if show == "all" else 2)
    assert shown.findings == view("playground").findings


def test_a_model_that_contains_type_ii_is_drawn_as_more_flexible():
    assert "A is the more flexible" in view("playground", "Invent a refuge").findings[1]


def test_fixed_curves_and_free_fits_get_separate_verdicts():
    shown = explorer.view(model="typed", formula="a*N/(K+N)", second="H2")
    held, free = shown.findings[0].split("(guessing gets 50%).")
    assert "sliders held where they are, the curves are told apart over 99%" in held
    assert "fitted freely" in free
    assert "50% of the support" in free


def test_the_formula_on_show_can_be_typed():
    shown = view(
        "playground",
        {"model": "typed", "formula": "(1 - e^(-a*h*N))/h", "values": "a:0.84,h:0.125"},
    )
    assert list(shown.table.rate_A) == pytest.approx(list(shown.table.rate_B))


def test_a_file_is_fitted_and_stays_out_of_links():
    widget = ExplorerWidget(explorer)
    widget.set(data="file", second="none")
    assert "Choose a file" in widget.shown["warnings"][0]
    widget.work = {"file": ["mine.csv", b64encode(TABLE.encode()).decode()]}
    widget.receive({"type": "act", "button": "Fit A to the data"})
    expected = fx.fit(fx.read_trials(TABLE, replacement=False), "H2").params
    assert Numbers.unpack(widget.settings["values"]) == pytest.approx(expected, rel=1e-3)
    assert "file" not in widget.settings
    widget.work = {"file": ["notes.txt", b64encode(b"Feed the fish").decode()]}
    assert "notes.txt could not be read" in widget.shown["error"]


@pytest.mark.parametrize(
    ("settings", "why"),
    [
        ({"model": "BD"}, "depends on the number of predators"),
        ({"model": "MH", "K": 500}, "rises and falls again"),
        ({"model": "H3R", "levels": 2}, "cannot identify the model"),
        ({"model": "typed", "formula": "a*N - b*N^2"}, "cannot be simulated"),
    ],
)
def test_a_view_that_does_not_apply_says_why(settings, why):
    shown = explorer.view(second="none", **settings)
    check_sensible(shown)
    assert why in " ".join(shown.findings)
    assert "<Curve" not in " ".join(shown.findings)


def test_mistakes_are_pointed_at():
    with pytest.raises(Refusal, match="⟦aN⟧"):
        explorer.view(model="typed", formula="aN/(1 + a*h*N)")
    with pytest.raises(Refusal, match="Model A: h = -1"):
        explorer.view(values="h:-1")
    assert "names and numbers" in explorer.read({"values": "a:nan"})[1][0]
