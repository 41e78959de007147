"""From a visitor's own spreadsheet to a fit that they can defend."""

from frexplore.lessons.your_data.questions import ROUNDS
from frexplore.widgets import Lesson

lesson = Lesson(*ROUNDS, name="your_data", title="Your own data")
