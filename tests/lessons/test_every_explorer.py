"""What must hold for every round of every lesson."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

from frexplore.lessons.prey_depletion import many_experiments
from frexplore.lessons.small_samples import predators_differ
from frexplore.widgets import Offer, Refusal
from frexplore.widgets.goals import is_met
from tests.lessons.catalogue import ROUNDS, problems_behind, settings_of, view
from tests.lessons.checks import check_sensible, check_warned, pick
from tests.reference import DATA, IS_FETCHED, NOT_FETCHED


def each_round(has=lambda one: True):
    """Run a test on the rounds that have something for it to check."""
    chosen = [
        pytest.param(name, marks=[pytest.mark.slow] if one.explorer.is_slow else [])
        for name, one in ROUNDS.items()
        if has(one)
    ]
    assert chosen
    return pytest.mark.parametrize("name", chosen)


def buttons_named(one):
    prompts = " ".join(task.prompt for task in one.tasks)
    return set(re.findall(r"(?:[Pp]ress|then|[Tt]ry) “(.+?)”", prompts))


NUMBER = re.compile(r"(?<![\w.])−?\d[\d,]*(?:\.\d+)?%?")
# Values that define a model, as in q = 0 or phi = 1, and are not results.
LANDMARKS = {"0", "1"}
# The only settings of menus and sliders that an explorer may refuse.
REFUSALS = {
    "designs": "with the same k",
    "your_plan": "lowest prey level",
    "playground": "cannot be matched",
}


@pytest.fixture(autouse=True)
def _data_if_present(monkeypatch):
    monkeypatch.setenv("FREXPLORE_DATA", str(DATA))


def drawn(pairs):
    """Yield each (key, view) that has its data. Then skip, if any was only an offer to download."""
    is_whole = True
    for key, shown in pairs:
        if isinstance(shown, Offer):
            assert not IS_FETCHED, (key, shown)
            is_whole = False
        else:
            yield key, shown
    if not is_whole:
        pytest.skip(NOT_FETCHED)


def views(name, presets=None):
    presets = [None, *ROUNDS[name].explorer.presets] if presets is None else presets
    return drawn((preset, view(name, preset)) for preset in presets)


def numbers(text):
    return {number.rstrip(",") for number in NUMBER.findall(text)}


def value_of(number):
    return float(re.sub("[,%]", "", number).replace("−", "-"))


@each_round()
def test_presets_draw_cleanly(name):
    for _, shown in views(name):
        check_sensible(shown)


def tried(name):
    """Yield settings at the ends of the controls and within them, each with its view."""
    explorer, rng = ROUNDS[name].explorer, np.random.default_rng(0)
    is_slow = explorer.is_slow or name == "playground"
    count, size = (1 if is_slow else 4), len(explorer.controls)
    corners, inside = rng.integers(0, 2, (count, size)), rng.random((count, size))
    for places in [np.zeros(size), np.ones(size), *corners, *inside]:
        settings = {
            c.name: pick(c, float(p)) for c, p in zip(explorer.controls, places, strict=True)
        }
        print(settings)  # Shown if the test fails.
        try:
            yield settings, explorer.view(**settings)
        except Refusal as refusal:
            if name not in REFUSALS or REFUSALS[name] not in str(refusal):
                raise


@pytest.fixture
def few_repeats(monkeypatch):
    """The number of repeats changes the wait, and not what can go wrong."""
    monkeypatch.setattr(predators_differ, "EXPERIMENTS", 40)
    monkeypatch.setattr(many_experiments, "PER_DURATION", 30)
    monkeypatch.setattr(
        many_experiments, "_median_errors", many_experiments._median_errors.__wrapped__
    )


@pytest.mark.slow
@each_round()
def test_extreme_and_random_settings_draw_cleanly(name, few_repeats):
    checked = [check_sensible(shown) for _, shown in drawn(tried(name))]
    assert checked


@each_round()
def test_the_code_reproduces_the_numbers(name):
    for _, shown in views(name, [None, list(ROUNDS[name].explorer.presets)[-1]]):
        variables = {}
        exec(shown.code, variables)
        pyplot.close("all")
        ours, theirs = (
            t.select_dtypes("number").reset_index(drop=True)
            for t in (shown.table, variables["table"])
        )
        if "status" in shown.table:
            # On a flat ridge the estimates are arbitrary, and rounding decides where a fit stops.
            firm = (shown.table.status == "ok").to_numpy()
            ours, theirs = ours[firm], theirs[firm]
        pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, check_like=True, rtol=2e-3)


@each_round()
def test_no_warning_about_a_fit_is_hidden(name):
    for preset, shown in views(name):
        check_warned(shown, problems_behind(name, preset))


@each_round()
def test_formulas_and_measures_name_what_exists(name):
    explorer, shown = ROUNDS[name].explorer, view(name)
    assert set(shown.measures) == set(explorer.measures)
    assert set(re.findall(r"<(\w+)(?::[^=>]+)?>", shown.formula)) <= set(settings_of(name))
    assert shown.formula.count("{") == shown.formula.count("}")


@each_round(lambda one: one.tasks)
def test_answers_quote_what_the_explorer_shows(name):
    for task in ROUNDS[name].tasks:
        known = numbers(task.prompt) | LANDMARKS
        for preset, shown in views(name, [*task.presets, *([task.solution] if task.goal else [])]):
            settings = [v for v in settings_of(name, preset).values() if not isinstance(v, str)]
            words = [shown.sentence, *shown.notes, *shown.warnings, *shown.caveats]
            known |= numbers(" ".join([*words, *(f"{v:g}".replace("-", "−") for v in settings)]))
        # A number that students must work out is on no screen, so the lesson's own tests check it.
        worked_out = {n for n in numbers(task.answer) if value_of(n) == task.number}
        assert bool(worked_out) == (task.number is not None), task.answer
        assert numbers(task.answer) - worked_out <= known, task.answer


@each_round(lambda one: any(task.goal for task in one.tasks))
def test_each_goal_can_be_met_but_not_at_the_start_or_by_a_preset(name):
    goals = [task for task in ROUNDS[name].tasks if task.goal]
    for task in goals:
        for preset, shown in views(name, [task.solution, None, *ROUNDS[name].explorer.presets]):
            values = settings_of(name, preset) | shown.measures
            assert is_met(task.goal, values) == (preset is task.solution), (task.prompt, preset)


@each_round(buttons_named)
def test_tasks_name_buttons_that_exist(name):
    explorer = ROUNDS[name].explorer
    buttons = {getattr(control, "button", "") for control in explorer.controls}
    assert buttons_named(ROUNDS[name]) <= buttons | set(explorer.presets)


def test_a_hidden_warning_would_be_noticed():
    problems = problems_behind("by_computer")
    assert problems, "The tadpoles are overdispersed, so the spy on fits has gone blind."
    with pytest.raises(AssertionError):
        check_warned(replace(view("by_computer"), warnings=(), caveats=()), problems)
