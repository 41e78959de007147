"""A call that a user might well try must work, or say what to do."""

import inspect
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import frexplore as fx
from tests.exported import FUNCTIONS

TRIALS = fx.Trials(
    [5, 10, 20, 40] * 2,
    [3, 6, 9, 11, 2, 3, 4, 4],
    replacement=False,
    labels={"sex": list("ffffmmmm")},
)
FIT = fx.fit(TRIALS, "H2")
CURVE = FIT.curve
DESIGN = fx.Design([5, 20, 80], replicates=4, replacement=False)


def study(**options):
    return fx.recover(CURVE, DESIGN, 5, seed=0, **options)


SLIPS = [
    (lambda: fx.fit(TRIALS.to_frame(), "H2"), "must be Trials, not a DataFrame. read_trials("),
    (lambda: fx.compare(TRIALS.to_frame(), ["H2"]), "not a DataFrame. read_trials("),
    (lambda: fx.logistic_test(Path("mine.csv")), "mine.csv'). read_trials("),
    (lambda: fx.Trials(TRIALS.to_frame(), replacement=False), "read_trials("),
    (lambda: fx.fit(DESIGN, "H2"), "simulate(curve, design)"),
    (lambda: fx.fit("H2", TRIALS), "trials and model seem to be swapped"),
    (lambda: fx.compare(["H1", "H2"], TRIALS), "trials and models seem to be swapped"),
    (lambda: fx.geometric_complexity(DESIGN, "H2"), "model and design seem to be swapped"),
    (lambda: fx.fit(TRIALS, FIT), "not a Fit. Use its .response."),
    (lambda: fx.compare(TRIALS, [CURVE, "H1"]), "holds a Curve. Use its .response."),
    (lambda: fx.fit(TRIALS, ["H1", "H2"]), "rank several with compare"),
    (lambda: fx.fit(TRIALS, lambda prey, a: a * prey), 'Response("mine", formula)'),
    (lambda: fx.fit(TRIALS, "a*N"), "Response.parse"),
    (lambda: fx.compare(TRIALS, "H1, H2"), "Several models go in a list"),
    (lambda: fx.fit(TRIALS, "H2", "ignore"), "The call is fit(trials, model, depletion=..."),
    (lambda: fx.fit(TRIALS, "H2", nois="poisson"), "Did you mean 'noise'?"),
    (lambda: fx.compare(TRIALS, ["H2"], criteria="aic"), "Did you mean 'criterion'?"),
    (lambda: study(model="H1"), "Did you mean 'models'?"),
    (lambda: fx.fit(TRIALS, "H2", penalty="no"), "must be True or False, not 'no'"),
    (lambda: fx.fit(TRIALS, "H2", terms="a ~ sex"), 'terms={"a": "species"}'),
    (lambda: fx.compare_groups(TRIALS, "sex", fixed="h"), 'fixed={"h": 0.1}'),
    (lambda: study(bounds={"h": 1}), 'bounds={"q": (0, None)}'),
    (lambda: fx.confint(FIT, "wald"), "The call is confint(fit, level, method, parameters)"),
    (lambda: fx.confint(fx.bootstrap(FIT, 9)), "its own .intervals()"),
    (lambda: fx.bootstrap(FIT, seed=-1), "seed must be a whole number of at least 0"),
    (lambda: fx.simulate("H2", DESIGN), 'response("H2").curve(a=1, h=0.1)'),
    (lambda: fx.simulate(FIT.response, DESIGN), "not a Response. Give its parameters values"),
    (lambda: fx.simulate(CURVE, [5, 10]), "Design(prey=[...]"),
    (lambda: fx.recover(FIT, DESIGN), "Use its .curve."),
    (lambda: fx.RosenzweigMacArthur(FIT, 1, 1, 1, 1), "Use its .curve."),
    (lambda: fx.holding(CURVE, [1, 2]), "Give one at a time."),
    (lambda: fx.plot(TRIALS, FIT), "a fit brings its own trials"),
    (lambda: FIT.predict(TRIALS), "prey must be a number or an array of numbers, not Trials"),
    (lambda: TRIALS["prey"], "trials.to_frame()['prey']"),
    (lambda: fx.summarise(TRIALS.to_frame(), CURVE), "the table that recover returns"),
    (lambda: fx.picks(study(), {"H1": 2.0}), "no value for H2"),
    (lambda: fx.picks(pd.concat([study(), study()])), "Call picks on each table"),
    (lambda: study(models=["H2", "type II"]), "H2 is listed twice"),
    (lambda: fx.logistic_test(TRIALS, units=[1, 2]), "2 values for 8 trials"),
    (lambda: fx.surveys.survey("interference", datasets="Chong"), "Did you mean 'Chong_2006'?"),
]


@pytest.mark.parametrize(("call", "said"), SLIPS, ids=[said for _, said in SLIPS])
def test_a_slip_is_explained(call, said):
    with pytest.raises(ValueError, match=re.escape(said)):
        call()


# These check their own arguments, leave that to Dask, or take none.
UNCHECKED = {
    "frexplore.read_trials",
    "frexplore.surveys.on_cluster",
    "frexplore.surveys.forage_summary",
}


@pytest.mark.parametrize("name", sorted(FUNCTIONS.keys() - UNCHECKED))
def test_every_function_checks_its_arguments(name):
    """One that fails here lacks the decorator `checked`."""
    function = FUNCTIONS[name]
    first, *others = inspect.signature(function).parameters.values()
    required = [one.name for one in others if one.default is one.empty and one.name != "options"]
    with pytest.raises(TypeError, match=f"In {function.__name__}, {first.name} must be"):
        function(**dict.fromkeys([first.name, *required], object()))
    assert pickle.loads(pickle.dumps(function)) is function


def test_near_kinds_are_taken():
    assert fx.fit(TRIALS, "H2", fixed=[]).k == 2
    models = (name for name in ["H1", "H2"])
    assert len(fx.compare(TRIALS, models)) == len(fx.compare(TRIALS, np.array(["H1", "H2"]))) == 2
    assert fx.fit(TRIALS, "H2", fixed={"h": np.float32(0.1)}, penalty=np.False_).k == 1
    assert len(fx.simulate(CURVE, DESIGN, seed=[1, 2])) == len(DESIGN)
    assert len(fx.confint(FIT, np.array(0.9), parameters={"h"})) == 1


def test_one_will_do_for_a_list_and_a_label_for_its_values():
    trials = TRIALS.changed(groups="sex", notes="A pilot.")
    assert (trials.groups, trials.notes) == (("sex",), ("A pilot.",))
    assert fx.plan(CURVE, DESIGN).equals(fx.plan(CURVE, [DESIGN]))
    assert list(fx.compare_groups(TRIALS, ["sex"]).fits) == ["f", "m"]
    named, numbered = (fx.logistic_test(TRIALS, groups=one) for one in ("sex", [0] * 4 + [1] * 4))
    assert named.table.equals(numbered.table)
    size = fx.geometric_complexity("H2", DESIGN)
    assert fx.picks(study(), {"H2": size}).equals(fx.picks(study(), {"H2": size.value}))


def line_through_zero(parameter):
    def formula(prey, **values):
        return values[parameter] * prey

    arguments = [inspect.Parameter(n, inspect.Parameter.KEYWORD_ONLY) for n in ("N", parameter)]
    formula.__signature__ = inspect.Signature(arguments)
    return fx.Response("line", formula).curve(**{parameter: 0.5})


@pytest.mark.parametrize("name", ["k", "trials", "model", "experiment", "aic", "drop_rate"])
def test_a_parameter_may_share_its_name_with_a_column_of_a_study(name):
    curve, usual = line_through_zero(name), line_through_zero("slope")
    found, expected = (fx.recover(one, DESIGN, 20, seed=0) for one in (curve, usual))
    column = name if name == "drop_rate" else f"parameter_{name}"
    assert found.equals(
        expected.rename(columns={"slope": column, "covers_slope": f"covers_{name}"})
    )
    summaries = fx.summarise(found, curve).loc[name], fx.summarise(expected, usual).loc["slope"]
    assert summaries[0].equals(summaries[1])


def test_a_parameter_may_share_its_name_with_a_column_of_a_profile_or_a_plan():
    fit = fx.fit(TRIALS, line_through_zero("drop").response)
    assert fx.profile(fit, "drop", [0.3])["parameter_drop"].tolist() == [0.3]
    planned = fx.plan(line_through_zero("trials"), DESIGN).iloc[0]
    assert planned["trials"] == len(DESIGN)
    assert 0 < planned["parameter_trials"] < 1


@pytest.mark.parametrize("name", ["loglik", "status", "unidentified"])
def test_a_parameter_named_like_the_outcome_of_a_refit_is_refused(name):
    curve = line_through_zero(name)
    with pytest.raises(ValueError, match="Rename it"):
        fx.recover(curve, DESIGN, 5)
    with pytest.raises(ValueError, match="Rename it"):
        fx.bootstrap(fx.fit(TRIALS, curve.response), 5)


@pytest.mark.parametrize("prey", [5, 5.0, np.int64(5), [5, 10], (5, 10), range(2), np.ones(2)])
def test_a_sound_argument_is_never_blamed_for_anothers_mistake(prey):
    curve = fx.response("H2").curve(a=1, h=0.1)
    with pytest.raises(ValueError, match="Did you mean 'rogers'"):
        fx.expected_eaten(curve, prey, replacement=False, depletion="roger")
