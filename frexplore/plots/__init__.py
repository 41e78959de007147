"""Figures. Each function takes and returns axes, so importing this loads no matplotlib."""

from frexplore.plots.charts import plot_bars, plot_level
from frexplore.plots.diagnostics import plot_residuals
from frexplore.plots.fits import plot, plot_groups, plot_one_prey, plot_trials, plot_two_prey
from frexplore.plots.phase import plot_phase_plane
from frexplore.plots.ratios import plot_ratios
from frexplore.plots.style import label_corner, label_lines, look

__all__ = [
    "label_corner",
    "label_lines",
    "look",
    "plot",
    "plot_bars",
    "plot_groups",
    "plot_level",
    "plot_one_prey",
    "plot_phase_plane",
    "plot_ratios",
    "plot_residuals",
    "plot_trials",
    "plot_two_prey",
]
