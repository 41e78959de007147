"""A stable equilibrium inside a stable cycle (Novak, Coblentz & DeLong 2025)."""

from frexplore.lessons.bistable_dynamics.questions import ROUNDS
from frexplore.widgets import Lesson

lesson = Lesson(*ROUNDS, name="bistable_dynamics", title="Bistable dynamics")
