"""Prey depletion: why the usual shortcuts bias attack rates (Rosenbaum & Rall 2018)."""

from frexplore.lessons.folder import files_of
from frexplore.lessons.prey_depletion import (
    arena,
    background,
    four_methods,
    many_experiments,
    mystery,
    real_data,
    watch,
)
from frexplore.widgets import Lesson

lesson = Lesson(
    watch.explorer,
    four_methods.explorer,
    real_data.explorer,
    background.explorer,
    arena.explorer,
    many_experiments.explorer,
    name="prey_depletion",
    mystery=mystery.mystery,
    **files_of("01_prey_depletion"),
)
