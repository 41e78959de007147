"""Slow, plain calculations that share no code with the library."""

import numpy as np
from scipy.integrate import solve_ivp


def holling(a, h, q=0.0):
    return lambda prey: a * prey ** (1 + q) / (1 + a * h * prey ** (1 + q))


def eaten_by_ode(rate, prey, predators=1, time=1, mortality=0, r=0, K=np.inf):
    def change(_, log_prey):
        n = np.exp(log_prey)
        return -predators * rate(n) / n - mortality + r * (1 - n / K)

    start = np.log(np.atleast_1d(prey).astype(float))
    end = solve_ivp(change, (0, time), start, method="DOP853", rtol=1e-12, atol=1e-13).y[:, -1]
    return np.exp(start) * -np.expm1(end - start)
