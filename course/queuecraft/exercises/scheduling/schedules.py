"""Lesson 10's exercises that run a discipline on a log."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.simulation import simulate_queue

Numbers = Sequence[float]


def _departures(discipline: str) -> Callable[[Numbers, Numbers], np.ndarray]:
    return lambda arrivals, sizes: simulate_queue(arrivals, sizes, discipline=discipline).departure


def _log(rng: np.random.Generator, discipline: str, lull: float = 0) -> Case:
    """A short log with no tie: a nudge either way to every number leaves the schedule as it is."""
    depart = _departures(discipline)
    while True:
        count = int(rng.integers(5, 10))
        gaps = rng.uniform(0.2, 2.2, count)
        gaps[0] = 0
        gaps[[0, count // 2]] += lull
        log = np.array([np.cumsum(gaps), rng.uniform(0.3, 4.5, count)]).round(2)
        nudge = 1e-6 * rng.random(log.shape)
        nudge[0, 0] = 0
        if np.allclose(depart(*(log + nudge)), depart(*(log - nudge)), rtol=0, atol=1e-3):
            return case(arrivals=log[0].tolist(), sizes=log[1].tolist())


def _in_order_of_arrival(arrivals: Numbers, sizes: Numbers) -> list[float]:
    waits, free_at = [], 0.0
    for arrival, size in zip(arrivals, sizes, strict=True):
        waits.append(max(free_at - arrival, 0))
        free_at = arrival + waits[-1] + size
    return waits


def _lcfs_by_start(arrivals: Numbers, sizes: Numbers) -> np.ndarray:
    run = simulate_queue(arrivals, sizes, discipline="lcfs")
    return run.wait[np.argsort(run.start)]


_LULL = case(arrivals=[2, 3, 4, 20, 21], sizes=[4, 2.5, 1, 3, 1])


def _in_batches(arrivals: Numbers, sizes: Numbers) -> list[float]:
    waits: list[float] = []
    now = 0.0
    while (first := len(waits)) < len(sizes):
        now = max(now, arrivals[first])
        for k in reversed(range(first, sum(arrival <= now for arrival in arrivals))):
            waits.insert(first, now - arrivals[k])
            now += sizes[k]
    return waits


def _stops_at_last_arrival(arrivals: Numbers, sizes: Numbers) -> np.ndarray:
    run = simulate_queue(arrivals, sizes, discipline="lcfs")
    return np.where(run.start > run.start[-1], 0, run.wait)


lcfs = Exercise(
    "10-scheduling/lcfs",
    reference=lambda arrivals, sizes: simulate_queue(arrivals, sizes, discipline="lcfs").wait,
    compare=Close(atol=1e-9),
    groups=[
        Cases(
            "a busy server",
            [
                case(arrivals=[0, 1, 2, 4.5], sizes=[4, 2, 1, 1]),
                case(arrivals=[0, 1, 2], sizes=[2.5, 1.25, 0.75]),
            ],
            lambda rng: _log(rng, "lcfs"),
            weight=3,
        ),
        Edge("a server that falls idle", [_LULL], lambda rng: _log(rng, "lcfs", lull=20)),
    ],
    mistakes=[
        Mistake(
            "oldest-first",
            "These are the waits of first come, first served: your server takes from the wrong "
            "end of the line.",
            _in_order_of_arrival,
        ),
        Mistake(
            "order-of-service",
            "The waits are right, but you list them in the order in which customers were served.",
            _lcfs_by_start,
        ),
        Mistake(
            "pre-empts",
            "Your newcomers interrupt the service in progress. Here they wait for it to end.",
            lambda arrivals, sizes: simulate_queue(arrivals, sizes, discipline="lcfs-pr").wait,
        ),
        Mistake(
            "response-for-wait",
            "These are response times. A wait ends when service starts.",
            lambda arrivals, sizes: simulate_queue(arrivals, sizes, discipline="lcfs").response,
        ),
        Mistake(
            "line-served-as-a-batch",
            "Your server works through everyone who was waiting before it looks for newcomers. It "
            "should look after every service.",
            _in_batches,
        ),
        Mistake(
            "stops-at-last-arrival",
            "Your loop ends once everyone has arrived. Those who are still waiting then are never "
            "served.",
            _stops_at_last_arrival,
        ),
    ],
    hints=[
        "The server decides only at the moments when it comes free. Who has arrived by then?",
        "Keep the waiting customers' indices in a list, and use it as a stack.",
        "Repeat: if nobody waits, move the clock on to the next arrival; push all who have come; "
        "pop one, record its wait, and add its size to the clock.",
    ],
    meaning="Change which customer you take from the list, and the same loop runs FCFS, random "
    "order, SPT or priorities.",
    reasoning="Without pre-emption, there is one decision for each customer, made when the server "
    "comes free. Those who have arrived by then go on a stack, and the top one is served. The "
    "clock jumps forward only when the stack is empty and the next customer has yet to come.",
)


def _speed_fixed_on_arrival(arrivals: Numbers, sizes: Numbers) -> list[float]:
    departures: list[float] = []
    for arrival, size in zip(arrivals, sizes, strict=True):
        present = 1 + sum(departure > arrival for departure in departures)
        departures.append(arrival + size * present)
    return departures


def _shared_mistakes(discipline: str) -> list[Mistake]:
    depart = _departures(discipline)
    return [
        Mistake(
            "order-of-departure",
            "The times are right, but you list them in the order in which customers leave.",
            lambda arrivals, sizes: np.sort(depart(arrivals, sizes)),
        ),
        Mistake(
            "response-for-departure",
            "These are response times. The task asks what the clock says at each departure.",
            lambda arrivals, sizes: depart(arrivals, sizes) - arrivals,
        ),
    ]


def _one_for_each_time(arrivals: Numbers, sizes: Numbers) -> np.ndarray:
    kept = dict(zip(arrivals, sizes, strict=True))
    return _departures("ps")(list(kept), list(kept.values()))[np.searchsorted(list(kept), arrivals)]


ps = Exercise(
    "10-scheduling/ps",
    reference=_departures("ps"),
    groups=[
        Cases(
            "a busy server",
            [
                case(arrivals=[0, 1, 2], sizes=[4, 2, 0.5]),
                case(arrivals=[0.5, 1, 1.25], sizes=[2, 1, 3]),
            ],
            lambda rng: _log(rng, "ps"),
            weight=4,
        ),
        Edge("a server that falls idle", [_LULL], lambda rng: _log(rng, "ps", lull=20)),
        Edge(
            "arriving or finishing together",
            [
                case(arrivals=[0, 0, 0], sizes=[2, 2, 1]),
                case(arrivals=[0, 1, 5, 5], sizes=[3, 2, 1, 4]),
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "speed-fixed-on-arrival",
            "Each of your customers keeps the speed that it had on arrival. Everyone's speed "
            "changes whenever anyone comes or goes.",
            _speed_fixed_on_arrival,
        ),
        Mistake(
            "full-speed-for-all",
            "Each of your customers has a whole server. There is only one, to be divided among "
            "those present.",
            lambda arrivals, sizes: np.add(arrivals, sizes),
        ),
        *_shared_mistakes("ps"),
        Mistake(
            "known-by-arrival-time",
            "Of the customers who arrive together, you keep only the last. An arrival time does "
            "not tell them apart.",
            _one_for_each_time,
        ),
    ],
    hints=[
        "Keep the work left of everyone present. Between two events, it all falls at one speed.",
        "With n present, who would finish first if nobody else came, and when?",
        "The next event is the earlier of the next arrival and now + n × (least work left). Take "
        "(time passed)/n from everyone, then add or remove that one customer.",
    ],
    meaning="Under FCFS a departure time is settled on arrival. Here it depends on who comes "
    "later, which is why the simulation must go from event to event.",
    reasoning="With n present, the customer with the least work w left would leave after n × w. "
    "Advance to that moment or to the next arrival, whichever is sooner, and take an equal share "
    "of the time from everyone. A last arrival at infinity lets the system drain.",
)


def _by_original_size(arrivals: Numbers, sizes: Numbers) -> list[float]:
    departures, now = [0.0] * len(sizes), 0.0
    left: dict[int, float] = {}
    for customer, arrival in enumerate([*arrivals, math.inf]):
        while left:
            served = min(left, key=lambda k: sizes[k])
            if now + left[served] > arrival:
                left[served] -= arrival - now
                break
            now += left.pop(served)
            departures[served] = now
        if customer < len(sizes):
            now, left[customer] = arrival, sizes[customer]
    return departures


srpt = Exercise(
    "10-scheduling/srpt",
    reference=_departures("srpt"),
    groups=[
        Cases(
            "a busy server",
            [
                case(arrivals=[0, 3, 3.5], sizes=[4, 2, 0.25]),
                case(arrivals=[0.5, 1, 1.25], sizes=[2, 1, 3]),
            ],
            lambda rng: _log(rng, "srpt"),
            weight=4,
        ),
        Edge("a server that falls idle", [_LULL], lambda rng: _log(rng, "srpt", lull=20)),
        Edge(
            "arriving together, and equal work left",
            [case(arrivals=[0, 0, 0], sizes=[3, 1, 3]), case(arrivals=[0, 2], sizes=[5, 3])],
        ),
    ],
    mistakes=[
        Mistake(
            "original-for-remaining",
            "You rank customers by their original size. A large one that is nearly done should "
            "not give way to a medium one that has just come.",
            _by_original_size,
        ),
        Mistake(
            "no-pre-emption",
            "That is SPT: your server finishes what it has started. It should choose again at "
            "every arrival.",
            _departures("spt"),
        ),
        *_shared_mistakes("srpt"),
    ],
    hints=[
        "Your PS loop has the right shape. Now only one customer's work falls between events.",
        "Before you compare a newcomer with the customer in service, bring that customer's work "
        "left up to date.",
        "Serve the least (work left, index). If it would finish by the next arrival, record its "
        "departure. Otherwise take off the time until that arrival, and add the newcomer.",
    ],
    meaning="On any log, your last departure is the same as under PS, because work is conserved. "
    "The sum of your departure times is the least that any schedule can reach.",
    reasoning="The customer in service only gets nearer to finishing, so the choice can change "
    "only at an arrival or a departure. Between arrivals, finish customers in order of work left, "
    "and charge the remaining time to the one that the arrival catches in service.",
)
