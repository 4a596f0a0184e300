"""The two services of lesson 16: their traffic, their prices, and the replay of a plan."""

import functools
import math
from collections.abc import Sequence
from heapq import heapreplace

import numpy as np

from queuecraft.simulation.paths import time_average
from queuecraft.simulation.single_queue import simulate_queue
from queuecraft.simulation.traces import load_trace
from queuecraft.solvers.inputs import FloatArray, whole_number

Numbers = Sequence[float]
Plan = tuple[int, ...]  # conversation slots, coding slots, shared slots

TRACES = ("conv", "code")
PRICES = (5, 5, 6)  # dollars an hour, in the order of a plan
BUDGET, CEILING = 480, 550  # for full marks, and for half
DEADLINE, MOST_LATE = 1.0, 0.01
SHIFTS, SPAN = (0, 1200, 2400), 3500  # seconds by which the coding trace moves, and where it wraps


@functools.cache
def workload(name: str) -> tuple[FloatArray, FloatArray]:
    """A trace's arrival times, and the service times that the lesson's own model gives them."""
    trace = load_trace(name)
    return trace.arrival, 0.05 + trace.context_tokens / 5000 + 0.03 * trace.generated_tokens


def pool_peakedness(
    arrivals: Numbers | FloatArray, services: Numbers | FloatArray, horizon: float
) -> float:
    """Variance over mean of the number of busy slots in an unlimited pool, up to `horizon`."""
    times, busy = simulate_queue(np.array(arrivals), np.array(services), servers=math.inf).path()
    times, busy = np.append(times, max(times[-1], horizon) + 1), np.append(busy, 0)
    mean = time_average(times, busy, 0, horizon)
    return time_average(times, (busy - mean) ** 2, 0, horizon) / mean


def shared_waits(
    arrivals: Numbers, services: Numbers, kinds: Sequence[int], own: Sequence[int], shared: int
) -> list[float]:
    """Nobody is overtaken for a slot that they could use, so a wait is known on arrival."""
    *pools, common = ([0.0] * min(count, len(kinds)) or [math.inf] for count in (*own, shared))
    waits = []
    for now, service, kind in zip(arrivals, services, kinds, strict=True):
        pool = pools[kind]
        if pool[0] > now and common[0] < pool[0]:
            pool = common
        start = pool[0] if pool[0] > now else now
        heapreplace(pool, start + service)
        waits.append(start - now)
    return waits


@functools.cache
def merged(shift: int) -> tuple[FloatArray, FloatArray, np.ndarray]:
    """Arrivals, service times and kinds of both traces, with the coding one `shift` later."""
    (talk, talk_services), (code, code_services) = map(workload, TRACES)
    arrivals = np.append(talk, (code + shift) % SPAN)
    order = np.argsort(arrivals, kind="stable")
    return arrivals[order], np.append(talk_services, code_services)[order], 1 * (order >= len(talk))


@functools.lru_cache(maxsize=256)
def who_is_late(plan: Plan, shift: int) -> np.ndarray:
    """For each request of `merged(shift)`, whether it misses the deadline."""
    arrivals, services, kinds = (column.tolist() for column in merged(shift))
    return np.array(shared_waits(arrivals, services, kinds, plan[:2], plan[2])) > DEADLINE


def late_shares(plan: Sequence[int]) -> FloatArray:
    """The share of requests that wait over a second: a row a replay, a column a service.

    `plan` is (conversation slots, coding slots, shared slots).

    >>> late_shares((0, 200, 0))[0].tolist()
    [1.0, 0.0]
    """
    if len(plan) != 3:
        raise ValueError(f"plan is {plan}; it must be (conversation, coding, shared) slots.")
    counts = tuple(whole_number(f"plan[{i}]", count) for i, count in enumerate(plan))
    rows = []
    for shift in SHIFTS:
        kinds = merged(shift)[2]
        rows.append(np.bincount(kinds, who_is_late(counts, shift)) / np.bincount(kinds))
    return np.array(rows)


def cost(plan: Sequence[float] | FloatArray) -> float:
    """Dollars an hour."""
    return float(np.dot(PRICES, plan))
