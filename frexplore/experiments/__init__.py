"""Feeding trials: their design, their expected outcome, their noise, and simulation."""

from frexplore.experiments.checks import DataError
from frexplore.experiments.depletion import expected_eaten
from frexplore.experiments.design import Design
from frexplore.experiments.simulation import simulate
from frexplore.experiments.trials import Trials

__all__ = ["DataError", "Design", "Trials", "expected_eaten", "simulate"]
