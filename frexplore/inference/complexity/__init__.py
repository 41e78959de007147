"""Geometric complexity: the log volume of the outcomes that a model can reach."""

from frexplore.inference.complexity.measure import Complexity, geometric_complexity, reachable

__all__ = ["Complexity", "geometric_complexity", "reachable"]
