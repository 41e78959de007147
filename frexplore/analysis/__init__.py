"""A whole analysis of someone's trials, shared by the page, the command line and their scripts."""

from frexplore.analysis.workup import Analysis, analyse

__all__ = ["Analysis", "analyse"]
