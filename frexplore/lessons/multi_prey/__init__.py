"""Handling n prey at a time: from type II to a straight line (Novak, Coblentz & DeLong 2025)."""

from frexplore.lessons.multi_prey.questions import ROUNDS
from frexplore.widgets import Lesson

lesson = Lesson(*ROUNDS, name="multi_prey", title="Many prey at a time")
