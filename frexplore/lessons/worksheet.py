"""A lesson's questions on paper, with or without the answers."""

from frexplore.lessons.exercises import EXERCISES
from frexplore.lessons.printing import TEMPLATES, render
from frexplore.widgets import Lesson
from frexplore.widgets.question_file import Questions


def worksheet(lesson: Lesson, answers: bool = False) -> str:
    """Return a printable page that needs no other file."""
    questions = lesson.questions
    rubric = _rubric(questions, lesson.veils)
    return render(
        TEMPLATES / "worksheet.html",
        title=f"{lesson.title}: {'answer key' if answers else 'worksheet'}",
        answers=answers,
        rounds=list(questions.rounds.values()),
        mystery=lesson.mystery,
        words=questions.mystery,
        rubric=rubric,
        total=sum(count * each for _, count, each, _ in rubric),
        exercises=EXERCISES.get(lesson.name, []),
    )


def _rubric(questions: Questions, veils: bool) -> list[tuple[str, int, int, str]]:
    """Return each kind of work in the core, how many there are, the marks for each, and what for."""
    core = [one for one in questions.rounds.values() if not one.optional]
    kinds = [task.describe()["kind"] for one in core for task in one.tasks]
    predictions = sum(bool(one.options) for one in core)
    mysteries = int(bool(questions.mystery))
    return [
        (
            "Predictions",
            predictions,
            1,
            "made before looking, right or wrong" if veils else "made, right or wrong",
        ),
        ("Goals", kinds.count("goal"), 1, "met without opening the key"),
        ("Numbers", kinds.count("number"), 1, "within the range given above"),
        ("Written answers", kinds.count("words"), 2, "1 for what happens, and 1 for the reason"),
        ("Mystery", mysteries, 4, "2 for well-chosen evidence and 2 for reasons, win or lose"),
    ]
