"""The lessons that a class is taking, with the instructor's own questions."""

from importlib import import_module
from pathlib import Path

from frexplore.lessons.folder import lesson_notebooks
from frexplore.widgets import Lesson


def lesson_of(notebook: Path, folder: Path | None = None) -> Lesson:
    """Return a shipped notebook's lesson, with its questions from ``folder`` if they are there."""
    lesson: Lesson = import_module(f"frexplore.lessons.{notebook.stem[3:]}").lesson
    return lesson.taught_from(folder) if folder else lesson


def course(folder: Path | None = None) -> dict[str, Lesson]:
    """Return every lesson, by the name under which its work is saved."""
    lessons = [lesson_of(notebook, folder) for notebook in lesson_notebooks()]
    return {lesson.name: lesson for lesson in lessons}
