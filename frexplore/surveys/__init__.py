"""Refitting whole collections of published experiments, and the summaries that ship."""

from frexplore.surveys.runner import SURVEYS, survey
from frexplore.surveys.shipped import shipped

__all__ = ["SURVEYS", "shipped", "survey"]
