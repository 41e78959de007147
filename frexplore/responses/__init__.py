"""Feeding-rate formulas, with their parameters and sources."""

from frexplore.responses.catalogue import CATALOGUE, response
from frexplore.responses.formula import Curve, Response
from frexplore.responses.parameters import Parameter

__all__ = ["CATALOGUE", "Curve", "Parameter", "Response", "response"]
