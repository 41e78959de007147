"""The reed-frog trials, as both fitting explorers show them."""

from typing import Any

import numpy as np

import frexplore as fx

TRIALS = fx.datasets.load("reedfrog")
PREY = np.linspace(0, 105, 43)
LARVA_DAYS = float(TRIALS.predators[0] * TRIALS.time[0])
CREDIT = "Data: Vonesh & Bolker (2005). Each dot is one tank with 3 dragonfly larvae."
AXES: dict[str, Any] = {
    "title": "Real tadpoles: each dot is one tank",
    "xlabel": "Tadpoles put in the tank",
    "ylabel": "Tadpoles eaten in 14 days",
    "xlim": (0, 105),
    "ylim": (0, 70),
}
