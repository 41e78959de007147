"""Refitting whole collections of published experiments, and the summaries that ship."""

from frexplore.surveys.runner import SURVEYS, on_cluster, survey
from frexplore.surveys.shipped import forage_summary, shipped

__all__ = ["SURVEYS", "forage_summary", "on_cluster", "shipped", "survey"]
