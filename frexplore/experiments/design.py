"""The plan of a feeding experiment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from frexplore._common import Array, check_count
from frexplore.experiments.checks import DataError, check_protocol, conditions


@dataclass(frozen=True, init=False)
class Design:
    """Every prey level crossed with every predator level and duration, and replicated.

    A predator level of 0 adds controls.

    Examples
    --------
    >>> len(Design(prey=[2, 4, 8], predators=[0, 1], replicates=5, replacement=False))
    30
    """

    prey: tuple[float, ...]
    predators: tuple[float, ...]
    time: tuple[float, ...]
    replicates: int
    replacement: bool
    predators_as: str

    def __init__(
        self,
        prey: ArrayLike,
        predators: ArrayLike = 1,
        time: ArrayLike = 1,
        replicates: int = 1,
        *,
        replacement: bool,
        predators_as: str = "count",
    ) -> None:
        check_protocol(replacement, predators_as)
        check_count("replicates", replicates)
        for name, levels in {"prey": prey, "predators": predators, "time": time}.items():
            if not np.size(levels):
                raise DataError(f"The design has no level of {name}. Give at least one.")
            vars(self)[name] = tuple(conditions(name, levels).tolist())
        vars(self).update(
            replicates=int(replicates), replacement=bool(replacement), predators_as=predators_as
        )

    def __len__(self) -> int:
        return len(self.prey) * len(self.predators) * len(self.time) * self.replicates

    def columns(self) -> dict[str, Array]:
        """Return the prey, predators and time of each trial."""
        predators, time, prey = np.meshgrid(self.predators, self.time, self.prey, indexing="ij")
        grids = {"prey": prey, "predators": predators, "time": time}
        return {name: np.repeat(grid, self.replicates) for name, grid in grids.items()}

    def to_frame(self) -> pd.DataFrame:
        """Return one row per trial."""
        return pd.DataFrame(self.columns())
