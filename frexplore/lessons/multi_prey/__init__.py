"""Handling n prey at a time: from type II to a straight line (Novak, Coblentz & DeLong 2025)."""

from frexplore.lessons.folder import files_of
from frexplore.lessons.multi_prey import (
    forage,
    mystery,
    one_predator,
    straightening,
    watch,
    would_you_notice,
)
from frexplore.widgets import Lesson

lesson = Lesson(
    watch.explorer,
    straightening.explorer,
    forage.explorer,
    would_you_notice.explorer,
    one_predator.explorer,
    name="multi_prey",
    mystery=mystery.mystery,
    **files_of("03_multi_prey"),
)
