"""Why models with equal numbers of parameters differ in flexibility (Novak & Stouffer 2021)."""

from frexplore.lessons.geometric_complexity.questions import ROUNDS
from frexplore.widgets import Lesson

lesson = Lesson(*ROUNDS, name="geometric_complexity", title="Geometric complexity")
