"""The record of one simulated station."""

from dataclasses import dataclass

from queuecraft.simulation.paths import Path, count_path
from queuecraft.solvers.inputs import FloatArray


@dataclass(frozen=True, eq=False)
class QueueRun:
    """One entry in each array for each admitted customer, in order of arrival."""

    arrival: FloatArray
    start: FloatArray
    departure: FloatArray
    size: FloatArray
    wait: FloatArray

    @property
    def response(self) -> FloatArray:
        """The time from arrival to departure."""
        return self.wait + self.size

    def path(self) -> Path:
        """`(times, numbers)`: the number in system, from time 0 to the last departure."""
        return count_path(self.arrival, self.departure)
