"""What a functional response does to predator and prey populations."""

from frexplore.dynamics.cycles import Cycle
from frexplore.dynamics.regimes import Boundaries, regime_map
from frexplore.dynamics.stochastic import NoisyRun
from frexplore.dynamics.system import RosenzweigMacArthur

__all__ = ["Boundaries", "Cycle", "NoisyRun", "RosenzweigMacArthur", "regime_map"]
