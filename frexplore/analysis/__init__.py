"""A whole analysis of someone's trials, shared by the page, the command line and their scripts."""

from frexplore.analysis.report import Analysis
from frexplore.analysis.steps import analyse

__all__ = ["Analysis", "analyse"]
