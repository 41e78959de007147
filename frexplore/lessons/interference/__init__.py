"""Interference and two prey: the meaning and measurement of phi (Stouffer & Novak 2021)."""

from frexplore.lessons.folder import files_of
from frexplore.lessons.interference import (
    can_you_tell,
    equal_consumption,
    mystery,
    published,
    time_budget,
    two_prey,
    watch,
)
from frexplore.widgets import Lesson

lesson = Lesson(
    watch.explorer,
    time_budget.explorer,
    equal_consumption.explorer,
    published.explorer,
    can_you_tell.explorer,
    two_prey.explorer,
    name="interference",
    mystery=mystery.mystery,
    **files_of("02_interference"),
)
