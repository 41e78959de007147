"""Typed formulas: their values, their mistakes, and text that is no formula at all."""

import pickle
import random

import numpy as np
import pytest
from matplotlib.mathtext import MathTextParser

import frexplore as fx
from frexplore.responses.parsing import FormulaError, read
from frexplore.responses.syntax import evaluate

parse = fx.Response.parse
DISC = "a*N/(1 + a*h*N)"


@pytest.mark.parametrize(
    ("name", "text", "params"),
    [
        ("H2", DISC, {}),
        ("H3R", "a*N^(1+q)/(1 + a*h*N**(1+q))", {"q": 0.5}),
        ("BD", "a*N/(1 + a*h*N + c*(P-1))", {"c": 0.5}),
    ],
)
def test_a_catalogue_formula_gives_the_catalogue_fit(name, text, params):
    design = fx.Design(prey=[4, 10, 30, 90], predators=[1, 3], replicates=4, replacement=False)
    trials = fx.simulate(fx.response(name).curve(a=0.4, h=0.06, **params), design, seed=1)
    typed, known = fx.fit(trials, parse(text)), fx.fit(trials, name)
    assert typed.loglik == pytest.approx(known.loglik, abs=1e-4)
    assert typed.params == pytest.approx(known.params, rel=5e-3)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("(1 - e^(-a*h*N))/h", "(1 - exp(-a*h*N))/h"),
        ("a*N*e**-b", "a*N*exp(-b)"),
        ("a*e^N^b", "a*exp(N^b)"),
        ("a*N*(e^b)^2", "a*N*exp(b)^2"),
    ],
)
def test_a_power_of_e_is_the_exponential(text, same):
    typed, known = parse(text), parse(same)
    values = dict.fromkeys(known.parameters, 0.3)
    assert (list(typed.parameters), typed.latex) == (list(values), known.latex)
    assert typed.curve(**values)(4) == known.curve(**values)(4)


def test_any_other_e_is_a_parameter_or_part_of_a_number():
    assert parse("e*N^e + 1e1").curve(e=2)(3) == 28
    assert parse("size^2*N").curve(size=2)(3) == 12


def test_it_simulates_and_has_a_complexity_and_dynamics():
    found = []
    for model in parse(DISC), fx.response("H2"):
        curve, design = model.curve(a=1.2, h=0.025), fx.golden_design(7, 3)
        system = fx.RosenzweigMacArthur(curve, r=0.5, K=100, e=0.25, m=0.08)
        eaten = fx.simulate(curve, design, seed=0).eaten.sum()
        found.append((system.regime(), eaten, fx.geometric_complexity(model, design).value))
    assert found[0][:2] == found[1][:2]
    assert found[0][2] == pytest.approx(found[1][2], abs=0.05)


def test_responses_and_errors_pickle():
    assert len({parse(DISC), parse(f" {DISC}\n"), pickle.loads(pickle.dumps(parse(DISC)))}) == 1
    assert parse(DISC) != parse(DISC, "mine")
    error = pickle.loads(pickle.dumps(FormulaError("Wrong.", "2*aN", 2, 4)))
    assert str(error) == "Wrong.\n  2*aN\n    ^^"


def test_names_stay_text_when_typeset():
    latex = parse("input*N/(x__y + (-alpha*2)^2) - -sqrt(exp(1e-3))").latex
    assert latex.startswith(r"\frac{\mathrm{input}\,N}{\mathrm{x\_\_y} + \left(-{\alpha} \cdot 2")
    MathTextParser("path").parse(f"${latex}$")


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("aN/(1+h*N)", "aN", "a*N"),
        ("a*N/(1+ah*N)", "ah", "a*h"),
        ("a*2N", "2N", "2*N"),
        ("a(N+1)", "a(", "a*("),
        ("a N", "a N", "a*N"),
        ("a*sin(N)", "sin(", "only functions"),
        ("a*N/(1+N", "(", "never closed"),
        ("a*N)", ")", "never opened"),
        ("a*N+", "", "too soon"),
        ("a*b", "a*b", "no N"),
        ("a*n", "n", "capital N"),
        ("2*N", "2*N", "no parameter"),
        ("f(N) = a*N", "f(N) =", "follows"),
        ("a*(1-e^N)", "(1-e^N)", "negative"),
        ("e*N*e^(-a*N)", "e", "another name"),
        ("a*(N-5)", "(N-5)", "negative"),
        ("a*N/(P-1)", "a*N/(P-1)", "undefined"),
        ("a*N*9^9^9^9", "9^9^9", "undefined"),
        ("0*a*N", "0*a*N", "always 0"),
        ("1e999*a*N", "1e999", "too large"),
        ("a*N*٣", "٣", "cannot hold"),
        ("a*N.real", ".", "cannot hold"),
        ("min(a*N)", "min(a*N)", "min(x, y)"),
        ("a*b*c*d*f*g*k*N", "k", "at most 6"),
        ("(" * 30 + "a*N" + ")" * 30, "(", "20 deep"),
        ("9" * 201, "9", "200 characters"),
        *((f"{name}*N", name, "reserved") for name in ("sigma", "time", "prey", "lambda")),
    ],
)
def test_a_mistake_is_pointed_at(text, place, words):
    with pytest.raises(FormulaError) as caught:
        parse(text)
    assert text[caught.value.start : caught.value.end] == place
    assert words in caught.value.plain


def _expression(rng, depth):
    if not depth:
        return rng.choice(["N", "P", "a", "b"])
    one, other = (_expression(rng, rng.randrange(depth)) for _ in range(2))
    forms = [f"{one}{sign}{other}" for sign in ("+", " - ", "*", "/", "^", "**")]
    forms += [f"({one})", f"-{one}", f"2.5e-1*{one}", f"exp({one})", f"min({one}, {other})"]
    return rng.choice(forms)


def test_values_agree_with_python():
    rng = random.Random(0)
    for _ in range(1000):
        text = _expression(rng, 5)
        values = {name: np.float64(rng.uniform(0.2, 3)) for name in "NPab"}
        with np.errstate(all="ignore"):
            expected = eval(text.replace("^", "**"), {"exp": np.exp, "min": np.minimum}, values)
            assert evaluate(read(text), values) == pytest.approx(expected, nan_ok=True), text


def test_any_text_gives_a_response_or_a_formula_error():
    rng, accepted = random.Random(1), 0
    pieces = [*"NPah019.e_+-*/^(),= \n\0\\$<'²٣α−\ud800", "exp(", "max(", "1e308", "if", "9^9^9"]
    for _ in range(1000):
        letters = list(f"a*N*{_expression(rng, 3)}")
        for _ in range(rng.randrange(4)):
            place = rng.randrange(len(letters) + 1)
            letters[place : place + rng.randrange(2)] = [rng.choice(pieces)]
        text, error = "".join(letters), None
        try:
            model = parse(text)
        except FormulaError as caught:
            error = caught
        if error:
            assert 0 <= error.start <= error.end <= len(text)
            assert str(error).encode().count(b"\n") == 2
        else:
            accepted += 1
            assert not model.curve(**dict.fromkeys(model.parameters, 1))(3) < 0
    assert 100 < accepted < 900
