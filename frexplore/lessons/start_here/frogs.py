"""The reed-frog trials, as both fitting explorers show them."""

import numpy as np

import frexplore as fx

TRIALS = fx.datasets.load("reedfrog")
PREY = np.linspace(0, 105, 43)
CREDIT = "Data: Vonesh & Bolker (2005). Each dot is one tank with 3 dragonfly larvae."
AXES = {
    "title": "Reed-frog tadpoles: real data",
    "xlabel": "Tadpoles put in the tank",
    "ylabel": "Tadpoles eaten in 14 days",
    "xlim": (0, 105),
    "ylim": (0, 50),
}
