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


def two_prey_rates(prey, a_i, a_j, h_i, h_j, phi_ij, phi_ji):
    """Solve equations 8 and 9 of Stouffer & Novak (2021) as they stand."""
    i, j = a_i * prey[0], a_j * prey[1]
    return np.linalg.solve(
        [[1 + i * h_i, i * phi_ij * h_j], [j * phi_ji * h_i, 1 + j * h_j]], [i, j]
    )


def two_prey_by_ode(prey, exposure, **params):
    run = solve_ivp(
        lambda _, n: -two_prey_rates(n, **params), (0, exposure), prey, rtol=1e-11, atol=1e-12
    )
    return prey - run.y[:, -1]
