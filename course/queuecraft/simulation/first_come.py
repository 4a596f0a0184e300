"""First come, first served needs no list of events: a wait is known on arrival."""

from heapq import heapreplace

import numpy as np

from queuecraft.solvers.inputs import FloatArray


def lindley_waits(gaps: FloatArray, sizes: FloatArray) -> FloatArray:
    """Waits at one server, where `gaps[n]` is the time from arrival n − 1 to arrival n.

    Lindley's recursion Wₙ = max(0, Wₙ₋₁ + Sₙ₋₁ − Aₙ) is a random walk Xₙ = Σ (Sₖ₋₁ − Aₖ) that
    is pushed up whenever it would fall below 0. So Wₙ = Xₙ − min(X₀, …, Xₙ), with no loop.
    A customer who finds the server free sets a new minimum, and waits exactly 0.0.
    """
    walk = np.zeros(len(sizes))
    np.subtract(sizes[:-1], gaps[1:], out=walk[1:])
    np.cumsum(walk, out=walk)
    walk -= np.minimum.accumulate(walk)
    return walk


def multi_server_starts(arrivals: FloatArray, sizes: FloatArray, servers: int) -> FloatArray:
    """When each customer starts: on arrival, or when the first of the servers comes free."""
    free_at = [0.0] * servers
    starts = []
    for arrival, size in zip(arrivals.tolist(), sizes.tolist(), strict=True):
        start = arrival if arrival > free_at[0] else free_at[0]
        heapreplace(free_at, start + size)
        starts.append(start)
    return np.array(starts)
