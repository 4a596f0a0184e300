"""The logs of visitors on which lesson 01's exercises are tried."""

import numpy as np

from queuecraft.checking import Close

Times = list[float]

ARRIVALS, SERVICES, DEPARTURES = [1, 3, 4, 12, 14], [4, 3, 2, 3, 1], [5, 8, 10, 15, 16]
NEAR_ZERO = Close(atol=1e-9)


def draw_log(rng: np.random.Generator, shortest_gap: int = 1) -> tuple[Times, Times]:
    """Arrival and service times, in half minutes so that every sum is exact."""
    people = int(rng.integers(5, 10))
    arrivals = np.cumsum(rng.integers(shortest_gap, shortest_gap + 16, people)) / 2
    return arrivals.tolist(), (rng.integers(1, 15, people) / 2).tolist()
