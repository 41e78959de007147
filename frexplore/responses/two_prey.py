"""One predator, two kinds of prey, called i and j (Stouffer & Novak 2021).

phi_ij says how far handling j keeps the predator from searching for i: 0 not at all, 1 wholly.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frexplore._common import Array
from frexplore.responses.formula import Curve, Response, prey_first
from frexplore.responses.parameters import NOTATION


class TwoPreyResponse(Response):
    """A response whose prey, and whose rates, have the two kinds along their last axis.

    ``risks`` takes the two densities and the parameters, and returns F_i / N_i and F_j / N_j.
    """

    prey_types = 2

    def __init__(
        self, name: str, risks: Callable[..., tuple[Any, Any]], **description: Any
    ) -> None:
        def formula(prey: Array, **arguments: Any) -> Array:
            return prey * np.where([True, False], *risks(prey[..., :1], prey[..., 1:], **arguments))

        self.risks = risks
        super().__init__(name, prey_first(formula, risks, 2), parameters=_PARAMETERS, **description)

    def arenas(self, prey: ArrayLike, *others: ArrayLike) -> tuple[Array, ...]:
        if np.shape(prey)[-1:] != (2,):
            raise ValueError(
                f"{self.name} needs prey in pairs, as in [10, 5] or [[10, 0], [10, 5]], "
                f"not an array of shape {np.shape(prey)}."
            )
        return super().arenas(prey, *(np.asarray(column)[..., None] for column in others))


def _risks(
    i: Array, j: Array, a_i: Any, a_j: Any, h_i: Any, h_j: Any, phi_ij: Any, phi_ji: Any
) -> tuple[Array, Array]:
    x, y = a_i * h_i * i, a_j * h_j * j
    # Expanded, because the factored form cancels badly at large attack rates.
    total = 1 + x + y + (1 - phi_ij * phi_ji) * x * y
    total = np.where(total > 0, total, np.nan)
    # As in the paper's fits, a negative rate counts as none; `fit.problems` then says so.
    free_for_i, free_for_j = (
        np.maximum(1 + (1 - phi_ij) * y, 0),
        np.maximum(1 + (1 - phi_ji) * x, 0),
    )
    return a_i * free_for_i / total, a_j * free_for_j / total


def _slack(prey: Array, a_i: Any, a_j: Any, h_i: Any, h_j: Any, phi_ij: Any, phi_ji: Any) -> Array:
    x, y = a_i * h_i * prey[..., :1], a_j * h_j * prey[..., 1:]
    return 1 + (1 - phi_ij * phi_ji) * x * y / (1 + x + y)


def _negative_feeding(curve: Curve, prey: Array, predators: Array) -> Array:
    return ((curve(prey, predators) == 0) & (prey > 0)).any(axis=-1)


_PARAMETERS = [
    replace(NOTATION[symbol], name=f"{symbol}_{kind}") for symbol in "ah" for kind in "ij"
] + [
    replace(NOTATION["phi"], name=f"phi_{i}{j}", needs=(f"a_{j}", f"h_{j}"))
    for i, j in ("ij", "ji")
]
_LINEAR = {"h_i": 0, "h_j": 0}

MODELS = (
    TwoPreyResponse(
        "two_prey_H1",
        lambda i, j, a_i, a_j: (a_i, a_j),
        title="Two prey, type I",
        latex=r"a_i N_i",
        source="Stouffer & Novak 2021",
    ),
    TwoPreyResponse(
        "two_prey_H2",
        lambda i, j, a_i, a_j, h_i, h_j: _risks(i, j, a_i, a_j, h_i, h_j, 0, 0),
        title="Two prey, separate type II",
        latex=r"\frac{a_i N_i}{1 + a_i h_i N_i}",
        source="Holling 1959",
        nested=[_LINEAR],
    ),
    TwoPreyResponse(
        "two_prey_H2m",
        lambda i, j, a_i, a_j, h_i, h_j: _risks(i, j, a_i, a_j, h_i, h_j, 1, 1),
        title="Two prey, shared type II",
        latex=r"\frac{a_i N_i}{1 + a_i h_i N_i + a_j h_j N_j}",
        source="Murdoch 1973",
        nested=[_LINEAR],
    ),
    TwoPreyResponse(
        "two_prey_H2g",
        _risks,
        title="Two prey, generalised type II",
        latex=(
            r"\frac{a_i N_i (1 + (1 - \phi_{ij}) a_j h_j N_j)}{(1 + a_i h_i N_i)(1 + a_j h_j N_j)"
            r" - \phi_{ij} \phi_{ji} a_i h_i N_i a_j h_j N_j}"
        ),
        source="Stouffer & Novak 2021",
        nested=[{"phi_ij": 0, "phi_ji": 0}, {"phi_ij": 1, "phi_ji": 1}, {"h_i": 0}, {"h_j": 0}],
        impossible=(_negative_feeding, "a negative rate of feeding, taken as 0,"),
        slack=_slack,
    ),
)
