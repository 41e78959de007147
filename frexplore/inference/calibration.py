"""The former home of `frexplore.inference.intervals.robust`, for type checkers."""

from frexplore.inference.intervals.robust import Calibration, Interval, units_of

__all__ = ["Calibration", "Interval", "units_of"]
