"""Start here: the shapes of a functional response, and what it means to fit one."""

from frexplore.lessons.start_here.questions import ROUNDS
from frexplore.widgets import Lesson

lesson = Lesson(*ROUNDS, name="start_here", title="Start here")
