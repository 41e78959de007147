"""Rows into groups, the groups' joint fit, and their comparison."""

from frexplore.inference.groups.differences import GroupComparison, compare_groups
from frexplore.inference.groups.grouping import MOST_GROUPS

__all__ = ["MOST_GROUPS", "GroupComparison", "compare_groups"]
