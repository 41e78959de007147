"""Start here: the shapes of a functional response, and what it means to fit one."""

from frexplore.lessons.folder import files_of
from frexplore.lessons.start_here import by_computer, by_eye, discs, shapes
from frexplore.widgets import Lesson

lesson = Lesson(
    discs.explorer,
    shapes.explorer,
    by_eye.explorer,
    by_computer.explorer,
    name="start_here",
    **files_of("00_start_here"),
)
