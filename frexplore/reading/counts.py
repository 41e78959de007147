"""What the numbers in a column say about it, whatever it is called. NaN stands for no number."""

import numpy as np
import pandas as pd

from frexplore._common import Array
from frexplore.reading import cells
from frexplore.reading.sheet import Sheet

_SAMPLE = 2000


def sample(sheet: Sheet, name: str) -> Array:
    column = sheet.columns[name]
    return cells.numbers(column[:: len(column) // _SAMPLE + 1], sheet.likely_decimal)


def both_kinds(values: Array) -> Array:
    """Add up two kinds of prey, if there are two."""
    return np.asarray(values.reshape(len(values), -1).sum(axis=1))


def _filled(values: Array) -> Array:
    return np.asarray(values[np.isfinite(values)])


def is_whole(values: Array) -> bool:
    """Whether these are whole numbers, but for the odd mean or half-eaten prey."""
    filled = _filled(values)
    return bool((filled % 1 != 0).sum() <= 0.2 * np.count_nonzero(filled))


def is_sparse(values: Array) -> bool:
    return bool(np.isnan(values).mean() > 0.5)


def is_serial(values: Array) -> bool:
    """Whether a column numbers the rows, or the replicates of each treatment."""
    return len(values) > 2 and bool((np.diff(values) == 1).mean() > 0.75)


def has_levels(values: Array) -> bool:
    """Whether a column has a few values that recur, as the prey offered do, or is too short to tell."""
    return len(np.unique(values)) <= max(8, len(values) / 3)


def is_code(values: Array) -> bool:
    """Whether a column holds only a code for yes and one for no."""
    codes = set(_filled(values).tolist())
    return codes <= {0, 1} or codes <= {1, 2}


def is_setting(values: Array, prey: Array) -> bool:
    """Whether a column looks set by the experimenter, or measured, and not counted among the prey."""
    if is_sparse(values) or (is_whole(prey) and not is_whole(values)):
        return True
    frequencies = np.unique(_filled(values), return_counts=True)[1]
    is_balanced = frequencies.min() > 2 and frequencies.max() <= 1.25 * frequencies.min()
    by_level = pd.Series(values).groupby(prey).nunique()
    follows_prey = 2 * len(by_level) <= len(values) and by_level.max() == 1
    return bool(is_balanced or follows_prey or (len(values) > 5 and len(frequencies) <= 2))


def is_scaled(values: Array, count: Array) -> bool:
    """Whether some values are a whole ``count`` in another unit, such as per hour or per square metre."""
    both = np.isfinite(values + count) & (count > 0)
    if len(set(count[both])) < 3 or not is_whole(count):
        return False
    factor = values[both].sum() / count[both].sum()
    # Of two whole columns, the smaller is the count.
    if factor <= 0 or np.isclose(factor, 1, rtol=0.02) or (factor < 1 and is_whole(values)):
        return False
    rounding = 0.02 * np.abs(values[both]).max()
    return bool(np.abs(values - factor * count)[both].max() <= rounding)


def bounds(prey: Array, values: Array) -> bool:
    """Whether some values could be a part of the prey offered. A slip or two must not hide it."""
    return bool(((values > prey) | (values < 0)).sum() <= 0.1 * np.isfinite(prey + values).sum())


def adds_up(prey: Array, eaten: Array, left: Array) -> bool:
    """Whether the prey offered are those eaten plus those left, but for a miscount or two."""
    telling = np.isfinite(prey + eaten + left) & (prey != 0)
    # If none or all were eaten, any column of zeros would add up.
    if telling.sum() < max(2, len(prey) / 4) or not (eaten[telling].any() and left[telling].any()):
        return False
    return bool((np.abs(prey - eaten - left) <= 2e-3 * prey)[telling].mean() >= 0.8)


def roughly_adds_up(prey: Array, eaten: Array, left: Array) -> bool:
    """Whether three quarters of the prey are accounted for in half the rows, and by no mere rate."""
    falls_short = _filled(eaten + left - 0.75 * prey) < 0
    return bool(2 * falls_short.sum() <= len(falls_short)) and not is_scaled(eaten, prey - left)
