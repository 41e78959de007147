"""Systematic bias, overdispersion and planning an experiment (Novak & Stouffer 2021)."""

from frexplore.lessons.small_samples.questions import ROUNDS
from frexplore.widgets import Lesson

lesson = Lesson(*ROUNDS, name="small_samples", title="Small samples")
