"""Systematic bias, overdispersion and planning an experiment (Novak & Stouffer 2021)."""

from frexplore.lessons.folder import files_of
from frexplore.lessons.small_samples import (
    a_thousand,
    fair_count,
    in_print,
    mystery,
    predators_differ,
    prior,
    who_wins,
    your_plan,
)
from frexplore.widgets import Lesson

lesson = Lesson(
    a_thousand.explorer,
    who_wins.explorer,
    in_print.explorer,
    fair_count.explorer,
    predators_differ.explorer,
    your_plan.explorer,
    prior.explorer,
    name="small_samples",
    mystery=mystery.mystery,
    **files_of("06_small_samples"),
)
