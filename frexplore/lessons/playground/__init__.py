"""Any one-prey model or typed formula: its shape, an experiment, its complexity and its dynamics."""

from frexplore.lessons.folder import files_of
from frexplore.lessons.playground import page
from frexplore.widgets import Lesson

lesson = Lesson(
    page.explorer,
    name="playground",
    veils=False,
    **files_of("08_playground"),
)
