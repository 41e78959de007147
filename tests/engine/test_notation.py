"""Formulas must give the columns that R's model.matrix would."""

import pickle

import numpy as np
import pytest

import frexplore as fx
from frexplore.engine.formulas import Formula

T, SP = np.repeat([10, 15, 20, 25, 30], 6), np.tile(list("abc"), 10)
ODD_NAMES = dict.fromkeys(["µg", "µg/L", "m²", "Body.mass", "class"], T / 7)
LABELS = {"T": T, "sp": SP, "small": T.astype(np.int8), **ODD_NAMES}
TRIALS = fx.Trials(np.tile([8, 32], 15), np.tile([4, 9], 15), replacement=False, labels=LABELS)


def formula(text):
    return Formula.of(text, TRIALS, np.ones(len(T), bool))


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("I(T^2)", T**2),
        ("I(1 + 2 * T^2)", 1 + 2 * T**2),
        ("I(-T^2)", -(T**2)),
        ("log(T^2 + 1)", np.log(T**2 + 1)),
        ("I(T^-1)", 1 / T),
        ("I(T**15)", T**15.0),
        ("I(small * small)", T**2),
        ("log(T, 10)", np.log10(T)),
        ("log(T, base=2)", np.log2(T)),
        ("abs(T - 20)", abs(T - 20)),
        ("scale(T, scale=FALSE)", T - 20),
        ("factor(sp, levels=c('b', 'c', 'a'))", SP == "a"),
        ("log(µg)", np.log(T / 7)),
        *((f"log(`{name}`)", np.log(T / 7)) for name in ODD_NAMES),
        ("log(Body.mass)", np.log(T / 7)),
        ("I(class)", T / 7),
    ],
)
def test_a_term_means_what_it_does_in_r(text, column):
    found = pickle.loads(pickle.dumps(formula(text)))
    assert found.matrix[:, -1] == pytest.approx(column.astype(float))
    assert found.at(found.table.iloc[7].to_dict()) == pytest.approx(found.matrix[7])
    assert "_column" not in found.names[-1]


def test_whole_numbers_keep_their_spelling_as_levels():
    assert formula("C(T)").names[1] == "C(T)[T.15]"
    assert formula("µg").names == ["Intercept", "µg"]


@pytest.mark.parametrize("text", ["cr(T, df=3)", "0 + cr(T, df=4)", "bs(T, df=3)"])
def test_a_spline_spans_a_constant_and_a_line_once(text):
    found = formula(text)
    assert np.linalg.matrix_rank(np.column_stack([found.matrix, T**0, T])) == len(found.names) == 4
    assert found.at({"T": 15}) == pytest.approx(found.matrix[6])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("C(sp, levels=['b', 'a'])", "leaves out 'c', which sp also holds"),
        ("C(T, levels=[10, 15, 20])", "leaves out 25 and 30"),
        ("I((T > 10) + (T > 20))", "adds comparisons"),
        ("I(T > 10 & T < 30)", "cannot be worked out"),
        ("I(~T)", "cannot be worked out"),
    ],
)
def test_what_python_would_misread_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        formula(text)


@pytest.mark.parametrize(
    ("text", "is_idle"),
    [("T + T^2", True), ("log(T)**2", True), ("(T + sp)^2", False), ("T + I(T^2)", False)],
)
def test_a_power_that_squares_nothing_is_a_problem(text, is_idle):
    problems = fx.fit(TRIALS, "H1", terms={"a": text}).problems
    assert any("I(x^2)" in problem for problem in problems) == is_idle


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ('factor(sp, c("c", "a", "b"))', 'factor(sp, levels=c("c", "a", "b"))'),
        ("as.factor(T)", "C(T)"),
        ('C(T, levels=c("30", "10", "15", "20", "25"))', "C(T, levels=[30, 10, 15, 20, 25])"),
    ],
)
def test_rs_other_ways_to_name_groups(text, same):
    assert (formula(text).matrix == formula(same).matrix).all()
