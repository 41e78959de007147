"""Interference and two prey: the meaning and measurement of phi (Stouffer & Novak 2021)."""

from frexplore.lessons.interference.questions import ROUNDS
from frexplore.widgets import Lesson

lesson = Lesson(*ROUNDS, name="interference", title="Interference")
