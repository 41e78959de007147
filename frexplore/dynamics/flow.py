"""The equations of motion, in u = ln(N / N*) and v = ln(P / P*), made quick for any curve.

A numpy formula is slow on single numbers, so each prey's risk f(N) / N is tabulated once.
"""

import math
import warnings
from collections.abc import Callable, Sequence

import numpy as np

from frexplore._common import Array
from frexplore.dynamics.local import Balance

LOWEST, STEP = -16.0, 0.004

Motion = Callable[[Sequence[float], float], tuple[float, float]]


def risk_table(balance: Balance, highest: float) -> Array:
    """Return the risk relative to that at equilibrium, at u = LOWEST, LOWEST + STEP, … highest."""
    prey = balance.prey * np.exp(np.arange(LOWEST, highest + 4 * STEP, STEP))
    risk = np.nan_to_num(balance.curve(prey)) / prey * balance.prey * balance.e / balance.m
    if risk[0] > 1.02 * risk[round(2 / STEP)]:
        raise ValueError(
            f"Under {balance.curve} each prey's risk grows without limit as prey become scarce, so "
            "they can die out in a finite time. Only the equilibrium and its eigenvalues can be "
            'analysed. To avoid this, fit with bounds={"q": (0, None)}.'
        )
    return risk


def motion(balance: Balance, K: float, most_prey: float) -> Motion:
    """Return the function from (u, v) to their rates of change. Here P* means e r N* / m."""
    y = risk_table(balance, math.log(max(most_prey / balance.prey, 1)) + 1)
    before, here, after, beyond = y[:-3], y[1:-2], y[2:-1], y[3:]
    square, cube = (before + after) / 2 - here, (beyond - before) / 6 + (here - after) / 2
    cubics = np.column_stack([here, after - here - square - cube, square, cube]).tolist()
    r, m, crowding, last, exp = balance.r, balance.m, balance.prey / K, len(cubics) - 1, math.exp

    def rates(state: Sequence[float], _: float) -> tuple[float, float]:
        u, v = state
        place = (u - LOWEST) / STEP - 1
        if not 0 < place < last:
            place = last if place > 0 else 0
            u, v = min(u, 300), min(v, 300)
        c0, c1, c2, c3 = cubics[index := int(place)]
        place -= index
        risk, prey = c0 + place * (c1 + place * (c2 + place * c3)), exp(u)
        return r * (1 - crowding * prey - risk * exp(v)), m * (risk * prey - 1)

    return rates


def integrate(rates: Motion, start: Sequence[float], times: Array, tolerance: float) -> Array:
    """Return (u, v) at each time."""
    from scipy.integrate import ODEintWarning, odeint

    with warnings.catch_warnings():
        warnings.simplefilter("error", ODEintWarning)
        try:
            return odeint(
                lambda state, t: rates(state.tolist(), t),
                start,
                times,
                rtol=tolerance,
                atol=tolerance,
                mxstep=10**6,
            )
        except (ODEintWarning, OverflowError) as error:
            raise ValueError(
                "These populations swing too violently to follow. Try a lower K."
            ) from error
