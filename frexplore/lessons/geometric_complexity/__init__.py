"""Why models with equal numbers of parameters differ in flexibility (Novak & Stouffer 2021)."""

from frexplore.lessons.folder import files_of
from frexplore.lessons.geometric_complexity import designs, does_it_matter, league, mystery, reach
from frexplore.widgets import Lesson

lesson = Lesson(
    reach.explorer,
    league.explorer,
    does_it_matter.explorer,
    designs.explorer,
    name="geometric_complexity",
    mystery=mystery.mystery,
    **files_of("05_geometric_complexity"),
)
