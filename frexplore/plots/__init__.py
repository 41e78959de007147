"""Figures. Each function takes and returns axes, so importing this loads no matplotlib."""

from frexplore.plots.fits import plot, plot_trials
from frexplore.plots.ratios import plot_ratios
from frexplore.plots.style import label_lines, look

__all__ = ["label_lines", "look", "plot", "plot_ratios", "plot_trials"]
