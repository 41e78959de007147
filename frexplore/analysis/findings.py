"""The parts of a verdict, and the wording of their numbers."""

from typing import NamedTuple

import numpy as np

from frexplore.inference.intervals.robust import Interval


class Finding(NamedTuple):
    """What was asked, the answer in a word or two, and the same in sentences."""

    topic: str
    kind: str
    text: str


def p_in_words(p_value: float) -> str:
    if p_value < 0.001:
        return "p < 0.001"
    return f"p = {p_value:.3f}" if 0.045 < p_value < 0.055 else f"p = {p_value:.2g}"


def rounded(number: float, figures: int = 3) -> str:
    """Write a number to a few figures, with no exponent unless it is extreme.

    >>> rounded(1234.5), rounded(0.012345, 2), rounded(2e-9)
    ('1230', '0.012', '2e-09')
    """
    return f"{float(f'{number:.{figures}g}'):g}"


def change_in_words(ratio: Interval, more: str = "more", less: str = "less") -> str:
    """Word a ratio as a percentage, with its interval.

    >>> change_in_words(Interval(0.6, 0.5, 0.7, 2))
    '40% less (95% interval 30% to 50%)'
    >>> change_in_words(Interval(1.1, 0.9, 1.35, 2))
    '10% more (95% interval 10% less to 35% more)'
    """
    size, low, high = (f"{rounded(np.round(100 * abs(one - 1)))}%" for one in ratio[:3])
    if not ratio.upper < 1000:
        limits = "with no useful 95% interval"
    elif ratio.lower > 1:
        limits = f"95% interval {low} to {high}"
    elif ratio.upper < 1:
        limits = f"95% interval {high} to {low}"
    else:
        limits = f"95% interval {low} {less} to {high} {more}"
    return f"{size} {more if ratio.estimate > 1 else less} ({limits})"
