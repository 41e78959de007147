"""The plan of a feeding experiment."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from frexplore._common import Array, check_count
from frexplore.experiments.checks import DataError, as_frame, check_protocol, conditions


@dataclass(frozen=True, init=False)
class Design:
    """Every prey level crossed with every predator level and duration, and replicated.

    A predator level of 0 adds controls. For two kinds of prey, each prey level is a pair.

    Examples
    --------
    >>> len(Design(prey=[2, 4, 8], predators=[0, 1], replicates=5, replacement=False))
    30
    """

    prey: tuple[Any, ...]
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
            checked = conditions(name, levels).tolist()
            vars(self)[name] = tuple(tuple(v) if isinstance(v, list) else v for v in checked)
        vars(self).update(
            replicates=int(replicates), replacement=bool(replacement), predators_as=predators_as
        )

    def __len__(self) -> int:
        return len(self.prey) * len(self.predators) * len(self.time) * self.replicates

    def columns(self) -> dict[str, Array]:
        """Return the prey, predators and time of each trial."""
        levels = {"predators": self.predators, "time": self.time, "prey": self.prey}
        *places, _ = np.indices([*map(len, levels.values()), self.replicates]).reshape(4, -1)
        picked = {name: np.array(levels[name])[i] for name, i in zip(levels, places, strict=True)}
        return {name: picked[name] for name in ("prey", "predators", "time")}

    def to_frame(self) -> pd.DataFrame:
        """Return one row per trial."""
        return as_frame(self.columns())
