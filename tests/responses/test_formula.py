import math
import pickle

import numpy as np
import pytest

import frexplore as fx
from frexplore.responses.table import markdown
from tests.reference import ROOT


@pytest.mark.parametrize(
    ("name", "params", "rate"),
    [
        ("H1", {"a": 0.5}, 2),
        ("H2", {"a": 0.5, "h": 0.5}, 1),
        ("H3", {"a": 0.5, "h": 0.125}, 4),
        ("H3R", {"a": 0.5, "h": 0.25, "q": 0.5}, 2),
    ],
)
def test_rates_by_hand(name, params, rate):
    assert fx.response(name).curve(**params)([0, 4]) == pytest.approx([0, rate])


def test_a_huge_density_gives_the_ceiling():
    assert fx.response("H3R").curve(a=1, h=0.25, q=5)(1e300) == 4


@pytest.mark.parametrize("spelling", ["h2", "type II", "Type 2", " holling-II "])
def test_names_are_forgiving(spelling):
    assert fx.response(spelling).name == "H2"


def test_an_unknown_name_suggests_the_nearest():
    with pytest.raises(ValueError, match="Did you mean 'H3R'"):
        fx.response("H3RR")


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"a": 1}, "needs a value for h"),
        ({"a": 1, "h": -0.1}, "h = -0.1 is impossible.*at least 0"),
        ({"a": 0, "h": 1}, "above 0"),
        ({"a": math.nan, "h": 1}, "finite"),
        ({"a": 1, "h": 1, "b": 1}, "no parameter of H2 called 'b'"),
    ],
)
def test_bad_parameters(params, message):
    with pytest.raises(ValueError, match=message):
        fx.response("H2").curve(**params)


def test_own_formula_sees_predators_and_rivals():
    own = fx.Response("own", lambda N, P, rivals, k: k * N * P + rivals)
    assert list(own.parameters) == ["k"]
    assert own.curve(k=1)(10, predators=3) == 32
    assert own.curve(k=1, predators_as="density")(10, predators=3) == 33


def test_a_formula_must_be_a_function_of_arrays():
    with pytest.raises(ValueError, match=r"np\.exp"):
        fx.Response("own", lambda prey, k: math.exp(k * prey))
    with pytest.raises(TypeError, match="must be a function"):
        fx.Response("own", "a * N")


def test_a_fit_survives_pickling():
    fit = fx.fit(fx.datasets.load("reedfrog"), "H2")
    assert np.array_equal(fx.confint(pickle.loads(pickle.dumps(fit))), fx.confint(fit))


def test_the_manuals_table_of_models_is_current():
    assert (ROOT / "docs" / "models.md").read_text("utf-8") == markdown()
