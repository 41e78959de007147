"""One multi-prey predator, catch by catch.

It searches while it holds fewer than n prey, and works through them one at a time. Waits and
handling times are exponential, which is what makes the long-run rate that of the formula.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from frexplore._common import Array, Seed
from frexplore.responses import Curve
from frexplore.responses.multi_prey import holding, queue

_MOST_EVENTS = 5e6
_MOST_HELD = 200


def follow_predator(
    curve: Curve, prey: float, time: float, seed: Seed = None, *, hungry: bool = True
) -> pd.DataFrame:
    """Simulate one predator at a constant prey density, with a row for the start and each event.

    The columns are ``time``, the prey that it is ``holding``, and its running totals ``caught``
    and ``finished``. It starts empty if ``hungry``, and otherwise as on any other day.

    Examples
    --------
    >>> from frexplore import response
    >>> curve = response("multi_prey").curve(a=0.1, h=4, n=5)
    >>> caught = follow_predator(curve, prey=2, time=1e5, seed=0)["caught"].iloc[-1]
    >>> round(float(caught / 1e5), 2), round(float(curve(2)), 2)
    (0.18, 0.18)
    """
    catching, finishing, n = queue(curve, prey)
    if not 0 < time * min(catching, finishing) + time / _MOST_EVENTS <= _MOST_EVENTS or time <= 0:
        raise ValueError(
            f"time must be above 0, and short enough for {_MOST_EVENTS:,.0f} catches, not {time}."
        )
    rng = np.random.default_rng(seed)
    held = 0 if hungry else int(rng.choice(n + 1, p=holding(curve, prey)))
    now, caught, finished = 0.0, 0, 0
    events = [(now, held, caught, finished)]
    while rate := (up := catching * (held < n)) + finishing * (held > 0):
        now += rng.exponential(1 / rate)
        if now > time:
            break
        if rng.random() * rate < up:
            held, caught = held + 1, caught + 1
        else:
            held, finished = held - 1, finished + 1
        events.append((now, held, caught, finished))
    return pd.DataFrame(events, columns=["time", "holding", "caught", "finished"])


def hungry_rate(curve: Curve, prey: float, time: ArrayLike) -> Array:
    """Return the mean catch rate over trials of these lengths, for a predator that starts empty.

    It begins at the encounter rate, and falls to ``curve(prey)`` as the trial lengthens.
    """
    catching, finishing, n = queue(curve, prey)
    times = np.asarray(time, dtype=float)
    if n > _MOST_HELD or not (np.isfinite(times) & (times > 0)).all():
        raise ValueError(f"Times must be above 0, and n at most {_MOST_HELD}.")
    # The chances of holding 0 to n prey, and a last entry that adds up the catches.
    change = np.zeros((n + 2, n + 2))
    room = np.arange(n)
    change[room, room + 1], change[room + 1, room] = catching, finishing
    change -= np.diag(change.sum(axis=1))
    change[room, -1] = catching
    halvings = int(np.log2(max(times.max() * (catching + finishing), 1))) + 12
    small = np.multiply.outer(times / 2**halvings, change)
    step = np.eye(n + 2) + small + small @ small / 2
    return np.linalg.matrix_power(step, 2**halvings)[..., 0, -1] / times
