"""From a visitor's own spreadsheet to a fit that they can defend."""

from frexplore.lessons.folder import files_of
from frexplore.lessons.your_data.bench import bench
from frexplore.widgets import Lesson

lesson = Lesson(
    bench,
    name="your_data",
    veils=False,
    **files_of("07_your_data"),
)
