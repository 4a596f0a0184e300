"""Wait and response laws of a finite station, by counting the ticks of one Poisson clock.

Let a clock tick at rate cμ. While a customer waits, all servers are busy and each tick is a
departure. Once it is in service, each tick ends that service with probability 1/c. So a time T is
a random number J of ticks, and P(T > t) = Σ P(j ticks by t) P(J > j): a sum with no cancellation.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from queuecraft.solvers.chains.graph import IntArray
from queuecraft.solvers.chains.poisson import poisson_reach, poisson_table
from queuecraft.solvers.inputs import FloatArray
from queuecraft.solvers.pointwise import CountTable
from queuecraft.solvers.stations.laws import StationLaws

UNDERFLOW = 750  # e^(−750) is 0 in floating point.


@dataclass(frozen=True)
class FiniteLaws(StationLaws):
    """`number` is the law of N, and `ahead` that of the departures an arrival must wait for."""

    number: CountTable
    ahead: CountTable
    servers: int
    service_rate: float

    def pmf(self, n: FloatArray) -> FloatArray:
        return self.number.pmf(n)

    def tail(self, n: FloatArray) -> FloatArray:
        return self.number.tail(n)

    def wait_tail(self, t: FloatArray) -> FloatArray:
        return self._over_ticks(self._still_waiting, t)

    def response_tail(self, t: FloatArray) -> FloatArray:
        return self._over_ticks(self._still_present, t)

    def _over_ticks(self, survival: Callable[[IntArray], FloatArray], t: FloatArray) -> FloatArray:
        """Average P(J > j) over the Poisson number j of ticks by each time."""
        all_gone = len(self.ahead.probabilities) + UNDERFLOW * self.servers
        tails = np.zeros_like(t)
        for index, mean in enumerate(self.servers * self.service_rate * t):
            if mean < math.inf and mean - poisson_reach(mean) < all_gone:
                ticks = poisson_table(mean)
                counts = ticks.first + np.arange(len(ticks.probabilities))
                tails[index] = ticks.probabilities @ survival(counts)
        return tails

    def _still_waiting(self, ticks: IntArray) -> FloatArray:
        return self._waiting.take(ticks, mode="clip")

    def _still_present(self, ticks: IntArray) -> FloatArray:
        # Past the longest possible wait, only the geometric service is left to run down.
        overtime = np.maximum(ticks - (len(self._in_service) - 1), 0)
        log_stay = math.log1p(-1 / self.servers) if self.servers > 1 else -UNDERFLOW
        in_service = self._in_service.take(ticks, mode="clip") * np.exp(log_stay * overtime)
        return self._still_waiting(ticks) + in_service

    @cached_property
    def _waiting(self) -> FloatArray:
        """P(still waiting after j ticks), which ends in 0."""
        return self.ahead.tail(np.arange(len(self.ahead.probabilities), dtype=float))

    @cached_property
    def _in_service(self) -> FloatArray:
        """P(in service after j ticks): it was so before and stayed, or has just started."""
        starts = self.ahead.probabilities.tolist()
        return np.array(list(accumulate(starts, lambda was, new: was - was / self.servers + new)))
