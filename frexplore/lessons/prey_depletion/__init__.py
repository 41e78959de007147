"""Prey depletion: why the usual shortcuts bias attack rates (Rosenbaum & Rall 2018)."""

from frexplore.lessons.prey_depletion.questions import ROUNDS
from frexplore.widgets import Lesson

lesson = Lesson(*ROUNDS, name="prey_depletion", title="Prey depletion")
