"""Lesson 1 from its card to the gradebook, for any hands. What to do comes from the lesson itself."""

import math
from html import unescape

import pandas as pd

from frexplore import cli
from frexplore.lessons.prey_depletion import lesson
from frexplore.widgets import Choice, Slider
from tests.browser.hands import scale_of, value_of
from tests.browser.pages import give_name
from tests.browser.spots import Spot

NOTEBOOK = "01_prey_depletion.ipynb"
STUDENT, NUMBER = "Student A", "S1234567"
WHY = "Controls show <who> died."
SEED = """() => {
  const key = Object.keys(localStorage).filter((key) => key.includes("/mystery/")).sort().at(-1);
  return JSON.parse(localStorage[key]).seed;
}"""

# The core, and one optional part.
CORE = [one for one in lesson.rounds.values() if not one.optional]
ROUNDS = list(lesson.rounds.values())[: len(CORE) + 1]
ASKED = [one for one in ROUNDS if one.options]
TASKS = [task for one in ROUNDS for task in one.tasks]
NUMBERS = [task for task in TASKS if task.number is not None]
WRITTEN = [task for task in TASKS if task.number is None and not task.goal]


def changes(explorer, settings):
    """Return the controls that must move from their defaults, each with its value."""
    return [
        (control, settings[control.name])
        for control in explorer.controls
        if settings.get(control.name, control.default) != control.default
    ]


GOAL = next(
    task
    for one in ROUNDS
    for task in one.tasks
    if any(type(control) is Slider for control, _ in changes(one.explorer, task.solution))
)


def words_for(task):
    return f"Idea {WRITTEN.index(task) + 1}: a & h."


def open_from_card(hands):
    hands.follow(Spot(hands.page, f"a[href$='{NOTEBOOK}']"))
    hands.page.wait_for_url(f"**/{NOTEBOOK}*")


def work_through(hands):
    """Do the lesson, and return whether the mystery was solved."""
    give_name(hands, STUDENT, NUMBER)
    for one in ROUNDS:
        if one.options:
            # The first prediction is wrong, so that the gradebook must tell the two apart.
            predict(hands, one, right=one is not ASKED[0])
        for task in one.tasks:
            if task is GOAL:
                meet_goal(hands, one.explorer, task)
            elif not task.goal:
                answer(hands, task)
    return solve_mystery(hands, lesson.mystery)


def predict(hands, one, right):
    box = Spot(hands.page, ".fx-prediction", one.question)
    option = next(option for option in one.options if option.right == right)
    hands.push(box.find("[type=radio]", option.text))
    hands.push(box.button("Lock in"))
    box.expect("Locked in")


def answer(hands, task):
    box = Spot(hands.page, ".fx-discussion li", task.prompt)
    text = words_for(task) if task.number is None else str(task.number)
    hands.write(box.find("input, textarea"), text)
    hands.push(box.button("Check my answer"))
    box.expect(task.answer if task.number is None else "✓ Right.")
    if task.number is None:
        hands.push(box.button("My answer says the same"))
        box.expect("✓ Done.")


def meet_goal(hands, explorer, task):
    box, item = (
        Spot(hands.page, f"#{explorer.name}"),
        Spot(hands.page, ".fx-discussion li", task.prompt),
    )
    hands.reach(box.button("Reset"))
    box.find(".fx-goal").expect("Goal")
    assert "Goal met" not in item.text()
    for control, value in changes(explorer, task.solution):
        if type(control) is Slider:
            drag_near(hands, box, control, value)
        set_control(hands, box, control, value)
    item.expect("✓ Goal met.")


def drag_near(hands, box, control, value):
    def share(number):
        scale = float if control.step else math.log
        return (scale(number) - scale(control.low)) / (scale(control.high) - scale(control.low))

    slider = box.find("[type=range]", control.label)
    low, _, high, _ = scale_of(slider)
    hands.slide(slider, low + share(value) * (high - low))
    field = box.find("[type=number]", control.label)
    field.evaluate(
        "(one) => one.valueAsNumber",
        until=lambda now: now != control.default and abs(share(now) - share(value)) < 0.03,
    )


def set_control(hands, box, control, value):
    if isinstance(control, Choice):
        hands.choose(box.find("select", control.label), control.options[value])
    elif float(value_of(field := box.find("[type=number]", control.label))) != value:
        hands.write(field, str(value), then="Enter")


def solve_mystery(hands, mystery):
    box = Spot(hands.page, ".fx-mystery")
    hands.reach(box.button(mystery.action))
    played = mystery.informed(hands.page.evaluate(SEED))
    for bought, move in enumerate(played.moves, 1):
        for control in mystery.design:
            set_control(hands, box, control, move[control.name])
        hands.push(box.button(mystery.action))
        left = mystery.budget - mystery.spent(played.moves[:bought])
        box.expect(f"{left} of {mystery.budget} {mystery.unit} left")
    form = box.find(".fx-decision")
    if isinstance(mystery.decision, Choice):
        hands.push(form.find("[type=radio]", mystery.decision.options[played.answer]))
    else:
        hands.write(form.find("[type=number]"), str(played.answer))
    hands.write(form.find("textarea"), WHY)
    hands.push(box.button("Give my answer"))
    verdict = mystery.judge(played)
    box.find(".fx-outcome").expect(verdict.truth)
    return verdict.won


def press_in_report(hands, words):
    hands.push(Spot(hands.page, ".fx-report").button(words))


def check_marks(reports, scratch, solved):
    """Collect a folder with the journey's report, and see that all of it was credited."""
    assert cli.main(["collect", str(reports), "--csv", str(scratch / "book.csv")]) == 0
    (row,) = pd.read_csv(scratch / "book.csv", keep_default_na=False).to_dict("records")
    assert min(len(ASKED) - 1, len(NUMBERS), len(WRITTEN)) > 0
    expected = {
        "student": STUDENT,
        "student_number": NUMBER,
        "lesson": lesson.name,
        "predictions_made": len(ASKED),
        "predictions_before_looking": len(ASKED),
        "predictions_right": len(ASKED) - 1,
        "goals_met": 1,
        "goals_met_unaided": 1,
        "numbers_right": len(NUMBERS),
        "written_answered": len(WRITTEN),
        "mysteries_answered": 1,
        "mysteries_solved": int(solved),
        "mysteries_abandoned": 0,
        "core_predictions_made": sum(bool(one.options) for one in CORE),
        "core_tasks_done": sum(task == GOAL or not task.goal for one in CORE for task in one.tasks),
        "remark": "",
    }
    assert {column: row[column] for column in expected} == expected
    answers = (scratch / "book-answers.html").read_text("utf-8")
    for words in *map(words_for, WRITTEN), WHY:
        assert words in unescape(answers)
