"""Lesson 14's exercises on the laws, the bounds and the arrival theorem."""

from collections.abc import Callable
from typing import Any

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Statistical, case
from queuecraft.checking.cases import Case
from queuecraft.exercises.mean_value_analysis.systems import (
    BOOKING,
    HURRIED,
    Numbers,
    draw_batch,
    draw_system,
)
from queuecraft.simulation import sample_birth_death
from queuecraft.solvers.networks import asymptotic_bounds, mva


def _counters(rng: np.random.Generator) -> Case:
    system, seconds = draw_system(rng), 300 * int(rng.integers(1, 13))
    completed = int(seconds * mva(*system.values()).total_throughput)
    busy = [round(completed * demand, 1) for demand in system["demands"]]
    users, _, think_time = system.values()
    return case(users=users, think_time=think_time, seconds=seconds, completed=completed, busy=busy)


_COUNTERS = [
    case(users=30, think_time=10, seconds=600, completed=1680, busy=[201.6, 336, 134.4]),
    case(users=12, think_time=2.5, seconds=90.5, completed=310, busy=[41.5, 62.25]),
]

monitor = Exercise(
    "14-mean-value-analysis/monitor",
    reference=lambda users, think, seconds, completed, busy: {
        "W": users * seconds / completed - think,
        "D": np.divide(busy, completed),
    },
    groups=[
        Cases("the response time", _COUNTERS, _counters, 3, only=["W"]),
        Cases("the demands", _COUNTERS, _counters, 3, only=["D"]),
    ],
    mistakes=[
        Mistake(
            "think-time-in-response",
            "Your W is a whole trip round the network. For part of that trip, the user is "
            "thinking and not waiting for anything.",
            lambda users, think, seconds, completed, busy: {
                "W": users * seconds / completed,
                "D": [time / completed for time in busy],
            },
        ),
        Mistake(
            "utilization-for-demand",
            "Your D holds the utilizations, which are busy time per second. A demand is busy "
            "time per request.",
            lambda users, think, seconds, completed, busy: {
                "W": users * seconds / completed - think,
                "D": [time / seconds for time in busy],
            },
        ),
        Mistake(
            "no-queueing",
            "Your W is the sum of the demands. That is the service alone, without the waiting.",
            lambda users, think, seconds, completed, busy: {
                "W": sum(busy) / completed,
                "D": [time / completed for time in busy],
            },
        ),
    ],
    hints=[
        "Start with the throughput: requests completed per second.",
        "The response time law gives W. A node's utilization is its busy share of the time, and "
        "equals X times its demand.",
    ],
    meaning="Counters that every system keeps have given you all the inputs of this lesson's "
    "models, with no need to know the routing.",
    reasoning="X = completed/seconds, so W = users/X − Z. Node i's utilization busy[i]/seconds "
    "equals X Dᵢ, so Dᵢ = busy[i]/completed.",
)


def _bounds(users: int, demands: Numbers, think: float) -> tuple[float, float]:
    limits = asymptotic_bounds(users, demands, think)
    return limits.response_lower, limits.response_upper


def _knee_rounded(users: int, demands: Numbers, think: float) -> tuple[float, float]:
    below = users <= round((think + sum(demands)) / max(demands))
    return sum(demands) if below else users * max(demands) - think, users * sum(demands)


_KNEE_AT_7_6 = case(demands=[0.25, 0.1], think_time=1.55)


bounds = Exercise(
    "14-mean-value-analysis/bounds",
    reference=_bounds,
    groups=[
        Cases(
            "past the knee",
            [case(users=100, **BOOKING), case(users=8, **_KNEE_AT_7_6)],
            lambda rng: draw_system(rng, 1.2, 3),
            4,
        ),
        Cases(
            "below it",
            [case(users=20, **BOOKING), case(users=7, **HURRIED)],
            lambda rng: draw_system(rng, 0.2, 0.8),
            4,
        ),
        Edge("no think time", draw=draw_batch),
    ],
    mistakes=[
        Mistake(
            "think-time-in-response",
            "These bound the time of a whole trip. The response time leaves out the thinking.",
            lambda users, demands, think: (
                max(sum(demands) + think, users * max(demands)),
                users * sum(demands) + think,
            ),
        ),
        Mistake(
            "bottleneck-only",
            "Below the knee, your lower bound is less than a request needs on an empty system. "
            "There are two upper bounds on X.",
            lambda users, demands, think: (users * max(demands) - think, users * sum(demands)),
        ),
        Mistake(
            "ends-swapped",
            "Your bounds are the wrong way round. The highest throughput goes with the lowest "
            "response time.",
            lambda *system: _bounds(*system)[::-1],
        ),
        Mistake(
            "think-time-in-lower-bound",
            "K × Dmax bounds a whole trip. The response time is only a part of that trip.",
            lambda users, demands, think: (
                max(sum(demands), users * max(demands)),
                users * sum(demands),
            ),
        ),
        Mistake(
            "floor-of-zero",
            "Below the knee, your lower bound falls as far as 0. Even a request that never waits "
            "takes time to serve.",
            lambda users, demands, think: (
                max(0, users * max(demands) - think),
                users * sum(demands),
            ),
        ),
        Mistake(
            "knee-rounded",
            "You round the knee to a whole number, so a population just past it counts as below "
            "it.",
            _knee_rounded,
        ),
    ],
    hints=[
        "Put each bound on X into the response time law.",
        "Dividing by X turns an upper bound into a lower one, and a minimum into a maximum.",
    ],
    meaning="The lower bound is a flat line and then a slope of Dmax a user. It holds for any "
    "service distribution, so a measurement or a model that falls below it is wrong.",
    reasoning="W = K/X − Z. The two upper bounds on X give W ≥ D and W ≥ K Dmax − Z, and both must "
    "hold. The lower bound on X gives W ≤ KD.",
)


def _ring(
    population: int,
    rates: Numbers,
    horizon: float,
    rng: np.random.Generator,
    start: int = 0,
    stay: Callable[[np.random.Generator], float] = np.random.Generator.standard_exponential,
) -> np.ndarray:
    """The successive numbers at node 0. `stay` draws a time between events, with a mean of 1."""
    numbers, now = [start], 0.0
    while True:
        up, down = rates[1] * (numbers[-1] < population), rates[0] * (numbers[-1] > 0)
        now += stay(rng) / (up + down)
        if now > horizon:
            return np.array(numbers)
        numbers.append(numbers[-1] + (1 if rng.random() * (up + down) < up else -1))


def _found(*arguments: Any, **flaws: Any) -> np.ndarray:
    numbers = _ring(*arguments, **flaws)
    return numbers[:-1][np.diff(numbers) > 0]


def _overshoots(
    population: int, rates: Numbers, horizon: float, rng: np.random.Generator
) -> np.ndarray:
    numbers = _ring(population, rates, horizon, rng)
    up, down = rates[1] * (numbers[-1] < population), rates[0] * (numbers[-1] > 0)
    return numbers[np.append(np.diff(numbers) > 0, rng.random() * (up + down) < up)]


def _counts_itself(
    population: int, rates: Numbers, horizon: float, rng: np.random.Generator
) -> list[int]:
    found, present, now = [], 0, rng.exponential(1 / rates[1])
    while now <= horizon:
        up, down = rates[1] * (present < population), rates[0] * (present > 0)
        if rng.random() < up / (up + down):
            present += 1
            found.append(present)
        else:
            present -= 1
        now += rng.exponential(1 / (rates[1] * (present < population) + rates[0] * (present > 0)))
    return found


def _everyone_served(
    population: int, rates: Numbers, horizon: float, rng: np.random.Generator
) -> np.ndarray:
    n = np.arange(1, population + 1)
    _, numbers = sample_birth_death(rates[1] * n[::-1], rates[0] * n, 0, horizon, rng=rng)
    return numbers[:-1][np.diff(numbers) > 0]


_FOUND_STATISTICS: dict[str, Callable[[Any], Any]] = {
    "number of arrivals": len,
    "mean number found": np.mean,
    "share who found the node empty": lambda found: np.mean(found == 0),
    "number found by the first arrival": lambda found: found[0],
    "size of the change from one arrival to the next": lambda found: np.abs(np.diff(found)).mean(),
}

found = Exercise(
    "14-mean-value-analysis/found",
    reference=_found,
    groups=[
        Statistical(
            "a slow node 0", case(population=3, rates=[1.3, 2.7], horizon=55), _FOUND_STATISTICS
        ),
        Statistical(
            "a fast node 0",
            case(population=4, rates=[4.5, 1.5], horizon=45),
            _FOUND_STATISTICS,
            weight=1,
        ),
        # Node 1 is never idle here, so the count is Poisson. Its spread shows the law of the times.
        Statistical(
            "a very short run",
            case(population=20, rates=[0.1, 4], horizon=0.5),
            {
                "number of arrivals": len,
                "share of runs with one or two arrivals": lambda found: len(found) in (1, 2),
            },
            runs=220,
            weight=1,
        ),
    ],
    mistakes=[
        Mistake(
            "counts-itself",
            "Your arrivals count themselves: none of them ever finds the node empty.",
            _counts_itself,
        ),
        Mistake(
            "every-event",
            "You record the number at every event. Departures from node 0 are not arrivals there.",
            lambda *arguments: _ring(*arguments)[:-1],
        ),
        Mistake(
            "rates-swapped",
            "Your nodes have each other's rates. An arrival at node 0 is the end of a service at "
            "node 1.",
            lambda population, rates, horizon, rng: _found(population, rates[::-1], horizon, rng),
        ),
        Mistake(
            "everyone-served-at-once",
            "Your nodes speed up with the number present. Each has only one server.",
            _everyone_served,
        ),
        Mistake(
            "starts-at-node-0",
            "Your customers all start at node 0. At time 0 they are at node 1, so the first "
            "arrival finds nobody.",
            lambda population, *more: _found(population, *more, start=population),
        ),
        Mistake(
            "times-too-regular",
            "Your clock moves on too regularly: the number of arrivals hardly varies from run to "
            "run. Each time between events is exponential.",
            lambda *arguments: _found(*arguments, stay=lambda rng: 1),
        ),
        Mistake(
            "uniform-times",
            "Your times between events have the right mean, but vary too little. They are "
            "exponential.",
            lambda *arguments: _found(*arguments, stay=lambda rng: rng.uniform(0, 2)),
        ),
        Mistake(
            "event-past-horizon",
            "You record an arrival that comes after the horizon. The clock can pass the horizon "
            "in the middle of a turn of your loop.",
            _overshoots,
        ),
    ],
    hints=[
        "The number at node 0 is the whole state. At what rates does it go up and down?",
        "It goes up at `rates[1]` unless node 1 is empty, and down at `rates[0]` unless node 0 is.",
        "Draw the time to the next event from the total rate, and choose up or down in proportion. "
        "On a step up, record the state before you change it.",
    ],
    meaning="Try a long run with `population=4` and equal rates: you should find 0, 1, 2 and 3 "
    "equally often, which is the stationary distribution of a ring with three customers.",
    reasoning="The number at node 0 is a birth-death chain on 0 … K, with births at node 1's rate "
    "and deaths at node 0's. What an arrival finds is the state just before a birth, so it can "
    "never be K.",
)
