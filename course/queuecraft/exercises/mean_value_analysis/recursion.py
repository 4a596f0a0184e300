"""Lesson 14's exercises on exact and approximate MVA."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case
from queuecraft.exercises.mean_value_analysis.systems import (
    BOOKING,
    HURRIED,
    Numbers,
    draw_batch,
    draw_system,
)
from queuecraft.solvers.networks import mva, schweitzer
from queuecraft.solvers.networks.result import NetworkMeans

Systems = Sequence[Numbers]


def _means(network: NetworkMeans) -> dict[str, Any]:
    return {"X": network.total_throughput, "W": network.total_response, "L": network.mean_number}


def _exact(users: int, demands: Numbers, think: float) -> dict[str, Any]:
    return _means(mva(users, demands, think))


def _own_service_left_out(users: int, demands: Numbers, think: float) -> dict[str, Any]:
    numbers = np.zeros(len(demands))
    for k in range(1, users + 1):
        residence = np.multiply(demands, numbers)
        throughput = k / (think + float(residence.sum()))
        numbers = throughput * residence
    return {"X": throughput, "W": residence.sum(), "L": numbers}


def _rounds(users: int, demands: Numbers, think: float, seen: float, rounds: int) -> dict[str, Any]:
    """MVA's equations at the full population, with arrivals who see `seen` times each queue."""
    numbers = np.zeros(len(demands))
    for _ in range(rounds):
        residence = np.multiply(demands, 1 + seen * numbers)
        throughput = users / (think + residence.sum())
        previous, numbers = numbers, throughput * residence
        if np.abs(numbers - previous).max() < 1e-9:
            break
    return {"X": throughput, "W": residence.sum(), "L": numbers}


_BY_HAND = case(users=2, demands=[1, 2], think_time=3)
_ALONE = case(users=1, **BOOKING)

exact = Exercise(
    "14-mean-value-analysis/mva",
    reference=_exact,
    groups=[
        Cases(
            "throughput and queues",
            [_BY_HAND, case(users=6, **HURRIED)],
            draw_system,
            5,
            3,
            only=["X", "L"],
        ),
        Cases("the response time", [_BY_HAND], draw_system, 4, 1, only=["W"]),
        Edge("no think time", draw=draw_batch),
        Edge("one user, and 500", [_ALONE, case(users=500, **BOOKING)]),
    ],
    mistakes=[
        Mistake(
            "own-service-left-out",
            "Your customers wait for those that they find, but are never served themselves. So "
            "no queue ever starts.",
            _own_service_left_out,
        ),
        Mistake(
            "arrival-sees-everyone",
            "Your arrivals find the queues of the full population, so they wait for themselves.",
            lambda users, demands, think: _rounds(users, demands, think, 1, 2000),
        ),
        Mistake(
            "think-time-in-response",
            "Your W includes the think time. It belongs in the throughput, but no user is waiting "
            "for an answer during it.",
            lambda users, demands, think: (
                (right := _exact(users, demands, think)) | {"W": right["W"] + think}
            ),
        ),
        Mistake(
            "full-population-every-step",
            "Every step of your loop uses the final population. Step k solves a network that has "
            "only k customers.",
            lambda users, demands, think: _rounds(users, demands, think, 1, users),
        ),
        Mistake(
            "think-time-dropped",
            "Your users never think: the throughput is that of a trip with no pause in it.",
            lambda users, demands, think: _exact(users, demands, 0),
        ),
    ],
    hints=[
        "The only thing to carry from one population to the next is the list of mean numbers.",
        "Print your values for k = 1 and k = 2, and compare them with the table.",
        "Start with zeros. For k = 1 … users, find the residence times from the old numbers, "
        "then X with k on top, then the new numbers.",
    ],
    meaning="The booking system with 500 clerks has 21 million states, and you have its exact "
    "means without listing one.",
    reasoning="The arrival theorem turns the mean numbers with k − 1 customers into residence "
    "times with k. Little's law for the trip gives the throughput, and for each node the new "
    "numbers. W is the sum of the last residence times.",
)


def _most_users(demands: Numbers, think: float, target: float) -> int:
    beyond = math.ceil((target + think) / max(demands)) + 1  # by the bottleneck's bound
    throughputs = mva(beyond, demands, think).throughput_by_population[1:]
    return int((np.arange(1, beyond + 1) / throughputs - think <= target).sum())


def _by_the_bound(demands: Numbers, think: float, target: float) -> int:
    return int((target + think) / max(demands)) if sum(demands) <= target else 0


def _target(rng: np.random.Generator) -> Case:
    """A target well between the response times of two neighbouring populations."""
    users, demands, think = draw_system(rng, 0.7, 1.4).values()
    middle = np.mean([mva(k, demands, think).total_response for k in (users, users + 1)])
    return case(demands=demands, think_time=think, target=round(float(middle), 3))


most_users = Exercise(
    "14-mean-value-analysis/most-users",
    reference=_most_users,
    allows=[mva],
    groups=[
        Cases(
            "targets that can be met",
            [case(**BOOKING, target=1), case(**HURRIED, target=0.7)],
            _target,
            2,
            3,
        ),
        Edge(
            "room for one user, or none",
            [case(**BOOKING, target=0.3), case(demands=[1, 2], think_time=3, target=3.5)],
        ),
        Edge(
            "more than a hundred users",
            [case(demands=[0.06, 0.1], think_time=13.5, target=1.83)],
            weight=0.5,
        ),
    ],
    mistakes=[
        Mistake(
            "bound-for-exact",
            "That is where the lower bound on W reaches the target. Real queues get there sooner.",
            _by_the_bound,
        ),
        Mistake(
            "first-to-miss",
            "That is the first population that misses the target.",
            lambda *system: _most_users(*system) + 1,
        ),
        Mistake(
            "think-time-in-response",
            "You hold the whole trip to the target. Thinking is no part of the response time.",
            lambda demands, think, target: _most_users(demands, think, target - think),
        ),
    ],
    hints=[
        "On its way to K users, MVA finds the response time of every smaller population.",
        "W only grows with k. Run the loop with no fixed end, and stop at the first k that "
        "misses the target.",
    ],
    meaning="A tight target is met well below the knee. Past the knee, each further second that "
    "you allow admits only 1/Dmax more users, and no more work gets done.",
    reasoning="Add users one at a time, as MVA does anyway. The response time rises with each, and "
    "without limit, so the loop ends. The answer is one less than the first population to miss.",
)


def _is_unfinished(got: dict[str, Any], users: int, demands: Numbers, think_time: float) -> bool:
    """Whether the right iteration passes through this result, from either usual first guess."""
    numbers = np.outer([0, users / len(demands)], np.ones(len(demands)))
    for _ in range(1000):
        residence = np.multiply(demands, 1 + (1 - 1 / users) * numbers)
        numbers = users / (think_time + residence.sum(axis=1, keepdims=True)) * residence
        if (np.abs(numbers - got["L"]) < 1e-9 * users).all(axis=1).any():
            return True
    return False


approximate = Exercise(
    "14-mean-value-analysis/schweitzer",
    reference=lambda users, demands, think: _means(schweitzer(users, demands, think)),
    compare=Close(rtol=1e-3),
    groups=[
        Cases(
            "around the knee",
            [_BY_HAND, case(users=50, **BOOKING), case(users=6, **HURRIED)],
            draw_system,
            2,
            4,
        ),
        Edge("no think time", draw=draw_batch, count=1),
        Edge("one user, and a million", [_ALONE, case(users=1_000_000, **BOOKING)]),
        Edge(
            "two nodes that are almost equally slow",
            [case(users=300, demands=[0.2, 0.192], think_time=0.5)],
            weight=0.5,
        ),
    ],
    mistakes=[
        Mistake(
            "arrival-sees-everyone",
            "Your arrivals find the queues of all K customers. One of those K is the arrival.",
            lambda users, demands, think: _rounds(users, demands, think, 1, 2000),
        ),
        Mistake(
            "one-round",
            "Your arrivals find every queue empty. Either you go round the equations only once, "
            "or the factor (K − 1)/K comes out as 0, as it does with `//`.",
            lambda users, demands, think: _rounds(users, demands, think, 0, 1),
        ),
        Mistake(
            "think-time-dropped",
            "Your users never think: the throughput is that of a trip with no pause in it.",
            lambda users, demands, think: _means(schweitzer(users, demands)),
        ),
        Mistake(
            "stopped-early",
            "Your numbers come from the right equations, but have not settled. Go on until every "
            "L is as it was in the round before, and keep a copy of that round to compare with.",
            lambda users, demands, think: _rounds(users, demands, think, 1 - 1 / users, 40),
            _is_unfinished,
        ),
    ],
    hints=[
        "The body of the loop is that of MVA, with two changes: the population is always `users`, "
        "and the numbers found are scaled down.",
        "Keep the previous numbers, and loop until the largest change is below your tolerance.",
    ],
    meaning="The million users took only a few dozen rounds. The next lesson needs that: there, "
    "the exact climb passes through every mix of customers.",
    reasoning="With Rᵢ = Dᵢ (1 + Lᵢ (K − 1)/K), the three equations map one list of mean numbers "
    "to another. Repeating the map leads to a list that it leaves unchanged. Near the knee that "
    "takes many rounds, so test the change, and do not count rounds.",
)


def _curves(users: int, think: float, systems: Systems) -> np.ndarray:
    """Throughputs by [system][population]."""
    return np.array([mva(users, demands, think).throughput_by_population for demands in systems])


def _handed_out(users: int, merit: np.ndarray) -> list[int]:
    """Give each user to the system whose next place, `merit[system][taken]`, is best."""
    shares = [0] * len(merit)
    for _ in range(users):
        shares[int(merit[range(len(merit)), shares].argmax())] += 1
    return shares


def _best_shares(users: int, think: float, systems: Systems) -> list[int]:
    # Throughput is concave in the population, so the largest gains come first.
    return _handed_out(users, np.diff(_curves(users, think, systems)))


def _by_ceilings(users: int, think: float, systems: Systems) -> list[int]:
    ceilings = [1 / max(demands) for demands in systems]
    shares = [round(users * ceiling / sum(ceilings)) for ceiling in ceilings[:-1]]
    return [*shares, users - sum(shares)]


def _shares_objection(
    shares: np.ndarray, best: np.ndarray, users: int, think_time: float, systems: Systems
) -> str | None:
    if any(share not in range(users + 1) for share in shares) or shares.sum() != users:
        return f"That should be whole numbers, 0 or more, that add up to {users}."
    if (shares == best).all():
        return None
    curves, rows = _curves(users, think_time, systems), range(len(systems))
    total, most = (curves[rows, plan.astype(int)].sum() for plan in (shares, best))
    if total < most * (1 - 1e-9):
        return f"That gives a total throughput of {total:.9g}, and {most:.9g} is possible."
    return None


def _estate(rng: np.random.Generator) -> Case:
    """Two or three systems, with fewer users than their knees add up to."""
    think = int(rng.integers(3, 8))
    systems = [
        (rng.integers(10, 50, rng.integers(2, 4)) / 100).tolist() for _ in range(rng.integers(2, 4))
    ]
    knees = sum((think + sum(demands)) / max(demands) for demands in systems)
    # The cap keeps a search that runs MVA afresh for every plan well within the time limit.
    users = min(round(knees * rng.uniform(0.6, 0.95)), 45)
    return case(users=users, think_time=think, systems=systems)


def _none_left_idle(users: int, think: float, systems: Systems) -> np.ndarray:
    return np.add(
        _handed_out(users - len(systems), np.diff(_curves(users, think, systems))[:, 1:]), 1
    )


share_users = Exercise(
    "14-mean-value-analysis/share-users",
    reference=_best_shares,
    compare=Verify(_shares_objection),
    allows=[mva],
    groups=[
        Cases(
            "two or three systems",
            [
                case(users=100, think_time=10, systems=[[0.12, 0.2, 0.08], [0.12, 0.1, 0.08]]),
                case(users=14, think_time=0.5, systems=[[0.2, 0.14], [0.53, 0.53, 0.54]]),
            ],
            _estate,
            count=3,
            weight=4,
        ),
        Edge(
            "a system best left idle",
            [
                case(users=5, think_time=10, systems=[[0.1, 0.1], [2, 3]]),
                case(users=9, think_time=5, systems=[[1, 2], [0.2, 0.1], [0.1, 0.3]]),
            ],
        ),
        Edge(
            "more than a hundred users on one system",
            [case(users=130, think_time=10, systems=[[0.5], [0.08, 0.05]])],
            weight=0.5,
        ),
    ],
    mistakes=[
        Mistake(
            "in-proportion-to-ceilings",
            "You share in proportion to each system's greatest throughput. Below the knee, the "
            "other demands and the queueing matter too.",
            _by_ceilings,
        ),
        Mistake(
            "equal-response-times",
            "Each of your users joins the system that would answer it fastest. That ignores the "
            "delay that it adds to everyone already there.",
            lambda users, think, systems: _handed_out(
                users, _curves(users, think, systems)[:, 1:] / np.arange(1, users + 1)
            ),
        ),
        Mistake(
            "equal-shares",
            "You give every system the same number, though some are faster than others.",
            lambda users, think, systems: _handed_out(
                users, -np.tile(np.arange(users), (len(systems), 1))
            ),
        ),
        Mistake(
            "no-system-left-idle",
            "You give every system at least one user. A slow system may be best left with none.",
            _none_left_idle,
        ),
    ],
    hints=[
        "One run of MVA gives a system's throughput at every population up to `users`. Keep the "
        "whole list, with 0 for no users.",
        "A plan's total is then a sum of look-ups. Try every plan, or hand the users out one at "
        "a time, each to the system whose throughput would rise the most.",
    ],
    meaning="Left to choose for themselves, users would even out the response times, and be a "
    "little slower on average. None of them counts the delay that it causes to the others.",
    reasoning="MVA gives each system's whole curve X(k). Each further user adds less throughput "
    "than the one before, so the best plan takes the largest increments on offer: give each user "
    "to the system that gains the most. Trying every plan gives the same result.",
)
