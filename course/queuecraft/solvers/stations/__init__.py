"""Single stations with Poisson arrivals and exponential service."""

from queuecraft.solvers.stations.result import StationMeans, StationResult
from queuecraft.solvers.stations.single_server import mm1

__all__ = ["StationMeans", "StationResult", "mm1"]
