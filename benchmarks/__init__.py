"""Speed and memory, each against a baseline measured in the same run."""

import os

# Set before numpy loads, so that CPU time is that of one core.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
