"""Reading people's own files: bytes to cells, cells to columns, columns to trials."""

from frexplore.experiments.trials import Trials
from frexplore.reading.interpretation import Reading, interpret
from frexplore.reading.limits import MOST_BYTES
from frexplore.reading.names import ROLES
from frexplore.reading.pooling import pool
from frexplore.reading.questions import Ambiguity
from frexplore.reading.sheet import Sheet, read_sheet, read_sheets
from frexplore.reading.trials import read_trials

__all__ = [
    "MOST_BYTES",
    "ROLES",
    "Ambiguity",
    "Reading",
    "Sheet",
    "Trials",
    "interpret",
    "pool",
    "read_sheet",
    "read_sheets",
    "read_trials",
]
