"""Holling's three types, and the generalised curve that joins them."""

from dataclasses import replace

from frexplore.responses.holling import HollingResponse
from frexplore.responses.parameters import NOTATION, Units

MODELS = (
    HollingResponse(
        "H1",
        lambda a: (a, 0, 0),
        title="Type I",
        latex=r"aN",
        source="Lotka 1925; Volterra 1926",
    ),
    HollingResponse(
        "H2",
        lambda a, h: (a, h, 0),
        title="Type II",
        latex=r"\frac{aN}{1 + ahN}",
        source="Holling 1959",
    ),
    HollingResponse(
        "H3",
        lambda a, h: (a, h, 1),
        title="Type III",
        latex=r"\frac{aN^2}{1 + ahN^2}",
        source="Holling 1965; Real 1977",
        parameters=[replace(NOTATION["a"], units=Units(rate=1, prey=-2))],
    ),
    HollingResponse(
        "H3R",
        lambda a, h, q: (a, h, q),
        title="Generalised type III",
        latex=r"\frac{aN^{1+q}}{1 + ahN^{1+q}}",
        source="Real 1977",
    ),
)
