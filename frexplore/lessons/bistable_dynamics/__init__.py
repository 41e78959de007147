"""A stable equilibrium inside a stable cycle (Novak, Coblentz & DeLong 2025)."""

from frexplore.lessons.bistable_dynamics import (
    enrichment,
    knife_edge,
    mystery,
    noise,
    phase_plane,
    regimes,
)
from frexplore.lessons.folder import files_of
from frexplore.widgets import Lesson

lesson = Lesson(
    enrichment.explorer,
    phase_plane.explorer,
    knife_edge.explorer,
    regimes.explorer,
    noise.explorer,
    name="bistable_dynamics",
    mystery=mystery.mystery,
    **files_of("04_bistable_dynamics"),
)
