"""Phrases and snippets that explorers share."""

from collections.abc import Mapping
from textwrap import dedent
from typing import Any

from frexplore.experiments import Trials
from frexplore.responses import Curve

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
MODEL_NAMES = {"H1": "type I", "H2": "type II", "H3": "type III", "H3R": "generalised"}


def short(number: float, digits: int = 3) -> str:
    """Round to a few significant digits, with a true minus sign.

    >>> short(1234.5), short(-0.012345), short(3.712e-9)
    ('1,230', '−0.0123', '3.71 × 10⁻⁹')
    """
    rounded = float(f"{number:.{digits}g}") + 0.0
    text = f"{rounded:,.0f}" if 1000 <= abs(rounded) < 1e9 else f"{rounded:g}"
    figures, _, power = text.partition("e")
    return figures.replace("-", "−") + (power and f" × 10{str(int(power)).translate(_RAISED)}")


def how_far(ratio: float) -> str:
    """Say how an estimate compares with the truth.

    >>> how_far(0.62), how_far(1.004), how_far(3.21)
    ('38% too low', 'within 1%', '3.2 times too high')
    """
    if abs(ratio - 1) < 0.01:
        return "within 1%"
    if ratio > 2:
        return f"{short(ratio, 2)} times too high" if ratio < 100 else "over 100 times too high"
    return f"{abs(ratio - 1):.0%} too {'low' if ratio < 1 else 'high'}"


def credit_for(published: Trials) -> str:
    """Say whose data these are, and what they are of."""
    return f"Data: {published.source} {published.notes[0]}"


def keywords(values: Mapping[str, Any]) -> str:
    """Write values as the keyword arguments of a call."""
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def curve_code(curve: Curve) -> str:
    """Write the call that makes a curve."""
    return f"fx.response({curve.response.name!r}).curve({keywords(curve.params)})"


def program(body: str) -> str:
    """Put the imports that a snippet needs in front of it."""
    imports = {"np.": "import numpy as np\n", "pd.": "import pandas as pd\n"}
    needed = "".join(line for prefix, line in imports.items() if prefix in body)
    return f"{needed}import frexplore as fx\n\n{dedent(body).strip()}\n"
